"""Matchings and their statistics, straight from the definitions."""

from itertools import combinations


def partial_matchings(points):
    if not points:
        yield ()
        return
    first, rest = points[0], points[1:]
    yield from partial_matchings(rest)
    for index, partner in enumerate(rest):
        for others in partial_matchings(rest[:index] + rest[index + 1 :]):
            yield ((first, partner), *others)


def images(matching, points):
    partners = {a: b for pair in matching for a, b in (pair, pair[::-1])}
    return [partners.get(point, point) for point in range(points)]


def crossings(matching):
    return sum(a < b < c < d for (a, c), (b, d) in combinations(matching, 2))


def nestings(matching):
    return sum(a < b < c < d for (a, d), (b, c) in combinations(matching, 2))


def family(points, pairs=None, allow=None, forbid=(), noncrossing=False, order="lex"):
    assert order == "lex"
    size = (points + 1) // 2 if pairs is None else pairs
    permitted = {frozenset(pair) for pair in allow or combinations(range(points), 2)}
    permitted -= {frozenset(pair) for pair in forbid}
    members = [
        matching
        for matching in partial_matchings(tuple(range(points)))
        if len(matching) == size
        and all(frozenset(pair) in permitted for pair in matching)
        and not (noncrossing and crossings(matching))
    ]
    return sorted(members, key=lambda matching: images(matching, points))
