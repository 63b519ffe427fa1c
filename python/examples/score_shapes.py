"""Scores recognition on labelled silhouettes, whole and partly hidden. It needs Pillow and scikit-learn.

    python score_shapes.py FOLDER

FOLDER holds CLASS/NAME.png, dark on light. Use it to compare settings of the matcher, or to try it on your own shapes.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from sklearn.model_selection import cross_val_score
from sklearn.svm import SVC

import inkcurve

Ink = NDArray[np.bool_]
# What hides a part, and the share of the ink that it hides.
OCCLUSIONS = [("cut", 0), ("cut", 0.1), ("cut", 0.25), ("bite", 0.2), ("bar", 0.15), ("cover", 0.15)]


def warp(ink: Ink, random: np.random.Generator) -> Ink:
    """Any rotation, a mirror half of the time, a stretch of up to 2.5 and a scale of 0.6 to 1.4."""
    turns = [np.array([[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]]) for a in random.uniform(0, 2 * np.pi, 2)]
    stretch = random.uniform(1, 2.5) ** np.array([0.5, -0.5]) * [random.choice([-1, 1]), 1]
    matrix = turns[0] @ np.diag(stretch * random.uniform(0.6, 1.4)) @ turns[1]
    image = Image.fromarray(ink).convert("L")
    image = image.crop(image.getbbox())
    width, height = (abs(matrix) @ image.size).astype(int) + 8
    back = np.linalg.inv(matrix)
    terms = np.c_[back, (image.size - back @ [width, height]) / 2].ravel().tolist()
    return np.asarray(image.transform((width, height), Image.Transform.AFFINE, terms, Image.Resampling.BILINEAR)) > 127


def hide(ink: Ink, kind: str, share: float, random: np.random.Generator) -> Ink:
    """A cut and a bar are straight. A bite and a cover are a lobed disc about a point of the edge, of paper or ink."""
    ink, angle = np.pad(ink, max(ink.shape) // 3 if kind == "cover" else 1), random.uniform(0, 2 * np.pi)
    edge = random.choice(np.argwhere(ink != np.roll(ink, (1, 1), (0, 1))))
    y, x = np.indices(ink.shape, np.float32) - edge[:, None, None].astype(np.float32)
    if kind in ("cut", "bar"):
        depth = x * np.cos(angle) + y * np.sin(angle)
    else:
        depth = np.hypot(x, y) * (1 + 0.15 * np.cos(3 * np.arctan2(y, x) + angle))
    if kind == "bar":
        depth = abs(depth - np.quantile(depth[ink], random.uniform(0.3, 0.7)))
    hidden: Ink = depth < np.quantile(depth[ink], share)
    return ink | hidden if kind == "cover" else ink & ~hidden


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    if not (paths := sorted(parser.parse_args().folder.glob("*/*.png"))):
        parser.error("the folder holds no CLASS/NAME.png")
    if min(Counter(path.parent.name for path in paths).values()) < 2 or paths[0].parent == paths[-1].parent:
        parser.error("the folder needs two classes or more, each with two images or more")
    inks = [np.asarray(Image.open(path).convert("L")) < 128 for path in paths]
    labels, random = [path.parent.name for path in paths], np.random.default_rng(0)

    warped, sizes = inkcurve.Gallery(warp(ink, random) for ink in inks), Counter(labels)
    folds = min(5, *sizes.values())
    print(f"classifier: {cross_val_score(SVC(C=10), np.array(warped.descriptors), labels, cv=folds).mean():.1%}")
    for rerank in False, True:
        rows = warped.match(warped.descriptors, top=2 * max(sizes.values()), rerank=rerank)
        hits = [(labels[row.index], row.rank) for row in rows if labels[row.index] == labels[row.query_index]]
        score = sum(1 / sizes[label] for label, rank in hits if rank <= 2 * sizes[label]) / len(labels)
        print(f"bull's-eye, {rerank=}: {score:.1%}")

    gallery, sources = inkcurve.Gallery(inks), range(0, len(inks), 4)
    for kind, share in OCCLUSIONS:
        queries = inkcurve.describe_all(warp(hide(inks[source], kind, share, random), random) for source in sources)
        for partial in False, True:
            rows = gallery.match(queries, top=2, partial=partial)
            nearest = {row.query_index: row.index for row in reversed(rows) if row.index != sources[row.query_index]}
            score = sum(labels[index] == labels[sources[query]] for query, index in nearest.items()) / len(sources)
            print(f"nearest, {kind} of {share:.0%}, {partial=}: {score:.1%}")


if __name__ == "__main__":
    main()
