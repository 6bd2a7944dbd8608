"""Write boxes as LaTeX that needs no package, and that Markdown leaves alone."""

import re

from pyfexact.exact.limits import too_deep
from pyfexact.language.syntax.symbols import LETTERS, SYMBOLS
from pyfexact.language.syntax.tree import Node
from pyfexact.language.typeset.boxes import EMPTY, Box
from pyfexact.language.typeset.layout import lay_out

# The first command of a symbol wins. Plain LaTeX has no \lt or \gt.
_COMMANDS = {symbol: f"\\{name}" for name, symbol in reversed([*LETTERS.items(), *SYMBOLS.items()])}
_COMMANDS |= {"<": "<", ">": ">", "/": "/", "_": r"\_"}
_SPACES = {"thin": r"\thinspace", "wide": "\\ "}
# \left and \right allow no line break, so longer contents get brackets of a fixed size.
_LONGEST_UNBROKEN = 100


def _glued(*pieces: str) -> str:
    """Join pieces, with a space where a command or a run of letters would otherwise go on."""
    parts = [""]
    for piece in filter(None, pieces):
        apart = piece[0].isalnum() and parts[-1][-1:].isalpha()
        parts.append(" " * apart + piece)
    return "".join(parts)


def _escaped(character: str) -> str:
    """Give a run of ASCII as it is, and a letter that LaTeX lacks by its code point."""
    if character.isascii() and character.isalnum():
        return character
    if character in LETTERS.values() or character == "_":
        return _COMMANDS[character]
    return rf"{{\scriptstyle\mathrm{{U{ord(character):04X}}}}}"


def _word(text: str) -> str:
    return _glued(*map(_escaped, re.findall(r"[A-Za-z0-9]+|.", text, re.DOTALL)))


def _fence(box: Box) -> str:
    opening, closing = (_COMMANDS.get(bracket, bracket) for bracket in box.text)
    inside = box.parts[0]
    if inside.tall and inside.width > _LONGEST_UNBROKEN:
        opening, closing = rf"\Bigl{opening}", rf"\Bigr{closing}"
    elif inside.tall or box.text == "||":
        opening, closing = rf"\left{opening}", rf"\right{closing}"
    return _glued(opening, _latex(inside), closing)


def _scripts(box: Box) -> str:
    base, low, high = box.parts
    text = f"{{{_latex(base)}}}" if base.kind == "scripts" else _latex(base)
    if low != EMPTY:
        # Between two punctuation marks, Markdown takes _ for the start of an emphasis.
        text += f"_{' ' * (not text[-1].isalnum())}{{{_latex(low)}}}"
    return text if high == EMPTY else f"{text}^{{{_latex(high)}}}"


def _latex(box: Box) -> str:
    kind, text = box.kind, box.text
    if kind == "fence":
        return _fence(box)
    if kind in ("scripts", "limits"):
        return _scripts(box)
    parts = [*map(_latex, box.parts)]
    match kind:
        case "row":
            return _glued(*parts)
        case "number":
            return ".".join(map(_word, text.split(".")))
        case "letter":
            return _word(text)
        case "word":
            return rf"\mathrm{{{_word(text)}}}"
        case "function":
            return rf"\mathop{{\mathrm{{{text}}}}}" if text.startswith("arg") else f"\\{text}"
        case "prose":
            return rf"\textrm{{{text}}}"
        case "space":
            return _SPACES[text]
        case "sign":
            return f" {_COMMANDS.get(text, text)} "
        case "accent":
            return f"\\{text}{{{parts[0]}}}"
        case "fraction":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "root":
            return rf"\sqrt[{parts[1]}]{{{parts[0]}}}" if parts[1] else rf"\sqrt{{{parts[0]}}}"
        case "stack":
            return rf"{parts[0]} \atop {'; '.join(parts[1:])}"
        case "cases":
            rows = r" \cr ".join(map(" & ".join, zip(parts[::2], parts[1::2], strict=True)))
            return rf"\left\lbrace\begin{{array}}{{ll}} {rows} \end{{array}}\right."
    return _COMMANDS.get(text, text) + " " * (text == ",")


def to_latex(node: Node) -> str:
    r"""Typeset a tree as the inside of a LaTeX formula.

    >>> from pyfexact.language.syntax.parser import parse
    >>> print(to_latex(parse("mu(k*(a ⊕ b)) <= sqrt(lambda)/2")))
    \mu_{k(a \oplus b)} \le \frac{\sqrt{\lambda}}{2}
    """
    try:
        return _latex(lay_out(node))
    except RecursionError:
        raise too_deep() from None
