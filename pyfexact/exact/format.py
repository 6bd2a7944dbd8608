"""Numbers as text: exact for programs, readable for people."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import sympy
from mpmath import libmp

from pyfexact.errors import Undecided
from pyfexact.exact.algebraic import isolating_intervals
from pyfexact.exact.nodes import Expr, Pi, Root, function_name, is_power
from pyfexact.exact.real import Irrational, Real, approximate, floor, ratio, simplest, wrap

# An exact form past this length hides the size of its number.
LONG_FORM = 100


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


def polynomial_text(root: Root) -> str:
    """Write the polynomial in x that a root belongs to."""
    terms = [
        ("- " if c < 0 else "+ ")
        + "*".join([integer_text(abs(c))] * (abs(c) != 1 or not k) + [f"x**{k}"] * (k > 0))
        for k, c in enumerate(root.coefficients[::-1])
        if c
    ]
    return re.sub(r"\*\*1\b", "", " ".join(terms[::-1]).removeprefix("+ "))


def root_interval(root: Root) -> tuple[Real, Real]:
    """Give two neighbouring decimals between which the polynomial has this root alone."""
    places = range(len(isolating_intervals(root.coefficients)))
    roots = [Irrational(Root(k, *root.coefficients)) for k in places]
    unit = 10
    while (lows := [floor(x * unit) for x in roots]).count(lows[root.index]) > 1:
        unit *= 10
    return ratio(lows[root.index], unit), ratio(lows[root.index] + 1, unit)


def _operand_text(expr: Expr) -> str:
    bare = (expr.is_Integer and expr >= 0) or isinstance(expr, Root | Pi) or function_name(expr)
    return _expression_text(expr) if bare else f"({_expression_text(expr)})"


def _factor_text(expr: Expr) -> str:
    return _operand_text(expr) if expr.is_Add else _expression_text(expr)


def _expression_text(expr: Expr) -> str:
    if expr.is_Rational:
        return exact_text(wrap(expr))
    if isinstance(expr, Root):
        return f"CRootOf({polynomial_text(expr)}, {expr.index})"
    if isinstance(expr, Pi):
        return "pi"
    if name := function_name(expr):
        return f"{name}({_expression_text(expr.args[0])})"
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


def digits_apart(values: Iterable[Real], least: int = 6) -> int:
    """Give enough significant digits for different values to look different.

    >>> digits_apart([Fraction(1, 3), Fraction("0.33333333")])
    9
    """
    digits = least
    with suppress(Undecided):
        for low, high in pairwise(sorted(values)):
            while approximate_text(low, digits) == approximate_text(high, digits) and low != high:
                digits += 1 + digits // 20
    return digits


def beside(exact: str, near: str) -> str:
    """Join an exact form and its approximation, which leads if the exact form is long."""
    return f"{exact} ≈ {near}" if len(exact) <= LONG_FORM else f"≈ {near}, exactly {exact}"


def near_text(x: Real, digits: int = 6) -> str:
    """Write x as a decimal: whole if that is short, else to so many digits."""
    text = decimal_text(simplest(x))
    return text if text and len(text) <= digits + 8 else approximate_text(x, digits)


def display(x: Real, digits: int = 6) -> str:
    """Write x for people: a short decimal as it is, else exactly and approximately.

    >>> display(Fraction(829, 20)), display(Fraction(46, 3))
    ('41.45', '46/3 ≈ 15.3333')
    """
    x = simplest(x)
    text = decimal_text(x)
    if text and (len(text) <= LONG_FORM or "." not in text):
        return text
    return beside(text or exact_text(x), approximate_text(x, digits))


def brief(x: Real, digits: int = 6) -> str:
    """Write x inside a sentence: like `display`, but only approximately if it is long."""
    text = display(x, digits)
    return text if len(text) <= 42 + digits else f"≈ {approximate_text(x, max(digits, 10))}"


def contrasted(*values: Real) -> list[str]:
    """Write values inside a sentence, so that different ones look different."""
    digits = digits_apart(values)
    return [brief(x, digits) for x in values]
