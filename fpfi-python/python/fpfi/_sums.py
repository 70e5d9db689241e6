"""Sums over all pairings, which never list them."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, SupportsIndex, overload

from . import _native
from ._items import Matching, T, bounded, brief, unsigned


def wick(
    labels: Iterable[T] | Mapping[T, SupportsIndex],
    connected: bool = False,
    normal_ordered: bool = False,
) -> Iterator[tuple[int, Matching[T]]]:
    """The pairings of labels that repeat, with equal terms merged, as (coefficient, term) pairs.
    This is Isserlis' theorem, and the labelled Feynman diagrams of a scalar theory.

    labels: an iterable of hashable objects, or a mapping from each to its power. A string with a
        comma or a caret is read as the command reads it, as in "x^2,y^2".
    connected: only terms whose pairs join all the labels.
    normal_ordered: only terms that pair no label with itself.

    >>> list(wick("xxyy"))
    [(1, (('x', 'x'), ('y', 'y'))), (2, (('x', 'y'), ('x', 'y')))]
    >>> [coefficient for coefficient, _ in wick({"u": 4, "v": 4}, connected=True)]
    [72, 24]
    """
    powers: Mapping[Any, SupportsIndex]
    if isinstance(labels, str) and ("," in labels or "^" in labels):
        powers = dict(_native.parse_multiset(labels))
    else:
        powers = labels if isinstance(labels, Mapping) else Counter(bounded(labels))
    counts = [unsigned(f"the power of {brief(label)}", power) for label, power in powers.items()]
    return _native.wick(tuple(powers), counts, bool(connected), bool(normal_ordered))


@overload
def hafnian(matrix: Iterable[Iterable[int]]) -> int: ...
@overload
def hafnian(matrix: Iterable[Iterable[float]]) -> float: ...
@overload
def hafnian(matrix: Iterable[Iterable[complex]]) -> complex: ...


def hafnian(matrix: Iterable[Iterable[Any]]) -> complex:
    """The sum, over all perfect matchings of a symmetric matrix's rows, of the product of the
    pairs' entries. The diagonal plays no part. It runs on all cores.

    Integers of any size give the exact `int`, and other entries a `float` or a `complex`.

    >>> hafnian([[0, 2, 3, 5], [2, 0, 7, 11], [3, 7, 0, 13], [5, 11, 13, 0]])
    94
    >>> hafnian([[0, 0.5], [0.5, 0]]), hafnian([[1]]), hafnian([])
    (0.5, 0, 1)
    """
    rows = _rows(matrix)
    kinds = {type(entry) for row in rows for entry in row}
    if kinds <= {int}:
        return _native.integer_hafnian(rows)
    if complex in kinds:
        parts = [[(entry.real, entry.imag) for entry in row] for row in rows]
        return complex(*_native.complex_hafnian(parts))
    return _native.real_hafnian(rows)


def _rows(matrix: Any) -> list[list[Any]]:
    shape = getattr(matrix, "shape", None)
    if isinstance(shape, tuple) and (len(shape) != 2 or shape[0] != shape[1]):
        raise ValueError(f"the matrix is not square: its shape is {shape}")
    # A data frame would give its headings, and numpy.matrix rows of rows.
    if hasattr(matrix, "to_numpy"):
        matrix = matrix.to_numpy()
    rows = matrix.tolist() if hasattr(matrix, "tolist") else _ordered(matrix, "the matrix")
    return [
        [_number(entry, i, j) for j, entry in enumerate(_ordered(row, f"row {i}"), 1)]
        for i, row in enumerate(rows, 1)
    ]


def _ordered(values: object, name: str) -> tuple[Any, ...]:
    if not isinstance(values, Iterable) or isinstance(values, (str, bytes, Mapping, AbstractSet)):
        raise TypeError(f"{name} must be a list or an array, not {type(values).__name__}")
    return bounded(values)


def _number(entry: Any, row: int, column: int) -> complex:
    if type(entry) in (int, float, complex):
        return entry  # type: ignore[no-any-return]
    # NumPy's booleans are the one kind of its numbers that `numbers` does not know.
    if isinstance(entry, numbers.Integral) or type(entry).__name__ in ("bool", "bool_"):
        return int(entry)
    if isinstance(entry, numbers.Complex) and not isinstance(entry, numbers.Real):
        return complex(entry)
    if isinstance(entry, numbers.Number):
        return float(entry)  # type: ignore[arg-type]
    raise TypeError(f"the entry in row {row}, column {column} is not a number: {brief(entry)}")
