"""Settle what each name of a law ranges over, and how else the law may have been meant."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pyfexact.errors import InputError, LimitError
from pyfexact.exact.arithmetic import EXACT
from pyfexact.fuzzy.families import Generator
from pyfexact.language.reals.evaluator import NUMBER_FUNCTIONS
from pyfexact.language.semantics.context import Context, Definition
from pyfexact.language.semantics.library import LIBRARY
from pyfexact.language.semantics.results import check_kinds
from pyfexact.language.syntax.parser import Node, parse
from pyfexact.laws.reading import RUNG, WEIGHTS, Reading
from pyfexact.laws.uses import Uses

_USUAL_PFN = re.compile(r"[a-e][0-9]*")
# Names of one style are usually of one kind.
_STYLES = re.compile("[A-Z]"), re.compile("[αβγδ]|alpha|beta|gamma|delta")


def _style(name: str) -> object:
    stem = name.rstrip("_0123456789")
    return next((style for style in _STYLES if style.fullmatch(stem)), stem)


def about_numbers(context: Context, ranges: Mapping[str, str], tree: Node) -> bool:
    """Tell whether an expression means the same in every family."""
    uses = Uses(context, [tree])
    kinds = {ranges.get(name) for name in context.free_names([tree])}
    return not (uses.pfns or "pfn" in kinds or uses.families[1:])


class _Parameter(NamedTuple):
    """An argument of a family that varies. It keeps to the family's range where `guard` holds."""

    generator: Generator
    name: str
    text: str
    guard: str
    in_under: bool


class Quantifiers:
    """`trees` has the hypotheses and the claim, by their places."""

    def __init__(
        self, context: Context, trees: Mapping[str, Node], declared: Mapping[str, str]
    ) -> None:
        self.context, self.trees, self.declared = context, trees, declared
        self.names = context.free_names([*trees.values(), *context.family.arguments])
        self.undeclared = [name for name in self.names if name not in declared]
        for name in self.undeclared:
            if name in LIBRARY or name in NUMBER_FUNCTIONS:
                raise InputError(self.names[name].point(f"{name} is a function; write {name}(...)"))
        self.usual = list(filter(_USUAL_PFN.fullmatch, self.undeclared))
        self.uses = Uses(context, trees.values())
        self.ranges, self.doubtful = self._settled()
        self.parameters = list(self._parameters())
        self.free_q = "q" in self.undeclared and self.ranges["q"] == "positive"

    def _with_pfns(self, pfns: set[str]) -> dict[str, str]:
        return {
            name: self.declared.get(name, "pfn" if name in pfns else "positive")
            for name in self.names
        }

    def _by_use(self, wanted: list[str]) -> dict[str, str]:
        declared = {name: kind == "pfn" for name, kind in self.declared.items()}
        weights = {name: WEIGHTS for name in self.undeclared if name in self.uses.weights}
        return self._with_pfns(self.uses.pfn_names(declared, self.usual, wanted)) | weights

    def _settled(self) -> tuple[dict[str, str], list[str]]:
        """Give the ranges, and the names that a reader might take for PFNs too."""
        ranges = self._with_pfns(set(self.usual))
        try:
            self.check(ranges)
        except LimitError:
            raise
        except InputError:
            ranges = self._by_use([])
            if "e" in self.usual and ranges["e"] != "pfn":
                message = "e is no constant; write exp(x) for e^x, or declare the range of e"
                raise InputError(self.names["e"].point(message)) from None
            self.check(ranges)
            styles = {_style(name) for name, kind in ranges.items() if kind == "pfn"}
            return ranges, [name for name in self.undeclared if _style(name) in styles]
        return ranges, [] if self.uses.pfns or "pfn" in ranges.values() else self.undeclared

    def context_for(self, ranges: Mapping[str, str]) -> Context:
        """Write out each list of weights, and let the names of the rung mean it."""
        definitions = dict(self.context.definitions)
        for name in (name for name, kind in ranges.items() if kind == WEIGHTS):
            if name not in self.uses.weights:
                message = f"{name} ranges over weights, so pass it to a mean: wa([a, b], {name})"
                raise InputError(self.names[name].point(message))
            stem = f"{name}_"
            while any(taken.startswith(stem) for taken in (*self.names, *definitions)):
                stem += "_"
            free = [f"{stem}{k}" for k in range(1, self.uses.weights[name])]
            entries = [*free, " - ".join(["1", *free])]
            definitions[name] = Definition((), parse(f"[{', '.join(entries)}]"))
        rungs = self.context.rungs | {name for name, kind in ranges.items() if kind == RUNG}
        return replace(self.context, definitions=definitions, rungs=rungs)

    def check(self, ranges: Mapping[str, str], constants: bool = False) -> None:
        """Raise unless the hypotheses and the claim are conditions under these ranges."""
        pfns = [name for name, kind in ranges.items() if kind == "pfn"]
        context = self.context_for(ranges)
        names = context.free_names([*self.trees.values(), *context.family.arguments])
        for place, kind in check_kinds(context, self.trees, pfns, list(names), constants).items():
            if kind != "a condition":
                message = f"expected a condition such as x == y, but this is {kind}"
                raise InputError(f"{place}: {self.trees[place].point(message)}")

    def other_ranges(self) -> Iterator[dict[str, str]]:
        if self.doubtful and (other := self._by_use(self.doubtful)) != self.ranges:
            with suppress(InputError):
                self.check(other)
                yield other
        if self.free_q:
            yield self.ranges | {"q": RUNG}

    def _parameters(self) -> Iterator[_Parameter]:
        context = self.context
        for place, (generator, texts, guards) in enumerate(self.uses.families):
            for name, text in zip(generator.parameters, texts, strict=False):
                names = context.names_in(text or "")
                if not text or all(self.ranges[own] == RUNG for own in names):
                    continue
                if place and not about_numbers(context, self.ranges, parse(text)):
                    continue  # Outside its `under`, it would be read in the wrong family.
                guard = " and ".join(
                    f"({test})"
                    for test in guards
                    if names & context.names_in(test)
                    and about_numbers(context, self.ranges, parse(test))
                )
                operand = f"({text})" if parse(text).kind == "if" else text
                yield _Parameter(generator, name, operand, guard, place > 0)

    def _conditions(self) -> Iterator[tuple[str, _Parameter]]:
        """Yield what the families ask of their parameters, unless the ranges see to it."""
        for p in self.parameters:
            for condition in p.generator.domain:
                stated = condition if p.generator.texts else p.text + condition.removeprefix(p.name)
                if not (self.ranges.get(p.text) == "positive" and stated.endswith(" 0")):
                    yield stated, p

    def reading(self) -> Reading:
        conditions = (
            f"{stated} wherever {p.guard}" if p.guard else stated
            for stated, p in self._conditions()
            if p.guard not in (f"({stated})", f"(not ({stated.replace('!=', '==')}))")
        )
        return Reading(self.ranges, tuple(dict.fromkeys(conditions)))

    def hypotheses(self) -> Iterator[str]:
        """Yield what weights and the parameters of `under` have to meet."""
        for name, kind in self.ranges.items():
            if kind == WEIGHTS:
                last = self.context_for(self.ranges).definitions[name].body.args[-1]
                yield f"{last.text} >= 0"
        yield from dict.fromkeys(
            f"{stated} or not ({p.guard})" if p.guard else stated
            for stated, p in self._conditions()
            if p.in_under
        )

    def notes(self) -> Iterator[str]:
        if self.free_q:
            yield "q here is a free number; write rung for the rung"
        for generator, _, text, *_ in self.parameters:
            if text in self.undeclared and not generator.texts and generator.admits(EXACT, -1):
                yield (
                    f"{generator.name} also allows {text} < 0, which is left out here; "
                    f"to include it, declare {text} as real (--var {text}=real)"
                )
