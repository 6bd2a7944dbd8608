"""Tables in arrays against the same tables read, scored and solved cell by cell."""

import json
import pickle
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from oracles import tied_problem
from scipy.optimize import linear_sum_assignment

from pyfexact import PFN, InputError, Problem, check, degeneracy, render, solve
from pyfexact.fuzzy.scores import SCORES

EDGES = [s * (2**k + d) for k in (31, 53, 62, 63, 64) for d in (-1, 0, 1) for s in (1, -1)]


def outcome(costs, margins=None, solved=True, **options):
    """All that a user can see of a problem, or its error."""
    margins = margins or ([2] * len(costs), [1] * len(costs[0]))
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            problem = Problem(costs, *margins, **options)
        except InputError as error:
            return type(error), str(error), error.cell
    seen = [problem.kind, problem.q, problem.number_name, problem.entries, problem.crisp]
    seen += [problem.to_dict(), bool(heard)]
    if solved:
        solution = solve(problem)
        assert check(solution.to_dict())
        seen += [solution.status, solution.value, solution.unique]
    return seen


@pytest.fixture(scope="session")
def agree(as_large):
    def compare(costs, margins=None, **options):
        plain = outcome(costs, margins, **options)
        with as_large():
            assert outcome(costs, margins, **options) == plain
        return plain

    return compare


def tables(cells, most=4):
    return st.integers(1, most).flatmap(
        lambda n: st.lists(st.lists(cells, min_size=n, max_size=n), min_size=1, max_size=most)
    )


integers = st.sampled_from(EDGES) | st.integers(-5, 5)
short_floats = st.builds(lambda k, d: k / 10**d, st.integers(-(10**15), 10**15), st.integers(0, 22))
floats = (
    short_floats
    | st.floats()
    | short_floats.map(lambda x: float(np.nextafter(x, 1)))
    | st.sampled_from([0.1 + 0.2, 1e15, 1e23, 5e-324, -0.0, 0.25, np.inf, 999999999999999.9])
)


@given(tables(integers | st.none()), st.sampled_from(["min", "max"]))
def test_integers_at_the_edge_of_a_word(agree, costs, sense):
    agree(costs, sense=sense)


@given(st.data(), st.sampled_from([np.int8, np.int64, np.uint64]), st.sampled_from(["min", "max"]))
def test_arrays_of_integers(agree, data, dtype, sense):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    costs = data.draw(tables(st.sampled_from([low, low + 1, 0, 1, high - 1, high])))
    agree(np.array(costs, dtype), sense=sense)


@given(tables(floats), st.sampled_from(["min", "max"]))
def test_floats_mean_their_shortest_decimal(agree, costs, sense):
    for table in (costs, np.array(costs)):
        found = agree(table, sense=sense)
    if np.isfinite(costs).all():
        assert found[3] == tuple(tuple(Fraction(repr(x)) for x in row) for row in costs)


@given(tables(st.floats(width=32) | st.integers(-(10**7), 10**7).map(lambda k: k / 1000)))
def test_narrow_floats_print_themselves(agree, costs):
    agree(np.array(costs, np.float32), solved=False)


ODD = [None, "M", "-", "1/3", " 2.50 ", "1e3", "sqrt(2)", "1/0", "", True, 1e23, 10**23, 10**400]
ODD += [Fraction(1, 3**100), Decimal("0.1"), sympy.Rational(2, 7), np.int64(3), np.float32(0.1)]


@given(tables(st.sampled_from(ODD) | st.integers(0, 3) | st.sampled_from([0.5, "0.5", "7"])))
def test_any_mixture_of_cells(agree, costs):
    agree(costs)


GRADES = [0, 0.1, 0.28, 0.5, 0.6, 0.7071, 0.8, 0.96, 1]
PAIRS = [(x, y) for x in GRADES for y in GRADES if x * x + y * y < 1.00001]
FORMS = [tuple, list, np.array, str, lambda x: PFN(*x), lambda x: tuple(map(str, x))]
ODD_PAIRS = [None, 0, 999, "M", (1 / 3, 0.1), ("sqrt(2)/2", 0.5), "<0.5; 0.5>", ("5/13", "12/13")]
ODD_PAIRS += [PFN("sqrt(2)/2", 0)]
BAD_PAIRS = [(0.6, 0.8000000001), (-0.1, 0.2), (0.2,), (0.1, 0.1, 0.1), (np.nan, 0), (None, 0)]
BAD_PAIRS += [(2**32, 0), (True, 0), "(0.5, x)", PFN(0.9, 0.6, 3), (0.6, 0.8000000000000002)]
FORMULAS = ["mu - nu", "mu/(mu + nu)", "sqrt(mu) - 1/3", "mu^nu", "log(1 + mu) - acos(nu)", "2"]
FORMULAS += ["mu if nu == 0 else mu/nu", "cbrt(mu - nu)", "floor(10*sqrt(mu))", "x1 - x2", "mu^-2"]
FORMULAS += ["max(exp(mu) - 1, nu)", "sqrt(2)*mu", "mu^q - 2^62*nu", lambda a: a.mu]


@pytest.mark.parametrize("score", [*SCORES, *FORMULAS])
def test_every_score_with_exact_ties(agree, score):
    rng = random.Random(str(score)[:9])
    for turn in range(6):
        pattern, *margins = tied_problem(rng, most=4)
        some = rng.sample(PAIRS, 3)
        cells = [rng.choice(FORMS)(x) for x in (*some, *(x[::-1] for x in some))]
        cells += rng.sample(ODD_PAIRS, turn % 2)
        costs = [[c if c is None else rng.choice(cells) for c in row] for row in pattern]
        options = {"q": rng.choice([None, None, 3]), "decimals": rng.choice([None, None, 2])}
        agree(costs, margins, score=score, sense=rng.choice(["min", "max"]), **options)


@given(
    tables(st.sampled_from(PAIRS) | st.sampled_from(PAIRS + BAD_PAIRS + ODD_PAIRS)),
    st.sampled_from([None, 1, 2, 19, 200]),
    st.sampled_from(["normalized", "mu/nu", "x1"]),
)
def test_the_first_bad_pair_is_named_by_its_cell(agree, costs, q, score):
    agree(costs, q=q, score=score, solved=False)


@given(tables(st.tuples(*[st.sampled_from([*GRADES, 1e-9, 1 / 3, -0.5, np.inf])] * 2), most=2))
def test_arrays_of_pairs(agree, costs):
    agree(np.array(costs, float))


NUMBERS = {
    "triangular": 3,
    "trapezoidal": 4,
    "interval": 2,
    "picture": 3,
    "spherical": 3,
    "neutrosophic": 3,
    "interval-pfn": 4,
    "own": 2,
}
OWN = {"own": {"parts": ["x", "y"], "valid": "x == 0 or y/x >= 1", "score": "sqrt(y) + x^2"}}


@pytest.mark.parametrize("number", NUMBERS)
def test_other_numbers_take_the_same_path(agree, as_large, number):
    rng, options = random.Random(number), {"number": number, "numbers": OWN}
    for turn in range(8):
        cells = [[rng.randint(0, 33) / 100 for _ in range(NUMBERS[number])] for _ in range(6)]
        cells = [sorted(x) for x in cells[:5]] + [cells[5] if turn % 2 else sorted(cells[5])]
        costs = np.array(cells).reshape(2, 3, -1)
        agree(costs, **options, **({"score": "x2 - x1/3"} if turn > 5 else {}))
        if turn == 0:
            with as_large():
                problem = Problem(costs, [3, 3], [2, 2, 2], **options)
            assert problem._packed.others == ()
            assert "entries" not in vars(problem)


def test_frames_masks_and_matrices(agree):
    values = np.array([[0.5, np.inf, 2], [1, 3, 0.125]])
    for table in (pd.DataFrame(values), pd.DataFrame(values).astype({2: "float32"})):
        assert agree(table, ([2, 1], [1, 1, 1]))[3][0] == (Fraction(1, 2), None, 2)
    for table in (np.ma.masked_equal(values, 3), np.ma.masked_equal([[1, 3], [3, 3]], 3)):
        assert agree(table)[3][1][1] is None
    agree(values.T)
    agree(np.ma.masked_equal([[[0.1, 0.2], [0.3, 0.4]]], 0.3))
    agree(values, ([1, 1], [1, 1]))


def pairs(n, decimals):
    return np.floor(np.random.default_rng(n).random((n, n, 2)) * 0.7 * 10**decimals) / 10**decimals


@pytest.mark.parametrize("decimals", [1, 4])
@pytest.mark.parametrize("score", ["normalized", "closeness", "ma-xu", "peng"])
def test_a_large_table_agrees_with_scipy_and_makes_few_objects(score, decimals):
    table = pairs(140 if score == "normalized" else 40, decimals)
    m, n = table[..., 0] ** 2, table[..., 1] ** 2
    costs = {
        "normalized": (1 + m - n) / 2,
        "closeness": (1 - n) / (2 - m - n),
        "ma-xu": np.sign(m - n) * abs(m - n) ** 0.5,
        "peng": m - n + (np.exp(m - n) / (np.exp(m - n) + 1) - 0.5) * (1 - m - n),
    }[score]
    problem = Problem.assignment(table, score=score)
    solution = solve(problem)
    assert float(solution.cost) == pytest.approx(costs[linear_sum_assignment(costs)].sum(), 1e-12)
    assert "Unique" in render(solution)
    assert not {"entries", "rows", "cleared"} & {*vars(problem), *vars(problem.crisp.costs)}


@pytest.mark.parametrize("score", ["normalized", "closeness"])
def test_a_large_problem_is_immutable_and_pickles(score):
    table = pairs(31, 2)
    problem, first = Problem(table, [1] * 31, [1] * 31, score=score), PFN(*table[0, 0])
    table[:] = 0
    solution = solve(problem)
    assert problem.costs[0][0] == first
    assert pickle.loads(pickle.dumps(problem)).to_dict() == problem.to_dict()
    assert pickle.loads(pickle.dumps(solution)).to_dict() == solution.to_dict()
    rounded = problem.replace(score="zhang-xu", decimals=1)
    assert solve(rounded).cost == solve(rounded, engine="modi").cost
    assert degeneracy(rounded, start="northwest", budget=1000).solution.cost == solve(rounded).cost


@pytest.mark.parametrize("form", ['"({}, {})"', "({},{})", '"[{}; {}]"', '"({}, {}, 1)"', "{}"])
def test_a_large_file_gives_the_json_of_its_array(form, write, run):
    table = pairs(33, 3)
    options = {"score": "x1 - x3"} if form.endswith('1)"') else {}
    lines = [",".join(form.format(*pair) for pair in row) + ",2" for row in table.tolist()]
    lines[5] = "M," + ",".join(form.format(*pair) for pair in table[5, 1:].tolist()) + ",2"
    path = write("large.csv", "\n".join([*lines, ",".join(["2"] * 33)]))
    cells = table[..., 0] if form == "{}" else np.dstack([table, np.ones((33, 33, len(options)))])
    rows = cells.tolist()
    rows[5][0] = None
    expected = solve(Problem(rows, [2] * 33, [2] * 33, **options)).to_dict()
    output = run("solve", path, "--json", *(f"--score={x}" for x in options.values()))
    assert output.data | {"reading": None} == expected
    assert f' "problem": {json.dumps(expected["problem"])},' in output.stdout.splitlines()


@pytest.mark.parametrize("side", [3, 31])
def test_tuples_are_scored_at_the_rung_of_the_pfns_beside_them(side):
    table, margin = pairs(side, 2), [PFN(0.9, 0.6, 3)] * side
    problem = Problem(table, margin, margin, score="x1^q/(1 + x2)")
    costs = table[..., 0] ** 3 / (1 + table[..., 1])
    least = costs[linear_sum_assignment(costs)].sum() * 0.9**3 / 1.6
    for same in (problem, problem.replace(sense="min"), pickle.loads(pickle.dumps(problem))):
        assert float(solve(same).cost) == pytest.approx(least, 1e-12)


def test_a_solution_with_a_declared_number_pickles_and_keeps_its_own_copy():
    numbers = {"own": {"parts": ["x", "y"], "score": "x/(1 + y)^40"}}
    solution = solve(Problem.assignment(pairs(31, 2), number="own", numbers=numbers))
    numbers["own"]["score"] = "y"
    assert pickle.loads(pickle.dumps(solution)).to_dict() == solution.to_dict()


def test_limits_and_faults_come_in_the_order_of_the_cells(agree):
    assert "row 1, column 1" in agree([[(0.3, 0.4)]], score="(1 + mu/1e9)^(1e9*nu)")[1]
    assert "row 1, column 2" in agree([[1, "x"], 7])[1]
