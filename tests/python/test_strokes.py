"""Strokes in Python and in GeoJSON."""

import json
import pickle

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

import inkcurve
from pictures import along, disc, mask, save

LINE = shapely.LineString([(10, 10), (110, 25)])


def sketch():
    """A line, a ring and a blot."""
    return mask(shapely.union_all([LINE.buffer(2), disc(40, 70, 25).boundary.buffer(2), disc(140, 70, 35)]), 190, 115)


def test_strokes_have_their_widths_and_paths(sample_2):
    drawing = sample_2()
    line, dot, ring, *_ = drawing.strokes
    assert (line.id, line.width, line.bounds, line.path.area) == ("s0", 2, (53, 7, 81, 9), 0)
    assert line.path.control_points[0, [0, -1]].tolist() == [[80, 8], [54, 8]]
    assert (dot.path.control_points == (66, 22)).all()
    assert [item.closed for item in drawing.strokes] == [False, False, True, False, False, False, True]
    assert ring.path.arcs[0].radius == 10
    assert all(path.closed for path in drawing.paths)
    assert "objects: 3, strokes: 7" in repr(drawing)
    assert pickle.loads(pickle.dumps(drawing)) == drawing != sample_2(strokes=[])
    assert pickle.loads(pickle.dumps(ring)).closed


def test_geojson_has_lines_and_points_after_the_polygons(sample_2):
    drawing = sample_2()
    features = json.loads(drawing.to_bytes("geojson"))["features"][3:]
    assert [feature["geometry"]["type"] for feature in features] == ["LineString", "Point", *["LineString"] * 5]
    for index, (feature, stroke) in enumerate(zip(features, drawing.strokes, strict=True)):
        assert (feature["id"], feature["properties"]) == (stroke.id, {"stroke": index, "width": stroke.width})
        found = shape(feature["geometry"])
        assert found.is_valid
        assert shapely.hausdorff_distance(found, along(stroke.path)) <= 0.1
        assert (shapely.get_coordinates(found)[[0, -1]] == stroke.path.control_points[[0, -1], [0, -1]]).all()
    assert len(shape(drawing).geoms) == 10


def test_a_map_scales_the_width_and_keeps_the_direction(sample_2):
    line = json.loads(sample_2(objects=[]).to_bytes("geojson", world=[3, 0, 0, -3, 1.5, -1.5]))["features"][0]
    assert (line["properties"]["width"], line["geometry"]["coordinates"]) == (6, [[240, -24], [162, -24]])


def test_centre_lines_are_those_of_the_command(command):
    drawing = inkcurve.trace(sketch(), centreline=True)
    line, ring = sorted(drawing.strokes, key=lambda item: item.closed)
    assert shapely.hausdorff_distance(along(line.path), LINE) < 1
    assert (ring.closed, len(drawing.objects)) == (True, 1)
    assert [line.width, ring.width] == pytest.approx([4, 4], abs=0.4)
    assert drawing == inkcurve.trace(sketch(), centerline=True) == pickle.loads(pickle.dumps(drawing))
    assert drawing.to_svg().encode() == command(save(sketch(), "sketch.png"), "--centreline", "-o", "-")


@pytest.mark.parametrize("other", [{"regions": True}, {"tolerance": 0}, {"centerline": False}])
def test_senseless_combinations_are_refused(other):
    with pytest.raises(ValueError, match=r"centre ?line"):
        inkcurve.trace(np.eye(9, dtype=bool), centreline=True, **other)


def test_strokes_are_not_described(sample_2):
    with pytest.raises(ValueError, match="no outline"):
        inkcurve.describe(sample_2())
    with pytest.raises(ValueError, match="no outline"):
        inkcurve.describe(sketch(), centreline=True)
