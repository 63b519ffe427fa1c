"""Circles and arcs, in Python and as ezdxf reads them."""

import pickle
from itertools import pairwise

import numpy as np
import pytest

import inkcurve
from audited_dxf import read


def part(is_ink, degrees=0.0):
    """A mask of 400 pixels a side. Its middle is at (200.3, 199.6)."""
    y, x = np.mgrid[:400, :400] + 0.5
    at = (x - 200.3 + 1j * (y - 199.6)) * np.exp(-1j * np.radians(degrees))
    return np.where(is_ink(at.real, at.imag), 0, 255).astype(np.uint8)


def rounded(x, y, across, down, radius):
    return np.hypot(np.maximum(abs(x) - across + radius, 0), np.maximum(abs(y) - down + radius, 0)) < radius


def washer(x, y):
    return (np.hypot(x, y) < 61) & (np.hypot(x, y) >= 23)


def entities(image, dpi=254):
    return list(read(inkcurve.trace(image, dpi=dpi)).modelspace())


def assert_joined(chain):
    """Each entity shares an end with the next. An ARC always runs anticlockwise, so either end may be the one."""
    ends = [(e.start_point, e.end_point) if e.dxftype() == "ARC" else (e.dxf.start, e.dxf.end) for e in chain]
    for own, following in zip(ends, ends[1:] + ends[:1], strict=True):
        assert min(one.distance(other) for one in own for other in following) < 1e-6


def test_a_washer_is_two_concentric_circles():
    outer, hole = entities(part(washer))
    assert [(e.dxftype(), e.dxf.layer) for e in (outer, hole)] == [("CIRCLE", "OUTER"), ("CIRCLE", "HOLES")]
    assert (outer.dxf.radius, hole.dxf.radius) == pytest.approx((6.1, 2.3), abs=0.01)
    assert outer.dxf.center == hole.dxf.center
    assert tuple(outer.dxf.center) == pytest.approx((20.03, 20.04, 0), abs=0.01)


@pytest.mark.parametrize("is_hole", [False, True])
def test_a_tilted_slot_is_two_lines_and_two_arcs(is_hole):
    found = entities(part(lambda x, y: rounded(x, y, 110, 25, 25) != is_hole, degrees=27))[is_hole:]
    assert sorted(e.dxftype() for e in found) == ["ARC", "ARC", "LINE", "LINE"]
    assert_joined(found)
    for arc in (e for e in found if e.dxftype() == "ARC"):
        assert arc.dxf.radius == pytest.approx(2.5, abs=0.03)
        farthest = max(point.distance((20.03, 20.04)) for point in arc.flattening(1e-3))
        assert farthest == pytest.approx(11, abs=0.03)


@pytest.mark.parametrize("degrees", [0, 12])
def test_a_plate_is_lines_arcs_and_circles(degrees):
    found = entities(part(lambda x, y: rounded(x, y, 150, 100, 20) & (np.hypot(abs(x) - 110, y) > 15), degrees))
    assert sorted(e.dxftype() for e in found) == ["ARC"] * 4 + ["CIRCLE"] * 2 + ["LINE"] * 4
    assert_joined(found[:8])
    sides = [(e.dxf.end - e.dxf.start).normalize() for e in found if e.dxftype() == "LINE"]
    assert max(abs(one.dot(other)) for one, other in pairwise(sides)) < 1e-7
    assert degrees or all(abs(side.x * side.y) < 1e-8 for side in sides)


def test_a_wavy_blob_is_one_spline():
    blob = part(
        lambda x, y: np.hypot(x, y) < 130 + 12 * np.sin(3 * np.arctan2(y, x)) + 7 * np.cos(5 * np.arctan2(y, x))
    )
    assert [e.dxftype() for e in entities(blob)] == ["SPLINE"]


def test_an_ellipse_has_its_axes():
    image = part(lambda x, y: np.hypot(x / 120, y / 60) < 1, degrees=30)
    (found,) = entities(image)
    assert (found.dxftype(), found.dxf.ratio) == ("ELLIPSE", pytest.approx(0.5, abs=0.002))
    assert abs(found.dxf.major_axis.dot((np.cos(np.pi / 6), -0.5, 0))) == pytest.approx(12, abs=0.01)
    ellipse = inkcurve.trace(image).paths[0].ellipse
    assert (*ellipse.centre, *ellipse.radii, ellipse.angle) == pytest.approx(
        (200.3, 199.6, 120, 60, np.pi / 6), abs=0.1
    )


def test_oblong_pixels_turn_circles_and_ellipses_into_each_other():
    outer, _ = entities(part(washer), dpi=(254, 127))
    assert (outer.dxftype(), outer.dxf.ratio) == ("ELLIPSE", pytest.approx(0.5))
    assert outer.dxf.major_axis.magnitude == pytest.approx(12.2, abs=0.02)
    (disc,) = entities(part(lambda x, y: np.hypot(x, 2 * y) < 120), dpi=(254, 127))
    assert (disc.dxftype(), disc.dxf.radius) == ("CIRCLE", pytest.approx(12, abs=0.02))


def test_paths_give_their_arcs_and_keep_them_when_stored():
    drawing = inkcurve.trace(part(washer))
    outer, hole = (path.arcs[0] for path in pickle.loads(pickle.dumps(drawing)).paths)
    assert (outer, hole) == tuple(path.arcs[0] for path in drawing.paths)
    assert (*outer.centre, outer.radius, hole.radius) == pytest.approx((200.3, 199.6, 61, 23), abs=0.1)
    assert (outer.start, outer.segments, outer.clockwise, hole.clockwise) == (outer.end, range(4), True, False)
    assert drawing.paths[0].ellipse is None
