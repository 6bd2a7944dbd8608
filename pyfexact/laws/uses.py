"""What the uses of a law's names say about them: which are fuzzy, which lists, which parameters.

Each subexpression has a slot that is fuzzy or is not; a list shares that of its entries. One kind
of rule links them: z is fuzzy exactly if x or y is. That covers a product, and with x = y whatever
keeps its operands' kind.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pyfexact.exact.limits import MAX_STEPS, too_many_steps
from pyfexact.fuzzy.families import GENERATORS, Generator
from pyfexact.language.reals.evaluator import A_NUMBER, NUMBER_FUNCTIONS
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.definitions import POWER, SCALE
from pyfexact.language.semantics.library import ALIASES, LIBRARY, NUMBERS, PFNS
from pyfexact.language.semantics.numbers import spelt
from pyfexact.language.semantics.values import A_LIST, A_PFN
from pyfexact.language.syntax.tree import CIRCLED, COMPARISONS, FOLDS, LATTICE, Node
from pyfexact.language.syntax.writer import written

# A variable's slot is its name.
Slot = int | str
Kinds = dict[Slot, bool]
USUAL_PFN = re.compile(r"[a-e][0-9]*")
_MAX_ARGUMENT = 200
_MAX_GUARDS = 8


class _Use(NamedTuple):
    """An expression's slot. `sources` are the variables that it is, with how often each is indexed.

    A list that is written out has a `size`.
    """

    slot: Slot
    sources: tuple[tuple[str, int], ...] = ()
    size: int | None = None


class _Argument(NamedTuple):
    """What a parameter stands for; in the law's own names too, if that can be written."""

    use: _Use
    node: Node | None = None


class FamilyUse(NamedTuple):
    """A family's arguments, and the tests on the way to it, in the law's own names."""

    generator: Generator
    arguments: list[str | None]
    guards: tuple[str, ...]


_Scope = Mapping[str, _Argument]


class Uses:
    """Follows some expressions, the definitions that they call, and the user's operations.

    `pfns` and `numbers` are the slots where only a fuzzy or a real number can stand. `values` are
    known to be real, which says less about their neighbours: in a + 1 the slip may be on either
    side. `families` has the law's own family, and then each that `under` names.

    `axes` says how often each name is indexed, or would be. `lone` names stand alone in min or max.
    `weights` stand for all the weights of a mean, and `subscripts` for a list of indices.
    """

    def __init__(self, context: Context, trees: Iterable[Node]) -> None:
        self.context = context
        self.rules: list[tuple[Slot, Slot, Slot]] = []
        self.pfns: list[Slot] = []
        self.numbers: list[Slot] = []
        self.values: list[Slot] = []
        self.axes: dict[str, int] = {}
        self.lone: set[str] = set()
        self.weights: dict[str, int | None] = {}
        self.subscripts: dict[str, Node] = {}
        self.families: list[FamilyUse] = []
        self._slots = 0
        self._guards: tuple[str, ...] = ()
        self._family(context.family.generator, context.family.arguments, {})
        for tree in trees:
            self._visit(tree, {})
        for name, operation in context.operations().items():
            groups = [self.numbers if name == SCALE else [], self.numbers if name == POWER else []]
            operands = (_Argument(self._fresh(group)) for group in groups)
            if context.free_names([], [operation]):
                self._visit(operation.body, dict(zip(operation.parameters, operands, strict=True)))

    def _fresh(self, *groups: list[Slot]) -> _Use:
        self._slots += 1
        if self._slots > 2 * MAX_STEPS:
            raise too_many_steps()
        for group in groups:
            group.append(self._slots)
        return _Use(self._slots)

    def _alike(self, uses: Iterable[_Use], *groups: list[Slot]) -> _Use:
        shared = self._fresh(*groups)
        self.rules += [(shared.slot, use.slot, use.slot) for use in uses]
        return shared

    def _either(self, uses: Sequence[_Use], *groups: list[Slot]) -> _Use:
        """Give a use that is a list only if all of these are."""
        sources = tuple(dict.fromkeys(source for use in uses for source in use.sources))
        return _Use(self._alike(uses, *groups).slot, sources, uses[0].size)

    def _indexed(self, use: _Use, times: int = 1) -> _Use:
        sources = tuple((name, depth + times) for name, depth in use.sources)
        for name, depth in sources:
            self.axes[name] = max(self.axes.get(name, 0), depth)
        return _Use(use.slot, sources)

    def _real(self, nodes: Iterable[Node], scope: _Scope) -> list[_Use]:
        uses = [self._visit(node, scope) for node in nodes]
        self.numbers += [use.slot for use in uses]
        return uses

    def _guarded(self, node: Node, scope: _Scope, tests: Iterable[Node], truth: bool) -> _Use:
        """Visit what is evaluated only if some tests all have the given truth."""
        outer, texts = self._guards, filter(None, (_text(test, scope) for test in tests))
        self._guards += tuple(text if truth else f"not ({text})" for text in texts)
        use = self._visit(node, scope)
        self._guards = outer
        return use

    def _visit(self, node: Node, scope: _Scope) -> _Use:
        name, args = node.name, node.args
        if node.kind == "name" and name in scope:
            return scope[name].use
        definition = self.context.definitions.get(name) if node.kind in ("name", "call") else None
        if definition and not (name in FOLDS and len(args) == 1 != len(definition.parameters)):
            given = (_Argument(self._visit(arg, scope), _outside(arg, scope)) for arg in args)
            self._fresh()
            return self._visit(
                definition.body, dict(zip(definition.parameters, given, strict=False))
            )
        if node.kind == "name" and not self.context.is_constant(name):
            return _Use(name, ((name, 0),))
        if node.kind in ("call", "chain", "entry", "for"):
            use: _Use = getattr(self, f"_{node.kind}")(node, scope)
            return use
        if node.kind == "if":
            self._visit(args[0], scope)
            x, y = (self._guarded(args[k], scope, args[:1], k == 1) for k in (1, 2))
            return self._either([x, y])
        if node.kind == "tuple":
            self._real(args, scope)
            return self._fresh(self.pfns)
        uses = [self._visit(arg, scope) for arg in args]
        if node.kind == "list":
            return self._alike(uses)._replace(size=len(uses))
        return self._alike(uses if node.kind == "negate" else [], self.values)

    def _entry(self, node: Node, scope: _Scope) -> _Use:
        base = self._visit(node.args[0], scope)
        for subscript, use in zip(node.args[1:], self._real(node.args[1:], scope), strict=True):
            self.subscripts |= {name: subscript for name, depth in use.sources if depth}
        return self._indexed(base, len(node.args) - 1)

    def _for(self, node: Node, scope: _Scope) -> _Use:
        tests = []
        for clause in node.args[1:]:
            if clause.kind == "where":
                self._visit(clause.args[0], scope)
                tests.append(clause.args[0])
            else:
                self._real(clause.args, scope)
                scope = {**scope, clause.name: _Argument(self._fresh(self.numbers))}
        return _Use(self._guarded(node.args[0], scope, tests, True).slot)

    def _chain(self, node: Node, scope: _Scope) -> _Use:
        result = self._visit(node.args[0], scope)
        for k, (operator, arg) in enumerate(zip(node.operators, node.args[1:], strict=True), 1):
            tests = node.args[max(0, k - _MAX_GUARDS) : k] if operator in ("and", "or") else ()
            right = self._guarded(arg, scope, tests, operator == "and")
            if operator == "^":
                self.numbers.append(right.slot)
            elif operator == "*" or (operator == "/" and node.latex):
                left, result = result, self._fresh()
                factors = (left.slot, right.slot) if operator == "*" else (right.slot, left.slot)
                self.rules.append((result.slot, *factors))
            elif operator in LATTICE:
                result = self._either([result, right])
            elif operator not in ("and", "or"):
                result = self._alike([result, right], self.pfns if operator in CIRCLED else [])
        is_condition = node.operators[0] in (*COMPARISONS, "and", "or")
        if is_condition:
            return self._fresh()
        return result if node.operators[0] in LATTICE else _Use(result.slot)

    def _call(self, node: Node, scope: _Scope) -> _Use:
        name, args = ALIASES.get(node.name, node.name), node.args
        if name == "under":
            if generator := GENERATORS.get(args[0].name.lower().replace("_", "-")):
                self._family(generator, args[0].args, scope)
            return [self._fresh(), *(self._visit(arg, scope) for arg in args[1:])][-1]
        before = len(self.families)
        tests = args[:1] if name == "implies" else ()
        found = [self._guarded(arg, scope, tests[:k], True) for k, arg in enumerate(args)]
        if name == "defined":
            del self.families[before:]
        if name in FOLDS:
            return self._fold(node, found)
        if name in NUMBER_FUNCTIONS:
            self.numbers += [use.slot for use in found]
        if function := LIBRARY.get(name):
            self._arguments(function.kinds, found)
            if name in ("ascending", "descending", "complement"):
                return found[0]
            return self._fresh(self.pfns if function.gives_pfn else self.values)
        for kind in self.context.numbers.values():
            if name == kind.constructor:
                self._arguments([A_NUMBER] * len(found), found)
                return self._fresh(self.pfns)
            if spelt(name) in map(spelt, kind.parts):
                self._arguments([A_PFN], found)
                break
        else:
            if spelt(name) in self.context.number_functions:
                return self._fresh()
        return self._fresh(self.values)

    def _arguments(self, kinds: Sequence[str], found: Sequence[_Use]) -> None:
        for kind, use in zip(kinds, found, strict=False):
            if kind in (A_PFN, PFNS, A_NUMBER, NUMBERS):
                (self.pfns if kind in (A_PFN, PFNS) else self.numbers).append(use.slot)
            if kind.startswith(A_LIST):
                self._indexed(use)
            for name, _ in use.sources if kind == NUMBERS else ():
                self.weights[name] = self.weights.get(name) or found[0].size

    def _fold(self, node: Node, found: Sequence[_Use]) -> _Use:
        name = node.name
        if len(found) == 1 and name in ("min", "max"):
            self.lone.update(own for own, depth in found[0].sources if not depth)
        elif len(found) == 1:
            self._indexed(found[0])
        if name in ("all", "any", "argmax", "argmin"):
            return self._fresh(self.values)
        if name in LATTICE.values() and len(found) > 1:
            return self._either(found, self.pfns)
        return self._alike(found, self.pfns if node.operators else [])

    def _family(self, generator: Generator, arguments: Sequence[Node], scope: _Scope) -> None:
        place = len(self.families)
        self._real(arguments, scope)
        texts = [_text(argument, scope) for argument in arguments]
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
        """Give the names that are fuzzy.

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


def _outside(node: Node, scope: _Scope) -> Node | None:
    """Put a piece of a definition in its caller's names, unless it gets long or has an index."""
    names = node.free & scope.keys()
    if node.end - node.start > _MAX_ARGUMENT or any(scope[name].node is None for name in names):
        return None
    if names and any(part.kind == "for" for part in node.walk()):
        return None  # Its index could capture a name.
    moved = node.rewritten(
        lambda x: scope[x.name].node if x.kind == "name" and x.name in names else None
    )
    return moved if len(written(moved)) <= _MAX_ARGUMENT else None


def _text(node: Node, scope: _Scope) -> str | None:
    moved = _outside(node, scope)
    return None if moved is None else written(moved)
