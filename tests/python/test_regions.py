"""Label images in Python, and their regions in GeoJSON as shapely reads it."""

import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image
from shapely.geometry import shape

import inkcurve
from pictures import cells


def tiles(drawing, **style):
    """The polygons and their values. They must be valid, and share every vertex of their borders."""
    features = json.loads(drawing.to_bytes("geojson", **style))["features"]
    found = [shape(feature["geometry"]) for feature in features]
    assert set(shapely.is_valid_reason(found)) == {"Valid Geometry"}
    assert shapely.coverage_is_valid(found)
    assert shapely.area(found).sum() == pytest.approx(shapely.union_all(found).area, rel=1e-9)
    return found, [feature["properties"]["value"] for feature in features]


def stored(*segments):
    segments = [{"type": "line" if len(points) == 2 else "cubic", "points": points} for points in segments]
    return {"method": "bezier", "max_error": 0, "corners": [], "segments": segments}


def lines(*points):
    return [list(pair) for pair in itertools.pairwise(points)]


def backward(*segments):
    return [points[::-1] for points in segments[::-1]]


@pytest.mark.parametrize("world", [None, [0.3, 0.1, 0.1, -0.3, 5e5, 4e6]])
def test_the_sample_tiles_and_has_its_values(sample_2, world):
    drawing = sample_2(strokes=[])
    found, values = tiles(drawing, world=world)
    assert values == [item.value for item in pickle.loads(pickle.dumps(drawing)).objects] == [7, -3, 7]
    assert shapely.union_all(found).area == pytest.approx(40 * 26 * (0.1 if world else 1))
    assert shape(drawing).is_valid


def test_vertices_that_keep_a_border_off_a_hole_go_to_both_sides(sample_2):
    border = [[40, 4], [80, 24], [80, 54], [40, 74]]
    # The border's tip is at (70, 39), and a chord near it cuts the hole.
    hole = lines([69.99, 39], [60, 30], [60, 48], [69.99, 39])
    left = stored(border, *lines([40, 74], [4, 74], [4, 4], [40, 4]))
    right = stored(*backward(border), *lines([40, 4], [100, 4], [100, 74], [40, 74]))
    counts = []
    for holes in [], [stored(*hole)]:
        objects = [{"value": 1, "outer": left, "holes": holes}, {"value": 2, "outer": right, "holes": []}]
        found, _ = tiles(sample_2(objects=objects, strokes=[], tolerance=4))
        counts.append(len(found[1].exterior.coords))
    assert counts[1] > counts[0]


def test_a_region_that_touches_itself_or_its_holes_is_valid(sample_2):
    bay = [[30, 4], [0, 40], [60, 40], [30, 4]]
    # The outline goes around a bay that is closed at a point. Two holes in a row then cut off the right end.
    outer = stored(
        *lines([4, 4], [30, 4]), bay, *lines([30, 4], [70, 4], [110, 4], [110, 74], [70, 74], [4, 74], [4, 4])
    )
    holes = [
        stored(
            [[70, top], [60, top + 10], [60, top + 25], [70, top + 35]],
            *lines([70, top + 35], [85, top + 18], [70, top]),
        )
        for top in (4, 39)
    ]
    holes.append(stored(*lines([100, 30], [95, 50], [105, 50], [100, 30])))
    drawing = sample_2(objects=[{"value": 1, "outer": outer, "holes": holes}], strokes=[])
    [found], _ = tiles(drawing)
    assert sorted((part.bounds[0], len(part.interiors)) for part in found.geoms) == [(4, 1), (70, 1)]
    assert found.area == pytest.approx(drawing.objects[0].area, abs=10)


@pytest.mark.parametrize("tolerance", [0, 0.3, 1, 4])
@pytest.mark.parametrize("seed", range(3))
def test_traced_cells_and_noise_tile(tolerance, seed):
    noise = np.random.default_rng(seed).integers(0, 4, (20, 20))
    for labels in cells(90, 40, seed), noise, noise.repeat(3, 0).repeat(3, 1):
        found, values = tiles(inkcurve.trace(labels, regions=True, tolerance=tolerance, despeckle=0))
        assert set(values) == set(labels.flat) - {0}
        if tolerance == 0:
            assert np.bincount(values, shapely.area(found))[1:].tolist() == np.bincount(labels.flat)[1:].tolist()
        # Without background there is no gap.
        found, _ = tiles(inkcurve.trace(labels + 1, regions=True, tolerance=tolerance, despeckle=0))
        assert shapely.union_all(found).equals(shapely.box(0, 0, *labels.shape))


def halves(left, right, dtype):
    labels = np.zeros((12, 22), dtype)
    labels[1:11, 1:11], labels[1:11, 11:21] = left, right
    return labels


def values_of(image):
    return [item.value for item in inkcurve.trace(image, regions=True).objects]


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", ">u2", "i4", "u4", ">i8", "u8"])
def test_every_type_of_integer_keeps_its_values(dtype):
    extremes = [np.iinfo(dtype).min or 1, min(np.iinfo(dtype).max, 2**63 - 1)]
    labels = halves(*extremes, dtype)
    assert values_of(labels) == values_of(labels[..., None]) == values_of(labels[:, ::-1])[::-1] == extremes
    assert inkcurve.trace(labels.T, regions=True).objects[1].bounds == (1, 11, 11, 21)


def test_masks_and_whole_floats_are_labels_too():
    assert values_of(halves(True, True, bool)) == [1]
    assert values_of(halves(1, 2, np.float32)) == [1, 2]
    assert values_of(halves(1, np.nan, np.float32)) == [1]


@pytest.mark.parametrize(("value", "dtype"), [(0.5, "f8"), (np.inf, "f4"), (1e30, "f8"), (2**63, "u8")])
def test_other_values_are_refused(value, dtype):
    with pytest.raises(ValueError, match="whole numbers"):
        values_of(halves(1, value, dtype))


@pytest.mark.parametrize("other", [{"threshold": 9}, {"invert": True}, {"alpha": True}, {"max_pixels": 9}])
def test_senseless_combinations_and_passed_limits_are_refused(other):
    with pytest.raises(ValueError, match=next(iter(other))):
        inkcurve.trace(halves(1, 2, int), regions=True, **other)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "P with a clear index", "I;16", "I", "RGB"])
def test_a_pil_image_has_the_values_of_its_file(mode, command):
    labels = halves(3, 200, np.uint8)
    if mode.startswith("P"):
        image = Image.fromarray(labels)
        image.putpalette(list(np.random.default_rng(0).bytes(768)))
    else:
        others = {"1": labels > 0, "I;16": labels * np.uint16(300), "I": labels * np.int32(-70000)}
        image = Image.fromarray(others.get(mode, labels))
        image = image.convert(mode)
    name = "labels.tif" if mode == "I" else "labels.png"
    image.save(name, **({"transparency": 3} if "clear" in mode else {}))
    written = inkcurve.Drawing.from_json(command(name, "--regions", "--format", "json", "-o", "-"))
    assert values_of(Image.open(name)) == values_of(name) == [item.value for item in written.objects] != []


def test_each_value_is_described_as_the_command_does(command):
    labels = cells(90, 12, seed=1).astype(np.uint8)
    Image.fromarray(labels).save("cells.png")
    found = inkcurve.describe("cells.png", regions=True)
    assert [item.value for item in found] == np.unique(labels)[1:].tolist()
    assert [item.measures.area for item in found] == pytest.approx([(labels == i.value).sum() for i in found], rel=0.05)
    for same in labels.astype(np.int64), inkcurve.trace(labels, regions=True):
        assert (np.array(inkcurve.describe(same, regions=True)) == np.array(found)).all()
    for name in "cells.csv", "cells.jsonl":
        inkcurve.save_descriptors(found, name)
        assert Path(name).read_bytes() == command("describe", "cells.png", "--regions", "--format", name[6:])
    assert inkcurve.load_descriptors("cells.jsonl") == pickle.loads(pickle.dumps(found)) == found
    assert [row.index for row in inkcurve.match("cells.png", "cells.png", regions=True, top=1)] == [*range(len(found))]


def test_a_drawing_without_values_has_no_regions_to_describe(sample):
    with pytest.raises(ValueError, match="regions=True"):
        inkcurve.describe(sample, regions=True)
