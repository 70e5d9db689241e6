"""Every family against a list made by brute force."""

import copy
import math
import pickle
import random
from collections import Counter

import brute_force
import numpy as np
import pytest
from fpfi import Matchings

RING = [(i, (i + step) % 8) for i in range(8) for step in (1, 3)]
FAMILIES = [
    (0, {}),
    (5, {}),
    (8, {"order": "lex"}),
    (7, {"pairs": 2}),
    (3, {"pairs": 0}),
    (8, {"forbid": [(1, 0), (2, 3)]}),
    (8, {"allow": RING, "forbid": [(0, 1)]}),
    (7, {"pairs": 3, "forbid": [(0, 6)]}),
    (10, {"noncrossing": True}),
    (8, {"noncrossing": True, "pairs": 3, "allow": RING}),
]


@pytest.fixture(params=FAMILIES, ids=str)
def case(request):
    points, options = request.param
    return Matchings(points, **options), brute_force.family(points, **options), points


def assert_same(ours, expected, points):
    assert list(ours) == expected and list(reversed(ours)) == expected[::-1]
    assert len(ours) == ours.count() == len(expected) and bool(ours) == bool(expected)
    assert [ours[i] for i in range(-len(expected), len(expected))] == expected * 2
    assert [ours.index(x) for x in expected] == list(range(len(expected)))
    for index in (len(expected), -len(expected) - 1, 10**40):
        with pytest.raises(IndexError):
            ours[index]
    rows = [brute_force.images(x, points) for x in expected]
    assert ours.array().tolist() == rows and ours.array().shape == (len(rows), points)
    assert [row for batch in ours.batches(7) for row in batch.tolist()] == rows
    assert ours.tally("crossings") == Counter(map(brute_force.crossings, expected))


def test_a_family_is_its_list(case):
    assert_same(*case)


def test_slices_of_slices_are_those_of_the_list(case):
    whole, everything, points = case
    rng = random.Random(1)
    ends = [None, None, 0, 1, 5, 40, 10**30, -1, -9, -(10**30)]
    for _ in range(40):
        ours, expected = whole, everything
        for _ in range(2):
            key = slice(rng.choice(ends), rng.choice(ends), rng.choice([None, None, 3, -1, -4]))
            ours, expected = ours[key], expected[key]
            assert_same(ours, expected, points)
            assert [x in ours for x in everything] == [x in expected for x in everything]
            assert list(eval(repr(ours).replace(repr(whole), "whole"))) == expected


def test_families_and_slices_pickle(case):
    for ours in (case[0], case[0][3::2], case[0][::-1]):
        for twin in (pickle.loads(pickle.dumps(ours)), copy.deepcopy(ours)):
            assert twin == ours and hash(twin) == hash(ours) and list(twin) == list(ours)
    assert case[0] != Matchings(2) and case[0] != case[0][1:]


def test_orders_are_those_of_the_manual():
    x = [(5, 1), (2, 4), (3, 6)]
    orders = (None, "prissette", "lex", "gray")
    assert [Matchings(range(1, 7), order=order).index(x) for order in orders] == [8, 8, 10, 6]


def test_indices_have_any_size():
    m, count = Matchings(200, order="lex"), math.prod(range(1, 200, 2))
    assert m.count() == count and m[count // 3 :].count() == count - count // 3
    assert m[-1] == tuple((i, 199 - i) for i in range(100))
    assert m.index(m[7**200]) == 7**200 and m[np.int64(3)] == m[3]
    with pytest.raises(OverflowError):
        len(m)


@pytest.mark.parametrize(("points", "dtype"), [(256, "uint8"), (258, "uint16"), (65538, "uint32")])
def test_arrays_have_the_smallest_type(points, dtype):
    m = Matchings(points)
    assert m.array(0, 3).dtype == dtype
    assert m.array(1, 3).tolist() == [brute_force.images(x, points) for x in m[1:3]]


def test_long_runs_are_whole_and_batches_are_not_reused():
    m = Matchings(14)
    array = m.array()
    assert len(np.unique(array, axis=0)) == len(set(m)) == 135135
    assert np.array_equal(np.concatenate(list(m.batches(1000))), array)
    assert [len(batch) for batch in m.batches(10**30)] == [135135]


def test_the_first_members_need_no_count():
    rng = random.Random(1)
    forbid = [(a, b) for a in range(200) for b in range(a) if rng.random() < 0.5]
    m = Matchings(200, forbid=forbid)
    first = list(m[:3])
    assert m and len(set(first)) == 3 and m[0] == first[0] and first[2] in m
    assert m.array(0, 3).shape == next(m.batches(3)).shape == (3, 200)


def test_items_are_the_callers_own_and_count_by_position():
    items = [[], [], {}, object()]
    (a, b), (c, d) = Matchings(iter(items))[2]
    assert a is items[0] and b is items[3] and c is items[1] and d is items[2]
    assert list(Matchings("aab" + "b"))[1:] == [(("a", "b"), ("a", "b"))] * 2
    assert list(Matchings(np.array([5, 7]))) == [((5, 7),)] and len(Matchings(np.int8(4))) == 3


def test_membership_takes_pairs_in_any_form():
    m = Matchings("abcde", pairs=2, forbid={frozenset("ab")})
    assert ["ca", {"d", "b"}] in m and [("a", "c"), ("e",), ("b", "d")] in m
    for other in (["ab", "cd"], ["ac"], ["ac", "ad"], ["ac", "bz"], ["acbd"], [[[], 1]], 5, None):
        assert other not in m


def test_reprs_say_what_was_asked():
    assert repr(Matchings(6, order="lex")[2:5]) == "Matchings(6, order='lex')[2:5]"
    assert repr(Matchings("ab", forbid=["ba"])) == "Matchings(['a', 'b'], forbid=[('a', 'b')])"
    assert len(repr(Matchings(map(str, range(10**4))))) < 100
