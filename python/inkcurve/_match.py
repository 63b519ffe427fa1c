"""Finds the shapes of a gallery that are most like a query."""

import pathlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Unpack

from . import _native
from ._describe import Shapes, described, expand
from ._descriptor import Descriptor
from ._options import DescribeOptions

# Queries that are searched for at once, so that Ctrl-C is heard soon.
BATCH = 256


@dataclass(frozen=True)
class Match:
    """A row of `inkcurve match`. pandas takes a list of them as a table."""

    query: str | None
    """The query's file, if it has one."""
    rank: int
    """From 1."""
    match: str | None
    """The file of the shape that was found, if it has one."""
    distance: float
    query_index: int
    """The query's position among the queries' shapes."""
    index: int
    """The position of the shape that was found, in `Gallery.descriptors`."""


class Gallery:
    """Shapes that are described once and searched often.

    It takes what `describe_all` takes, and describes its queries with the same options. Without `invariance`, that of
    any descriptors among the shapes holds.
    """

    descriptors: tuple[Descriptor, ...]

    def __init__(self, shapes: Shapes, *, per_object: bool = False, **options: Unpack[DescribeOptions]) -> None:
        singles = list(expand(shapes))
        own = next((shape.invariance for shape in singles if isinstance(shape, Descriptor)), "affine")
        self._options = {**options, "invariance": options.get("invariance") or own}
        self._per_object = per_object
        self.descriptors = tuple(described(singles, self._options, per_object))
        if not self.descriptors:
            raise ValueError("the gallery holds no shapes")

    @cached_property
    def _index(self) -> tuple[_native.Gallery, dict[object, int]]:
        names = {_name(item): index for index, item in enumerate(self.descriptors)}
        return _native.Gallery([item._native for item in self.descriptors]), names

    def match(
        self, queries: Shapes, *, top: int = 10, rerank: bool = False, partial: bool = False, exclude_self: bool = False
    ) -> list[Match]:
        """The `top` nearest shapes for each query, nearest first.

        A query that is in the gallery finds itself first, or with `exclude_self` not at all.
        """
        gallery, names = self._index
        wanted = described(expand(queries), self._options, self._per_object)
        found: list[list[tuple[int, float]]] = []
        for start in range(0, len(wanted), BATCH):
            batch = [(item._native, names.get(_name(item))) for item in wanted[start : start + BATCH]]
            spare = bool(exclude_self and top > 0)
            rows = gallery.search(batch, {"top": top + 1 if spare else top, "rerank": rerank, "partial": partial})
            for (_, own), row in zip(batch, rows, strict=True):
                found.append([pair for pair in row if not (spare and pair[0] == own)][:top])
        return [
            Match(query.file, rank, self.descriptors[index].file, distance, position, index)
            for position, (query, matches) in enumerate(zip(wanted, found, strict=True))
            for rank, (index, distance) in enumerate(matches, 1)
        ]

    def __len__(self) -> int:
        return len(self.descriptors)

    def __repr__(self) -> str:
        return f"<inkcurve.Gallery: {self._options['invariance']} invariance, shapes: {len(self)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_index"}


def _name(item: Descriptor) -> object:
    return id(item) if item.file is None else (pathlib.Path(item.file).absolute(), item.page, item.object, item.value)


def match(
    queries: Shapes,
    gallery: "Shapes | Gallery",
    *,
    top: int = 10,
    rerank: bool = False,
    partial: bool = False,
    exclude_self: bool = False,
    per_object: bool = False,
    **options: Unpack[DescribeOptions],
) -> list[Match]:
    """Ranks a gallery for one query or many, as `inkcurve match` does. Both are what `describe_all` takes.

    `rerank` moves up shapes that share neighbours with the query. `partial` allows for a part of the query that is cut
    off or covered. To search again and again, make a `Gallery`.
    """
    if not isinstance(gallery, Gallery):
        gallery = Gallery(gallery, per_object=per_object, **options)
    elif per_object or options:
        raise TypeError("a Gallery has its options already; give them when you make it")
    return gallery.match(queries, top=top, rerank=rerank, partial=partial, exclude_self=exclude_self)
