"""The examples that score recognition."""

import subprocess
import sys

from pictures import ROOT


def scores(example, *arguments):
    call = [sys.executable, ROOT / "python/examples" / example, *arguments]
    lines = subprocess.run(call, check=True, stdout=subprocess.PIPE, text=True, timeout=600).stdout.splitlines()
    return {name: float(percent) for name, percent in (line.rstrip("%").split(": ") for line in lines)}


def test_upright_vectors_read_generated_characters():
    found = scores("characters.py")
    assert found["upright"] > max(found["affine"] + 3, 92)
    assert found["upright and height"] > 95


def test_characters_can_come_from_a_folder(stars):
    assert scores("characters.py", "stars")["affine"] == 100


def test_stars_are_found_whole_and_cut(stars):
    found = scores("score_shapes.py", "stars")
    assert found["bull's-eye, rerank=False"] == found["nearest, cut of 10%, partial=True"] == 100
    assert found["classifier"] > 90
    assert len(found) == 15
