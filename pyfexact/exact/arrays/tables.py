"""Large tables of costs, which make an exact number only for a cell that is asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from pyfexact.exact.arrays.bounds import Bounds
from pyfexact.exact.arrays.integers import WORD, Integers, blocks, distinct_rows, laid_out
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

    def _by_value(self, convert: Callable[[Integers], Iterable[T]]) -> Iterator[list[T | None]]:
        """Convert the distinct numerators of each block of rows, which keeps temporaries small."""
        floors, closed = self.held.floors, self.held.closed
        for block in blocks(*floors.shape):
            values, codes = distinct_rows(floors[block].reshape(-1, 1))
            codes = codes.reshape(-1, floors.shape[1])
            if closed is not None:
                codes[closed[block]] = -1
            yield from laid_out([*convert(values.ravel()), None], codes)

    def mapped(self, function: Callable[[Real], T]) -> list[list[T | None]]:
        return list(self._by_value(lambda xs: (function(ratio(x, self.unit)) for x in xs.tolist())))

    def texts(self) -> Iterator[list[str | None]]:
        def written(values: Integers) -> Iterable[str]:
            shared = np.gcd(values, self.unit)
            pairs = zip((values // shared).tolist(), (self.unit // shared).tolist(), strict=True)
            return (str(x) if y == 1 else f"{x}/{y}" for x, y in pairs)

        are_words = self.held.floors.dtype != object and self.unit <= WORD
        return self._by_value(written) if are_words else super().texts()

    @cached_property
    def cleared(self) -> tuple[Rows, int]:
        return tuple(map(tuple, self._by_value(lambda values: values.tolist()))), self.unit
