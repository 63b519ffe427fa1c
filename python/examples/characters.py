"""Trains a classifier on some characters, and scores it on others. It needs Pillow and scikit-learn.

    python characters.py [FOLDER]

FOLDER holds CLASS/NAME.png, dark on light. Without it, the characters are generated.
"""

import argparse
import string
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from sklearn.model_selection import train_test_split
from sklearn.svm import SVC

import inkcurve

SAMPLES = 10  # of each character


def glyph(character: str, random: np.random.Generator) -> NDArray[np.bool_]:
    """The ink of a character in Pillow's own font, at a random size, weight, slant and angle."""
    image, font = Image.new("L", (96, 96)), ImageFont.load_default(random.uniform(52, 62))
    ImageDraw.Draw(image).text((48, 48), character, 255, font, "mm", stroke_width=int(random.integers(2)))
    slant = random.uniform(-0.1, 0.25)
    image = image.transform(
        image.size, Image.Transform.AFFINE, (1, slant, -48 * slant, 0, 1, 0), Image.Resampling.BILINEAR
    )
    return np.asarray(image.rotate(random.uniform(-4, 4), Image.Resampling.BILINEAR)) > random.uniform(90, 160)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    if folder := parser.parse_args().folder:
        if not (paths := sorted(folder.glob("*/*.png"))):
            parser.error("the folder holds no CLASS/NAME.png")
        labels = [path.parent.name for path in paths]
        glyphs = [np.asarray(Image.open(path).convert("L")) < 128 for path in paths]
    else:
        random, labels = np.random.default_rng(0), list(string.digits + string.ascii_letters) * SAMPLES
        glyphs = [glyph(character, random) for character in labels]
    upright = inkcurve.describe_all(glyphs, invariance="upright")
    # The vector does not change with scale, so the height is added to tell o from O.
    heights = np.log([item.measures.height for item in upright])
    features = {
        "affine": np.array(inkcurve.describe_all(glyphs)),
        "upright": np.array(upright),
        "upright and height": np.column_stack([np.array(upright), heights]),
    }
    for name, rows in features.items():
        train, test, known, wanted = train_test_split(rows, labels, test_size=0.4, stratify=labels, random_state=0)
        print(f"{name}: {SVC(C=10).fit(train, known).score(test, wanted):.1%}")


if __name__ == "__main__":
    main()
