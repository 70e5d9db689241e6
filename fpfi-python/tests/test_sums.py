import math
import random
from collections import Counter
from fractions import Fraction

import brute_force
import fpfi
import numpy as np
import pytest


@pytest.mark.parametrize("labels", ["", "x", "xxyy", "aaabbbcc", "aabbccdd"])
def test_wick_merges_the_pairings(labels):
    pairings = brute_force.family(len(labels))
    terms = Counter(tuple(sorted((labels[a], labels[b]) for a, b in x)) for x in pairings)
    expected = [(count, term) for term, count in sorted(terms.items())]
    assert list(fpfi.wick(labels)) == list(fpfi.wick(Counter(labels))) == expected
    ordered = [(count, term) for count, term in expected if all(a != b for a, b in term)]
    assert list(fpfi.wick(labels, normal_ordered=True)) == ordered


def test_wick_coefficients_are_exact():
    assert sum(count for count, _ in fpfi.wick("x^40,y^40")) == math.prod(range(1, 80, 2))


@pytest.mark.parametrize(
    ("kind", "entry"),
    [
        (int, lambda rng: rng.randrange(-(10**30), 10**30)),
        (float, lambda rng: rng.gauss(0, 1)),
        (complex, lambda rng: complex(rng.gauss(0, 1), rng.gauss(0, 1))),
    ],
)
def test_hafnians_follow_the_definition(kind, entry):
    rng, matrix = random.Random(1), [[kind(0)] * 10 for _ in range(10)]
    for a in range(10):
        for b in range(a + 1):
            matrix[a][b] = matrix[b][a] = entry(rng)
    expected = sum(math.prod(matrix[a][b] for a, b in x) for x in brute_force.family(10))
    for given in (matrix, np.array(matrix), list(np.array(matrix))):
        result = fpfi.hafnian(given)
        assert type(result) is kind
        assert result == (expected if kind is int else pytest.approx(expected, rel=1e-10))


def test_small_types_do_not_wrap():
    assert fpfi.hafnian(np.full((20, 20), 100, np.int8)) == 100**10 * math.prod(range(1, 20, 2))
    assert fpfi.hafnian(list(np.ones((6, 6), bool))) == 15
    assert fpfi.hafnian([[0, Fraction(1, 2)], [0.5, 0]]) == 0.5
