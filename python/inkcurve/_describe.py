"""Images to descriptors."""

import dataclasses
import itertools
import os
import pathlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias, Unpack, overload

import numpy as np

from . import _native
from ._descriptor import Descriptor, load_descriptors
from ._drawing import Drawing
from ._images import Image, is_pil, open_document, page_index, path_of, warn
from ._options import DescribeOptions, ShapeOptions

Shape: TypeAlias = "Image | Drawing | Descriptor"
Shapes: TypeAlias = "Shape | Iterable[Shape]"

# Pages that are open at once: enough to keep the cores busy, and few enough for Ctrl-C to be heard soon.
BATCH = 64


class Page(NamedTuple):
    """What is yet to be described."""

    source: _native.Drawing | tuple[_native.Document, int]
    file: str | None = None
    number: int = 1


@overload
def describe(
    image: "Image | Drawing",
    *,
    per_object: Literal[False] = False,
    regions: Literal[False] = False,
    **options: Unpack[ShapeOptions],
) -> Descriptor: ...
@overload
def describe(
    image: "Image | Drawing", *, per_object: Literal[True], regions: bool = False, **options: Unpack[ShapeOptions]
) -> list[Descriptor]: ...
@overload
def describe(
    image: "Image | Drawing", *, per_object: bool = False, regions: Literal[True], **options: Unpack[ShapeOptions]
) -> list[Descriptor]: ...
def describe(
    image: "Image | Drawing", *, per_object: bool = False, regions: bool = False, **options: Unpack[ShapeOptions]
) -> Descriptor | list[Descriptor]:
    """Describes all the ink of an image as one shape, or with `per_object` each piece of ink by itself.

    `image` is what `trace` takes, or a drawing. The options are `invariance`, `page`, those of `trace` that tell ink
    from paper, and `join_marks`, which keeps dots and accents with their letters. A blank image has no shape, which
    is a ValueError. With `regions`, each value but 0 of a label image is a shape, in rising order.
    """
    found = described([image], {**options, "regions": regions}, per_object, one_page_each=True)
    return found if per_object or regions else found[0]


def describe_all(
    images: Shapes, *, per_object: bool = False, label: bool = False, **options: Unpack[DescribeOptions]
) -> list[Descriptor]:
    """Describes every page of many images in parallel, as `inkcurve describe` does. The first failure is raised.

    `images` is an image, a folder, a .jsonl file of descriptors, or any iterable of these, drawings and descriptors.
    `label` gives each image the name of its folder. NumPy takes the list as a matrix.
    """
    found = described(expand(images), options, per_object)
    return [_labelled(item) for item in found] if label else found


def _labelled(item: Descriptor) -> Descriptor:
    if item.label is not None or item.file is None:
        return item
    folder = pathlib.Path(item.file).parent
    return dataclasses.replace(item, label=folder.resolve().name if folder.name in ("", "..") else folder.name)


def expand(shapes: Any) -> Iterator[Shape]:
    """Replaces collections, folders and files of descriptors by what they hold."""
    if hasattr(shapes, "__array__") and getattr(shapes, "ndim", 0) > 0:
        shapes = shapes if np.ma.isMaskedArray(shapes) else np.asarray(shapes)
    if (path := path_of(shapes)) is not None:
        if pathlib.Path(path).is_dir():
            yield from _search(path)
        elif path.lower().endswith((".jsonl", ".ndjson")):
            yield from load_descriptors(path)
        else:
            yield path
    elif _is_collection(shapes):
        for shape in shapes:
            yield from expand(shape)
    else:
        yield shapes


def _is_collection(shapes: Any) -> bool:
    if isinstance(shapes, np.ndarray):
        # An image has at most four channels, so a longer last axis is the width of a stack of images.
        return shapes.dtype.kind in "OU" or shapes.ndim > 3 or (shapes.ndim == 3 and shapes.shape[2] > 4)
    is_image = isinstance(shapes, bytes | bytearray | memoryview) or hasattr(shapes, "read") or is_pil(shapes)
    return isinstance(shapes, Iterable) and not is_image


def _search(folder: str) -> list[str]:
    """The files with the extension of an image at any depth, in the command's order, but for inkcurve's own."""

    def fail(error: OSError) -> None:
        raise error

    found = [
        os.path.join(parent, name)  # noqa: PTH118 (the folder stays as typed)
        for parent, _, names in os.walk(folder, onerror=fail)
        for name in names
        # macOS keeps the attributes of a.png in ._a.png on other systems' disks.
        if _native.has_image_extension(name) and not name.startswith("._")
    ]
    found = [path for path in found if not _native.is_own_output(path)]
    if not found:
        raise ValueError(f"{folder}: the folder holds no images")
    return sorted(found, key=lambda path: [os.fsencode(part) for part in pathlib.Path(path).parts])


def described(
    shapes: Iterable[Shape], options: Mapping[str, Any], per_object: bool = False, one_page_each: bool = False
) -> list[Descriptor]:
    """The descriptors of single shapes, in their order. Those that are descriptors already stay as they are."""
    keywords = dict(options)
    invariance, page = keywords.pop("invariance", None), keywords.pop("page", None)
    join_marks = bool(keywords.pop("join_marks", False))
    if join_marks and not per_object:
        raise ValueError("join_marks needs per_object=True")
    regions = bool(keywords.get("regions"))
    if join_marks and regions:
        raise ValueError("regions cannot be combined with join_marks")
    if keywords.get("centreline") or keywords.get("centerline"):
        raise ValueError("strokes have no outline to describe; leave out centreline")
    entries = (entry for shape in shapes for entry in _entries(shape, keywords, page, one_page_each))
    found = []
    while batch := list(itertools.islice(entries, BATCH)):
        pages = [entry.source for entry in batch if isinstance(entry, Page)]
        results = iter(_native.describe_pages(pages, invariance or "affine", per_object, join_marks, regions))
        for entry in batch:
            if isinstance(entry, Page):
                messages, parts = next(results)
                for message in messages:
                    warn(entry.file, message)
                for index, marks, value, symbol, native in parts:
                    found.append(Descriptor(native, entry.file, entry.number, index, None, (*marks,), value, symbol))
            elif invariance in (None, entry.invariance):
                found.append(entry)
            else:
                raise ValueError(f"a descriptor has {entry.invariance} invariance, not {invariance}")
    return found


def _entries(shape: Shape, keywords: Mapping[str, Any], page: int | None, one_page: bool) -> list[Page | Descriptor]:
    if isinstance(shape, Descriptor):
        return [shape]
    if isinstance(shape, Drawing):
        return [Page(shape._native)]
    if (path := path_of(shape)) is not None and pathlib.Path(path).is_dir():
        raise IsADirectoryError(f"{path} is a folder, and no single image; describe_all takes folders")
    document = open_document(shape, keywords)
    indices = [page_index(document, page, shape)] if one_page or page is not None else range(document.page_count)
    return [Page((document, index), path, index + 1) for index in indices]
