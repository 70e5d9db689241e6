#!/usr/bin/env python3
"""Noncrossing matchings, classes and Wick terms, from docs/diagrams.md and docs/sampling.md alone.

It shares no code with fpfi. Its output is fpfi-cli/tests/pinned/diagrams.md.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate, combinations, count, islice
from math import gcd

from reference import Images, Rules, Words, below, big_below, generator, show


def matchings(images: Images, free: list[int], pairs: int) -> Iterator[Images]:
    """In lex order."""
    if pairs == 0:
        yield list(images)
    elif 2 * pairs <= len(free):
        a, *rest = free
        yield from matchings(images, rest, pairs)
        for b in rest:
            images[a], images[b] = b, a
            yield from matchings(images, [p for p in rest if p != b], pairs - 1)
            images[a], images[b] = a, b


def family(points: int, pairs: int) -> Iterator[Images]:
    return matchings(list(range(points)), list(range(points)), pairs)


def chords(images: Images) -> list[tuple[int, int]]:
    return [(a, b) for a, b in enumerate(images) if a < b]


def noncrossing(points: int, pairs: int, rules: Rules = frozenset()) -> list[Images]:
    return [
        images
        for images in family(points, pairs)
        if rules.isdisjoint(chords(images))
        and not any(a < b < c < d for (a, c), (b, d) in combinations(chords(images), 2))
    ]


def representative(images: Images, is_reflected: bool) -> Images:
    n = len(images)
    return min(
        [sign * (images[(sign * p + turn) % n] - turn) % n for p in range(n)]
        for sign in (1, -1)[: 1 + is_reflected]
        for turn in range(n)
    )


def subset(words: Words, places: int, size: int) -> list[int]:
    out: set[int] = set()
    for last in range(size, places):
        place = below(words, last + 1)
        out.add(last if place in out else place)
    return [place for place in range(places) if place not in out]


def draw_noncrossing(points: int, pairs: int, words: Words) -> Images:
    paired, openers = subset(words, points, 2 * pairs), subset(words, 2 * pairs + 1, pairs)
    steps = [1 if place in openers else -1 for place in range(2 * pairs + 1)]
    heights = list(accumulate(steps))
    start = heights.index(min(heights)) + 1
    images, stack = list(range(points)), []
    for point, step in zip(paired, steps[start:] + steps[:start]):
        if step == 1:
            stack.append(point)
        else:
            opener = stack.pop()
            images[opener], images[point] = point, opener
    return images


def draw_by_rank(members: list[Images], words: Words) -> Images:
    return members[big_below(words, len(members))]


@cache
def fixed(length: int, cycles: int) -> int:
    if cycles <= 0:
        return int(cycles == 0)
    alone = fixed(length, cycles - 1) * (length % 2 == 0)
    return alone + (cycles - 1) * length * fixed(length, cycles - 2)


def draw_class(n: int, is_reflected: bool, words: Words) -> Images:
    motions = [
        (
            sum(gcd(d, k) == 1 for k in range(d)),
            d,
            [list(range(i, n, n // d)) for i in range(n // d)],
        )
        for d in range(1, n + 1)
        if n % d == 0
    ]
    if is_reflected:
        motions.append((n // 2, 2, [[i, n - 1 - i] for i in range(n // 2)]))
        motions.append((n // 2, 2, [[i + 1, n - 1 - i] for i in range(n // 2 - 1)]))
    ends = list(accumulate(times * fixed(d, len(cycles)) for times, d, cycles in motions))
    number = big_below(words, ends[-1])
    _, d, cycles = next(motion for motion, end in zip(motions, ends) if number < end)
    # Only an axis through points keeps this pair.
    images = [(p + n // 2) % n for p in range(n)]
    while cycles:
        m, cycle = len(cycles), cycles.pop()
        if d % 2 == 0 and big_below(words, fixed(d, m)) < fixed(d, m - 1):
            other, turn = cycle, d // 2
        else:
            place, turn = divmod(below(words, (m - 1) * d), d)
            other, cycles[place] = cycles[place], cycles[-1]
            cycles.pop()
        for a, b in zip(cycle, other[turn:] + other[:turn]):
            images[a], images[b] = b, a
    return representative(images, is_reflected)


def show_samples(points: int, flags: str, draw: Callable[[Words], Images]) -> None:
    streams = (generator(1, stream) for stream in count())
    drawn = (draw(words) for words in streams for _ in range(64 if points <= 64 else 1))
    command = f"fpfi sample {points} {flags} --seed 1 -n 70 | awk 'NR <= 6 || NR > 64'"
    samples = list(islice(drawn, 70))
    show(command, samples[:6] + samples[64:])


def show_wick(labels: str) -> None:
    terms = Counter(
        tuple(sorted((labels[a], labels[b]) for a, b in chords(images)))
        for images in family(len(labels), len(labels) // 2)
    )
    print(f"$ fpfi wick {','.join(labels)}")
    for term, coefficient in sorted(terms.items()):
        print(coefficient, "".join(f"({a} {b})" for a, b in term), sep="\t")


def main() -> None:
    rules = frozenset((i, i + 1) for i in range(7))
    print("Every release must print these. They come from scripts/reference_diagrams.py.")
    print("\n```console\n$ for i in 1 2 3 4 5 6 7; do echo $i $((i + 1)); done > rules")
    ruled, ruled_flags = noncrossing(11, 3, rules), "--noncrossing --pairs 3 --forbid rules"
    for points, flags, members in (
        (12, "--noncrossing", noncrossing(12, 6)),
        (11, "--noncrossing --pairs 4", noncrossing(11, 4)),
        (11, ruled_flags, ruled),
    ):
        ranks = range(0, len(members), len(members) // 5)
        show(
            f"fpfi unrank {points} {' '.join(map(str, ranks))} {flags}", [members[r] for r in ranks]
        )
    show_samples(12, "--noncrossing", partial(draw_noncrossing, 12, 6))
    show_samples(66, "--noncrossing --pairs 20", partial(draw_noncrossing, 66, 20))
    show_samples(11, ruled_flags, partial(draw_by_rank, ruled))
    for name, is_reflected in (("rotation", False), ("reflection", True)):
        least = [
            images for images in family(8, 4) if images == representative(images, is_reflected)
        ]
        show(f"fpfi list 8 --up-to {name}", least)
        for points in (6, 8, 30):
            show_samples(points, f"--up-to {name}", partial(draw_class, points, is_reflected))
    show_wick("aaabbbbccd")
    print("```")


if __name__ == "__main__":
    main()
