"""The caller's objects, and their positions."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, Generic, SupportsIndex, TypeAlias, TypeVar

from ._native import MAX_POINTS

T = TypeVar("T")
Matching: TypeAlias = tuple[tuple[T, T], ...]
Pairs: TypeAlias = tuple[tuple[int, int], ...]

brief = reprlib.repr


def unsigned(name: str, value: SupportsIndex) -> int:
    """`value`, if it is a whole number that fits 64 bits."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not 0 <= number < 1 << 64:
        raise ValueError(f"{name} must be from 0 to 2**64 - 1")
    return number


def optional_unsigned(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else unsigned(name, value)


def bounded(values: Iterable[T]) -> tuple[T, ...]:
    """All of `values`, unless they are too many or endless."""
    return _checked(tuple(islice(values, MAX_POINTS + 1)))


_Sized = TypeVar("_Sized", bound=Sequence[Any])


def _checked(values: _Sized) -> _Sized:
    # The length of a whole range might not fit len().
    if values[MAX_POINTS:]:
        raise ValueError(f"the items are past the limit of {MAX_POINTS} points")
    return values


def parts(pair: Iterable[T], place: str, *, may_be_alone: bool) -> tuple[T, ...]:
    """The two items of `pair`, or the one of an unpaired item."""
    found = tuple(islice(pair, 3)) if isinstance(pair, Iterable) else ()
    if len(found) != 2 and not (may_be_alone and len(found) == 1):
        raise ValueError(f"{place}{brief(pair)} is not a pair")
    return found


class Items(Generic[T]):
    """They need be hashable and distinct only once a position is asked for."""

    def __init__(self, items: Iterable[T] | SupportsIndex) -> None:
        self.values: Sequence[Any]
        # Sage's integers and NumPy's arrays both have __index__, and only the arrays have a length.
        if isinstance(items, SupportsIndex) and not isinstance(items, Iterable):
            if operator.index(items) < 0:
                raise ValueError("the number of items is negative")
            self.values = _checked(range(items))
        else:
            self.values = _checked(items) if isinstance(items, range) else bounded(items)

    def __repr__(self) -> str:
        if isinstance(self.values, range):
            return repr(len(self.values) if self.first_number == 0 else self.values)
        return abridged(self.values)

    @cached_property
    def first_number(self) -> int | None:
        """0 or 1, if the items are the integers from there on."""
        for first in (0, 1):
            numbers = range(first, first + len(self.values))
            if self.values == numbers or all(map(_is_number, self.values, numbers)):
                return first
        return None

    @cached_property
    def positions(self) -> dict[object, int]:
        positions: dict[object, int] = {}
        for position, item in enumerate(self.values):
            if positions.setdefault(item, position) != position:
                raise ValueError(
                    f"the item {brief(item)} occurs twice; fpfi.wick pairs labels that repeat"
                )
        return positions

    def labels(self) -> tuple[int, bool] | list[str]:
        """The items as the native module reads and writes them."""
        if self.first_number is None:
            return [str(item) for item in self.values]
        return len(self.values), self.first_number == 1

    def points(self, items: Iterable[object], place: str) -> list[int]:
        positions = self.positions
        try:
            return [positions[item] for item in items]
        except KeyError as error:
            raise ValueError(f"{place}{brief(error.args[0])} is not one of the items") from None

    def matching(self, matching: Iterable[Iterable[object]]) -> list[tuple[int, int]]:
        """The positions of the pairs of `matching`, in which no item may repeat."""
        pairs, seen = [], set()
        for pair in matching:
            points = self.points(parts(pair, "", may_be_alone=True), "")
            for point in points:
                if point in seen:
                    raise ValueError(f"{brief(self.values[point])} occurs twice")
                seen.add(point)
            if len(points) == 2:
                pairs.append((points[0], points[1]))
        return pairs

    def spell(self, pairs: Iterable[tuple[int, int]]) -> Matching[T]:
        return tuple((self.values[a], self.values[b]) for a, b in pairs)


def _is_number(item: object, number: int) -> bool:
    return is_integer(item) and item == number


def is_integer(item: object) -> bool:
    return isinstance(item, SupportsIndex) and not isinstance(item, (bool, Iterable))


_SHOWN = 12


def abridged(values: Sequence[object]) -> str:
    shown = [repr(value) for value in values[:_SHOWN]]
    rest = [f"... {len(values) - _SHOWN} more"] if len(values) > _SHOWN else []
    return f"[{', '.join(shown + rest)}]"
