"""`fit`, against the command and SciPy."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import BSpline, NdBSpline

import inkcurve

ANGLES = np.linspace(0, 2, 30)
ARC = np.c_[3 * np.cos(ANGLES), np.sin(ANGLES)]
SADDLE = np.array([(x, y, x * y + np.sin(x)) for x in range(5) for y in range(4)])
CURVES = [
    ("bezier", {"degree": 4}),
    ("bspline", {"control_points": 8}),
    ("bspline", {"tolerance": 0.05, "closed": True}),
    ("area", {"solver": "swarm", "seed": 3, "iterations": 20}),
    ("interpolate", {}),
    ("nurbs", {"degree": 5}),
]


@pytest.mark.parametrize(("method", "keywords"), [*CURVES, ("surface", {})])
def test_the_command_writes_the_same_bytes(command, method, keywords):
    points = SADDLE if method == "surface" else ARC
    np.savetxt("points.csv", points, delimiter=",")
    flags = [f"--{name.replace('_', '-')}={value}".removesuffix("=True") for name, value in keywords.items()]
    result = inkcurve.fit(points, method, **keywords)
    for extension in "json", "svg", "obj":
        command("fit", "points.csv", "--method", method, "-o", f"theirs.{extension}", *flags)
        result.save(f"ours.{extension}")
        assert Path(f"ours.{extension}").read_bytes() == Path(f"theirs.{extension}").read_bytes()


@pytest.mark.parametrize(("method", "keywords"), CURVES)
def test_scipy_draws_the_same_curve(method, keywords):
    curve = inkcurve.fit(ARC, method, **keywords)
    weights = np.ones((len(curve.control_points), 1)) if curve.weights is None else curve.weights[:, None]
    lifted = BSpline(curve.knots, np.c_[curve.control_points * weights, weights], curve.degree)(curve.parameters)
    places = lifted[:, :2] / lifted[:, 2:]
    assert curve.evaluate(curve.parameters) == pytest.approx(places, abs=1e-9)
    errors = np.linalg.norm(places - ARC, axis=1)
    assert (curve.rms, curve.max_error) == pytest.approx((np.sqrt(np.mean(errors**2)), errors.max()), abs=1e-9)


def test_scipy_draws_the_same_surface():
    surface = inkcurve.fit(SADDLE, "surface")
    theirs = NdBSpline((surface.knots_u, surface.knots_v), surface.control_points, surface.degree)
    assert theirs(surface.parameters) == pytest.approx(SADDLE, abs=1e-9)
    assert surface.evaluate([0.1, 0.8], 0.3) == pytest.approx(theirs([[0.1, 0.3], [0.8, 0.3]]))


def test_any_table_of_points_will_do():
    expected = inkcurve.fit(ARC, "bezier").to_json()
    for points in ARC.tolist(), np.asfortranarray(ARC), ARC.astype(">f8"), pd.DataFrame(ARC):
        assert inkcurve.fit(points, "bezier").to_json() == expected


def test_options_may_be_arrays():
    assert inkcurve.fit(ARC, "nurbs", parameters=ANGLES).parameters == pytest.approx(ANGLES / 2)
    curve = inkcurve.fit(ARC, "area", tangents=np.c_[-3 * np.sin(ANGLES), np.cos(ANGLES)])
    assert curve.control_points[1, 0] == pytest.approx(3)


def test_a_fit_pickles_and_owns_its_points():
    points = ARC.copy()
    curve = inkcurve.fit(points, "bspline", control_points=6)
    points[:] = 0
    twin = pickle.loads(pickle.dumps(curve))
    assert (twin.control_points == curve.control_points).all()
    assert twin.evaluate(0.3).tolist() == curve.evaluate(0.3).tolist()


@pytest.mark.parametrize(
    ("points", "method", "keywords", "cause"),
    [
        (ARC, "best", {}, "best"),
        (ARC[:2], "bezier", {}, "points"),
        (ARC[:0], "bspline", {}, "points"),
        (ARC[:, 0], "bezier", {}, "shape"),
        (ARC * [1, np.nan], "bezier", {}, "point"),
        (ARC, "bezier", {"closed": True}, "closed"),
        (ARC, "bezier", {"degree": -1}, "degree"),
        (ARC, "surface", {}, "3"),
    ],
)
def test_bad_input_is_a_value_error(points, method, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        inkcurve.fit(points, method, **keywords)
