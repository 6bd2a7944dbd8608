"""The basis: a spanning tree of the bipartite graph of sources and destinations.

Source i is node i and destination j is node m + j. A zero basic cell is an edge with flow 0.
"""

from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from itertools import pairwise
from typing import Any

from pyfexact.exact.real import Real
from pyfexact.transport.model.balanced import Cell, Flows


class _Networkx:
    """networkx, loaded at its first use. A large problem is solved without it."""

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(import_module("networkx"), name))
        return found


nx = _Networkx()


def components(m: int, n: int, cells: Iterable[Cell]) -> list[int]:
    """Label the nodes, alike where the cells join them."""
    groups = [[node] for node in range(m + n)]
    for i, j in cells:
        small, large = sorted((groups[i], groups[m + j]), key=len)
        if small is not large:
            large += small
            for node in small:
                groups[node] = large
    return [group[0] for group in groups]


def cell_graph(m: int, n: int, cells: Iterable[Cell]) -> Any:
    """Build the bipartite graph that has the given cells as its edges."""
    graph = nx.Graph()
    graph.add_nodes_from(range(m), bipartite=0)
    graph.add_nodes_from(range(m, m + n), bipartite=1)
    graph.add_edges_from((i, m + j) for i, j in cells)
    return graph


def edge_cell(m: int, one: int, other: int) -> Cell:
    """Give the cell of an edge."""
    return (one, other - m) if one < m else (other, one - m)


def completion(m: int, n: int, forest: Iterable[Cell], candidates: Iterable[Cell]) -> list[Cell]:
    """Pick, in order, the candidates that join the forest's components."""
    parts = nx.utils.UnionFind(range(m + n))
    missing = m + n - 1
    added: list[Cell] = []
    for i, j in forest:
        parts.union(i, m + j)
        missing -= 1
    for i, j in candidates:
        if len(added) == missing:
            break
        if parts[i] != parts[m + j]:
            parts.union(i, m + j)
            added.append((i, j))
    return added


class Basis:
    """The m + n − 1 basic cells with their flows."""

    def __init__(self, m: int, n: int, flows: Mapping[Cell, Real]) -> None:
        self.m, self.n = m, n
        self.flows: Flows = dict(flows)
        self.tree = cell_graph(m, n, flows)

    def potentials(self, cost: Callable[[int, int], Any]) -> tuple[list[Any], list[Any]]:
        """Solve u[i] + v[j] = cost(i, j) on the basic cells, with u[0] = 0."""
        m, neighbours = self.m, self.tree.neighbors
        values: list[Any] = [0, *[None] * (m + self.n - 1)]
        reached = [0]
        for known in reached:
            for new in neighbours(known):
                if values[new] is None:
                    price = cost(known, new - m) if known < m else cost(new, known - m)
                    values[new] = price - values[known]
                    reached.append(new)
        return values[: self.m], values[self.m :]

    def loop(self, entering: Cell) -> list[Cell]:
        """Give the cycle that a cell closes. Even places gain flow and odd places lose it."""
        path = nx.bidirectional_shortest_path(self.tree, entering[0], self.m + entering[1])
        return [entering, *(edge_cell(self.m, *edge) for edge in pairwise(path))]

    def source_side(self, cell: Cell) -> set[int]:
        """Give the nodes that stay joined to a basic cell's source without that cell."""
        edge = cell[0], self.m + cell[1]
        self.tree.remove_edge(*edge)
        side: set[int] = nx.node_connected_component(self.tree, cell[0])
        self.tree.add_edge(*edge)
        return side

    def blocking(self, loop: list[Cell]) -> tuple[Real, list[Cell]]:
        """Give θ, the most that can go round a loop, and the cells that it empties."""
        theta = min(self.flows[cell] for cell in loop[1::2])
        return theta, [cell for cell in loop[1::2] if self.flows[cell] == theta]

    def pivot(self, loop: list[Cell], theta: Real, leaving: Cell) -> None:
        """Send θ round the loop, and exchange its first cell for the leaving one."""
        push(self.flows, loop, theta)
        del self.flows[leaving]
        self.tree.remove_edge(leaving[0], self.m + leaving[1])
        self.tree.add_edge(loop[0][0], self.m + loop[0][1])


def push(flows: Flows, loop: list[Cell], theta: Real) -> None:
    """Add θ at the even places of a loop and take it from the odd ones."""
    for cell in loop[::2]:
        flows[cell] = flows.get(cell, 0) + theta
    for cell in loop[1::2]:
        flows[cell] -= theta
