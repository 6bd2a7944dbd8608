"""Time pyfexact beside networkx, OR-Tools and POT, and assert that the optima agree.

    pip install -e ".[bench]" && python benchmarks/solvers.py [CASE ...]

Every solver starts from the same nested lists or numpy array. pyfexact's time includes building
the problem and checking the certificate. The rivals take turns, so that a busy machine slows them
alike. Each time is the median of seven runs, or of fewer where they take several seconds.
"""

import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import ot
import sympy
from ortools.graph.python import min_cost_flow

from pyfexact import Problem, solve

PAIRS = [(x, y) for x in range(101) for y in range(101) if x * x + y * y <= 10_000]
SCORES = [10_000 + x * x - y * y for x, y in PAIRS]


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


def grid(rng, n):
    points = [divmod(k, math.isqrt(n)) for k in range(n)]
    costs = [[(x - s) ** 2 + (y - t) ** 2 for s, t in points] for x, y in points]
    return costs, *margins(rng, n)


def forbidden(rng, n):
    costs = [[c if rng.random() < 0.1 else None for c in row] for row in scores(rng, n)[0]]
    return costs, *margins(rng, n)


def long_costs(rng, n):
    costs = [[rng.randrange(10**29, 10**30) for _ in range(n)] for _ in range(n)]
    return costs, *margins(rng, n)


def coprime(rng, n):
    costs = [
        [Fraction(rng.randint(1, 10**6), rng.randint(1, 10**6)) for _ in range(n)] for _ in range(n)
    ]
    return costs, *margins(rng, n)


def by_pyfexact(costs, supply, demand, start=None, **options):
    return solve(Problem(costs, supply, demand, **options), start).cost


def by_networkx(costs, supply, demand):
    m, graph = len(supply), nx.DiGraph()
    graph.add_nodes_from((k, {"demand": x}) for k, x in enumerate([-s for s in supply] + demand))
    graph.add_weighted_edges_from(
        (i, m + j, c) for i, row in enumerate(costs) for j, c in enumerate(row) if c is not None
    )
    return nx.network_simplex(graph)[0]


def in_floats(costs, supply, demand):
    return ot.emd2(np.array(supply, float), np.array(demand, float), costs, numItermax=10**9)


def by_pot(costs, supply, demand):
    """POT has no forbidden routes, so they get a cost that no optimum pays."""
    return round(in_floats(np.nan_to_num(np.array(costs, float), False, 1e7), supply, demand))


def by_ortools(costs, supply, demand):
    m, n, flow = len(supply), len(demand), min_cost_flow.SimpleMinCostFlow()
    prices = np.array(costs, float)
    tails, heads = np.nonzero(~np.isnan(prices))
    flow.add_arcs_with_capacity_and_unit_cost(
        tails, heads + m, np.array(supply)[tails], prices[tails, heads].astype(np.int64)
    )
    flow.set_nodes_supplies(np.arange(m + n), np.array(supply + [-d for d in demand]))
    assert flow.solve() == flow.OPTIMAL
    return flow.optimal_cost()


PEERS = {"networkx": by_networkx, "OR-Tools": by_ortools, "POT": by_pot}


def forget():
    """Let no run gain from the one before it."""
    sympy.core.cache.clear_cache()
    for name, module in list(sys.modules.items()):
        for x in vars(module).values() if name.startswith("pyfexact.exact") else ():
            if hasattr(x, "cache_clear"):
                x.cache_clear()


def timed(*functions):
    """Give the value and the time of each function."""
    values, times = [None] * len(functions), [[] for _ in functions]
    for _ in range(7):
        for k, function in enumerate(functions):
            if sum(times[k]) < 10:
                forget()
                began = time.perf_counter()
                values[k] = function()
                times[k].append(time.perf_counter() - began)
    return list(zip(values, map(statistics.median, times), strict=True))


def versus(own, name, other):
    ratio = f"{other / own:.1f}× faster" if own < other else f"{own / other:.1f}× slower"
    return f"{ratio} than {name} ({other:.3g} s)"


def race(make, n, peers=PEERS):
    data = make(random.Random(1), n)
    solvers = by_pyfexact, *(PEERS[name] for name in peers)
    (optimum, own), *others = timed(*(partial(solver, *data) for solver in solvers))
    assert all(value == optimum for value, _ in others), (optimum, others)
    return own, [versus(own, name, other) for name, (_, other) in zip(peers, others, strict=True)]


def pair_table(n, decimals):
    """Pairs from all over the quarter disc, with margins."""
    rng = np.random.default_rng(1)
    radius, angle = np.sqrt(rng.random((n, n))), rng.random((n, n)) * np.pi / 2
    grades = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=2)
    return np.floor(grades * 10**decimals) / 10**decimals, *margins(random.Random(1), n)


def float_scores(table, score="normalized"):
    if table.ndim == 2:
        return table
    if table.shape[2] == 3:
        return table @ [0.25, 0.5, 0.25]
    m, n = table[..., 0] ** 2, table[..., 1] ** 2
    if score == "ma-xu":
        return np.sign(m - n) * np.sqrt(abs(m - n))
    if score == "peng":
        return m - n + (np.exp(m - n) / (np.exp(m - n) + 1) - 0.5) * (1 - m - n)
    return (1 + m - n) / 2


def whole_scores(table, decimals):
    """Give the normalized scores of pairs as integers, and their unit."""
    unit = 2 * 100**decimals
    return np.rint(float_scores(table) * unit).astype(int).tolist(), unit


def assert_close(optimum, value):
    assert math.isclose(optimum, value, rel_tol=1e-9), (optimum, value)


def against_pot(table, *sides, **options):
    """POT's time includes scoring in floats."""
    (optimum, own), (value, other) = timed(
        lambda: by_pyfexact(table, *sides, **options),
        lambda: in_floats(float_scores(table), *sides),
    )
    assert_close(optimum, value)
    return own, [versus(own, "POT", other)]


def floats():
    costs = np.random.default_rng(1).integers(0, 100_000, (1000, 1000)) / 100
    return against_pot(costs, *margins(random.Random(1), 1000))


def triangles():
    table = np.sort(np.random.default_rng(1).integers(0, 10_000, (1000, 1000, 3))) / 100
    return against_pot(table, *margins(random.Random(1), 1000), number="triangular")


def medium_pairs(score, decimals):
    """networkx gets the normalized scores as integers. POT confirms the optimum under `score`."""
    table, *sides = pair_table(100, decimals)
    costs, unit = whole_scores(table, decimals)
    (optimum, own), (value, other) = timed(
        lambda: by_pyfexact(table, *sides, score=score), lambda: by_networkx(costs, *sides)
    )
    assert_close(optimum, in_floats(float_scores(table, score), *sides))
    assert Fraction(value, unit) == by_pyfexact(table, *sides)
    return own, [versus(own, "networkx on integers", other)]


def many_small():
    rng = random.Random(1)
    problems = [scores(rng, 5) for _ in range(2_000)]
    (optima, own), (values, other) = timed(
        lambda: [by_pyfexact(*data, "vogel") for data in problems],
        lambda: [by_networkx(*data) for data in problems],
    )
    assert values == optima
    return own, [versus(own, "networkx", other)]


def in_a_process(code, *args):
    """Give the output, and the peak memory, which a count taken after a fork would overstate."""
    peak = "atexit.register(lambda: sys.stderr.write(open('/proc/self/status').read()))"
    command = [sys.executable, "-c", f"import atexit, sys; {peak}; {code}", *args]
    done = subprocess.run(command, capture_output=True, check=True)
    return done.stdout, f"peak {int(done.stderr.partition(b'VmHWM:')[2].split()[0]) / 1024:.0f} MB"


def whole_process(decimals):
    table, supply, demand = pair_table(1000, decimals)
    costs, unit = whole_scores(table, decimals)
    lines = [
        ",".join([*(f'"({x}, {y})"' for x, y in row), str(s)])
        for row, s in zip(table.tolist(), supply, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        path, code = Path(folder) / "large.csv", "from pyfexact.cli import main; main()"
        path.write_text("\n".join([*lines, ",".join(map(str, demand))]))
        ((output, peak), own), (value, other) = timed(
            lambda: in_a_process(code, "solve", path, "--json"),
            lambda: by_networkx(costs, supply, demand),
        )
    assert Fraction(json.loads(output)["cost"]) == Fraction(value, unit)
    return own, [versus(own, "networkx", other), peak]


def array_process():
    table, *sides = pair_table(1000, 4)
    code = (
        "import numpy; from pyfexact import Problem, solve; "
        "print(solve(Problem(*numpy.load(sys.argv[1]).values())).cost)"
    )
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "large.npz", table, *sides)
        [((output, peak), own)] = timed(lambda: in_a_process(code, path))
    assert_close(Fraction(output.decode()), in_floats(float_scores(table), *sides))
    return own, [peak]


def growth(make):
    """The larger table has ten times the cells."""
    problems, peaks = [make(1000), make(3162)], []
    (_, small), (_, large) = timed(*(partial(by_pyfexact, *data) for data in problems))
    for costs, *sides in problems:
        tracemalloc.start()
        optimum = by_pyfexact(costs, *sides)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert_close(optimum, in_floats(float_scores(np.array(costs, float)), *sides))
    return large, [
        f"{large / small:.1f}× the time and {peaks[1] / peaks[0]:.1f}× the memory of 1000 × 1000"
    ]


def start_up():
    example = Path(__file__).parent.parent / "papers_examples" / "kumar2019" / "example3.csv"

    def python(*args):
        return partial(subprocess.run, [sys.executable, *args], capture_output=True, check=True)

    (_, own), (_, other) = timed(
        python("-m", "pyfexact", "solve", example), python("-c", "import sympy, networkx")
    )
    return own, [f"{own / other:.2f}× the time of importing sympy and networkx"]


CASES = {
    "pairs": ("1000 × 1000 pairs, two decimals", lambda: against_pot(*pair_table(1000, 2))),
    "fine-pairs": ("1000 × 1000 pairs, four decimals", lambda: against_pot(*pair_table(1000, 4))),
    "floats": ("1000 × 1000 floats, two decimals", floats),
    "triangles": ("1000 × 1000 triangular numbers", triangles),
    "medium-pairs": ("100 × 100 pairs, two decimals", lambda: medium_pairs("normalized", 2)),
    **{
        f"{score}-{decimals}": (
            f"100 × 100 pairs, {word} decimals, `{score}`",
            partial(medium_pairs, score, decimals),
        )
        for score in ("ma-xu", "peng")
        for decimals, word in ((2, "two"), (4, "four"))
    },
    "process": ("1000 × 1000 pairs, two decimals, CSV to JSON", lambda: whole_process(2)),
    "fine-process": ("1000 × 1000 pairs, four decimals, CSV to JSON", lambda: whole_process(4)),
    "array-process": ("1000 × 1000 pairs, four decimals, a whole script", array_process),
    "pair-growth": ("3162 × 3162 pairs, four decimals", lambda: growth(lambda n: pair_table(n, 4))),
    "scores": ("1000 × 1000, random scores", lambda: race(scores, 1000)),
    "distances": ("1000 × 1000, squared distances", lambda: race(distances, 1000)),
    "grid": ("1024 × 1024, squared distances on a 32 × 32 grid", lambda: race(grid, 1024)),
    "assignment": ("1000 × 1000, assignment", lambda: race(assignment, 1000)),
    "forbidden": ("1000 × 1000, 90% of the routes forbidden", lambda: race(forbidden, 1000)),
    "medium": ("100 × 100, random scores", lambda: race(scores, 100)),
    "digits": ("300 × 300, 30-digit costs", lambda: race(long_costs, 300, ["networkx"])),
    "coprime": ("50 × 50, unrelated denominators", lambda: race(coprime, 50, ["networkx"])),
    "growth": ("3162 × 3162, random scores", lambda: growth(partial(scores, random.Random(1)))),
    "small": ("2,000 problems of 5 × 5, Vogel and optimum", many_small),
    "start-up": ("Solving an example, whole process", start_up),
}

if __name__ == "__main__":
    by_pyfexact(*scores(random.Random(0), 40))  # Loads the engine, as the peers are loaded.
    print("| Work | pyfexact | Against |\n|---|---|---|")
    for case in sys.argv[1:] or CASES:
        title, measure = CASES[case]
        seconds, results = measure()
        print(f"| {title} | {seconds:.3g} s | {'; '.join(results)} |", flush=True)
