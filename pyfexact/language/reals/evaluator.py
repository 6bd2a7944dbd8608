"""Evaluate a syntax tree of numbers and conditions in any `Arithmetic`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NoReturn

import sympy

from pyfexact.errors import InputError, unknown
from pyfexact.exact.algebraic import polynomial
from pyfexact.exact.arithmetic import Arithmetic, Condition, Value
from pyfexact.exact.functions import bit_size, real_roots
from pyfexact.exact.limits import (
    MAX_BITS,
    MAX_DEGREE,
    MAX_DIGITS,
    MAX_STEPS,
    too_deep,
    too_many_digits,
    too_many_steps,
)
from pyfexact.exact.nodes import size_in_bits
from pyfexact.exact.real import Real, ratio, unwrap
from pyfexact.language.syntax.parser import COMPARISONS, ROOT_OF, Node

NUMBER_FUNCTIONS = ("sqrt", "cbrt", "abs", "min", "max", "exp", "log", "ln")


@lru_cache(maxsize=65_536)
def read_decimal(text: str) -> int | Fraction:
    """Read a signed decimal with an optional exponent, of any length within the limit."""
    mantissa, _, exponent = text.replace("−", "-").lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    if len(exponent) > 12 or len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS + 1:
        raise too_many_digits()
    digits = int(whole + decimals) if len(mantissa) < 600 else int(Decimal(whole + decimals))
    shift = int(exponent or 0) - len(decimals)
    return digits * int(10**shift) if shift >= 0 else ratio(digits, 10**-shift)


class Evaluator:
    """Gives each kind of node its meaning. The fuzzy layer adds PFNs by overriding."""

    def __init__(self, arithmetic: Arithmetic, names: Mapping[str, Value]) -> None:
        self.ar = arithmetic
        self.names = names
        self.steps = 0

    def run(self, node: Node) -> Value:
        """Evaluate a whole expression."""
        try:
            return self.visit(node)
        except RecursionError:
            raise too_deep() from None

    def visit(self, node: Node) -> Value:
        self.steps += 1
        if self.steps > MAX_STEPS:
            raise too_many_steps()
        try:
            return getattr(self, f"visit_{node.kind}")(node)
        except InputError as error:
            if "\n" in str(error):  # An inner node has marked the place already.
                raise
            raise type(error)(node.point(error)) from None

    def kind(self, value: Value) -> str:
        if isinstance(value, bool | str):
            return "a condition"
        return "a list" if isinstance(value, list) else "a number"

    def checked(self, node: Node, kind: str) -> Value:
        """Evaluate a node that has to be of the given kind."""
        value = self.visit(node)
        if self.kind(value) != kind:
            raise InputError(node.point(f"expected {kind}, but this is {self.kind(value)}"))
        return value

    def number(self, node: Node) -> Value:
        return self.checked(node, "a number")

    def condition(self, node: Node) -> Condition:
        condition: Condition = self.checked(node, "a condition")
        return condition

    def visit_number(self, node: Node) -> Value:
        return self.ar.number(read_decimal(node.name))

    def visit_name(self, node: Node) -> Value:
        if node.name in self.names:
            return self.names[node.name]
        if self.names:
            raise unknown("name", node.name, self.names)
        raise InputError("not a number; write one such as 17, 0.25, 1/3 or sqrt(2)/2")

    def visit_indeterminate(self, node: Node) -> Value:
        return self.visit_name(node)

    def visit_pair(self, node: Node) -> Value:
        raise InputError("expected a number, but this is a pair")

    def visit_list(self, node: Node) -> Value:
        return [self.visit(arg) for arg in node.args]

    def visit_negate(self, node: Node) -> Value:
        return -self.number(node.args[0])

    def visit_not(self, node: Node) -> Value:
        return self.ar.negate(self.condition(node.args[0]))

    def visit_if(self, node: Node) -> Value:
        test, then, otherwise = node.args
        return self.ar.branch(
            self.condition(test),
            lambda: self.branch_value(then),
            lambda: self.branch_value(otherwise),
        )

    def branch_value(self, node: Node) -> Value:
        return self.visit(node)

    def visit_chain(self, node: Node) -> Value:
        first = node.operators[0]
        if first in ("and", "or"):
            tests = [lambda arg=arg: self.condition(arg) for arg in node.args]
            return self.in_turn(tests, until=first == "or")
        values = [self.visit(node.args[0])]
        if first in COMPARISONS:

            def link(operator: str, right: Node) -> Condition:
                values.append(self.visit(right))
                return self.compare(operator, *values[-2:])

            links = zip(node.operators, node.args[1:], strict=True)
            return self.in_turn([lambda pair=pair: link(*pair) for pair in links], until=False)
        value = values[0]
        for operator, arg in zip(node.operators, node.args[1:], strict=True):
            value = self.operate(operator, value, self.visit(arg))
        return value

    def in_turn(self, tests: Sequence[Callable[..., Condition]], until: bool) -> Condition:
        """Evaluate from the left and stop at `until`, so that a test can guard the next."""
        result = tests[0]()
        for test in tests[1:]:
            stop = result if until else self.ar.negate(result)
            result = self.ar.branch(stop, lambda: until, test)
        return result

    def mismatch(self, operator: str, x: Value, y: Value) -> InputError:
        return InputError(f"{operator} does not apply to {self.kind(x)} and {self.kind(y)}")

    def operate(self, operator: str, x: Value, y: Value) -> Value:
        if {self.kind(x), self.kind(y)} != {"a number"} or operator not in "+-*/^":
            raise self.mismatch(operator, x, y)
        if operator == "^":
            return self.ar.power(x, y)
        if operator == "/":
            return self.within_limit(self.ar.divide(x, y))
        return self.within_limit(x * y if operator == "*" else x + y if operator == "+" else x - y)

    def within_limit(self, x: Value) -> Value:
        if isinstance(x, int | Fraction) and bit_size(x) > 2 * MAX_BITS:
            raise too_many_digits()
        return x

    def compare(self, operator: str, x: Value, y: Value) -> Condition:
        if operator in (">", ">="):
            x, y = y, x
        if self.kind(x) != self.kind(y) or self.kind(x) == "a list":
            raise self.mismatch(operator, x, y)
        if operator in ("==", "!="):
            same = self.equal(x, y)
            return same if operator == "==" else self.ar.negate(same)
        if self.kind(x) == "a condition":
            raise self.mismatch(operator, x, y)
        return self.less(x, y) if operator in ("<", ">") else self.ar.negate(self.less(y, x))

    def equal(self, x: Value, y: Value) -> Condition:
        ar = self.ar
        if self.kind(x) == "a condition":
            return ar.any(ar.all(x, y), ar.all(ar.negate(x), ar.negate(y)))
        return ar.equal(x, y)

    def less(self, x: Value, y: Value) -> Condition:
        return self.ar.less(x, y)

    def function_names(self) -> Iterable[str]:
        return (*NUMBER_FUNCTIONS, ROOT_OF)

    def visit_call(self, node: Node) -> Value:
        name, ar = node.name, self.ar
        if name == ROOT_OF:
            _check_root(node)
            return ar.root_of(lambda: _root_of(node))
        if name not in NUMBER_FUNCTIONS:
            raise unknown("function", name, self.function_names())
        args = [self.number(arg) for arg in node.args]
        if name in ("min", "max"):
            return reduce(ar.min if name == "min" else ar.max, args)
        if len(args) != 1:
            raise InputError(f"{name} takes one number")
        if name in ("sqrt", "cbrt"):
            return ar.root(args[0], 2 if name == "sqrt" else 3)
        return {"abs": ar.abs, "exp": ar.exp, "log": ar.log, "ln": ar.log}[name](args[0])


class _Polynomials(Arithmetic):
    """Polynomials in x with rational coefficients."""

    def number(self, x: Real) -> sympy.Poly:
        return polynomial((1,)) * unwrap(x)

    def divide(self, x: sympy.Poly, y: sympy.Poly) -> sympy.Poly:
        return x * (1 / y.LC()) if y.degree() == 0 else _refuse_root()

    def power(self, base: sympy.Poly, exponent: sympy.Poly) -> sympy.Poly:
        times = exponent.as_expr()
        if not (times.is_Integer and 0 <= times * max(base.degree(), 1) <= MAX_DEGREE):
            _refuse_root()
        if times * size_in_bits(base.as_expr()) > MAX_BITS:
            raise too_many_digits()
        return base ** int(times)


def _refuse_root() -> NoReturn:
    raise InputError(
        f"write {ROOT_OF}(x^5 - x - 1, 0): a polynomial in x with rational coefficients and "
        f"a degree from 1 to {MAX_DEGREE}, then which real root, counted from 0 upwards"
    )


def _check_root(node: Node) -> None:
    parts = (part for arg in node.args for part in arg.walk())
    if len(node.args) != 2 or not all(
        part.kind in ("number", "indeterminate", "negate", "chain")
        and set(part.operators) <= set("+-*/^")
        for part in parts
    ):
        _refuse_root()


@lru_cache(maxsize=256)
def _root_of(node: Node) -> Real:
    formula, place = map(Evaluator(_Polynomials(), {"x": polynomial((1, 0))}).number, node.args)
    if not (0 < formula.degree() <= MAX_DEGREE and place.as_expr().is_Integer):
        _refuse_root()
    roots, index = real_roots(formula), int(place.as_expr())
    if not 0 <= index < len(roots):
        raise InputError(f"the polynomial has {len(roots)} real roots, counted from 0, not {index}")
    return roots[index]


def reason(error: Exception) -> str:
    """Word an evaluation error on one line, naming the part that has no value."""
    message, *marked = str(error).split("\n")
    if len(marked) != 2:
        return message
    excerpt, mark = marked
    return f"{message.rpartition(', at column')[0]}, in {excerpt[mark.index('^') : len(mark)]}"
