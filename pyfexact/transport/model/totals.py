"""The fuzzy total Σ x·c of a plan, in the operations of the problem's own number."""

from collections.abc import Mapping
from contextlib import suppress

from pyfexact.errors import InputError, Undecided
from pyfexact.exact import functions
from pyfexact.exact.format import exact_text
from pyfexact.exact.real import Real
from pyfexact.fuzzy.number import PFN, from_powers, pair_json, powers_of
from pyfexact.fuzzy.operations import Powers
from pyfexact.language.semantics.definitions import ADD, SCALE
from pyfexact.language.semantics.results import Parts
from pyfexact.transport.model.balanced import Cell, shipments
from pyfexact.transport.model.entries import Entry
from pyfexact.transport.model.problem import Problem

# Up to this size the powers in a total of PFNs are multiplied out.
_WRITTEN_OUT_BITS = 2_000
# In these numbers, a crisp c is (c, c, …).
_POINTS_ON_A_LINE = "interval", "triangular", "trapezoidal"
Factors = list[tuple[Real, Real]]


def _terms(problem: Problem, flows: Mapping[Cell, Real]) -> list[tuple[Real, Entry]]:
    return [(x, problem.entry(i, j)) for (i, j), x in shipments(problem.crisp, flows).items()]


def _factors(problem: Problem, flows: Mapping[Cell, Real]) -> tuple[Factors, Factors]:
    """Give the powers whose products are 1 − μ^q and ν^q of the total."""
    terms = [(x, powers_of(c)[0]) for x, c in _terms(problem, flows) if isinstance(c, PFN)]
    return [(1 - c.m, x) for x, c in terms], [(c.n, x) for x, c in terms]


def adds_pfns(problem: Problem, flows: Mapping[Cell, Real]) -> bool:
    """Tell whether a plan of a table of PFNs ships at PFNs alone."""
    kinds = problem.cost_types - {type(None)}
    if PFN not in kinds or kinds == {PFN}:
        return PFN in kinds
    return all(isinstance(c, PFN) for _, c in _terms(problem, flows))


def pfn_total(problem: Problem, flows: Mapping[Cell, Real]) -> PFN:
    """Give ⊕ x·c, by way of logarithms so that large shipments build no large numbers."""

    def product(factors: Factors) -> Real:
        if not all(y for y, _ in factors):
            return 0
        return functions.exp(functions.total([x * functions.log(y) for y, x in factors]))

    rest, n = map(product, _factors(problem, flows))
    return from_powers(Powers(1 - rest, n), problem.q)


def pfn_total_json(problem: Problem, flows: Mapping[Cell, Real]) -> list[str]:
    """Write ⊕ x·c. A long one stays a formula: to simplify it would take longer than to solve."""
    sides = _factors(problem, flows)
    whole = all(type(x) is int for _, x in sides[0])
    size = sum(x * functions.bit_size(y) for side in sides for y, x in side) if whole else None
    if size is not None and size <= _WRITTEN_OUT_BITS:
        return pair_json(pfn_total(problem, flows))

    def product(factors: Factors) -> str:
        if not all(y for y, _ in factors):
            return "0"
        terms = (f"({exact_text(x)})*log({exact_text(y)})" for y, x in factors)
        return f"exp({' + '.join(terms)})"

    rest, n = map(product, sides)
    return [f"(1 - {rest})**(1/{problem.q})", f"{n}**(1/{problem.q})"]


def parts_total(problem: Problem, flows: Mapping[Cell, Real]) -> Parts | None:
    """Give Σ x·c for another number, if it has + and k* and the total is within the limits."""
    numbers = problem.tuples
    if problem.kind not in ("I", "III") or not numbers.kind:
        return None
    if not {ADD, SCALE} <= numbers.kind.definitions.keys():
        return None
    with suppress(InputError, Undecided):
        name, size = numbers.kind.name, len(numbers.kind.parts)
        terms = _terms(problem, flows) or [
            (0, next(c for row in problem.entries for c in row if isinstance(c, Parts)))
        ]
        amounts, costs = map(list, zip(*terms, strict=True))
        if name in _POINTS_ON_A_LINE and name not in numbers.declared:
            costs = [c if isinstance(c, Parts) else Parts(name, (c,) * size) for c in costs]
        if all(isinstance(c, Parts) for c in costs):
            found = numbers.evaluator("sum(x[i]*a[i] for i)")(x=amounts, a=costs)
            return found if isinstance(found, Parts) else None
    return None
