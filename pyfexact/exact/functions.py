"""Powers, logarithms and exponentials of exact reals, each with its domain checked."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import sympy

from pyfexact.errors import Undecided, Undefined
from pyfexact.exact.algebraic import isolating_intervals
from pyfexact.exact.limits import MAX_BITS, MAX_DIGITS, too_many_digits
from pyfexact.exact.nodes import (
    Exp,
    Expr,
    Log,
    Radical,
    Root,
    is_power,
    merge_radicals,
    size_in_bits,
)
from pyfexact.exact.real import (
    Irrational,
    Real,
    divide,
    ratio,
    sign,
    simplest,
    unwrap,
    whole_if_can,
    wrap,
)

# sympy factors the base of a root, which is slow past this size.
_SYMPY_ROOT_BITS = 2_000
# exp(k*log(x)) is written out as x^k up to this size.
_WRITTEN_OUT_BITS = 12_000
# sympy compares every two roots in a product, so a longer one is built without it.
_SYMPY_FACTORS = 12


def bit_size(x: Real) -> int:
    """Measure the integers that x is written with."""
    if isinstance(x, Irrational):
        return size_in_bits(x.expr)
    return max(abs(x.numerator), x.denominator).bit_length()


def _growth(base: Real) -> int | Fraction:
    if isinstance(base, Irrational):
        return bit_size(base)
    return Fraction(math.log2(max(base.numerator, base.denominator)))


def power(base: Real, exponent: Real) -> Real:
    """Give base^exponent. 0^0 is 1, and an odd root of a negative number is real.

    >>> power(Fraction(-8, 27), Fraction(2, 3))
    Fraction(4, 9)
    """
    exponent = simplest(exponent)
    if type(exponent) is int and exponent in (1, 2) and bit_size(base) < _SYMPY_ROOT_BITS:
        return base if exponent == 1 else base * base
    side = sign(base)
    if side == 0:
        if exponent < 0:
            raise Undefined("division by zero: 0 has no negative power")
        return 0 if exponent else 1
    if side < 0:
        if isinstance(exponent, Irrational) and not _is_surd(exponent):
            raise Undecided("a negative number has a power only if the exponent is rational")
        if isinstance(exponent, Irrational) or exponent.denominator % 2 == 0:
            raise Undefined("a negative number has no real root of this kind")
        size = power(-base, exponent)
        return -size if exponent.numerator % 2 else size
    if isinstance(exponent, Irrational):
        return exp(exponent * log(base))
    times = max(exponent, -exponent)
    if times > 1 and _growth(base) * times > MAX_BITS:
        raise too_many_digits()
    if isinstance(base, Irrational):
        return wrap(_irrational_power(base.expr, unwrap(exponent)))
    return _rational_power(base, exponent)


def _rational_power(base: int | Fraction, exponent: int | Fraction) -> Real:
    above, below, index = base.numerator, base.denominator, exponent.denominator
    if base == 1:
        return 1
    if index == 1:
        return whole_if_can(Fraction(base) ** exponent.numerator)
    if index <= bit_size(base):
        (top, top_exact), (bottom, bottom_exact) = (
            sympy.integer_nthroot(part, index) for part in (above, below)
        )
        if top_exact and bottom_exact:
            return _rational_power(ratio(int(top), int(bottom)), exponent.numerator)
    if bit_size(base) * index <= _SYMPY_ROOT_BITS:
        return wrap(unwrap(base) ** unwrap(exponent))
    return Irrational(Radical(unwrap(base), unwrap(exponent)))


def _sizes(expr: Expr) -> list[Real]:
    """Split a product into the sizes of its factors, unless it is only a negated factor."""
    if not expr.is_Mul or (len(expr.args) == 2 and expr.args[0] == -1):
        return []
    return [abs(wrap(factor)) for factor in expr.args]


def _is_surd(x: Irrational) -> bool:
    """Tell whether x is r + s·root for rationals and one root that sympy could not simplify."""
    rest = x.expr.as_coeff_Add()[1].as_coeff_Mul()[1]
    return bool(rest.is_Pow and rest.base.is_Rational)


def _irrational_power(base: Expr, exponent: Expr) -> Expr:
    if isinstance(base, Exp):
        return unwrap(exp(wrap(base.args[0] * exponent)))
    if exponent == 2:
        return unwrap(wrap(base) * wrap(base))
    if exponent.is_Integer:
        return base**exponent
    if is_power(base):
        return unwrap(power(abs(wrap(base.args[0])), wrap(base.args[1] * exponent)))
    if sizes := _sizes(base):
        return unwrap(product([power(size, wrap(exponent)) for size in sizes]))
    return Radical(base, exponent)


def root(x: Real, index: Real) -> Real:
    """Give x^(1/index)."""
    return power(x, divide(1, index))


def total(terms: Sequence[Real]) -> Real:
    """Add many numbers, in a time that grows as their count."""
    if not (rest := [x.expr for x in terms if isinstance(x, Irrational)]):
        return sum(terms)
    rational: Real = sum(x for x in terms if not isinstance(x, Irrational))
    return wrap(sympy.Add(unwrap(rational), *rest))


def dot(pairs: Iterable[tuple[Real, Real]]) -> Real:
    """Give Σ x·y, with one fraction for each denominator that is met."""
    whole = 0
    sums: dict[int, int] = defaultdict(int)
    rest: list[Real] = []
    for x, y in pairs:
        if type(x) is int and type(y) is int:
            whole += x * y
        elif isinstance(x, Irrational) or isinstance(y, Irrational):
            rest.append(x * y)
        else:
            sums[x.denominator * y.denominator] += x.numerator * y.numerator
    rest += [ratio(above, below) for below, above in sums.items()]
    return total([whole, *rest]) if rest else whole


def excess(c: Real, u: Real, v: Real) -> int:
    """Give the sign of c − u − v. Ties repeat, so an irrational one is remembered."""
    if Irrational in (type(c), type(u), type(v)):
        return _excess(unwrap(c), unwrap(u), unwrap(v))
    return sign(c - u - v)


@lru_cache(maxsize=4096)
def _excess(c: Expr, u: Expr, v: Expr) -> int:
    return -sign(wrap(sympy.Add(u, v, -c)))


def product(factors: Sequence[Real]) -> Real:
    """Multiply many numbers, in a time that grows as their count."""
    if len(factors) <= _SYMPY_FACTORS:
        return math.prod(factors)
    rational: int | Fraction = 1
    rest = []
    for part in (part for x in factors for part in sympy.Mul.make_args(unwrap(x))):
        if part.is_Rational:
            rational *= ratio(int(part.p), int(part.q))
            if bit_size(rational) > 2 * MAX_BITS:
                raise too_many_digits()
        else:
            rest.append(Radical(*part.args) if part.is_Pow and part.base.is_Rational else part)
    return wrap(merge_radicals(sympy.Mul(unwrap(rational), *rest)))


def power_product(factors: Sequence[tuple[Real, Real]]) -> Real:
    """Give ∏ base^exponent for bases that are not negative, in a time that grows as their count.

    >>> power_product([(4, Fraction(1, 100))] * 50)
    2
    """
    if len(factors) > _SYMPY_FACTORS:
        exponents: dict[Expr, list[Real]] = defaultdict(list)
        for base, exponent in factors:
            exponents[unwrap(base)].append(exponent)
        factors = [(wrap(base), total(found)) for base, found in exponents.items()]
    if len(factors) <= _SYMPY_FACTORS:
        return product([power(*factor) for factor in factors])
    return product(
        [
            Irrational(Radical(unwrap(x), unwrap(k)))
            if isinstance(k, Fraction) and 0 < k < 1 and x > 0 and x != 1
            else power(x, k)
            for x, k in factors
        ]
    )


def real_roots(polynomial: sympy.Poly) -> list[Real]:
    """Give the real roots of a rational polynomial, ascending and each as often as it is one.

    >>> real_roots(sympy.Poly("x**3 - 2*x"))
    [Irrational(-sqrt(2)), 0, Irrational(sqrt(2))]
    """
    found: list[Real] = []
    for factor, times in polynomial.clear_denoms(convert=True)[1].factor_list()[1]:
        coefficients = tuple(map(int, factor.all_coeffs()))
        a, b, count = *coefficients[:2], len(isolating_intervals(coefficients))
        if len(coefficients) == 2:
            found += [ratio(-b, a)] * times
        elif len(coefficients) == 3 and count:
            spread = root(b * b - 4 * a * coefficients[2], 2)
            found += [divide(-b - spread, 2 * a), divide(-b + spread, 2 * a)] * times
        else:
            found += [Irrational(Root(k, *coefficients)) for k in range(count)] * times
    return sorted(found)


def log(x: Real) -> Real:
    """Give the natural logarithm of x > 0."""
    if sign(x) <= 0:
        raise Undefined("only a positive number has a logarithm")
    expr = unwrap(x)
    if expr == 1:
        return 0
    if isinstance(expr, Exp):
        return wrap(expr.args[0])
    if is_power(expr):
        return wrap(expr.args[1]) * log(abs(wrap(expr.args[0])))
    if sizes := _sizes(expr):
        return sum(map(log, sizes))
    if expr.is_Rational and expr < 1:
        return Irrational(-Log(1 / expr))
    return Irrational(Log(expr))


def exp(x: Real) -> Real:
    """Give e^x. Small multiples of logarithms become powers; large ones stay folded."""
    if not -(10**30) <= x <= MAX_DIGITS * Fraction(2303, 1000):
        raise too_many_digits()
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(unwrap(x))]
    logs = [(times, unit.args[0]) for times, unit in terms if isinstance(unit, Log)]
    if sum(abs(times) * size_in_bits(base) for times, base in logs) > _WRITTEN_OUT_BITS:
        return Irrational(Exp(unwrap(x)))
    rest = sympy.Add(*(times * unit for times, unit in terms if not isinstance(unit, Log)))
    product: Real = 1 if rest == 0 else Irrational(Exp(rest))
    for times, base in logs:
        product = product * power(wrap(base), wrap(times))
    return product
