"""Run an expression without its values, to find wrong kinds and huge constants at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar, cast

from pyfexact.errors import InputError, Undefined, at, unknown
from pyfexact.exact.arithmetic import EXACT, Arithmetic, Condition, Number, Proposition
from pyfexact.exact.functions import bit_size
from pyfexact.exact.limits import MAX_STEPS
from pyfexact.exact.real import Real
from pyfexact.fuzzy.families import ALGEBRAIC, GENERATORS, STRICT, Family
from pyfexact.fuzzy.number import PFN
from pyfexact.language.reals.evaluator import NUMBER_FUNCTIONS
from pyfexact.language.reals.read import evaluate_number
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.family_text import FamilyText
from pyfexact.language.semantics.fuzzy import is_valid
from pyfexact.language.semantics.interpreter import Interpreter
from pyfexact.language.semantics.library import ALIASES
from pyfexact.language.semantics.lists import PARTS_HINT
from pyfexact.language.semantics.numbers import spelt
from pyfexact.language.semantics.subscripts import FUZZY_STYLE
from pyfexact.language.semantics.values import (
    PFN_RANGE,
    Grade,
    Leaf,
    Listed,
    Pair,
    Record,
    Value,
    blended,
)
from pyfexact.language.syntax.tree import ROOT_OF, Node

T = TypeVar("T")
_SMALL_BITS = 10


@dataclass(frozen=True)
class Unknown:
    """A number whose value is not needed. `variable` is a real variable that it comes from."""

    variable: str = ""

    def _absorb(self, other: object = None) -> Unknown:
        return Unknown(self.variable or getattr(other, "variable", ""))

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = _absorb


UNKNOWN = Unknown()
_MAYBE = Proposition()


class _Shapes(Arithmetic):
    """Takes every branch and folds only rationals.

    Without `constants` it folds only small ones, and so takes no time to speak of.
    """

    concrete = False

    def __init__(self, constants: bool) -> None:
        self.constants = constants

    def number(self, x: Number) -> Number:
        if isinstance(x, int | Fraction) and (self.constants or bit_size(x) <= _SMALL_BITS):
            return x
        return x if isinstance(x, Unknown) else UNKNOWN

    def root_of(self, root: Callable[[], Real]) -> Number:
        return self.number(root()) if self.constants else UNKNOWN

    def _folded(self, formula: Callable[..., Number], *args: Number) -> Number:
        if unknowns := [x for x in map(self.number, args) if isinstance(x, Unknown)]:
            return sum(unknowns, UNKNOWN)
        try:
            return self.number(formula(*args))
        except Undefined:
            return UNKNOWN

    def divide(self, x: Number, y: Number) -> Number:
        return self._folded(EXACT.divide, x, y)

    def power(self, base: Number, exponent: Number) -> Number:
        return self._folded(EXACT.power, base, exponent)

    def log(self, x: Number) -> Number:
        return UNKNOWN

    def exp(self, x: Number) -> Number:
        return self._folded(EXACT.exp, x) if self.constants else UNKNOWN

    def trigonometric(self, name: str, x: Number) -> Number:
        return UNKNOWN

    def floor(self, x: Number) -> Number:
        return UNKNOWN

    def sum(self, terms: Iterable[Number]) -> Number:
        return sum(terms, UNKNOWN)

    def product(self, factors: Sequence[Number]) -> Number:
        return self.sum(factors)

    def power_product(self, factors: Sequence[tuple[Number, Number]]) -> Number:
        return math.prod(self.power(*factor) for factor in factors)

    def less(self, *args: Leaf, **names: Leaf) -> Condition:
        return _MAYBE

    equal = negate = all = less

    def require(self, condition: Condition, reason: str) -> None:
        pass

    def defined(self, formula: Callable[[], object]) -> Condition:
        formula()
        return _MAYBE

    def branch(self, condition: Condition, then: Callable[[], T], otherwise: Callable[[], T]) -> T:
        return blended(then(), otherwise(), _either)


def _either(x: Leaf, y: Leaf) -> Leaf:
    return _MAYBE if isinstance(x, bool | Proposition) else UNKNOWN


def _outline(value: Value) -> Value:
    """Forget all of a value but its kind."""
    if isinstance(value, Listed):
        return list_of(_outline(value.model))
    if isinstance(value, Record):
        return Record(value.number, (UNKNOWN,) * len(value.parts))
    if isinstance(value, Pair):
        return Pair(UNKNOWN, UNKNOWN)
    return UNKNOWN if isinstance(value, Grade) else _either(value, value)


def list_of(model: Value, size: int | None = None) -> Listed:
    """Sketch a list."""
    return Listed((model,), size, model)


def fuzzy_number(context: Context, number: str) -> Value:
    """Sketch a fuzzy number of a kind."""
    if number == PFN_RANGE:
        return Pair(UNKNOWN, UNKNOWN)
    return Record(number, (UNKNOWN,) * len(context.numbers[number].parts))


def _is_literal(node: Node) -> bool:
    return all(
        part.kind != "name" and (part.kind != "call" or part.name in (*NUMBER_FUNCTIONS, ROOT_OF))
        for part in node.walk()
    )


class Sketch(Interpreter):
    """`read` has the variables that were needed, and `kinds` what each node came to."""

    ar: _Shapes
    most_steps = MAX_STEPS
    is_sketch = True

    def __init__(
        self,
        context: Context,
        variables: Mapping[str, Value],
        has_length: bool = False,
        constants: bool = False,
    ) -> None:
        self.read: set[str] = set()
        self.used_length = False
        self.kinds: dict[Node, Value] = {}
        length = Unknown() if has_length else None
        super().__init__(
            _Shapes(constants), context, variables, length, 2 if context.any_rung else None
        )

    @classmethod
    def beside(cls, it: Interpreter) -> Sketch:
        """Stand where an interpreter stands."""
        variables = {name: _outline(value) for name, value in it.names.items()}
        sketch = cls(replace(it.context, q=2), variables, has_length=True)
        names = {name: _outline(value) for name, value in it.scope.names.items()}
        sketch.scope = it.scope._replace(names=names, length=UNKNOWN)
        sketch.replaced = it.replaced
        return sketch

    def build_family(self, text: FamilyText) -> Family:
        generator = text.generator
        if generator is STRICT:
            return ALGEBRAIC
        if generator.texts and not generator.texts[1]:
            text = replace(text, generator=replace(generator, inverse=lambda *_: UNKNOWN))
        if self.ar.constants and not generator.texts and all(map(_is_literal, text.arguments)):
            text.fixed()  # Refuses a parameter outside the family's range.
        family = super().build_family(text)
        if generator.texts:
            family.combine(self.ar, [(1, UNKNOWN)])  # Checks the two formulas, used or not.
        return family

    def visit(self, node: Node) -> Value:
        self.kinds[node] = value = super().visit(node)
        return value

    def variable(self, name: str) -> Value | None:
        if name not in self.scope.names and not self.scope.built_in:
            self.read.add(name)
        return super().variable(name)

    def within_limit(self, x: Number) -> Number:
        return self.ar.number(super().within_limit(x))

    def visit_tuple(self, node: Node) -> Value:
        value, context = super().visit_tuple(node), self.context
        fixed = not (self.scope.operations or context.any_rung) and _is_literal(node)
        if self.ar.constants and fixed and isinstance(value, Pair):
            mu, nu = map(evaluate_number, node.args)
            PFN(mu, nu, cast(int, context.q))
        elif self.ar.constants and fixed and not context.free_names([], context.written_by_user()):
            Interpreter(EXACT, replace(context, family=Context.read().family), {}).visit(node)
        return value

    def length(self, place: Node) -> Number | None:
        length = super().length(place)
        self.used_length |= length is not None and length is self.own_length
        return length

    def length_of(self, items: Listed) -> Number:
        return UNKNOWN if items.size is None else items.size

    def varies(self, x: Number) -> str:
        return x.variable if isinstance(x, Unknown) else ""

    def whole(self, x: Number, place: Node) -> int | None:
        if (name := self.varies(x)) and place.latex and FUZZY_STYLE.fullmatch(name):
            raise self.marked(
                place, InputError(f"{name} is no index; if it is fuzzy, {PARTS_HINT}")
            )
        if name:
            raise self.marked(
                place,
                InputError(
                    f"an index must be a whole number, but {name} is a free number; "
                    f"bind it, as in all(... for {name}), or use n"
                ),
            )
        return None if isinstance(x, Unknown) else super().whole(x, place)

    def place(self, x: Number, subscript: Node) -> None:
        # Whether an index is in range may depend on a guard, so only a real run can tell.
        self.whole(x, subscript)

    def indices(self, values: range | None, axis: str) -> Iterator[Number]:
        yield UNKNOWN if values is None else _SomeIndex(turns=len(values), axis=axis)

    def passes(self, test: Node) -> bool:
        self.condition(test)
        return True

    def model(self, comprehension: Node) -> Value:
        return cast(Listed, self.visit(comprehension)).model

    def listed(self, entries: list[Value], node: Node) -> Listed:
        first = super().listed(entries, node).model
        sizes = {x.size if isinstance(x, Listed) else None for x in entries}
        model = _outline(first)
        if isinstance(model, Listed) and len(sizes) == 1:
            model = model._replace(size=sizes.pop())
        return list_of(model, len(entries))


@dataclass(frozen=True)
class _SomeIndex(Unknown):
    turns: int = 1
    axis: str = ""


def sketched(
    context: Context,
    trees: Mapping[str, Node],
    variables: Mapping[str, Value],
    has_length: bool = False,
    constants: bool = True,
) -> Sketch:
    """Raise on any error that does not depend on the variables' values.

    Without `constants`, no pair, parameter or large number is worked out.
    """
    with at("family"):
        sketch = Sketch(context, variables, has_length, constants)
    functions = list(sketch.function_names())
    known = {*functions, *ALIASES, *context.number_functions}
    for name, definition in context.definitions.items():
        for node in definition.body.walk():
            is_family = node.name.replace("_", "-") in GENERATORS
            if (
                node.kind == "call"
                and spelt(node.name) not in known
                and node.name not in known
                and not is_family
            ):
                error = unknown("function", node.name, functions)
                raise InputError(f"definition {name!r}: {node.point(error)}")
    for place, tree in trees.items():
        with at(place):
            sketch.run(tree)
    for value in variables.values():
        while isinstance(value, Listed):
            value = value.model
        if isinstance(value, Record):
            is_valid(sketch, value)
    return sketch
