"""Time pyfexact beside networkx, OR-Tools and POT, and assert that the optima agree.

    pip install -e ".[bench]" && python benchmarks/solvers.py [CASE ...]

Every solver starts from nested lists, or from one numpy array of pairs. pyfexact's time includes
building the problem and checking the certificate. Times are medians of three runs, or one run where
that takes several seconds.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import ot
from ortools.graph.python import min_cost_flow

from pyfexact import Problem, solve

PAIRS = [(x, y) for x in range(101) for y in range(101) if x * x + y * y <= 10_000]
SCORES = [10_000 + x * x - y * y for x, y in PAIRS]
SCORE_UNIT = 20_000


def margins(rng, n):
    supply, demand = ([rng.randint(1, 100) for _ in range(n)] for _ in range(2))
    while gap := sum(supply) - sum(demand):
        (demand if gap > 0 else supply)[rng.randrange(n)] += 1
    return supply, demand


def scores(rng, n):
    return [rng.choices(SCORES, k=n) for _ in range(n)], *margins(rng, n)


def distances(rng, n):
    ends = [[(rng.randrange(1000), rng.randrange(1000)) for _ in range(n)] for _ in range(2)]
    costs = [[(x - s) ** 2 + (y - t) ** 2 for s, t in ends[1]] for x, y in ends[0]]
    return costs, *margins(rng, n)


def assignment(rng, n):
    return scores(rng, n)[0], [1] * n, [1] * n


def long_costs(rng, n):
    costs = [[rng.randrange(10**29, 10**30) for _ in range(n)] for _ in range(n)]
    return costs, *margins(rng, n)


def coprime(rng, n):
    costs = [
        [Fraction(rng.randint(1, 10**6), rng.randint(1, 10**6)) for _ in range(n)] for _ in range(n)
    ]
    return costs, *margins(rng, n)


def by_pyfexact(costs, supply, demand, start=None):
    return solve(Problem(costs, supply, demand), start).cost


def by_networkx(costs, supply, demand):
    m, graph = len(supply), nx.DiGraph()
    graph.add_nodes_from((k, {"demand": x}) for k, x in enumerate([-s for s in supply] + demand))
    graph.add_weighted_edges_from(
        (i, m + j, c) for i, row in enumerate(costs) for j, c in enumerate(row)
    )
    return nx.network_simplex(graph)[0]


def by_pot(costs, supply, demand):
    arrays = (np.array(x, dtype=float) for x in (supply, demand, costs))
    return round(ot.emd2(*arrays, numItermax=10**9))


def by_ortools(costs, supply, demand):
    m, n, flow = len(supply), len(demand), min_cost_flow.SimpleMinCostFlow()
    tails, heads = np.repeat(np.arange(m), n), np.tile(np.arange(m, m + n), m)
    flow.add_arcs_with_capacity_and_unit_cost(
        tails, heads, np.array(supply)[tails], np.array(costs).ravel()
    )
    flow.set_nodes_supplies(np.arange(m + n), np.array(supply + [-d for d in demand]))
    assert flow.solve() == flow.OPTIMAL
    return flow.optimal_cost()


PEERS = {"networkx": by_networkx, "OR-Tools": by_ortools, "POT": by_pot}


def timed(function, *args, runs=3):
    times = []
    while len(times) < runs and sum(times) < 5:
        began = time.perf_counter()
        value = function(*args)
        times.append(time.perf_counter() - began)
    return value, statistics.median(times)


def versus(own, name, other):
    ratio = f"{other / own:.1f}× faster" if own < other else f"{own / other:.1f}× slower"
    return f"{ratio} than {name} ({other:.3g} s)"


def race(make, n, peers=PEERS):
    data = make(random.Random(1), n)
    optimum, own = timed(by_pyfexact, *data)
    results = []
    for name in peers:
        value, other = timed(PEERS[name], *data)
        assert value == optimum, (name, value, optimum)
        results.append(versus(own, name, other))
    return own, results


def pairs(decimals):
    """POT's time includes scoring the pairs in floats."""
    rng, n = np.random.default_rng(1), 1000
    radius, angle = np.sqrt(rng.random((n, n))), rng.random((n, n)) * np.pi / 2
    grades = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=2)
    table = np.floor(grades * 10**decimals) / 10**decimals
    supply, demand = margins(random.Random(1), n)

    def in_floats():
        costs = (1 + table[..., 0] ** 2 - table[..., 1] ** 2) / 2
        return ot.emd2(np.array(supply, float), np.array(demand, float), costs, numItermax=10**9)

    optimum, own = timed(by_pyfexact, table, supply, demand)
    value, other = timed(in_floats)
    assert abs(value - optimum) < 1e-9 * optimum, (value, optimum)
    return own, [versus(own, "POT", other)]


def many_small():
    rng = random.Random(1)
    problems = [scores(rng, 5) for _ in range(10_000)]
    optima, own = timed(lambda: [by_pyfexact(*data, "vogel") for data in problems])
    values, other = timed(lambda: [by_networkx(*data) for data in problems])
    assert values == optima
    return own, [versus(own, "networkx", other)]


def whole_process():
    rng, n = random.Random(1), 1000
    cells = [rng.choices(range(len(PAIRS)), k=n) for _ in range(n)]
    supply, demand = margins(rng, n)
    texts = [f'"({x / 100}, {y / 100})"' for x, y in PAIRS]
    lines = [
        ",".join([*(texts[k] for k in row), str(s)]) for row, s in zip(cells, supply, strict=True)
    ]
    # The child reports its own peak, which a count taken after a fork would overstate.
    code = (
        "import atexit, sys; from pyfexact.cli import main; "
        "atexit.register(lambda: sys.stderr.write(open('/proc/self/status').read())); main()"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.csv"
        path.write_text("\n".join([*lines, ",".join(map(str, demand))]))
        command = [sys.executable, "-c", code, "solve", path, "--json"]
        done, own = timed(
            lambda: subprocess.run(command, capture_output=True, check=True, text=True)
        )
    value, other = timed(by_networkx, [[SCORES[k] for k in row] for row in cells], supply, demand)
    assert Fraction(json.loads(done.stdout)["cost"]) == Fraction(value, SCORE_UNIT)
    peak = int(done.stderr.partition("VmHWM:")[2].split()[0]) / 1024
    return own, [versus(own, "networkx", other), f"peak {peak:.0f} MB"]


def growth():
    measures = []
    for n in (1000, 3200):
        data = scores(random.Random(1), n)
        optimum, seconds = timed(by_pyfexact, *data)
        assert optimum == by_pot(*data)
        tracemalloc.start()
        by_pyfexact(*data)
        measures.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    (small, light), (large, heavy) = measures
    return large, [
        f"{large / small:.1f}× the time and {heavy / light:.1f}× the memory of 1000 × 1000"
    ]


def start_up():
    example = Path(__file__).parent.parent / "papers_examples" / "kumar2019" / "example3.csv"

    def seconds(*args):
        return timed(
            lambda: subprocess.run([sys.executable, *args], capture_output=True, check=True), runs=7
        )[1]

    own, other = (
        seconds("-m", "pyfexact", "solve", example),
        seconds("-c", "import sympy, networkx"),
    )
    return own, [f"{own / other:.2f}× the time of importing sympy and networkx"]


CASES = {
    "scores": ("1000 × 1000, random scores", lambda: race(scores, 1000)),
    "distances": ("1000 × 1000, squared distances", lambda: race(distances, 1000)),
    "assignment": ("1000 × 1000, assignment", lambda: race(assignment, 1000)),
    "medium": ("100 × 100, random scores", lambda: race(scores, 100)),
    "pairs": ("1000 × 1000 PFN pairs, two decimals", lambda: pairs(2)),
    "fine-pairs": ("1000 × 1000 PFN pairs, four decimals", lambda: pairs(4)),
    "process": ("1000 × 1000 PFN pairs, CSV to JSON, whole process", whole_process),
    "digits": ("300 × 300, 30-digit costs", lambda: race(long_costs, 300, ["networkx"])),
    "coprime": ("50 × 50, unrelated denominators", lambda: race(coprime, 50, ["networkx"])),
    "growth": ("3200 × 3200, random scores", growth),
    "small": ("10,000 problems of 5 × 5, Vogel and optimum", many_small),
    "start-up": ("Solving an example, whole process", start_up),
}

if __name__ == "__main__":
    by_pyfexact(*scores(random.Random(0), 40))  # Loads the engine, as the peers are loaded.
    print("| Work | pyfexact | Against |\n|---|---|---|")
    for case in sys.argv[1:] or CASES:
        title, measure = CASES[case]
        seconds, results = measure()
        print(f"| {title} | {seconds:.3g} s | {'; '.join(results)} |", flush=True)
