"""Weights, marginals and required pairs."""

import math
import pickle
import random
from collections import Counter
from itertools import combinations, permutations

import brute_force
import fpfi
import networkx as nx
import numpy as np
import pytest
from fpfi import Matchings, Weighted

ENTRIES = [
    lambda rng: rng.randrange(-9, 10),
    lambda rng: rng.gauss(0, 1),
    lambda rng: complex(rng.gauss(0, 1), rng.gauss(0, 1)),
]


def symmetric(size, entry):
    rng, matrix = random.Random(size), [[0] * size for _ in range(size)]
    for a in range(size):
        for b in range(a + 1):
            matrix[a][b] = matrix[b][a] = entry(rng)
    return matrix


def loop_hafnian(matrix, rows, loops):
    total = 0
    for x in brute_force.partial_matchings(tuple(range(len(rows)))):
        alone = set(range(len(rows))).difference(*x)
        paired = math.prod(matrix[rows[a]][rows[b]] for a, b in x)
        total += paired * math.prod(loops[rows[a]] for a in alone)
    return total


@pytest.mark.parametrize("entry", ENTRIES)
def test_loops_and_repeats_follow_the_definition(entry):
    matrix, rows, repeat = symmetric(7, entry), [0, 0, 0, 2, 5, 5, 6, 6], [3, 0, 1, 0, 0, 2, 2]
    diagonal, means = [matrix[a][a] for a in range(7)], matrix[0]
    for found, expected in [
        (fpfi.hafnian(matrix, loop=True), loop_hafnian(matrix, range(7), diagonal)),
        (fpfi.hafnian(matrix, repeat=repeat), loop_hafnian(matrix, rows, [0] * 7)),
        (fpfi.hafnian(np.array(matrix), means, repeat), loop_hafnian(matrix, rows, means)),
    ]:
        assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("entry", ENTRIES)
def test_permanents_and_pfaffians_follow_the_definition(entry):
    matrix = np.array(symmetric(8, entry))
    wide = matrix[:4, 1:7]
    expected = sum(math.prod(wide[range(4), to]) for to in permutations(range(6), 4))
    assert fpfi.permanent(wide) == pytest.approx(expected) == fpfi.permanent(wide.T.tolist())
    skew = np.triu(matrix, 1) - np.triu(matrix, 1).T
    expected = sum(
        (-1) ** brute_force.crossings(x) * math.prod(skew[pair] for pair in x)
        for x in brute_force.family(8)
    )
    assert fpfi.pfaffian(skew) == pytest.approx(expected)
    with pytest.raises(ValueError, match="row"):
        fpfi.pfaffian(matrix)


@pytest.mark.parametrize(
    "options", [{}, {"forbid": [(0, 1), (2, 5)]}, {"pairs": 2}, {"noncrossing": True, "pairs": 3}]
)
def test_marginals_are_shares_of_the_members(options):
    members = brute_force.family(8, **options)
    held = Counter(pair for x in members for pair in x)
    found = Matchings(8, **options).marginals()
    assert list(found) == sorted(found)
    shares = {pair: count / len(members) for pair, count in held.items()}
    assert {pair: share for pair, share in found.items() if share} == pytest.approx(shares)


@pytest.mark.parametrize("pairs", [None, 3])
def test_a_weighted_graph_has_its_total_marginals_and_samples(pairs):
    graph, rng = nx.petersen_graph(), random.Random(1)
    nx.set_edge_attributes(graph, {edge: rng.randrange(1, 5) for edge in graph.edges}, "bond")
    weights = {
        x: math.prod(graph.edges[pair]["bond"] for pair in x)
        for x in brute_force.family(10, pairs, allow=list(graph.edges))
    }
    weighted, total = (
        pickle.loads(pickle.dumps(Weighted(graph, "bond", pairs))),
        sum(weights.values()),
    )
    assert (weighted.total(), weighted.log_total()) == (total, pytest.approx(math.log(total)))
    drawn = Counter(pair for x in weighted.samples(20_000, seed=1) for pair in x)
    for pair, share in weighted.marginals().items():
        assert share == pytest.approx(sum(w for x, w in weights.items() if pair in x) / total)
        assert drawn[pair] / 20_000 == pytest.approx(share, abs=0.02)
    with pytest.raises(ValueError, match="no weight"):
        Weighted(graph)


def test_a_graph_has_a_hafnian_and_its_own_places():
    board = nx.grid_2d_graph(4, 4)
    assert fpfi.hafnian(board) == 36
    nx.set_edge_attributes(board, 10.0**100, "weight")
    assert Weighted(board).log_total() == pytest.approx(math.log(36) + 800 * math.log(10))
    tiling = Weighted(board).sample(1)
    assert fpfi.draw(tiling, positions=True).svg == fpfi.draw(tiling, positions=lambda v: v).svg
    assert fpfi.draw(tiling, positions=True).svg != fpfi.draw(tiling).svg


def test_required_pairs_are_in_every_member():
    m = Matchings(8, require=[(4, 1)], forbid=[(0, 2)])
    expected = [x for x in brute_force.family(8, forbid=[(0, 2)]) if (1, 4) in x]
    assert list(m) == list(pickle.loads(pickle.dumps(m))) == expected
    assert [m.index(x) for x in expected] == list(range(len(m)))
    assert set(m.samples(300, seed=1)) == set(expected)
    with pytest.raises(ValueError):
        Matchings(4, require=[(0, 1), (1, 2)])
    history = [[pair] for pair in combinations("abcd", 2)]
    assert ("a", "d") in fpfi.next_round("abcd", history, require=[("d", "a")])
