"""Large tables of costs, which make an exact number only for a cell that is asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from pyfexact.exact.arrays.bounds import Bounds
from pyfexact.exact.arrays.integers import CHUNK, WORD, Integers, Places, distinct_rows, laid_out
from pyfexact.exact.real import Real, ratio
from pyfexact.exact.table import CostTable, Rows

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class ArrayTable(CostTable):
    """A table that is held as its bounds."""

    held: Bounds

    @property
    def bounds(self) -> Bounds:
        return self.held

    def open_rows(self) -> list[list[bool]]:
        closed = self.held.closed
        found: list[list[bool]] = (
            np.ones(self.held.floors.shape, bool) if closed is None else ~closed
        ).tolist()
        return found


class ScaledTable(ArrayTable):
    """Rationals, whose bounds are exact."""

    @property
    def unit(self) -> int:
        return self.held.unit

    def cell(self, i: int, j: int) -> Real | None:
        if self.held.closed is not None and self.held.closed[i, j]:
            return None
        return ratio(self.held.floors.item(i, j), self.unit)

    def _distinct(self) -> tuple[Integers, Places]:
        """Give the distinct numerators and each cell's code, which is −1 if it is closed."""
        floors, closed = self.held.floors, self.held.closed
        values, codes = distinct_rows(floors.reshape(-1, 1))
        codes = codes.reshape(floors.shape)
        return values.ravel(), codes if closed is None else np.where(closed, -1, codes)

    def mapped(self, function: Callable[[Real], T]) -> list[list[T | None]]:
        (values, codes), unit = self._distinct(), self.unit
        return laid_out([*(function(ratio(x, unit)) for x in values.tolist()), None], codes)

    def texts(self) -> list[list[str | None]]:
        if self.held.floors.dtype == object or self.unit > WORD:
            return super().texts()
        values, codes = self._distinct()
        texts: list[str | None] = []
        for some in np.array_split(values, len(values) // CHUNK + 1):
            shared = np.gcd(some, self.unit)
            pairs = zip((some // shared).tolist(), (self.unit // shared).tolist(), strict=True)
            texts += [str(x) if y == 1 else f"{x}/{y}" for x, y in pairs]
        return laid_out([*texts, None], codes)

    @cached_property
    def cleared(self) -> tuple[Rows, int]:
        values, codes = self._distinct()
        return tuple(map(tuple, laid_out([*values.tolist(), None], codes))), self.unit
