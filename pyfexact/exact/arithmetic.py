"""The operations that formulas are written in, so that each formula is written once.

A formula uses Python's +, - and * and the methods of an `Arithmetic`. `EXACT` runs it on
numbers. The prover runs the same formula on symbols, where a condition is no `bool`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from pyfexact.errors import Undefined
from pyfexact.exact import functions, trigonometry
from pyfexact.exact.real import Irrational, Real, divide, floor, simplest

T = TypeVar("T")


class Number(Protocol):
    """A real number as some arithmetic holds it. It has no `<`, `/` or `**`: ask the arithmetic.

    Any `int` is one in every arithmetic. Otherwise both operands come from the same one.
    """

    def __add__(self, other: Any, /) -> Number: ...
    def __radd__(self, other: int, /) -> Number: ...
    def __sub__(self, other: Any, /) -> Number: ...
    def __rsub__(self, other: int, /) -> Number: ...
    def __mul__(self, other: Any, /) -> Number: ...
    def __rmul__(self, other: int, /) -> Number: ...
    def __neg__(self) -> Number: ...


class Proposition:
    """A condition whose truth depends on symbols."""

    __slots__ = ()


Condition: TypeAlias = bool | Proposition
TRIGONOMETRIC = {
    f.__name__: f
    for f in (
        trigonometry.sin,
        trigonometry.cos,
        trigonometry.asin,
        trigonometry.acos,
        trigonometry.atan,
    )
}


def real(x: Number) -> Real:
    """Take a number that `EXACT` has given."""
    return cast(Real, x)


class Arithmetic:
    """Exact arithmetic on numbers. Subclasses give the same operations another meaning.

    A `concrete` one works at a single point, so each of its conditions is a `bool`.
    """

    concrete = True

    def number(self, x: Real) -> Number:
        return x

    def pi(self) -> Number:
        return self.number(trigonometry.PI)

    def root_of(self, root: Callable[[], Real]) -> Number:
        """Give the root of a polynomial, which is found only if it is needed."""
        return self.number(root())

    def constant(self, x: Number) -> int | Fraction | None:
        """Give x if it is known to be a fixed rational."""
        return x if isinstance(x, int | Fraction) else None

    def whole(self, x: Number) -> int | None:
        """Give x if it is a fixed whole number."""
        fixed = self.constant(simplest(x) if isinstance(x, Irrational) else x)
        return None if fixed is None or fixed.denominator != 1 else int(fixed)

    def sum(self, terms: Iterable[Number]) -> Number:
        return functions.total(list(map(real, terms)))

    def product(self, factors: Sequence[Number]) -> Number:
        return functions.product(list(map(real, factors))) if self is EXACT else math.prod(factors)

    def power_product(self, factors: Sequence[tuple[Number, Number]]) -> Number:
        """Give ∏ base^exponent, for bases that are not negative."""
        if self is EXACT:
            return functions.power_product([(real(x), real(k)) for x, k in factors])
        return self.product([self.power(*factor) for factor in factors])

    def divide(self, x: Number, y: Number) -> Number:
        return divide(real(x), real(y))

    def power(self, base: Number, exponent: Number) -> Number:
        return functions.power(real(base), real(exponent))

    def log(self, x: Number) -> Number:
        return functions.log(real(x))

    def exp(self, x: Number) -> Number:
        return functions.exp(real(x))

    def trigonometric(self, name: str, x: Number) -> Number:
        """Apply one of `TRIGONOMETRIC`."""
        return TRIGONOMETRIC[name](real(x))

    def floor(self, x: Number) -> Number:
        return floor(real(x))

    def less(self, x: Number, y: Number) -> Condition:
        return bool(real(x) < real(y))

    def equal(self, x: Number, y: Number) -> Condition:
        return bool(x == y)

    def negate(self, condition: Condition) -> Condition:
        return not condition

    def all(self, *conditions: Condition) -> Condition:
        return all(conditions)

    def branch(self, condition: Condition, then: Callable[[], T], otherwise: Callable[[], T]) -> T:
        """Choose a value. Only the chosen side has to be defined."""
        return then() if condition else otherwise()

    def require(self, condition: Condition, reason: str) -> None:
        """State that the formula is undefined unless the condition holds."""
        if not condition:
            raise Undefined(reason)

    def defined(self, formula: Callable[[], object]) -> Condition:
        """Tell whether a formula has a value."""
        try:
            formula()
        except Undefined:
            return False
        return True

    def at_most(self, x: Number, y: Number) -> Condition:
        return self.negate(self.less(y, x))

    def any(self, *conditions: Condition) -> Condition:
        return self.negate(self.all(*map(self.negate, conditions)))

    def root(self, x: Number, index: Number) -> Number:
        return self.power(x, self.divide(1, index))

    def min(self, x: Number, y: Number) -> Number:
        return self.branch(self.less(y, x), lambda: y, lambda: x)

    def max(self, x: Number, y: Number) -> Number:
        return self.branch(self.less(y, x), lambda: x, lambda: y)

    def abs(self, x: Number) -> Number:
        return self.branch(self.less(x, 0), lambda: -x, lambda: x)


EXACT = Arithmetic()
