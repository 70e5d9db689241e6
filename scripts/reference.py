#!/usr/bin/env python3
"""Ranks and seeded samples, written from docs/orders.md and docs/sampling.md alone.

It shares no code with fpfi. Its output is fpfi-cli/tests/pinned/ranks-and-samples.md.
"""

import struct
from collections.abc import Iterator
from functools import cache
from itertools import count, islice
from math import prod

Images = list[int]
Words = Iterator[int]
WORD = 1 << 64


def chacha20(key: bytes, stream: int) -> Words:
    """The 64-bit words of one stream, with a 64-bit counter from 0."""
    columns = [(i, i + 4, i + 8, i + 12) for i in range(4)]
    diagonals = [(i, (i + 1) % 4 + 4, (i + 2) % 4 + 8, (i + 3) % 4 + 12) for i in range(4)]
    for block in count():
        start = struct.unpack("<16I", b"expand 32-byte k" + key + struct.pack("<2Q", block, stream))
        x = list(start)
        for a, b, c, d in (columns + diagonals) * 10:
            for p, q, r, turn in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
                x[p] = (x[p] + x[q]) % 2**32
                x[r] ^= x[p]
                x[r] = (x[r] << turn | x[r] >> (32 - turn)) % 2**32
        sums = [(new + old) % 2**32 for new, old in zip(x, start)]
        yield from struct.unpack("<8Q", struct.pack("<16I", *sums))


def generator(seed: int, stream: int) -> Words:
    return chacha20(seed.to_bytes(32, "little"), stream)


def below(words: Words, bound: int) -> int:
    return next(w * bound // WORD for w in words if w * bound % WORD >= WORD % bound)


def big_below(words: Words, bound: int) -> int:
    size = -(-bound.bit_length() // 64)
    while True:
        whole = sum(next(words) << (64 * i) for i in range(size))
        if (number := whole >> (64 * size - bound.bit_length())) < bound:
            return number


def spelled(number: int, radices: list[int]) -> list[int]:
    """The digits of a number, most significant first."""
    return [number // prod(radices[i + 1 :]) % radix for i, radix in enumerate(radices)]


def decoded(points: int, paired: list[int], digits: list[int]) -> Images:
    images, free = list(range(points)), list(paired)
    for digit in digits:
        a = free.pop(0)
        b = free.pop(digit)
        images[a], images[b] = b, a
    return images


def unrank(points: int, order: str, rank: int) -> Images:
    radices = list(range(points - 1, 0, -2))
    if order == "lex":
        return decoded(points, list(range(points)), spelled(rank, radices))
    digits = []
    for radix in radices:
        rank, digit = divmod(rank, radix)
        digits.append(radix - 1 - digit if order == "gray" and rank % 2 else digit)
    return decoded(points, list(range(points)), digits)


def lex_unrank(points: int, pairs: int, forbidden: set[tuple[int, int]], rank: int) -> Images:
    images, free = list(range(points)), tuple(range(points))
    rules = frozenset(forbidden)
    while pairs:
        for partner, rest, left in branches(free, pairs, rules):
            if rank < (size := completions(rest, left, rules)):
                images[free[0]], images[partner] = partner, free[0]
                free, pairs = rest, left
                break
            rank -= size
    return images


Free = tuple[int, ...]
Rules = frozenset[tuple[int, int]]


def branches(free: Free, pairs: int, rules: Rules) -> Iterator[tuple[int, Free, int]]:
    yield free[0], free[1:], pairs
    for partner in free[1:]:
        if (free[0], partner) not in rules:
            yield partner, tuple(p for p in free[1:] if p != partner), pairs - 1


@cache
def completions(free: Free, pairs: int, rules: Rules) -> int:
    if pairs == 0 or 2 * pairs > len(free):
        return int(pairs == 0)
    return sum(completions(rest, left, rules) for _, rest, left in branches(free, pairs, rules))


def draw_free(words: Words, points: int, pairs: int) -> Images:
    unpaired: set[int] = set()
    for last in range(2 * pairs, points):
        point = below(words, last + 1)
        unpaired.add(last if point in unpaired else point)
    runs: list[list[int]] = []
    for radix in range(2 * pairs - 1, 0, -2):
        if not runs or prod(runs[-1]) * radix >= 2**60:
            runs.append([])
        runs[-1].append(radix)
    digits = [digit for run in runs for digit in spelled(below(words, prod(run)), run)]
    return decoded(points, [p for p in range(points) if p not in unpaired], digits)


def draw_by_rejection(words: Words, points: int, pairs: int, rules: Rules) -> Images:
    pool, placed = list(range(points)), 0
    while placed < 2 * pairs:
        for at in (placed, placed + 1):
            other = at + below(words, points - at)
            pool[at], pool[other] = pool[other], pool[at]
        a, b = sorted(pool[placed : placed + 2])
        placed = 0 if (a, b) in rules else placed + 2
    return decoded(points, pool[:placed], [0] * pairs)


def samples(seed: int, points: int, pairs: int, rules: Rules) -> Iterator[Images]:
    for stream in count():
        words = generator(seed, stream)
        for _ in range(64 if points <= 64 else 1):
            if not rules:
                yield draw_free(words, points, pairs)
            elif points <= 20:
                rank = big_below(words, completions(tuple(range(points)), pairs, rules))
                yield lex_unrank(points, pairs, set(rules), rank)
            else:
                yield draw_by_rejection(words, points, pairs, rules)


def shuffled(seed: int, points: int, pairs: int) -> Iterator[Images]:
    ranks = list(range(completions(tuple(range(points)), pairs, frozenset())))
    words = generator(seed, 0)
    for here in range(len(ranks)):
        there = here + below(words, len(ranks) - here)
        ranks[here], ranks[there] = ranks[there], ranks[here]
        yield lex_unrank(points, pairs, set(), ranks[here])


def show(command: str, results: list[Images]) -> None:
    print(f"$ {command}")
    for images in results:
        cycles = [sorted({a + 1, b + 1}) for a, b in enumerate(images) if a <= b]
        print("".join(f"({' '.join(map(str, cycle))})" for cycle in cycles))


def main() -> None:
    assert next(generator(0, 0)).to_bytes(8, "little").hex() == "76b8e0ada0f13d90", "RFC 8439 A.1"
    rules = frozenset((i, i + 1) for i in range(7))
    print("Every release must print these. They come from scripts/reference.py.\n\n```console")
    print("$ for i in 1 2 3 4 5 6 7; do echo $i $((i + 1)); done > rules")
    for order in ("prissette", "lex", "gray"):
        for points, rank in ((26, 10**12), (56, 3**75), (100, 7**90)):
            show(f"fpfi unrank {points} {rank} --order {order}", [unrank(points, order, rank)])
    show("fpfi unrank 13 100000 --pairs 4", [lex_unrank(13, 4, set(), 100000)])
    show("fpfi unrank 12 4321 --forbid rules", [lex_unrank(12, 6, set(rules), 4321)])
    show("fpfi unrank 11 4321 --pairs 4 --forbid rules", [lex_unrank(11, 4, set(rules), 4321)])
    for seed, points, pairs, ruled in (
        (0, 6, 3, False),
        (1, 26, 13, False),
        (2**64 - 1, 100, 50, False),
        (1, 26, 10, False),
        (1, 12, 6, True),
        (1, 11, 4, True),
        (1, 30, 15, True),
        (1, 67, 33, True),
    ):
        flags = f" --pairs {pairs}" * (2 * pairs != points) + " --forbid rules" * ruled
        drawn = list(islice(samples(seed, points, pairs, rules if ruled else frozenset()), 66))
        command = f"fpfi sample {points}{flags} --seed {seed} -n 66 | sed -n '1p;2p;66p'"
        show(command, [drawn[0], drawn[1], drawn[65]])
    show("fpfi sample 8 --distinct --seed 1 -n 3", list(islice(shuffled(1, 8, 4), 3)))
    show("fpfi sample 7 --pairs 2 --distinct --seed 1 -n 3", list(islice(shuffled(1, 7, 2), 3)))
    show(
        "fpfi sample 26 --distinct --seed 1 -n 2", list(islice(samples(1, 26, 13, frozenset()), 2))
    )
    print("```")


if __name__ == "__main__":
    main()
