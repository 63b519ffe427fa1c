"""A shape as numbers."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._images import FilePath


@dataclass(frozen=True)
class Measures:
    """What the invariance has taken out of a vector, in the pixels of its page."""

    bounds: tuple[float, float, float, float]
    """Left, top, right and bottom."""
    area: float
    centroid: tuple[float, float]
    axis_ratio: float
    """The long axis over the short one."""
    angle: float
    """Degrees from the x axis to the long axis, clockwise on the page."""
    holes: int
    pieces: int
    stroke_width: float | None = None
    """That of a round pen that draws this much ink with this much outline. None from a file that does not have it."""

    @property
    def width(self) -> float:
        """That of the bounds."""
        return self.bounds[2] - self.bounds[0]

    @property
    def height(self) -> float:
        """That of the bounds."""
        return self.bounds[3] - self.bounds[1]


@dataclass
class Descriptor:
    """A shape, from `describe`, and where it came from. To NumPy it is its `vector`."""

    _native: _native.Descriptor = field(repr=False)
    file: str | None = None
    page: int = 1
    object: int | None = None
    """The index in `Drawing.objects`, or None for all the ink of the page."""
    label: str | None = None
    marks: tuple[int, ...] = ()
    """The indices of the dots and accents that `join_marks` has kept with the object."""
    value: int | None = None
    """The pixel value of a region."""
    symbol: int | None = None
    """The index in `Drawing.symbols`, if the object's outline recurs on its page."""

    @property
    def vector(self) -> NDArray[np.float32]:
        """The numbers to classify the shape by, to be compared by Euclidean distance without further scaling."""
        return np.frombuffer(self._native.vector(), np.float32).copy()

    @property
    def invariance(self) -> str:
        """Affine, similarity or upright."""
        return self._native.invariance

    @cached_property
    def measures(self) -> Measures:
        """The shape's size, place and proportions."""
        fields = self._fields()
        bounds = fields["left"], fields["top"], fields["right"], fields["bottom"]
        rest = {name: fields.get(name) for name in ("area", "axis_ratio", "angle", "holes", "pieces", "stroke_width")}
        return Measures(bounds, centroid=(fields["centroid_x"], fields["centroid_y"]), **rest)

    @property
    def control_points(self) -> NDArray[np.float32]:
        """Those of a closed uniform cubic B-spline around the largest piece, in the canonical pose."""
        return np.array(self._fields()["control_points"], np.float32)

    @property
    def affine_map(self) -> NDArray[np.float64]:
        """The 2 × 3 matrix that takes a pixel position (x, y, 1) to the canonical pose."""
        return np.array(self._fields()["affine_map"], np.float64).reshape(3, 2).T

    def distance(self, other: Descriptor) -> float:
        """The Euclidean distance between the vectors, which must have the same invariance."""
        return self._native.distance(other._native)

    def _fields(self) -> Any:
        return json.loads(self._native.to_json())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.vector, dtype)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": self._native.to_json()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Descriptor(state["_native"]))


def load_descriptors(path: FilePath) -> list[Descriptor]:
    """Reads a JSON Lines file of `save_descriptors` or `inkcurve describe`."""
    rows = _native.load_descriptors(os.fspath(path))
    return [
        Descriptor(native, file or None, page, index, label, tuple(marks), value, symbol)
        for native, file, page, index, label, marks, value, symbol in rows
    ]


def save_descriptors(
    descriptors: Iterable[Descriptor], path: FilePath, *, sizes: bool = False, symbols: bool = False
) -> None:
    """Writes .csv or .jsonl as `inkcurve describe` does, or the vectors alone as .npy, whole or not at all.

    `sizes` adds `width`, `height` and `stroke_width` to CSV, which has them anyway with upright invariance.
    `symbols` adds `symbol`.
    """
    rows = [_row(item) for item in descriptors]
    _native.save_descriptors(rows, os.fspath(path), sizes, symbols)


def _row(item: Descriptor) -> _native._Row:
    file, label = _text(item.file or ""), item.label and _text(item.label)
    return item._native, file, item.page, item.object, label, [*item.marks], item.value, item.symbol


def _text(name: str) -> str:
    """Escapes the bytes of a file's name that are not UTF-8."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")
