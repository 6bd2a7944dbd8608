"""Examine a plan that someone supplies: is it feasible, basic, degenerate, optimal?"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise, product
from typing import Any, NamedTuple

import networkx as nx

from pyfexact.checker.linear import line_totals
from pyfexact.errors import InputError, at, quote
from pyfexact.exact.real import Real, divide
from pyfexact.exact.table import Crisp
from pyfexact.language.reals.containers import Labels, column_labels, labels_of
from pyfexact.language.reals.read import read_number
from pyfexact.transport.model.balanced import Balanced, Cell, Flows, positive, shipments
from pyfexact.transport.model.basis import cell_graph, completion, edge_cell
from pyfexact.transport.model.entries import table_rows
from pyfexact.transport.model.problem import Problem


def read_cell(key: object, shape: tuple[int, int] | None) -> Cell:
    """Read "i,j", counted from 1."""
    match = re.fullmatch(r"[\s(\[]*([0-9]{1,9})\s*,\s*([0-9]{1,9})[\s)\]]*", str(key))
    if not match or not all(map(int, match.groups())):
        raise InputError(f'{quote(key)} is no cell; write "row,column", counted from 1')
    i, j = int(match[1]) - 1, int(match[2]) - 1
    if shape and (i >= shape[0] or j >= shape[1]):
        raise InputError(f"cell {key} lies outside the {shape[0]} × {shape[1]} table")
    return i, j


def _wanted(own: Labels | None, names: Sequence[str], prefix: str) -> Labels | None:
    """Give the order for a plan's labels: the problem's names, or the count that they replaced."""
    if own is None or set(map(str, own)) == set(names):
        return names
    unnamed = all(name == f"{prefix}{k}" for k, name in enumerate(names, 1))
    return range(len(names)) if unnamed or set(own) == set(range(len(names))) else names


def plan_entries(plan: Any, problem: Problem, bounded: bool = True) -> dict[Cell, Any]:
    """Index the amounts of a plan given as a table or as {"i,j": amount}."""
    shape = problem.crisp.shape
    if isinstance(plan, Mapping) and not hasattr(plan, "tocoo"):
        entries = {read_cell(key, shape if bounded else None): x for key, x in plan.items()}
        if len(entries) != len(plan):
            raise InputError("a cell is given twice; keep one of them")
        return entries
    sources = _wanted(labels_of(plan), problem.sources, "O")
    destinations = _wanted(column_labels(plan), problem.destinations, "D")
    rows = list(table_rows(plan, "the plan", sources, destinations, 0))
    if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
        raise InputError(f"the plan must be a {shape[0]} × {shape[1]} table, like the costs")
    return {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}


def read_plan(plan: Any, problem: Problem) -> Flows:
    """Read a plan's amounts exactly."""
    flows = {}
    for (i, j), amount in plan_entries(plan, problem).items():
        with at(f"plan cell {i + 1},{j + 1}"):
            flows[i, j] = read_number(amount)
    return positive(flows)


class Miss(NamedTuple):
    """A row (axis 0) or column (axis 1) whose total misses its margin."""

    axis: int
    line: int
    total: Real
    margin: Real


class Improvement(NamedTuple):
    """A loop, gaining at even places, that betters the cost by `saving` when it carries θ."""

    loop: list[Cell]
    theta: Real
    saving: Real


@dataclass(frozen=True)
class PlanShape:
    """A plan against its problem. The dummy line is worked out from the other cells."""

    crisp: Crisp
    given: Flows

    @cached_property
    def balanced(self) -> Balanced:
        return Balanced.of(self.crisp, cleared=True)

    @cached_property
    def cells(self) -> Flows:
        return shipments(self.crisp, self.given)

    @cached_property
    def _totals(self) -> tuple[list[Real], list[Real]]:
        return line_totals(self.crisp, self.cells)

    @cached_property
    def misses(self) -> list[Miss]:
        crisp = self.crisp
        return [
            Miss(axis, line, total, margin)
            for axis, margins, slack in (
                (0, crisp.supply, crisp.gap > 0),
                (1, crisp.demand, crisp.gap < 0),
            )
            for line, (total, margin) in enumerate(zip(self._totals[axis], margins, strict=True))
            if total > margin or (total != margin and not slack)
        ]

    @cached_property
    def bad_cells(self) -> list[Cell]:
        """The cells that are negative or forbidden."""
        rows = self.crisp.costs.rows
        return [(i, j) for (i, j), x in self.cells.items() if x < 0 or rows[i][j] is None]

    @property
    def feasible(self) -> bool:
        return not (self.misses or self.bad_cells)

    @cached_property
    def flows(self) -> Flows:
        """The positive cells, dummy line included."""
        crisp, (m, n) = self.crisp, self.crisp.shape
        dummy = {}
        if crisp.gap > 0:
            dummy = {(i, n): crisp.supply[i] - x for i, x in enumerate(self._totals[0])}
        elif crisp.gap < 0:
            dummy = {(m, j): crisp.demand[j] - x for j, x in enumerate(self._totals[1])}
        return positive(self.cells | dummy)

    @property
    def needed(self) -> int:
        """The number of cells in a basis."""
        return sum(self.balanced.shape) - 1

    @property
    def degenerate(self) -> bool:
        return len(self.flows) < self.needed

    @cached_property
    def _graph(self) -> Any:
        return cell_graph(*self.balanced.shape, self.flows)

    @cached_property
    def components(self) -> list[tuple[list[int], list[int]]]:
        """The sources and destinations of each group that serves only itself."""
        m = self.balanced.shape[0]
        parts = sorted(map(sorted, nx.connected_components(self._graph)))
        return [([k for k in part if k < m], [k - m for k in part if k >= m]) for part in parts]

    @cached_property
    def cycle(self) -> list[Cell]:
        """A cycle of positive cells; a basic plan has none."""
        if nx.is_forest(self._graph):
            return []
        return [edge_cell(self.balanced.shape[0], *edge) for edge in nx.find_cycle(self._graph)]

    @cached_property
    def zero_cells(self) -> list[Cell]:
        """The cheapest cells that complete a basic plan to a spanning tree."""
        if self.cycle or not self.degenerate:
            return []
        (m, n), costs = self.balanced.shape, self.balanced.costs
        cheapest = sorted(self.balanced.open_cells(), key=lambda cell: costs[cell[0]][cell[1]])
        return completion(m, n, self.flows, chain(cheapest, product(range(m), range(n))))

    def improvement(self, optimum: Flows) -> Improvement | None:
        """Find a loop that betters this feasible plan, among those that lead to an optimum."""
        m, costs = self.balanced.shape[0], self.balanced.costs
        rest = positive(
            {c: optimum.get(c, 0) - self.flows.get(c, 0) for c in {*optimum, *self.flows}}
        )
        best = None
        while rest:
            moves = nx.DiGraph(
                (i, m + j) if x > 0 else (m + j, i) for (i, j), x in sorted(rest.items())
            )
            nodes = [tail for tail, _ in nx.find_cycle(moves)]
            nodes = nodes if nodes[0] < m else [*nodes[1:], nodes[0]]
            loop = [edge_cell(m, *edge) for edge in pairwise([*nodes, nodes[0]])]
            share = min(abs(rest[cell]) for cell in loop)
            for place, cell in enumerate(loop):
                rest[cell] += share if place % 2 else -share
            rest = positive(rest)
            rate = sum(costs[i][j] for i, j in loop[1::2]) - sum(costs[i][j] for i, j in loop[::2])
            theta = min(self.flows[cell] for cell in loop[1::2])
            saving = divide(rate * theta, abs(self.balanced.unit))
            if saving > (best.saving if best else 0):
                best = Improvement(loop, theta, saving)
        return best
