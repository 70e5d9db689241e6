"""Sums over all pairings, which never list them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, SupportsIndex, overload

from . import _matrices, _native
from ._items import Matching, T, bounded, brief, unsigned


def wick(
    labels: Iterable[T] | Mapping[T, SupportsIndex],
    connected: bool = False,
    normal_ordered: bool = False,
) -> Iterator[tuple[int, Matching[T]]]:
    """The pairings of labels that repeat, with equal terms merged, as (coefficient, term) pairs.
    This is Isserlis' theorem, and the labelled Feynman diagrams of a scalar theory.

    labels: an iterable of hashable objects, or a mapping from each to its power. A string with
        commas, spaces or carets is a list of labels, as in "x^2,y^2" and "x1 x2 x3 x4".
    connected: only terms whose pairs join all the labels.
    normal_ordered: only terms that pair no label with itself.

    >>> list(wick("xxyy"))
    [(1, (('x', 'x'), ('y', 'y'))), (2, (('x', 'y'), ('x', 'y')))]
    >>> [coefficient for coefficient, _ in wick({"u": 4, "v": 4}, connected=True)]
    [72, 24]
    """
    powers: Mapping[Any, SupportsIndex]
    if isinstance(labels, str) and re.search(r"[,^\s]", labels):
        words = re.sub(r"\s*\^\s*", "^", labels).split()
        is_listed = "," in labels or '"' in labels
        powers = dict(_native.parse_multiset(labels if is_listed else ",".join(words)))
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

    matrix: nested lists, an array, a sparse matrix, or a DataFrame, whose labels align it.

    Integers of any size give the exact `int`, and other entries a `float` or a `complex`.

    >>> hafnian([[0, 2, 3, 5], [2, 0, 7, 11], [3, 7, 0, 13], [5, 11, 13, 0]])
    94
    >>> hafnian([[0, 0.5], [0.5, 0]]), hafnian([[1]]), hafnian([])
    (0.5, 0, 1)
    """
    weights = _matrices.read(matrix)
    entries = list(weights.entries.items())
    if weights.kinds <= {int}:
        return _native.integer_hafnian(weights.size, entries)
    if complex in weights.kinds:
        parts = [(place, (entry.real, entry.imag)) for place, entry in entries]
        return complex(*_native.complex_hafnian(weights.size, parts))
    return _native.real_hafnian(weights.size, entries)
