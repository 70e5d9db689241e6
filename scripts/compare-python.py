#!/usr/bin/env python3
"""Times the Python package beside what a user would write or install instead, in one run, and
prints the tables of docs/performance.md. It takes a few minutes.

    pip install ./fpfi-python thewalrus sympy passagemath-combinat python-flint networkx
    python3 scripts/compare-python.py [listing|access|batches|boards|hafnians|errors]...
"""

import gc
import importlib
import math
import os
import random
import sys
import timeit
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

# Everything runs on one thread, unless these are set.
for variable in ("RAYON_NUM_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import flint
import fpfi
import networkx as nx
import numpy as np
import thewalrus.reference
from passagemath_combinat import PerfectMatchings
from sympy.utilities.iterables import multiset_partitions

POINTS = 16
Row = tuple[str, float]


def recursive(items: list[int]) -> Iterator[list[tuple[int, int]]]:
    """The generator that people write."""
    if not items:
        yield []
        return
    for i in range(1, len(items)):
        pair = (items[0], items[i])
        for rest in recursive(items[1:i] + items[i + 1 :]):
            yield [pair] + rest


def by_sympy(points: int) -> Iterator[list[list[int]]]:
    """sympy has no matchings, so it filters set partitions."""
    partitions = multiset_partitions(list(range(points)), points // 2)
    return (blocks for blocks in partitions if all(len(block) == 2 for block in blocks))


def by_thewalrus(points: int) -> Any:
    """It keeps every list that it has made, so each run starts afresh."""
    return importlib.reload(thewalrus.reference).pmp(tuple(range(points)))


def shuffled(points: int) -> list[tuple[int, int]]:
    items = random.sample(range(points), points)
    return list(zip(items[::2], items[1::2]))


def seconds(call: Callable[[], object], repeat: int = 3) -> float:
    timer = timeit.Timer(call, "gc.enable()", globals={"gc": gc})
    number, first = timer.autorange()
    return min(first, *timer.repeat(repeat - 1, number)) / number


def each(make: Callable[[], Iterable[object]], length: int) -> float:
    return seconds(lambda: deque(make(), 0)) / length


def shown(time: float) -> str:
    unit, size = next(
        (unit, size)
        for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))
        if time >= size or unit == "ns"
    )
    return f"{time / size:.3g} {unit}"


def table(title: str, rows: list[Row]) -> None:
    """The first row is the baseline."""
    print(f"\n| {title} | time | speed |\n|---|---|---|")
    for name, time in rows:
        print(f"| {name} | {shown(time)} | {float(f'{rows[0][1] / time:.3g}'):,.9g}× |", flush=True)


def listing() -> None:
    m, count = fpfi.Matchings(POINTS), math.prod(range(1, POINTS, 2))
    assert {tuple(x) for x in recursive(list(range(8)))} == set(fpfi.Matchings(8))
    assert len(list(by_sympy(8))) == len(list(by_thewalrus(8))) == 105
    rows = [
        ("a recursive generator", each(lambda: recursive(list(range(POINTS))), count)),
        ("`iter(m)`", each(lambda: m, count)),
        ("`m.batches(65536)`", each(lambda: m.batches(65536), count)),
        ("`m.array()`", seconds(m.array) / count),
        ("thewalrus, `pmp`", each(lambda: by_thewalrus(POINTS), count)),
        ("Sage, `PerfectMatchings`", each(lambda: PerfectMatchings(POINTS), count)),
        ("sympy, filtered partitions of 12 points", each(lambda: by_sympy(12), 10395)),
    ]
    table(f"list {POINTS} points, for each matching", rows)


def access() -> None:
    m, sage, rank = fpfi.Matchings(POINTS), PerfectMatchings(POINTS), 10**6
    rows = [
        (
            "the generator and `islice`",
            lambda: next(islice(recursive([*range(POINTS)]), rank, None)),
        ),
        ("`m[i]`", lambda: m[rank]),
        ("Sage, `unrank`", lambda: sage.unrank(rank)),
    ]
    table(f"unrank 10^6 on {POINTS} points", [(name, seconds(call, 2)) for name, call in rows])
    times = [
        ("`random.sample`, then pairs", seconds(lambda: shuffled(POINTS))),
        ("`m.sample()`", seconds(m.sample)),
        ("`m.samples(k)`", each(lambda: m.samples(10**5), 10**5)),
        ("Sage, `random_element`", seconds(sage.random_element)),
    ]
    table(f"sample {POINTS} points", times)


def batches() -> None:
    m, rng, rows = fpfi.Matchings(26), np.random.default_rng(1), 10**6
    points = np.tile(np.arange(26, dtype=np.uint8), (rows, 1))
    times = [
        ("NumPy's `permuted`", seconds(lambda: rng.permuted(points, axis=1)) / rows),
        ("`m.sample_array(k)`", seconds(lambda: m.sample_array(rows)) / rows),
    ]
    table("sample 26 points, for each row", times)


def boards() -> None:
    """FLINT gets the Kasteleyn matrix ready made, and fpfi the graph."""
    board = nx.grid_2d_graph(30, 30)
    black, white = ([v for v in board if sum(v) % 2 == colour] for colour in (0, 1))

    def sign(a: tuple[int, int], b: tuple[int, int]) -> int:
        return -1 if a[1] == b[1] and a[1] % 2 else 1

    kasteleyn = flint.fmpz_mat([[board.has_edge(a, b) * sign(a, b) for b in white] for a in black])
    assert abs(kasteleyn.det()) == fpfi.Matchings.of_graph(board).count()
    square = nx.grid_2d_graph(40, 40)
    diamond = square.subgraph(v for v in square if abs(v[0] - 19.5) + abs(v[1] - 19.5) <= 20).copy()
    of_graph = fpfi.Matchings.of_graph
    times = [
        ("FLINT's determinant for the board", seconds(kasteleyn.det)),
        ("count the board", seconds(lambda: of_graph(board).count())),
        ("a seeded sample of it", seconds(lambda: of_graph(board).sample(1))),
        ("one of the Aztec diamond of order 20", seconds(lambda: of_graph(diamond).sample(1))),
    ]
    table("the 30 by 30 board", times)


def symmetric(entries: Any) -> Any:
    upper = np.triu(entries, 1)
    return upper + upper.T


def hafnians() -> None:
    rng = np.random.default_rng(1)
    half = rng.random((32, 32)) < 0.5
    real, imaginary = rng.normal(size=(2, 32, 32))
    print(
        "\n| hafnian, 32 points | fpfi | thewalrus | its `method='recursive'` |\n|---|---|---|---|"
    )
    for name, entries in (
        ("a random half of the pairs, weight 1", half * 1),
        ("a random half, real", half * real),
        ("a random half, complex", half * (real + 1j * imaginary)),
    ):
        matrix = symmetric(entries)
        ours, cells = seconds(partial(fpfi.hafnian, matrix)), []
        for options in ({}, {"method": "recursive"}):
            call = partial(thewalrus.hafnian, matrix * 1.0, **options)
            # The first call compiles.
            assert np.isclose(call(), fpfi.hafnian(matrix), rtol=1e-6)
            theirs = seconds(call, 2)
            cells.append(f"{shown(theirs)}, {theirs / ours:.3g}×")
        print(f"| {name} | {shown(ours)} | {' | '.join(cells)} |", flush=True)


def errors() -> None:
    """The entries are multiples of 2^-20, so the integer hafnian gives the exact result."""
    rng, scale = np.random.default_rng(1), 2**20
    print("\n| largest relative error of 10 | 16 points | 24 | 32 |\n|---|---|---|---|")
    for name, draw in (("uniform from 0 to 1", rng.random), ("normal", rng.standard_normal)):
        worst = []
        for points in (16, 24, 32):
            shares = []
            for _ in range(10):
                matrix = symmetric(np.rint(draw((points, points)) * scale).astype(int))
                exact = Fraction(fpfi.hafnian(matrix), scale ** (points // 2))
                shares.append(abs(Fraction(fpfi.hafnian(matrix / scale)) / exact - 1))
            worst.append(f"{float(max(shares)):.0e}")
        print(f"| {name} | {' | '.join(worst)} |", flush=True)


if __name__ == "__main__":
    for part in (listing, access, batches, boards, hafnians, errors):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
