"""Find the routes of a large table whose reduced cost is not positive, by integer bounds first."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np
import sympy

from pyfexact.exact.arrays.bounds import Bounds
from pyfexact.exact.arrays.integers import blocks, magnitude, objects, widened
from pyfexact.exact.functions import excess
from pyfexact.exact.nodes import Expr
from pyfexact.exact.real import Irrational, Real, nearly_floor, wrap


def _ceilings(values: Sequence[Real], unit: int) -> list[int]:
    """Give integers that are at least each value times the unit."""

    @cache  # Potentials are sums of the same few costs.
    def above(term: Expr) -> int:
        return nearly_floor(wrap(term * unit)) + 2

    return [
        sum(map(above, sympy.Add.make_args(x.expr)))
        if isinstance(x, Irrational)
        else -(-x.numerator * unit // x.denominator)
        for x in values
    ]


def low_routes(
    bounds: Bounds,
    cost: Callable[[int, int], Real | None],
    u: Sequence[Real],
    v: Sequence[Real],
    or_zero: bool,
) -> Iterator[tuple[int, int]]:
    """Yield, row by row, the open routes where c − u − v is negative, or if asked also zero.

    floor − ⌈u·unit⌉ − ⌈v·unit⌉ is at most (c − u − v)·unit, so it clears most routes.
    """
    (m, n), floors = bounds.floors.shape, bounds.floors
    ceilings = objects(_ceilings([*u, *v], bounds.unit))
    size = magnitude(floors) + 2 * magnitude(ceilings)
    ceilings = ceilings.astype(widened(floors[:0], size).dtype)
    for block in blocks(m, n):
        lead = widened(floors[block], size) - ceilings[m:]
        is_doubtful = lead < ceilings[:m][block, None] + int(or_zero)
        if bounds.closed is not None:
            is_doubtful &= ~bounds.closed[block]
        rows, columns = np.divmod(np.flatnonzero(is_doubtful), n)
        for i, j in zip((rows + block.start).tolist(), columns.tolist(), strict=True):
            if (c := cost(i, j)) is not None and excess(c, u[i], v[j]) < int(or_zero):
                yield i, j
