import itertools

import fpfi
import numpy as np
import pytest
from fpfi import Matchings

REFUSALS = [
    (ValueError, "negative", lambda: Matchings(-2)),
    (ValueError, "limit", lambda: Matchings(10**30)),
    (ValueError, "limit", lambda: Matchings(itertools.repeat(0))),
    (TypeError, "float", lambda: Matchings(4.0)),
    (ValueError, "pairs must", lambda: Matchings(4, pairs=-1)),
    (ValueError, "choose from", lambda: Matchings(4, order="sorted")),
    (ValueError, "lex order only", lambda: Matchings(4, pairs=1, order="gray")),
    (ValueError, "forbid: 4 is not one", lambda: Matchings(4, forbid=[(3, 4)])),
    (ValueError, "allow: 0 is not a pair", lambda: Matchings(4, allow=(0, 1))),
    (ValueError, "not a pair", lambda: Matchings(4, allow=[(0, 1, 2)])),
    (ValueError, "'a' occurs twice", lambda: Matchings("aabc", forbid=["bc"])),
    (ValueError, "'a' occurs twice", lambda: ["ab", "ac"] in Matchings("aabc")),
    (TypeError, "unhashable", lambda: Matchings([[], []]).index([([], [])])),
    (ValueError, "'a' and 'b'", lambda: Matchings("ab", forbid=["ab"]).index(["ab"])),
    (ValueError, "crosses", lambda: Matchings("abcd", noncrossing=True).index(["ac", "bd"])),
    (ValueError, "not in this slice", lambda: Matchings("abcd")[1:].index(["ab", "cd"])),
    (IndexError, "0 to 2", lambda: Matchings(4)[3]),
    (TypeError, "float", lambda: Matchings(4)[1.0]),
    (ValueError, "zero", lambda: Matchings(4)[:2:0]),
    (ValueError, "no pairing", lambda: Matchings(3).sample()),
    (ValueError, "partner for 'c', 'd'", lambda: Matchings("abcd", allow=["ab"]).samples(1)),
    (ValueError, "4 distinct", lambda: Matchings(4).samples(4, distinct=True)),
    (ValueError, "memory=", lambda: Matchings(40, memory=9).samples(99, distinct=True)),
    (ValueError, "seed must", lambda: Matchings(4).sample(-1)),
    (MemoryError, "allocate", lambda: Matchings(30).array()),
    (MemoryError, "too large", lambda: Matchings(100).array()),
    (ValueError, "one row", lambda: Matchings(4).batches(0)),
    (ValueError, "choose from", lambda: Matchings(4)[3::2].tally("colour")),
    (ValueError, "one or more", lambda: Matchings(4).tally()),
    (ValueError, "undefined", lambda: Matchings(4, pairs=1).tally("genus")),
    (ValueError, "too many to visit", lambda: Matchings(100).tally("genus", "short")),
    (ValueError, "column 9", lambda: fpfi.parse("(1 4)(2 4)")),
    (ValueError, "more than one", lambda: fpfi.parse("(1 2)\n(1 2)")),
    (ValueError, "no matching", lambda: fpfi.parse("")),
    (ValueError, "0", lambda: fpfi.parse("(0 1)(2 3)", items=range(1, 5))),
    (ValueError, "not text", lambda: fpfi.format([(1, 2)], "npy")),
    (ValueError, "2 occurs twice", lambda: fpfi.format([(1, 2), (2, 3)])),
    (ValueError, "sorted", lambda: fpfi.stats([(1, "a")])),
    (TypeError, "parse", lambda: fpfi.stats("(1 2)")),
    (ValueError, "too much", lambda: fpfi.draw(Matchings(100))),
    (ValueError, "style", lambda: fpfi.draw([(1, 2)], style="square")),
    (ValueError, "power of 'x'", lambda: fpfi.wick({"x": -2})),
    (ValueError, "limit", lambda: fpfi.wick({"x": 2**63, "y": 2**63})),
    (ValueError, "not square", lambda: fpfi.hafnian([[0, 1], [1]])),
    (ValueError, "not square", lambda: fpfi.hafnian(np.zeros((0, 3)))),
    (ValueError, "row 1, column 2", lambda: fpfi.hafnian([[0, 1], [2, 0]])),
    (ValueError, "finite", lambda: fpfi.hafnian([[0, np.nan], [np.nan, 0]])),
    (TypeError, "row 2, column 1", lambda: fpfi.hafnian([[0, 1], ["1", 0]])),
    (ValueError, "a day", lambda: fpfi.hafnian(np.outer(range(90), range(90)) % 97 + 0.5)),
]


@pytest.mark.parametrize(("kind", "cause", "call"), REFUSALS)
def test_bad_input_is_refused_with_its_cause(kind, cause, call):
    with pytest.raises(kind, match=cause):
        call()
