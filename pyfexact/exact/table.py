"""Tables of exact costs, with the integer form that fast loops need."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar

from pyfexact.exact.real import Irrational, Real, simplest

S = TypeVar("S")
T = TypeVar("T")

# Past this, a common denominator costs more memory than it saves time.
_MAX_DENOMINATOR_BITS = 1_500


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
        if common.bit_length() > _MAX_DENOMINATOR_BITS:
            return None
    return common


def scaled(value: Any, denominator: int) -> Any:
    """Multiply a rational by a multiple of its denominator; None stays None."""
    return None if value is None else value.numerator * (denominator // value.denominator)


@dataclass(frozen=True)
class Table:
    """Rows of exact numbers, where None is a forbidden route."""

    rows: tuple[tuple[Real | None, ...], ...]
    known_types: frozenset[type] | None = None

    @cached_property
    def types(self) -> frozenset[type]:
        return self.known_types or frozenset(map(type, chain.from_iterable(self.rows)))

    @property
    def has_gaps(self) -> bool:
        return type(None) in self.types

    @cached_property
    def cleared(self) -> tuple[tuple[tuple[Any, ...], ...], int]:
        """The rows times a denominator, and that denominator.

        The rows are integers where a modest denominator exists. Otherwise they are unchanged.
        """
        if Fraction not in self.types or Irrational in self.types:
            return self.rows, 1
        objects = distinct(self.rows)
        denominator = common_denominator(objects.values())
        if denominator is None:
            return self.rows, 1
        return map_cells(lambda cell: scaled(cell, denominator), self.rows, objects), denominator

    @property
    def integral(self) -> bool:
        """Whether `cleared` holds integers only."""
        return self.cleared[1] > 1 or not self.types & {Fraction, Irrational}


@dataclass(frozen=True)
class Crisp:
    """A transportation problem in plain numbers, without a dummy line."""

    costs: Table
    supply: tuple[Real, ...]
    demand: tuple[Real, ...]
    maximize: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    @cached_property
    def gap(self) -> Real:
        """Total supply minus total demand."""
        return simplest(sum(self.supply) - sum(self.demand))
