"""Turns scanned black-and-white images into curves, and recognises their shapes.

>>> import inkcurve
>>> inkcurve.trace("scan.png").save("scan.svg")
"""

from . import _native
from ._drawing import Drawing, Object, Path, load, save_pdf
from ._fit import Curve, Surface, fit
from ._trace import preview, trace, trace_pages

__version__ = _native.VERSION
__all__ = [
    "Curve",
    "Drawing",
    "Object",
    "Path",
    "Surface",
    "fit",
    "load",
    "preview",
    "save_pdf",
    "trace",
    "trace_pages",
]
