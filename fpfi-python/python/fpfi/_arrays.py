"""The only module that needs NumPy, which it imports at the first call."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ._native import Rows

if TYPE_CHECKING:
    from numpy.typing import NDArray


def empty(rows: int, points: int) -> NDArray[Any]:
    try:
        import numpy
    except ImportError as error:
        raise ImportError("arrays need NumPy: pip install numpy") from error
    dtype = numpy.min_scalar_type(max(points - 1, 0))
    if rows * max(points, 1) * dtype.itemsize > sys.maxsize:
        raise MemoryError("the array is too large for any memory; take a slice, or batches()")
    return numpy.empty((rows, points), dtype)


class Filler:
    """Writes runs of members, one after another, into any number of arrays."""

    def __init__(self, runs: Iterator[Rows]) -> None:
        self._runs = runs
        self._run = next(runs, None)

    def fill(self, array: NDArray[Any]) -> int:
        filled = 0
        while self._run is not None and filled < len(array):
            filled += self._run.fill(array[filled:])
            if filled < len(array):
                self._run = next(self._runs, None)
        return filled

    def batches(self, batch: NDArray[Any]) -> Iterator[NDArray[Any]]:
        shape = batch.shape
        while filled := self.fill(batch):
            yield batch[:filled]
            batch = empty(*shape)
