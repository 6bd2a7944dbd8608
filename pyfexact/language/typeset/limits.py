"""Lay out the indices and filters of a comprehension."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from pyfexact.language.syntax.tree import COMPARISONS, Node, conjuncts
from pyfexact.language.syntax.writer import written
from pyfexact.language.typeset.boxes import COMMA, EMPTY, Box, fenced, joined, row, sign

if TYPE_CHECKING:
    from pyfexact.language.typeset.layout import Layout


def _brings_indices(test: Node, indices: list[str], body: Node, outer: frozenset[str]) -> bool:
    """Tell whether j ≠ i or i < j says by itself which the indices are."""
    if len(test.operators) != 1 or test.operators[0] not in COMPARISONS[1:]:
        return False
    names = [arg.name if arg.kind == "name" else "" for arg in test.args]
    if not set(indices) <= {"i", "j"} - outer:
        return False
    return (names == indices and names[1] in body.free) or (
        names[:1] == indices and names[1] in outer
    )


def limits(layout: Layout, node: Node, head: Box) -> tuple[list[Box], Box]:
    """Give the lines of the lower limit, and the upper one, for the symbol `head`."""
    raised, quantifier = head.kind in ("big", "fence"), head.kind == "prefix"
    overs = [clause for clause in node.args[1:] if clause.kind == "over"]
    tests = [
        t for clause in node.args[1:] if clause.kind == "where" for t in conjuncts(clause.args[0])
    ]
    indices = [over.name for over in overs]
    inner = layout.within(indices)
    groups = [[*group] for _, group in groupby(overs, lambda over: [*map(written, over.args)])]
    lines, upper = [], EMPTY
    for group in groups:
        line = joined((layout.names[over.name] for over in group), COMMA)
        if group[0].args:
            first, last = map(inner.term, group[0].args)
            between = (
                not quantifier
                and [o.name for o in group] in (["i"], ["j"])
                and first.kind == "number"
            )
            if len(groups) > 1 or not (raised or between):
                line = row(line, sign("="), first, COMMA, Box("mark", "…"), COMMA, last)
            elif raised:
                line, upper = row(line, sign("="), first), last
            else:
                line = row(first, sign("≤"), line, sign("≤"), last)
        lines.append(line)
    if len(tests) == 1 and not any(over.args for over in overs):
        lines *= not _brings_indices(tests[0], indices, node.args[0], layout.indices)
    for test in tests:
        # Without brackets, k = 1 and 1 ≤ k ≤ n would bring in an index.
        plain = len(test.operators) == 1 and test.operators[0] in COMPARISONS
        binds = test.operators == ("==",) and test.args[0].name not in indices
        box = inner.piece(test).box
        lines.append(box if plain and not binds else fenced(box))
    return lines, upper
