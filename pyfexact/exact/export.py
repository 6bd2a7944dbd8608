"""Give an exact real as the sympy number that users see."""

from functools import cache

import sympy
from mpmath import libmp
from sympy.printing.precedence import PRECEDENCE

from pyfexact.exact.algebraic import polynomial
from pyfexact.exact.format import exact_text
from pyfexact.exact.intervals import Imprecise, enclose
from pyfexact.exact.nodes import Exp, Expr, Inert, Log, Radical, Root, subexpressions
from pyfexact.exact.real import Irrational, Real, approximate, sign, simplest, unwrap

# sympy gives up on a sum at about 330 bits, and at its lowest precision log(1 + 2^-20) is 0.
_SYMPY_BITS = 256
_NEAR_ONE = libmp.from_man_exp(1, -12)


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

    def _latex(self, printer: object) -> str:
        return rf"\left({sympy.latex(_plain(self.number.expr, False), order='none')}\right)"


def _is_delicate(expr: Expr) -> bool:
    """Tell whether sympy's own evaluation would lose the number to cancellation."""
    try:
        low, high = enclose(expr, _SYMPY_BITS)
        logs = [enclose(x, _SYMPY_BITS) for x in subexpressions(expr) if isinstance(x, Log)]
    except Imprecise:
        return True
    if any(libmp.mpf_lt(libmp.mpf_abs(end), _NEAR_ONE) for end, _ in logs):
        return True
    return bool(libmp.mpf_gt(libmp.mpf_shift(libmp.mpf_sub(high, low, 32), 64), libmp.mpf_abs(low)))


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
        if isinstance(node, Log):
            return sympy.log(*args, evaluate=evaluate)
        held = any(
            (isinstance(part, Radical) and part.args[0].is_Rational)
            or (isinstance(part, Exp) and part.has(Log))
            for part in subexpressions(node)
        )
        return node.func(*args, evaluate=evaluate and not held)

    return convert(expr)


def to_sympy(x: Real) -> Expr:
    """Give x as a sympy number.

    >>> from pyfexact.exact.read import read_number
    >>> to_sympy(read_number("log(1 + 2e-30) - 1e-30")) > 0
    True
    """
    x = simplest(x)
    if not isinstance(x, Irrational):
        return unwrap(x)
    return Enclosed(x) if _is_delicate(x.expr) else _plain(x.expr, True)
