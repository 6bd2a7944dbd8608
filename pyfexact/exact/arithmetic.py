"""The operations that formulas are written in, so that each formula is written once.

A formula uses Python's +, - and * and the methods of an `Arithmetic`. `EXACT` runs it on
numbers. The prover runs the same formula on symbols, where a condition is no `bool`.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from pyfexact.errors import Undefined
from pyfexact.exact import functions
from pyfexact.exact.real import Real, divide

Value = Any
Condition = bool | str


class Arithmetic:
    """Exact arithmetic on numbers. Subclasses give the same operations another meaning."""

    def number(self, x: Real) -> Value:
        return x

    def root_of(self, root: Callable[[], Real]) -> Value:
        """Give the root of a polynomial, which is found only if it is needed."""
        return self.number(root())

    def constant(self, x: Value) -> int | Fraction | None:
        """Give x if it is known to be a fixed rational."""
        return x if isinstance(x, int | Fraction) else None

    def divide(self, x: Value, y: Value) -> Value:
        return divide(x, y)

    def power(self, base: Value, exponent: Value) -> Value:
        return functions.power(base, exponent)

    def log(self, x: Value) -> Value:
        return functions.log(x)

    def exp(self, x: Value) -> Value:
        return functions.exp(x)

    def less(self, x: Value, y: Value) -> Condition:
        return bool(x < y)

    def equal(self, x: Value, y: Value) -> Condition:
        return bool(x == y)

    def negate(self, condition: Condition) -> Condition:
        return not condition

    def all(self, *conditions: Condition) -> Condition:
        return all(conditions)

    def branch(
        self, condition: Condition, then: Callable[[], Value], otherwise: Callable[[], Value]
    ) -> Value:
        """Choose a value. Only the chosen side has to be defined."""
        return then() if condition else otherwise()

    def require(self, condition: Condition, reason: str) -> None:
        """State that the formula is undefined unless the condition holds."""
        if not condition:
            raise Undefined(reason)

    def defined(self, formula: Callable[[], Value]) -> Condition:
        """Tell whether a formula has a value."""
        try:
            formula()
        except Undefined:
            return False
        return True

    def at_most(self, x: Value, y: Value) -> Condition:
        return self.negate(self.less(y, x))

    def any(self, *conditions: Condition) -> Condition:
        return self.negate(self.all(*map(self.negate, conditions)))

    def root(self, x: Value, index: int) -> Value:
        return self.power(x, self.divide(1, index))

    def min(self, x: Value, y: Value) -> Value:
        return self.branch(self.less(y, x), lambda: y, lambda: x)

    def max(self, x: Value, y: Value) -> Value:
        return self.branch(self.less(y, x), lambda: x, lambda: y)

    def abs(self, x: Value) -> Value:
        return self.branch(self.less(x, 0), lambda: -x, lambda: x)


EXACT = Arithmetic()
