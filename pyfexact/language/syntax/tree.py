"""The syntax tree that plain text and LaTeX are both read into.

| `kind`        | Is                         | `args`                                   |
|---------------|----------------------------|------------------------------------------|
| number, name  | 0.5, a                     |                                          |
| indeterminate | the x of a polynomial      |                                          |
| call          | name(x, y)                 | the arguments                            |
| tuple, list   | (x, y) and [x, y]          | the items                                |
| negate, not   | -x, not p                  | the operand                              |
| if            | x if p else y              | p, x, y                                  |
| chain         | a + b - c, and also x^k    | the operands, with `operators` between   |
| entry         | D[i, j]                    | the list, then the subscripts            |
| for           | [E for i if p]             | E, then the clauses, which are these two:|
| over          | the index `name`           | its first and last value, or nothing     |
| where         | a filter                   | the condition                            |

A chain keeps a long sum from being a deep tree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from pyfexact.errors import InputError

NUMBER = r"(?:[0-9]++(?:\.(?!\.))?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
# Takes a polynomial in an x of its own. sympy has the same name, so it reads our witnesses.
ROOT_OF = "CRootOf"
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
CIRCLED = {"⊕": "+", "⊖": "-", "⊗": "*", "⊘": "/"}
LATTICE = {"∨": "join", "∧": "meet"}
# From the loosest binding to the tightest.
LEVELS = (
    ("or",),
    ("and",),
    COMPARISONS,
    tuple(LATTICE),
    ("+", "-", "⊕", "⊖"),
    ("*", "/", "⊗", "⊘"),
    ("^",),
)
LEVEL = {operator: level for level, operators in enumerate(LEVELS) for operator in operators}
FOLDS = ("sum", "prod", "min", "max", "join", "meet", "all", "any", "argmax", "argmin")

# Stands for the law's one list of fuzzy numbers, which \mu_i leaves unnamed.
THE_LIST = "□"


@dataclass(frozen=True, eq=False)
class Node:
    """A piece of an expression, with its place in the source.

    A name that LaTeX wrote as a_1 has the `stem` a, since it may turn out to be an entry.
    """

    kind: str
    source: str
    start: int
    end: int
    args: tuple[Node, ...] = ()
    name: str = ""
    operators: tuple[str, ...] = ()
    latex: bool = False
    stem: str = ""

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @cached_property
    def free(self) -> frozenset[str]:
        """The names in this node, but for the indices that it binds."""
        if self.kind == "name":
            return frozenset([self.name])
        if self.kind != "for":
            return frozenset().union(*(arg.free for arg in self.args))
        names = self.args[0].free
        for clause in self.args[:0:-1]:
            names = (names - {clause.name}) | clause.free
        return names

    def walk(self) -> Iterator[Node]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def scoped(self, bound: frozenset[str]) -> Iterator[tuple[Node, frozenset[str]]]:
        """Yield each of `args` with the names that are bound there, the body of a `for` last."""
        for arg in (*self.args[1:], self.args[0]) if self.kind == "for" else self.args:
            yield arg, bound
            if arg.kind == "over":
                bound |= {arg.name}

    def made(self, kind: str, *args: Node, name: str = "", operators: tuple[str, ...] = ()) -> Node:
        """Build another node at this place."""
        return Node(kind, self.source, self.start, self.end, args, name, operators, self.latex)

    def rewritten(self, change: Callable[[Node], Node | None]) -> Node:
        """Replace the outermost nodes for which `change` gives another."""
        if (changed := change(self)) is not None:
            return changed
        args = tuple(arg.rewritten(change) for arg in self.args)
        return self if args == self.args else replace(self, args=args)

    def point(self, message: object) -> str:
        """Follow a message with the source and a mark under this node."""
        return point(self.source, self.start, self.end, str(message))

    def error(self, message: object) -> InputError:
        return InputError(self.point(message))


def point(source: str, start: int, end: int, message: str) -> str:
    """Follow a message with the source and a mark under a part of it."""
    first = max(0, start - 40)
    excerpt = "".join(c if c.isprintable() else " " for c in source[first : first + 90])
    mark = " " * (start - first) + "^" * max(1, min(end, first + 90) - start)
    return f"{message}, at column {start + 1}\n    {excerpt}\n    {mark}"


def spliced(source: str, changes: Iterable[tuple[Node, str]]) -> str:
    """Put other text in the place of some nodes that do not overlap."""
    for node, text in sorted(changes, key=lambda change: -change[0].start):
        source = source[: node.start] + text + source[node.end :]
    return source


def conjuncts(node: Node) -> Iterator[Node]:
    """Split a condition at each `and`."""
    if node.kind == "chain" and node.operators[0] == "and":
        for arg in node.args:
            yield from conjuncts(arg)
    else:
        yield node


def with_indeterminate(call: Node) -> Node:
    """Mark the x of a polynomial, which is no variable of the law."""
    if call.name != ROOT_OF:
        return call
    return call.rewritten(
        lambda x: replace(x, kind="indeterminate") if (x.kind, x.name) == ("name", "x") else None
    )
