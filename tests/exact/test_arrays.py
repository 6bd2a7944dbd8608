"""Arithmetic on arrays against fractions and mpmath."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyfexact.exact.arithmetic import EXACT
from pyfexact.exact.arrays import functions
from pyfexact.exact.arrays.arithmetic import Entrywise
from pyfexact.exact.arrays.bounds import bounds_of
from pyfexact.exact.arrays.integers import distinct_rows, objects
from pyfexact.exact.arrays.numbers import BITS, Enclosures, Ratios
from pyfexact.language.reals.evaluator import Plain
from pyfexact.language.reals.read import read_number
from pyfexact.language.syntax.parser import parse

EDGES = [s * (2**k + d) for k in (21, 31, 32, 62, 63) for d in (-1, 0, 1) for s in (1, -1)]
numerators = st.sampled_from([*EDGES, 3037000499, 3037000500]) | st.integers(-9, 9)
columns = st.lists(st.tuples(numerators, numerators), min_size=1, max_size=3)
units = st.sampled_from([1, 3, 100, 2**62, 10**30])


def run(text, rows, unit, other=None):
    ar = Entrywise(len(rows))
    x, y = (objects(side) for side in zip(*rows, strict=True))
    names = {"x": Ratios.of(x, unit), "y": Ratios.of(y, other or unit)}
    return Plain(ar, names).number(parse(text)), ar.unsettled


@pytest.mark.parametrize(
    "text",
    [
        "x + y",
        "x - y",
        "-x*y",
        "x^3",
        "x/7 + 2^62",
        "min(x, y)",
        "abs(x) + floor(y)",
        "sqrt(x^2)^2",
    ],
)
@given(columns, units, units)
def test_rationals_are_exact_at_the_edge_of_a_word(text, rows, unit, other):
    found, unsettled = run(text, rows, unit, other)
    for k, (x, y) in enumerate(rows):
        value = Plain(EXACT, {"x": Fraction(x, unit), "y": Fraction(y, other)}).number(parse(text))
        assert not unsettled[k]
        if isinstance(found, Ratios):
            assert Fraction(int(found.above[k]), found.unit) == value
        else:
            assert found.low[k] <= value * 2**BITS <= found.high[k]


FORMULAS = {
    "x/y": lambda x, y: x / y,
    "sqrt(x) - y": lambda x, y: mpmath.sqrt(x) - y,
    "x^(2/3)*y^(1/17)": lambda x, y: mpmath.cbrt(x) ** 2 * mpmath.root(y, 17),
    "exp(x*y)*(x - pi)": lambda x, y: mpmath.exp(x * y) * (x - mpmath.pi),
    "exp(1/y)": lambda x, y: mpmath.exp(1 / y),
    "log(x) + x^y": lambda x, y: mpmath.log(x) + x**y,
    "tan(x) + atan(y)": lambda x, y: mpmath.tan(x) + mpmath.atan(y),
    "asin(x/30) - acos(y/30)": lambda x, y: mpmath.asin(x / 30) - mpmath.acos(y / 30),
    "sqrt(x - y) if x > y else 1/3": lambda x, y: (
        mpmath.sqrt(x - y) if x > y else mpmath.mpf(1) / 3
    ),
}


@pytest.mark.parametrize("text", FORMULAS)
def test_enclosures_hold_the_value_and_are_narrow(text):
    rows = np.random.default_rng(0).integers(-1000, 3000, (300, 2)).tolist()
    rows += [(0, 0), (0, 1), (1, 0), (100, 100), (3000, -3000)]
    found, unsettled = run(text, rows, 100)
    assert unsettled.mean() < 0.6
    with mpmath.workprec(3000):
        speck = mpmath.mpf(1e-99)  # mpmath rounds too, where the value is an end.
        for k in np.flatnonzero(~unsettled):
            value = FORMULAS[text](*(mpmath.mpf(x) / 100 for x in rows[k])) * 2**BITS
            assert found.low[k] - speck <= value <= found.high[k] + speck
            assert found.high[k] - found.low[k] < 2**66 * (1 + abs(value) / 2**BITS)


@given(st.integers(-(2**131), 2**131), st.integers(0, 125), st.booleans())
def test_exp_of_a_wide_enclosure(low, bits, at_the_end_of_a_step):
    low |= (2**120 - 1) * at_the_end_of_a_step
    ends = low, low + 2**bits - 1
    found, failed = functions.exp(Enclosures(*(objects([end]) for end in ends)))
    with mpmath.workprec(400):
        least, most = (mpmath.exp(mpmath.mpf(end) / 2**BITS) * 2**BITS for end in ends)
        assert failed[0] or found.low[0] <= least <= most <= found.high[0]
    assert failed[0] == (bits > 120)


def test_a_tie_of_enclosures_is_left_to_exact_arithmetic():
    text = "1 if sqrt(x)*sqrt(x) < y else 0"
    assert run(text, [(2, 2), (2, 3), (2, 1), (-1, 0)], 1)[1].tolist() == [1, 0, 0, 1]


@given(st.lists(st.sampled_from(["sqrt(2)", "-exp(50)", "1/3", "7^-900", "0", "1 - log(3)", "5"])))
def test_bounds_hold_every_cost(texts):
    costs = [*map(read_number, texts), 1]
    bounds = bounds_of([], costs, None, (1, len(costs)))
    for side, found in ((1, bounds), (-1, bounds.negated())):
        for cost, low in zip(costs, found.floors[0].tolist(), strict=True):
            assert low <= side * cost * found.unit <= low + found.slack


@given(st.lists(st.tuples(numerators, numerators), max_size=9), st.booleans())
def test_distinct_rows(rows, as_words):
    if as_words:
        rows = [row for row in rows if max(map(abs, row)) < 2**63]
    table = np.array(rows, np.int64 if as_words else object).reshape(-1, 2)
    found, codes = distinct_rows(table)
    assert (len(found), found[codes].tolist()) == (len(set(rows)), table.tolist())
