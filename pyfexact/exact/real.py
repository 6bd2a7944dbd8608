"""Real numbers whose every comparison goes through one function, `sign`.

Rationals are Python's own `int` and `Fraction`. Anything else is an `Irrational`, which has the
same operators, so a solver is written once for both.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import sympy
from mpmath import libmp

from pyfexact.errors import Undecided, Undefined
from pyfexact.exact.intervals import (
    MOST_BITS,
    QUICK_BITS,
    USUAL_BITS,
    enclosed_sign,
    enclosures,
    is_accurate,
)
from pyfexact.exact.nodes import Exp, Expr, Inert, Log, Wave, merge_radicals, subexpressions
from pyfexact.exact.normal_form import cancels
from pyfexact.exact.separation import algebraic_sign

_SPECK_EXPONENT = 700
# Lowest terms need no second gcd. sympy 1.13 has another way to say so.
_coprime = getattr(sympy.Rational, "from_coprime_ints", lambda p, q: sympy.Rational(p, q, 1))


class Irrational:
    """A number written with roots or elementary functions. Its value may still be rational."""

    __slots__ = ("expr",)

    def __init__(self, expr: Expr) -> None:
        self.expr = expr

    def __add__(self, other: Real) -> Real:
        return wrap(self.expr + unwrap(other))

    def __sub__(self, other: Real) -> Real:
        return wrap(self.expr - unwrap(other))

    def __rsub__(self, other: Real) -> Real:
        return wrap(unwrap(other) - self.expr)

    def __mul__(self, other: Real) -> Real:
        left, right = self.expr, unwrap(other)
        lefts, rights = sympy.Add.make_args(left), sympy.Add.make_args(right)
        # Multiplying out short sums of plain roots lets equal terms cancel on sight.
        if len(lefts) * len(rights) <= 16 and not (left.has(Inert) or right.has(Inert)):
            return wrap(sympy.Add(*(x * y for x in lefts for y in rights)))
        return wrap(merge_radicals(left * right))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Real:
        return Irrational(-self.expr)

    def __abs__(self) -> Real:
        return self * sign(self)

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, int | Fraction | Irrational):
            return NotImplemented
        return sign(self - other) == 0

    def __lt__(self, other: Real) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Real) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Real) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Real) -> bool:
        return sign(self - other) >= 0

    def __hash__(self) -> int:
        value = simplest(self)
        return bucket(value) if isinstance(value, Irrational) else hash(value)

    def __float__(self) -> float:
        return float(libmp.to_float(approximate(self, 60)))

    def __repr__(self) -> str:
        return f"Irrational({self.expr})"


Real: TypeAlias = int | Fraction | Irrational


def ratio(numerator: int, denominator: int) -> int | Fraction:
    """Divide integers, keeping whole results as the faster `int`."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def whole_if_can(x: Real) -> Real:
    """Give a whole `Fraction` as the faster `int`."""
    return x if isinstance(x, Irrational) or x.denominator != 1 else x.numerator


def wrap(expr: Expr) -> Real:
    """Turn an expression built from `nodes` into a number."""
    return ratio(int(expr.p), int(expr.q)) if expr.is_Rational else Irrational(expr)


def unwrap(x: Real) -> Expr:
    """Give the expression behind a number."""
    if isinstance(x, Irrational):
        return x.expr
    return _coprime(x.numerator, x.denominator)


def sign(x: Real) -> int:
    """Decide the sign of x: -1, 0 or 1. Raise `Undecided` rather than guess.

    >>> from pyfexact.language.reals.read import read_number
    >>> sign(read_number("sqrt(10^120 + 1) - 10^60 - 1/(2*10^60)"))
    -1
    """
    if isinstance(x, Irrational):
        return _expression_sign(x.expr)
    return (x > 0) - (x < 0)


@lru_cache(maxsize=4096)
def _expression_sign(expr: Expr) -> int:
    if side := enclosed_sign(expr, 64, QUICK_BITS):
        return side
    # The whole turns of a large angle use up the first digits.
    if any(isinstance(node, Wave) for node in subexpressions(expr)) and (
        side := enclosed_sign(expr, 4 * QUICK_BITS, 4 * QUICK_BITS)
    ):
        return side
    if (found := algebraic_sign(expr, USUAL_BITS // 4)) is not None:
        return found
    if cancels(expr):
        return 0
    # A relation among angles is proved by the sign of a simpler number, so the two call each other.
    from pyfexact.exact.trigonometry import angles_cancel

    if angles_cancel(expr):
        return 0
    if (found := algebraic_sign(expr, MOST_BITS)) is not None:
        return found
    if side := enclosed_sign(expr, 4 * QUICK_BITS, USUAL_BITS):
        return side
    raise Undecided(
        "two numbers agree to thousands of digits, but no proof was found that they are equal"
    )


def approximate(x: Real, bits: int) -> Expr:
    """Give an mpmath raw float within a relative 2^-bits of x, for display and searches."""
    if not sign(x):
        return libmp.fzero
    for interval in enclosures(unwrap(x), bits + 32, MOST_BITS):
        if is_accurate(interval, bits):
            return interval[0]
    raise Undecided("the number could not be approximated")


def _floor_candidates(x: Irrational, bits: int = 0) -> tuple[int, int]:
    """Give two integers at most 1 apart, of which one is the floor of x·2^bits."""
    for interval in enclosures(x.expr, 128 + bits, MOST_BITS):
        ends = (libmp.mpf_shift(end, bits) for end in interval)
        low, high = (int(libmp.to_int(end, libmp.round_floor)) for end in ends)
        if high - low <= 1:
            return low, high
    raise Undecided("the number could not be approximated")


def floor(x: Real) -> int:
    """Give the greatest integer that is at most x."""
    if not isinstance(x, Irrational):
        return math.floor(x)
    low, high = _floor_candidates(x)
    return high if low == high or x >= high else low


def nearly_floor(x: Real) -> int:
    """Give the floor of x or the integer below it, which never needs a zero test."""
    return _floor_candidates(x)[0] if isinstance(x, Irrational) else math.floor(x)


def bucket(x: Real) -> int:
    """Give an integer that equal numbers share, however they are written."""
    scaled = x * 2_147_483_647
    try:
        return floor(scaled)
    except Undecided:
        assert isinstance(scaled, Irrational)
        return _floor_candidates(scaled)[1]


def round_half_up(x: Real, decimals: int) -> int | Fraction:
    """Round as papers do: a half goes away from zero.

    >>> round_half_up(Fraction("0.125"), 2)
    Fraction(13, 100)
    """
    unit: int = 10**decimals
    return ratio(sign(x) * floor(abs(x) * unit + Fraction(1, 2)), unit)


def _has_speck(expr: Expr) -> bool:
    """Tell if a power is too small to write out. 1 minus it looks rational, and is slow to test."""
    return any(
        isinstance(node, Exp)
        and node.args[0].has(Log)
        and enclosed_sign(node.args[0] + _SPECK_EXPONENT, 64, 64) < 0
        for node in subexpressions(expr)
    )


def simplest(x: Real) -> Real:
    """Replace a short rational in disguise by that rational; a guess counts only once proved."""
    if not isinstance(x, Irrational):
        return x
    try:
        low, high = _floor_candidates(x, 256)
        guess = Fraction(high, 2**256).limit_denominator(10**30)
        if low - 1 <= guess * 2**256 <= high + 1 and not _has_speck(x.expr) and x == guess:
            return ratio(guess.numerator, guess.denominator)
    except Undecided:
        pass
    return x


def divide(x: Real, y: Real) -> Real:
    """Give x/y, or raise `Undefined` if y is zero."""
    if not y:
        raise Undefined("division by zero")
    if isinstance(y, Irrational):
        # With its common factor taken out, a divisor is the same when it is read back from text.
        factor, rest = y.expr.primitive() if y.expr.is_Add else (1, y.expr)
        return x * wrap(1 / rest / factor)
    if isinstance(x, Irrational):
        return x * Fraction(y.denominator, y.numerator)
    return ratio(x.numerator * y.denominator, x.denominator * y.numerator)
