"""What the uses of a law's names say about them: which are PFNs, and which set a family.

Each subexpression is a slot that is a PFN or is not. One kind of rule links them: z is a PFN
exactly if x or y is. That covers a product, and with x = y whatever keeps its operands' kind.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pyfexact.exact.evaluate import NUMBER_FUNCTIONS
from pyfexact.exact.limits import MAX_STEPS, too_many_steps
from pyfexact.exact.syntax import COMPARISONS, Node, spliced
from pyfexact.fuzzy.context import Context
from pyfexact.fuzzy.families import GENERATORS, Generator
from pyfexact.fuzzy.interpreter import CIRCLED
from pyfexact.fuzzy.library import LIBRARY

# A variable's slot is its name.
Slot = int | str
Kinds = dict[Slot, bool]
_MAX_ARGUMENT = 200


class _Argument(NamedTuple):
    """What a definition's parameter stands for: one slot, or one for each entry of a list."""

    slots: list[Slot]
    text: str | None


_Scope = Mapping[str, _Argument]


class Uses:
    """Follows some expressions, and the definitions that they call.

    `pfns` and `numbers` are the slots where only that kind can stand. `values` are known to be
    numbers, which says less about their neighbours: in a + 1 the slip may be on either side.
    `weights` has each name that stands for all the weights of a mean, with how many there are.
    `families` has each family that is named, with its arguments in the law's own names.
    """

    def __init__(self, context: Context, trees: Iterable[Node]) -> None:
        self.context = context
        self.rules: list[tuple[Slot, Slot, Slot]] = []
        self.pfns: list[Slot] = []
        self.numbers: list[Slot] = []
        self.values: list[Slot] = []
        self.weights: dict[str, int] = {}
        self.families: list[tuple[Generator, list[str | None]]] = []
        self._slots = 0
        self._guarded: frozenset[str] = frozenset()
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
            # A test on a family's parameter shows that the user looks after its range.
            outer, tested = self._guarded, _written(args[0], scope) or ""
            self._guarded |= self.context.names_in(tested)
            sides = [self._visit(arg, scope) for arg in args[1:]]
            self._guarded = outer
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
        for operator, arg in zip(node.operators, node.args[1:], strict=True):
            right = self._visit(arg, scope)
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
        found = [self._visit(arg, scope) for arg in args]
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

    def _family(self, generator: Generator, arguments: Iterable[Node], scope: _Scope) -> None:
        texts = []
        for argument in arguments:
            self.numbers += self._visit(argument, scope)
            text = _written(argument, scope)
            texts.append(None if self._guarded & self.context.names_in(text or "") else text)
        self.families.append((generator, texts))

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
