"""Approximate arithmetic that picks out points worth an exact look. It decides nothing."""

from fractions import Fraction
from typing import Any

import mpmath

from pyfexact.errors import Undefined
from pyfexact.exact.arithmetic import Arithmetic, Condition, Value
from pyfexact.exact.real import Irrational, Real, approximate


class Screen(Arithmetic):
    """Doubles, or mpmath floats of the given number of digits. Near-equal values count as equal."""

    def __init__(self, digits: int | None = None) -> None:
        self.math: Any = mpmath.fp if digits is None else mpmath.mp.clone()
        if digits is None:
            self.tolerance = 1e-11
        else:
            self.math.dps = digits
            self.tolerance = self.math.mpf(10) ** (-3 * digits // 4)

    def number(self, x: Real) -> Value:
        if isinstance(x, Irrational):
            is_double = self.math is mpmath.fp
            return float(x) if is_double else self.math.make_mpf(approximate(x, self.math.prec))
        return x if isinstance(x, int) else self.divide(x.numerator, x.denominator)

    def divide(self, x: Value, y: Value) -> Value:
        if not y:
            raise Undefined("division by zero")
        return self.math.mpf(x) / y

    def power(self, base: Value, exponent: Value) -> Value:
        if abs(exponent) > 1e6:
            raise OverflowError
        if base > 0 or (base and exponent == int(exponent)):
            return self.math.mpf(base) ** exponent
        if self.equal(base, 0):
            self.require(exponent >= 0, "division by zero")
            return 0 if exponent else 1
        fraction = Fraction(float(exponent)).limit_denominator(1000)
        self.require(fraction.denominator % 2 == 1, "no real root")
        return (-1) ** (fraction.numerator % 2) * self.math.mpf(-base) ** exponent

    def log(self, x: Value) -> Value:
        self.require(x > 0, "no logarithm")
        return self.math.log(x)

    def exp(self, x: Value) -> Value:
        if abs(x) > 1e9:
            raise OverflowError
        return self.math.exp(x)

    def equal(self, x: Value, y: Value) -> Condition:
        return bool(abs(x - y) <= self.tolerance * (1 + abs(x)))

    def less(self, x: Value, y: Value) -> Condition:
        return bool(y - x > self.tolerance * (1 + abs(x)))
