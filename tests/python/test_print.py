"""SVG, PDF and EPS, as librsvg, poppler, qpdf and Ghostscript see them."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image

import inkcurve
from pictures import SAMPLE_INK, along, mask, noise

# Ten pixels of the picture across each of the sample.
DPI = 2540
GHOSTSCRIPT = f"gs -q -dBATCH -dNOPAUSE -dEPSCrop -sDEVICE=png16m -r{DPI} -o out.png"
READERS = {
    "librsvg": ("svg", f"rsvg-convert -b white -d {DPI} -p {DPI} -o out.png in.svg"),
    "poppler": ("pdf", f"pdftoppm -r {DPI} -png -singlefile in.pdf out"),
    "ghostscript-pdf": ("pdf", f"{GHOSTSCRIPT} in.pdf"),
    "ghostscript-eps": ("eps", f"{GHOSTSCRIPT} in.eps"),
}


def run(line):
    result = subprocess.run(line.split(), capture_output=True, text=True, check=True)
    assert not result.stderr
    return result.stdout


@pytest.fixture(params=READERS)
def render(request):
    extension, line = READERS[request.param]

    def render(drawing, size, **style):
        """The picture, which must be `size` but for the pixel that a reader may add in rounding up."""
        drawing.save(f"in.{extension}", **style)
        run(line)
        picture = Image.open("out.png").convert("RGB")
        assert np.isin(np.subtract(picture.size, size), (0, 1)).all(), picture.size
        return np.asarray(picture.crop((0, 0, *size)))

    return render


def assert_shows(picture, shape, view, ink=(0, 0, 0), paper=(255, 255, 255)):
    """Every pixel has its colour, but for those near an edge."""
    height, width = picture.shape[:2]
    margin = 2.5 * max((view[2] - view[0]) / width, (view[3] - view[1]) / height)
    for region, colour in (shape, ink), (shapely.box(*view) - shape, paper):
        assert np.abs(picture[mask(region.buffer(-margin), width, height, view)] - np.array(colour)).max() <= 1


@pytest.mark.parametrize(("dpi", "size"), [([254, 254], (1200, 800)), ([508, 254], (600, 800))])
def test_true_size_way_up_and_holes(render, sample_with, dpi, size):
    assert_shows(render(sample_with(dpi=dpi), size), SAMPLE_INK, (0, 0, 120, 80))


def test_colours_crop_and_width(render, sample):
    picture = render(sample, (550, 350), fill="#036", background="gold", crop=True, width="5.5mm")
    assert_shows(picture, SAMPLE_INK, (4, 4, 114, 74), (0, 51, 102), (255, 215, 0))


def test_a_cropped_stroke_is_whole(render, sample):
    picture = render(sample, (1120, 720), stroke="0.2mm", fill="red", crop=True)
    assert_shows(picture, SAMPLE_INK.boundary.buffer(1), (3, 3, 115, 75), (255, 0, 0))


def test_a_blank_page_is_white(render, sample_with):
    assert (render(sample_with(objects=[]), (1200, 800)) == 255).all()


def test_a_trace_shows_as_its_polygons(render):
    drawing = inkcurve.trace(noise(30, seed=1), dpi=127)
    assert_shows(render(drawing, (600, 600)), shapely.geometry.shape(drawing), (0, 0, 30, 30))


@pytest.mark.parametrize(
    ("style", "size", "view"),
    [
        ({}, (1200, 800), (0, 0, 120, 80)),
        ({"crop": True, "stroke": "0.4mm"}, (1100, 700), (2, 2, 112, 72)),
    ],
)
def test_strokes_are_drawn_with_a_round_pen_beside_the_objects(render, sample_2, style, size, view):
    drawing = sample_2()
    pens = [along(item.path).buffer(2 if style else item.width / 2) for item in drawing.strokes]
    objects = [along(path).buffer(2) for path in drawing.paths] if style else [shapely.box(4, 4, 44, 30)]
    ink = shapely.union_all(pens + objects)
    picture = render(drawing, size, fill="navy", **style).copy()
    # Anti-aliasing lets the paper show where two regions meet.
    seams = shapely.union_all([along(path).buffer(0.2) for path in drawing.paths]) & ink
    picture[mask(seams, *size, view)] = (0, 0, 128)
    assert_shows(picture, ink, view, (0, 0, 128))


@pytest.mark.parametrize("stroke", [None, 2])
def test_regions_have_the_colours_of_the_svg(render, sample_2, stroke):
    drawing = sample_2()
    colours = [list(bytes.fromhex(text)) for text in re.findall(r'fill="#(\w+)"', drawing.to_svg())]
    picture = render(drawing, (1200, 800), stroke=stroke).astype(int)
    places = [(4.5, 20), (43.5, 20), (36, 12.5), (66, 22)]
    shown = [picture[int(10 * y), int(10 * x)] for x, y in places]
    assert np.abs(np.array(shown) - [*colours, (0, 0, 0)]).max() <= 1


def page_sizes(path):
    return np.array(re.findall(r"size: +(\S+) x (\S+) pts", run(f"pdfinfo -l 99 {path}")), float)


def test_pages_make_one_sound_document(sample_with):
    pages = [sample_with(dpi=[72, 72]), sample_with(dpi=None), sample_with(dpi=[144, 36], objects=[])]
    inkcurve.save_pdf(iter(pages), "book.pdf")
    assert "No syntax or stream encoding errors" in run("qpdf --check book.pdf")
    assert page_sizes("book.pdf").tolist() == [[120, 80], [90, 60], [60, 160]]


def test_a_page_past_the_limit_of_pdf_keeps_its_size(sample):
    sample.save("banner.pdf", width="300in")
    run("qpdf --check banner.pdf")
    run("gs -q -dBATCH -dNOPAUSE -sDEVICE=png16m -r2 -o out.png banner.pdf")
    assert page_sizes("banner.pdf").max() <= 14400
    assert Image.open("out.png").size == (600, 400)
    assert_shows(np.asarray(Image.open("out.png")), SAMPLE_INK, (0, 0, 120, 80))


def test_a_failure_among_the_pages_keeps_the_old_file(sample):
    Path("book.pdf").write_text("old")
    with pytest.raises(ValueError, match="empty"):
        inkcurve.save_pdf((sample if good else inkcurve.trace(b"") for good in (True, False)), "book.pdf")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_the_bounding_box_of_eps_holds_the_page(sample):
    assert b"%%BoundingBox: 0 0 35 23\n%%HiResBoundingBox: 0 0 34.015748 22.6771654\n" in sample.to_bytes("eps")
