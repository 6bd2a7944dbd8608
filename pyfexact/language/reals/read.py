"""Turn what a user gives into an exact real, never by way of a float."""

import math
import numbers
import re
import warnings
from decimal import Decimal
from fractions import Fraction
from typing import cast

import sympy

from pyfexact.errors import InputError, quote
from pyfexact.exact import functions
from pyfexact.exact.arithmetic import EXACT, TRIGONOMETRIC
from pyfexact.exact.export import Enclosed
from pyfexact.exact.limits import MAX_RUNG
from pyfexact.exact.nodes import Expr
from pyfexact.exact.real import Irrational, Real, divide, ratio, simplest, whole_if_can, wrap
from pyfexact.exact.trigonometry import PI
from pyfexact.language.reals.evaluator import Plain, read_decimal
from pyfexact.language.syntax.parser import parse
from pyfexact.language.syntax.tree import NUMBER, Node

DECIMAL = re.compile(rf"[-+]?{NUMBER}")
QUOTIENT = re.compile(r"(-?[0-9]+)/([0-9]+)")


def read_number(value: object) -> Real:
    """Read text, an int, a Fraction, a Decimal, a sympy number or a float, exactly.

    A float is read as the shortest decimal that prints it.

    >>> read_number(0.1), read_number("sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6))")
    (Fraction(1, 10), 0)
    """
    if type(value) is int or isinstance(value, Irrational):
        return value
    if isinstance(value, str):
        return _read_text(value.strip())
    if isinstance(value, Fraction):
        return whole_if_can(value)
    if isinstance(value, sympy.Basic):
        return simplest(_read_sympy(value))
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal) and value.is_finite():
        return read_decimal(str(value))
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        return _read_float(str(value))
    raise InputError(f"{quote(value)} is not a number; write one such as 17, 0.25 or '1/3'")


def evaluate_number(tree: Node) -> Real:
    """Evaluate a parsed expression that has no names."""
    evaluator = Plain(EXACT, {})
    value = evaluator.run(tree)
    if evaluator.kind(value) != "a number":
        raise InputError(tree.point(f"expected a number, but this is {evaluator.kind(value)}"))
    return read_number(simplest(cast(Real, value)))


def _read_text(text: str) -> Real:
    if DECIMAL.fullmatch(text):
        return read_decimal(text)
    if match := QUOTIENT.fullmatch(text):
        return divide(read_decimal(match[1]), read_decimal(match[2]))
    if not text:
        raise InputError("the value is empty; write a number")
    return evaluate_number(parse(text))


def warns_as_long(text: str) -> bool:
    """Warn if the text of a float has so many digits that it was hardly typed."""
    digits = text.lower().partition("e")[0].replace(".", "").strip("-0")
    if len(digits) > 15:
        # One wording for every value, so that a table of such floats warns once.
        warnings.warn(
            "a float with more than 15 digits is read as exactly that decimal; "
            "if a fraction was meant, pass text such as '1/3' or a Fraction",
            stacklevel=1,
        )
    return len(digits) > 15


def _read_float(text: str) -> Real:
    warns_as_long(text)
    return read_decimal(text)


def _read_sympy(expr: Expr) -> Real:
    if expr.is_Rational:
        return wrap(expr)
    if isinstance(expr, Enclosed):
        return expr.number
    if isinstance(expr, sympy.CRootOf) and expr.is_real:
        return functions.real_roots(sympy.Poly(expr.expr))[int(expr.index)]
    if expr.is_Float:
        return _read_float(str(expr))
    if expr is sympy.E:
        return functions.exp(1)
    if expr is sympy.pi:
        return PI
    if expr is sympy.GoldenRatio:
        return _read_text("(1 + sqrt(5))/2")
    readers = {
        sympy.Add: lambda *terms: sum(terms),
        sympy.Mul: lambda *factors: math.prod(factors),
        sympy.Pow: functions.power,
        sympy.exp: functions.exp,
        sympy.log: functions.log,
        sympy.Abs: abs,
        sympy.Min: min,
        sympy.Max: max,
        sympy.tan: lambda x: divide(TRIGONOMETRIC["sin"](x), TRIGONOMETRIC["cos"](x)),
        **{getattr(sympy, name): function for name, function in TRIGONOMETRIC.items()},
    }
    if expr.func not in readers:
        raise InputError(
            f"{quote(expr)} is no real number made of rationals, roots, exp, log and trigonometry"
        )
    args = [_read_sympy(arg) for arg in expr.args]
    if expr.is_Pow and not expr.exp.is_Integer and args[0] < 0:
        raise InputError(f"{quote(expr)} is complex in sympy; put the minus sign outside the root")
    value: Real = readers[expr.func](*args)  # type: ignore[operator]
    return value


def read_whole(value: object, name: str, least: int, most: int) -> int:
    """Read a whole number that has to lie in a range."""
    try:
        number = read_number(value)
    except InputError:
        number = None
    if not isinstance(number, int) or not least <= number <= most:
        raise InputError(
            f"{name} must be a whole number from {least} to {most:,}, not {quote(value)}"
        )
    return number


def read_rung(value: object) -> int:
    """Read the rung q."""
    return read_whole(value, "q", 1, MAX_RUNG)
