"""Rational functions with fractional exponents, kept as products so that factors cancel on sight.

A variable is an integer. One above 1 stands for itself, so 2 with the exponent 1/2 is √2. The
negative ones are symbols, whose meaning is the caller's.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import TypeVar

Rational = int | Fraction
Monomial = tuple[tuple[int, Rational], ...]
# Terms in order, with whole coefficients that share no factor, the first one positive.
Sum = tuple[tuple[Monomial, int], ...]
K = TypeVar("K")

_MAX_PRODUCTS = 60_000
_MAX_BITS = 200_000


class TooLarge(Exception):
    """Going on would take too long to be worth trying."""


def combined(*parts: tuple[Rational, Mapping[K, Rational]]) -> dict[K, Rational]:
    """Add up multiples of vectors, leaving out the zeros."""
    total: dict[K, Rational] = defaultdict(int)
    for times, vector in parts:
        for key, value in vector.items():
            total[key] += times * value
    return {key: x.numerator if x.denominator == 1 else x for key, x in total.items() if x}


@dataclass(frozen=True)
class Factored:
    """scale · ∏ variable^exponent · ∏ sum^exponent. The exponent of a sum is whole."""

    scale: Rational = 1
    variables: Mapping[int, Rational] = field(default_factory=dict)
    sums: Mapping[Sum, Rational] = field(default_factory=dict)

    def __mul__(self, other: Factored) -> Factored:
        return Factored(
            self.scale * other.scale,
            combined((1, self.variables), (1, other.variables)),
            combined((1, self.sums), (1, other.sums)),
        )

    def __pow__(self, times: int) -> Factored:
        size = max(abs(self.scale.numerator), self.scale.denominator).bit_length() - 1
        if size * abs(times) > _MAX_BITS:
            raise TooLarge
        return Factored(
            Fraction(self.scale) ** times,
            combined((times, self.variables)),
            combined((times, self.sums)),
        )

    def __sub__(self, other: Factored) -> Factored:
        return total([self, Factored(-1) * other])

    def terms(self) -> Iterator[Factored]:
        """Multiply out the numerator, and yield each term over the denominator."""
        below = {part: times for part, times in self.sums.items() if times < 0}
        for monomial, scale in _expanded(self).items():
            yield Factored(scale, dict(monomial), below)


def product(factors: Iterable[Factored]) -> Factored:
    return reduce(mul, factors, Factored())


def total(terms: Iterable[Factored]) -> Factored:
    """Add, multiplying out only what the terms do not share."""
    listed = [term for term in terms if term.scale]
    if len(listed) <= 1:
        return listed[0] if listed else Factored(0)
    shared = Factored(1, _least([t.variables for t in listed]), _least([t.sums for t in listed]))
    unshare = shared**-1
    rest = combined(*((1, _expanded(term * unshare)) for term in listed))
    return shared * _primitive(rest) if rest else Factored(0)


def _least(vectors: list[Mapping[K, Rational]]) -> dict[K, Rational]:
    keys = {key: None for vector in vectors for key in vector}
    return {key: x for key in keys if (x := min(vector.get(key, 0) for vector in vectors))}


def _term(scale: Rational, variables: Mapping[int, Rational]) -> tuple[Monomial, Rational]:
    """Move the whole powers of integers into the coefficient, unless they are huge."""
    monomial = []
    for variable, exponent in sorted(variables.items()):
        whole = math.floor(exponent) if variable > 0 else 0
        if whole and abs(whole) * variable.bit_length() <= _MAX_BITS:
            scale *= variable**whole if whole > 0 else Fraction(1, variable**-whole)
            exponent -= whole
        if exponent:
            monomial.append((variable, exponent))
    return tuple(monomial), scale


def _times(
    left: Mapping[Monomial, Rational], right: Mapping[Monomial, Rational]
) -> dict[Monomial, Rational]:
    if len(left) * len(right) > _MAX_PRODUCTS:
        raise TooLarge
    result: dict[Monomial, Rational] = defaultdict(int)
    for one, x in left.items():
        for other, y in right.items():
            exponents = dict(one)
            for variable, exponent in other:
                exponents[variable] = exponents.get(variable, 0) + exponent
            monomial, scale = _term(x * y, exponents)
            result[monomial] += scale
    if any(x.numerator.bit_length() > _MAX_BITS for x in result.values()):
        raise TooLarge
    return {monomial: x for monomial, x in result.items() if x}


def _expanded(value: Factored) -> dict[Monomial, Rational]:
    """Multiply out all but the sums in the denominator."""
    result: dict[Monomial, Rational] = {(): 1}
    for part, exponent in value.sums.items():
        square: dict[Monomial, Rational] = dict(part)
        times = int(exponent)
        while times > 0:
            result = _times(result, square) if times % 2 else result
            times //= 2
            square = _times(square, square) if times else square
    return _times(result, dict([_term(value.scale, value.variables)]))


def _primitive(terms: Mapping[Monomial, Rational]) -> Factored:
    """Take out what the terms share."""
    shared = _least([dict(monomial) for monomial in terms])
    rest = sorted(
        (tuple(combined((1, dict(monomial)), (-1, shared)).items()), scale)
        for monomial, scale in terms.items()
    )
    if len(rest) == 1:
        return Factored(rest[0][1], shared)
    content = Fraction(
        math.gcd(*(x.numerator for x in terms.values())) * (1 if rest[0][1] > 0 else -1),
        math.lcm(*(x.denominator for x in terms.values())),
    )
    return Factored(content, shared, {tuple((m, int(x / content)) for m, x in rest): 1})
