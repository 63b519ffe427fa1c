"""What `trace` takes and gives, and how it fails."""

import copy
import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import inkcurve
from pictures import SAMPLE_INK, SAMPLE_OBJECTS, mask, save, scan


def smooth_scan():
    coverage = mask(SAMPLE_INK, 480, 320, (0, 0, 120, 80)).reshape(80, 4, 120, 4).mean(axis=(1, 3))
    return np.rint(255 * (1 - coverage)).astype(np.uint8)


def test_every_form_of_a_mask_gives_one_drawing():
    ink = scan()
    content = save(ink, Path("scan.png")).read_bytes()
    picture = Image.open("scan.png")
    forms = ["scan.png", Path("scan.png"), content, bytearray(content), memoryview(content), io.BytesIO(content)]
    forms += [picture.convert(mode) for mode in ("1", "L", "P", "LA", "RGB", "RGBA", "CMYK", "I", "F")]
    forms += [ink.tolist(), ink[:, :, None], np.asfortranarray(ink), ink[::-1, ::-1].copy()[::-1, ::-1]]
    forms += [ink.repeat(2, axis=0).repeat(3, axis=1)[::2, ::3]]
    expected = inkcurve.trace(ink)
    assert len(expected.objects) == len(SAMPLE_OBJECTS)
    assert [index for index, form in enumerate(forms) if inkcurve.trace(form) != expected] == []


def test_every_form_of_a_grey_image_gives_one_drawing():
    grey = smooth_scan()
    Image.fromarray(grey).save("grey.png")
    deep = grey.astype(np.uint16) * 257
    forms = [grey, grey.T.copy().T, grey.astype(int), grey / 255, grey.astype(np.float32), deep, deep.astype(">u2")]
    forms += [Image.fromarray(deep), np.dstack([grey] * 3), np.dstack([0 * grey, 255 - grey])]
    expected = inkcurve.trace("grey.png")
    assert [index for index, form in enumerate(forms) if inkcurve.trace(form) != expected] == []


@pytest.mark.parametrize(("kind", "scale", "offset"), [("i4", 3, -900), ("i4", 400, 0), ("f4", 0.01, -1), ("f4", 1, 0)])
def test_an_array_is_traced_as_the_command_traces_its_samples(command, kind, scale, offset):
    values = (smooth_scan().astype(float) * scale + offset).astype(kind)
    values[:3, :9] = np.nan if kind == "f4" else values[:3, :9]
    Image.fromarray(values).save("deep.tif")
    drawing = inkcurve.trace(values)
    assert len(drawing.objects) == len(SAMPLE_OBJECTS)
    assert drawing.to_bytes() == command("deep.tif", "-o", "-")


def test_what_is_masked_is_paper():
    ink, hidden = np.zeros((2, 40, 40), bool)
    ink[5:15, 5:15] = hidden[:, 30:] = True
    grey = np.where(ink, 0.2, 0.8)
    for values, keywords in [
        (ink | hidden, {}),
        (np.where(hidden, -1e20, grey), {}),
        (np.where(hidden, 255, 200 * ink).astype(np.uint8), {"invert": True}),
        (np.where(hidden, 0.5, ink), {"regions": True}),
    ]:
        masked = np.ma.array(values, mask=hidden)
        assert [item.bounds for item in inkcurve.trace(masked, **keywords).objects] == [(5, 5, 15, 15)]
        assert [item.measures.area for item in inkcurve.describe_all(masked, **keywords)] == [100]


@pytest.mark.parametrize(
    ("tags", "dpi"), [({271: "maker"}, None), ({282: 72, 283: 72, 296: 2}, (72, 72)), ({282: 204, 283: 98}, (204, 98))]
)
def test_a_jpeg_has_the_resolution_that_it_states(tags, dpi):
    exif = Image.Exif()
    exif.update(tags)
    Image.fromarray(smooth_scan()).save("scan.jpg", exif=exif)
    forms = ["scan.jpg", Image.open("scan.jpg"), Image.open("scan.jpg").convert("RGB")]
    assert [inkcurve.trace(form).dpi for form in forms] == [dpi] * 3


def test_transparent_pixels_are_paper():
    picture = Image.fromarray(scan().astype(np.uint8), "P")
    picture.putpalette([0] * 6)
    picture.info["transparency"] = 0
    assert inkcurve.trace(picture) == inkcurve.trace(scan())


def test_the_resolution_comes_from_the_image_unless_it_is_given():
    save(scan(), "scan.png", dpi=(300, 150))
    assert inkcurve.trace("scan.png").dpi == inkcurve.trace(Image.open("scan.png")).dpi == (300, 150)
    assert inkcurve.trace(Image.open("scan.png"), dpi=72).dpi == (72, 72)
    assert inkcurve.trace(Image.open(save(scan(), "plain.tif"))).dpi is None


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        ({"tolerance": 2.5, "threshold": 90, "fit": "bspline"}, "--tolerance 2.5 --threshold 90 --fit bspline"),
        ({"tolerance": 0}, "--tolerance 0"),
        ({"invert": True, "despeckle": 200, "dpi": (204, 98)}, "--invert --despeckle 200 --dpi 204x98"),
    ],
)
def test_the_command_writes_the_same_bytes(command, keywords, flags):
    Image.fromarray(smooth_scan()).save("grey.png")
    drawing = inkcurve.trace("grey.png", **keywords)
    for name in "svg", "pdf", "eps", "dxf", "geojson", "json":
        assert drawing.to_bytes(name) == command("grey.png", "--format", name, "-o", "-", *flags.split())
    command("grey.png", "-o", "out.svg", "--preview", "out.png", *flags.split())
    assert inkcurve.preview("grey.png", **keywords) == Path("out.png").read_bytes()


def test_a_tolerance_of_zero_keeps_every_pixel_unless_despeckle_is_given():
    ink = np.zeros((9, 9), bool)
    ink[1, 1] = ink[4:7, 4:7] = True
    drawing = inkcurve.trace(ink, tolerance=0)
    assert [item.area for item in drawing.objects] == [1, 9]
    assert all(path.is_line.all() and path.max_error == 0 for path in drawing.paths)
    assert pickle.loads(pickle.dumps(drawing)) == drawing
    assert inkcurve.trace(ink, tolerance=-0.0, despeckle=None).to_json() == drawing.to_json()
    assert [item.area for item in inkcurve.trace(ink, tolerance=0, despeckle=2).objects] == [9]


def test_pages_count_from_one(command):
    inks = [scan(), scan().T]
    save(inks[0], "book.tif", save_all=True, append_images=[Image.fromarray(~inks[1])])
    pages = [inkcurve.trace(ink, dpi=300) for ink in inks]
    assert list(inkcurve.trace_pages("book.tif", dpi=300)) == pages
    assert inkcurve.trace("book.tif", page=2, dpi=300) == pages[1]
    with pytest.warns(UserWarning, match="first of 2 pages"):
        assert inkcurve.trace("book.tif", dpi=300) == pages[0]
    inkcurve.save_pdf(pages, "book.pdf")
    assert Path("book.pdf").read_bytes() == command("book.tif", "--dpi", 300, "--format", "pdf", "-o", "-")


def test_geometry_as_arrays(sample):
    assert [path.control_points.shape for path in sample.paths] == [(count, 4, 2) for count in (6, 4, 4, 3, 3)]
    half_disc = sample.objects[3]
    assert (half_disc.id, half_disc.bounds) == ("o3", (30, 46, 44, 74))
    assert half_disc.outer.is_line.tolist() == [False, False, True]
    assert (half_disc.outer.corners.tolist(), half_disc.outer.method, half_disc.outer.max_error) == (
        [0, 2],
        "area",
        0.5,
    )
    assert half_disc.outer.control_points[0].tolist() == [[30, 46], [37.73, 46], [44, 52.27], [44, 60]]
    assert half_disc.outer.control_points[2, :, 1] == pytest.approx(np.linspace(74, 46, 4))
    assert [item.area for item in sample.objects] == pytest.approx([item.area for item in SAMPLE_OBJECTS], rel=1e-3)


def test_drawings_pickle_copy_and_read_back():
    drawing = inkcurve.trace(smooth_scan(), dpi=300)
    drawing.save("scan.json")
    for twin in pickle.loads(pickle.dumps(drawing)), copy.deepcopy(drawing), inkcurve.load("scan.json"):
        assert twin == drawing
        assert twin.to_svg() == drawing.to_svg()
    assert drawing != inkcurve.trace(scan(), dpi=300)
    assert (pickle.loads(pickle.dumps(drawing.objects[1])).outer.control_points == drawing.control_points[1]).all()


def test_a_notebook_gets_a_picture_that_fits(sample_with):
    svg = sample_with(width=6400, height=3200)._repr_svg_()
    assert all(part in svg for part in ('width="640"', 'height="320"', 'fill="#ffffff"', "<path"))


def test_warnings_point_at_the_caller(sample):
    with pytest.warns(UserWarning, match="blank") as blank:
        drawing = inkcurve.trace(np.zeros((1, 1), bool))
    with pytest.warns(UserWarning, match="fill has no effect on json") as unused:
        sample.save("a.json", fill="red")
    assert blank[0].filename == unused[0].filename == __file__
    assert (drawing.objects, len(pickle.loads(pickle.dumps(drawing)).warnings)) == ((), 1)


@pytest.mark.parametrize(
    ("image", "error", "cause"),
    [
        ("missing.png", FileNotFoundError, "missing.png"),
        (__file__, ValueError, "test_trace.py: not an image"),
        (b"", ValueError, "empty"),
        (b"P4 100 100\n\0", ValueError, "cut off"),
        (None, TypeError, "must be a path"),
        (io.StringIO("P1"), TypeError, "binary mode"),
        (np.zeros((3, 3), complex), TypeError, "complex"),
        (np.zeros(9), ValueError, r"\(9,\)"),
        (np.zeros((0, 4), bool), ValueError, r"\(0, 4\)"),
        (np.zeros((3, 9, 9)), ValueError, r"\(3, 9, 9\)"),
    ],
)
def test_bad_images(image, error, cause):
    with pytest.raises(error, match=cause):
        inkcurve.trace(image)


@pytest.mark.parametrize(
    ("keywords", "error"),
    [
        *[({"tolerance": value}, ValueError) for value in (0.001, -1, float("nan"))],
        ({"tolerance": "fine"}, TypeError),
        ({"tolerence": 1}, TypeError),
        ({"threshold": 256}, ValueError),
        ({"despeckle": -1}, ValueError),
        ({"fit": "best"}, ValueError),
        ({"dpi": 0}, ValueError),
        ({"page": 0}, ValueError),
        ({"page": 2}, ValueError),
        ({"max_pixels": 100}, ValueError),
        ({"max_contours": 2}, ValueError),
    ],
)
def test_a_bad_keyword_is_named(keywords, error):
    with pytest.raises(error, match=next(iter(keywords))):
        inkcurve.trace(scan(), **keywords)


@pytest.mark.parametrize(
    ("path", "style", "error", "cause"),
    [
        ("a.bmp", {}, ValueError, "svg, pdf"),
        ("missing/a.svg", {}, FileNotFoundError, "missing/a.svg"),
        ("a.svg", {"fill": '"><script>'}, ValueError, "fill"),
        ("a.svg", {"width": -3}, ValueError, "width"),
        ("a.svg", {"colour": "red"}, TypeError, "colour"),
    ],
)
def test_a_failed_save_leaves_no_file(sample, path, style, error, cause):
    with pytest.raises(error, match=cause):
        sample.save(path, **style)
    assert list(Path().iterdir()) == []


def test_alpha_traces_what_is_opaque_whatever_its_colour():
    sticker = np.zeros((60, 60, 4), np.uint8)
    sticker[10:50, 10:50] = 255
    sticker[25:35, 25:35, :3] = 0
    with pytest.warns(UserWarning, match="alpha keeps it"):
        assert inkcurve.trace(sticker).objects[0].area == pytest.approx(100, abs=1)
    assert inkcurve.trace(sticker, alpha=True).objects[0].area == pytest.approx(1600, abs=1)
