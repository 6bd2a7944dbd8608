"""Read a family from text: a name such as hamacher(3), or a generator such as g(x) = (1 - x)/x."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise

import sympy

from pyfexact.errors import InputError, Undecided, Undefined, at, unknown
from pyfexact.exact.arithmetic import EXACT, Arithmetic, Value
from pyfexact.exact.evaluate import Evaluator
from pyfexact.exact.read import evaluate_number
from pyfexact.exact.real import Real, unwrap
from pyfexact.exact.syntax import Node, parse
from pyfexact.fuzzy.families import GENERATORS, Family, Generator

_OWN = re.compile(r"\s*g\(x\)\s*=([^;]*)(?:;\s*inverse\(t\)\s*=(.*))?", re.DOTALL)
_SAMPLES = [Fraction(k, 8) for k in range(1, 9)]


@dataclass(frozen=True)
class FamilyText:
    """A generator with the expressions that give its parameters."""

    generator: Generator
    arguments: tuple[Node, ...]

    def fixed(self) -> Family:
        """Give the family, for parameters that are plain numbers in its range."""
        family = Family(self.generator, tuple(map(evaluate_number, self.arguments)))
        if not family.admissible(EXACT):
            raise InputError(f"the family {self.generator.name} needs {self.generator.domain}")
        return family


def family_from_node(node: Node) -> FamilyText:
    """Look up a family that is written as a name or a call."""
    name = node.name.lower().replace("_", "-")
    if node.kind not in ("name", "call") or name not in GENERATORS:
        error = unknown("family", name or node.text, GENERATORS)
        raise InputError(f"{error}; or a generator, as in g(x) = (1 - x)/x")
    generator = GENERATORS[name]
    if len(node.args) != len(generator.parameters):
        usage = f"one parameter, as in {name}(2)" if generator.parameters else "no parameter"
        raise InputError(f"the family {name} takes {usage}")
    return FamilyText(generator, node.args)


@lru_cache(maxsize=64)
def read_family(text: str) -> FamilyText:
    """Read a family."""
    if own := _OWN.fullmatch(text):
        with at("generator"):
            return _own_family(own[1].strip(), own[2] and own[2].strip())
    name, bracket, rest = text.partition("(")
    return family_from_node(parse(name.replace("-", "_") + bracket + rest))


def _formula(tree: Node, names: tuple[str, ...], ar: Arithmetic, *values: Value) -> Value:
    return Evaluator(ar, dict(zip(names, values, strict=True))).number(tree)


def _own_family(forward_text: str, inverse_text: str | None) -> FamilyText:
    forward = parse(forward_text)
    named = {node.name: node for node in forward.walk() if node.kind == "name" and node.name != "x"}
    if "t" in named:
        raise InputError("t is the inverse's variable; give the parameter another name")
    parameters = tuple(named)
    generator = Generator(
        f"g(x) = {forward_text}",
        partial(_formula, forward, ("x", *parameters)),
        NotImplemented,
        parameters,
        vouched=False,
    )
    trial = [2] * len(parameters)
    values = [generator.forward(EXACT, x, *trial) for x in _SAMPLES]
    if values[-1] != 0 or any(left <= right for left, right in pairwise(values)):
        raise InputError("g must fall strictly on (0, 1] and have g(1) = 0")
    for text in [inverse_text] if inverse_text else _solved(generator):
        inverse = partial(_formula, parse(text), ("t", *parameters))
        if _inverts(lambda t, inverse=inverse: inverse(EXACT, t, *trial), values):  # type: ignore[misc]
            generator = replace(generator, inverse=inverse, texts=(forward_text, text))
            return FamilyText(generator, tuple(named.values()))
    if inverse_text:
        raise InputError("the inverse does not undo g; check both formulas")
    raise InputError("no inverse was found; add one, as in g(x) = -log(x); inverse(t) = exp(-t)")


def _inverts(inverse: Callable[[Real], Real], values: list[Real]) -> bool:
    try:
        for x, t in zip(_SAMPLES, values, strict=True):
            with suppress(Undecided):
                if inverse(t) != x:
                    return False
    except Undefined:
        return False
    return True


class _Formal(Arithmetic):
    """Builds a sympy formula. It only proposes an inverse, which is then tested."""

    one = sympy.Dummy(positive=True)

    def number(self, x: Real) -> Value:
        return unwrap(x)

    def divide(self, x: Value, y: Value) -> Value:
        return sympy.Integer(1) * x / y

    def power(self, base: Value, exponent: Value) -> Value:
        # sympy would spread a whole exponent over a product, and hide the outer step.
        return base ** (self.one * exponent)

    def log(self, x: Value) -> Value:
        return sympy.log(x)

    def exp(self, x: Value) -> Value:
        return sympy.exp(x)


def _peeled(formula: Value, x: Value, value: Value) -> tuple[Value, Value]:
    """Undo the outer steps of formula = value; sympy's own answer can have a needless pole."""
    while len(inner := [arg for arg in formula.args if arg.has(x)]) == 1:
        if formula.is_Add or formula.is_Mul:
            rest = formula.func(*(arg for arg in formula.args if not arg.has(x)))
            value = value - rest if formula.is_Add else value / rest
        elif formula.is_Pow and formula.base.has(x):
            value = sympy.Pow(value, 1 / formula.exp)
            if inner[0].subs(x, sympy.S.Half).is_negative:
                value = -value
        elif isinstance(formula, sympy.log):
            value = sympy.exp(value)
        else:
            value = sympy.log(value) / sympy.log(formula.as_base_exp()[0])
        formula = inner[0]
    return formula, value


def _solved(generator: Generator) -> list[str]:
    x, t, *parameters = (sympy.Symbol(s, positive=True) for s in ("x", "t", *generator.parameters))
    try:
        inner, value = _peeled(generator.forward(_Formal(), x, *parameters), x, t)
        inner, value = (part.subs(_Formal.one, 1) for part in (inner, value))
        found = sympy.solve(inner - t, x, check=False, simplify=False, cubics=False, quartics=False)
        roots = [root.subs(t, value) for root in found]
    except (TypeError, NotImplementedError):
        return []
    allowed = (sympy.exp, sympy.log)
    usable = [
        root
        for root in roots
        if not root.has(sympy.I, sympy.pi, sympy.CRootOf)
        and all(isinstance(call, allowed) for call in root.atoms(sympy.Function))
    ]
    return [re.sub(r"\bE\b", "exp(1)", str(root)) for root in usable]
