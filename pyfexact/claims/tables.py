"""Judge the claims about a transportation problem."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from pyfexact.claims.feasibility import amounts, cell_name, feasibility, outside, plan_text
from pyfexact.claims.model import (
    EXACTLY,
    NOT_AT_ALL,
    Claim,
    Data,
    Judgement,
    against,
    whether,
)
from pyfexact.exact.format import approximate_text, brief
from pyfexact.transport import fuzzy_objective
from pyfexact.transport.allotment import Tableau, choices
from pyfexact.transport.balanced import Cell, plan_cost, shipments
from pyfexact.transport.plans import PlanShape
from pyfexact.transport.solver import solve
from pyfexact.transport.starts import METHODS
from pyfexact.transport.ties import TIE_BUDGET, Reachable, reachable_costs

_NO_PLAN = Judgement(NOT_AT_ALL, "The problem has no feasible plan.")


def _shared(data: Data, key: object, compute: Callable[[], Any]) -> Any:
    if key not in data.memo:
        data.memo[key] = compute()
    return data.memo[key]


def start_costs(data: Data, method: str, budget: int = TIE_BUDGET) -> Reachable:
    found: Reachable = _shared(
        data,
        (method, budget),
        lambda: reachable_costs(data.solution.balanced, METHODS[method], budget),
    )
    return found


def _optimal_cost(claim: Claim, data: Data) -> Judgement:
    optimum = data.solution.value
    return _NO_PLAN if optimum is None else against(claim.value[0], optimum, "The optimum is")


def _start_cost(claim: Claim, data: Data) -> Judgement:
    ties, printed = start_costs(data, claim.method), claim.value[0]
    costs = [cost for cost, _ in ties.paths]
    if not costs:
        fit = NOT_AT_ALL if ties.complete else None
        return Judgement(fit, f"Every {claim.method} start found ships on a forbidden route.")
    nearest = min(costs, key=lambda cost: (printed.fit(cost), abs(cost - printed.value)))
    judgement = against(printed, nearest, f"The {claim.method} start costs")
    if len(costs) > 1:
        listed = ", ".join(map(brief, costs[:12])) + ", ..." * (len(costs) > 12)
        judgement = replace(
            judgement, explanation=f"{judgement.explanation} Its ties reach {listed}."
        )
    if judgement.fit == NOT_AT_ALL and not ties.complete:
        return Judgement(
            None, f"{judgement.explanation} There are too many ties to follow them all."
        )
    return judgement


def _first_allotment(claim: Claim, data: Data) -> Judgement:
    balanced, method = data.solution.balanced, METHODS[claim.method]
    tableaux = (
        Tableau(table(balanced), balanced.supply, balanced.demand) for table in method.tables
    )
    cells = sorted({cell for tableau in tableaux for cell in choices(tableau, method.rule)})
    if claim.cell not in cells:
        return Judgement(
            NOT_AT_ALL, f"The first allotment is at {' or '.join(map(cell_name, cells))}."
        )
    i, j = claim.cell
    amount = min(balanced.supply[i], balanced.demand[j])
    subject = (
        f"The first allotment {'can be' if len(cells) > 1 else 'is'} at "
        f"{cell_name((i, j))} and ships"
    )
    if claim.value:
        return against(claim.value[0], amount, subject)
    return Judgement(EXACTLY, f"{subject} {brief(amount)}.", amount)


def _unique(claim: Claim, data: Data) -> Judgement:
    solution = data.solution
    if solution.value is None:
        return replace(_NO_PLAN, fit=whether(claim.truth is False), exact=False)
    text = "Exactly one plan is optimal."
    if not solution.unique:
        plans = filter(None, solution.face.search())
        one, other = (plan_text(shipments(data.problem.crisp, next(plans))) for _ in range(2))
        text = f"Several plans are optimal, among them {one}; and {other}."
    return Judgement(whether(solution.unique == claim.truth), text, solution.unique)


def loop_text(loop: Iterable[Cell]) -> str:
    return " ".join(f"{'-' if k % 2 else '+'}{cell_name(cell)}" for k, cell in enumerate(loop))


def _optimal_plan(claim: Claim, data: Data) -> Judgement:
    feasible, shape = feasibility(claim, data)
    solution = data.solution
    if feasible.fit == NOT_AT_ALL or solution.value is None:
        return feasible
    if claim.objective == "fuzzy":
        return _fuzzy_optimal(feasible, shape, data)
    cost = plan_cost(data.problem.crisp, shape.cells) or 0
    if cost == solution.value:
        only = "the only optimal plan" if solution.unique else "one of several optimal plans"
        lead = f"{feasible.explanation} That" if feasible.fit else "It"
        return Judgement(feasible.fit, f"{lead} is {only}, at {brief(cost)}.", cost)
    better = shape.improvement(solution.flows)
    assert better
    verb = "gains" if data.problem.sense == "max" else "saves"
    return Judgement(
        NOT_AT_ALL,
        f"The plan costs {brief(cost)} and the optimum is {brief(solution.value)}. Moving "
        f"{brief(better.theta)} round the loop {loop_text(better.loop)} {verb} "
        f"{brief(better.saving)}.",
        solution.value,
    )


def _fuzzy_optimal(feasible: Judgement, shape: PlanShape, data: Data) -> Judgement:
    best = _shared(data, "fuzzy", lambda: solve(data.problem, objective="fuzzy"))
    own = fuzzy_objective.total(data.problem, shape.cells)
    if own == best.total:
        return Judgement(feasible.fit, "No plan has a smaller ⊕-total.", own)
    gaps = [approximate_text(fuzzy_objective.shortfall(total), 5) for total in (best.total, own)]
    return Judgement(
        NOT_AT_ALL,
        f"The least ⊕-total ships {plan_text(shipments(data.problem.crisp, best.flows))}. "
        f"It has 1 − score ≈ {gaps[0]}, against {gaps[1]} for the printed plan.",
        best.total,
    )


def _plan_cost(claim: Claim, data: Data) -> Judgement:
    if stray := outside(claim, data):
        return stray
    feasible, shape = feasibility(claim, data)
    costs = [plan_cost(data.problem.crisp, flows) for flows in (amounts(claim), shape.cells)]
    if costs[0] is None or costs[1] is None:
        return Judgement(NOT_AT_ALL, "The plan ships on a forbidden route, so it has no cost.")
    judgement = against(claim.value[0], costs[0], "The plan costs")
    unrounded = against(claim.value[0], costs[1], "With its amounts unrounded the plan costs")
    if judgement.fit == NOT_AT_ALL and unrounded.fit != NOT_AT_ALL:
        return replace(unrounded, fit=feasible.fit)
    if feasible.fit == NOT_AT_ALL:
        return replace(judgement, explanation=f"{judgement.explanation} {feasible.explanation}")
    return judgement


def _degenerate(claim: Claim, data: Data) -> Judgement:
    feasible, shape = feasibility(claim, data)
    if feasible.fit == NOT_AT_ALL:
        return Judgement(None, f"{feasible.explanation} Only a feasible plan is degenerate or not.")
    text = (
        f"The plan has {len(shape.flows)} positive cells"
        f"{', dummy line included,' if shape.crisp.gap else ''} and a basis has {shape.needed}, "
        f"so it is {'' if shape.degenerate else 'not '}degenerate."
    )
    if shape.cycle:
        text += f" It is not basic: {', '.join(map(cell_name, shape.cycle))} form a cycle."
    return Judgement(whether(shape.degenerate == claim.truth), text, shape.degenerate)


_JUDGES = {
    "optimal-cost": _optimal_cost,
    "start-cost": _start_cost,
    "first-allotment": _first_allotment,
    "unique": _unique,
    "feasible-plan": lambda claim, data: feasibility(claim, data)[0],
    "optimal-plan": _optimal_plan,
    "plan-cost": _plan_cost,
    "degenerate": _degenerate,
}


def judge_table_claim(claim: Claim, data: Data) -> Judgement:
    if not data.has_costs and claim.kind not in ("feasible-plan", "degenerate"):
        if (
            claim.kind == "optimal-plan"
            and (found := feasibility(claim, data)[0]).fit == NOT_AT_ALL
        ):
            return found
        return Judgement(None, f"This needs the costs of {data.name}, which are not given.")
    return _JUDGES[claim.kind](claim, data)
