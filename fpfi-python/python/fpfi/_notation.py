"""One matching as text."""

from __future__ import annotations

import itertools
import re
import warnings
from collections.abc import Iterable
from typing import Any, SupportsIndex

from . import _native
from ._items import Items, Matching, bounded, is_integer, optional_unsigned, parts

# These show where each point stands, so a skipped number changes them.
_POSITIONAL_FORMATS = {"dot-bracket", "involution", "t-array", "wiring", "word"}
_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,17}")

AnyMatching = Iterable[Iterable[Any]]
AnyItems = Iterable[Any] | SupportsIndex | None


def placed(
    matching: AnyMatching, items: AnyItems, *, needs_all_points: bool
) -> tuple[list[tuple[int, int]], Items[Any]]:
    """The positions of the pairs among `items`, which by default are the matching's, sorted."""
    if isinstance(matching, str):
        raise TypeError("expected pairs, not text; fpfi.parse reads text")
    if items is not None:
        points: Items[Any] = Items(items)
        return points.matching(matching), points
    pairs = [parts(pair, "", may_be_alone=True) for pair in bounded(matching)]
    found = {item for pair in pairs for item in pair}
    try:
        ordered = sorted(found)
        # Sets and NaN sort without an error, into no fixed order.
        is_ordered = all(a < b for a, b in itertools.pairwise(ordered))
    except TypeError:
        is_ordered = False
    if not is_ordered:
        raise ValueError("the items cannot be sorted; give their order with items=")
    points = Items(ordered)
    if needs_all_points and points.first_number is None and all(map(is_integer, ordered)):
        raise ValueError(
            "the numbers are not 0 to n-1 or 1 to n, so some may be unpaired; "
            "give all the points with items="
        )
    return points.matching(pairs), points


def parse(
    text: str,
    format: str | None = None,
    *,
    items: AnyItems = None,
    pairs: SupportsIndex | None = None,
) -> Matching[Any]:
    """The one matching in `text`, in any notation that the command reads. Its points are integers
    if all are numbers, and else strings. Unpaired points are left out.

    format: the notation, if it is not to be detected.
    items: the objects that the points stand for, found by their `str`.
    pairs: exactly so many pairs, where the text leaves out the unpaired points.

    >>> parse("[4, 3, 2, 1]")
    ((1, 4), (2, 3))
    >>> parse("di-ann bob-cy")
    (('ann', 'di'), ('bob', 'cy'))
    """
    points = None if items is None else Items[Any](items)
    given = None if points is None else points.labels()
    found, labels, notes = _native.parse(text, format, given, optional_unsigned("pairs", pairs))
    for note in notes:
        warnings.warn(note, stacklevel=2)
    if points is None:
        are_numbers = all(map(_PLAIN_NUMBER.fullmatch, labels))
        points = Items(map(int, labels) if are_numbers else labels)
    return points.spell(found)


def format(matching: AnyMatching, format: str = "cycles", *, items: AnyItems = None) -> str:
    """`matching` in one of the command's notations, with each item as its `str`.

    items: all the points in order, as for `Matchings`. By default they are those of the matching,
        sorted.

    >>> format([(1, 4), (3, 2)], "gap")
    '(1,4)(2,3)'
    >>> format([(0, 3)], "dot-bracket", items=5)
    '(..).'
    """
    pairs, points = placed(matching, items, needs_all_points=format in _POSITIONAL_FORMATS)
    text = _native.format(pairs, points.labels(), format)
    if format == "gap" and not all(is_integer(item) and item > 0 for item in points.values):
        warnings.warn("GAP reads only points that are numbered from 1", stacklevel=2)
    return text
