"""The form that the solvers work on: balanced by a dummy line, and always a minimum."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from pyfexact.exact.functions import dot
from pyfexact.exact.real import Irrational, Real
from pyfexact.exact.table import Crisp

if TYPE_CHECKING:
    from pyfexact.exact.arrays.bounds import Bounds

Cell = tuple[int, int]
Flows = dict[Cell, Real]
Costs = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Balanced:
    """Costs (None where forbidden) and margins with equal totals.

    A cost here is the user's cost times `unit`, which is negative when maximising. The `source`
    is these costs, or the problem that they are made from when they are needed.
    """

    source: Costs | Crisp
    supply: tuple[Real, ...]
    demand: tuple[Real, ...]
    unit: int = 1

    @classmethod
    def of(cls, crisp: Crisp, cleared: bool = False) -> Balanced:
        """Add the dummy line, at cost 0. Costs that are `cleared` of denominators are faster."""
        supply, demand, unit = crisp.supply, crisp.demand, crisp.costs.unit if cleared else 1
        if crisp.gap > 0:
            demand = (*demand, crisp.gap)
        elif crisp.gap < 0:
            supply = (*supply, -crisp.gap)
        return cls(crisp, supply, demand, -unit if crisp.maximize else unit)

    def __setstate__(self, state: dict[str, object]) -> None:
        # Older pickles have costs and no source.
        self.__dict__.update({"source": state.get("costs")} | state)

    @cached_property
    def costs(self) -> Costs:
        if not isinstance(crisp := self.source, Crisp):
            return crisp
        costs: Costs = crisp.costs.rows if abs(self.unit) == 1 else crisp.costs.cleared[0]
        if crisp.maximize:
            costs = [[None if c is None else -c for c in row] for row in costs]
        if len(self.demand) > len(crisp.demand):
            return [(*row, 0) for row in costs]
        return [*costs, (0,) * len(self.demand)] if len(self.supply) > len(costs) else costs

    def cost(self, i: int, j: int) -> Real | None:
        """Give one cost without making the others."""
        crisp = self.source
        assert isinstance(crisp, Crisp)
        if i == len(crisp.supply) or j == len(crisp.demand):
            return 0
        cost = crisp.costs.cell(i, j)
        return cost if cost is None or self.unit == 1 else cost * self.unit

    @property
    def bounds(self) -> Bounds:
        """The costs as an array of integers."""
        crisp = self.source
        assert isinstance(crisp, Crisp)
        bounds = crisp.costs.bounds.negated() if crisp.maximize else crisp.costs.bounds
        return replace(bounds.padded(self.shape), unit=bounds.unit // abs(self.unit))

    @property
    def is_large(self) -> bool:
        return isinstance(self.source, Crisp) and self.source.is_large

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    @cached_property
    def effort(self) -> int:
        """Roughly how many times slower arithmetic is here than on integers."""
        types = set(map(type, chain(self.supply, self.demand, *self.costs)))
        return 60 if Irrational in types else 1

    def open_cells(self) -> Iterator[Cell]:
        return (
            (i, j) for i, row in enumerate(self.costs) for j, c in enumerate(row) if c is not None
        )

    def with_costs(self, costs: Costs) -> Balanced:
        return Balanced(costs, self.supply, self.demand)


def plan_cost(crisp: Crisp, flows: Mapping[Cell, Real]) -> Real | None:
    """Give Σ x·c in the user's terms, or None if something ships on a forbidden route."""
    terms = []
    for (i, j), amount in shipments(crisp, flows).items():
        if (price := crisp.costs.cell(i, j)) is None:
            return None
        terms.append((amount, price))
    return dot(terms)


def shipments(crisp: Crisp, flows: Mapping[Cell, Real]) -> Flows:
    """Keep the positive cells outside the dummy line."""
    m, n = crisp.shape
    return {(i, j): x for (i, j), x in flows.items() if i < m and j < n and x}


def positive(flows: Mapping[Cell, Real]) -> Flows:
    """Keep the positive cells."""
    return {cell: x for cell, x in flows.items() if x}
