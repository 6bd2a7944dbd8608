"""Give an exact real as the sympy number that users see."""

from contextlib import suppress
from functools import cache

import sympy
from mpmath import libmp
from sympy.printing.precedence import PRECEDENCE

from pyfexact.exact.algebraic import polynomial
from pyfexact.exact.format import exact_text
from pyfexact.exact.intervals import Imprecise, enclose, is_accurate
from pyfexact.exact.nodes import (
    Arc,
    Exp,
    Expr,
    Inert,
    Log,
    Pi,
    Radical,
    Root,
    Wave,
    function_name,
    subexpressions,
)
from pyfexact.exact.real import Irrational, Real, approximate, sign, simplest, unwrap

# sympy gives up on a sum at about 330 bits. Well before that it can trust a sum or a logarithm
# whose digits have cancelled, and so give a wrong sign, 0 or a complex number.
_SYMPY_BITS = 256
_HARMLESS_BITS = 5


class Enclosed(sympy.AtomicExpr):  # type: ignore[misc]
    """A number that sympy's floats would get wrong. Its sign and digits come from intervals."""

    __slots__ = ("number",)
    number: Irrational
    is_commutative = is_number = is_real = True
    precedence = PRECEDENCE["Add"]

    def __new__(cls, number: Irrational) -> "Enclosed":
        enclosed: Enclosed = sympy.AtomicExpr.__new__(cls)
        enclosed.number = number
        return enclosed

    def __getnewargs__(self) -> tuple[Irrational]:
        return (self.number,)

    def _hashable_content(self) -> tuple[Expr]:
        return (self.number.expr,)

    def _eval_is_extended_positive(self) -> bool:
        return sign(self.number) > 0

    def _eval_is_extended_negative(self) -> bool:
        return sign(self.number) < 0

    def _eval_evalf(self, bits: int) -> Expr:
        return sympy.Float._new(approximate(self.number, bits + 8), bits)

    def _sympystr(self, printer: object) -> str:
        return exact_text(self.number)

    def _pythoncode(self, printer: sympy.printing.printer.Printer) -> str:
        return str(printer.doprint(self.evalf(_SYMPY_BITS // 4)))

    _mpmathcode = _numpycode = _pythoncode

    def _latex(self, printer: object) -> str:
        return rf"\left({sympy.latex(_plain(self.number.expr, False), order='none')}\right)"


def _loses_digits(node: Expr) -> bool:
    """Tell a sum much smaller than its terms, a logarithm near 0, and what may be as touchy."""
    if not (node.is_Add or isinstance(node, Log)):
        return isinstance(node, Wave | Arc)
    size = libmp.mpf_shift(libmp.mpf_abs(enclose(node, _SYMPY_BITS)[0]), _HARMLESS_BITS)
    terms = [enclose(term, _SYMPY_BITS)[0] for term in node.args] if node.is_Add else [libmp.fone]
    return any(libmp.mpf_lt(size, libmp.mpf_abs(term)) for term in terms)


def _sympy_agrees(plain: Expr, x: Irrational) -> bool:
    """Put to sympy the questions that users will."""
    value = sympy.Float._new(approximate(x, 128), 128)
    for digits in (2, 5, 15, 30):
        found = plain.evalf(digits)
        if not found.is_Float or abs(found - value) > abs(value) / 10 ** (digits - 1):
            return False
    return (plain > 0, plain < 0, plain.is_positive) == (value > 0, value < 0, bool(value > 0))


def _plain(expr: Expr, evaluate: bool) -> Expr:
    """Rewrite with sympy's own functions, leaving unevaluated what could grow huge."""

    @cache
    def convert(node: Expr) -> Expr:
        if isinstance(node, Root):
            return sympy.CRootOf(polynomial(node.coefficients), node.index)
        if not node.has(Inert):
            return node
        args = list(map(convert, node.args))
        if isinstance(node, Radical):
            held = args[0].is_Rational or node.has(Exp)
            return sympy.Pow(*args, evaluate=evaluate and not held)
        if isinstance(node, Exp):
            return sympy.exp(*args, evaluate=evaluate and not node.has(Log))
        if isinstance(node, Pi):
            return sympy.pi
        if name := function_name(node):
            return getattr(sympy, name)(*args, evaluate=evaluate and isinstance(node, Log))
        held = any(
            (isinstance(part, Radical) and part.args[0].is_Rational)
            or (isinstance(part, Exp) and part.has(Log))
            for part in subexpressions(node)
        )
        return node.func(*args, evaluate=evaluate and not held)

    return convert(expr)


def to_sympy(x: Real) -> Expr:
    """Give x as a sympy number.

    >>> from pyfexact.language.reals.read import read_number
    >>> to_sympy(read_number("log(1 + 2e-30) - 1e-30")) > 0
    True
    """
    x = simplest(x)
    if not isinstance(x, Irrational):
        return unwrap(x)
    with suppress(Imprecise, TypeError, ZeroDivisionError):
        if is_accurate(enclose(x.expr, _SYMPY_BITS), 128):
            plain = _plain(x.expr, True)
            if not any(map(_loses_digits, subexpressions(x.expr))) or _sympy_agrees(plain, x):
                return plain
    return Enclosed(x)
