"""What the uses of a law's names say about them: which are PFNs, and which set a family.

Each subexpression is a slot that is a PFN or is not. One kind of rule links them: z is a PFN
exactly if x or y is. That covers a product, and with x = y whatever keeps its operands' kind.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pyfexact.exact.limits import MAX_STEPS, too_many_steps
from pyfexact.fuzzy.families import GENERATORS, Generator
from pyfexact.language.reals.evaluator import NUMBER_FUNCTIONS
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.interpreter import CIRCLED
from pyfexact.language.semantics.library import LIBRARY
from pyfexact.language.syntax.parser import COMPARISONS, Node, spliced

# A variable's slot is its name.
Slot = int | str
Kinds = dict[Slot, bool]
_MAX_ARGUMENT = 200
_MAX_GUARDS = 8


class _Argument(NamedTuple):
    """What a definition's parameter stands for: one slot, or one for each entry of a list."""

    slots: list[Slot]
    text: str | None


class FamilyUse(NamedTuple):
    """A family's arguments, and the tests on the way to it, in the law's own names."""

    generator: Generator
    arguments: list[str | None]
    guards: tuple[str, ...]


_Scope = Mapping[str, _Argument]


class Uses:
    """Follows some expressions, and the definitions that they call.

    `pfns` and `numbers` are the slots where only that kind can stand. `values` are known to be
    numbers, which says less about their neighbours: in a + 1 the slip may be on either side.
    `weights` has each name that stands for all the weights of a mean, with how many there are.
    `families` has the law's own family, and then each that `under` names.
    """

    def __init__(self, context: Context, trees: Iterable[Node]) -> None:
        self.context = context
        self.rules: list[tuple[Slot, Slot, Slot]] = []
        self.pfns: list[Slot] = []
        self.numbers: list[Slot] = []
        self.values: list[Slot] = []
        self.weights: dict[str, int] = {}
        self.families: list[FamilyUse] = []
        self._slots = 0
        self._guards: tuple[str, ...] = ()
        self._family(context.family.generator, context.family.arguments, {})
        for tree in trees:
            self._visit(tree, {})

    def _fresh(self, *groups: list[Slot]) -> list[Slot]:
        self._slots += 1
        if self._slots > 2 * MAX_STEPS:
            raise too_many_steps()
        for group in groups:
            group.append(self._slots)
        return [self._slots]

    def _alike(self, slots: Iterable[Slot]) -> list[Slot]:
        (shared,) = self._fresh()
        self.rules += [(shared, slot, slot) for slot in slots]
        return [shared]

    def _all(self, nodes: Iterable[Node], scope: _Scope) -> list[Slot]:
        return [slot for node in nodes for slot in self._visit(node, scope)]

    def _guarded(self, node: Node, scope: _Scope, tests: Iterable[Node], truth: bool) -> list[Slot]:
        """Visit what is evaluated only if some tests all have the given truth."""
        outer, texts = self._guards, filter(None, (_written(test, scope) for test in tests))
        self._guards += tuple(text if truth else f"not ({text})" for text in texts)
        slots = self._visit(node, scope)
        self._guards = outer
        return slots

    def _visit(self, node: Node, scope: _Scope) -> list[Slot]:
        name, args = node.name, node.args
        if node.kind == "name" and name in scope:
            return scope[name].slots
        if node.kind in ("name", "call") and name in self.context.definitions:
            definition = self.context.definitions[name]
            given = (_Argument(self._visit(arg, scope), _written(arg, scope)) for arg in args)
            self._fresh()
            return self._visit(
                definition.body, dict(zip(definition.parameters, given, strict=False))
            )
        if node.kind == "name" and not self.context.is_constant(name):
            return [name]
        if node.kind == "call":
            return self._call(node, scope)
        if node.kind == "chain":
            return self._chain(node, scope)
        if node.kind == "if":
            self._visit(args[0], scope)
            sides = [self._guarded(args[k], scope, args[:1], k == 1) for k in (1, 2)]
            return [self._alike(pair)[0] for pair in zip(*sides, strict=False)]
        slots = self._all(args, scope)
        if node.kind == "list":
            return slots
        if node.kind == "pair":
            self.numbers += slots
            return self._fresh(self.pfns)
        return self._number_like(slots if node.kind == "negate" else [])

    def _number_like(self, slots: list[Slot]) -> list[Slot]:
        result = self._alike(slots)
        self.values += result
        return result

    def _chain(self, node: Node, scope: _Scope) -> list[Slot]:
        result = self._visit(node.args[0], scope)
        for k, (operator, arg) in enumerate(zip(node.operators, node.args[1:], strict=True), 1):
            tests = node.args[max(0, k - _MAX_GUARDS) : k] if operator in ("and", "or") else ()
            right = self._guarded(arg, scope, tests, operator == "and")
            if operator == "^":
                self.numbers += right
            elif operator == "*" and result and right:
                left, result = result, self._fresh()
                self.rules.append((result[0], left[0], right[0]))
            elif operator not in ("and", "or"):
                result = self._alike([*result, *right])
                self.pfns += result if operator in CIRCLED else ()
        is_condition = node.operators[0] in (*COMPARISONS, "and", "or")
        return self._fresh() if is_condition else result

    def _call(self, node: Node, scope: _Scope) -> list[Slot]:
        name, args = node.name, node.args
        if name == "under":
            if generator := GENERATORS.get(args[0].name.lower().replace("_", "-")):
                self._family(generator, args[0].args, scope)
            return self._all(args[1:], scope)
        before = len(self.families)
        tests = args[:1] if name == "implies" else ()
        found = [self._guarded(arg, scope, tests[:k], True) for k, arg in enumerate(args)]
        if name == "defined":
            del self.families[before:]
        slots = [slot for group in found for slot in group]
        if name in ("min", "max"):
            return self._number_like(slots)
        if name in NUMBER_FUNCTIONS:
            self.numbers += slots
        if function := LIBRARY.get(name):
            for kind, group in zip(function.kinds, found, strict=False):
                (self.pfns if "PFN" in kind else self.numbers).extend(group)
                if kind == "a list of numbers" and len(group) == 1 < len(found[0]):
                    self.weights |= {slot: len(found[0]) for slot in group if isinstance(slot, str)}
        return self._fresh(self.pfns if function and function.gives_pfn else self.values)

    def _family(self, generator: Generator, arguments: Sequence[Node], scope: _Scope) -> None:
        place = len(self.families)
        self.numbers += self._all(arguments, scope)
        texts = [_written(argument, scope) for argument in arguments]
        self.families.insert(place, FamilyUse(generator, texts, self._guards))

    def _spread(self, kinds: Kinds, facts: Iterable[tuple[Slot, bool]]) -> None:
        """Add facts with all that follows from them. The first word on a slot stands."""
        for slot, is_pfn in facts:
            kinds.setdefault(slot, is_pfn)
        known = -1
        while known < (known := len(kinds)):
            for z, x, y in (*self.rules, *self.rules[::-1]):
                if kinds.get(x) or kinds.get(y) or (x in kinds and y in kinds):
                    kinds.setdefault(z, bool(kinds.get(x) or kinds.get(y)))
                for one, other in ((x, y), (y, x)) if z in kinds else ():
                    if not kinds[z] or one == other or kinds.get(other) is False:
                        kinds.setdefault(one, kinds[z])

    def pfn_names(
        self, declared: Mapping[str, bool], usual: Iterable[str], wanted: Iterable[str] = ()
    ) -> set[str]:
        """Give the names that are PFNs.

        The `usual` ones are, unless they stand where only a number can. The `wanted` ones are,
        unless any use speaks against it. Others are where their use says so.
        """
        kinds: Kinds = dict(declared.items())
        self._spread(kinds, ((slot, True) for slot in self.pfns))
        self._spread(kinds, ((slot, False) for slot in self.numbers))
        self._spread(kinds, [*((name, True) for name in usual), *((s, False) for s in self.values)])
        self._spread(kinds, ((name, True) for name in wanted))
        for z, x, y in self.rules:
            if kinds.get(z) and x not in kinds and y not in kinds:
                self._spread(kinds, [(y, True)])  # Papers write the scalar on the left.
        return {slot for slot, is_pfn in kinds.items() if is_pfn and isinstance(slot, str)}


def _written(node: Node, scope: _Scope) -> str | None:
    """Write a piece of a definition in its caller's names, unless that gets long."""
    if node.end - node.start > _MAX_ARGUMENT:
        return None
    changes = []
    for part in node.walk():
        if part.kind == "name" and part.name in scope:
            if (text := scope[part.name].text) is None:
                return None
            changes.append((part, text if text.isalnum() else f"({text})"))
    whole = spliced(node.source, changes)
    text = whole[node.start : len(whole) - len(node.source) + node.end]
    return text if len(text) <= _MAX_ARGUMENT else None
