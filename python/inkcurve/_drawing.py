"""The result of a trace."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._images import FilePath, warn
from ._options import Style

# Screen pixels. A notebook shows a larger drawing reduced to this side.
NOTEBOOK_SIDE = 640
# The world file that leaves pixels as they are.
PIXEL_WORLD = (1.0, 0.0, 0.0, 1.0, 0.5, 0.5)


@dataclass(frozen=True)
class CircularArc:
    """An arc of a circle that some of a path's cubics draw, in pixels with y down."""

    centre: tuple[float, float]
    radius: float
    start: tuple[float, float]
    end: tuple[float, float]
    """A whole circle ends where it starts."""
    clockwise: bool
    """Whether it runs clockwise as seen on the page."""
    segments: range
    """The indices of its cubics in `Path.control_points`."""


@dataclass(frozen=True)
class Ellipse:
    """A whole ellipse that is no circle, in pixels with y down."""

    centre: tuple[float, float]
    radii: tuple[float, float]
    """Half its long axis, and half its short one."""
    angle: float
    """Radians from the x axis to the long axis, clockwise as seen on the page."""


@dataclass(frozen=True, eq=False)
class Path:
    """An outline or a stroke's centre line, in pixels with y down.

    An outer path runs clockwise on the page, and a hole the other way.
    """

    control_points: NDArray[np.float64] = field(repr=False)
    """Start, two handles and end of each segment, in the shape (segments, 4, 2). A line has handles at its thirds."""
    is_line: NDArray[np.bool_] = field(repr=False)
    """Which segments are straight lines."""
    corners: NDArray[np.intp]
    """The indices of the segments that start at a corner."""
    method: str
    """The method that fitted the path."""
    max_error: float
    """The largest distance measured between the path and the edge, in pixels."""
    area: float
    """Square pixels enclosed, negative for a hole and 0 for an open path."""
    arcs: tuple[CircularArc, ...] = field(default=(), repr=False)
    """The circular arcs among the segments, in order. A whole circle is one arc."""
    ellipse: Ellipse | None = field(default=None, repr=False)
    """The ellipse, if the whole path is one and is no circle."""
    closed: bool = True
    """Whether the last segment joins the first. Only a stroke's path can be open."""


@dataclass(frozen=True, eq=False)
class Object:
    """One connected piece of ink. Ink inside one of its holes is another object."""

    id: str
    """Its id in SVG, JSON and GeoJSON."""
    bounds: tuple[float, float, float, float]
    """Left, top, right and bottom."""
    outer: Path = field(repr=False)
    holes: tuple[Path, ...] = field(repr=False)
    value: int | None = None
    """With `regions=True`, the value of its pixels. Several objects may have the same."""
    symbol: int | None = None
    """Its index in `Drawing.symbols`, if its outline recurs."""

    @property
    def area(self) -> float:
        """Square pixels of ink."""
        return self.outer.area + sum(hole.area for hole in self.holes)


@dataclass(frozen=True, eq=False)
class Stroke:
    """The way of a round pen from where it was set down to where it was lifted. A dot is one line of no length."""

    id: str
    """Its id in SVG, JSON and GeoJSON."""
    bounds: tuple[float, float, float, float]
    """Left, top, right and bottom of the pen's ink."""
    width: float
    """The pen's diameter, in pixels."""
    path: Path = field(repr=False)

    @property
    def closed(self) -> bool:
        """Whether it is a loop."""
        return self.path.closed


class Drawing:
    """A traced page, from `trace` or `load`. Drawings are equal when their pages and geometry are."""

    warnings: tuple[str, ...]
    """What the trace had to say about the page."""

    def __init__(
        self, native: _native.Drawing, warnings: Iterable[str] = (), world: _native._Placement | Exception | None = None
    ) -> None:
        self._native = native
        self.warnings = tuple(warnings)
        # A bad sidecar is an error only for those who ask for a map.
        self._world = world

    @classmethod
    def from_json(cls, text: str | bytes) -> Drawing:
        """Reads what `to_json` wrote."""
        return cls(_native.Drawing(text.encode() if isinstance(text, str) else text))

    @property
    def width(self) -> int:
        """The page's width in pixels."""
        return self._native.size[0]

    @property
    def height(self) -> int:
        """The page's height in pixels."""
        return self._native.size[1]

    @property
    def dpi(self) -> tuple[float, float] | None:
        """Dots per inch across and down, if they are known."""
        return self._native.dpi

    @property
    def tolerance(self) -> float:
        """The bound, in pixels, that the paths were checked against."""
        return self._native.tolerance

    @property
    def turn(self) -> float:
        """Degrees, clockwise on the page, by which `deskew=True` has turned the drawing about the page's centre."""
        return self._native.turn

    @property
    def pictures(self) -> tuple[tuple[float, float, float, float], ...]:
        """With `keep_pictures=True`, the left, top, right and bottom of each picture in the scan."""
        return tuple(self._native.pictures)

    @cached_property
    def objects(self) -> tuple[Object, ...]:
        """The objects, ordered by their first pixel: top to bottom, then left to right."""
        return tuple(
            Object(name, bounds, _path(outer), tuple(map(_path, holes)), value, symbol)
            for name, bounds, (outer, *holes), value, symbol in self._native.objects()
        )

    @cached_property
    def symbols(self) -> tuple[tuple[Object, ...], ...]:
        """For each outline that recurs, such as a letter, the objects that have it. Their paths differ by a shift."""
        copies: dict[int, list[Object]] = {}
        for item in self.objects:
            if item.symbol is not None:
                copies.setdefault(item.symbol, []).append(item)
        return tuple(map(tuple, copies.values()))

    @cached_property
    def strokes(self) -> tuple[Stroke, ...]:
        """With `centreline=True`, the strokes in the order in which to draw them."""
        return tuple(Stroke(name, bounds, width, _path(path)) for name, bounds, width, path in self._native.strokes())

    @cached_property
    def paths(self) -> tuple[Path, ...]:
        """Every path of every object, each outer path before its holes."""
        return tuple(path for item in self.objects for path in (item.outer, *item.holes))

    @cached_property
    def control_points(self) -> tuple[NDArray[np.float64], ...]:
        """The `Path.control_points` of every path."""
        return tuple(path.control_points for path in self.paths)

    def to_svg(self, **style: Unpack[Style]) -> str:
        """The drawing as an SVG document."""
        return self._native.write("svg", dict(style)).decode()

    def to_json(self) -> str:
        """The exact geometry as versioned JSON."""
        return self._native.write("json", {}).decode()

    def to_bytes(self, format: str = "svg", **style: Unpack[Style]) -> bytes:
        """The content of a file in the format svg, pdf, eps, dxf, geojson or json."""
        return self._native.write(format, self._placed(format, style))

    def save(self, path: FilePath, format: str | None = None, **style: Unpack[Style]) -> None:
        """Writes a file, whole or not at all, in the format given or else the one that its extension names."""
        format = format or pathlib.Path(path).suffix.removeprefix(".")
        self._native.save(os.fspath(path), format, self._placed(format, style))

    def _placed(self, format: str, style: Mapping[str, object], is_quiet: bool = False) -> dict[str, object]:
        if format.lower() != "geojson":
            return dict(style)
        if "world" in style:
            return {**style, "world": PIXEL_WORLD} if style["world"] is None else dict(style)
        if isinstance(self._world, Exception):
            raise self._world
        placement = self._world or self._native.placement(None)
        if placement and placement[2] and not is_quiet:
            warn(None, placement[2])
        return {**style, "_placement": placement}

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A MultiPolygon with a polygon for each object, in the coordinates of the GeoJSON output.

        With a tolerance of 0, an object has a polygon for each group of pixels that share sides. Strokes and regions,
        which a MultiPolygon cannot hold, give a GeometryCollection with a member for each object and then each stroke.
        """
        features = json.loads(self._native.write("geojson", self._placed("geojson", {}, is_quiet=True)))["features"]
        geometries = [feature["geometry"] for feature in features]
        if self._native.stroke_count or any("value" in feature["properties"] for feature in features):
            return {"type": "GeometryCollection", "geometries": geometries}
        polygons: list[Any] = []
        for geometry in geometries:
            polygons += [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
        return {"type": "MultiPolygon", "coordinates": polygons}

    def _repr_svg_(self) -> str:
        side = min(NOTEBOOK_SIDE, max(self.width, self.height))
        return self.to_svg(background="white", width=side, height=side)

    def __repr__(self) -> str:
        strokes = f", strokes: {count}" if (count := self._native.stroke_count) else ""
        return f"<inkcurve.Drawing: {self.width} × {self.height} pixels, objects: {self._native.object_count}{strokes}>"

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Drawing) else NotImplemented

    def __getstate__(self) -> dict[str, Any]:
        return {"json": self.to_json(), "warnings": self.warnings, "world": self._world}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Earlier releases kept only the six numbers.
        world = (state["world"], None, None) if isinstance(state["world"], list) else state["world"]
        Drawing.__init__(self, _native.Drawing(state["json"].encode()), state["warnings"], world)


def _path(data: _native._PathData) -> Path:
    points, lines, corners = data[:3]
    arrays = np.frombuffer(points).reshape(-1, 4, 2), np.frombuffer(lines, np.bool_), np.array(corners, np.intp)
    arcs = tuple(CircularArc(*arc[:5], range(*arc[5])) for arc in data[6])
    return Path(*arrays, *data[3:6], arcs, None if data[7] is None else Ellipse(*data[7]), data[8])


def load(path: FilePath) -> Drawing:
    """Reads a drawing that was saved as JSON, by this release or an earlier one."""
    return Drawing(_native.Drawing.load(os.fspath(path)))


def save_pdf(drawings: Iterable[Drawing], path: FilePath, **style: Unpack[Style]) -> None:
    """Writes one PDF with a page for each drawing, whole or not at all, and keeps no page in memory."""
    _native.save_pdf((drawing._native for drawing in drawings), os.fspath(path), dict(style))
