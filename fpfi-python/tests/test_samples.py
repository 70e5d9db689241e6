import pickle
import sys
from collections import Counter
from itertools import combinations, islice
from pathlib import Path

import brute_force
import pytest
from fpfi import Matchings

sys.path.append(str(Path(__file__).parents[2] / "scripts"))
import reference

RULES = frozenset((i, i + 1) for i in range(7))


@pytest.mark.parametrize(
    ("points", "pairs", "rules"),
    [(6, None, None), (100, None, None), (26, 10, None), (12, None, RULES), (67, 33, RULES)],
)
def test_seeds_follow_the_manual(points, pairs, rules):
    m = Matchings(points, pairs, forbid=rules)
    expected = list(islice(reference.samples(5, points, pairs or points // 2, rules), 70))
    assert [brute_force.images(x, points) for x in m.samples(70, seed=5)] == expected
    assert brute_force.images(m.sample(5), points) == expected[0]


def test_distinct_samples_follow_the_manual():
    drawn = [brute_force.images(x, 8) for x in Matchings(8).samples(105, 1, distinct=True)]
    assert drawn == list(reference.shuffled(1, 8, 4))


def test_samples_without_a_seed_reach_every_member():
    m = Matchings(6, forbid=[(0, 1)])
    assert Counter(m.sample() for _ in range(2000)).keys() == set(m) == set(m.samples(2000))


def test_two_large_sides_are_sampled():
    sides = [*combinations(range(50), 2), *combinations(range(50, 100), 2)]
    assert all(a < 50 <= b for a, b in Matchings(100, forbid=sides).sample())


def test_what_users_have_pickled_opens():
    stored = pickle.loads((Path(__file__).parent / "pinned/slice.pickle").read_bytes())
    expected = brute_force.family(7, 2, forbid=[(0, 1)], noncrossing=True)[1:30:2]
    assert list(stored) == [tuple(("abcdefg"[a], "abcdefg"[b]) for a, b in x) for x in expected]
