"""A law as the user wrote it, and its checked form."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from pyfexact.errors import InputError, LimitError, Undefined, at, unknown
from pyfexact.exact.arithmetic import EXACT, Arithmetic, Value
from pyfexact.exact.evaluate import NUMBER_FUNCTIONS
from pyfexact.exact.read import read_number
from pyfexact.exact.real import Real
from pyfexact.exact.syntax import Node, parse
from pyfexact.fuzzy.context import Context, Definition
from pyfexact.fuzzy.interpreter import Interpreter
from pyfexact.fuzzy.language import check_kinds, exact_value
from pyfexact.fuzzy.library import LIBRARY
from pyfexact.fuzzy.number import PFN
from pyfexact.laws.reading import RANGES, RUNG, WEIGHTS, Reading
from pyfexact.laws.uses import Uses

VERDICTS = ("proved", "refuted", "vacuous", "unknown")
_USUAL_PFN = re.compile(r"[a-e][0-9]*")
# Names of one style are usually of one kind.
_STYLES = re.compile("[A-Z]"), re.compile("[αβγδ]|alpha|beta|gamma|delta")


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
        return _Reader(law).statement(constants)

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


def _style(name: str) -> object:
    stem = name.rstrip("_0123456789")
    return next((style for style in _STYLES if style.fullmatch(stem)), stem)


class _Reader:
    """Settles the range of each name."""

    def __init__(self, law: Law) -> None:
        self.law, self.declared = law, declarations(law.variables)
        self.context = Context.read(law.family, law.q, law.define)
        texts = {f"given {k}": text for k, text in enumerate(law.given, 1)} | {"claim": law.claim}
        self.trees = {}
        for place, text in texts.items():
            with at(place):
                self.trees[place] = parse(text)
        self.names = self.context.free_names([*self.trees.values(), *self.context.family.arguments])
        self.undeclared = [name for name in self.names if name not in self.declared]
        for name in self.undeclared:
            if name in LIBRARY or name in NUMBER_FUNCTIONS:
                raise InputError(self.names[name].point(f"{name} is a function; write {name}(...)"))
        self.usual = list(filter(_USUAL_PFN.fullmatch, self.undeclared))
        self.uses = Uses(self.context, self.trees.values())

    def ranges(self, pfns: set[str]) -> dict[str, str]:
        return {
            name: self.declared.get(name, "pfn" if name in pfns else "positive")
            for name in self.names
        }

    def by_use(self, wanted: list[str]) -> dict[str, str]:
        declared = {name: kind == "pfn" for name, kind in self.declared.items()}
        weights = {name: WEIGHTS for name in self.undeclared if name in self.uses.weights}
        return self.ranges(self.uses.pfn_names(declared, self.usual, wanted)) | weights

    def context_for(self, ranges: Mapping[str, str]) -> Context:
        """Write out each list of weights, and let the names of the rung mean it."""
        definitions = dict(self.context.definitions)
        for name in (name for name, kind in ranges.items() if kind == WEIGHTS):
            if name not in self.uses.weights:
                message = (
                    f"{name} ranges over weights, so pass it to a mean, as in wa([a, b], {name})"
                )
                raise InputError(self.names[name].point(message))
            free = [f"{name}__{k}" for k in range(1, self.uses.weights[name])]
            definitions[name] = Definition(
                (), parse(f"[{', '.join(free)}, 1 - {' - '.join(free)}]")
            )
        rungs = self.context.rungs | {name for name, kind in ranges.items() if kind == RUNG}
        return replace(self.context, definitions=definitions, rungs=rungs)

    def check(self, ranges: Mapping[str, str], constants: bool = False) -> None:
        pfns = [name for name, kind in ranges.items() if kind == "pfn"]
        context = self.context_for(ranges)
        names = context.free_names([*self.trees.values(), *context.family.arguments])
        kinds = check_kinds(context, self.trees, pfns, list(names), constants)
        for place, kind in kinds.items():
            if kind != "a condition":
                message = f"expected a condition such as x == y, but this is {kind}"
                raise InputError(f"{place}: {self.trees[place].point(message)}")

    def settled(self) -> tuple[dict[str, str], list[str]]:
        """Give the ranges, and the other names that a reader might take for PFNs."""
        ranges = self.ranges(set(self.usual))
        try:
            self.check(ranges)
        except LimitError:
            raise
        except InputError:
            ranges = self.by_use([])
            if "e" in self.usual and ranges["e"] != "pfn":
                message = "e is no constant; write exp(x) for e^x, or declare the range of e"
                raise InputError(self.names["e"].point(message)) from None
            self.check(ranges)
            styles = {_style(name) for name, kind in ranges.items() if kind == "pfn"}
            return ranges, [name for name in self.undeclared if _style(name) in styles]
        return ranges, [] if self.uses.pfns or "pfn" in ranges.values() else self.undeclared

    def other_ranges(self, ranges: dict[str, str], wanted: list[str]) -> Iterator[dict[str, str]]:
        if wanted and (other := self.by_use(wanted)) != ranges:
            with suppress(InputError):
                self.check(other)
                yield other
        if "q" in self.undeclared and ranges["q"] == "positive":
            yield ranges | {"q": RUNG}

    def parameters(self, ranges: Mapping[str, str]) -> Iterator[tuple[int, str, str]]:
        """Yield each family's place, with each argument that varies and its parameter's name."""
        for place, (generator, texts) in enumerate(self.uses.families):
            for parameter, text in zip(generator.parameters, texts, strict=False):
                kinds = {ranges[name] for name in self.context.names_in(text or "")}
                # A condition on a PFN would be read in the wrong family outside its `under`.
                if text and kinds - {RUNG} and not (place and "pfn" in kinds):
                    yield place, parameter, text

    def statement(self, constants: bool) -> Statement:
        ranges, wanted = self.settled()
        if constants:
            self.check(ranges, constants)
        conditions: dict[str, int] = {}
        notes = ["q here is a free number; write rung for the rung"] * (
            "q" in self.undeclared and ranges["q"] == "positive"
        )
        for place, parameter, text in self.parameters(ranges):
            generator = self.uses.families[place][0]
            for condition in generator.domain:
                stated = condition if generator.texts else text + condition.removeprefix(parameter)
                if not (ranges.get(text) == "positive" and stated.endswith(" 0")):
                    conditions[stated] = max(place, conditions.get(stated, 0))
            if text in self.undeclared and not generator.texts and generator.admits(EXACT, -1):
                notes.append(
                    f"{generator.name} also allows {text} < 0, which is left out here; "
                    f"to include it, declare {text} as real (--var {text}=real)"
                )
        *given, claim = self.trees.values()
        context = self.context_for(ranges)
        lists = [context.definitions[name].body for name in ranges if ranges[name] == WEIGHTS]
        hypotheses = [f"{weights.args[-1].text} >= 0" for weights in lists]
        hypotheses += [text for text, place in conditions.items() if place]
        return Statement(
            self.law,
            context,
            claim,
            (*map(parse, hypotheses), *given),
            Reading(ranges, tuple(conditions)),
            tuple(self.other_ranges(ranges, wanted)),
            tuple(dict.fromkeys(notes)),
        )
