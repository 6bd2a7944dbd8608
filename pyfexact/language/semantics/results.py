"""Check an expression before it runs, and evaluate one exactly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pyfexact.errors import InputError, Undefined, at, unknown
from pyfexact.exact.arithmetic import EXACT, Arithmetic, Condition, Value
from pyfexact.exact.export import to_sympy
from pyfexact.exact.format import approximate_text, brief, display, exact_text
from pyfexact.exact.functions import bit_size
from pyfexact.exact.real import Real, simplest
from pyfexact.fuzzy.families import GENERATORS, Family
from pyfexact.fuzzy.number import PFN, from_powers, grades, pair_json, pair_text, powers_of
from pyfexact.fuzzy.operations import Powers
from pyfexact.language.reals.evaluator import NUMBER_FUNCTIONS
from pyfexact.language.reals.read import evaluate_number
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.family_text import FamilyText
from pyfexact.language.semantics.interpreter import Interpreter
from pyfexact.language.semantics.library import Pair
from pyfexact.language.syntax.parser import ROOT_OF, Node, parse

# An unchecked pair that is no PFN comes out as its two grades. A list holds a witness's weights.
Result = Real | PFN | bool | tuple[Real, Real] | list[Real]


class _Unknown:
    """A number whose value the check does not need."""

    def _absorb(self, other: object = None) -> "_Unknown":
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = _absorb


_UNKNOWN = _Unknown()
_MAYBE = "maybe"
_SMALL_BITS = 10


class _Shapes(Arithmetic):
    """Takes every branch and folds only rationals, so it finds wrong kinds and huge constants.

    Without `constants` it folds only small ones, and so takes no time to speak of.
    """

    def __init__(self, constants: bool) -> None:
        self.constants = constants

    def number(self, x: Value) -> Value:
        known = isinstance(x, int | Fraction) and (self.constants or bit_size(x) <= _SMALL_BITS)
        return x if known else _UNKNOWN

    def root_of(self, root: Callable[[], Real]) -> Value:
        return self.number(root()) if self.constants else _UNKNOWN

    def _folded(self, formula: Callable[..., Value], *args: Value) -> Value:
        try:
            if any(self.number(arg) is _UNKNOWN for arg in args):
                return _UNKNOWN
            return self.number(formula(*args))
        except Undefined:
            return _UNKNOWN

    def divide(self, x: Value, y: Value) -> Value:
        return self._folded(EXACT.divide, x, y)

    def power(self, base: Value, exponent: Value) -> Value:
        return self._folded(EXACT.power, base, exponent)

    def log(self, x: Value) -> Value:
        return _UNKNOWN

    def exp(self, x: Value) -> Value:
        return self._folded(EXACT.exp, x) if self.constants else _UNKNOWN

    def less(self, *args: Value) -> Condition:
        return _MAYBE

    equal = negate = all = less  # type: ignore[assignment]

    def require(self, condition: Condition, reason: str) -> None:
        pass

    def defined(self, formula: Callable[[], Value]) -> Condition:
        formula()
        return _MAYBE

    def branch(
        self, condition: Condition, then: Callable[[], Value], otherwise: Callable[[], Value]
    ) -> Value:
        return self._merged(then(), otherwise())

    def _merged(self, x: Value, y: Value) -> Value:
        if isinstance(x, list | tuple) or isinstance(y, list | tuple):
            if type(x) is type(y) and len(x) == len(y):
                return rebuilt(x, list(map(self._merged, x, y)))
        elif isinstance(x, bool | str) == isinstance(y, bool | str):
            return _MAYBE if isinstance(x, bool | str) else _UNKNOWN
        raise InputError("both sides of a choice must be of the same kind")


def rebuilt(model: Value, items: list[Value]) -> Value:
    """Build a list or tuple of the same type as `model`."""
    return model._make(items) if hasattr(model, "_make") else type(model)(items)


def _is_literal(node: Node) -> bool:
    return all(
        part.kind != "name" and (part.kind != "call" or part.name in (*NUMBER_FUNCTIONS, ROOT_OF))
        for part in node.walk()
    )


class _Checker(Interpreter):
    ar: _Shapes

    def build_family(self, text: FamilyText) -> Family:
        generator = text.generator
        if generator.texts and not generator.texts[1]:
            text = replace(text, generator=replace(generator, inverse=lambda *_: _UNKNOWN))
        if self.ar.constants and not generator.texts and all(map(_is_literal, text.arguments)):
            text.fixed()  # Refuses a parameter outside the family's range.
        family = super().build_family(text)
        if generator.texts:
            family.combine(self.ar, [(1, _UNKNOWN)])  # Checks the two formulas, used or not.
        return family

    def within_limit(self, x: Value) -> Value:
        return self.ar.number(super().within_limit(x))

    def visit_pair(self, node: Node) -> Value:
        if self.ar.constants and _is_literal(node):
            mu, nu = map(evaluate_number, node.args)
            return Pair(*map(self.ar.number, powers_of(PFN(mu, nu, self.q))[0]))
        return super().visit_pair(node)


def check_kinds(
    context: Context,
    trees: Mapping[str, Node],
    pfns: Sequence[str],
    reals: Sequence[str],
    constants: bool = True,
) -> dict[str, str]:
    """Raise on any error that does not depend on the variables' values; give each tree's kind.

    Without `constants`, no pair, parameter or large number is worked out.
    """
    variables = dict.fromkeys(reals, _UNKNOWN) | dict.fromkeys(pfns, Pair(_UNKNOWN, _UNKNOWN))
    with at("family"):
        checker = _Checker(_Shapes(constants), context, variables)
    functions = list(checker.function_names())
    for name, definition in context.definitions.items():
        for node in definition.body.walk():
            is_family = node.name.replace("_", "-") in GENERATORS
            if node.kind == "call" and node.name not in functions and not is_family:
                error = unknown("function", node.name, functions)
                raise InputError(f"definition {name!r}: {node.point(error)}")
    kinds = {}
    for place, tree in trees.items():
        with at(place):
            kinds[place] = checker.kind(checker.run(tree))
    return kinds


def values_at(ar: Arithmetic, point: Mapping[str, Real | PFN]) -> dict[str, Value]:
    """Give a point's values as an interpreter in this arithmetic holds them."""
    return {
        name: Pair(*map(ar.number, powers_of(x)[0])) if isinstance(x, PFN) else ar.number(x)
        for name, x in point.items()
    }


def parts_of(value: Result) -> tuple[Real, ...]:
    """Give a pair's two grades, or a number alone."""
    if isinstance(value, PFN):
        return grades(value)
    return tuple(value) if isinstance(value, tuple | list) else (value,)


def exact_value(context: Context, tree: Node, point: Mapping[str, Real | PFN]) -> Result:
    """Evaluate a checked expression at a point."""
    interpreter = Interpreter(EXACT, context, values_at(EXACT, point))
    value = interpreter.plain(interpreter.run(tree))
    if isinstance(value, list):
        raise InputError(tree.point("a list is no result; pass it to a function such as wa"))
    if not isinstance(value, Pair):
        return value if isinstance(value, bool) else simplest(value)
    if interpreter.valid(value):
        return from_powers(Powers(value.m, value.n), context.q)
    mu, nu = interpreter.plain(list(interpreter.grades(value)))
    return simplest(mu), simplest(nu)


def closed_tree(context: Context, expression: str) -> Node:
    """Parse and check an expression that has no variables."""
    tree = parse(expression)
    for name, node in context.free_names([tree, *context.family.arguments]).items():
        raise InputError(node.point(f"{name} has no value; write a number or a pair in its place"))
    check_kinds(context, {"expression": tree}, (), ())
    return tree


def result_text(value: Result, digits: int = 6) -> str:
    """Write a result exactly, for people."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return f"[{', '.join(display(x, digits) for x in value)}]"
    if isinstance(value, PFN | tuple):
        mu, nu = parts_of(value)
        return pair_text(mu, nu, digits) + ", which is no PFN" * isinstance(value, tuple)
    return display(value, digits)


def brief_result(value: Result, digits: int = 6) -> str:
    """Write a result inside a sentence: only approximately if it is long."""
    text = result_text(value, digits)
    if len(text) <= 98 + 2 * digits or isinstance(value, list):
        return text
    if not isinstance(value, PFN | tuple):
        return brief(value, digits)
    mu, nu = (approximate_text(x, digits) for x in parts_of(value))
    return f"≈ ({mu}, {nu})" + ", which is no PFN" * isinstance(value, tuple)


def result_json(value: Result) -> Any:
    """Write a number, a PFN, an unchecked pair or a truth value as JSON holds it."""
    if isinstance(value, PFN):
        return pair_json(value)
    if isinstance(value, tuple | list):
        return list(map(exact_text, value))
    return value if isinstance(value, bool) else exact_text(value)


def public(value: Result) -> Any:
    """Give the form of a result that Python users see."""
    if isinstance(value, tuple | list):
        parts = list(map(to_sympy, value))
        return parts if isinstance(value, list) else tuple(parts)
    return value if isinstance(value, PFN | bool) else to_sympy(value)
