"""Graphs and rules from the caller's objects. networkx, SciPy and pandas are never imported."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from . import _matrices
from ._items import Items, Pairs, brief, parts
from ._matrices import is_frame, is_numbering, is_sparse

Edges = list[tuple[Any, Any]]


def is_graph(value: object) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "adj"))


def read(graph: Any) -> tuple[Sequence[Any], Edges]:
    """The vertices and the edges."""
    if is_graph(graph):
        return list(graph.nodes), list(graph.edges())
    if isinstance(graph, Mapping):
        edges = [(vertex, other) for vertex in graph for other in _neighbours(graph, vertex)]
        return list(dict.fromkeys([*graph, *(other for _, other in edges)])), edges
    if _lists_edges(graph):
        edges = _rows(graph)
        return list(dict.fromkeys(end for edge in edges for end in edge)), edges
    matrix = _matrices.read(graph)
    vertices = range(matrix.size) if matrix.labels is None else matrix.labels
    return vertices, [(vertices[a], vertices[b]) for a, b in _nonzero(matrix)]


def rule(items: Items[Any], name: str, given: Any) -> Pairs | None:
    """The positions of the pairs in `given`, in one form whatever their order."""
    if given is None:
        return None
    place = f"{name}: "
    points: Iterable[Sequence[int]]
    if is_sparse(given) or (is_frame(given) and not _lists_edges(given)):
        matrix = _matrices.read(given)
        points = _nonzero(matrix)
        if matrix.labels is not None:
            positions = items.points(matrix.labels, place)
            points = [(positions[a], positions[b]) for a, b in points]
        elif is_frame(given) and all(label in items.positions for label in range(matrix.size)):
            points = [items.points(pair, place) for pair in points]
        elif matrix.size != len(items.values):
            raise ValueError(
                f"{place}the matrix has {matrix.size} rows for {len(items.values)} items"
            )
    else:
        points = (items.points(edge, place) for edge in _edges(given, place))
    return tuple(sorted({(a, b) if a < b else (b, a) for a, b in points if a != b}))


def _edges(given: Any, place: str) -> Iterator[tuple[Any, ...]]:
    given = given.edges() if is_graph(given) else _rows(given) if is_frame(given) else given
    # Anywhere else, a third integer could as well be a third item.
    is_view = type(given).__module__.startswith("networkx.") and "Edge" in type(given).__name__
    for edge in given:
        is_long = isinstance(edge, (tuple, list)) and len(edge) in (3, 4)
        has_data = is_long and (is_view or isinstance(edge[-1], (Mapping, float)))
        yield parts(edge[:2] if has_data else edge, place, may_be_alone=False)


def _lists_edges(frame: Any) -> bool:
    if not is_frame(frame) or len(frame.columns) != 2:
        return False
    return is_numbering(frame.columns) or set(map(str, frame.columns)) != set(map(str, frame.index))


def _rows(frame: Any) -> Edges:
    if frame.isna().any(axis=None):
        raise ValueError("an edge of the data frame lacks an end")
    return list(frame.itertuples(index=False, name=None))


def _neighbours(graph: Mapping[Any, Any], vertex: object) -> Iterable[Any]:
    others = graph[vertex]
    if not isinstance(others, Iterable) or (isinstance(others, str) and others in graph):
        raise TypeError(
            f"the neighbours of {brief(vertex)} must be a collection, not {brief(others)}"
        )
    return others


def _nonzero(matrix: _matrices.Matrix) -> list[tuple[int, int]]:
    places = {(a, b) for a, b in matrix.entries if a != b}
    for a, b in sorted(places):
        if matrix.entries[a, b] != matrix.entries[a, b]:
            raise ValueError(
                f"the entry in row {a + 1}, column {b + 1} is missing; 0 means no pair"
            )
    is_triangle = len({a < b for a, b in places}) < 2
    if not is_triangle and any((b, a) not in places for a, b in places):
        raise ValueError("the matrix is neither symmetric nor triangular")
    return sorted(places)
