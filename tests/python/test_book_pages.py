"""Pictures and deskewing, from the command line and from Python."""

import json
import pickle
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter

import inkcurve

BOX = (200, 300, 600, 600)


def page(skew=0.0):
    """Text above and below a photograph, turned clockwise."""
    sheet = Image.new("L", (800, 900), 255)
    words = "Pack my box with five dozen liquor jugs, and then do so once more"
    for index, top in enumerate([*range(80, 270, 32), *range(630, 800, 32)]):
        ImageDraw.Draw(sheet).text((90, top), (words * 2)[5 * index :][:56], 0, ImageFont.load_default(22))
    noise = np.random.default_rng(1).normal(size=(300, 400))
    tones = 110 + 900 * gaussian_filter(noise, 8) + 60 * gaussian_filter(noise, 2)
    sheet.paste(Image.fromarray(tones.clip(0, 220).astype(np.uint8)), BOX)
    sheet.rotate(-skew, Image.Resampling.BICUBIC, fillcolor=255).save("a.png")
    return np.asarray(sheet, float)


def test_a_picture_that_is_traced_is_named():
    page()
    with pytest.warns(
        UserWarning, match=r"photograph .* pixels at x 1\d\d to 6\d\d and y 2\d\d to 6\d\d; keep_pictures"
    ):
        assert inkcurve.trace("a.png", threshold=128).pictures == ()


def test_a_picture_is_kept_among_traced_text():
    page()
    drawing = inkcurve.trace("a.png", keep_pictures=True)
    assert drawing.pictures == (BOX,)
    assert len(drawing.objects) > 500
    assert all(item.bounds[3] < BOX[1] or item.bounds[1] > BOX[3] for item in drawing.objects)
    assert pickle.loads(pickle.dumps(drawing)) == drawing
    with pytest.raises(ValueError, match=r"dxf cannot hold .* keep_pictures"):
        drawing.to_bytes("dxf")


def test_a_skewed_page_is_drawn_level_with_its_picture(command, tmp_path):
    level = page(skew=4)
    command("a.png", "--keep-pictures", "--deskew", "--background", "white", "--report", "report.jsonl")
    drawing = inkcurve.trace("a.png", keep_pictures=True, deskew=True)
    report = json.loads((tmp_path / "report.jsonl").read_text())
    assert drawing.turn == report["turn"] == pytest.approx(-4, abs=0.05)
    assert (report["pictures"], report["warnings"]) == (1, [])
    assert drawing.to_svg(background="white") == (tmp_path / "a.svg").read_text()
    subprocess.run(["rsvg-convert", "a.svg", "-o", "drawn.png"], check=True)
    errors = np.abs(np.asarray(Image.open("drawn.png").convert("L")) - level)
    assert errors[305:595, 205:595].mean() < 2  # It was resampled twice.
    assert (errors > 128).mean() < 1e-3


@pytest.mark.parametrize("keywords", [{"deskew": True, "tolerance": 0}, {"keep_pictures": True, "regions": True}])
def test_options_that_exclude_each_other_are_refused(keywords):
    with pytest.raises(ValueError, match="cannot be combined"):
        inkcurve.trace(np.eye(8, dtype=bool), **keywords)
