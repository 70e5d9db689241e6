"""The objects of networkx, SciPy and pandas."""

import warnings

import fpfi
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from fpfi import Matchings

PETERSEN = nx.relabel_nodes(nx.petersen_graph(), dict(enumerate("jihgfedcba")))
WEIGHTS = [[0, 2, 3, 5], [2, 0, 7, 11], [3, 7, 0, 13], [5, 11, 13, 0]]


def as_sets(matchings):
    return {frozenset(map(frozenset, matching)) for matching in matchings}


def test_a_graph_gives_its_own_matchings():
    frame = nx.to_pandas_adjacency(PETERSEN)
    labelled = [
        PETERSEN,
        nx.MultiDiGraph(PETERSEN),
        nx.to_dict_of_lists(PETERSEN),
        nx.to_dict_of_dicts(PETERSEN),
        frame,
        frame[sorted(frame)],
        frame.reset_index(drop=True),
        nx.to_pandas_edgelist(PETERSEN),
    ]
    for graph in labelled:
        m = Matchings.of_graph(graph)
        assert m.count() == 6 and all(nx.is_perfect_matching(PETERSEN, set(x)) for x in m)
    array = nx.to_numpy_array(PETERSEN)
    for graph in [array, array > 0, np.triu(array), array.tolist(), scipy.sparse.csr_array(array)]:
        assert Matchings.of_graph(graph).counts_by_pairs() == [1, 15, 75, 145, 90, 6]
    assert Matchings.of_graph(nx.grid_2d_graph(8, 8)).count() == 12988816
    assert len(Matchings.of_graph(nx.star_graph(4), pairs="max")) == 4


@pytest.mark.parametrize("items", [PETERSEN, nx.to_pandas_adjacency(PETERSEN)])
def test_a_graph_as_items_warns_unless_there_are_rules(items):
    with pytest.warns(UserWarning, match="of_graph"):
        assert Matchings(items).count() == 945
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert Matchings(items, allow=items).count() == 6


def test_rules_in_every_form():
    nodes, weighted = list(PETERSEN), nx.MultiGraph(PETERSEN)
    nx.set_edge_attributes(weighted, 2, "weight")
    allowed = Matchings(nodes, allow=list(PETERSEN.edges))
    forbidden = Matchings(nodes, forbid=list(PETERSEN.edges))
    for rule in [
        PETERSEN,
        list(PETERSEN.edges(data=True)),
        weighted.edges(data="weight"),
        weighted.edges(keys=True, data=True),
        nx.to_scipy_sparse_array(PETERSEN),
        nx.to_pandas_adjacency(PETERSEN, nodelist=sorted(nodes)),
        nx.to_pandas_edgelist(PETERSEN),
        np.array(PETERSEN.edges),
    ]:
        assert Matchings(nodes, allow=rule) == allowed
        assert Matchings(nodes, forbid=rule) == forbidden
    assert as_sets(Matchings(4, allow=pd.DataFrame([[0, 1], [2, 3]]))) == as_sets(
        [[(0, 1), (2, 3)]]
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Matchings.of_graph([[0, 1, 0], [0, 0, 1], [1, 0, 0]]), "neither symmetric"),
        (lambda: Matchings.of_graph(np.full((4, 4), np.nan)), "missing"),
        (lambda: Matchings.of_graph(np.ones((2, 3))), "not square"),
        (lambda: Matchings(4, allow=scipy.sparse.eye_array(6)), "6 rows for 4"),
        (lambda: Matchings(4, allow=[(0, 1, 2)]), "not a pair"),
        (lambda: fpfi.hafnian(pd.DataFrame(WEIGHTS, [*"abcd"], [*"abce"])), "different labels"),
    ],
)
def test_what_has_no_one_meaning_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_hafnians_heed_labels_sparsity_and_short_floats():
    frame = pd.DataFrame(WEIGHTS, [*"abcd"], [*"abcd"])
    assert fpfi.hafnian(frame[[*"dcab"]]) == fpfi.hafnian(scipy.sparse.coo_array(WEIGHTS)) == 94
    assert fpfi.hafnian(nx.to_scipy_sparse_array(nx.grid_2d_graph(12, 12))) == 53060477521960000
    short = np.array(WEIGHTS, np.float32)
    short[3, 0] = np.nextafter(short[3, 0], np.float32(9))
    assert fpfi.hafnian(short) == pytest.approx(94)
    short[3, 0] = 5.01
    with pytest.raises(ValueError, match="not symmetric"):
        fpfi.hafnian(short)


def test_wick_takes_words():
    assert list(fpfi.wick("x1 x2 x3 x4")) == list(fpfi.wick(["x1", "x2", "x3", "x4"]))
    assert [coefficient for coefficient, _ in fpfi.wick("x ^ 4 y^4")] == [9, 72, 24]


def test_edges_in_any_container_are_edges():
    path = nx.path_graph("abcd")
    weighted = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": [1, 1, 1]})
    for edges in [path.edges, list(path.edges), weighted, scipy.sparse.dok_array(np.eye(4, k=1))]:
        assert Matchings.of_graph(edges).counts_by_pairs() == [1, 3, 1]


def test_crosstabs_and_mappings_forbid_their_pairs():
    crosstab = pd.crosstab(pd.Series(["a", "b"]), pd.Series(["c", "d"]))
    for rule in [crosstab, {"a": "c", "b": "d"}, {"a": ["c"], "b": ["d"]}]:
        assert Matchings("abcd", forbid=rule).count() == 2


def test_what_a_call_ignores_gets_a_warning():
    with pytest.warns(UserWarning, match="weight"):
        Matchings.of_graph(nx.Graph([(0, 1, {"weight": 3})]))
    with pytest.warns(UserWarning, match="parallel"):
        Matchings.of_graph(nx.MultiGraph([(0, 1), (0, 1)]))


def test_take_and_index_refuse_what_a_list_would():
    m = Matchings(6)
    for ranks in [pd.Series([True, False]), np.ma.masked_array([1, 2], [False, True])]:
        with pytest.raises((TypeError, ValueError)):
            m.take(ranks)
    misaligned = np.frombuffer(bytes(17), np.uint64, offset=1)
    assert m.take(misaligned).tolist() == m.take([0, 0]).tolist()
    assert m.index(m[4], 2, 6) == 4
    with pytest.raises(ValueError):
        m.index(m[4], 5)
