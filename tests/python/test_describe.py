"""`describe` and `match`, against the commands."""

import io
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import inkcurve
from pictures import SAMPLE_OBJECTS, save, scan, star


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        (
            {"invariance": "similarity", "per_object": True, "label": True},
            "--invariance similarity --per-object --label",
        ),
        ({"invariance": "upright"}, "--invariance upright"),
    ],
)
def test_the_command_writes_the_same_tables(command, stars, keywords, flags):
    save(scan(), "stars/3.tif", save_all=True, append_images=[Image.fromarray(~star(5))])
    Path("stars/notes.txt").write_text("no image")
    descriptors = inkcurve.describe_all("stars", **keywords)
    for extension in "csv", "jsonl", "npy":
        command("describe", "stars", "-o", f"theirs.{extension}", *flags.split())
        inkcurve.save_descriptors(descriptors, f"ours.{extension}")
        assert Path(f"ours.{extension}").read_bytes() == Path(f"theirs.{extension}").read_bytes()
    assert inkcurve.load_descriptors("theirs.jsonl") == descriptors

    matrix = np.array(descriptors)
    assert np.array_equal(np.load("theirs.npy"), matrix)
    assert np.array_equal(pd.read_csv("theirs.csv").filter(regex=r"^f\d").to_numpy(np.float32), matrix)
    assert np.array_equal(
        np.array(pd.read_json("theirs.jsonl", lines=True, precise_float=True).vector.tolist(), np.float32), matrix
    )


def test_a_path_a_mask_and_a_drawing_have_one_vector():
    vectors = [inkcurve.describe(form).vector for form in (save(scan(), "a.png"), scan(), inkcurve.trace(scan()))]
    assert np.array_equal(vectors[0], vectors[1])
    assert np.array_equal(vectors[0], vectors[2])


def test_measures_and_the_canonical_pose():
    parts = inkcurve.describe(scan(), per_object=True)
    assert [(part.object, part.measures.holes) for part in parts] == [(0, 0), (1, 1), (2, 0), (3, 0)]
    for part, truth in zip(parts, SAMPLE_OBJECTS, strict=True):
        assert part.measures.area == pytest.approx(truth.area, rel=0.05)
        assert part.measures.centroid == pytest.approx(truth.centroid.coords[0], abs=0.5)
    triangle = parts[2]
    centre = triangle.affine_map @ [*triangle.measures.centroid, 1]
    assert centre == pytest.approx(triangle.control_points.mean(axis=0), abs=0.1)
    assert triangle.distance(parts[0]) == pytest.approx(np.linalg.norm(triangle.vector - parts[0].vector))


@pytest.mark.parametrize("gallery", ["stars", "stars.jsonl"])
@pytest.mark.parametrize("option", [None, "rerank", "partial"])
def test_the_command_finds_the_same_matches(command, stars, gallery, option):
    keywords = {option: True} if option else {}
    shutil.copy(stars[0], "stars/copy.png")
    command("describe", "stars", "-o", "stars.jsonl")
    queries = [save(star(4, 0.7), "new.png"), "stars"]
    table = command("match", *queries, "--gallery", gallery, "--top", 5, *(f"--{name}" for name in keywords))
    theirs = pd.read_csv(io.BytesIO(table), dtype={"distance": np.float32})
    ours = pd.DataFrame(inkcurve.match(queries, gallery, top=5, **keywords))
    assert ours[theirs.columns].to_numpy().tolist() == theirs.to_numpy().tolist()


def test_marks_and_sizes_are_those_of_the_command(command):
    ink = np.zeros((60, 60), bool)
    ink[8:14, 10:16] = ink[20:50, 10:16] = ink[8:50, 30:36] = True
    letters = inkcurve.describe(save(ink, "il.png"), per_object=True, join_marks=True)
    _, i = letters
    assert (i.object, i.marks) == (2, (0,))
    assert (i.measures.width, i.measures.height, i.measures.stroke_width) == pytest.approx((6, 42, 6), abs=1)
    inkcurve.save_descriptors(letters, "ours.csv", sizes=True)
    assert Path("ours.csv").read_bytes() == command("describe", "il.png", "--per-object", "--join-marks", "--sizes")
    inkcurve.save_descriptors(letters, "ours.jsonl")
    assert inkcurve.load_descriptors("ours.jsonl") == letters


def test_a_folder_gives_no_previews(command, stars):
    command("match", stars[0], "--gallery", "stars", "--preview", "stars/matches.png")
    Path("stars/trace.png").write_bytes(inkcurve.preview(stars[0]))
    assert [item.file for item in inkcurve.Gallery("stars").descriptors] == stars


def test_masks_are_matched_by_their_position():
    masks = [star(kind) for kind in (3, 4, 6)]
    for gallery in masks, np.stack(masks), iter(masks), pickle.loads(pickle.dumps(inkcurve.Gallery(masks))):
        found = inkcurve.match([star(6, 0.3, 1.2), star(3, 1)], gallery, top=1)
        assert [(row.query_index, row.index, row.match) for row in found] == [(0, 2, None), (1, 0, None)]
    assert [row.rank for row in inkcurve.match(masks[0], masks)] == [1, 2, 3]


def test_tables_hold_pixels_or_paths(stars):
    expected = np.array(inkcurve.describe_all(stars[:1]))
    for table in pd.DataFrame(star(3)), pd.DataFrame({"scan": stars[:1]}), pd.Series(stars[:1]):
        assert np.array_equal(inkcurve.describe_all(table), expected)


def test_results_pickle(stars):
    gallery = inkcurve.Gallery("stars", invariance="similarity")
    results = gallery.descriptors, gallery.descriptors[0].measures, gallery.match(stars[5], rerank=True)
    assert pickle.loads(pickle.dumps(results)) == results
    assert pickle.loads(pickle.dumps(gallery)).match(stars[5], rerank=True) == results[2]


def test_invariances_are_not_mixed():
    similar = inkcurve.describe(star(3), invariance="similarity")
    assert inkcurve.match(star(3), [star(4), similar])[0].index == 1
    with pytest.raises(ValueError, match="invariance"):
        inkcurve.match(inkcurve.describe(star(3)), [similar])
    with pytest.raises(ValueError, match="invariance"):
        similar.distance(inkcurve.describe(star(3)))


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: inkcurve.describe(save(np.zeros((5, 5), bool), "white.png")), ValueError, "white.png.*blank"),
        (lambda: inkcurve.describe(scan(), invariance="rigid"), ValueError, "rigid"),
        (lambda: inkcurve.describe(scan(), join_marks=True), ValueError, "per_object"),
        (lambda: inkcurve.describe("."), IsADirectoryError, "describe_all"),
        (lambda: inkcurve.describe_all("."), ValueError, "no images"),
        (lambda: inkcurve.describe_all([scan(), "missing.png"]), FileNotFoundError, "missing.png"),
        (lambda: inkcurve.match(scan(), []), ValueError, "no shapes"),
        (lambda: inkcurve.match(scan(), "missing.jsonl"), FileNotFoundError, "missing.jsonl"),
        (lambda: inkcurve.match(scan(), [scan()], top=0), ValueError, "top"),
        (lambda: inkcurve.load_descriptors(__file__), ValueError, "test_describe.py: line 1"),
    ],
)
def test_bad_input(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_a_query_can_be_left_out_of_its_matches(stars):
    whole, others = (inkcurve.match(stars, "stars", top=3, exclude_self=flag) for flag in (False, True))
    assert [row.match for row in others if row.rank < 3] == [row.match for row in whole if row.rank > 1]
    assert len(others) == len(whole)
