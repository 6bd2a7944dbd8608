"""Time `wa` over longer and longer lists: python benchmarks/means.py"""

import math
import random
import statistics
import time
from fractions import Fraction

from sympy.core.cache import clear_cache

from pyfexact import evaluate

SIZES = (100, 1_000, 10_000)


def run(size, family, seed):
    """Time an exact mean and six digits of it, from its text. Floats check the answer."""
    rng = random.Random(seed)
    pairs = [(rng.randint(1, 7000), rng.randint(1, 7000)) for _ in range(size)]
    shares = [rng.randint(1, 9) for _ in range(size)]
    weights = [Fraction(share, sum(shares)) for share in shares]
    items = ", ".join(f"(0.{mu:04}, 0.{nu:04})" for mu, nu in pairs)
    text = f"floor(10^6*nu(wa([{items}], [{', '.join(map(str, weights))}])))"
    clear_cache()
    began = time.perf_counter()
    digits = evaluate(text, family=family)
    seconds = time.perf_counter() - began
    squares = [(nu / 10**4) ** 2 for _, nu in pairs]
    if family == "algebraic":
        square = math.prod(x ** float(w) for x, w in zip(squares, weights, strict=True))
    else:
        square = 1 / sum(float(w) / x for x, w in zip(squares, weights, strict=True))
    assert abs(digits - 10**6 * math.sqrt(square)) < 1.01
    return seconds


if __name__ == "__main__":
    for family in ("algebraic", "dombi(1)"):
        run(10, family, 0)
        times = [statistics.median(run(size, family, seed) for seed in (1, 2, 3)) for size in SIZES]
        for size, seconds, before in zip(SIZES, times, [None, *times], strict=False):
            ratio = f", {seconds / before:.1f} times the tenth" if before else ""
            print(f"{family}, {size:,} entries: {seconds:.3f} s{ratio}")
