from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, TypeVar, final

from typing_extensions import Self

__all__ = [
    "MAX_POINTS",
    "VERSION",
    "Family",
    "Rows",
    "Stream",
    "complex_hafnian",
    "draw",
    "format",
    "integer_hafnian",
    "parse",
    "parse_multiset",
    "real_hafnian",
    "stats",
    "wick",
]

_T = TypeVar("_T")
_Pairs: TypeAlias = Sequence[tuple[int, int]]
_Points: TypeAlias = tuple[int, bool] | list[str]

MAX_POINTS: int
VERSION: str

@final
class Stream:
    def __iter__(self) -> Self: ...
    def __next__(self) -> Any: ...

@final
class Rows:
    def fill(self, array: object) -> int: ...

@final
class Family:
    def __new__(
        cls,
        points: int,
        pairs: int | None,
        rules: tuple[_Pairs | None, _Pairs | None],
        noncrossing: bool,
        order: str | None,
        memory: int | None,
    ) -> Self: ...
    def count(self) -> int: ...
    def count_up_to(self, limit: int) -> int: ...
    def check(self, pairs: _Pairs, items: Sequence[object]) -> None: ...
    def rank(self, pairs: _Pairs, items: Sequence[object]) -> int: ...
    def unrank(self, rank: int, items: Sequence[_T]) -> tuple[tuple[_T, _T], ...]: ...
    def members(self, start: int, stop: int | None, items: Sequence[object]) -> Stream: ...
    def rows(self, start: int, stop: int | None) -> Rows: ...
    def tally(
        self, by: Sequence[str], start: int, stop: int | None
    ) -> list[tuple[list[int], int]]: ...
    def sample(self, seed: int | None, items: Sequence[_T]) -> tuple[tuple[_T, _T], ...]: ...
    def samples(
        self, len: int, seed: int | None, distinct: bool, items: Sequence[object]
    ) -> Stream: ...

def parse(
    text: str, format: str | None, points: _Points | None, pairs: int | None
) -> tuple[_Pairs, list[str], list[str]]: ...
def format(pairs: _Pairs, points: _Points, format: str) -> str: ...
def stats(pairs: _Pairs, points: int) -> list[tuple[str, int | None]]: ...
def draw(matchings: Iterable[tuple[_Pairs, _Points]], style: str) -> tuple[str, str]: ...
def parse_multiset(text: str) -> list[tuple[str, int]]: ...
def wick(
    labels: Sequence[object], powers: Sequence[int], connected: bool, normal_ordered: bool
) -> Stream: ...
def integer_hafnian(rows: list[list[int]]) -> int: ...
def real_hafnian(rows: list[list[float]]) -> float: ...
def complex_hafnian(rows: list[list[tuple[float, float]]]) -> tuple[float, float]: ...
