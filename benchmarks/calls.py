"""Time 20 further calls of `prove` against the first, which starts the prover's process.

    python benchmarks/calls.py

Each of five runs is a fresh interpreter. The laws all differ, and each verdict is asserted.
"""

import json
import statistics
import subprocess
import sys
import time

from pyfexact import prove

LAWS = {
    "a + b == b + a": "proved",
    "a*b == b*a": "proved",
    "(a + b) + c == a + (b + c)": "proved",
    "k*(a + b) == k*a + k*b": "proved",
    "k*a + l*a == (k + l)*a": "proved",
    "(a*b)^k == a^k*b^k": "proved",
    "mu(a + b) >= mu(a)": "proved",
    "score(a + b) >= score(a)": "proved",
    "a + a == a": "refuted",
    "a*(b + c) == a*b + a*c": "refuted",
}


def seconds(claim, family, verdict):
    began = time.perf_counter()
    assert prove(claim, family=family).verdict == verdict, claim
    return time.perf_counter() - began


def one_run():
    first = seconds("(a*b)*c == a*(b*c)", "algebraic", "proved")
    families = "algebraic", "einstein"
    return first, sum(seconds(law, f, verdict) for f in families for law, verdict in LAWS.items())


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(one_run()))
    else:
        runs = [
            json.loads(subprocess.check_output([sys.executable, __file__, "1"])) for _ in range(5)
        ]
        first, rest = map(statistics.median, zip(*runs, strict=True))
        print(f"First call {first:.2f} s; 20 further calls {rest:.2f} s, {rest / first:.1f}× that")
