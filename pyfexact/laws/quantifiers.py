"""Settle what each name of a law ranges over, and how else the law may have been meant."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pyfexact.errors import InputError, LimitError, unknown
from pyfexact.exact.arithmetic import EXACT, TRIGONOMETRIC
from pyfexact.fuzzy.families import STRICT, Generator
from pyfexact.language.reals.evaluator import A_CONDITION, PI_NAMES
from pyfexact.language.semantics.context import LENGTH, Context
from pyfexact.language.semantics.definitions import RESERVED_NUMERIC
from pyfexact.language.semantics.library import LIBRARY, ON_ANY_KIND
from pyfexact.language.semantics.sketch import Sketch, Unknown, fuzzy_number, list_of, sketched
from pyfexact.language.semantics.values import Value, kind_of
from pyfexact.language.syntax.parser import parse
from pyfexact.language.syntax.tree import FOLDS, LATTICE, Node
from pyfexact.language.syntax.writer import plain_text
from pyfexact.laws.reading import PERMUTATION, RANGES, RUNG, WEIGHTS, Reading, Shape, is_fuzzy
from pyfexact.laws.shorthand import refuse_bare_grades, with_subscripts
from pyfexact.laws.uses import USUAL_PFN, Uses

_USUAL_WEIGHTS = ("w", "ω", "omega")
# Names of one style are usually of one kind.
_STYLES = re.compile("[A-Z]"), re.compile("[αβγδ]|alpha|beta|gamma|delta")
# A variable with one of these names is a call that lacks its brackets.
_FUNCTIONS = {*LIBRARY, *LATTICE.values(), *RESERVED_NUMERIC} - ON_ANY_KIND.keys()


def _style(name: str) -> object:
    stem = name.rstrip("_0123456789")
    return next((style for style in _STYLES if style.fullmatch(stem)), stem)


def about_numbers(context: Context, ranges: Mapping[str, str], tree: Node) -> bool:
    """Tell whether an expression means the same in every family."""
    uses = Uses(replace(context, definitions=context.functions()), [tree])
    kinds = {ranges.get(name, "real") for name in context.free_names([tree])}
    return not (uses.pfns or any(map(is_fuzzy, kinds)) or uses.families[1:])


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
        for name, kind in declared.items():
            if kind not in RANGES and kind not in context.numbers:
                error = unknown("range", kind, (*RANGES, *context.numbers))
                raise InputError(f"variable {name}: {error}")
        if context.any_rung and declared.get("q", RUNG) != RUNG:
            raise InputError("with q = any, the name q is the rung; give the variable another name")
        self.context, self.trees = context, trees = with_subscripts(context, trees, declared)
        self.declared, roots = declared, [*trees.values(), *context.family.arguments]
        self.named = context.free_names(roots)
        self.names = context.free_names(roots, context.written_by_user())
        self.uses = Uses(context, trees.values())
        self.nodes = [node for node, _ in context.reached(roots)]
        self.has_indices = any(map(self._is_about_lists, self.nodes))
        self.undeclared = [name for name in self.names if name not in declared]
        for name in _FUNCTIONS.intersection(self.undeclared):
            raise self.names[name].error(f"{name} is a function; write {name}(...)")
        refuse_bare_grades(self.nodes, {name: self.names[name] for name in self.undeclared})
        self.usual = list(filter(USUAL_PFN.fullmatch, self.undeclared))
        ranges, self.doubtful = self._settled()
        self.sketch = self.check(ranges)
        self.ranges = self._needed(ranges, self.sketch)
        self.parameters = list(self._parameters())
        self.free_q = "q" in self.undeclared and self.ranges.get("q") == "positive"

    def _is_about_lists(self, node: Node) -> bool:
        if node.kind != "call" or node.name in self.context.definitions:
            return node.kind in ("for", "entry")
        lone = len(node.args) == 1 and node.name not in ("min", "max")
        return lone and node.name in (*FOLDS, *ON_ANY_KIND)

    def _with_pfns(self, pfns: set[str]) -> dict[str, str]:
        ranges = {name: self.context.number if name in pfns else "positive" for name in self.names}
        for name in self.undeclared:
            if name in self.uses.weights:
                ranges[name] = WEIGHTS
            elif (subscript := self.uses.subscripts.get(name)) is not None:
                if subscript.latex:
                    raise subscript.error(
                        f"{name} may be any permutation, or the one that sorts; declare it with "
                        f"--var {name}=permutation, or write descending(a)[i]"
                    )
                ranges[name] = PERMUTATION
        return ranges | {name: kind for name, kind in self.declared.items() if name in ranges}

    def _by_use(self, wanted: list[str]) -> dict[str, str]:
        declared = {name: is_fuzzy(kind) for name, kind in self.declared.items()}
        return self._with_pfns(self.uses.pfn_names(declared, self.usual, wanted))

    def _settled(self) -> tuple[dict[str, str], list[str]]:
        """Give the ranges, and the names that a reader might take for fuzzy numbers too."""
        ranges = self._with_pfns(set(self.usual))
        try:
            self.check(ranges)
        except LimitError:
            raise
        except InputError:
            ranges = self._by_use([])
            if "e" in self.usual and ranges["e"] == "positive":
                message = "e is no constant; write exp(x) for e^x, or declare the range of e"
                raise self.names["e"].error(message) from None
            styles = {_style(name) for name, kind in ranges.items() if is_fuzzy(kind)}
            return ranges, [name for name in self.undeclared if _style(name) in styles]
        has_fuzzy = self.uses.pfns or any(map(is_fuzzy, ranges.values()))
        return ranges, [] if has_fuzzy else self.undeclared

    def shapes(self, ranges: Mapping[str, str]) -> dict[str, Shape]:
        """Give the shape of each list. Weights beside a written-out list have its length."""
        found: dict[str, Shape] = {}
        for name, kind in ranges.items():
            by_nature = kind in (WEIGHTS, PERMUTATION) or (
                name in self.uses.lone and is_fuzzy(kind)
            )
            if kind != RUNG and (axes := self.uses.axes.get(name, int(by_nature))):
                found[name] = (*[None] * (axes - 1), self.uses.weights.get(name))
        return found

    def _has_lists(self, ranges: Mapping[str, str]) -> bool:
        return any(None in shape for shape in self.shapes(ranges).values())

    def _counts(self, ranges: Mapping[str, str]) -> bool:
        """Tell whether the name n is a length."""
        return LENGTH not in self.declared and (self.has_indices or self._has_lists(ranges))

    def _needed(self, ranges: Mapping[str, str], sketch: Sketch) -> dict[str, str]:
        """Leave out the length, and what only an unused operation names."""
        return {
            name: kind
            for name, kind in ranges.items()
            if (name in self.named or name in sketch.read)
            and not (name == LENGTH and self._counts(ranges))
        }

    def context_for(self, ranges: Mapping[str, str]) -> Context:
        """Let the names of the rung mean it."""
        rungs = {name for name, kind in ranges.items() if kind == RUNG}
        return replace(self.context, rungs=self.context.rungs | rungs)

    def check(self, ranges: Mapping[str, str], constants: bool = False) -> Sketch:
        """Raise unless the hypotheses and the claim are conditions under these ranges."""
        shapes, counts = self.shapes(ranges), self._counts(ranges)
        if LENGTH in self.declared and self._has_lists(ranges) and LENGTH in ranges:
            message = "n is the length of the law's lists; give the variable another name"
            raise self.names[LENGTH].error(message)
        values: dict[str, Value] = {}
        for name, kind in ranges.items():
            value: Value = Unknown("" if kind == PERMUTATION else name)
            value = fuzzy_number(self.context, kind) if is_fuzzy(kind) else value
            for size in shapes.get(name, ())[::-1]:
                value = list_of(value, size)
            if kind != RUNG and not (name == LENGTH and counts):
                values[name] = value
        has_length = counts or self._has_lists(ranges)
        sketch = sketched(self.context_for(ranges), self.trees, values, has_length, constants)
        for place, tree in self.trees.items():
            if (kind := kind_of(sketch.kinds[tree])) != A_CONDITION:
                message = f"expected a condition such as x == y, but this is {kind}"
                raise InputError(f"{place}: {tree.point(message)}")
        return sketch

    def other_ranges(self) -> Iterator[dict[str, str]]:
        with suppress(InputError):
            other = self._by_use(self.doubtful) if self.doubtful else self.ranges
            if (other := {name: other[name] for name in self.ranges}) != self.ranges:
                self.check(other)
                yield other
        if self.free_q:
            yield self.ranges | {"q": RUNG}

    def _varies(self, tree: Node) -> bool:
        context = self.context_for(self.ranges)
        return any(
            is_variable or (context.any_rung and node.name in context.rungs) or node.kind == "for"
            for node, is_variable in context.reached([tree])
        )

    def _parameters(self) -> Iterator[_Parameter]:
        context = self.context
        for place, (generator, texts, guards) in enumerate(self.uses.families):
            for name, text in zip(generator.parameters, texts, strict=False):
                names = context.names_in(text or "")
                if not text or not self._varies(parse(text)):
                    continue
                if place and not about_numbers(context, self.ranges, parse(text)):
                    continue  # Outside its `under`, it would be read in the wrong family.
                guard = " and ".join(
                    f"({test})"
                    for test in guards
                    if (parse(text).free & parse(test).free or names & context.names_in(test))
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
        any_length = self.sketch.used_length or self._has_lists(self.ranges)
        own = self.context.definitions.get(LENGTH) if any_length else None
        fixed = [f"n == {plain_text(own.body)}"] if own and not own.parameters else []
        return Reading(
            self.ranges,
            tuple(dict.fromkeys((*fixed, *conditions))),
            self.shapes(self.ranges),
            any_length,
            self.context.any_rung,
            self.context.family.generator is STRICT,
        )

    def hypotheses(self) -> Iterator[str]:
        """Yield what the parameters of `under` have to meet."""
        yield from dict.fromkeys(
            f"{stated} or not ({p.guard})" if p.guard else stated
            for stated, p in self._conditions()
            if p.in_under
        )

    def notes(self) -> Iterator[str]:
        if self.free_q:
            yield "q here is a free number; write rung for the rung"
        if (
            "μ" in self.undeclared
            and self.names["μ"].latex
            and any(map(is_fuzzy, self.ranges.values()))
        ):
            yield r"μ here is a free number; the grade of a is \mu_a"
        if not any(node.name in (*TRIGONOMETRIC, "tan", "cot") for node in self.nodes):
            constants = self.context.constants - self.context.definitions.keys()
            for name in self.sketch.read & constants & {*PI_NAMES} if self.ranges else ():
                yield f"{name} here is the constant 3.14…; the hesitancy of a is {name}(a)"
        for name in self.shapes(self.ranges).keys() & _USUAL_WEIGHTS:
            hypotheses = list(self.trees.values())[:-1]
            is_bound = name in self.declared or name in self.context.free_names(hypotheses)
            if self.ranges[name] == "positive" and not is_bound:
                yield (
                    f"the entries of {name} need not add up to 1 here; if they should, "
                    f"declare {name} as weights (--var {name}=weights)"
                )
        for generator, _, text, *_ in self.parameters:
            if text in self.undeclared and not generator.texts and generator.admits(EXACT, -1):
                yield (
                    f"{generator.name} also allows {text} < 0, which is left out here; "
                    f"to include it, declare {text} as real (--var {text}=real)"
                )
