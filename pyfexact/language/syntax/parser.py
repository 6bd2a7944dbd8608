"""Read plain text into a tree. It is never executed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from pyfexact.errors import InputError
from pyfexact.exact.limits import MAX_NESTING, too_deep
from pyfexact.language.syntax.tree import LEVEL, NUMBER, Node, point, with_indeterminate

MATHEMATICS = re.compile(
    r"\$\$.*?\$\$|\$.*?\$|\\\(.*?\\\)|\\\[.*?\\\]"
    r"|\\begin\{(?P<environment>[a-z]+\*?)\}.*\\end\{(?P=environment)\}",
    re.DOTALL,
)
NAME = re.compile(r"[^\W\d²³][^\W²³]*")
_TOKEN = re.compile(
    rf"(?P<latex>{MATHEMATICS.pattern})|(?P<number>{NUMBER})|(?P<name>{NAME.pattern})"
    r"|(?P<operator>\*\*|\.\.|[<>=!]=|\S)",
    re.DOTALL,
)
_SPELLINGS = {
    "**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!=", "=": "==",
}  # fmt: skip
# `for` and `in` are no keywords, so they can still be names.
_KEYWORDS = {"and", "or", "not", "if", "else"}
_CLOSING = {"(": ")", "[": "]", "⟨": "⟩"}


class Vocabulary(NamedTuple):
    """What LaTeX needs to know, since it writes a product, a call and a long name alike.

    `names` are those that the user has spelt in plain text, and `bound` a definition's parameters.
    """

    functions: frozenset[str] = frozenset()
    names: frozenset[str] = frozenset()
    bound: frozenset[str] = frozenset()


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
    def __init__(self, source: str, vocabulary: Vocabulary) -> None:
        self.source, self.vocabulary = source, vocabulary
        self.tokens = _tokens(source)
        self.token = next(self.tokens)
        self.end = 0
        self.depth = 0

    def take(self) -> _Token:
        taken, self.token = self.token, next(self.tokens)
        self.end = taken.end
        return taken

    def takes(self, text: str) -> bool:
        return self.token.text == text and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.takes(text):
            raise self.error(f"expected {text!r}" if text else "expected an operator")

    def error(self, message: str) -> InputError:
        token = self.token
        if token.text == "$":
            message = "this $ is not closed"
        elif token.text in ("\\", "{"):
            message += "; LaTeX goes between $ signs"
        elif token.text == "for":
            message = "put a comprehension in brackets, as in [a[i] for i] or sum(a[i] for i)"
        elif message.endswith(("operator", "'")) and (
            token.kind in ("name", "number") or token.text == "("
        ):
            message += " (a product needs *)"
        return InputError(point(self.source, token.start, token.end, f"syntax error: {message}"))

    def node(self, kind: str, start: int, *args: Node, name: str = "") -> Node:
        return Node(kind, self.source, start, self.end, args, name)

    def chain(self, start: int, args: list[Node], operators: list[str]) -> Node:
        return Node("chain", self.source, start, self.end, tuple(args), operators=tuple(operators))

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep()

    def nested(self, parse: Callable[[], Node]) -> Node:
        self.deeper()
        node = parse()
        self.depth -= 1
        return node

    def expression(self) -> Node:
        start = self.token.start
        value = self.binary(0)
        if not self.takes("if"):
            return value
        condition = self.binary(0)
        self.expect("else")
        return self.node("if", start, condition, value, self.nested(self.expression))

    def binary(self, lowest: int) -> Node:
        start = self.token.start
        left = self.unary()
        while lowest <= (level := LEVEL.get(self.token.text, -1)) < LEVEL["^"]:
            args, operators = [left], []
            while LEVEL.get(self.token.text) == level:
                operators.append(self.take().text)
                args.append(self.binary(level + 1))
            left = self.chain(start, args, operators)
        return left

    def unary(self) -> Node:
        start, text = self.token.start, self.token.text
        if self.takes("not"):
            return self.node("not", start, self.nested(lambda: self.binary(LEVEL["=="])))
        if text in ("-", "+", "√"):
            self.take()
            operand = self.nested(self.unary)
            if text == "√":
                return self.node("call", start, operand, name="sqrt")
            return self.node("negate", start, operand) if text == "-" else operand
        base, depth = self.atom(), self.depth
        while self.token.text == "[":
            self.deeper()
            base = self.node("entry", start, base, *self.items())
        self.depth = depth
        if self.token.text in ("²", "³"):
            token = self.take()
            exponent = self.node("number", token.start, name="2" if token.text == "²" else "3")
        elif self.takes("^"):
            exponent = self.nested(self.unary)
        else:
            return base
        return self.chain(start, [base, exponent], ["^"])

    def atom(self) -> Node:
        token = self.token
        if token.kind == "latex":
            from pyfexact.language.syntax.latex import read_latex

            self.take()
            return read_latex(self.source, token.start, token.end, self.vocabulary)
        if token.text in _CLOSING:
            items = self.items(comprehension=True)
            if items[0].kind == "for" and items[0].start == token.start:
                return items[0]
            if token.text != "[" and len(items) == 1:
                return items[0]
            return self.node("list" if token.text == "[" else "tuple", token.start, *items)
        if token.kind not in ("number", "name"):
            raise self.error("expected a value")
        self.take()
        if token.kind == "name" and self.token.text == "(":
            items = self.items(comprehension=True, function=token.text)
            return with_indeterminate(self.node("call", token.start, *items, name=token.text))
        return self.node(token.kind, token.start, name=token.text)

    def items(self, comprehension: bool = False, function: str = "") -> list[Node]:
        opening = self.take()
        items = [self.nested(self.expression)]
        if comprehension and self.token.text == "for":
            items += self.clauses()
            self.expect(_CLOSING[opening.text])
            found = self.node("for", opening.start, *items)
            if function and function not in ("sum", "prod"):
                _refuse_idle_index(found, function)
            return [found]
        while self.takes(","):
            items.append(self.nested(self.expression))
        self.expect(_CLOSING[opening.text])
        return items

    def clauses(self) -> list[Node]:
        clauses: list[Node] = []
        while self.token.text in ("for", "if"):
            start = self.token.start
            if self.take().text == "if":
                clauses.append(self.node("where", start, self.binary(0)))
            else:
                clauses += self.indices()
        if len(clauses) > MAX_NESTING:
            raise too_deep()
        return clauses

    def indices(self) -> list[Node]:
        """Read `i, j in 1..3, k`. A range holds for the indices since the last one."""
        ranged: list[Node] = []
        waiting: list[Node] = []
        while not (ranged or waiting) or self.takes(","):
            if self.token.kind != "name":
                raise self.error("expected the name of an index")
            token = self.take()
            waiting.append(self.node("over", token.start, name=token.text))
            if self.takes("in"):
                first = self.binary(LEVEL["+"])
                if not self.takes(".."):
                    raise self.error("expected a range, as in for i in 1..len(a)")
                ends = first, self.binary(LEVEL["+"])
                ranged += [replace(index, args=ends) for index in waiting]
                waiting = []
        return ranged + waiting


def _refuse_idle_index(comprehension: Node, function: str) -> None:
    """In wa(a[i] for i, w), the w is meant as an argument."""
    used = frozenset().union(*(arg.free for arg in comprehension.args))
    for clause in comprehension.args[2:]:
        if clause.kind == "over" and clause.name not in used:
            raise clause.error(
                f"{clause.name} is read as an index, but nothing uses it; if it is an argument, "
                f"write {function}([... for {comprehension.args[1].name}], {clause.name})"
            )


def parse(source: str, vocabulary: Vocabulary = Vocabulary()) -> Node:  # noqa: B008
    """Parse an expression, with any LaTeX in it.

    >>> parse("1 + 2*x - 3").operators
    ('+', '-')
    """
    parser = _Parser(source, vocabulary)
    try:
        tree = parser.expression()
    except RecursionError:
        raise too_deep() from None
    parser.expect("")
    return tree
