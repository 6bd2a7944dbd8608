"""Duality for a sum of costs: feasible plans, potentials, and witnesses that there is no plan."""

from collections.abc import Iterator, Mapping, Sequence

from pyfexact.exact.format import brief, contrasted
from pyfexact.exact.functions import dot, excess
from pyfexact.exact.real import Irrational, Real, whole_if_can
from pyfexact.exact.table import Crisp

Shipments = Mapping[tuple[int, int], Real]


def line_totals(crisp: Crisp, shipments: Shipments) -> tuple[list[Real], list[Real]]:
    """Give what each source sends and each destination receives."""
    sent: list[Real] = [0] * len(crisp.supply)
    received: list[Real] = [0] * len(crisp.demand)
    for (i, j), amount in shipments.items():
        sent[i] += amount
        received[j] += amount
    return sent, received


def plan_fault(crisp: Crisp, shipments: Shipments, cost: Real) -> str | None:
    """Name the first reason why the plan is not feasible at this cost."""
    terms = []
    for (i, j), amount in shipments.items():
        price = crisp.costs.cell(i, j)
        if amount < 0:
            return f"route ({i + 1}, {j + 1}) ships the negative amount {brief(amount)}"
        if price is None:
            return f"route ({i + 1}, {j + 1}) is forbidden but ships {brief(amount)}"
        terms.append((amount, price))
    sent, received = line_totals(crisp, shipments)
    for line, name, totals, margins, slack in (
        ("row", "supply", sent, crisp.supply, crisp.gap > 0),
        ("column", "demand", received, crisp.demand, crisp.gap < 0),
    ):
        for k, (actual, margin) in enumerate(zip(totals, margins, strict=True), 1):
            if actual > margin or (actual != margin and not slack):
                return f"{line} {k} ships {{}} against a {name} of {{}}".format(
                    *contrasted(actual, margin)
                )
    if (found := dot(terms)) != cost:
        return "the plan costs {}, not the stated {}".format(*contrasted(found, cost))
    return None


def potentials_fault(
    crisp: Crisp, shipments: Shipments, cost: Real, u: Sequence[Real], v: Sequence[Real]
) -> str | None:
    """Name the first reason why the potentials do not prove a plan optimal that has no fault."""
    side, beyond = (-1, "below") if crisp.maximize else (1, "above")
    for i, j in _violations(crisp, u, v):
        both, limit = contrasted(u[i] + v[j], crisp.costs.cell(i, j) or 0)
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
    margins, potentials = (*crisp.supply, *crisp.demand), (*u, *v)
    if Irrational in map(type, potentials) and _is_complementary(crisp, shipments, u, v):
        return None
    bound = dot(zip(margins, potentials, strict=True))
    if bound != cost:
        return "supply·u + demand·v = {} differs from the cost {}".format(*contrasted(bound, cost))
    return None


def _violations(crisp: Crisp, u: Sequence[Real], v: Sequence[Real]) -> Iterator[tuple[int, int]]:
    """Yield the open routes where u + v is beyond the cost."""
    side, table = -1 if crisp.maximize else 1, crisp.costs
    if crisp.is_large:
        from pyfexact.checker.screen import low_routes

        def signed(i: int, j: int) -> Real | None:
            return None if (c := table.cell(i, j)) is None else side * c

        bounds = table.bounds.negated() if crisp.maximize else table.bounds
        u, v = ([-x for x in line] if crisp.maximize else line for line in (u, v))
        yield from low_routes(bounds, signed, u, v, or_zero=False)
        return
    rows, unit = table.cleared
    if unit != 1:
        u, v = ([whole_if_can(x * unit) for x in potentials] for potentials in (u, v))
    for i, row in enumerate(rows):
        for j, c in enumerate(row):
            if c is not None and side * (u[i] + v[j] - c) > 0:
                yield i, j


def _is_complementary(
    crisp: Crisp, shipments: Shipments, u: Sequence[Real], v: Sequence[Real]
) -> bool:
    """Show supply·u + demand·v = cost without multiplying out long sums.

    The difference is Σ x·(u + v − c) + Σ (what a line leaves unused)·(its potential).
    """
    sent, received = line_totals(crisp, shipments)
    lines = zip((*sent, *received), (*crisp.supply, *crisp.demand), (*u, *v), strict=True)
    return all(used == margin or not potential for used, margin, potential in lines) and all(
        (c := crisp.costs.cell(i, j)) is not None and not excess(c, u[i], v[j])
        for i, j in shipments
    )


def witness_fault(crisp: Crisp, sources: set[int], destinations: set[int]) -> str | None:
    """Name the reason why these lines do not show that no plan exists.

    Either the destinations need more than the only sources that reach them hold, or the sources
    must ship more than the only destinations that they reach can take.
    """
    m, n = crisp.shape
    spare = sum(crisp.supply[i] for i in sources) - sum(crisp.demand[j] for j in destinations)
    if spare < 0 <= crisp.gap:
        leaks = ((i, j) for i in range(m) if i not in sources for j in destinations)
    elif crisp.gap <= 0 < spare:
        leaks = ((i, j) for i in sources for j in range(n) if j not in destinations)
    else:
        return "the totals of the witness show no amount that must go unserved"
    for i, j in leaks:
        if crisp.costs.cell(i, j) is not None:
            return f"the witness overlooks the open route ({i + 1}, {j + 1})"
    return None
