"""Numbers as text: exact for programs, readable for people."""

from decimal import Decimal
from fractions import Fraction

import sympy
from mpmath import libmp

from pyfexact.errors import Undecided
from pyfexact.exact.nodes import Exp, Expr, Log, is_power
from pyfexact.exact.real import Irrational, Real, approximate, simplest, wrap


def integer_text(n: int) -> str:
    """Write an integer of any length; `str` refuses past 4,300 digits."""
    return str(n) if n.bit_length() < 2_000 else str(Decimal(n))


def exact_text(x: Real) -> str:
    """Write x so that pyfexact and sympy both read it back.

    >>> exact_text(Fraction("41.45"))
    '829/20'
    """
    x = simplest(x)
    if isinstance(x, Irrational):
        return _expression_text(x.expr)
    if x.denominator == 1:
        return integer_text(x.numerator)
    return f"{integer_text(x.numerator)}/{integer_text(x.denominator)}"


def _operand_text(expr: Expr) -> str:
    bare = (expr.is_Integer and expr >= 0) or isinstance(expr, Log | Exp)
    return _expression_text(expr) if bare else f"({_expression_text(expr)})"


def _factor_text(expr: Expr) -> str:
    return _operand_text(expr) if expr.is_Add else _expression_text(expr)


def _expression_text(expr: Expr) -> str:
    if expr.is_Rational:
        return exact_text(wrap(expr))
    if isinstance(expr, Log | Exp):
        return f"{'log' if isinstance(expr, Log) else 'exp'}({_expression_text(expr.args[0])})"
    if expr.is_Add:
        terms = sorted(map(_expression_text, expr.args), key=lambda text: text.startswith("-"))
        return terms[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:])
    if is_power(expr) and not (expr.is_Pow and expr.exp < 0):
        base, exponent = expr.args
        if exponent == sympy.S.Half:
            return f"sqrt({_expression_text(base)})"
        return f"{_operand_text(base)}**{_operand_text(exponent)}"
    scale, factors = expr.as_coeff_mul()
    above = [integer_text(abs(scale.p))] if abs(scale.p) != 1 else []
    below = [integer_text(scale.q)] if scale.q != 1 else []
    for factor in factors:
        if factor.is_Pow and factor.exp < 0:
            below.append(_factor_text(factor.base**-factor.exp))
        else:
            above.append(_factor_text(factor))
    text = ("-" if scale < 0 else "") + ("*".join(above) or "1")
    if not below:
        return text
    return f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({'*'.join(below)})"


def decimal_text(x: Real) -> str | None:
    """Write x as a decimal if that ends, else give None."""
    if isinstance(x, Irrational):
        return None
    twos = (x.denominator & -x.denominator).bit_length() - 1
    rest = x.denominator >> twos
    fives = (rest.bit_length() * 430_676_558 - 1) // 10**9
    if rest != 5**fives:
        return None
    return fixed_text(x, max(twos, fives))


def fixed_text(x: int | Fraction, decimals: int) -> str:
    """Write a multiple of 10^-decimals with exactly that many decimals."""
    digits = integer_text(abs(x.numerator) * 10**decimals // x.denominator).zfill(decimals + 1)
    body = f"{digits[:-decimals]}.{digits[-decimals:]}" if decimals else digits
    return "-" + body if x < 0 else body


def approximate_text(x: Real, digits: int = 6) -> str:
    """Write about `digits` significant digits of x."""
    try:
        value = approximate(x, 4 * digits + 20)
    except Undecided:
        return "0"
    return str(libmp.to_str(value, digits, min_fixed=-6, max_fixed=16, strip_zeros=False))


def short_text(x: Real) -> str:
    """Write x exactly: as a decimal if that ends."""
    x = simplest(x)
    return decimal_text(x) or exact_text(x)


def display(x: Real) -> str:
    """Write x for people: a decimal if that ends, else exactly with an approximation beside it.

    >>> display(Fraction(829, 20)), display(Fraction(46, 3))
    ('41.45', '46/3 ≈ 15.3333')
    """
    x = simplest(x)
    return decimal_text(x) or f"{exact_text(x)} ≈ {approximate_text(x)}"


def brief(x: Real) -> str:
    """Write x inside a sentence: like `display`, but only approximately if it is long."""
    text = display(x)
    return text if len(text) <= 48 else f"≈ {approximate_text(x, 10)}"
