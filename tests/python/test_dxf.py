"""DXF, as ezdxf reads it."""

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
from shapely.affinity import affine_transform

import inkcurve
from audited_dxf import read
from pictures import SAMPLE_INK, along, cells, noise


def rings(document, layer):
    """Joins a layer's entities, in their order, into contours that must close exactly."""
    found, chain = [], []
    for entity in document.modelspace().query(f'*[layer=="{layer}"]'):
        points = entity.flattening(1e-4) if entity.dxftype() == "SPLINE" else ezdxf.path.make_path(entity).flattening(1)
        points = [(round(point.x, 9), round(point.y, 9)) for point in points]
        assert not chain or chain[-1] == points[0]
        chain += points
        if chain[0] == chain[-1]:
            found.append(shapely.Polygon(chain))
            chain = []
    assert not chain
    return found


def assert_cuts(document, shape, within):
    outers, holes = rings(document, "OUTER"), rings(document, "HOLES")
    assert (len(outers), len(holes)) == (len(shape.geoms), sum(len(part.interiors) for part in shape.geoms))
    cuts = shapely.MultiLineString([ring.exterior for ring in outers + holes])
    assert cuts.is_simple
    assert shape.boundary.buffer(within).contains(cuts)
    assert cuts.buffer(within).contains(shape.boundary)


@pytest.mark.parametrize(
    ("dpi", "style", "to_millimetres"),
    [
        ([254, 254], {}, [0.1, 0, 0, -0.1, 0, 8]),
        ([254, 127], {}, [0.1, 0, 0, -0.2, 0, 16]),
        (None, {"width": "11mm", "crop": True}, [0.1, 0, 0, -0.1, -0.4, 7.4]),
    ],
)
def test_lines_and_splines_in_millimetres_with_y_up(sample_with, dpi, style, to_millimetres):
    document = read(sample_with(dpi=dpi), **style)
    kinds = [entity.dxftype() for entity in document.modelspace()]
    assert kinds == ["LWPOLYLINE", "SPLINE", "LWPOLYLINE", "LWPOLYLINE", "SPLINE", "LINE"]
    assert_cuts(document, affine_transform(SAMPLE_INK, to_millimetres), within=0.003)


def test_a_spline_that_ends_at_its_start_is_not_flagged_as_periodic(sample):
    disc = read(sample).modelspace().query("SPLINE")[0]
    assert tuple(disc.control_points[0]) == tuple(disc.control_points[-1])
    assert disc.dxf.flags == disc.PLANAR


def test_flatten_gives_closed_polylines(sample):
    document = read(sample, flatten=True)
    assert all(entity.dxftype() == "LWPOLYLINE" and entity.closed for entity in document.modelspace())
    assert_cuts(document, affine_transform(SAMPLE_INK, [0.1, 0, 0, -0.1, 0, 8]), within=0.011)


@pytest.mark.parametrize("flatten", [False, True])
def test_a_trace_of_noise_closes_and_has_distinct_handles(flatten):
    drawing = inkcurve.trace(noise(24, seed=2), dpi=25.4)
    document = read(drawing, flatten=flatten)
    handles = [int(entity.dxf.handle, 16) for entity in document.modelspace()]
    assert (np.diff(handles) > 0).all()
    assert_cuts(document, affine_transform(shapely.geometry.shape(drawing), [1, 0, 0, -1, 0, 24]), within=0.11)


def test_colour_and_stroke_go_to_the_layers(sample):
    red = read(sample, fill="red", stroke="0.1mm").layers.get("OUTER")
    assert (red.color, red.dxf.lineweight) == (ezdxf.colors.RED, 9)
    assert read(sample, fill="#036").layers.get("HOLES").rgb == (0, 51, 102)


def points_of(entity):
    if entity.dxftype() == "POINT":
        return [entity.dxf.location.vec2] * 2
    points = entity.flattening(1e-4) if entity.dxftype() == "SPLINE" else ezdxf.path.make_path(entity).flattening(1e-4)
    return [point.vec2 for point in points]


@pytest.mark.parametrize(
    ("style", "kinds"),
    [
        ({}, ["LINE", "POINT", "CIRCLE", "LWPOLYLINE", "LINE ARC LINE", "SPLINE", "LWPOLYLINE"]),
        ({"flatten": True}, ["LWPOLYLINE", "POINT", *["LWPOLYLINE"] * 5]),
    ],
)
def test_strokes_are_open_entities_in_their_order_and_direction(sample_2, style, kinds):
    drawing = sample_2()
    document = read(drawing, **style)
    handles = [int(entity.dxf.handle, 16) for entity in [*document.layers, *document.modelspace()]]
    assert len(set(handles)) == len(handles)
    entities = iter(document.modelspace().query('*[layer=="STROKES"]'))
    for stroke, names, weight in zip(drawing.strokes, kinds, [20, 50, 30, 25, 20, 15, 20], strict=True):
        own = [next(entities) for _ in names.split()]
        assert [(entity.dxftype(), entity.dxf.lineweight) for entity in own] == [(n, weight) for n in names.split()]
        parts = shapely.MultiLineString([[tuple(point) for point in points_of(entity)] for entity in own])
        truth = affine_transform(along(stroke.path), [0.1, 0, 0, -0.1, 0, 8])
        assert shapely.hausdorff_distance(parts, truth) <= 0.011
        ends = shapely.get_coordinates(parts)[[0, -1]]
        assert ends == pytest.approx(shapely.get_coordinates(truth)[[0, -1]])
    assert next(entities, None) is None


def test_stroke_replaces_the_line_weights(sample_2):
    strokes = read(sample_2(), stroke="0.35mm").modelspace().query('*[layer=="STROKES"]')
    assert {entity.dxf.lineweight for entity in strokes} == {35}


def test_each_value_has_a_layer_of_its_own_colour(sample_2):
    document = read(sample_2())
    assert [len(rings(document, f"VALUE_{value}")) for value in (7, -3)] == [2, 2]
    assert document.layers.get("VALUE_7").rgb != document.layers.get("VALUE_-3").rgb
    assert read(sample_2(), fill="red").layers.get("VALUE_7").color == ezdxf.colors.RED


@pytest.mark.parametrize("flatten", [False, True])
def test_neighbouring_regions_are_cut_along_the_same_lines(flatten):
    labels = cells(90, 60, seed=3) + 1
    document = read(inkcurve.trace(labels, regions=True, dpi=25.4), flatten=flatten)
    assert {entity.dxf.layer for entity in document.modelspace()} == {f"VALUE_{value}" for value in np.unique(labels)}
    unpaired = set()
    for entity in document.modelspace():
        is_spline = entity.dxftype() == "SPLINE"
        points = [(point[0], point[1]) for point in (entity.control_points if is_spline else points_of(entity))]
        step = 3 if is_spline else 1
        unpaired ^= {frozenset(points[start : start + step + 1]) for start in range(0, len(points) - 1, step)}
    assert shapely.box(0, 0, 90, 90).boundary.covers(shapely.MultiPoint([point for side in unpaired for point in side]))


def test_a_round_border_is_the_same_circle_on_both_layers():
    y, x = np.mgrid[:80, :80]
    document = read(inkcurve.trace(1 + (np.hypot(x - 40.2, y - 38.7) < 25), regions=True))
    hole, disc = document.modelspace().query("CIRCLE")
    assert (hole.dxf.layer, disc.dxf.layer) == ("VALUE_1", "VALUE_2")
    assert (hole.dxf.center, hole.dxf.radius) == (disc.dxf.center, disc.dxf.radius)


def test_a_blank_page_has_no_entities(sample_with):
    assert len(read(sample_with(objects=[])).modelspace()) == 0
