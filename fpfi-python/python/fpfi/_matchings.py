"""A family of matchings, from the caller's items and rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex, overload

from ._items import Items, Matching, T, abridged, optional_unsigned, unsigned
from ._native import Family
from ._sequence import MatchingRange


class Matchings(MatchingRange[T]):
    """The ways to pair `items`, as a lazy sequence like a `range`.

    items: any iterable, or a number n for `range(n)`. Items count by position, so they need be
        hashable and distinct only for rules, `index` and `in`.
    pairs: exactly so many pairs, with the other items left out. By default all are paired.
    allow, forbid: iterables of pairs of items. A pair may be used if it is allowed and not
        forbidden.
    noncrossing: only matchings in which no two pairs cross.
    order: "prissette" (the default), "lex" or "gray". With any of the above it is "lex".
    memory: the bytes that counting under rules, or remembering distinct samples, may take. The
        default is 1 GiB.

    >>> m = Matchings(["ann", "bob", "cy", "di"], forbid=[("ann", "bob")])
    >>> list(m)
    [(('ann', 'cy'), ('bob', 'di')), (('ann', 'di'), ('bob', 'cy'))]
    >>> Matchings(5, pairs=2)[-1]
    ((0, 4), (1, 3))
    >>> len(Matchings(5)), list(Matchings(0))
    (0, [()])
    """

    @overload
    def __init__(
        self: Matchings[int],
        items: int,
        pairs: SupportsIndex | None = None,
        allow: Iterable[Iterable[int]] | None = None,
        forbid: Iterable[Iterable[int]] | None = None,
        noncrossing: bool = False,
        order: str | None = None,
        memory: SupportsIndex | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self,
        items: Iterable[T],
        pairs: SupportsIndex | None = None,
        allow: Iterable[Iterable[T]] | None = None,
        forbid: Iterable[Iterable[T]] | None = None,
        noncrossing: bool = False,
        order: str | None = None,
        memory: SupportsIndex | None = None,
    ) -> None: ...

    def __init__(
        self,
        items: Iterable[T] | int,
        pairs: SupportsIndex | None = None,
        allow: Iterable[Iterable[Any]] | None = None,
        forbid: Iterable[Iterable[Any]] | None = None,
        noncrossing: bool = False,
        order: str | None = None,
        memory: SupportsIndex | None = None,
    ) -> None:
        self._items, self._ranks = Items(items), None
        self._options = (
            optional_unsigned("pairs", pairs),
            (self._items.rule("allow", allow), self._items.rule("forbid", forbid)),
            bool(noncrossing),
            order,
            optional_unsigned("memory", memory),
        )
        self._native = Family(len(self._items.values), *self._options)

    @property
    def _family(self) -> Matchings[T]:
        return self

    def sample(self, seed: SupportsIndex | None = None) -> Matching[T]:
        """One exactly uniform member. A seed gives the command's sample, in every release.

        >>> Matchings(range(1, 11)).sample(seed=7)
        ((1, 4), (2, 6), (3, 10), (5, 8), (7, 9))
        """
        return self._native.sample(optional_unsigned("seed", seed), self._items.values)

    def samples(
        self, k: SupportsIndex, seed: SupportsIndex | None = None, distinct: bool = False
    ) -> Iterator[Matching[T]]:
        """An iterator over `k` samples, without replacement if `distinct`.

        >>> m = Matchings(6)
        >>> sorted(m.samples(15, distinct=True)) == sorted(m)
        True
        """
        k, seed = unsigned("k", k), optional_unsigned("seed", seed)
        return self._native.samples(k, seed, bool(distinct), self._items.values)

    def _arguments(self) -> dict[str, Any]:
        pairs, rules, noncrossing, order, memory = self._options
        allow, forbid = (None if rule is None else self._items.spell(rule) for rule in rules)
        return {
            "pairs": pairs,
            "allow": allow,
            "forbid": forbid,
            "noncrossing": noncrossing,
            "order": order,
            "memory": memory,
        }

    def _key(self) -> tuple[object, ...]:
        return tuple(self._items.values), self._options

    def __reduce__(self) -> tuple[Any, ...]:
        return Matchings, (self._items.values, *self._arguments().values())

    def __repr__(self) -> str:
        given = (
            f", {name}={abridged(value) if isinstance(value, tuple) else repr(value)}"
            for name, value in self._arguments().items()
            if value is not None and value is not False
        )
        return f"Matchings({self._items!r}{''.join(given)})"
