"""A spanning tree for the network simplex, kept in preorder so that a subtree is one slice.

Source i is node i and destination j is node m + j. The caller's margins admit no zero flow in
any basis, so every pivot lowers the cost, none has a tie, and the method ends.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from pyfexact.exact.real import Real
from pyfexact.transport.engines.modi import Progress
from pyfexact.transport.model.balanced import Flows

Array = Any


class Tree:
    """`flow[x]` is on the edge above x. A reduced cost is c − price[i] + price[m + j]."""

    def __init__(
        self, m: int, n: int, edges: Iterable[tuple[int, int, int]], progress: Progress | None
    ) -> None:
        self.m, self.progress, count = m, progress, m + n
        around: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        for i, j, amount in edges:
            around[i].append((m + j, amount))
            around[m + j].append((i, amount))
        self.parent, self.flow, self.size = [-1] * count, [0] * count, [1] * count
        order, stack = [], [count - 1]
        while stack:
            order.append(node := stack.pop())
            for child, amount in around[node]:
                if child != self.parent[node]:
                    self.parent[child], self.flow[child] = node, amount
                    stack.append(child)
        for node in reversed(order[1:]):
            self.size[self.parent[node]] += self.size[node]
        self.order, self.counting = np.array(order), np.arange(count)
        self.place = np.argsort(self.order)
        self.price: Array = None
        self.pivots = 0

    def edges(self) -> Iterator[tuple[int, int, int]]:
        """Yield (node, row, column) for the edge above each node, parents first."""
        m = self.m
        for node in self.order[1:].tolist():
            above = self.parent[node]
            yield (node, node, above - m) if node < m else (node, above, node - m)

    def set_prices(self, cost: Callable[[int, int], Any], dtype: Any) -> None:
        """Make every tree edge's reduced cost zero."""
        price: list[Any] = [0] * len(self.parent)
        for node, i, j in self.edges():
            price[node] = price[self.parent[node]] + (cost(i, j) if node < self.m else -cost(i, j))
        self.price = np.array(price, dtype=dtype)

    def flows(self, supply: Sequence[Real], demand: Sequence[Real]) -> Flows:
        """Give what this tree ships under other margins, where some amounts may be negative."""
        left, edges = [*supply, *demand], list(self.edges())
        for node, _, _ in reversed(edges):
            left[self.parent[node]] -= left[node]
        return {(i, j): left[node] for node, i, j in edges}

    def optimize(self, tails: Array, heads: Array, costs: Array, block: int) -> None:
        """Pivot on the best arc of each block in turn, until no reduced cost is negative."""
        price, count = self.price, -(-len(tails) // block)
        blocks = [tuple(a[k::count].copy() for a in (tails, heads, costs)) for k in range(count)]
        clean = 0
        while clean < count:
            for tails, heads, costs in blocks:
                reduced = costs - price.take(tails)
                reduced += price.take(heads)
                best = reduced.argmin()
                if reduced[best] < 0:
                    self.pivot(tails.item(best), heads.item(best), reduced[best])
                    clean = 0
                elif (clean := clean + 1) == count:
                    return

    def pivot(self, source: int, destination: int, reduced: Any) -> None:
        """Bring an arc into the tree."""
        parent, size, flow = self.parent, self.size, self.flow
        self.pivots += 1
        if self.progress and not self.pivots % 256:
            self.progress(self.pivots)
        # Both paths up to the nearest common ancestor; the smaller subtree cannot be it.
        left, right, x, y = [], [], source, destination
        while x != y:
            if size[x] < size[y]:
                left.append(x)
                x = parent[x]
            else:
                right.append(y)
                y = parent[y]
        # On each path the edges lose and gain in turn.
        losing = left[::2] + right[::2]
        leaving = min(losing, key=flow.__getitem__)
        theta = flow[leaving]
        for node in losing:
            flow[node] -= theta
        for node in left[1::2] + right[1::2]:
            flow[node] += theta
        if leaving < self.m:
            self._regraft(left, right, leaving, destination, theta, reduced)
        else:
            self._regraft(right, left, leaving, source, theta, -reduced)

    def _regraft(
        self,
        path: list[int],
        other: Sequence[int],
        top: int,
        new_parent: int,
        theta: int,
        shift: Any,
    ) -> None:
        """Cut the edge above `top`, and hang its subtree from the path's first node instead."""
        parent, size, flow, order = self.parent, self.size, self.flow, self.order
        place, length, moved = self.place.item, path.index(top) + 1, size[top]
        for node in path[length:]:
            size[node] -= moved
        for node in other:
            size[node] += moved
        # Each node of the reversed stem comes with what is left of its old subtree.
        pieces, above, amount = [], new_parent, theta
        low = high = place(path[0])
        for node in path[:length]:
            start = place(node)
            end = start + size[node]
            if start < low:
                pieces.append(order[start:low])
            if high < end:
                pieces.append(order[high:end])
            size[node] = moved - (high - low)
            parent[node], above = above, node
            flow[node], amount = amount, flow[node]
            low, high = start, end
        target = place(new_parent) + 1
        if target <= low:
            block = np.concatenate([*pieces, order[target:low]])
            first, subtree = target, block[:moved]
        else:
            block = np.concatenate([order[high:target], *pieces])
            first, subtree = low, block[-moved:]
        last = first + len(block)
        order[first:last] = block
        self.place[block] = self.counting[first:last]
        self.price[subtree] += shift
