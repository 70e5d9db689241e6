import random
from collections.abc import Sequence

import brute_force
import numpy as np
import pytest
from fpfi import Matchings

FAMILIES = [
    Matchings(0),
    Matchings(26),
    Matchings(40, order="gray"),
    Matchings(26, pairs=10),
    Matchings(32, noncrossing=True),
    Matchings(12, forbid=[(0, 1), (2, 7)]),
    Matchings(100),
    Matchings(300, pairs=2),
]


@pytest.mark.parametrize("m", FAMILIES, ids=repr)
def test_batches_agree_with_single_calls(m):
    rng, points = random.Random(1), m.array(0, 1).shape[1]
    ranks = [rng.randrange(m.count()) for _ in range(70)]
    rows = m.take(ranks)
    assert rows.tolist() == [brute_force.images(m[rank], points) for rank in ranks]
    assert rows.dtype == m.array(0, 1).dtype and m.ranks(rows).tolist() == ranks
    assert np.array_equal(m.take(m.ranks(rows)), rows)
    drawn = [brute_force.images(x, points) for x in m.samples(200, seed=5)]
    assert m.sample_array(200, seed=5).tolist() == drawn
    assert m.take([]).shape == m.sample_array(0).shape == (0, points)


def test_slices_have_indices_of_their_own():
    m = Matchings(8)
    part = m[90:10:-7]
    assert np.array_equal(part.take(np.array([-1, 2])), part.array()[[-1, 2]])
    assert part.ranks(part.array()).tolist() == list(range(len(part)))
    with pytest.raises(ValueError, match="row 0: it is in the family"):
        part.ranks(m.array())


def test_a_bad_row_or_rank_is_named():
    m = Matchings("abcd", forbid=["ab"])
    for row, cause in [
        ([1, 0, 3, 2], "'a' and 'b'"),
        ([1, 2, 3, 0], ""),
        ([3, 2, 1, 256], "0 to 3"),
    ]:
        with pytest.raises(ValueError, match=f"row 1: .*{cause}"):
            m.ranks([[3, 2, 1, 0], row])
    with pytest.raises(IndexError):
        m.take(np.array([0, 2]))
    with pytest.raises(TypeError):
        m.take([0.5])
    with pytest.raises(MemoryError):
        m.sample_array(2**62)


def test_a_family_is_a_sequence():
    m = Matchings(8)
    assert isinstance(m, Sequence) and all(x in m for x in random.sample(m, 5))
    assert m[:] == m == m[:999] and hash(m[:]) == hash(m) and m[:104] != m != m[::-1]
    assert (m.count(m[3]), m[4:].count(m[3])) == (1, 0)
