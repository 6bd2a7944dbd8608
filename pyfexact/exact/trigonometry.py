"""Sines, cosines and their inverses, and the proof that an expression in them is zero."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import sympy

from pyfexact.errors import LimitError, Undecided, Undefined
from pyfexact.exact.functions import root
from pyfexact.exact.nodes import Acos, Arc, Asin, Atan, Cos, Expr, Pi, Sin, Wave, subexpressions
from pyfexact.exact.normal_form import cancels
from pyfexact.exact.real import Irrational, Real, divide, nearly_floor, sign, simplest, unwrap, wrap
from pyfexact.exact.relations import guess_relation

PI = Irrational(Pi())
_MAX_ANGLE_DIGITS = 1_000
# A larger multiple of an angle is not multiplied out.
_MAX_MULTIPLE = 64
# 4·sin² at the multiples of π that have a plain root.
_PLAIN = {0: 0, Fraction(1, 6): 1, Fraction(1, 4): 2}


class _Turn(NamedTuple):
    """The cosine and sine of an angle."""

    cos: Real
    sin: Real

    def plus(self, other: "_Turn") -> "_Turn":
        return _Turn(
            self.cos * other.cos - self.sin * other.sin, self.sin * other.cos + self.cos * other.sin
        )

    def times(self, k: int) -> "_Turn":
        if k < 0:
            return _Turn(self.cos, -self.sin).times(-k)
        if k <= 1:
            return self if k else _Turn(1, 0)
        half = self.times(k // 2)
        return half.plus(half).plus(self.times(k % 2))


def _inert(angle: Real) -> _Turn:
    if not (side := sign(angle)):
        return _Turn(1, 0)
    size = unwrap(side * angle)
    return _Turn(Irrational(Cos(size)), side * Irrational(Sin(size)))


def _of_pi(share: Fraction) -> _Turn:
    """Give the turn by share·π, from one of at most π/4."""
    quarters = round(2 * share)
    rest = share - Fraction(quarters, 2)
    if (square := _PLAIN.get(abs(rest))) is None:
        turn = _inert(rest * PI)
    else:
        turn = _Turn(divide(root(4 - square, 2), 2), divide(sign(rest) * root(square, 2), 2))
    return turn.plus(_Turn(0, 1).times(quarters % 4))


def _of_arc(arc: Expr) -> _Turn:
    x = wrap(arc.args[0])
    if isinstance(arc, Atan):
        length = root(1 + x * x, 2)
        return _Turn(divide(1, length), divide(x, length))
    other = root(1 - x * x, 2)
    return _Turn(other, x) if isinstance(arc, Asin) else _Turn(x, other)


def _terms(expr: Expr) -> list[tuple[Fraction, Expr]]:
    """Split an angle into rational multiples, as π·(1/2 + √2) into those of π and of π·√2."""
    found = []
    for term in sympy.Add.make_args(expr):
        if sum(factor.is_Add for factor in sympy.Mul.make_args(term)) == 1:
            term = sympy.expand_mul(term, deep=False)
        for times, unit in (part.as_coeff_Mul() for part in sympy.Add.make_args(term)):
            found.append((Fraction(times.p, times.q), unit))
    return found


def _turn(angle: Real) -> _Turn:
    if not -(10**_MAX_ANGLE_DIGITS) < angle < 10**_MAX_ANGLE_DIGITS:
        raise LimitError(f"an angle may have at most {_MAX_ANGLE_DIGITS:,} digits")
    turn, share = _Turn(1, 0), Fraction(0)
    rest: Real = 0
    for times, unit in _terms(unwrap(angle)):
        if isinstance(unit, Pi):
            share += times
        elif isinstance(unit, Arc) and times.denominator <= 2 and abs(times) <= _MAX_MULTIPLE:
            own = _of_arc(unit)
            if times.denominator == 2:
                own = _Turn(*(root(divide(1 + x, 2), 2) for x in (own.cos, -own.cos)))
            turn = turn.plus(own.times(times.numerator))
        else:
            rest = rest + times * wrap(unit)
    if isinstance(hidden := simplest(divide(rest, PI)), int | Fraction):
        share, rest = share + hidden, 0
    if rest and share.denominator > 2:
        share, rest = Fraction(0), rest + share * PI
    return turn.plus(_of_pi(share)).plus(_inert(rest))


def sin(x: Real) -> Real:
    """Give the sine of x.

    >>> sin(Fraction(7, 6) * PI)
    Fraction(-1, 2)
    """
    return _turn(simplest(x)).sin


def cos(x: Real) -> Real:
    """Give the cosine of x."""
    return _turn(simplest(x)).cos


def _arc(kind: type[Arc], x: Real) -> Real:
    """Give an angle between 0 and π/2, as a multiple of π if it is a short one."""
    arc = Irrational(kind(unwrap(simplest(x))))
    share = Fraction(float(divide(arc, PI))).limit_denominator(1_000)
    with suppress(Undecided):
        if _of_pi(share).sin == _of_arc(arc.expr).sin:
            return share * PI
    return arc


def _within_one(x: Real, name: str) -> None:
    if not -1 <= x <= 1:
        raise Undefined(f"{name} needs a number from -1 to 1")


def asin(x: Real) -> Real:
    """Give the angle from −π/2 to π/2 whose sine is x."""
    _within_one(x, "asin")
    if not x:
        return 0
    return sign(x) * (divide(PI, 2) if abs(x) == 1 else _arc(Asin, abs(x)))


def acos(x: Real) -> Real:
    """Give the angle from 0 to π whose cosine is x."""
    _within_one(x, "acos")
    if x < 0:
        return PI - acos(-x)
    return 0 if x == 1 else _arc(Acos, x) if x else divide(PI, 2)


def atan(x: Real) -> Real:
    """Give the angle between −π/2 and π/2 whose tangent is x."""
    return sign(x) * _arc(Atan, abs(x)) if x else 0


_Coordinates = dict[Expr, Fraction]


def _is_zero_angle(angle: Real) -> bool:
    arcs = [times for times, unit in _terms(unwrap(angle)) if isinstance(unit, Arc)]
    if not arcs:
        return not angle
    # The sine of whole multiples has no arc left, so the question gets simpler.
    whole = math.lcm(*(times.denominator for times in arcs))
    small = whole * max(map(abs, arcs)) <= _MAX_MULTIPLE and -1 < whole * angle < 1
    return small and not _turn(whole * angle).sin


def _coordinates(angle: Expr, basis: list[Expr], most: int) -> _Coordinates:
    """Write an angle in those of the basis, which it joins if no relation is proved."""
    own, *others = guess_relation([angle, *basis]) or [0]
    if own and max(map(abs, (own, *others[1:]))) <= most:
        found = {b: Fraction(-k, own) for b, k in zip(basis, others, strict=True) if k}
        with suppress(Undecided):
            if _is_zero_angle(wrap(angle) - sum(k * wrap(b) for b, k in found.items())):
                return found
    basis.append(angle)
    return {angle: Fraction(1)}


def _by_half(angle: Real) -> _Turn:
    """Write a turn so that cos² + sin² = 1 is an identity of rational functions."""
    c, s = _inert(divide(angle, 2))
    return _Turn(divide(c * c - s * s, c * c + s * s), divide(2 * s * c, c * c + s * s))


def angles_cancel(expr: Expr) -> bool:
    """Try to reduce `expr` to 0 with the relations among its angles, and the addition formulas.

    A relation is guessed in floats, and counts only once it is proved.

    >>> angles_cancel(unwrap(atan(Fraction(1, 2)) + atan(Fraction(1, 3)) - divide(PI, 4)))
    True
    """
    nodes = [node for node in subexpressions(expr) if isinstance(node, Wave | Arc)]
    angles = {node: node if isinstance(node, Arc) else node.args[0] for node in nodes}
    # Any two decimals are related, but 0.88 is better seen as 0.37 + 0.51 than as 88/37 of 0.37.
    return bool(nodes) and any(cancels(_in_basis(expr, angles, k)) for k in (3, _MAX_MULTIPLE))


def _size(angle: Expr) -> int:
    return nearly_floor(wrap(angle) * 2**60)


def _in_basis(expr: Expr, angles: dict[Expr, Expr], most: int) -> Expr:
    """Rewrite in few angles, by relations whose coefficients are at most `most`."""
    basis = [PI.expr]
    ordered = sorted(set(angles.values()), key=lambda a: (len(subexpressions(a)), _size(a)))
    known = {angle: _coordinates(angle, basis, most) for angle in ordered}
    parts = {b: math.lcm(*(c.get(b, 1).denominator for c in known.values())) for b in basis}

    @cache
    def rewrite(node: Expr) -> Expr:
        if node not in angles:
            return node.func(*map(rewrite, node.args)) if node.args else node
        found = known[angles[node]]
        if isinstance(node, Arc):
            return unwrap(sum(k * wrap(b) for b, k in found.items()))
        turn = _of_pi(found.get(PI.expr, Fraction(0)))
        for b in found.keys() - {PI.expr}:
            if abs(times := int(found[b] * parts[b])) > _MAX_MULTIPLE:
                return node
            turn = turn.plus(_by_half(divide(wrap(b), parts[b])).times(times))
        return unwrap(turn.sin if isinstance(node, Sin) else turn.cos)

    return rewrite(expr)
