"""Describe assignments as who gets what, and what their degeneracy leaves to ask."""

from collections.abc import Iterator

from pyfexact.exact.format import brief
from pyfexact.report.document import Block, Cell, Math, Paragraph, count, first_rows, listing
from pyfexact.report.tableaux import Tableaux
from pyfexact.transport.degeneracy.audit import Degeneracy
from pyfexact.transport.model.balanced import Flows, shipments
from pyfexact.transport.solution import Solution

_SHOWN = 6


def who_gets_what(view: Tableaux, caption: str, flows: Flows) -> Iterator[Block]:
    problem = view.problem
    pairs, costs = sorted(shipments(problem.crisp, flows)), problem.crisp.costs
    is_fuzzy = problem.kind != "crisp"
    rows: list[list[Cell]] = [
        [
            view.rows[i],
            view.columns[j],
            *[Math(problem.entry(i, j) or 0)] * is_fuzzy,
            Math(costs.cell(i, j) or 0),
        ]
        for i, j in pairs
    ]
    value = "Profit" if problem.sense == "max" else "Cost"
    yield first_rows(["Who", "Gets", value, *["Score"] * is_fuzzy], rows, caption)
    for axis, labels in enumerate((problem.sources, problem.destinations)):
        taken = {pair[axis] for pair in pairs}
        if left := [label for k, label in enumerate(labels) if k not in taken]:
            yield Paragraph(f"{listing(left)}.", "Unassigned:")


def impossibility(view: Tableaux, solution: Solution) -> Paragraph:
    """Name some lines that have too few partners."""
    witness = solution.blockage
    assert witness
    names = view.lines(witness.sources, witness.destinations)
    many, few = names if witness.supply > witness.demand else names[::-1]
    text = f"{many} can be paired only with {few}."
    return Paragraph(
        text if witness.supply and witness.demand else f"every pair of {many} is forbidden.",
        "Infeasible:",
    )


def always_degenerate(audit: Degeneracy) -> Paragraph:
    lines = audit.solution.balanced.shape
    used, needed = max(audit.problem.crisp.shape), sum(lines) - 1
    return Paragraph(
        f"Every assignment has {count(used, 'positive cell')}"
        f"{', dummy line included,' * bool(audit.problem.crisp.gap)} where a basis has {needed:,}, "
        f"so {count(needed - used, 'basic cell')} must be 0. A zero reduced cost or a pivot "
        "with θ = 0 is therefore no sign of a second optimum.",
        "Yes, always.",
    )


def optima(view: Tableaux, audit: Degeneracy) -> Iterator[Block]:
    solution, plans = audit.solution, audit.vertices.found
    assert audit.choices
    cost, (always, sometimes, runner_up) = brief(solution.value or 0), audit.choices
    if solution.unique:
        yield Paragraph(f"Exactly one assignment has the optimal total {cost}.", "Yes.")
        yield from who_gets_what(view, "Optimal assignment", solution.flows)
        if runner_up:
            text = f"{brief(runner_up.total)}, by an assignment with {view.route(runner_up.pair)}."
            yield Paragraph(text, "Second best:")
        return
    many = f"{'At least ' * (not audit.vertices.complete)}{len(plans):,} assignments"
    yield Paragraph(f"{many} have the optimal total {cost}.", "No.")
    for number, plan in enumerate(plans[: _SHOWN if view.fits else 1], 1):
        pairs = sorted(shipments(audit.problem.crisp, plan))
        yield Paragraph(f"{listing(map(view.route, pairs), 20)}.", f"Optimum {number}:")
    yield Paragraph(f"{listing(map(view.route, always), 20) or 'none'}.", "In every optimum:")
    yield Paragraph(f"{listing(map(view.route, sometimes), 20)}.", "In some but not all:")
