"""Re-verify the JSON of `solve` by duality. Imports no solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any, TypeVar

from pyfexact.checker.hull import Corner, Hull, Potentials, Powers, hull_fault, plan_powers
from pyfexact.checker.linear import plan_fault, potentials_fault, witness_fault
from pyfexact.errors import InputError, LimitError, at
from pyfexact.exact.functions import power
from pyfexact.exact.real import Real
from pyfexact.exact.table import Crisp, Table
from pyfexact.language.reals.read import read_number, read_rung

FORMAT = 1
T = TypeVar("T")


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
    goal = "optimal" if result.get("objective") != "fuzzy" else "to have the least ⊕-total"
    return Check(not fault, fault or f"the plan is feasible and the potentials prove it {goal}")


def _numbers(
    values: object,
    name: str,
    count: int | None,
    gaps: bool = False,
    read_text: Callable[[str], Real] = read_number,
) -> list[Any]:
    if not isinstance(values, list) or not values or len(values) != (count or len(values)):
        raise InputError(f"{name} is not a list of {count or 'one or more'} numbers")
    with at(name):
        return [
            read_text(x) if type(x) is str else None if gaps and x is None else read_number(x)
            for x in values
        ]


def _matrix(rows: object, name: str, m: int, n: int, gaps: bool = False) -> list[list[Any]]:
    if not isinstance(rows, list) or len(rows) != m:
        raise InputError(f"{name} does not have {m} rows")
    read_text = cache(read_number)
    return [_numbers(row, f"{name} row {i}", n, gaps, read_text) for i, row in enumerate(rows, 1)]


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
    if result.get("objective") == "fuzzy" and result.get("certificate") is not None:
        return _fuzzy_fault(crisp, shipments, result)
    feasible = "the plan is feasible and has its stated cost, but no potentials"
    if result.get("objective", "score") != "score" or "total" in result:
        return f"{feasible} can prove it optimal for an objective other than the sum of scores"
    if result.get("u") is None or result.get("v") is None:
        return f"{feasible} prove it optimal"
    u, v = _numbers(result["u"], "u", m), _numbers(result["v"], "v", n)
    return potentials_fault(crisp, shipments, cost, u, v)


def _key(table: object, key: str) -> Any:
    if not isinstance(table, Mapping) or key not in table:
        raise InputError(f"the key {key!r} is missing")
    return table[key]


def _read_powers(pair: object, name: str, q: int) -> Powers:
    mu, nu = _numbers(pair, name, 2)
    if min(mu, nu) < 0:
        raise InputError(f"{name} has a negative grade")
    return 1 - power(mu, q), power(nu, q)


def _read_pfns(rows: object, crisp: Crisp, q: int) -> list[list[Powers | None]]:
    m, n = crisp.shape
    if not isinstance(rows, list) or [isinstance(x, list) and len(x) for x in rows] != [n] * m:
        raise InputError(f"costs is no table of {m} × {n} pairs")
    cells: list[list[Powers | None]] = [[None] * n for _ in range(m)]
    for i, j in product(range(m), range(n)):
        name, score = f"the pair of route ({i + 1}, {j + 1})", crisp.costs.rows[i][j]
        if score is not None:
            rest, nu = cells[i][j] = _read_powers(rows[i][j], name, q)
            if nu > rest or 2 - rest - nu != 2 * score:
                raise InputError(f"{name} is no PFN with the route's cost as its score")
    return cells


def _read_potentials(table: object, crisp: Crisp) -> Potentials:
    u, v = (_numbers(_key(table, x), x, k) for x, k in zip("uv", crisp.shape, strict=True))
    return Potentials(u, v)


def _read_corner(table: object, crisp: Crisp) -> Corner:
    mu, nu = (_read_potentials(_key(table, key), crisp) for key in ("mu", "nu"))
    s, t = _numbers(_key(table, "until"), "until", 2)
    return Corner(mu, nu, (s, t))


def _read_hull(table: object, crisp: Crisp) -> Hull:
    def or_witness(key: str, read: Callable[[Any], T]) -> T | tuple[set[int], set[int]]:
        with at(key):
            part = _key(table, key)
            if isinstance(part, Mapping) and "witness" in part:
                sources, destinations = _read_witness(part["witness"], crisp)
                return sources, destinations
            return read(part)

    def corners(items: object) -> list[Corner]:
        if not isinstance(items, list):
            raise InputError("expected a list")
        return [_read_corner(item, crisp) for item in items]

    return Hull(
        or_witness("corners", corners),
        or_witness("least_mu", lambda x: None if x is None else _read_potentials(x, crisp)),
    )


def _fuzzy_fault(
    crisp: Crisp, shipments: Mapping[tuple[int, int], Real], result: Mapping[str, Any]
) -> str | None:
    if crisp.maximize:
        return "the fuzzy objective is a minimum, but the problem's sense is max"
    with at("certificate"):
        certificate = result["certificate"]
        q = read_rung(_key(certificate, "q"))
        cells = _read_pfns(_key(certificate, "costs"), crisp, q)
        hull = _read_hull(certificate, crisp)
    rest, nu = plan_powers(cells, shipments)
    if _read_powers(result.get("total"), "total", q) != (rest, nu):
        return "the plan's ⊕-total is not the stated total"
    if result.get("fuzzy_total", result["total"]) != result["total"]:
        return "fuzzy_total differs from total"
    with at("total_score"):
        if 2 * read_number(result.get("total_score")) != 2 - rest - nu:
            return "total_score is not the score of the total"
    return hull_fault(crisp, cells, shipments, hull)
