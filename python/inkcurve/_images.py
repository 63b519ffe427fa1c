"""Turns whatever stands for an image into a path or a file's content.

Pixels travel as a PBM or PAM file in memory, so that they meet the same decoder and limits as any file.
Only labels, which those formats cannot hold, travel as plain integers.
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
# The width, the height, and the values as integers of 64 bits.
Labels: TypeAlias = tuple[int, int, bytes]

TUPLE_TYPES = {1: "GRAYSCALE", 2: "GRAYSCALE_ALPHA", 3: "RGB", 4: "RGB_ALPHA"}
# A file that states dots per inch outside these holds a placeholder.
LEAST_DPI, MOST_DPI = 2, 1e7
# Dots per inch in one dot per metre, which is the step of a PNG's or BMP's resolution.
DPI_STEP = 0.0254
# The share of the range by which filters and resampling may overshoot black and white.
OVERSHOOT = 0.25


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
    convert = encode_labels if regions else encode
    source: str | bytes | Labels
    if (path := path_of(image)) is not None:
        source = path
    elif isinstance(image, bytes | bytearray | memoryview):
        source = bytes(image)
    elif is_pil(image):
        source = convert(pil_labels(image) if regions else pil_pixels(image))
        if keywords.get("dpi") is None:
            keywords["dpi"] = pil_dpi(image)
    elif hasattr(image, "read"):
        source = image.read()
        if not isinstance(source, bytes):
            raise TypeError("an image file must be opened in binary mode")
    else:
        source = convert(np.asarray(image))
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
    stated = [float(dpi) for dpi in image.info.get("dpi", ())]
    if len(stated) != 2 or not all(LEAST_DPI <= dpi <= MOST_DPI for dpi in stated):
        return None
    return tuple(round(dpi) if abs(dpi - round(dpi)) < DPI_STEP else dpi for dpi in stated)


def encode(pixels: NDArray[Any]) -> bytes:
    if pixels.dtype.kind not in "buif":
        raise TypeError(f"an image must be a path, bytes, a PIL image or an array of numbers, not of {pixels.dtype}")
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    if pixels.ndim not in (2, 3) or channels not in TUPLE_TYPES or pixels.size == 0:
        raise ValueError(f"an image must have the shape (rows, columns) or (rows, columns, 1 to 4), not {pixels.shape}")
    height, width = pixels.shape[:2]
    if pixels.dtype.kind == "b":
        if channels > 1:
            raise ValueError(f"a boolean mask must have the shape (rows, columns), not {pixels.shape}")
        return f"P4 {width} {height}\n".encode() + np.packbits(pixels, axis=1).tobytes()
    samples = to_samples(pixels)
    header = f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {np.iinfo(samples.dtype).max}\n"
    return f"{header}TUPLTYPE {TUPLE_TYPES[channels]}\nENDHDR\n".encode() + samples.tobytes()


def encode_labels(pixels: NDArray[Any]) -> bytes | Labels:
    """One channel of whole numbers as it is. Anything else is left to `encode`, and colours are then the values."""
    if pixels.ndim == 3 and pixels.shape[2] == 1:
        pixels = pixels[..., 0]
    if pixels.dtype.kind not in "buif" or pixels.ndim != 2 or pixels.size == 0:
        return encode(pixels)
    with np.errstate(invalid="ignore"):
        values = pixels.astype(np.int64, copy=False)
    if not np.can_cast(pixels.dtype, np.int64) and not np.array_equal(values, pixels):
        raise ValueError("the values of a label image must be whole numbers that fit a signed integer of 64 bits")
    return pixels.shape[1], pixels.shape[0], values.tobytes()


def to_samples(pixels: NDArray[Any]) -> NDArray[Any]:
    """As 8 bits, or 16 with the high byte first. White is the least of 1.0, 255 and 65535 that fits the values."""
    if pixels.dtype == np.uint8:
        return pixels
    least, most = float(pixels.min()), float(pixels.max())
    is_float = pixels.dtype.kind == "f"
    whites, slack = ((1, 255, 65535), OVERSHOOT) if is_float else ((255, 65535), 0)
    white = next((white for white in whites if most <= white * (1 + slack)), None)
    if white is None or least < -white * slack:
        raise ValueError(f"pixels must be from 0 for black to 1.0, 255 or 65535 for white, not from {least} to {most}")
    top, kind = (65535, ">u2") if white == 65535 else (255, "u1")
    if is_float:
        pixels = np.rint(np.clip(pixels.astype(np.float32), 0, white) * (top / white))
    return pixels.astype(kind)
