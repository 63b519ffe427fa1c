"""Curves and surfaces fitted to points."""

import copy
import json
import os
import pathlib
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._images import FilePath
from ._options import FitOptions

Floats = NDArray[np.float64]
CurveMethod = Literal["bezier", "bspline", "area", "interpolate", "nurbs"]


class Fit:
    """What a `Curve` and a `Surface` share. The attributes are the keys of the JSON that `inkcurve fit` writes."""

    method: str
    degree: int
    control_points: Floats
    """One a row for a curve, and in the shape (rows, columns, 3) for a surface."""
    parameters: Floats
    """Each point's place: t on a curve, and (u, v) on a surface."""
    rms: float
    """The root mean square of the distances between the points and their places."""
    max_error: float
    """The largest of those distances."""
    history: Floats
    """The residual after each iteration."""

    def __init__(self, points: Floats, method: str, options: Mapping[str, object]) -> None:
        self._points, self._options, self.method = points, copy.deepcopy(dict(options)), method
        fields = json.loads(self.to_json())
        self.degree, self.rms, self.max_error = fields["degree"], fields["rms"], fields["max_error"]
        self.control_points, self.parameters, self.history = _arrays(fields, "control_points", "parameters", "history")
        self._read(fields)

    def _read(self, fields: dict[str, Any]) -> None:
        raise NotImplementedError

    @cached_property
    def _native(self) -> _native.Fit:
        # A pickle leaves this out, and the same points and options give the same fit again.
        return _native.Fit(self._points.tobytes(), self._points.shape[1], self.method, self._options)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def _evaluate(self, parameters: Floats, shape: tuple[int, ...]) -> Floats:
        points = np.frombuffer(self._native.evaluate(parameters.tobytes()))
        return points.reshape(*shape, self._points.shape[1]).copy()

    def to_json(self) -> str:
        """What `inkcurve fit` writes."""
        return self._native.write("json")

    def to_svg(self) -> str:
        """A plot of the points, the fit and its control points."""
        return self._native.write("svg")

    def save(self, path: FilePath) -> None:
        """Writes .json, an .svg plot or an .obj mesh, whole or not at all."""
        text = self._native.write(pathlib.Path(path).suffix.removeprefix(".").lower())
        _native.write_file(os.fspath(path), text.encode())

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        count = " × ".join(map(str, self.control_points.shape[:-1]))
        return f"<inkcurve.{type(self).__name__}: {self.method}, {count} control points, rms {self.rms:.3g}>"


class Curve(Fit):
    """A curve over the parameters 0 to 1, in the form that SciPy's `BSpline` takes."""

    closed: bool
    knots: Floats
    weights: Floats | None
    """For nurbs, the weight of each control point."""
    nodes: NDArray[np.intp] | None
    """For nurbs, the indices of the points that it passes through."""
    beziers: Floats | None
    """For bspline and interpolate, the same curve as cubics, in the shape (pieces, 4, dimensions)."""

    def _read(self, fields: dict[str, Any]) -> None:
        self.closed, self.knots = fields["closed"], np.array(fields["knots"])
        self.weights, self.nodes, self.beziers = _arrays(fields, "weights", "nodes", "beziers")

    def evaluate(self, t: ArrayLike) -> Floats:
        """The points at the parameters `t`, with their coordinates along a last axis."""
        parameters = np.asarray(t, np.float64)
        return self._evaluate(parameters, parameters.shape)


class Surface(Fit):
    """Bicubic patches over the parameters 0 to 1, in the form that SciPy's `NdBSpline` takes."""

    knots_u: Floats
    knots_v: Floats
    patches: Floats
    """The Bézier points of each patch, in the shape (patches, 4, 4, 3)."""

    def _read(self, fields: dict[str, Any]) -> None:
        self.control_points = self.control_points.reshape(*fields["net"], 3)
        self.knots_u, self.knots_v, self.patches = _arrays(fields, "knots_u", "knots_v", "patches")

    def evaluate(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The points at the parameters `u` and `v`, which are broadcast, with x, y and z along a last axis."""
        pairs = np.stack(np.broadcast_arrays(u, v), axis=-1).astype(np.float64)
        return self._evaluate(pairs, pairs.shape[:-1])


def _arrays(fields: dict[str, Any], *names: str) -> list[Any]:
    return [np.array(fields[name]) if name in fields else None for name in names]


@overload
def fit(points: ArrayLike, method: CurveMethod, **options: Unpack[FitOptions]) -> Curve: ...
@overload
def fit(points: ArrayLike, method: Literal["surface"], **options: Unpack[FitOptions]) -> Surface: ...
def fit(points: ArrayLike, method: str, **options: Unpack[FitOptions]) -> Curve | Surface:
    """Fits a curve to points that are in order along it, or a surface to points (x, y, z).

    `points` has a row for each point. `method` is bezier, bspline, area, interpolate, nurbs or surface. The options
    are the flags of `inkcurve fit`; one that does not apply to the method is an error.
    """
    if isinstance(points, str | os.PathLike):
        raise TypeError("points must be an array; read a table with numpy.loadtxt or pandas.read_csv")
    table = np.array(points, np.float64)
    if table.ndim != 2 or table.shape[1] < 2:
        raise ValueError(f"points must have the shape (count, 2 or more), not {table.shape}")
    if options.get("seed") is not None and options.get("solver") != "swarm":
        warnings.warn("seed has no effect without solver='swarm', since no other draws random numbers", stacklevel=2)
    return (Surface if method == "surface" else Curve)(table, method, options)
