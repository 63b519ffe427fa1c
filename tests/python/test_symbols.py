"""Recurring letters in Python."""

import pickle

import numpy as np
import shapely
from shapely.affinity import translate

import inkcurve
from pictures import disc, mask, save


def letters():
    """Twelve copies of a slanted O, each at another place on the grid, and a square."""
    ring = shapely.transform(disc(0, 0, 7).boundary.buffer(2), lambda at: at @ [[1, 0], [-0.4, 1.4]])
    copies = [translate(ring, 15 + 30.618 * i, 24 + 0.271 * i % 1) for i in range(12)]
    return mask(shapely.union_all([*copies, shapely.box(380, 20, 392, 32)]), 400, 44)


def test_the_objects_of_a_symbol_differ_by_a_shift():
    drawing = inkcurve.trace(letters())
    [copies] = drawing.symbols
    assert [item.symbol for item in drawing.objects] == [0] * 12 + [None]
    outlines = [item.outer.control_points - item.outer.control_points[0, 0] for item in copies]
    assert all(np.allclose(outline, outlines[0]) for outline in outlines)
    assert [len(copies) for copies in pickle.loads(pickle.dumps(drawing)).symbols] == [12]
    assert inkcurve.trace(letters(), share=False).symbols == ()


def test_the_keywords_are_the_flags(command, tmp_path):
    save(letters(), "a.png")
    command("a.png", "--symbols", "-o", "placed.svg")
    command("a.png", "--no-share", "-o", "alone.svg")
    assert inkcurve.trace("a.png").to_svg(symbols=True) == (tmp_path / "placed.svg").read_text()
    assert inkcurve.trace("a.png", share=False).to_svg() == (tmp_path / "alone.svg").read_text()


def test_descriptors_keep_their_symbols(command, tmp_path):
    save(letters(), "a.png")
    found = inkcurve.describe("a.png", per_object=True)
    inkcurve.save_descriptors(found, "ours.jsonl")
    assert [item.symbol for item in inkcurve.load_descriptors("ours.jsonl")] == [0] * 12 + [None]
    inkcurve.save_descriptors(found, "ours.csv", symbols=True)
    command("describe", "a.png", "--per-object", "--symbols", "-o", "theirs.csv")
    assert (tmp_path / "ours.csv").read_text() == (tmp_path / "theirs.csv").read_text()


def test_a_letter_whose_notch_some_pixels_fill_is_shared_by_nearly_all_copies():
    b = disc(0, 0, 6.5).boundary.buffer(1.7) | shapely.box(-8.8, -17, -5.2, 8.4)
    copies = [translate(b, 15 + 30.618 * i, 24 + 0.271 * i % 1) for i in range(12)]
    [shared] = inkcurve.trace(mask(shapely.union_all(copies), 400, 44)).symbols
    assert len(shared) >= 11
