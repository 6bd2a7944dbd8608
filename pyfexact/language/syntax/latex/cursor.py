"""Walk through tokens as they are printed, where braces that only group are invisible."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pyfexact.errors import InputError
from pyfexact.exact.limits import MAX_NESTING, too_deep
from pyfexact.language.syntax.latex.tokens import Token, Tokenizer
from pyfexact.language.syntax.parser import Vocabulary
from pyfexact.language.syntax.symbols import RELATIONS
from pyfexact.language.syntax.tree import Node, point

CLOSING = {"(": ")", "[": "]", "⦃": "⦄", "⟨": "⟩", "⌊": "⌋", "⌈": "⌉", "⎸": "⎹"}
ADDITIVE = ("+", "-", "⊕", "⊖")
_LOOSE = {*ADDITIVE, "∨", "∧"}
_SEPARATORS = {*RELATIONS, "", ",", "|", "&", "\\\\", "and", "or", "⇒", "⇔", "+", "⊕", "∈"}
_BEFORE_A_SUM = {*_SEPARATORS, *CLOSING, "{", "cases", "if", ":"}
_AFTER_A_SUM = {*_SEPARATORS, *CLOSING.values(), "}", "end", "-", "⊖"}
_SHOWN = {"⦃": r"\{", "⦄": r"\}", "⎸": "|", "⎹": "|", "end": r"\end{cases}"}


class Cursor:
    """A place in a formula. It never moves back, so reading takes linear time."""

    def __init__(self, source: str, start: int, end: int, vocabulary: Vocabulary) -> None:
        self.source, self.functions = source, vocabulary.functions - vocabulary.bound
        self.names = vocabulary.names | vocabulary.bound
        self.parameters = vocabulary.bound
        self.tokens = Tokenizer(source, self.functions, self.names).read(start, end)
        self.at = self.depth = 0
        self.previous = Token("start", "", start, start)
        # Where the last line break was passed, and the widest gap before the next token.
        self.line, self.gap = -1, ""
        self.partner: dict[int, int] = {}
        # For each invisible closing brace, where the text inside its group starts.
        self.invisible: dict[int, int] = {}
        self.group_start: int | None = None
        opened: list[int] = []
        for at, token in enumerate(self.tokens):
            if token.text == "{":
                opened.append(at)
                if len(opened) > 3 * MAX_NESTING:
                    raise too_deep()
            elif token.text == "}":
                if not opened:
                    raise self.error("this } has no {", token)
                self.partner[opened.pop()] = at
        if opened:
            raise self.error("this { is not closed", self.tokens[opened[-1]])

    @property
    def raw(self) -> Token:
        """The next token, where a brace opens the argument of a command."""
        while self.at in self.invisible:
            self.group_start = self.invisible[self.at]
            self.gap = self.tokens[self.at].gap or self.gap
            self.at += 1
        return self.tokens[self.at]

    @property
    def token(self) -> Token:
        """The next token that is printed."""
        while (token := self.raw).text == "{":
            self._check_group()
            inside = self.at
            while self.tokens[inside].text == "{":
                inside += 1
            self.invisible[self.partner[self.at]] = self.tokens[inside].start
            self.gap = token.gap or self.gap
            self.at += 1
        self.gap = token.gap or self.gap
        return token

    def _check_group(self) -> None:
        """Refuse 2{a + b}, which prints as 2a + b."""
        first, last = self.at, self.partner[self.at]
        at, depth, loose = first + 1, 0, False
        while at < last:
            text = self.tokens[at].text
            depth += (text in CLOSING) - (text in CLOSING.values())
            loose |= not depth and text in _LOOSE and self.tokens[at + 1].text != "_"
            at = self.partner.get(at, at + (text in ("^", "_") and at + 1 not in self.partner)) + 1
        after = last + 1
        while after in self.invisible:
            after += 1
        if last == first + 2 and self.tokens[first + 1].text == ",":
            raise self.error("write a number with a decimal point and no commas", self.raw)
        alone = self.previous.text in _BEFORE_A_SUM and self.tokens[after].text in _AFTER_A_SUM
        if loose and not alone and last > first + 2:
            raise self.unprinted(self.tokens[first].start, self.tokens[last].end)

    def unprinted(self, start: int, end: int) -> InputError:
        inside = self.quote(start, end).removeprefix("{").removesuffix("}")
        return self.ambiguous(
            start, end, f"({inside}) for a group", f"{inside} without braces for what is printed"
        )

    def is_before(self, at: int) -> bool:
        """Tell whether the token at some place is still to be passed."""
        return self.raw.start <= self.tokens[at].start and self.at <= at

    def ahead(self, count: int) -> list[Token]:
        """Look at the next tokens but braces, as far as the end of the current argument."""
        found: list[Token] = []
        at, opened = self.at, 0
        while len(found) < count and at < min(len(self.tokens), self.at + 8 * count):
            text = self.tokens[at].text
            opened += (text == "{") - (text == "}" and at not in self.invisible)
            if opened < 0:
                break
            if text not in ("{", "}"):
                found.append(self.tokens[at])
            at += 1
        return (found + [self.tokens[-1]] * count)[:count]

    def take(self, raw: bool = False) -> Token:
        self.previous = self.raw if raw else self.token
        if self.gap == "line":
            self.line = self.previous.start
        self.at += self.previous.kind != "end"
        self.gap, self.group_start = "", None
        return self.previous

    def sees(self, *texts: str) -> bool:
        return self.token.kind == "symbol" and self.token.text in texts

    def takes(self, *texts: str) -> bool:
        return self.sees(*texts) and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.takes(text):
            raise self.error(f"syntax error: expected {_SHOWN.get(text, text)}")

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep()
        yield
        self.depth -= 1

    @property
    def end(self) -> int:
        return self.previous.end

    def node(self, kind: str, start: int, *args: Node, name: str = "", stem: str = "") -> Node:
        return Node(kind, self.source, start, self.end, args, name, latex=True, stem=stem)

    def chain(self, start: int, args: list[Node], *operators: str, end: int = 0) -> Node:
        if not operators:
            return args[0]
        return Node("chain", self.source, start, end or self.end, (*args,), "", operators, True)

    def quote(self, start: int, end: int) -> str:
        """Give a piece of the source for a message, short and with its braces balanced."""
        text = " ".join(self.source[start:end].split())
        if len(text) > 60:
            return "…"
        surplus = text.count("{") - text.count("}")
        return "{" * -surplus + text + "}" * surplus

    def error(self, message: str, place: Token | None = None) -> InputError:
        place = place or self.token
        return InputError(point(self.source, place.start, place.end, message))

    def ambiguous(self, start: int, end: int, one: str, other: str) -> InputError:
        message = f"this has two readings: write {one}, or {other}"
        return InputError(point(self.source, start, end, message))
