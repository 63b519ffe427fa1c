"""The keyword arguments that several functions share. They mirror the command line's flags and defaults."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from numpy.typing import ArrayLike


class InkOptions(TypedDict, total=False):
    """How an image is read, and ink told from paper."""

    threshold: Literal["auto", "otsu", "adaptive"] | int
    invert: bool
    alpha: bool
    despeckle: int
    share: bool
    dpi: float | tuple[float, float] | None
    max_pixels: int
    max_pages: int
    max_contours: int


class TraceOptions(InkOptions, total=False):
    """How an image is traced."""

    tolerance: float
    fit: Literal["auto", "bezier", "bspline", "area", "interpolate", "nurbs"]
    centreline: bool
    centerline: bool
    keep_pictures: bool
    deskew: bool
    regions: bool


class ShapeOptions(InkOptions, total=False):
    """How a shape is described."""

    invariance: Literal["affine", "similarity", "upright"] | None
    join_marks: bool
    page: int | None


class DescribeOptions(ShapeOptions, total=False):
    """How images are described."""

    regions: bool


class Style(TypedDict, total=False):
    """How a drawing is written. A length is a number of pixels, or text with a unit, such as "80mm"."""

    fill: str
    background: str | None
    stroke: str | float | None
    width: str | float | None
    height: str | float | None
    crop: bool
    flatten: bool
    ids: bool
    symbols: bool
    world: Sequence[float] | None


class FitOptions(TypedDict, total=False):
    """How points are fitted."""

    degree: int
    control_points: int
    tolerance: float
    closed: bool
    iterations: int
    solver: Literal["newton", "bisection", "chord", "search", "least-squares", "swarm"]
    seed: int
    parameters: ArrayLike
    tangents: ArrayLike
    fixed_axes: bool
    grid: tuple[int, int]
