#!/usr/bin/env python3
"""Times the Python package beside what a user would write or install instead, in one run, and
prints the tables of docs/performance.md. It takes a few minutes.

    cargo build --release
    pip install ./fpfi-python thewalrus sympy passagemath-combinat python-flint networkx
    python3 scripts/compare-python.py [PART]...

The parts are the functions in `PARTS`, and all run by default.
"""

import gc
import importlib
import math
import os
import random
import subprocess
import sys
import tempfile
import timeit
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

# Everything runs on one thread, unless these are set.
for variable in (
    "RAYON_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
):
    os.environ.setdefault(variable, "1")

import flint
import fpfi
import networkx as nx
import numpy as np
import thewalrus.reference
from passagemath_combinat import PerfectMatchings
from sympy.utilities.iterables import multiset_partitions

FPFI = os.environ.get("FPFI", str(Path(__file__).parent.parent / "target/release/fpfi"))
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
    return min([first, *timer.repeat(repeat - 1, number)]) / number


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


def dimers() -> None:
    """NumPy gets the Kasteleyn matrix ready made, and fpfi the graph."""
    square, rng = nx.grid_2d_graph(40, 40), random.Random(1)
    diamond = square.subgraph(v for v in square if abs(v[0] - 19.5) + abs(v[1] - 19.5) <= 20).copy()
    nx.set_edge_attributes(diamond, {edge: rng.uniform(0.5, 2) for edge in diamond.edges}, "weight")
    nodes = list(diamond)
    kasteleyn = nx.to_numpy_array(diamond, nodes)
    for a, b in zip(*np.nonzero(kasteleyn)):
        is_flipped = nodes[a][1] == nodes[b][1] and nodes[a][1] % 2
        kasteleyn[a, b] *= (-1) ** (is_flipped + sum(nodes[a]) % 2)
    black, white = ([i for i, v in enumerate(nodes) if sum(v) % 2 == colour] for colour in (0, 1))
    block = kasteleyn[np.ix_(black, white)]
    shares = kasteleyn * np.linalg.inv(kasteleyn).T
    for (a, b), share in fpfi.Weighted(diamond).marginals().items():
        assert abs(share - shares[nodes.index(a), nodes.index(b)]) < 1e-6
    times = [
        ("NumPy's inverse, 840 rows", seconds(lambda: np.linalg.inv(kasteleyn))),
        ("the same of the two-coloured block, 420 rows", seconds(lambda: np.linalg.inv(block))),
        ("`Weighted(g).marginals()`", seconds(lambda: fpfi.Weighted(diamond).marginals())),
        ("`Weighted(g).sample()`", seconds(lambda: fpfi.Weighted(diamond).sample())),
    ]
    table("the Aztec diamond of order 20 with random weights", times)


def complex_normal(size: int) -> Any:
    real, imaginary = np.random.default_rng(size).normal(size=(2, size, size))
    return real + 1j * imaginary


def beside(name: str, ours: Callable[[], Any], theirs: Callable[[], Any]) -> None:
    # thewalrus compiles in its first call.
    assert np.isclose(ours(), theirs(), rtol=1e-5)
    time, its_time = seconds(ours), seconds(theirs, 1)
    print(f"| {name} | {shown(time)} | {shown(its_time)}, {its_time / time:.3g}× |", flush=True)


def optics() -> None:
    print("\n| complex entries | fpfi | thewalrus |\n|---|---|---|")
    for size in (28, 32):
        matrix = complex_normal(size) + complex_normal(size).T
        ours, theirs = (
            partial(call, matrix, loop=True) for call in (fpfi.hafnian, thewalrus.hafnian)
        )
        beside(f"a loop hafnian of {size} rows", ours, theirs)
    square, small = complex_normal(24), complex_normal(6) + complex_normal(6).T
    beside(
        "a permanent of 24 rows", partial(fpfi.permanent, square), partial(thewalrus.perm, square)
    )
    beside(
        "a hafnian of 6 rows, each 6 times",
        partial(fpfi.hafnian, small, repeat=[6] * 6),
        partial(thewalrus.hafnian_repeated, small, [6] * 6),
    )


def optics_errors() -> None:
    """A common phase keeps the entries complex, and the integer methods give the exact result."""
    rng, phase = np.random.default_rng(1), 1 + 1j
    print("\n| largest relative error of 5 | fpfi | thewalrus |\n|---|---|---|")

    def report(name: str, size: int, degree: int, ours: Any, theirs: Any) -> None:
        worst = [0.0, 0.0]
        for _ in range(5):
            entries = np.rint(rng.standard_normal((size, size)) * 2**10).astype(int)
            entries = entries + entries.T
            exact = ours(entries) * phase**degree
            errors = (abs(call(entries * phase) / exact - 1) for call in (ours, theirs))
            worst = [max(both) for both in zip(worst, errors, strict=True)]
        print(f"| {name} | {worst[0]:.0e} | {worst[1]:.0e} |", flush=True)

    report("a permanent of 24 rows", 24, 24, fpfi.permanent, thewalrus.perm)
    ours, theirs = (
        partial(fpfi.hafnian, repeat=[6] * 6),
        partial(thewalrus.hafnian_repeated, rpt=[6] * 6),
    )
    report("a hafnian of 6 rows, each 6 times", 6, 18, ours, theirs)


def pfaffians() -> None:
    upper = np.triu(np.random.default_rng(1).integers(-9, 10, (200, 200)), 1)
    rows = (upper - upper.T).tolist()
    assert fpfi.pfaffian(rows) ** 2 == flint.fmpz_mat(rows).det()
    times = [
        ("FLINT's determinant", seconds(lambda: flint.fmpz_mat(rows).det())),
        ("`fpfi.pfaffian`", seconds(lambda: fpfi.pfaffian(rows))),
    ]
    table("200 rows of small integers, from lists", times)


def statistics() -> None:
    m, rows = fpfi.Matchings(26), 10**6
    array, one = m.sample_array(rows, seed=1), m.sample(1)
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/rows.npy", array)
        command = [FPFI, "stats", "-i", f"{folder}/rows.npy", "--threads", "1"]
        whole = seconds(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))
    times = [
        ("the command `stats`", whole / rows),
        ("`m.stats(array)`", seconds(lambda: m.stats(array)) / rows),
        ("`m.stats(x)`", seconds(lambda: m.stats(one))),
        ("`fpfi.stats(x)`", seconds(lambda: fpfi.stats(one))),
    ]
    table("statistics of 26 points, for each matching", times)


PARTS = (
    listing,
    access,
    batches,
    boards,
    hafnians,
    errors,
    dimers,
    optics,
    optics_errors,
    pfaffians,
    statistics,
)

if __name__ == "__main__":
    for part in PARTS:
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
