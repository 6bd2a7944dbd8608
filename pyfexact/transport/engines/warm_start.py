"""A first tree for the network simplex that is close to optimal.

Floats only suggest where to ship. The amounts are exact, and any tree leads to the exact optimum.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

import numpy as np

from pyfexact.transport.engines.tree import Array

# A source's node, a destination's, and a guide cost.
Arc = tuple[int, int, float]
# Tuned on random, geometric and assignment problems.
_LEVELS, _SWEEPS, _COOLING, _OVERSHOOT = 5, 16, 4, 1.6
_ARCS_PER_LINE = 3
# With fewer lines on a side, a better order of the arcs saves less than it costs.
_FEW_LINES = 50
_SAMPLE = 20_000


def sample(values: Array) -> Array:
    """Pick entries from all over an array, the same ones on every run."""
    flat = values.ravel()
    if flat.size <= _SAMPLE:
        return flat
    return flat[np.random.default_rng(0).integers(0, flat.size, _SAMPLE)]


def subtract_minima(costs: Array, closed: Array | None) -> None:
    """Reduce rows and then columns in place, which changes no plan's rank."""
    if closed is not None:
        costs[closed] = costs.max()
    costs -= costs.min(axis=1, keepdims=True)
    costs -= costs.min(axis=0)


def typical_gap(reduced: Array, closed: Array | None) -> Array:
    """Give the size of a small positive entry; outliers such as a user's big M do not move it."""
    some = sample(reduced if closed is None else reduced[~closed])
    some = some[some > 0]
    return np.sort(some)[some.size // 10] if some.size else 1


def likely_reduced_costs(
    costs: Array, closed: Array | None, supply: Sequence[int], demand: Sequence[int]
) -> Array:
    """Estimate the optimum's reduced costs by Sinkhorn scaling at a falling temperature."""
    reduced = costs.copy()
    subtract_minima(reduced, closed)
    reduced = reduced.astype(np.float32)
    if closed is not None:
        reduced[closed] = np.inf
    total = sum(supply)
    a, b = (np.array([x / total + 1e-9 for x in side], np.float32) for side in (supply, demand))
    heat, kernel = np.float32(0.6 * min(typical_gap(reduced, closed), 1e19)), np.empty_like(reduced)
    with np.errstate(all="ignore"):
        for _ in range(_LEVELS):
            np.multiply(reduced, -1 / heat, out=kernel)
            np.exp(np.maximum(kernel, -40, out=kernel), out=kernel)
            u = a / (kernel @ np.ones_like(b))
            v = b / (u @ kernel)
            for _ in range(_SWEEPS):
                u *= (a / (kernel @ v) / u) ** _OVERSHOOT
                v *= (b / (u @ kernel) / v) ** _OVERSHOOT
            reduced -= np.nan_to_num(heat * np.log(v / b), posinf=0, neginf=0)
            reduced -= np.nan_to_num(reduced.min(axis=1, keepdims=True), posinf=0)
            heat /= _COOLING
    return reduced


def _cheapest(values: Array, wanted: int) -> Array:
    """Give the flat places of about `wanted` least entries, ascending."""
    flat, some = values.ravel(), sample(values)
    rank = min(wanted * some.size // flat.size, some.size - 1)
    places = np.flatnonzero(flat <= np.partition(some, rank)[rank])
    if places.size > 4 * wanted:  # Ties: any of them will do, if they are spread over the lines.
        places = places[np.random.default_rng(0).integers(0, places.size, 4 * wanted)]
    return places[np.argsort(flat[places], kind="stable")]


def _by_regret(arcs: Sequence[Arc], left: Sequence[int]) -> Iterator[Arc]:
    """Take ascending arcs in Vogel's order. The caller empties one end of each, in `left`.

    Near the optimum's prices, a line with one cheap arc is a leaf of its tree, and goes first.
    """
    around: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for x, y, cost in reversed(arcs):
        around[x].append((cost, y))
        around[y].append((cost, x))
    heap: list[tuple[float, int]] = []
    latest: dict[int, tuple[float, int] | None] = {}

    def enter(node: int) -> None:
        own, latest[node] = around[node], None
        for place in (1, 2):
            while len(own) >= place and not left[own[-place][1]]:
                del own[-place]
        if own:
            regret = (own[-2][0] if len(own) > 1 else arcs[-1][2]) - own[-1][0]
            latest[node] = entry = -regret, node
            heappush(heap, entry)

    for node in around:
        enter(node)
    while heap:
        entry = heappop(heap)
        if left[x := entry[1]] and latest[x] is entry:
            cost, y = around[x][-1]
            yield min(x, y), max(x, y), cost
            for _, node in around[y if left[x] else x]:
                if left[node]:
                    enter(node)


def greedy_tree(
    guide: Array, supply: Sequence[int], demand: Sequence[int]
) -> tuple[list[tuple[int, int, int]], tuple[Array, Array]]:
    """Ship where the guide is least. Give the (row, column, amount) edges, and promising cells."""
    m, left = len(supply), [*supply, *demand]
    rows, columns = np.arange(m), np.arange(len(demand))
    edges = []
    rounds: list[tuple[Array, Array]] = []
    while rows.size:
        values = guide[np.ix_(rows, columns)] if rounds else guide
        i, j = np.divmod(
            _cheapest(values, _ARCS_PER_LINE * (rows.size + columns.size)), columns.size
        )
        rounds.append((rows[i], columns[j]))
        sides = rows[i], columns[j] + m, np.nan_to_num(values[i, j])
        arcs = list(zip(*(side.tolist() for side in sides), strict=True))
        is_plain = min(values.shape) < _FEW_LINES or arcs[0][2] == arcs[-1][2]
        for x, y, _ in arcs if is_plain else _by_regret(arcs, left):
            if left[x] and left[y]:
                amount = min(left[x], left[y])
                left[x] -= amount
                left[y] -= amount
                edges.append((x, y - m, amount))
        rows = rows[[left[k] > 0 for k in rows.tolist()]]
        columns = columns[[left[m + k] > 0 for k in columns.tolist()]]
    return edges, rounds[0]
