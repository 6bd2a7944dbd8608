"""What an expression is read in: the family, the rung and the user's definitions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from pyfexact.errors import InputError, at, quote
from pyfexact.language.reals.evaluator import NUMBER_FUNCTIONS
from pyfexact.language.reals.read import read_rung
from pyfexact.language.semantics.family_text import FamilyText, read_family
from pyfexact.language.syntax.parser import Node, parse

TRUTHS = {"true": True, "false": False}
# The other built-in functions give way to a user's definition, so adding one breaks no file.
RESERVED = {*NUMBER_FUNCTIONS, "mu", "nu", "score", "accuracy", "pair", "valid"}


@dataclass(frozen=True)
class Definition:
    parameters: tuple[str, ...]
    body: Node


@dataclass(frozen=True)
class Context:
    family: FamilyText
    q: int = 2
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    # The names that stand for the rung.
    rungs: frozenset[str] = frozenset(["rung"])

    @classmethod
    def read(
        cls, family: str = "algebraic", q: object = 2, define: Mapping[str, str] | None = None
    ) -> Context:
        """Parse a family and definitions such as {"S(a)": "mu(a) - nu(a)"}."""
        definitions: dict[str, Definition] = {}
        for head, body in (define or {}).items():
            with at(f"definition {quote(head)}"):
                name, parameters = _read_head(head)
                if name in definitions:
                    raise InputError(f"{name} is defined twice; keep one")
                definitions[name] = Definition(parameters, parse(body))
        _refuse_recursion(definitions)
        with at("family"):
            if not isinstance(family, str):
                raise InputError(f"expected text such as 'hamacher(3)', not {quote(family)}")
            return cls(read_family(family), read_rung(q), definitions)

    def is_constant(self, name: str) -> bool:
        return name in TRUTHS or name in self.rungs

    def names_in(self, text: str) -> frozenset[str]:
        """Find the variables of a text, which may be empty."""
        return frozenset(self.free_names([parse(text)]) if text else ())

    def free_names(self, trees: Iterable[Node]) -> dict[str, Node]:
        """Find the variables of some expressions, and of the definitions that they use."""
        found: dict[str, Node] = {}
        entered = set()
        stack: list[tuple[Node, tuple[str, ...]]] = [(tree, ()) for tree in trees]
        while stack:
            node, bound = stack.pop()
            args = node.args
            if node.kind == "call" and node.name == "under" and "under" not in self.definitions:
                args = (*args[0].args, *args[1:])  # The family's name is no variable.
            stack += [(arg, bound) for arg in args]
            # A parameter hides a name, but a call always goes to the function.
            if node.kind != "call" and (node.kind != "name" or node.name in bound):
                continue
            if definition := self.definitions.get(node.name):
                if node.name not in entered:
                    entered.add(node.name)
                    stack.append((definition.body, definition.parameters))
            elif node.kind == "name" and not self.is_constant(node.name):
                found[node.name] = node
        return dict(sorted(found.items()))


def _read_head(head: str) -> tuple[str, tuple[str, ...]]:
    node = parse(head)
    parameters = tuple(arg.name for arg in node.args if arg.kind == "name")
    if node.kind not in ("name", "call") or len(set(parameters)) != len(node.args):
        raise InputError('write a name, or a name with distinct parameters, as in "S(a, b)"')
    if node.name in RESERVED:
        raise InputError(f"{node.name} is built in; choose another name")
    return node.name, parameters


def _refuse_recursion(definitions: Mapping[str, Definition]) -> None:
    uses = {
        name: {
            node.name: node
            for node in definition.body.walk()
            if node.name in definitions
            and (
                node.kind == "call"
                or (node.kind == "name" and node.name not in definition.parameters)
            )
        }
        for name, definition in definitions.items()
    }
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"definition {cycle[0]!r} is recursive ({' -> '.join(cycle)}); write it out"
        raise InputError(uses[cycle[0]][cycle[1]].point(message)) from None
