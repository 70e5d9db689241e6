"""Pictures of matchings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _native
from ._items import Items
from ._notation import AnyItems, AnyMatching, placed
from ._sequence import MatchingRange


@dataclass(frozen=True, repr=False, kw_only=True)
class Drawing:
    """A picture from `draw`, which shows itself in a notebook. Its `str` is the SVG."""

    svg: str
    tikz: str

    def _repr_svg_(self) -> str:
        return self.svg

    def __str__(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<fpfi.Drawing: see .svg or .tikz>"


def draw(
    *matchings: AnyMatching | MatchingRange[Any], style: str = "circle", items: AnyItems = None
) -> Drawing:
    """A diagram of one matching, or a grid of several or of a whole family or slice.

    style: "circle" for chords, or "arcs" over a line.
    items: as for `format`. A family knows its own.

    >>> from fpfi import Matchings
    >>> draw([(1, 3), (2, 4)]).svg[:4]
    '<svg'
    >>> draw(Matchings(6), style="arcs").tikz.count("tikzpicture")
    2
    """
    given = None if items is None else Items[Any](items).values

    def diagrams() -> Iterator[tuple[list[tuple[int, int]], tuple[int, bool] | list[str]]]:
        for each in matchings:
            if isinstance(each, MatchingRange):
                labels = each._items.labels()
                yield from ((each._items.matching(member), labels) for member in each)
            else:
                pairs, points = placed(each, given, needs_all_points=True)
                yield pairs, points.labels()

    svg, tikz = _native.draw(diagrams(), style)
    return Drawing(svg=svg, tikz=tikz)
