"""The network simplex for large problems: integers, priced in blocks with numpy.

Other numbers are rounded to integers for the search, and its last tree is then settled exactly.
"""

import math
from collections.abc import Sequence
from itertools import count

import numpy as np

from pyfexact.exact.arrays.bounds import Bounds
from pyfexact.exact.arrays.integers import WORD, magnitude, objects
from pyfexact.exact.functions import excess
from pyfexact.exact.real import Irrational, Real, nearly_floor, whole_if_can
from pyfexact.transport.engines import warm_start
from pyfexact.transport.engines.modi import Pricing, Progress, Run
from pyfexact.transport.engines.tree import Array, Tree
from pyfexact.transport.model.balanced import Balanced

_BLOCK = 1_000
_EXACT_BLOCK = 100
# Rounded costs keep this many bits of a typical difference between costs.
_ROUNDED_BITS = 24
_MARGIN_BITS = 64


def _word_limit(shape: tuple[int, int]) -> int:
    """Bound the costs for which no 64-bit word can overflow.

    A price sums fewer than m + n costs along a tree path, and a reduced cost is a cost and two
    prices, so every intermediate value is below 2(m + n) times the largest cost.
    """
    return WORD // (2 * sum(shape) + 2)


def _rounded(costs: Array, closed: Array | None) -> Array:
    """Give words that rank plans nearly as some long integers do."""
    reduced = costs.copy()
    warm_start.subtract_minima(reduced, closed)
    reduced >>= max(0, int(warm_start.typical_gap(reduced, closed)).bit_length() - _ROUNDED_BITS)
    return np.minimum(reduced, _word_limit(costs.shape)).astype(np.int64)


def _reduced(costs: Array, price: Array, closed: Array | None, blank: int) -> Array:
    reduced = costs + price[len(costs) :]
    reduced -= price[: len(costs), None]
    if closed is not None:
        np.putmask(reduced, closed, blank)
    return reduced


def _promising(costs: Array, price: Array, closed: Array | None) -> tuple[Array, Array]:
    """Give the most negative reduced cost's cell in each line that has one."""
    reduced = _reduced(costs, price, closed, 0)
    rows = np.flatnonzero(reduced.min(axis=1) < 0)
    if not rows.size:
        return rows, rows
    columns = np.flatnonzero(reduced.min(axis=0) < 0)
    return (
        np.concatenate([rows, reduced[:, columns].argmin(axis=0)]),
        np.concatenate([reduced[rows].argmin(axis=1), columns]),
    )


def _optimize(tree: Tree, costs: Array, closed: Array | None, cells: tuple[Array, Array]) -> None:
    """Pivot among a few cells, add those that the whole table shows to be better, and repeat."""
    rows, columns = cells if closed is None else (side[~closed[cells]] for side in cells)
    tree.set_prices(costs.item, costs.dtype)
    block, priced_at = _EXACT_BLOCK if costs.dtype == object else _BLOCK, -1
    while True:
        tree.optimize(rows, columns + tree.m, costs[rows, columns], block)
        if tree.pivots == priced_at:
            return
        priced_at, (more_rows, more_columns) = tree.pivots, _promising(costs, tree.price, closed)
        if not more_rows.size:
            return
        rows, columns = np.concatenate([rows, more_rows]), np.concatenate([columns, more_columns])


def _settle(tree: Tree, problem: Balanced, floors: Array, closed: Array | None, blur: int) -> None:
    """Make a tree optimal at the exact costs. Rounding moves a reduced cost by at most `blur`."""

    def cost(i: int, j: int) -> Real:
        return 0 if (found := problem.cost(i, j)) is None else found

    while True:
        tree.set_prices(floors.item, floors.dtype)
        is_near = _reduced(floors, tree.price, closed, blur) < blur
        for _, i, j in tree.edges():
            is_near[i, j] = False
        tree.set_prices(cost, object)
        u, v = tree.price[: tree.m].tolist(), (-tree.price[tree.m :]).tolist()
        near = zip(*(side.tolist() for side in np.nonzero(is_near)), strict=True)
        better = [(i, j) for i, j in near if excess(cost(i, j), u[i], v[j]) < 0]
        if not better:
            return
        rows, columns = np.array(better).T
        tree.optimize(rows, columns + tree.m, objects([cost(*x) for x in better]), _EXACT_BLOCK)


def _perturbed(problem: Balanced, bits: int) -> tuple[list[int], list[int]]:
    """Give whole margins in proportion to the problem's, or nearly if those are irrational."""
    (m, n), margins = problem.shape, problem.supply + problem.demand
    unit = math.lcm(*(2**bits if isinstance(x, Irrational) else x.denominator for x in margins))
    whole = [max(0, nearly_floor(x * unit)) for x in margins]
    gap = sum(whole[:m]) - sum(whole[m:])
    whole[-1 if gap > 0 else 0] += abs(gap)
    # These extra units balance for no proper group of lines, so no basis has a zero flow. They
    # add up to less than half a true unit, so a feasible tree stays so without them.
    spread = 2 * m * n + 1
    supply, demand = [x * spread + n for x in whole[:m]], [x * spread + 1 for x in whole[m:]]
    demand[-1] += m * n - n
    return supply, demand


def optimize(problem: Balanced, progress: Progress | None) -> Run:
    """Solve a problem whose costs are cleared of denominators, where that can be done."""
    bounds = problem.bounds
    runs = (
        _attempt(problem, bounds, *_perturbed(problem, _MARGIN_BITS << k), progress)
        for k in count()
    )
    return next(filter(None, runs))


def _attempt(
    problem: Balanced,
    bounds: Bounds,
    supply: Sequence[int],
    demand: Sequence[int],
    progress: Progress | None,
) -> Run | None:
    """Give None if the margins were rounded too coarsely for the tree to be feasible."""
    (m, n), closed, size = problem.shape, bounds.closed, magnitude(bounds.floors)
    fits = size <= _word_limit((m, n))
    costs = bounds.floors.astype(np.int64 if fits else object, copy=False)
    words = costs if fits else _rounded(costs, closed)
    guide = warm_start.likely_reduced_costs(words, closed, supply, demand)
    edges, cells = warm_start.greedy_tree(guide, supply, demand)
    del guide
    tree = Tree(m, n, edges, progress)

    def run(price: Array, feasible: bool) -> Run | None:
        flows = tree.flows(problem.supply, problem.demand)
        if any(x < 0 for x in flows.values()):
            return None
        flows = {cell: whole_if_can(x) for cell, x in flows.items()}
        return Run(Pricing(flows, price[:m].tolist(), (-price[m:]).tolist()), feasible)

    repair = None
    if closed is not None and any(closed[i, j] for i, j, _ in edges):
        _optimize(tree, closed.astype(np.int64), closed, cells)
        blocked = run(repair := tree.price, False)
        if not blocked or any(closed[cell] and x for cell, x in blocked.end.flows.items()):
            return blocked
        # From here on, only cells that put no flow back on a forbidden route may enter.
        closed = closed | (repair[:m, None] != repair[m:])
    if not fits:
        _optimize(tree, words, closed, cells)
        cells = cells[0][:0], cells[1][:0]
    _optimize(tree, costs, closed, cells)
    if bounds.slack:
        _settle(tree, problem, costs, closed, bounds.slack * (m + n))
    if repair is None or not repair.any():
        return run(tree.price, True)
    # A multiple of the repair's prices leaves the bound as it is, and lifts the cells kept out.
    highest = max(abs(nearly_floor(x)) + 2 for x in tree.price.tolist())
    lift = (size + bounds.slack) // bounds.unit + 1 + 2 * highest
    return run(tree.price.astype(object) + repair.astype(object) * lift, True)
