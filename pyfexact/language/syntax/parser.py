"""The expression syntax. Text is parsed into a tree and never executed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from pyfexact.errors import InputError
from pyfexact.exact.limits import MAX_NESTING, too_deep

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<name>[^\W\d²³][^\W²³]*)|(?P<operator>\*\*|[<>=!]=|\S)"
)
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!="}
_KEYWORDS = {"and", "or", "not", "if", "else"}
_CLOSING = {"(": ")", "[": "]", "⟨": "⟩"}

# Takes a polynomial in an x of its own. sympy has the same name, so it reads our witnesses.
ROOT_OF = "CRootOf"
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_LEVELS = (("or",), ("and",), COMPARISONS, ("+", "-", "⊕", "⊖"), ("*", "/", "⊗", "⊘"))
_LEVEL = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}
_COMPARISON_LEVEL = _LEVELS.index(COMPARISONS)


@dataclass(frozen=True)
class Node:
    """A piece of an expression, with its place in the source.

    `kind` is number, name, call, pair, list, negate, not, if, chain, or indeterminate (the x of a
    polynomial). A chain such as a + b - c has its `operators` between its `args`, so that a long
    sum is not a deep tree.
    """

    kind: str
    source: str
    start: int
    end: int
    args: tuple[Node, ...] = ()
    name: str = ""
    operators: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    def walk(self) -> Iterator[Node]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def point(self, message: object) -> str:
        """Follow a message with the source and a mark under this node."""
        return _point(self.source, self.start, self.end, str(message))


def _point(source: str, start: int, end: int, message: str) -> str:
    first = max(0, start - 40)
    excerpt = "".join(c if c.isprintable() else " " for c in source[first : first + 90])
    mark = " " * (start - first) + "^" * max(1, min(end, first + 90) - start)
    return f"{message}, at column {start + 1}\n    {excerpt}\n    {mark}"


def spliced(source: str, changes: Iterable[tuple[Node, str]]) -> str:
    """Put other text in the place of some nodes that do not overlap."""
    for node, text in sorted(changes, key=lambda change: -change[0].start):
        source = source[: node.start] + text + source[node.end :]
    return source


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def _tokens(source: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(source):
        text = _SPELLINGS.get(match[0], match[0])
        kind = "operator" if text in _KEYWORDS else str(match.lastgroup)
        yield _Token(kind, text, *match.span())
    while True:
        yield _Token("end", "", len(source), len(source))


class _Parser:
    def __init__(self, source: str) -> None:
        self.source = source
        self.tokens = _tokens(source)
        self.token = next(self.tokens)
        self.end = 0
        self.depth = 0

    def take(self) -> _Token:
        taken, self.token = self.token, next(self.tokens)
        self.end = taken.end
        return taken

    def expect(self, text: str) -> None:
        if self.token.text != text:
            raise self.error(f"expected {text!r}" if text else "expected an operator")
        self.take()

    def error(self, message: str) -> InputError:
        token = self.token
        if token.text == "=":
            message = "write == to compare"
        elif message != "expected a value" and (
            token.kind in ("name", "number") or token.text == "("
        ):
            message += " (a product needs *)"
        return InputError(_point(self.source, token.start, token.end, f"syntax error: {message}"))

    def node(self, kind: str, start: int, *args: Node, name: str = "") -> Node:
        return Node(kind, self.source, start, self.end, args, name)

    def chain(self, start: int, args: list[Node], operators: list[str]) -> Node:
        return Node("chain", self.source, start, self.end, tuple(args), operators=tuple(operators))

    def nested(self, parse: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep()
        node = parse()
        self.depth -= 1
        return node

    def expression(self) -> Node:
        start = self.token.start
        value = self.binary(0)
        if self.token.text != "if":
            return value
        self.take()
        condition = self.binary(0)
        self.expect("else")
        return self.node("if", start, condition, value, self.nested(self.expression))

    def binary(self, lowest: int) -> Node:
        start = self.token.start
        left = self.unary()
        while (level := _LEVEL.get(self.token.text, -1)) >= lowest:
            args, operators = [left], []
            while _LEVEL.get(self.token.text) == level:
                operators.append(self.take().text)
                args.append(self.binary(level + 1))
            left = self.chain(start, args, operators)
        return left

    def unary(self) -> Node:
        start, text = self.token.start, self.token.text
        if text == "not":
            self.take()
            return self.node("not", start, self.nested(lambda: self.binary(_COMPARISON_LEVEL)))
        if text in ("-", "+", "√"):
            self.take()
            operand = self.nested(self.unary)
            if text == "√":
                return self.node("call", start, operand, name="sqrt")
            return self.node("negate", start, operand) if text == "-" else operand
        base = self.atom()
        if self.token.text in ("²", "³"):
            token = self.take()
            exponent = self.node("number", token.start, name="2" if token.text == "²" else "3")
        elif self.token.text == "^":
            self.take()
            exponent = self.nested(self.unary)
        else:
            return base
        return self.chain(start, [base, exponent], ["^"])

    def atom(self) -> Node:
        token = self.token
        if token.text in _CLOSING:
            items = self.items()
            if token.text == "[":
                return self.node("list", token.start, *items)
            if len(items) == 1:
                return items[0]
            pair = self.node("pair", token.start, *items)
            if len(items) != 2:
                raise InputError(pair.point("a pair has two grades, as in (0.6, 0.5)"))
            return pair
        if token.kind not in ("number", "name"):
            raise self.error("expected a value")
        self.take()
        if token.kind == "name" and self.token.text == "(":
            call = self.node("call", token.start, *self.items(), name=token.text)
            return _bound(call) if token.text == ROOT_OF else call
        return self.node(token.kind, token.start, name=token.text)

    def items(self) -> list[Node]:
        closing = _CLOSING[self.take().text]
        items = [self.nested(self.expression)]
        while self.token.text == ",":
            self.take()
            items.append(self.nested(self.expression))
        self.expect(closing)
        return items


def _bound(node: Node) -> Node:
    if node.kind == "name" and node.name == "x":
        return replace(node, kind="indeterminate")
    return replace(node, args=tuple(map(_bound, node.args)))


def parse(source: str) -> Node:
    """Parse an expression.

    >>> parse("1 + 2*x - 3").operators
    ('+', '-')
    """
    parser = _Parser(source)
    try:
        tree = parser.expression()
    except RecursionError:
        raise too_deep() from None
    parser.expect("")
    return tree
