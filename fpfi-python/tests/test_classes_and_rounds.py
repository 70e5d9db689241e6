import itertools
import pickle

import pytest
from fpfi import Classes, next_round


def test_classes_follow_the_oeis():
    for up_to, counts in [("rotation", [1, 2, 5, 18, 105]), ("reflection", [1, 2, 5, 17, 79])]:
        for pairs, count in enumerate(counts, 1):
            classes = pickle.loads(pickle.dumps(Classes(2 * pairs, up_to)))
            assert classes.count() == len(set(classes)) == count
    classes = Classes("abcdef")
    assert set(classes.samples(200, seed=1)) == set(classes) and classes.sample() in classes
    with pytest.raises(ValueError, match="symmetry"):
        Classes(4, "mirror")


def test_a_season_meets_everyone_and_shares_the_byes():
    people, history = ["Ada", "Bo", "Cy", "Di", "Ed"], [[("Ada", "gone")]]
    for seed in range(5):
        history.append(next_round(people, history, seed=seed))
    groups = [group for earlier in history[1:] for group in earlier]
    assert sorted(groups) == sorted([*itertools.combinations(people, 2), *zip(people)])


def test_leftovers_join_only_where_the_rules_let_them():
    sites = [*itertools.combinations("abc", 2), *itertools.combinations("xyz", 2)]
    groups = next_round("abcxyzq", [], allow=sites, leftovers="trio")
    assert sorted(map(sorted, groups)) == [["a", "b", "c"], ["q"], ["x", "y", "z"]]


@pytest.mark.parametrize("people", [["Ada", "Bo"], [1, 2], [(0, 0), (0, 1)]])
def test_one_round_is_no_history(people):
    with pytest.raises(TypeError, match="list of rounds"):
        next_round(people, [people])
