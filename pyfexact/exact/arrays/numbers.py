"""Many numbers as one value: rationals over one denominator, or enclosures of any reals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import numpy as np

from pyfexact.errors import Undecided
from pyfexact.exact.arrays.integers import Integers, Mask, magnitude, narrowed, objects, widened
from pyfexact.exact.real import Irrational, Real, nearly_floor
from pyfexact.exact.table import MAX_SCALED_BITS

# An enclosure's ends are multiples of 2^-BITS.
BITS = 128


class Unsuited(Undecided):
    """This cannot be done on arrays, so it is left to be done number by number."""


def _moderate(size: int) -> int:
    if size.bit_length() > MAX_SCALED_BITS:
        raise Unsuited("the numbers are too long")
    return size


class _Many:
    """The operators. Rationals stay exact until they meet an enclosure."""

    def __add__(self, other: Operand) -> Many:
        x, y = lifted(self), lifted(other)
        if isinstance(x, Ratios) and isinstance(y, Ratios):
            x, y = alike([x, y])
            size = x.size + y.size
            return Ratios(widened(x.above, size) + widened(y.above, size), x.unit, size)
        u, v = x.enclosed(), y.enclosed()
        return Enclosures(u.low + v.low, u.high + v.high)

    def __mul__(self, other: Operand) -> Many:
        x, y = lifted(self), lifted(other)
        if isinstance(x, Ratios) and isinstance(y, Ratios):
            size, unit = _moderate(x.size * y.size), _moderate(x.unit * y.unit)
            return Ratios(widened(x.above, size) * widened(y.above, size), unit, size)
        u, v = x.enclosed(), y.enclosed()
        corners = [a * b for a in (u.low, u.high) for b in (v.low, v.high)]
        low, high = reduce(np.minimum, corners) >> BITS, (reduce(np.maximum, corners) >> BITS) + 1
        _moderate(max(high.max(), -low.min()))
        return Enclosures(low, high)

    def __neg__(self) -> Many:
        x = lifted(self)
        if isinstance(x, Ratios):
            return Ratios(-x.above, x.unit, x.size)
        return Enclosures(-x.high, -x.low)

    def __sub__(self, other: Operand) -> Many:
        return self + -other

    def __rsub__(self, other: Operand) -> Many:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__


@dataclass(frozen=True, eq=False)
class Ratios(_Many):
    """The numbers above/unit, where |above| <= size and size >= 1.

    If they were made as the k-th powers of numbers that are not negative, `root` has those and k.
    """

    above: Integers
    unit: int
    size: int
    root: tuple[Ratios, int] | None = None

    @classmethod
    def of(cls, above: Integers, unit: int) -> Ratios:
        return cls(above := narrowed(above), unit, magnitude(above))

    def over(self, unit: int) -> Ratios:
        """Give the same numbers over a multiple of their unit."""
        if unit == self.unit:
            return self
        size = self.size * (times := unit // self.unit)
        return Ratios(widened(self.above, size) * times, unit, size)

    def floors(self, bits: int) -> Integers:
        found: Integers = (self.above.astype(object) << bits) // self.unit
        return found

    def enclosed(self) -> Enclosures:
        return Enclosures(self.floors(BITS), -((-self.above.astype(object) << BITS) // self.unit))


@dataclass(frozen=True, eq=False)
class Enclosures(_Many):
    """Numbers x with low <= x·2^BITS <= high. The ends are Python's integers."""

    low: Integers
    high: Integers

    def enclosed(self) -> Enclosures:
        return self


Many: TypeAlias = Ratios | Enclosures
Operand: TypeAlias = "_Many | Real"


def lifted(x: object) -> Many:
    """Give one number as an array of one, which numpy repeats as needed."""
    if isinstance(x, Ratios | Enclosures):
        return x
    if isinstance(x, Irrational):
        low = nearly_floor(x * 2**BITS)
        return Enclosures(objects([low]), objects([low + 2]))
    if isinstance(x, int | Fraction):
        return Ratios.of(objects([int(x.numerator)]), x.denominator)
    raise Unsuited("this is no number")


def alike(pieces: Sequence[Ratios]) -> list[Ratios]:
    """Put rationals over one denominator."""
    unit = _moderate(math.lcm(*(x.unit for x in pieces)))
    return [x.over(unit) for x in pieces]


def chosen(test: Mask, x: Many, y: Many) -> Many:
    """Give x where a test holds, and y elsewhere."""
    if isinstance(x, Ratios) and isinstance(y, Ratios):
        x, y = alike([x, y])
        return Ratios(np.where(test, x.above, y.above), x.unit, max(x.size, y.size))
    u, v = x.enclosed(), y.enclosed()
    return Enclosures(np.where(test, u.low, v.low), np.where(test, u.high, v.high))


def joined(pieces: Sequence[Ratios]) -> Ratios:
    """Put arrays of rationals end to end."""
    if len(pieces) == 1:
        return pieces[0]
    pieces = alike(pieces)
    above = np.concatenate([x.above for x in pieces])
    return Ratios(above, pieces[0].unit, max(x.size for x in pieces))
