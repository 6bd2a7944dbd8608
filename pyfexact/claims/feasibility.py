"""Judge whether a printed plan is feasible, exactly or to its printed digits."""

from fractions import Fraction

import networkx as nx

from pyfexact.claims.model import EXACTLY, NOT_AT_ALL, Claim, Data, Judgement
from pyfexact.exact.format import brief
from pyfexact.exact.real import Real
from pyfexact.exact.table import Crisp, common_denominator
from pyfexact.transport.balanced import Cell, Flows, positive
from pyfexact.transport.plans import PlanShape, flows_on


def cell_name(cell: Cell) -> str:
    return f"({cell[0] + 1}, {cell[1] + 1})"


def plan_text(flows: Flows) -> str:
    return ", ".join(f"{cell_name(cell)} = {brief(x)}" for cell, x in sorted(flows.items()))


def amounts(claim: Claim) -> Flows:
    return positive({cell: printed.value for cell, printed in claim.plan.items()})


def outside(claim: Claim, data: Data) -> Judgement | None:
    """Fail a plan that ships in a cell that neither the table nor its dummy line has."""
    crisp, (m, n) = data.problem.crisp, data.problem.crisp.shape
    for i, j in amounts(claim):
        if i >= m + (crisp.gap < 0) or j >= n + (crisp.gap > 0):
            text = f"Cell {cell_name((i, j))} lies outside the {m} × {n} table."
            return Judgement(NOT_AT_ALL, text)
    return None


def _fit(claim: Claim, shape: PlanShape) -> int:
    """Tell how closely a feasible plan, dummy line included, meets the printed amounts."""
    fits = (printed.fit(shape.flows.get(cell, 0)) for cell, printed in claim.plan.items())
    return max(fits, default=EXACTLY)


def _within_rounding(claim: Claim, crisp: Crisp, units: dict[Cell, Fraction]) -> Flows | None:
    """Meet the margins within half a unit of each printed amount, by maximum flow."""
    low: Flows = {cell: max(claim.plan[cell].value - unit / 2, 0) for cell, unit in units.items()}
    graph = nx.DiGraph()
    for (i, j), unit in units.items():
        room = claim.plan[i, j].value + unit / 2 - low[i, j]
        graph.add_edge((0, i), (1, j), capacity=room)
    for axis, margins in enumerate((crisp.supply, crisp.demand)):
        for line, margin in enumerate(margins):
            left = margin - sum(x for cell, x in low.items() if cell[axis] == line)
            if left < 0:
                return None
            graph.add_edge(*(("in", (0, line)), ((1, line), "out"))[axis], capacity=left)
    extra = nx.maximum_flow(graph, "in", "out")[1]
    return {(i, j): x + extra[0, i][1, j] for (i, j), x in low.items()}


def _unrounded(claim: Claim, shape: PlanShape) -> list[Flows | None]:
    """Propose exact plans that the printed amounts may be roundings of."""
    crisp, (m, n) = shape.crisp, shape.crisp.shape
    # A printed 0.00 may hide a small amount, where a plain 0 is an empty cell.
    units = {
        (i, j): printed.unit or Fraction(0)
        for (i, j), printed in claim.plan.items()
        if i < m and j < n and (printed.value or "." in printed.text)
    }
    for miss in shape.misses:
        slack: Real = sum(unit for cell, unit in units.items() if cell[miss.axis] == miss.line)
        if abs(miss.total - miss.margin) > slack:
            return []
    proposals = [flows_on(crisp, shape.cells)]
    # Margins that have no more digits than the amounts give no reason to round.
    margins, finest = (*crisp.supply, *crisp.demand), min(units.values(), default=0)
    if finest and common_denominator(margins) and any(x % finest for x in margins):  # type: ignore[operator]
        proposals.append(_within_rounding(claim, crisp, units))
    return proposals


def feasibility(claim: Claim, data: Data) -> tuple[Judgement, PlanShape]:
    """Judge a plan's feasibility. For rounded amounts, give an exact plan behind them."""
    crisp = data.problem.crisp
    shape = PlanShape(crisp, amounts(claim))
    if stray := outside(claim, data):
        return stray, shape
    if shape.feasible:
        if (fit := _fit(claim, shape)) != NOT_AT_ALL:
            return Judgement(fit, "The plan meets every supply and demand."), shape
        dummy = {cell: x for cell, x in shape.flows.items() if cell not in shape.cells}
        return Judgement(
            fit, f"The other cells leave {plan_text(dummy)} for the dummy line."
        ), shape
    for flows in filter(None, _unrounded(claim, shape)):
        exact = PlanShape(crisp, flows)
        if exact.feasible and (fit := _fit(claim, exact)) != NOT_AT_ALL:
            text = f"To their printed digits, the amounts are the feasible plan {plan_text(flows)}."
            return Judgement(fit, text), exact
    faults = [
        f"cell {cell_name(cell)} is {'negative' if shape.cells[cell] < 0 else 'forbidden'}"
        for cell in shape.bad_cells
    ] + [
        f"{('row', 'column')[miss.axis]} {miss.line + 1} ships {brief(miss.total)} "
        f"against a {('supply', 'demand')[miss.axis]} of {brief(miss.margin)}"
        for miss in shape.misses
    ]
    return Judgement(NOT_AT_ALL, f"The plan is infeasible: {'; '.join(faults)}."), shape
