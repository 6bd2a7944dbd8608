"""Inert sympy nodes for nested roots, roots of polynomials, and the elementary functions.

sympy's own versions simplify by estimating signs in floating point, and expand powers of any
size. These do neither, so sympy only collects terms and simplifies roots of small rationals.
"""

from collections.abc import Iterable
from typing import Any

import sympy

Expr = Any


def _cache_primes_only(n: int, factors: Iterable[int]) -> None:
    for factor in filter(sympy.isprime, factors):
        sympy.factor_cache[n] = factor


# sympy 1.14 hands its cache a composite when it takes a root such as √(10^32 − 36), and then
# raises. Any product of roots can get there, so the cache is mended and not each caller.
if hasattr(sympy, "factor_cache"):
    sympy.factor_cache.add = _cache_primes_only


class Inert(sympy.Function):  # type: ignore[misc]
    is_number = False
    is_real = True


class Radical(Inert):
    """base^exponent, for a positive base and a rational exponent that is no integer."""

    is_positive = True

    def _eval_power(self, times: Expr) -> Expr:
        return radical(self.args[0], self.args[1] * times)


def radical(base: Expr, exponent: Expr) -> Expr:
    """Give base^exponent for a positive base, without simplifying a root."""
    return base**exponent if exponent.is_Integer else Radical(base, exponent)


class Root(Inert):
    """A real root of an irreducible polynomial: its place from 0 upwards, then the coefficients."""

    @property
    def index(self) -> int:
        return int(self.args[0])

    @property
    def coefficients(self) -> tuple[int, ...]:
        return tuple(map(int, self.args[1:]))


class Log(Inert):
    """The natural logarithm of a positive number."""


class Exp(Inert):
    """The exponential function."""

    is_positive = True


class Pi(Inert):
    """π, with no arguments."""

    is_positive = True


class Wave(Inert):
    """The sine or cosine of a positive angle."""

    @property
    def share(self) -> Expr | None:
        """The angle over π, if that is rational. The value is then algebraic."""
        times, unit = self.args[0].as_coeff_Mul()
        return times if isinstance(unit, Pi) else None


class Sin(Wave):
    pass


class Cos(Wave):
    pass


class Arc(Inert):
    """An angle strictly between 0 and π/2, by its sine, cosine or tangent."""

    is_positive = True


class Asin(Arc):
    pass


class Acos(Arc):
    pass


class Atan(Arc):
    pass


def function_name(expr: Expr) -> str | None:
    """Give the name that sympy and the language share for an elementary function."""
    return type(expr).__name__.lower() if isinstance(expr, Log | Exp | Wave | Arc) else None


def is_power(expr: Expr) -> bool:
    """Tell whether `expr.args` is a base and a rational exponent."""
    return bool(expr.is_Pow) or isinstance(expr, Radical)


def merge_radicals(product: Expr) -> Expr:
    """Add the exponents of the radicals in a product that share a base."""
    exponents: dict[Expr, list[Expr]] = {}
    rest = []
    for factor in sympy.Mul.make_args(product):
        if isinstance(factor, Radical):
            exponents.setdefault(factor.args[0], []).append(factor.args[1])
        else:
            rest.append(factor)
    if all(len(found) == 1 for found in exponents.values()):
        return product
    return sympy.Mul(*rest, *(radical(base, sum(found)) for base, found in exponents.items()))


def subexpressions(expr: Expr, leaves: tuple[type, ...] = ()) -> set[Expr]:
    """Collect each node once; sympy's own walks repeat shared nodes exponentially often."""
    seen, stack = {expr}, [expr]
    while stack:
        node = stack.pop()
        fresh = set() if isinstance(node, leaves) else set(node.args) - seen
        seen |= fresh
        stack += fresh
    return seen


def size_in_bits(expr: Expr) -> int:
    """Estimate the bits that each unit of an exponent adds when `expr` is raised to it."""
    rationals = (node for node in subexpressions(expr) if node.is_Rational)
    return sum(int(max(abs(node.p), node.q)).bit_length() for node in rationals)
