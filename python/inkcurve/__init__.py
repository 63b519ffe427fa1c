"""Turns scanned black-and-white images into curves, and recognises their shapes.

Start with `trace`, `describe`, `match` and `fit`, or with `ShapeDescriptor` in scikit-learn.
"""

from typing import TYPE_CHECKING

from . import _native
from ._describe import describe, describe_all
from ._descriptor import Descriptor, Measures, load_descriptors, save_descriptors
from ._drawing import CircularArc, Drawing, Ellipse, Object, Path, Stroke, load, save_pdf
from ._fit import Curve, Surface, fit
from ._match import Gallery, Match, match
from ._trace import preview, trace, trace_pages

__version__ = _native.VERSION
# Without ShapeDescriptor, so that `import *` needs no scikit-learn.
__all__ = [
    "CircularArc",
    "Curve",
    "Descriptor",
    "Drawing",
    "Ellipse",
    "Gallery",
    "Match",
    "Measures",
    "Object",
    "Path",
    "Stroke",
    "Surface",
    "describe",
    "describe_all",
    "fit",
    "load",
    "load_descriptors",
    "match",
    "preview",
    "save_descriptors",
    "save_pdf",
    "trace",
    "trace_pages",
]

if TYPE_CHECKING:
    from ._sklearn import ShapeDescriptor as ShapeDescriptor
else:

    def __getattr__(name: str) -> type:
        if name != "ShapeDescriptor":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        try:
            from ._sklearn import ShapeDescriptor
        except ImportError as error:
            raise ImportError("ShapeDescriptor needs scikit-learn: pip install scikit-learn") from error
        return ShapeDescriptor
