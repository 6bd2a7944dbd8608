"""A law as the user wrote it, and its checked form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pyfexact.errors import InputError, Undefined, at, unknown
from pyfexact.exact.arithmetic import Arithmetic, Value
from pyfexact.exact.real import Real
from pyfexact.fuzzy.number import PFN
from pyfexact.language.reals.read import read_number
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.interpreter import Interpreter
from pyfexact.language.semantics.results import exact_value
from pyfexact.language.syntax.parser import Node, parse
from pyfexact.laws.quantifiers import Quantifiers
from pyfexact.laws.reading import RANGES, RUNG, WEIGHTS, Reading

VERDICTS = ("proved", "refuted", "vacuous", "unknown")


@dataclass(frozen=True)
class Law:
    """A claim, with its hypotheses and the setting to read it in. `place` is for messages."""

    claim: str
    given: tuple[str, ...] = ()
    name: str = ""
    family: str = "algebraic"
    q: int = 2
    define: Mapping[str, str] = field(default_factory=dict)
    variables: Mapping[str, str] = field(default_factory=dict)
    expect: str | None = None
    place: str = field(default="", compare=False)


def declarations(table: Mapping[str, str]) -> dict[str, str]:
    """Give each name's range, where a key may list several names.

    >>> declarations({"α, β": "pfn"})
    {'α': 'pfn', 'β': 'pfn'}
    """
    for names, kind in table.items():
        if not isinstance(names, str) or not isinstance(kind, str) or kind not in RANGES:
            raise InputError(f"variable {names}: {unknown('range', kind, RANGES)}")
    return {name.strip(): kind for names, kind in table.items() for name in names.split(",")}


@dataclass(frozen=True)
class Statement:
    """A parsed law. `given` starts with what weights and the parameters of `under` must meet."""

    law: Law
    context: Context
    claim: Node
    given: tuple[Node, ...]
    reading: Reading
    # The ranges under which the law reads naturally too.
    other_ranges: tuple[Mapping[str, str], ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def domains(self) -> dict[str, str]:
        """The ranges of the names that vary. A list of weights varies by all but its last."""
        found: dict[str, str] = {}
        for name, kind in self.reading.variables.items():
            if kind == WEIGHTS:
                entries = self.context.definitions[name].body.args[:-1]
                found |= {entry.name: "unit" for entry in entries}
            elif kind != RUNG:
                found[name] = kind
        return found

    def witness(self, point: Mapping[str, Real | PFN]) -> dict[str, Real | PFN | list[Real]]:
        """Give a point in the law's own names."""
        found: dict[str, Real | PFN | list[Real]] = {}
        for name, kind in self.reading.variables.items():
            if kind == WEIGHTS:
                entries = self.context.definitions[name].body.args
                found[name] = [read_number(exact_value(self.context, x, point)) for x in entries]
            elif kind != RUNG:
                found[name] = point[name]
        return found

    @classmethod
    def of(cls, law: Law, constants: bool = False) -> Statement:
        """Parse a law and check its kinds, and if asked its `constants`, which can take long."""
        if law.expect not in (None, *VERDICTS):
            raise unknown("verdict", law.expect, VERDICTS)
        context = Context.read(law.family, law.q, law.define)
        texts = {f"given {k}": text for k, text in enumerate(law.given, 1)} | {"claim": law.claim}
        trees = {}
        for place, text in texts.items():
            with at(place):
                trees[place] = parse(text)
        names = Quantifiers(context, trees, declarations(law.variables))
        if constants:
            names.check(names.ranges, constants)
        *given, claim = trees.values()
        return cls(
            law,
            names.context_for(names.ranges),
            claim,
            (*map(parse, names.hypotheses()), *given),
            names.reading(),
            tuple(names.other_ranges()),
            tuple(dict.fromkeys(names.notes())),
        )

    def assume(
        self, ar: Arithmetic, values: Mapping[str, Value], kind: type[Interpreter] = Interpreter
    ) -> Interpreter:
        """Require the hypotheses, and give the interpreter to run the claim in."""
        interpreter = kind(ar, self.context, values)
        for condition in self.given:
            ar.require(interpreter.run(condition), "a hypothesis does not hold")
        return interpreter

    def outcome(self, ar: Arithmetic, values: Mapping[str, Value]) -> bool | Undefined | None:
        """Give the claim's truth at a point, or why it has none; None outside the hypotheses."""
        try:
            interpreter = self.assume(ar, values)
        except Undefined:
            return None
        try:
            return bool(interpreter.run(self.claim))
        except Undefined as error:
            return error
