"""DXF, as ezdxf reads it."""

import ezdxf
import ezdxf.path
import ezdxf.recover
import numpy as np
import pytest
import shapely
from shapely.affinity import affine_transform

import inkcurve
from pictures import SAMPLE_INK, noise


def read(drawing, **style):
    drawing.save("cut.dxf", **style)
    for document, auditor in ezdxf.recover.readfile("cut.dxf"), ((strict := ezdxf.readfile("cut.dxf")), strict.audit()):
        assert not auditor.errors
        assert not auditor.fixes
        assert document.units == ezdxf.units.MM
    return strict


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


def test_a_blank_page_has_no_entities(sample_with):
    assert len(read(sample_with(objects=[])).modelspace()) == 0
