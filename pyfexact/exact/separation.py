"""Prove that an algebraic number is zero, because it is smaller than any other of its shape."""

import math
from collections import defaultdict
from functools import cache

import sympy
from mpmath import libmp

from pyfexact.exact.intervals import QUICK_BITS, enclosures, interval_sign
from pyfexact.exact.nodes import Arc, Exp, Expr, Log, Pi, Root, Wave, is_power, subexpressions


def is_algebraic(expr: Expr) -> bool:
    """Tell whether a number is written with roots, and sines of rational multiples of π."""
    return not any(
        isinstance(node, Log | Exp | Pi | Arc) or (isinstance(node, Wave) and node.share is None)
        for node in subexpressions(expr, (Wave,))
    )


def separation_bits(expr: Expr) -> int | None:
    """Find b such that an expression below 2^-b in size is zero; None if not algebraic.

    Write the value as U/L with algebraic integers whose conjugates are at most 2^u and 2^l.
    The D conjugates of a nonzero U multiply to at least 1, so |U/L| >= 2^-((D - 1)u + l).
    """
    if not is_algebraic(expr):
        return None
    nodes = subexpressions(expr, (Wave,))
    degrees = [len(node.coefficients) - 1 for node in nodes if isinstance(node, Root)]
    if turns := [4 * node.share.q for node in nodes if isinstance(node, Wave) and node.share]:
        # They all lie in the real part of one cyclotomic field.
        order = math.lcm(*turns)
        degrees.append(int(sympy.totient(order)) // 2 if order < 2**40 else order)
    indices: dict[Expr, int] = defaultdict(lambda: 1)
    for base, exponent in (node.args for node in nodes if is_power(node)):
        indices[base] = math.lcm(indices[base], exponent.q)

    @cache
    def heights(node: Expr) -> tuple[int, int]:
        if node.is_Rational:
            return abs(node.p).bit_length(), (node.q - 1).bit_length()
        if isinstance(node, Root):
            # The leading coefficient times a root is an algebraic integer, within Cauchy's bound.
            leading, *rest = map(abs, node.coefficients)
            return (leading + max(rest)).bit_length(), leading.bit_length()
        if isinstance(node, Wave):
            return 1, 1  # Twice the value is a sum of two roots of unity.
        if is_power(node):
            (upper, lower), exponent = heights(node.args[0]), node.args[1]
            upper = -(-(upper + (exponent.q - 1) * lower) // exponent.q)
            upper, lower = (upper, lower) if exponent.p > 0 else (lower, upper)
            return upper * abs(exponent.p), lower * abs(exponent.p)
        parts = [heights(arg) for arg in node.args]
        lower = sum(below for _, below in parts)
        if node.is_Mul:
            return sum(above for above, _ in parts), lower
        return lower + max(above - below for above, below in parts) + len(parts).bit_length(), lower

    upper, lower = heights(expr)
    return (math.prod([*indices.values(), *degrees]) - 1) * upper + lower + 1


def algebraic_sign(expr: Expr, most_bits: int) -> int | None:
    """Decide the sign of an algebraic number, if so many bits are sure to be enough."""
    gap = separation_bits(expr)
    if gap is None or gap > most_bits // 2:
        return None
    for interval in enclosures(expr, QUICK_BITS, most_bits):
        if found := interval_sign(interval):
            return found
        if libmp.mpf_lt(libmp.mpi_abs(interval)[1], libmp.from_man_exp(1, -gap)):
            return 0
    return None
