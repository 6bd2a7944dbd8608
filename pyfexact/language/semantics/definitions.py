"""Definitions of functions and of the operations on a fuzzy number."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter

from pyfexact.errors import InputError, at, quote
from pyfexact.language.semantics.subscripts import FUZZY_STYLE, in_definition
from pyfexact.language.syntax.parser import Vocabulary, parse
from pyfexact.language.syntax.tree import CIRCLED, Node

# Every other built-in function gives way to a user's definition, so adding one breaks no file.
RESERVED_NUMERIC = ("sqrt", "cbrt", "abs", "exp", "log", "ln", "min", "max")
RESERVED = {*RESERVED_NUMERIC, "mu", "nu", "score", "accuracy", "pair", "valid"}
# An operation's name is how it is usually written, and its parameters are in that order.
ADD, SUBTRACT, MULTIPLY, DIVIDE, SCALE, POWER = "a + b", "a - b", "a*b", "a/b", "k*a", "a^k"
BINARY = {"+": ADD, "-": SUBTRACT, "*": MULTIPLY, "/": DIVIDE}
OPERATIONS = (*BINARY.values(), SCALE, POWER)
_LATEX_CALL = re.compile(r"\W*(?:(?:operatorname|mathrm|text)\W*)?([^\W\d]+)\W*?(?:\\left)?\(")


@dataclass(frozen=True)
class Definition:
    """`peers` are the definitions that the body sees. A `built_in` one sees no variable."""

    parameters: tuple[str, ...]
    body: Node
    head: Node | None = None
    peers: Mapping[str, Definition] = field(default_factory=dict, repr=False, compare=False)
    built_in: bool = False


def _operation(head: Node) -> tuple[str, tuple[str, ...]]:
    operator, (x, y) = head.operators[0], (arg.name for arg in head.args)
    fuzzy = [bool(FUZZY_STYLE.fullmatch(name)) for name in (x, y)]
    if operator != "*" or all(fuzzy):
        return POWER if operator == "^" else BINARY[CIRCLED.get(operator, operator)], (x, y)
    if not any(fuzzy):
        raise InputError('write "k*a" for a multiple, or "a*b" for a product')
    return SCALE, (x, y) if fuzzy[1] else (y, x)


def _whole_list(node: Node) -> Node | None:
    """Take a_1, …, a_n among the parameters for the list a."""
    if node.kind == "for" and len(node.args) == 2 and (entry := node.args[0]).kind == "entry":
        return (
            entry.args[0] if [arg.name for arg in entry.args[1:]] == [node.args[1].name] else None
        )
    return None


def _listed(head: Node, body: Node) -> Node:
    """Give the list that a head such as T[j] defines, entry by entry."""
    for index in head.args[:0:-1]:
        body = body.made("for", body, index.made("over", name=index.name))
    return body


def read_head(text: str) -> tuple[str, tuple[str, ...], Node]:
    """Give the name and the parameters of a head such as "S(a, b)" or "k*a"."""
    called = _LATEX_CALL.match(text)
    own = frozenset(called.groups() if called else ())
    node = parse(text, Vocabulary(own, own)).rewritten(_whole_list)
    if node.kind == "entry" and {arg.kind for arg in node.args} == {"name"}:
        return node.args[0].name, (), node
    parameters = tuple(arg.name for arg in node.args if arg.kind == "name")
    if len(set(parameters)) == len(node.args):
        if len(node.operators) == 1 and node.operators[0] in (*BINARY, *CIRCLED, "^"):
            return *_operation(node), node
        if node.name in RESERVED:
            raise InputError(f"{node.name} is built in; choose another name")
        if node.kind in ("name", "call"):
            return node.name, parameters, node
    raise InputError(
        'write a name, a name with distinct parameters as in "S(a, b)", a list as in "T[i]", '
        'or an operation: "a + b", "k*a", "a*b" or "a^k"'
    )


def with_heads(vocabulary: Vocabulary, heads: Mapping[str, object]) -> Vocabulary:
    """Add the names that some definitions bring."""
    functions, names = set(vocabulary.functions), set(vocabulary.names)
    for head in heads:
        with at(f"definition {quote(head)}"):
            name, parameters, _ = read_head(head)
        names.add(name)
        if parameters:
            functions.add(name)
    return Vocabulary(frozenset(functions), frozenset(names))


def read_definitions(
    table: Mapping[str, str],
    vocabulary: Vocabulary,
    outer: Mapping[str, Definition] | None = None,
    built_in: bool = False,
) -> dict[str, Definition]:
    """Parse definitions such as {"S(a)": "mu(a) - nu(a)"}, which see each other and `outer`."""
    vocabulary, peers = with_heads(vocabulary, table), dict(outer or {})
    own: dict[str, Definition] = {}
    for head, text in table.items():
        with at(f"definition {quote(head)}"):
            name, parameters, node = read_head(head)
            if name in own:
                raise InputError(f"{name} is defined twice; keep one")
            bound = frozenset(parameters or (arg.name for arg in node.args[1:]))
            body = parse(text, vocabulary._replace(bound=bound))
            if node.kind == "entry":
                body = _listed(node, body)
                node = node.args[0]
            elif parameters:
                body = in_definition(body, parameters, vocabulary.names)
            own[name] = Definition(parameters, body, node, peers, built_in)
    _refuse_recursion(own)
    peers |= own
    return own


def with_bodies(
    definitions: Mapping[str, Definition], bodies: Mapping[str, Node]
) -> dict[str, Definition]:
    """Give definitions that see each other, with other bodies."""
    peers: dict[str, Definition] = {}
    peers |= {name: replace(d, body=bodies[name], peers=peers) for name, d in definitions.items()}
    return peers


def _refuse_recursion(definitions: Mapping[str, Definition]) -> None:
    uses = {
        name: {
            node.name: node
            for node in definition.body.walk()
            if node.name in definitions
            and (
                node.kind == "call"
                or (
                    node.kind == "name"
                    and node.name in definition.body.free - {*definition.parameters}
                )
            )
        }
        for name, definition in definitions.items()
    }
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"definition {cycle[0]!r} is recursive ({' -> '.join(cycle)}); write it out"
        raise uses[cycle[0]][cycle[1]].error(message) from None
