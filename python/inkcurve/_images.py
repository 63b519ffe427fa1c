"""Turns whatever stands for an image into a path, a file's content or an array's samples.

The samples become tones or labels in the library, by the code that reads those of a file.
"""

from __future__ import annotations

import operator
import os
import sys
import warnings
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    import PIL.Image

FilePath: TypeAlias = "str | os.PathLike[str]"
Image: TypeAlias = "FilePath | bytes | bytearray | memoryview | IO[bytes] | PIL.Image.Image | NDArray[Any]"

# A file that states dots per inch outside these holds a placeholder.
LEAST_DPI, MOST_DPI = 2, 1e7
# Dots per inch in one dot per metre, which is the step of a PNG's or BMP's resolution.
DPI_STEP = 0.0254
# The tag of Exif that has the resolution across, and what Pillow gives a JPEG whose Exif data lacks it.
X_RESOLUTION, INVENTED_DPI = 282, 72


def path_of(image: object) -> str | None:
    """The image's path, if it is given as one."""
    return os.fsdecode(image) if isinstance(image, str | os.PathLike) else None


def is_pil(image: object) -> bool:
    """Whether it is a PIL image, told without importing PIL."""
    return "PIL.Image" in sys.modules and isinstance(image, sys.modules["PIL.Image"].Image)


def open_document(image: Any, options: Mapping[str, object]) -> _native.Document:
    """Opens an image with the keywords by which it is to be traced."""
    keywords = dict(options)
    regions = bool(keywords.get("regions"))
    source: str | bytes | _native._Array
    if (path := path_of(image)) is not None:
        source = path
    elif isinstance(image, bytes | bytearray | memoryview):
        source = bytes(image)
    elif is_pil(image):
        source = samples(pil_labels(image) if regions else pil_pixels(image), regions)
        if keywords.get("dpi") is None:
            keywords["dpi"] = pil_dpi(image)
    elif hasattr(image, "read"):
        source = image.read()
        if not isinstance(source, bytes):
            raise TypeError("an image file must be opened in binary mode")
    else:
        source = samples(image, regions)
    return _native.Document(source, keywords)


def page_index(document: _native.Document, page: int | None, image: object) -> int:
    """The index of a page that is counted from 1. Without a number it is the first, with a warning if more follow."""
    if page is None:
        if document.page_count > 1:
            warn(
                image,
                f"took the first of {document.page_count} pages; give page=, or use trace_pages or describe_all",
            )
        return 0
    if not 1 <= operator.index(page) <= document.page_count:
        raise ValueError(named(image, f"there is no page {page}: the pages count from 1 to {document.page_count}"))
    return page - 1


def named(image: object, message: str) -> str:
    """A message that starts with the image's path, if it has one."""
    return message if (path := path_of(image)) is None else f"{path}: {message}"


def warn(image: object, message: str) -> None:
    """Warns at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(named(image, message), stacklevel=level)


def pil_pixels(image: PIL.Image.Image) -> NDArray[Any]:
    if image.mode.startswith(("I", "F")):
        return np.asarray(image)
    if image.mode in ("LA", "RGBA", "PA", "RGBa") or "transparency" in image.info:
        return np.asarray(image.convert("RGBA"))
    if image.mode == "1":
        # To PIL, True is white.
        return ~np.asarray(image)
    return np.asarray(image if image.mode in ("L", "RGB") else image.convert("RGB"))


def pil_labels(image: PIL.Image.Image) -> NDArray[Any]:
    """The values that the image's file gives: the indices of a palette, and grey levels as they are stored."""
    return np.asarray(image) if image.mode in ("1", "L", "LA", "P") else pil_pixels(image)


def pil_dpi(image: PIL.Image.Image) -> tuple[float, ...] | None:
    stated, exif = [float(dpi) for dpi in image.info.get("dpi", ())], image.info.get("exif")
    if isinstance(exif, bytes) and image.info.get("jfif_unit") not in (1, 2):
        # Where JFIF states none, Pillow takes one number from the Exif data, or makes one up.
        guesses: tuple[list[Any], ...] = ([], [INVENTED_DPI] * 2, [image.getexif().get(X_RESOLUTION)] * 2)
        if stated in guesses and (not stated or image.format != "PNG"):
            return _native.exif_dpi(exif)
    if len(stated) != 2 or not all(LEAST_DPI <= dpi <= MOST_DPI for dpi in stated):
        return None
    return tuple(round(dpi) if abs(dpi - round(dpi)) < DPI_STEP else dpi for dpi in stated)


def samples(image: Any, are_labels: bool) -> _native._Array:
    pixels = np.asarray(image)
    if pixels.dtype.kind not in "buif":
        raise TypeError(f"an image must be a path, bytes, a PIL image or an array of numbers, not of {pixels.dtype}")
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    if pixels.ndim not in (2, 3) or channels > 4 or pixels.size == 0:
        raise ValueError(f"an image must have the shape (rows, columns) or (rows, columns, 1 to 4), not {pixels.shape}")
    shape = (pixels.shape[0], pixels.shape[1], channels)
    mask = np.ma.getmaskarray(image).reshape(shape).any(axis=2).tobytes() if np.ma.isMaskedArray(image) else None
    if pixels.dtype.kind == "b":
        if channels > 1:
            raise ValueError(f"a boolean mask must have the shape (rows, columns), not {pixels.shape}")
        return shape, "b", 1, np.packbits(pixels, axis=1).tobytes(), mask
    if are_labels and channels > 1:
        pixels = narrowed(np.ma.filled(image, 0))
    kind, size = pixels.dtype.kind, min(pixels.dtype.itemsize, 8)
    return shape, kind, 8 * size, pixels.astype(f">{kind}{size}", copy=False).tobytes(), mask


def narrowed(colours: NDArray[Any]) -> NDArray[Any]:
    """A label's colour has 8 or 16 bits a channel, but NumPy and Matplotlib keep such colours in wider types."""
    if colours.dtype.kind == "f":
        colours = np.rint(colours * (255.0 if colours.max() <= 1 else 1.0))
    if not 0 <= colours.min() <= colours.max() <= 65535:
        raise ValueError("the colours of a label image must be from 0 to 1.0, 255 or 65535")
    return colours.astype(np.uint8 if colours.max() <= 255 else np.uint16)
