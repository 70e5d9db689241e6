#!/usr/bin/env python3
"""Times `fpfi count` under rules against thewalrus.hafnian, in one run. It takes some minutes.

pip install thewalrus && cargo build --release && python3 scripts/compare-thewalrus.py
"""

import itertools
import math
import os
import random
import subprocess
import time
from pathlib import Path

import numpy as np
from thewalrus import hafnian

FPFI = os.environ.get("FPFI", str(Path(__file__).parent.parent / "target/release/fpfi"))


def compare(name: str, points: int, forbidden: list[tuple[int, int]]) -> None:
    matrix = 1.0 - np.eye(points)
    for a, b in forbidden:
        matrix[a, b] = matrix[b, a] = 0
    # The first call compiles, and is not timed.
    hafnian(matrix[:16, :16].copy())
    start = time.perf_counter()
    estimate = hafnian(matrix)
    middle = time.perf_counter()
    command = [FPFI, "count", f"0..{points - 1}", "--forbid", "-"]
    edges = "".join(f"{a} {b}\n" for a, b in forbidden)
    exact = int(
        subprocess.run(command, input=edges, text=True, capture_output=True, check=True).stdout
    )
    ours, theirs = time.perf_counter() - middle, middle - start
    assert math.isclose(exact, abs(estimate), rel_tol=1e-6)
    print(
        f"{name}: {exact} in {ours:.4f} s against {theirs:.2f} s, {theirs / ours:.1f} times as fast"
    )


if __name__ == "__main__":
    pairs = list(itertools.combinations(range(32), 2))
    compare(
        "a random half of the pairs on 32 points",
        32,
        random.Random(1).sample(pairs, len(pairs) // 2),
    )
    compare("avoiding one matching on 40 points", 40, [(i, i + 20) for i in range(20)])
