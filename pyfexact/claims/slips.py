"""The slips that a failing claim may come from, each with the claim as it would then read."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from pyfexact.claims.examples.cells import near_value
from pyfexact.claims.examples.ledger import Ledger
from pyfexact.claims.feasibility import amounts, cell_name
from pyfexact.claims.model import Claim, Data
from pyfexact.claims.printed import Printed, mistypings
from pyfexact.errors import InputError, Undecided
from pyfexact.exact.format import decimal_text, exact_text
from pyfexact.exact.real import round_half_up
from pyfexact.fuzzy.scores import SCORES
from pyfexact.language.syntax.parser import parse
from pyfexact.language.syntax.tree import Node, spliced
from pyfexact.transport.model.balanced import shipments
from pyfexact.transport.model.plans import PlanShape
from pyfexact.transport.model.problem import Problem
from pyfexact.transport.solver import build_start
from pyfexact.transport.starts.methods import METHODS
from pyfexact.transport.starts.variants import variants

# How unlikely each kind of slip is taken to be. A closer fit counts for as much as one step here.
_TRANSPOSED, _OTHER_READING, _ONE_PLACE, FAR_FETCHED = range(4)
_MAX_START_SIDE = 40
_WEIGHTED_MEANS = {
    3: ("(x1 + 2*x2 + x3)/4", "(x1 + 4*x2 + x3)/6"),
    4: ("(x1 + 2*x2 + 2*x3 + x4)/6",),
}
_DECIMALS = range(1, 7)


@dataclass(frozen=True)
class Slip:
    """Reading `old` as `new` turns the printed claim into `claim`."""

    old: str
    new: str
    explanation: str
    rarity: int
    claim: Claim


def _retyped(text: str, where: str, build: Callable[[str], Claim]) -> Iterator[Slip]:
    for new, name in mistypings(text):
        with suppress(InputError):
            yield Slip(
                text, new, f"{new} in place of {text}{where} ({name})", _ONE_PLACE, build(new)
            )


def _result_slips(claim: Claim) -> Iterator[Slip]:
    for k, printed in enumerate(claim.value):

        def build(new: str, k: int = k) -> Claim:
            return replace(
                claim, value=(*claim.value[:k], Printed.read(new), *claim.value[k + 1 :])
            )

        yield from _retyped(printed.text, " as the result", build)


def _expression_slips(ledger: Ledger, claim: Claim) -> Iterator[Slip]:
    nodes = list(parse(claim.expression).walk())
    numbers = [node for node in nodes if node.kind == "number"]
    for node in numbers:
        twins = [other for other in numbers if other.text == node.text]
        where = f" (occurrence {twins.index(node) + 1})" if len(twins) > 1 else ""
        yield from _retyped(
            node.text,
            where,
            lambda new, node=node: replace(claim, expression=spliced(node.source, [(node, new)])),  # type: ignore[misc]
        )
    own = {
        name for name, d in ledger.context(claim.law).definitions.items() if len(d.parameters) < 2
    }
    scores = {name: name.replace("-", "_") for name in SCORES}
    law = replace(claim.law, define={**claim.law.define, "mu_minus_nu(a)": "mu(a) - nu(a)"})
    calls = [n for n in nodes if n.kind == "call" and n.name in {"score", *own, *scores.values()}]
    yield from _rounded_score_slips(ledger, claim, calls)
    for name in sorted({call.name for call in calls}):
        for label, function in (scores | {"mu - nu": "mu_minus_nu"}).items():
            expression = re.sub(rf"\b{name}(?=\s*\()", function, claim.expression)
            changed = replace(claim, law=law, expression=expression)
            yield Slip(
                name, label, f"the score {label} in place of {name}", _OTHER_READING, changed
            )


def _rounded_score_slips(ledger: Ledger, claim: Claim, calls: list[Node]) -> Iterator[Slip]:
    outermost = [c for c in calls if not any(o.start < c.start and c.end <= o.end for o in calls)]
    with suppress(InputError, Undecided):
        found = [(c, near_value(ledger, replace(claim, expression=c.text))) for c in outermost]
        values = [(call, parts[0]) for call, parts in found if len(parts) == 1]
        for decimals in _DECIMALS if values else ():
            rounded = ((call, f"({exact_text(round_half_up(x, decimals))})") for call, x in values)
            text = spliced(claim.expression, rounded)
            new = f"scores rounded to {decimals} decimals"
            yield Slip(
                "exact scores", new, f"{new} first", _OTHER_READING, replace(claim, expression=text)
            )


def _ranking_slips(claim: Claim) -> Iterator[Slip]:
    for score in (*SCORES, "mu - nu"):
        old, text = claim.score or "score, then accuracy", f"ranking by the score {score} alone"
        yield Slip(old, score, text, FAR_FETCHED, replace(claim, score=score))
    opposite = replace(claim, is_reversed=True)
    yield Slip("descending", "ascending", "the opposite order", _OTHER_READING, opposite)


def _plan_slips(claim: Claim, data: Data) -> Iterator[Slip]:
    m, n = data.problem.crisp.shape
    shape = PlanShape(data.problem.crisp, amounts(claim))
    off = {(miss.axis, miss.line) for miss in shape.misses}
    for (i, j), amount in claim.plan.items():
        # In a balanced problem, a change to a cell whose lines are right only puts them wrong.
        if (
            claim.kind != "plan-cost"
            and not shape.crisp.gap
            and i < m
            and j < n
            and not off & {(0, i), (1, j)}
        ):
            continue
        rest = {cell: x for cell, x in claim.plan.items() if cell != (i, j)}
        targets = {(k, j): _ONE_PLACE for k in range(m)} | {(i, k): _ONE_PLACE for k in range(n)}
        for (row, column), rarity in (targets | {(j, i): _TRANSPOSED}).items():
            if (
                row < m
                and column < n
                and not (claim.plan.get((row, column)) or Printed("0", 0)).value
            ):
                how = "transposed" if rarity == _TRANSPOSED else "one wrong index"
                yield Slip(
                    f"{i + 1},{j + 1}",
                    f"{row + 1},{column + 1}",
                    f"cell {cell_name((row, column))} in place of {cell_name((i, j))} ({how})",
                    rarity,
                    replace(claim, plan=rest | {(row, column): amount}),
                )
        yield from _retyped(
            amount.text,
            f" at {cell_name((i, j))}",
            lambda new, cell=(i, j), rest=rest: replace(
                claim, plan=rest | {cell: Printed.read(new)}
            ),  # type: ignore[misc]
        )


def with_costs(data: Data, costs: Any) -> Data:
    """Give a paper's problem with other crisp costs."""
    crisp = data.problem.crisp
    return replace(data, problem=Problem(costs, crisp.supply, crisp.demand, data.problem.sense))


def _cost_slips(claim: Claim, data: Data) -> Iterator[Slip]:
    rows, (m, n) = data.problem.crisp.costs.rows, data.problem.crisp.shape
    for i, j in claim.plan:
        if i < m and j < n and (cost := rows[i][j]) is not None and (text := decimal_text(cost)):

            def build(new: str, i: int = i, j: int = j) -> Claim:
                row = (*rows[i][:j], new, *rows[i][j + 1 :])
                return replace(claim, data=with_costs(data, (*rows[:i], row, *rows[i + 1 :])))

            yield from _retyped(text, f" as the cost of {cell_name((i, j))}", build)


def _scores(problem: Problem) -> Sequence[str]:
    """Give the usual scores of a problem's number: the named ones, or means of its parts."""
    if (size := problem.tuple_size) is None:
        return (*SCORES, "mu - nu")
    mean = f"({' + '.join(f'x{k}' for k in range(1, size + 1))})/{size}"
    middle = dict.fromkeys((f"x{(size + 1) // 2}", f"x{size // 2 + 1}"))
    centre = " + ".join(middle) if len(middle) == 1 else f"({' + '.join(middle)})/2"
    return (mean, centre, *_WEIGHTED_MEANS.get(size, ()))


def _problem_slips(claim: Claim, data: Data) -> Iterator[Slip]:
    problem = data.problem
    readings: list[tuple[str, str, str, dict[str, Any]]] = []
    if claim.kind in ("optimal-cost", "optimal-plan", "start-cost", "first-allotment"):
        other = "max" if problem.sense == "min" else "min"
        readings.append((problem.sense, other, f"{other}imising instead", {"sense": other}))
    if problem.kind != "crisp":
        readings += [
            (
                "exact scores",
                f"scores rounded to {k} decimals",
                f"scores rounded to {k} decimals first",
                {"decimals": k},
            )
            for k in _DECIMALS
        ]
        readings += [
            (problem.score_name, s, f"the score {s}", {"score": s}) for s in _scores(problem)
        ]
    # A plan fits many readings by chance, where a number with several digits does not.
    rarity = _OTHER_READING if claim.value else FAR_FETCHED
    for old, new, explanation, change in readings:
        with suppress(InputError):
            changed = replace(data, problem=problem.replace(**change))
            yield Slip(old, new, explanation, rarity, replace(claim, data=changed))


def _starts(data: Data, stated: str) -> dict[str, str]:
    """Name every start, the variants of the stated one first."""
    plain = {name: f"{name} start" for name in ("vogel", *METHODS)}
    others = {name: x.words for name, x in variants(data.problem.crisp).items()}
    return {name: x for name, x in others.items() if stated and stated in name} | plain | others


def _role_slips(claim: Claim, data: Data) -> Iterator[Slip]:
    if claim.kind == "start-cost":
        text = "the optimum, not the start's cost"
        yield Slip(
            "start-cost", "optimal-cost", text, _OTHER_READING, replace(claim, kind="optimal-cost")
        )
    if claim.kind in ("optimal-cost", "start-cost", "first-allotment"):
        kind = claim.kind.replace("optimal", "start")
        for method, words in _starts(data, claim.method).items():
            text = f"the {words}"
            if kind != claim.kind:
                text = f"{text}'s cost" if method in METHODS else f"the cost of {text}"
                text += ", not the optimum"
            old, new = (
                (claim.method, method) if claim.method else (claim.kind, f"start-cost ({method})")
            )
            yield Slip(old, new, text, _OTHER_READING, replace(claim, kind=kind, method=method))
    if claim.objective == "fuzzy":
        text = "minimising the sum of scores, not the ⊕-total"
        yield Slip("fuzzy", "score", text, _TRANSPOSED, replace(claim, objective="score"))


def _optimum_slips(claim: Claim, data: Data) -> Iterator[Slip]:
    crisp = data.problem.crisp
    if claim.kind == "optimal-cost":
        # A cost miscopied while adding up the optimal plan.
        plan = {c: Printed("", x) for c, x in shipments(crisp, data.solution.flows).items()}
        for slip in _cost_slips(replace(claim, kind="plan-cost", plan=plan), data):
            yield replace(slip, rarity=FAR_FETCHED)
    is_small_plan = claim.kind == "optimal-plan" and max(crisp.shape) <= _MAX_START_SIDE
    others = variants(crisp)
    for method in (*METHODS, *others) if is_small_plan and claim.objective == "score" else ():
        rule = method if method in METHODS else others[method].method.rule
        start = build_start(data.problem, data.solution.balanced, rule, record=False)
        if shipments(crisp, start.flows) == shipments(crisp, amounts(claim)):
            own = f"plan of the {others[method].words}" if method in others else ""
            text = "the " + (own or f"{method} start's plan") + ", not the optimum"
            feasible = replace(claim, kind="feasible-plan")
            yield Slip("optimal-plan", f"start ({method})", text, _OTHER_READING, feasible)


def slips(ledger: Ledger, claim: Claim) -> Iterator[Slip]:
    """Yield every single slip that this kind of claim admits."""
    yield from _result_slips(claim)
    if claim.kind == "value":
        yield from _expression_slips(ledger, claim)
    if claim.kind == "ranking":
        yield from _ranking_slips(claim)
    if claim.data and claim.kind not in ("degenerate", "unique"):
        yield from _role_slips(claim, claim.data)
        if claim.data.has_costs:
            yield from _optimum_slips(claim, claim.data)
        yield from _problem_slips(claim, claim.data)
        yield from _plan_slips(claim, claim.data)
        if claim.kind == "plan-cost":
            yield from _cost_slips(claim, claim.data)
