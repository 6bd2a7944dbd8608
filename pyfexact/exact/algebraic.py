"""Real roots of polynomials with whole coefficients, listed from the highest power down."""

from fractions import Fraction
from functools import lru_cache

import sympy

Coefficients = tuple[int, ...]


def polynomial(coefficients: Coefficients) -> sympy.Poly:
    return sympy.Poly(coefficients, sympy.Symbol("x"))


@lru_cache(maxsize=256)
def isolating_intervals(coefficients: Coefficients) -> list[tuple[Fraction, Fraction]]:
    """Give an interval round each real root of an irreducible polynomial, in ascending order."""
    found = polynomial(coefficients).intervals(sqf=True)
    return [(Fraction(low.p, low.q), Fraction(high.p, high.q)) for low, high in found]


def _value(coefficients: Coefficients, numerator: int, bits: int) -> int:
    """Give the value at numerator/2^bits, times 2^(bits·degree)."""
    value = 0
    for k, coefficient in enumerate(coefficients):
        value = value * numerator + (coefficient << bits * k)
    return value


@lru_cache(maxsize=256)
def root_floor(coefficients: Coefficients, index: int, bits: int) -> int:
    """Give the floor of 2^bits times a real root of an irreducible polynomial that is not linear.

    >>> root_floor((1, 0, -2), 1, 10)
    1448
    """
    low, high = (end * 2**bits for end in isolating_intervals(coefficients)[index])
    # The sign of the polynomial just below the root, from the number of roots above that point.
    side = coefficients[0] * (-1 if (len(isolating_intervals(coefficients)) - index) % 2 else 1)

    def below(k: int) -> bool:
        return k <= low or (k < high and side * _value(coefficients, k, bits) > 0)

    first, last = int(low // 1), int(high // 1) + 1
    if bits > 64:
        # Newton's step only proposes a narrower bracket; the signs at its ends decide.
        coarse = bits // 2 + 16
        near = root_floor(coefficients, index, coarse) << bits - coarse
        derivative = tuple(c * k for k, c in enumerate(coefficients[::-1]))[:0:-1]
        near -= _value(coefficients, near, bits) // (_value(derivative, near, bits) or 1)
        if below(near - 2) and not below(near + 2):
            first, last = near - 2, near + 2
    while last - first > 1:
        middle = (first + last) // 2
        first, last = (middle, last) if below(middle) else (first, middle)
    return first
