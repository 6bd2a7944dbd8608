"""Tables of exact costs, with the integer form that fast loops need."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING, Any, TypeVar

from pyfexact.exact.format import exact_text
from pyfexact.exact.functions import total
from pyfexact.exact.real import Irrational, Real, simplest

if TYPE_CHECKING:
    from pyfexact.exact.arrays.bounds import Bounds

S = TypeVar("S")
T = TypeVar("T")
Rows = tuple[tuple[Real | None, ...], ...]

# Past this, a common denominator costs more memory than it saves time.
MAX_SCALED_BITS = 1_500
# Above this many cells a table is held in arrays, which is worth loading numpy for.
LARGE_CELLS = 900


def is_large(m: int, n: int) -> bool:
    """Tell whether a table of this shape is held in arrays."""
    return m * n > LARGE_CELLS


def looked_up(source: Mapping[S, T], keys: Sequence[S]) -> Sequence[T]:
    """Give the item of each key, in a third of the time that a loop takes."""
    found: Sequence[T] = itemgetter(*keys)(source) if len(keys) > 1 else [source[k] for k in keys]
    return found


def distinct(rows: Iterable[Sequence[T]]) -> dict[int, T]:
    """Index the objects in a table by identity; hashing a Fraction is slow."""
    found: dict[int, T] = {}
    for row in rows:
        found.update(zip(map(id, row), row, strict=True))
    return found


def map_cells(
    function: Callable[[S], T], rows: Sequence[Sequence[S]], objects: dict[int, S] | None = None
) -> tuple[tuple[T, ...], ...]:
    """Apply a function once per distinct object: large tables repeat few values."""
    results = {key: function(cell) for key, cell in (objects or distinct(rows)).items()}
    return tuple(tuple(map(results.__getitem__, map(id, row))) for row in rows)


def common_denominator(values: Iterable[Real | None]) -> int | None:
    """Give the least common denominator, or None if it is huge or a value is irrational."""
    denominators = set()
    for value in values:
        if isinstance(value, Irrational):
            return None
        if value is not None:
            denominators.add(value.denominator)
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_SCALED_BITS:
            return None
    return common


def scaled(value: Any, denominator: int) -> Any:
    """Multiply a rational by a multiple of its denominator; None stays None."""
    return None if value is None else value.numerator * (denominator // value.denominator)


class CostTable(ABC):
    """Exact costs, where None is a forbidden route. `rows` makes every cell, and `cell` one."""

    @abstractmethod
    def cell(self, i: int, j: int) -> Real | None: ...

    @abstractmethod
    def mapped(self, function: Callable[[Real], T]) -> list[list[T | None]]:
        """Apply a function to the costs, once for all that are known to be equal."""

    @property
    @abstractmethod
    def bounds(self) -> Bounds:
        """The table as an array of integers."""

    @cached_property
    def rows(self) -> Rows:
        return tuple(map(tuple, self.mapped(lambda cost: cost)))

    def texts(self) -> Iterator[list[str | None]]:
        """Write each row exactly. Whatever can fail is done before the first row is taken."""
        return iter(self.mapped(exact_text))

    def open_rows(self) -> list[list[bool]]:
        """Tell for each route whether it is allowed."""
        return [[cost is not None for cost in row] for row in self.rows]

    @property
    def unit(self) -> int:
        """A modest common denominator, or 1 if there is none."""
        return 1

    @cached_property
    def cleared(self) -> tuple[Rows, int]:
        """The rows times `unit`, and the unit."""
        return self.rows, 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CostTable) and self.rows == other.rows

    def __hash__(self) -> int:
        return hash(self.rows)


class Table(CostTable):
    """A table that is given by its rows."""

    def __init__(self, rows: Rows, known_types: frozenset[type] | None = None) -> None:
        self.rows, self.known_types = rows, known_types

    def __getstate__(self) -> dict[str, object]:
        return {"rows": self.rows, "known_types": self.known_types}

    def cell(self, i: int, j: int) -> Real | None:
        return self.rows[i][j]

    def mapped(self, function: Callable[[Real], T]) -> list[list[T | None]]:
        return list(map(list, map_cells(lambda c: None if c is None else function(c), self.rows)))

    @cached_property
    def types(self) -> frozenset[type]:
        return self.known_types or frozenset(map(type, chain.from_iterable(self.rows)))

    @cached_property
    def bounds(self) -> Bounds:
        from pyfexact.exact.arrays.bounds import bounds_of_rows

        return bounds_of_rows(self.rows, self.types)

    @property
    def unit(self) -> int:
        return self.cleared[1]

    @cached_property
    def cleared(self) -> tuple[Rows, int]:
        if Fraction not in self.types or Irrational in self.types:
            return self.rows, 1
        objects = distinct(self.rows)
        denominator = common_denominator(objects.values())
        if denominator is None:
            return self.rows, 1
        return map_cells(lambda cell: scaled(cell, denominator), self.rows, objects), denominator


@dataclass(frozen=True)
class Crisp:
    """A transportation problem in plain numbers, without a dummy line."""

    costs: CostTable
    supply: tuple[Real, ...]
    demand: tuple[Real, ...]
    maximize: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    def __eq__(self, other: object) -> bool:
        # The costs come last, since a large table is slow to compare.
        fields = attrgetter("supply", "demand", "maximize", "costs")
        return isinstance(other, Crisp) and fields(self) == fields(other)

    @property
    def is_large(self) -> bool:
        return is_large(*self.shape)

    @cached_property
    def gap(self) -> Real:
        """Total supply minus total demand."""
        return simplest(total(self.supply) - total(self.demand))
