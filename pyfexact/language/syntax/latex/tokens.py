"""Cut LaTeX into tokens, with one spelling for each symbol and without what is only layout."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from difflib import get_close_matches
from typing import NamedTuple

from pyfexact.errors import InputError
from pyfexact.language.syntax.parser import NAME
from pyfexact.language.syntax.symbols import (
    ACCENTS,
    FUNCTION_LETTERS,
    FUNCTIONS,
    LETTERS,
    SHAPES,
    SYMBOLS,
)
from pyfexact.language.syntax.tree import point


class Token(NamedTuple):
    """A number, letter, word, accent or symbol. `gap` is the wide space or line break before it."""

    kind: str
    text: str
    start: int
    end: int
    gap: str = ""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲᵏᵐᵖʳʷᶜ"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐᵢⱼₖₗₘₙₚᵣₛₜ"
_PIECE = re.compile(
    r"(?P<space>(?:[\s~\u200b\u2061\u2062]|\\[\s,;:>])+|\\!)"
    r"|(?P<row>\\\\(?:\[[-0-9. ]+[a-z]{2}\])?|\\cr(?![a-zA-Z])|&)"
    r"|(?P<upright>\{\s*\\(?:rm|it|sf)(?![a-zA-Z]))"
    r"|\\(?P<command>arg\s*\\m(?:ax|in)|kern-\\nulldelimiterspace|[a-zA-Z]+|.)"
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?|(?<![\w})])\.[0-9]+)|(?P<run>[a-zA-Z]+)"
    rf"|(?P<script>[{_RAISED}]+|[{_LOWERED}]+)|(?P<symbol>\.\.\.|[<>]=|.)",
    re.DOTALL,
)
_SPELLINGS = {
    "−": "-", "–": "-", "×": "·", "⋅": "·", "∙": "·", "*": "∗", "÷": "/", "∕": "/", "<=": "≤",
    ">=": "≥", "⩽": "≤", "⩾": "≥", "≦": "≤", "≧": "≥", "⟹": "⇒", "⟺": "⇔", "⟸": "⇐", "∪": "∨",
    "∩": "∧", "⋃": "⋁", "⋂": "⋀", "\u2329": "⟨", "\u232a": "⟩", "\u3008": "⟨", "\u3009": "⟩",
    "...": "…", "⋯": "…", "'": "′", "’": "′",
}  # fmt: skip
_PLAIN = frozenset("+-=<>/^_{}()[],.;:|√∛") | {s for s in SYMBOLS.values() if len(s) == 1}
_LAYOUT = _words(r"""
    displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag mathop
    mathbin mathrel mathord mathopen mathclose thinspace medspace thickspace enspace allowbreak
    nobreak hfill mathstrut strut kern-\nulldelimiterspace
""")
_WIDE = _words("quad qquad hspace")
_WITH_ARGUMENT = _words("label tag hspace vspace phantom vphantom hphantom")
_SIZE = re.compile(r"left|right|middle|[bB]igg?[lrm]?")
_PROSE = _words("text textrm textit textnormal textup textsf mbox hbox")
_UPRIGHT = _words("operatorname mathrm mathit mathsf mathtt")
_DISPLAYS = _words("""
    equation displaymath math align aligned eqnarray gather gathered multline split flalign
""")
_PHRASES = {
    "and": "and", "or": "or", "not": "not", "if": "if", "when": "if", "then": "then", "for": "for",
    "otherwise": "otherwise", "else": "otherwise", "for all": "∀", "for every": "∀",
    "for each": "∀", "for any": "∀", "for some": "∃", "implies": "⇒", "iff": "⇔",
    "if and only if": "⇔",
}  # fmt: skip
_KNOWN = [*LETTERS, *SYMBOLS, *FUNCTIONS, *ACCENTS, *_PROSE, *_UPRIGHT, "left", "right", "quad"]
_ORDERS = r"write a \{} b for the order by score, or \operatorname{{below}}({}) for that by grades"
_BELOW, _ABOVE = _ORDERS.format("le", "a, b"), _ORDERS.format("ge", "b, a")
_ADVICE = {
    **dict.fromkeys(_words("prec preceq preccurlyeq ≺ ⪯ ≼"), f"has two readings: {_BELOW}"),
    **dict.fromkeys(_words("succ succeq succcurlyeq ≻ ⪰ ≽"), f"has two readings: {_ABOVE}"),
    **dict.fromkeys(_words("subset subseteq ⊂ ⊆"), f"is not read; {_BELOW}"),
    **dict.fromkeys(_words("supset supseteq ⊃ ⊇"), f"is not read; {_ABOVE}"),
    **dict.fromkeys(
        _words("odot ⊙"), r"has two readings: write ka for a multiple, or a \otimes b for a product"
    ),
    **dict.fromkeys(_words("to rightarrow →"), r"is not read; write \Rightarrow for `implies`"),
    **dict.fromkeys(_words("approx simeq sim ≈"), "is not read, since every comparison is exact"),
    **dict.fromkeys(
        _words("pm mp ±"), "has two readings: state the law once with + and once with -"
    ),
    **dict.fromkeys(_words("underset overset"), r"is not read; write limits as in \sum_{i=1}^n"),
    "over": r"is not read; write \frac{a}{b}",
    "equiv": r"has two readings: write = for equal values, or \iff for equivalent conditions",
    "%": "has two readings: write /100 for a percentage, or take the comment out",
}
# Letters that spell one of these are far likelier a slip than a product.
_SPELT = re.compile(
    r"sin|cos|tan|log|exp|max|min|sqrt|^ln|^(?:and|or|not|if|for|sum|prod|abs|where|with)$"
)
_BRACKET = re.compile(r"\s*(?:\\(?:left|[bB]igg?l?)\s*)?\(")
_APPLIED = re.compile(rf"(?:_\w|_\{{\w+\}})?(?:\^\w|\^\{{\w+\}})?{_BRACKET.pattern}")
_OPENING = re.compile(r"\*?\s*\{")
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_SCIENTIFIC = re.compile(r"[eE][-+−]?[0-9]")


class Tokenizer:
    """Fills `tokens`. `functions` and `names` are what the user has spelt elsewhere."""

    def __init__(self, source: str, functions: Container[str], names: Container[str]) -> None:
        self.source, self.functions, self.names = source, functions, names
        self.tokens: list[Token] = []
        self.start = self.at = self.end = self.braces = 0
        self.gap = self.size = ""
        self.environments: list[str] = []
        # The brace depth of each open table, inside which & and \\ are more than layout.
        self.tables: list[int] = []
        self.shapes: dict[str, str] = {}

    def error(self, message: str) -> InputError:
        return InputError(point(self.source, self.start, self.at, message))

    def emit(self, kind: str, text: str) -> None:
        self.tokens.append(Token(kind, text, self.start, self.at, self.gap))
        self.gap = self.size = ""

    def last(self) -> str:
        return self.tokens[-1].text if self.tokens else ""

    def read(self, start: int, end: int) -> list[Token]:
        self.at, self.end = start, end
        while match := _PIECE.match(self.source, self.at, end):
            self.start, self.at = match.span()
            self.piece(str(match.lastgroup), match[match.lastgroup or 0])
        if self.environments:
            raise self.error(rf"expected \end{{{self.environments[-1]}}}")
        while self.last() in (".", ",", ";"):
            self.tokens.pop()
        self.start = self.at = end
        self.emit("end", "")
        return self.tokens

    def piece(self, kind: str, text: str) -> None:
        if kind == "space":
            if text.count("\\") + text.count("~") > 1 and self.gap != "line":
                self.gap = "space"
        elif kind == "command":
            self.command(text)
        elif kind == "row" and self.tables:
            self.emit("symbol", "&" if text == "&" else "\\\\")
        elif kind == "row":
            self.gap = "line" if text != "&" else self.gap or "column"
        elif kind == "upright":
            self.upright(self.until_closed(), "mathrm")
        elif kind == "number":
            if _SCIENTIFIC.match(self.source, self.at, self.end):
                raise self.error(
                    rf"this has two readings: write {text} \cdot 10^{{k}} for a power of ten, "
                    rf"or {text} \cdot e for a product"
                )
            self.emit("number", text)
        elif kind == "run":
            self.run(text)
        elif kind == "script":
            self.emit("symbol", "^" if text[0] in _RAISED else "_")
            self.emit("symbol", "{")
            self.pieces(unicodedata.normalize("NFKC", text))
            self.emit("symbol", "}")
        else:
            self.symbol(text)

    def pieces(self, text: str) -> None:
        for piece in re.findall(r"[0-9]+(?:\.[0-9]+)?|\S", text):
            if piece[0] in "0123456789":
                self.emit("number", piece)
            else:
                self.symbol(piece)

    def symbol(self, text: str) -> None:
        text = _SPELLINGS.get(text, text)
        if re.match("MATHEMATICAL ITALIC|PLANCK CONSTANT$", unicodedata.name(text[0], "")):
            text = unicodedata.normalize("NFKC", text)
        if text in SHAPES:
            self.letter(LETTERS[SHAPES[text]], SHAPES[text])
        elif text.isalpha() and unicodedata.category(text) != "Lm":
            self.letter(text, {"θ": "theta", "φ": "varphi", "ρ": "rho"}.get(text, ""))
        elif text == "%" and (line := self.comment()) > 0:
            self.at = line
        elif text in _PLAIN:
            self.delimiter(text)
        else:
            raise self.error(f"{text!r} {_ADVICE.get(text, 'is not read in a formula')}")

    def comment(self) -> int:
        percentage = self.tokens and self.tokens[-1].kind == "number"
        if percentage and self.tokens[-1].end == self.start:
            return -1
        return self.source.find("\n", self.at, self.end)

    def delimiter(self, text: str) -> None:
        if self.size and text == ".":
            self.size = ""
            return
        if self.size == "left" or self.size.endswith("l"):
            text = {"|": "⎸", "<": "⟨"}.get(text, text)
        elif self.size == "right" or self.size.endswith("r"):
            text = {"|": "⎹", ">": "⟩"}.get(text, text)
        if self.last() == "not" and text in "=∈" and self.source[self.tokens[-1].end - 1] == "t":
            text, self.start = "≠" if text == "=" else "∉", self.tokens.pop().start
        self.braces += (text == "{") - (text == "}")
        if text == "{" and self.last() == "substack":
            self.tables.append(self.braces)
        elif text == "}" and self.tables and self.tables[-1] > self.braces:
            self.tables.pop()
        self.emit("symbol", text)

    def letter(self, letter: str, shape: str = "") -> None:
        if shape and self.shapes.setdefault(letter, shape) != shape:
            raise self.error(
                rf"\{self.shapes[letter]} and \{shape} have two readings: write the same one "
                "twice for one name, or another letter for two"
            )
        if letter in "ΣΠ" and letter not in self.names and shape not in self.names:
            self.emit("symbol", "∑" if letter == "Σ" else "∏")
        else:
            self.emit("letter", letter)

    def run(self, text: str) -> None:
        """Letters are single, unless they spell a function that is applied there."""
        if len(text) > 1 and self.last() not in ("^", "_"):
            known = text in self.functions or text in FUNCTIONS or text == "sqrt"
            if known and _APPLIED.match(self.source, self.at, self.end):
                return self.emit("word", FUNCTIONS.get(text, text))
            spelt = text in self.names or text in LETTERS or _SPELT.search(text)
            wordlike = len(text) > 2 or text[0].isupper() or text[0] in FUNCTION_LETTERS
            applied = wordlike and _APPLIED.match(self.source, self.at, self.end)
            if spelt or applied or (known and len(text) > 2):
                name = text if text in LETTERS or text in FUNCTIONS else f"mathrm{{{text}}}"
                raise self.error(
                    rf"this has two readings: write \{name} for one word, "
                    f"or {' '.join(text)} for a product"
                )
        for self.start, letter in enumerate(text, self.start):  # noqa: B020
            self.at = self.start + 1
            self.emit("letter", letter)

    def command(self, name: str) -> None:
        if name.startswith("up") and name[2:] in LETTERS:
            name = name[2:]
        if name in _WITH_ARGUMENT:
            self.argument()
        if name in _WIDE:
            self.gap = "line" if self.gap == "line" else "space"
        elif name in LETTERS:
            self.letter(LETTERS[name], name)
        elif name in SYMBOLS:
            self.delimiter(SYMBOLS[name])
        elif name in FUNCTIONS or re.fullmatch(r"arg\s*\\?m(ax|in)", name):
            self.emit("word", FUNCTIONS.get(name, "arg" + name[-3:]))
        elif name in ACCENTS:
            self.emit("accent", ACCENTS[name])
        elif name in _PROSE or name in _UPRIGHT:
            self.upright(self.argument(), name)
        elif name in ("begin", "end"):
            self.environment(name, self.argument())
        elif name == "not":
            self.emit("symbol", "not")
        elif _SIZE.fullmatch(name):
            self.size = name
        elif name in _ADVICE:
            raise self.error(f"\\{name} {_ADVICE[name]}")
        elif name not in _LAYOUT and name not in _WITH_ARGUMENT:
            near = get_close_matches(name[:40], _KNOWN, 1, 0.7)
            advice = f"; the nearest known one is \\{near[0]}" if near else ""
            raise self.error(f"unknown command \\{name[:40]}{advice}")

    def argument(self) -> str:
        if not (opening := _OPENING.match(self.source, self.at, self.end)):
            raise self.error("expected braces after this command")
        self.at = opening.end()
        return self.until_closed()

    def until_closed(self) -> str:
        first, depth = self.at, 1
        for brace in _BRACE.finditer(self.source, first, self.end):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if not depth:
                self.at = brace.end()
                return self.source[first : brace.start()]
        raise self.error("this { is not closed")

    def upright(self, content: str, command: str) -> None:
        """Read the inside of \\text or \\mathrm: a phrase of logic, a long name, or a sign."""
        spaced = re.sub(r"\\[\s,;:!]|~", " ", re.sub("[{}]", "", content)).replace(r"\_", "_")
        text = " ".join(spaced.split())
        phrase = text.strip(" ,.").lower()
        if phrase in _PHRASES:
            self.pieces("," * text.startswith(","))
            self.emit("symbol", _PHRASES[phrase])
        elif NAME.fullmatch(text) and (command in _UPRIGHT or self.is_name(text, spaced)):
            self.emit(
                "word" if len(text) > 1 or text in "ecC" else "letter", FUNCTIONS.get(text, text)
            )
        elif re.fullmatch(r"[0-9]+(\.[0-9]+)?|[^\w\\{}%]?", text):
            self.pieces(text)
        else:
            raise self.error(
                "these words are not read; give a hypothesis apart from the claim, "
                r"and write a long name as \mathrm{name}"
            )

    def is_name(self, text: str, spaced: str) -> bool:
        """Tell a long name in \\text from a word of prose, which follows a value or has spaces."""
        if len(text) == 1 or text in self.names or _APPLIED.match(self.source, self.at, self.end):
            return text == spaced or len(text) == 1 or text in self.functions or text in self.names
        follows = self.tokens and (self.tokens[-1].kind != "symbol" or self.last() in ")]}")
        return text == spaced and not follows

    def environment(self, side: str, name: str) -> None:
        table = name in ("cases", "dcases", "array")
        if not table and name.rstrip("*") not in _DISPLAYS:
            raise self.error(f"the environment {name[:40]!r} is not read")
        if side == "end":
            if not self.environments or self.environments.pop() != name:
                raise self.error(r"this \end has no \begin")
            if table and self.tables:
                self.tables.pop()
                self.emit("symbol", "end")
            return
        self.environments.append(name)
        if name == "array":
            self.argument()
            if self.last() != "⦃":
                raise self.error(r"an array is read only as cases, after \left\{")
            self.start = self.tokens.pop().start
        if table:
            self.tables.append(self.braces)
            self.emit("symbol", "cases")
