"""Inert sympy nodes for nested roots, logarithms and exponentials.

sympy's own versions simplify by estimating signs in floating point, and expand powers of any
size. These do neither, so sympy only collects terms and simplifies roots of small rationals.
"""

from typing import Any

import sympy

Expr = Any


class Inert(sympy.Function):  # type: ignore[misc]
    is_number = False
    is_real = True


class Radical(Inert):
    """base^exponent, for a positive base and a rational exponent that is no integer."""

    is_positive = True

    def _eval_power(self, times: Expr) -> Expr:
        return _radical(self.args[0], self.args[1] * times)


def _radical(base: Expr, exponent: Expr) -> Expr:
    return base**exponent if exponent.is_Integer else Radical(base, exponent)


class Log(Inert):
    """The natural logarithm of a positive number."""


class Exp(Inert):
    """The exponential function."""

    is_positive = True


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
    return sympy.Mul(*rest, *(_radical(base, sum(found)) for base, found in exponents.items()))


def subexpressions(expr: Expr) -> set[Expr]:
    """Collect each node once; sympy's own walks repeat shared nodes exponentially often."""
    seen, stack = {expr}, [expr]
    while stack:
        fresh = set(stack.pop().args) - seen
        seen |= fresh
        stack += fresh
    return seen


def size_in_bits(expr: Expr) -> int:
    """Estimate the bits that each unit of an exponent adds when `expr` is raised to it."""
    rationals = (node for node in subexpressions(expr) if node.is_Rational)
    return sum(int(max(abs(node.p), node.q)).bit_length() for node in rationals)


def plain(expr: Expr) -> Expr:
    """Rewrite with sympy's own functions, leaving unevaluated what could grow huge."""
    if not expr.has(Inert):
        return expr
    args = [plain(arg) for arg in expr.args]
    if isinstance(expr, Radical):
        return sympy.Pow(*args, evaluate=not (args[0].is_Rational or expr.has(Exp)))
    if isinstance(expr, Exp):
        return sympy.exp(*args, evaluate=not expr.has(Log))
    if isinstance(expr, Log):
        return sympy.log(*args)
    held = any(
        (isinstance(node, Radical) and node.args[0].is_Rational)
        or (isinstance(node, Exp) and node.has(Log))
        for node in subexpressions(expr)
    )
    return expr.func(*args, evaluate=not held)
