"""The set of all optimal plans: the feasible plans that use only cells of reduced cost zero."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, repeat
from operator import add, eq
from typing import Any

from pyfexact.exact.real import Real
from pyfexact.transport.engines.modi import modi
from pyfexact.transport.model.balanced import Balanced, Cell, Flows, positive
from pyfexact.transport.model.basis import cell_graph, components, edge_cell, nx, push


class OptimalFace:
    """Built from an optimal basis and its potentials.

    Flow moves freely inside a component of positive cells, and between components along tight
    cells from source to destination. Another optimum exists exactly when those moves form a cycle.
    """

    def __init__(self, problem: Balanced, basis: Flows, u: Sequence[Any], v: Sequence[Any]) -> None:
        self.problem, self.basis, self.u, self.v = problem, basis, u, v
        self.m, self.n = problem.shape

    def tight(self) -> Iterator[Cell]:
        """Yield the cells whose reduced cost is 0."""
        if (problem := self.problem).is_large:
            from pyfexact.checker.screen import low_routes

            yield from low_routes(problem.bounds, problem.cost, self.u, self.v, or_zero=True)
            return
        for i, (row, u) in enumerate(zip(self.problem.costs, self.u, strict=True)):
            hits = list(map(eq, row, map(add, self.v, repeat(u))))
            j = -1
            for _ in range(hits.count(True)):
                j = hits.index(True, j + 1)
                yield i, j

    @cached_property
    def unique(self) -> bool:
        """Whether exactly one plan is optimal."""
        support = positive(self.basis)
        part = components(self.m, self.n, support)
        moves: dict[int, set[int]] = {k: set() for k in part}
        for i, j in self.tight():
            if (i, j) not in support:
                tail, head = part[i], part[self.m + j]
                if tail == head or tail in moves[head]:
                    return False
                moves[tail].add(head)
        try:
            TopologicalSorter(moves).prepare()
        except CycleError:
            return False
        return True

    @cached_property
    def movable(self) -> list[Cell]:
        """The cells whose amount differs between optima, and others in the same strong part."""
        if self.unique:
            return []
        tight = list(self.tight())
        residual = nx.DiGraph((i, self.m + j) for i, j in tight)
        residual.add_edges_from((self.m + j, i) for i, j in positive(self.basis))
        parts = nx.strongly_connected_components(residual)
        part = {node: k for k, nodes in enumerate(parts) for node in nodes}
        return [(i, j) for i, j in tight if part[i] == part[self.m + j]]

    def _neighbours(self, plan: Flows) -> Iterator[Flows]:
        """Yield the adjacent vertices: one for each cycle that meets a component at most once."""
        forest = cell_graph(self.m, self.n, plan)
        part = components(self.m, self.n, plan)
        moves = nx.DiGraph()
        for i, j in self.movable:
            if (i, j) not in plan:
                moves.add_edges_from([(part[i], (i, j)), ((i, j), part[self.m + j])])
        paths: dict[tuple[int, int], list[Cell]] = {}
        for cycle in nx.simple_cycles(moves):
            cells = [node for node in cycle if isinstance(node, tuple)]
            loop = []
            for cell, following in pairwise([*cells, cells[0]]):
                ends = self.m + cell[1], following[0]
                if ends not in paths:
                    nodes = nx.bidirectional_shortest_path(forest, *ends)
                    paths[ends] = [edge_cell(self.m, *edge) for edge in pairwise(nodes)]
                loop += [cell, *paths[ends]]
            neighbour = dict(plan)
            push(neighbour, loop, min(plan[cell] for cell in loop[1::2]))
            yield positive(neighbour)

    def search(self) -> Iterator[Flows | None]:
        """Yield each optimal vertex once, and None for a repeat so that a caller can count work."""
        first = positive(self.basis)
        seen, queue = {frozenset(first)}, deque([first])
        yield first
        while queue:
            for plan in self._neighbours(queue.popleft()):
                # A vertex is determined by its positive cells.
                if (support := frozenset(plan)) in seen:
                    yield None
                else:
                    seen.add(support)
                    queue.append(plan)
                    yield plan

    def exchangeable(self) -> list[Cell]:
        """Give the cells that some optima of an assignment use and others do not.

        Each line of the longer side uses one cell, so these are the cells with a rival in it.
        """
        axis = int(any(x != 1 for x in self.problem.supply))
        rivals = Counter(cell[axis] for cell in self.movable)
        return [cell for cell in self.movable if rivals[cell[axis]] > 1]

    def ranges(self) -> Iterator[tuple[Cell, Real, Real]]:
        """Yield the least and greatest amount of each movable cell, over all optima."""
        costs: list[list[int | None]] = [[None] * self.n for _ in range(self.m)]
        for i, j in (*self.movable, *positive(self.basis)):
            costs[i][j] = 0
        face, basis = self.problem.with_costs(costs), self.basis
        for i, j in self.movable:
            bounds = []
            for direction in (1, -1):
                costs[i][j] = direction
                basis = modi(face, basis).end.flows
                bounds.append(basis.get((i, j), 0))
            costs[i][j] = 0
            yield (i, j), bounds[0], bounds[1]
