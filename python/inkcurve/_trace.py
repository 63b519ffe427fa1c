"""Images to drawings."""

from collections.abc import Iterator
from typing import Unpack

from . import _native
from ._drawing import Drawing
from ._images import Image, open_document, page_index, path_of, warn
from ._options import TraceOptions


def trace(image: Image, *, page: int | None = None, **options: Unpack[TraceOptions]) -> Drawing:
    """Traces an image into curves.

    `image` is a path, a file's bytes, a binary file, a PIL image or an array. In a boolean mask True is ink; in any
    other image dark is. `page` counts from 1. The options are the command's flags: `tolerance`, `threshold`,
    `invert`, `alpha`, `despeckle`, `fit`, `dpi`, `max_pixels`, `max_pages` and `max_contours`.

    With `tolerance=0` the paths are the pixels' own sides, and no speck is dropped unless `despeckle` is given.
    With `centreline=True` (or `centerline`) lines become `Drawing.strokes`. With `regions=True` the image is a label
    image, such as an array of integers: each value but 0 gives objects of its own, which have it as `Object.value`.
    """
    document = open_document(image, options)
    return _drawing(document, page_index(document, page, image), image)


def trace_pages(image: Image, **options: Unpack[TraceOptions]) -> Iterator[Drawing]:
    """Traces the pages of a file as `trace` does, each when it is asked for."""
    document = open_document(image, options)
    return (_drawing(document, index, image) for index in range(document.page_count))


def preview(image: Image, *, page: int | None = None, crop: bool = False, **options: Unpack[TraceOptions]) -> bytes:
    """A PNG of the trace over the pixels: outlines in blue, strokes in purple, nodes in green, corners in red."""
    document = open_document(image, options)
    return document.preview(page_index(document, page, image), crop)


def _drawing(document: _native.Document, index: int, image: Image) -> Drawing:
    native = document.trace(index)
    for message in native.warnings:
        warn(image, message)
    try:
        return Drawing(native, native.warnings, native.placement(path_of(image)))
    except (OSError, ValueError) as error:
        return Drawing(native, native.warnings, error.with_traceback(None))
