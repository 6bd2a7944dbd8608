"""Re-verify a result by linear-programming duality. Imports no solver."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import sub
from typing import Any

from pyfexact.errors import InputError, LimitError, at
from pyfexact.exact.format import brief, contrasted
from pyfexact.exact.real import Irrational, Real, floor
from pyfexact.exact.table import Crisp, Table
from pyfexact.language.reals.read import read_number

FORMAT = 1


@dataclass(frozen=True)
class Check:
    """Whether a result proves what it says. `reason` names the first condition that fails."""

    valid: bool
    reason: str

    def __bool__(self) -> bool:
        return self.valid


def check(result: Mapping[str, Any]) -> Check:
    """Verify the JSON of `solve`, from its problem, plan, potentials and cost (or witness) alone.

    A minimum is proved by a feasible plan and potentials with u[i] + v[j] <= c[i][j] on open
    routes, <= 0 on the side with the larger total, and supply·u + demand·v equal to the cost.

    >>> problem = {"costs": [["7"]], "supply": ["3"], "demand": ["3"], "sense": "min"}
    >>> result = {"status": "optimal", "problem": problem, "plan": [["3"]], "cost": "21"}
    >>> check(result | {"u": ["0"], "v": ["7"]}).valid
    True
    >>> check(result | {"u": ["0"], "v": ["8"]}).reason
    'u[1] + v[1] = 8 is above the cost 7 of route (1, 1)'
    """
    if not isinstance(result, Mapping) or "problem" not in result:
        raise InputError(
            "this is no result: it has no key 'problem'; use solve --json or to_dict()"
        )
    if result.get("format", FORMAT) != FORMAT:
        raise InputError(f"the result is not in format {FORMAT}; a newer pyfexact may read it")
    try:
        crisp = _read_problem(result["problem"])
        if result.get("status") == "infeasible":
            fault = witness_fault(crisp, *_read_witness(result.get("witness"), crisp))
            return Check(not fault, fault or "the witness proves that no plan exists")
        if result.get("status") != "optimal":
            raise InputError("status is neither 'optimal' nor 'infeasible'")
        fault = _optimum_fault(crisp, result)
    except LimitError:
        raise
    except InputError as error:
        return Check(False, str(error))
    return Check(not fault, fault or "the plan is feasible and the potentials prove it optimal")


def _numbers(values: object, name: str, count: int | None, gaps: bool = False) -> list[Any]:
    if not isinstance(values, list) or not values or len(values) != (count or len(values)):
        raise InputError(f"{name} is not a list of {count or 'one or more'} numbers")
    with at(name):
        return [None if gaps and value is None else read_number(value) for value in values]


def _matrix(rows: object, name: str, m: int, n: int, gaps: bool = False) -> list[list[Any]]:
    if not isinstance(rows, list) or len(rows) != m:
        raise InputError(f"{name} does not have {m} rows")
    return [_numbers(row, f"{name} row {i}", n, gaps) for i, row in enumerate(rows, 1)]


def _read_problem(problem: object) -> Crisp:
    if not isinstance(problem, Mapping) or problem.get("sense", "min") not in ("min", "max"):
        raise InputError("problem needs costs, supply, demand and a sense of 'min' or 'max'")
    supply, demand = (_numbers(problem.get(key), key, None) for key in ("supply", "demand"))
    if min(supply + demand) < 0:
        raise InputError("a supply or demand is negative")
    costs = _matrix(problem.get("costs"), "costs", len(supply), len(demand), gaps=True)
    table = Table(tuple(map(tuple, costs)))
    return Crisp(table, tuple(supply), tuple(demand), problem.get("sense") == "max")


def _read_witness(witness: object, crisp: Crisp) -> list[set[int]]:
    sides = []
    for key, count in zip(("sources", "destinations"), crisp.shape, strict=True):
        lines = witness.get(key) if isinstance(witness, Mapping) else None
        if not isinstance(lines, list) or any(
            type(k) is not int or not 0 < k <= count for k in lines
        ):
            raise InputError(f"witness has no list of {key} numbered from 1 to {count}")
        sides.append({k - 1 for k in lines})
    return sides


def _optimum_fault(crisp: Crisp, result: Mapping[str, Any]) -> str | None:
    m, n = crisp.shape
    plan = _matrix(result.get("plan"), "plan", m, n)
    shipments = {(i, j): x for i, row in enumerate(plan) for j, x in enumerate(row) if x}
    with at("cost"):
        cost = read_number(result.get("cost"))
    if fault := plan_fault(crisp, shipments, cost):
        return fault
    feasible = "the plan is feasible and has its stated cost, but no potentials"
    if result.get("objective", "score") != "score" or "total" in result:
        return f"{feasible} can prove it optimal for an objective other than the sum of scores"
    if result.get("u") is None or result.get("v") is None:
        return f"{feasible} prove it optimal"
    return potentials_fault(
        crisp, _numbers(result["u"], "u", m), _numbers(result["v"], "v", n), cost
    )


def plan_fault(crisp: Crisp, shipments: Mapping[tuple[int, int], Real], cost: Real) -> str | None:
    """Name the first reason why the plan is not feasible at this cost."""
    sent: list[Real] = [0] * len(crisp.supply)
    received: list[Real] = [0] * len(crisp.demand)
    total: Real = 0
    for (i, j), amount in shipments.items():
        price = crisp.costs.rows[i][j]
        if amount < 0:
            return f"route ({i + 1}, {j + 1}) ships the negative amount {brief(amount)}"
        if price is None:
            return f"route ({i + 1}, {j + 1}) is forbidden but ships {brief(amount)}"
        sent[i] += amount
        received[j] += amount
        total += amount * price
    for line, name, totals, margins, slack in (
        ("row", "supply", sent, crisp.supply, crisp.gap > 0),
        ("column", "demand", received, crisp.demand, crisp.gap < 0),
    ):
        for k, (actual, margin) in enumerate(zip(totals, margins, strict=True), 1):
            if actual > margin or (actual != margin and not slack):
                return f"{line} {k} ships {{}} against a {name} of {{}}".format(
                    *contrasted(actual, margin)
                )
    if total != cost:
        return "the plan costs {}, not the stated {}".format(*contrasted(total, cost))
    return None


def potentials_fault(crisp: Crisp, u: Sequence[Real], v: Sequence[Real], cost: Real) -> str | None:
    """Name the first reason why the potentials do not prove that `cost` is the best possible."""
    side, beyond = (-1, "below") if crisp.maximize else (1, "above")
    for i in _doubtful_rows(crisp, u, v):
        for j, price in enumerate(crisp.costs.rows[i]):
            if price is not None and side * (u[i] + v[j] - price) > 0:
                both, limit = contrasted(u[i] + v[j], price)
                return (
                    f"u[{i + 1}] + v[{j + 1}] = {both} is {beyond} "
                    f"the cost {limit} of route ({i + 1}, {j + 1})"
                )
    name, larger = ("u", u) if crisp.gap > 0 else ("v", v if crisp.gap else ())
    for k, potential in enumerate(larger, 1):
        if side * potential > 0:
            return (
                f"{name}[{k}] = {brief(potential)} is {beyond} 0 on the side with the larger total"
            )
    bound = sum(x * y for x, y in zip((*crisp.supply, *crisp.demand), (*u, *v), strict=True))
    if bound != cost:
        return "supply·u + demand·v = {} differs from the cost {}".format(*contrasted(bound, cost))
    return None


def _doubtful_rows(crisp: Crisp, u: Sequence[Real], v: Sequence[Real]) -> Iterable[int]:
    """Yield the rows that a quick pass over integers could not clear."""
    if Irrational in crisp.costs.types or any(isinstance(x, Irrational) for x in (*u, *v)):
        yield from range(len(u))
        return
    if not crisp.costs.integral:
        yield from _doubtful_fraction_rows(crisp, u, v)
        return
    rows, unit = crisp.costs.cleared
    best = max if crisp.maximize else min
    columns = [_whole(x * unit) for x in v]
    for i, row in enumerate(rows):
        if crisp.costs.has_gaps:
            margins: Iterable[Real] = (
                c - x for c, x in zip(row, columns, strict=True) if c is not None
            )
        else:
            margins = map(sub, row, columns)
        bound = u[i] * unit
        if best(bound, best(margins, default=bound)) != bound:
            yield i


def _doubtful_fraction_rows(crisp: Crisp, u: Sequence[Real], v: Sequence[Real]) -> Iterable[int]:
    # Three floors lose less than 3 units in all, so a lead of 3 settles a cell in integers.
    side, unit = -1 if crisp.maximize else 1, 1 << 64
    columns = [floor(x * unit) for x in v]
    for i, row in enumerate(crisp.costs.cleared[0]):
        low = floor(u[i] * unit)
        if any(
            c is not None
            and side * (c.numerator * unit // c.denominator - low - columns[j]) < 3
            and side * (c - u[i] - v[j]) < 0
            for j, c in enumerate(row)
        ):
            yield i


def _whole(x: Real) -> Real:
    return x.numerator if isinstance(x, Fraction) and x.denominator == 1 else x


def witness_fault(crisp: Crisp, sources: set[int], destinations: set[int]) -> str | None:
    """Name the reason why these lines do not show that no plan exists.

    Either the destinations need more than the only sources that reach them hold, or the sources
    must ship more than the only destinations that they reach can take.
    """
    rows, (m, n) = crisp.costs.rows, crisp.shape
    excess = sum(crisp.supply[i] for i in sources) - sum(crisp.demand[j] for j in destinations)
    if excess < 0 <= crisp.gap:
        leaks = ((i, j) for i in range(m) if i not in sources for j in destinations)
    elif crisp.gap <= 0 < excess:
        leaks = ((i, j) for i in sources for j in range(n) if j not in destinations)
    else:
        return "the totals of the witness show no amount that must go unserved"
    for i, j in leaks:
        if rows[i][j] is not None:
            return f"the witness overlooks the open route ({i + 1}, {j + 1})"
    return None
