"""Selections by statistics, the statistics themselves, and signs."""

import pickle
from collections import Counter
from pathlib import Path

import brute_force
import fpfi
import numpy as np
import pytest
from fpfi import Matchings


def test_a_selection_is_the_filtered_list():
    expected = [
        x
        for x in brute_force.family(10)
        if brute_force.crossings(x) == 2 and brute_force.nestings(x) < 2
    ]
    selection = Matchings(10, order="lex").where(crossings=2, nestings=range(2))
    assert list(selection) == expected and selection.count() == len(expected)
    assert set(selection.samples(30 * len(expected), seed=1)) == set(expected)
    assert selection.tally("nestings") == Counter(map(brute_force.nestings, expected))
    assert expected[0] in selection and Matchings(10)[0] not in selection


def test_an_empty_selection_has_no_sample():
    empty = Matchings(8).where(genus=3)
    assert empty.count() == 0 and not empty
    with pytest.raises(ValueError):
        empty.sample()


def test_tallies_pass_64_bits():
    m = Matchings(60)
    genus = m.tally("genus")
    assert genus.total() == m.count() and genus[0] == Matchings(60, noncrossing=True).count()


def test_statistics_follow_the_order_of_the_family():
    m = Matchings(["psi1", "psibar1", "psi2", "psibar2"], order="lex")
    assert [m.stats(x)["sign"] for x in m] == [1, -1, 1]
    with pytest.warns(UserWarning, match="order"):
        fpfi.stats(m[1])


def test_an_array_has_the_statistics_of_its_rows():
    m = Matchings(8)
    columns = m.stats(m.array())
    assert columns["crossings"].tolist() == list(map(brute_force.crossings, m))
    assert columns["nestings"].tolist() == list(map(brute_force.nestings, m))
    assert fpfi.stats(m.array()[7]) == m.stats(m[7])


def test_loop_types_of_a_fixed_matching_have_their_class_sizes():
    m = Matchings(8)
    sizes = Counter(fpfi.loop_type(m[0], x) for x in m)
    assert sizes == {(1, 1, 1, 1): 1, (2, 1, 1): 12, (2, 2): 12, (3, 1): 32, (4,): 48}


def test_fermions_sum_to_a_determinant():
    values = np.random.default_rng(1).integers(-5, 6, (3, 3))
    fields = [(kind, index) for index in range(3) for kind in ("psi", "bar")]
    lines = [(("psi", a), ("bar", b)) for a in range(3) for b in range(3)]

    def line(a, b):
        return values[a[1], b[1]] if a[0] == "psi" else -values[b[1], a[1]]

    terms = fpfi.wick(fields, fermions="all", allow=lines)
    total = sum(sign * np.prod([line(*pair) for pair in term]) for sign, term in terms)
    assert total == round(np.linalg.det(values))


def test_pickled_selections_and_weights_open():
    stored = (Path(__file__).parent / "pinned/selection.pickle").read_bytes()
    selection, weighted = pickle.loads(stored)
    expected = [x for x in brute_force.family(8) if (0, 3) in x and brute_force.crossings(x) == 1]
    assert list(selection) == expected
    assert weighted.total() == 2 * 5 + 3 * 7
