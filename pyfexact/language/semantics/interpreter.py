"""The expression language with PFNs: operators, definitions, and grades kept as powers."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import NamedTuple

from pyfexact.errors import InputError, unknown
from pyfexact.exact.arithmetic import Arithmetic, Condition, Value
from pyfexact.fuzzy.families import Family
from pyfexact.fuzzy.operations import Operations, Powers
from pyfexact.language.reals.evaluator import Evaluator
from pyfexact.language.semantics.context import TRUTHS, Context
from pyfexact.language.semantics.family_text import FamilyText, family_from_node
from pyfexact.language.semantics.library import LIBRARY, SPECIAL_FORMS, Grade, Pair
from pyfexact.language.syntax.parser import Node

_PFN_OPERATORS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
CIRCLED = {"⊕": "+", "⊖": "-", "⊗": "*", "⊘": "/"}


class _Signed(NamedTuple):
    power: Value
    sign: Value


class Interpreter(Evaluator):
    """Evaluates in one context. `used_rung` records whether the value depended on q."""

    def __init__(self, ar: Arithmetic, context: Context, variables: Mapping[str, Value]) -> None:
        super().__init__(ar, variables)
        self.context, self.q, self.variables = context, context.q, variables
        self.used_rung = False
        self.family = self.build_family(context.family)

    def build_family(self, text: FamilyText) -> Family:
        family = Family(text.generator, tuple(map(self.number, text.arguments)))
        self.ar.require(family.admissible(self.ar), text.generator.needs)
        return family

    @property
    def operations(self) -> Operations:
        return Operations(self.ar, self.family)

    def rung(self) -> int:
        self.used_rung = True
        return self.q

    def kind(self, value: Value) -> str:
        return "a PFN" if isinstance(value, Pair) else super().kind(value)

    def plain(self, value: Value) -> Value:
        """Take the root that a grade has put off."""
        if isinstance(value, list):
            return list(map(self.plain, value))
        return self.ar.root(value.power, self.rung()) if isinstance(value, Grade) else value

    def number(self, node: Node) -> Value:
        return self.plain(super().number(node))

    def branch_value(self, node: Node) -> Value:
        return self.plain(self.visit(node))

    def signed(self, x: Value) -> _Signed:
        """Give x^q and the sign of x."""
        ar = self.ar
        if isinstance(x, Grade):
            return _Signed(x.power, 1)
        if ar.constant(x) in (0, 1):
            return _Signed(x, 1)
        return _Signed(ar.power(x, self.rung()), ar.branch(ar.less(x, 0), lambda: -1, lambda: 1))

    def pair(self, x: Value, y: Value) -> Pair:
        (m, mu_sign), (n, nu_sign) = self.signed(x), self.signed(y)
        return Pair(m, n, mu_sign, nu_sign, graded=False)

    def grade(self, power: Value, sign: Value) -> Value:
        if self.ar.constant(sign) == 1:
            return Grade(power)
        return sign * self.ar.root(self.ar.abs(power), self.rung())

    def grades(self, a: Pair) -> tuple[Value, Value]:
        return self.grade(a.m, a.mu_sign), self.grade(a.n, a.nu_sign)

    def valid(self, a: Pair) -> Condition:
        ar = self.ar
        floors = (ar.at_most(0, x) for x in (a.m, a.n, a.mu_sign, a.nu_sign))
        return ar.all(*floors, ar.at_most(a.m + a.n, 1))

    def operand(self, a: Pair) -> Powers:
        """Give the powers of a pair that an operation is about to use."""
        ar = self.ar
        if a.graded is not True:
            signs = ar.less(0, a.mu_sign), ar.less(0, a.nu_sign)
            inside = ar.all(*signs, ar.at_most(a.m, 1), ar.at_most(a.n, 1))
            ar.require(ar.any(a.graded, inside), "an operation needs grades from 0 to 1")
        return Powers(a.m, a.n)

    def result(self, powers: Powers) -> Pair:
        return Pair(*map(self.within_limit, powers))

    def visit_pair(self, node: Node) -> Value:
        pair = self.pair(*(self.checked(arg, "a number") for arg in node.args))
        self.ar.require(self.valid(pair), "this pair is no PFN")
        return Pair(pair.m, pair.n)

    def visit_name(self, node: Node) -> Value:
        name = node.name
        if name in self.names:
            return self.names[name]
        if name in self.context.definitions:
            return self.call_definition(name, [])
        if name in self.context.rungs:
            return self.ar.number(self.rung())
        if name not in TRUTHS:
            raise unknown("name", name, self.names)
        return TRUTHS[name]

    def call_definition(self, name: str, args: list[Value]) -> Value:
        definition = self.context.definitions[name]
        if len(args) != len(definition.parameters):
            raise InputError(f"write {name}({', '.join(definition.parameters)})".removesuffix("()"))
        outer = self.names
        self.names = {**self.variables, **dict(zip(definition.parameters, args, strict=True))}
        try:
            return self.visit(definition.body)
        finally:
            self.names = outer

    def visit_chain(self, node: Node) -> Value:
        exponent = node.args[-1].text.replace(" ", "") if node.operators == ("^",) else ""
        name = exponent.removeprefix("1/")
        if name not in self.context.rungs or name in self.names or name in self.context.definitions:
            return super().visit_chain(node)
        # These two exponents lead between a grade and its power, whatever q is.
        base = self.visit(node.args[0])
        if exponent == name and isinstance(base, Grade):
            return base.power
        if exponent != name and self.kind(base) == "a number":
            base = self.plain(base)
            if self.ar.at_most(0, base) is True:
                return Grade(base)
        return self.operate("^", base, self.visit(node.args[1]))

    def root_grade(self, power: Value) -> Grade:
        self.ar.require(self.ar.at_most(0, power), "a negative number has no such root")
        return Grade(power)

    def operate(self, operator: str, x: Value, y: Value) -> Value:
        ar = self.ar
        if isinstance(x, Pair) and isinstance(y, Pair):
            if name := _PFN_OPERATORS.get(CIRCLED.get(operator, operator)):
                return self.result(getattr(self.operations, name)(self.operand(x), self.operand(y)))
        elif isinstance(y, Pair) and operator == "*":
            return self.operate(operator, y, x)
        elif isinstance(x, Pair) and self.kind(y) == "a number":
            if operator == "*":
                return self.result(self.operations.scale(self.plain(y), self.operand(x)))
            if operator == "^":
                return self.result(self.operations.power(self.operand(x), self.plain(y)))
        elif isinstance(x, Grade) and isinstance(y, Grade) and operator == "*":
            return Grade(self.within_limit(x.power * y.power))
        elif isinstance(x, Grade) and self.kind(y) == "a number" and operator == "^":
            exponent = self.plain(y)
            if (fixed := ar.constant(exponent)) is not None and fixed % self.q == 0:
                return ar.power(x.power, fixed // self.rung())
            return Grade(ar.power(x.power, exponent))
        return super().operate(operator, self.plain(x), self.plain(y))

    def comparable(self, x: Value, y: Value) -> tuple[Value, Value]:
        """Compare grades by their powers where both sides are known not to be negative."""
        sides = x, y
        if any(isinstance(side, Grade) for side in sides) and all(
            isinstance(side, Grade) or self.ar.at_most(0, side) is True for side in sides
        ):
            return self.signed(x).power, self.signed(y).power
        return self.plain(x), self.plain(y)

    def equal(self, x: Value, y: Value) -> Condition:
        if isinstance(x, Pair):
            return self.ar.all(*map(self.ar.equal, x[:4], y[:4]))
        return super().equal(*self.comparable(x, y))

    def less(self, x: Value, y: Value) -> Condition:
        if isinstance(x, Pair):
            return self.operations.less(Powers(x.m, x.n), Powers(y.m, y.n))
        return self.ar.less(*self.comparable(x, y))

    def function_names(self) -> Iterable[str]:
        return (*self.context.definitions, *LIBRARY, *SPECIAL_FORMS, *super().function_names())

    def visit_call(self, node: Node) -> Value:
        name, args = node.name, node.args
        if name in self.context.definitions:
            return self.call_definition(name, [self.visit(arg) for arg in args])
        if name in SPECIAL_FORMS:
            if len(args) != SPECIAL_FORMS[name].count(",") + 1:
                raise InputError(f"write {SPECIAL_FORMS[name]}")
            return getattr(self, f"form_{name}")(*args)
        if name in LIBRARY:
            return LIBRARY[name].call(self, name, [self.visit(arg) for arg in args])
        if name == "sqrt" and self.q == 2 and len(args) == 1:
            self.rung()
            return self.root_grade(self.number(args[0]))
        if name in ("min", "max"):
            values = [self.checked(arg, "a number") for arg in args]
            pick = getattr(self.ar, name)
            if all(isinstance(value, Grade) for value in values):
                return Grade(reduce(pick, (value.power for value in values)))
            return reduce(pick, self.plain(values))
        return super().visit_call(node)

    def form_implies(self, premise: Node, conclusion: Node) -> Value:
        return self.ar.branch(
            self.condition(premise), lambda: self.condition(conclusion), lambda: True
        )

    def form_defined(self, expression: Node) -> Value:
        return self.ar.defined(lambda: self.visit(expression))

    def form_under(self, family: Node, expression: Node) -> Value:
        outer = self.family
        self.family = self.build_family(family_from_node(family))
        try:
            return self.visit(expression)
        finally:
            self.family = outer
