import random
from fractions import Fraction

import numpy as np
import pytest
from oracles import networkx_optimum, tied_problem

from pyfexact import InputError, Problem, check, solve
from pyfexact.transport.engines.network import _word_limit

PRIMES = [p for p in range(1000, 5000) if all(p % k for k in range(2, 71))]
COSTS = {
    "ties": lambda rng, c, limit: c,
    "fractions": lambda rng, c, limit: Fraction(c, rng.randint(1, 7)),
    "at the word limit": lambda rng, c, limit: rng.choice([-1, 1]) * (limit - abs(c)),
    "past the word limit": lambda rng, c, limit: rng.choice([-1, 1]) * (limit + abs(c)),
    "edge of 64 bits": lambda rng, c, limit: rng.choice([-(2**63), 2**63 - 1, c]),
    "30 digits": lambda rng, c, limit: c * 10**30 + rng.randint(0, 3),
    "huge denominators": lambda rng, c, limit: (
        c + Fraction(rng.randint(0, 1), rng.choice(PRIMES) ** 90)
    ),
}
IRRATIONAL = {
    "roots in disguise": lambda rng, c, limit: rng.choice(
        [f"{c}*(sqrt(2) + sqrt(3))", f"{c}*sqrt(5 + 2*sqrt(6))", c]
    ),
    "finer than the rounding": lambda rng, c, limit: f"{c}*sqrt(2) + {rng.randint(0, 2)}e-50",
}


@pytest.mark.parametrize("kind", COSTS | IRRATIONAL)
def test_both_engines_agree(kind):
    rng, make = random.Random(kind), (COSTS | IRRATIONAL)[kind]
    for _ in range(15 if kind in IRRATIONAL else 60):
        pattern, supply, demand = tied_problem(rng, most=7, forbidden=0.25)
        limit = _word_limit((len(supply), len(demand) + (sum(supply) != sum(demand))))
        costs = [[c if c is None else make(rng, c, limit) for c in row] for row in pattern]
        unit = rng.choice([1, Fraction(1, 3), 10**25])
        margins = [x * unit for x in supply], [x * unit for x in demand]
        problem = Problem(costs, *margins, rng.choice(["min", "max"]))
        fast, slow = solve(problem, engine="network"), solve(problem, engine="modi")
        assert (fast.status, fast.value, fast.unique) == (slow.status, slow.value, slow.unique)
        assert check(fast.to_dict())


@pytest.mark.parametrize("share", [0, 0.5, 0.93])
@pytest.mark.parametrize("largest", [0, 1, 10**4, 10**30])
def test_large_problems_match_networkx(share, largest):
    rng = random.Random(7)
    costs = [
        [None if rng.random() < share else rng.randint(0, largest) for _ in range(45)]
        for _ in range(60)
    ]
    for supply, demand in [
        ([3] * 60, [4] * 45),
        ([rng.randint(0, 9) for _ in range(60)], [2] * 45),
    ]:
        solution = solve(Problem(costs, supply, demand))
        assert (solution.engine, solution.start) == ("network", None)
        assert solution.cost == networkx_optimum(costs, supply, demand)


def test_a_start_is_given_when_asked_for_and_steps_use_modi():
    problem = Problem(np.arange(1600).reshape(40, 40) ** 2 % 97, np.ones(40), np.ones(40, int))
    fast, slow = solve(problem, "least-cost"), solve(problem, "least-cost", steps=True)
    assert (fast.engine, slow.engine) == ("network", "modi")
    assert (fast.start.cost, fast.cost) == (slow.start.cost, slow.cost)


def test_steps_are_refused_by_name():
    with pytest.raises(InputError, match="no steps"):
        solve(Problem([[1]], [1], [1]), steps=True, engine="network")


@pytest.mark.parametrize("speck", ["0", "1e-40", "-1e-40"])
def test_irrational_margins_that_tie_or_nearly_do(speck):
    rng = random.Random(speck)
    for _ in range(25):
        costs, *counts = tied_problem(rng, most=4, forbidden=0.25)
        supply, demand = ([f"{k}*sqrt(2)" for k in side] for side in counts)
        supply[0] = f"abs({supply[0]} + {speck})"
        problem = Problem(costs, supply, demand, rng.choice(["min", "max"]))
        fast, slow = solve(problem, engine="network"), solve(problem, engine="modi")
        assert (fast.status, fast.value, fast.unique) == (slow.status, slow.value, slow.unique)
