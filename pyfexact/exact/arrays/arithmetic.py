"""Run a formula on many numbers at once, and mark those that are left to exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar, cast

import numpy as np

from pyfexact.exact.arithmetic import EXACT, Arithmetic, Condition, Number, Proposition, real
from pyfexact.exact.arrays import functions
from pyfexact.exact.arrays.integers import CHUNK, Integers, Mask, magnitude, widened
from pyfexact.exact.arrays.numbers import BITS, Enclosures, Many, Ratios, Unsuited, chosen, lifted
from pyfexact.exact.limits import MAX_RUNG
from pyfexact.exact.real import Irrational, Real

T = TypeVar("T")
# A root up to this index is taken in integers, and a higher one by logarithms.
_INTEGER_ROOTS = 16


@dataclass(frozen=True, eq=False)
class Truths(Proposition):
    values: Mask


def mask_of(condition: Condition) -> Mask:
    return condition.values if isinstance(condition, Truths) else np.array([condition])


def _condition(values: Mask) -> Condition:
    return bool(values[0]) if values.all() or not values.any() else Truths(values)


def _are_fixed(*values: Number) -> bool:
    return all(isinstance(x, int | Fraction) for x in values)


def _ends(x: Number) -> tuple[Integers, Integers]:
    """Give integers on either side of a multiple of x, to read its sign from."""
    many = lifted(x)
    return (many.above, many.above) if isinstance(many, Ratios) else (many.low, many.high)


class Entrywise(Arithmetic):
    """Arithmetic on `count` numbers at once.

    A result says nothing where `unsettled` is set: the formula may be undefined there, or an
    enclosure could not decide a comparison.
    """

    concrete = False

    def __init__(self, count: int) -> None:
        self.unsettled: Mask = np.zeros(count, bool)
        self._is_active: Mask = np.ones(count, bool)

    def _leave(self, entries: Mask) -> None:
        self.unsettled |= entries & self._is_active

    def _taken(self, found: functions.Partial) -> Enclosures:
        self._leave(found[1])
        return found[0]

    def _exact(self, x: Number) -> Number:
        return self.number(real(x))

    def number(self, x: Real) -> Number:
        return lifted(x) if isinstance(x, Irrational) else x

    def sum(self, terms: Iterable[Number]) -> Number:
        return sum(terms)

    def divide(self, x: Number, y: Number) -> Number:
        if _are_fixed(y):
            return EXACT.divide(x, y) if _are_fixed(x) else x * EXACT.divide(1, y)
        inverse = self._taken(functions.reciprocal(lifted(y).enclosed()))
        return inverse if self.constant(x) == 1 else x * inverse

    def power(self, base: Number, exponent: Number) -> Number:
        if _are_fixed(base, exponent):
            return self._exact(EXACT.power(base, exponent))
        x, times = lifted(base), self.constant(exponent)
        if times is not None and not -MAX_RUNG <= times <= MAX_RUNG:
            raise Unsuited("the exponent is too large")
        if times and isinstance(x, Ratios) and x.root and (times * x.root[1]).denominator == 1:
            times *= x.root[1]
            x = x.root[0]
        if times is None:
            self._leave(abs(lifted(exponent).enclosed().low) > MAX_RUNG << BITS)
        if times is None or times.denominator > _INTEGER_ROOTS:
            return self._taken(
                functions.applied("power", x.enclosed(), lifted(exponent).enclosed())
            )
        if times.denominator > 1:
            x = self._taken(functions.root(x.enclosed(), times.denominator))
        found = _raised(x, abs(times.numerator))
        return self.divide(1, found) if times < 0 else found

    def log(self, x: Number) -> Number:
        if _are_fixed(x):
            return self._exact(EXACT.log(x))
        return self._taken(functions.applied("log", lifted(x).enclosed()))

    def exp(self, x: Number) -> Number:
        if _are_fixed(x):
            return self._exact(EXACT.exp(x))
        return self._taken(functions.exp(lifted(x).enclosed()))

    def trigonometric(self, name: str, x: Number) -> Number:
        if name == "acos":
            return self.divide(self.pi(), 2) - self.trigonometric("asin", x)
        return self._taken(functions.applied(name, lifted(x).enclosed()))

    def floor(self, x: Number) -> Number:
        if _are_fixed(x):
            return EXACT.floor(x)
        if isinstance(many := lifted(x), Ratios):
            return Ratios.of(widened(many.above, many.unit) // many.unit, 1)
        low = many.low >> BITS
        self._leave(low != many.high >> BITS)
        return Ratios.of(low, 1)

    def round_half_up(self, x: Number, decimals: int) -> Number:
        """As `real.round_half_up`."""
        size = self.floor(self.abs(x) * 10**decimals + Fraction(1, 2))
        return self.divide(self.branch(self.less(x, 0), lambda: -size, lambda: size), 10**decimals)

    def less(self, x: Number, y: Number) -> Condition:
        low, high = _ends(x if self.constant(y) == 0 else x - y)
        if low is not high:
            self._leave((low < 0) & (high >= 0))
        return _condition(high < 0)

    def equal(self, x: Number, y: Number) -> Condition:
        low, high = _ends(x - y)
        is_zero = (low <= 0) & (high >= 0)
        self._leave(is_zero & (low != high))
        return _condition(is_zero)

    def negate(self, condition: Condition) -> Condition:
        return _condition(~mask_of(condition))

    def all(self, *conditions: Condition) -> Condition:
        found = np.array([True])
        for condition in conditions:
            found = found & mask_of(condition)
        return _condition(found)

    def branch(self, condition: Condition, then: Callable[[], T], otherwise: Callable[[], T]) -> T:
        if isinstance(condition, bool):
            return then() if condition else otherwise()
        test, outer = mask_of(condition), self._is_active
        self._is_active = outer & test
        x = then()
        self._is_active = outer & ~test
        y = otherwise()
        self._is_active = outer
        if isinstance(x, bool | Truths) and isinstance(y, bool | Truths):
            return cast(T, _condition(np.where(test, mask_of(x), mask_of(y))))
        return cast(T, chosen(test, lifted(x), lifted(y)))

    def require(self, condition: Condition, reason: str) -> None:
        self._leave(~mask_of(condition))

    def defined(self, formula: Callable[[], object]) -> Condition:
        raise Unsuited("an array has no one answer to whether it is defined")


def _raised(x: Many, times: int) -> Number:
    if times < 2:
        return x if times else 1
    half = _raised(x, times // 2)
    found = half * half * x if times % 2 else half * half
    if isinstance(x, Ratios) and isinstance(found, Ratios) and x.above.min() >= 0:
        return replace(found, root=(x, times))
    return found


def in_chunks(
    formula: Callable[[Entrywise, list[Number]], T], rows: Integers, unit: int
) -> Iterator[tuple[T, Mask]]:
    """Apply a formula to the parts rows/unit, some rows at a time. Also yield the unsettled."""
    size = magnitude(rows)
    for first in range(0, len(rows), CHUNK):
        chunk = rows[first : first + CHUNK]
        ar = Entrywise(len(chunk))
        yield formula(ar, [Ratios(part, unit, size) for part in chunk.T]), ar.unsettled
