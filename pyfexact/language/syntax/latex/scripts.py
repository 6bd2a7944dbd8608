"""The arguments of commands, and the subscripts and superscripts of a symbol."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex.usage import spellings, spelt
from pyfexact.language.syntax.symbols import INDEX_LETTERS, MARKS
from pyfexact.language.syntax.tree import Node

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader


@dataclass
class Scripts:
    """What is set low and high after a symbol. A `label` is a subscript that is part of a name."""

    lower: list[Node] = field(default_factory=list)
    label: str = ""
    marks: list[str] = field(default_factory=list)
    power: Node | None = None
    complement: bool = False


def argument(r: Reader, script: bool = False) -> Node:
    """Read a group in braces or, as TeX does, one token."""
    token = r.raw
    if token.text == "{":
        r.take(raw=True)
        with r.enclosed():
            node = r.statement()
        r.expect("}")
    elif token.kind == "number" and token.text[0] != ".":
        if len(token.text) > 1 and script:
            sign, text = r.previous.text, r.quote(token.start, token.end)
            raise r.ambiguous(
                r.previous.start,
                token.end,
                f"{sign}{{{text}}}",
                rf"{sign}{{{text[0]}}} \cdot {text[1:]} for what TeX prints",
            )
        if len(token.text) > 2:
            raise r.error("put each argument in braces", token)
        r.take()
        if len(token.text) == 2:
            r.at -= 1
            r.tokens[r.at] = token._replace(text=token.text[1], start=token.start + 1, gap="")
            r.previous = token._replace(end=token.start + 1)
        node = r.node("number", token.start, name=token.text[0])
    elif token.kind in ("letter", "word"):
        r.take()
        node = r.node("name", token.start, name=spelt(spellings(token.text), r.names) or token.text)
        r.usage.plain.add(token.text)
    elif token.text in ("frac", "sqrt") or token.kind == "accent":
        return r.factor(scripted=False)
    else:
        raise r.error("syntax error: expected an argument in braces, as in x^{1/2}", token)
    return node


def _lone(r: Reader) -> list[str]:
    """Give the texts in the next argument, if it is short."""
    end = r.partner.get(r.at, r.at) + 1
    tokens = r.tokens[r.at : end] if end - r.at < 12 else []
    return [token.text for token in tokens if token.text not in ("{", "}")]


def _skip(r: Reader) -> None:
    for _ in range(r.at, r.partner.get(r.at, r.at) + 1):
        r.take(raw=True)


def _subscript(r: Reader, scripts: Scripts, stems: list[str]) -> None:
    token, texts = r.raw, _lone(r)
    label, first = "".join(texts), r.ahead(1)[0]
    known = label not in r.indices and any(
        f"{stem}_{label}" in r.names or {stem + label, f"{stem}_{label}"} & r.functions
        for stem in stems
    )
    is_word = len(texts) == 1 and first.kind == "word" and label not in r.names | r.indices
    if (known and label.isalnum() and not label.isdigit()) or is_word:
        scripts.label = label
        _skip(r)
    elif token.text != "{":
        scripts.lower = [argument(r, script=True)]
        glued = r.raw.start == r.end and r.raw.text in INDEX_LETTERS
        if glued and token.text in INDEX_LETTERS and r.ahead(2)[1].text != "_":
            both = token.text, r.raw.text
            raise r.ambiguous(
                token.start, r.raw.end, "_{{{}{}}}".format(*both), "_{} {}".format(*both)
            )
    else:
        r.take(raw=True)
        if len(texts) == 3 and texts[::2] == ["(", ")"]:
            raise r.ambiguous(
                token.start,
                r.tokens[r.partner[r.at - 1]].end,
                rf"\operatorname{{descending}}(a)_{texts[1]} or ascending for a sorted list",
                f"a_{texts[1]} for an entry",
            )
        with r.enclosed(subscript=True):
            scripts.lower = [r.terms()]
            while r.takes(","):
                scripts.lower.append(r.terms())
        r.expect("}")


def _superscript(r: Reader, scripts: Scripts) -> None:
    token, texts, first = r.raw, _lone(r), r.ahead(1)[0]
    if texts and all(text in MARKS for text in texts):
        scripts.marks += [MARKS[text] for text in texts]
        _skip(r)
        if token.text in "+-" and r.starts_factor():
            raise r.ambiguous(token.start, r.token.end, "x^{-k} for a power", "x^{-} k for a name")
    elif texts == ["∁"] or (texts in (["c"], ["C"]) and first.kind == "word"):
        scripts.complement = True
        _skip(r)
    else:
        scripts.power = argument(r, script=True)


def read_scripts(r: Reader, start: int, stems: list[str] | None = None) -> Scripts:
    """Read the scripts of the symbol at `start`, which may be a name with one of `stems`."""
    scripts = Scripts()
    while r.sees("_", "^", "′"):
        if r.group_start is not None and r.group_start < start:
            raise r.unprinted(r.group_start, r.end)
        sign = r.take()
        if sign.text == "_" and not (scripts.lower or scripts.label):
            _subscript(r, scripts, stems or [])
        elif sign.text == "_" or scripts.power or scripts.complement:
            raise r.error("syntax error: a second script needs brackets, as in (x^2)^3", sign)
        elif sign.text == "^":
            _superscript(r, scripts)
        else:
            scripts.marks.append("prime")
    return scripts


def subscripts(r: Reader, lower: list[Node]) -> list[Node]:
    """Split the ij of a_{ij}."""
    if len(lower) == 1 and lower[0] in r.juxtaposed and lower[0] not in r.closed:
        lower, first = [*lower[0].args], lower[0].args[0]
        if first.kind == "number" and first.name != "1":
            rest = r.quote(lower[1].start, lower[-1].end)
            raise r.ambiguous(
                first.start,
                lower[-1].end,
                f"{first.name},{rest} for two subscripts",
                rf"{first.name} \cdot {rest} for one",
            )
    for part in (part for node in lower for part in (node, *node.args)):
        if part in r.juxtaposed and part.args[0].kind != "number":
            raise r.ambiguous(part.start, part.end, "i,j for two subscripts", r"i \cdot j for one")
    return lower


def raised(r: Reader, start: int, base: Node, scripts: Scripts) -> Node:
    """Apply what stands in the superscript."""
    if scripts.complement:
        return r.node("call", start, base, name="complement")
    if (power := scripts.power) is None:
        return base
    bracketed, text = power in r.closed, r.quote(start, r.end)
    if power.kind == "name" and power.name in "cC" and not bracketed and base.kind != "number":
        raise r.ambiguous(
            start, r.end, r"a^{\mathrm{c}} for the complement", f"a^{{({power.name})}} for a power"
        )
    graded = base.kind == "call" and base.name in ("mu", "nu") and power.name in ("L", "U")
    labelled = bracketed and power.kind in ("name", "number") and power.name not in "cC"
    if labelled or (graded and power.name not in r.names):
        advice = rf"^{{1 \cdot {power.name}}} for a power"
        raise r.ambiguous(start, r.end, advice, f"a name or function of your own for {text}")
    return r.chain(start, [base, power], "^")


def with_scripts(r: Reader, start: int, node: Node) -> Node:
    """Read what is set low or high after something that is no name."""
    scripts = read_scripts(r, start)
    if scripts.marks or scripts.label:
        raise r.node("name", start).error("only a letter can take a mark or a label")
    if scripts.lower:
        node = r.node("entry", start, node, *subscripts(r, scripts.lower))
    return raised(r, start, node, scripts)


def check_inverse(r: Reader, start: int, scripts: Scripts) -> None:
    """Refuse the -1 of f^{-1}(x)."""
    if scripts.power is not None and scripts.power.kind == "negate":
        raise r.ambiguous(
            start,
            r.end,
            r"the inverse by a name of its own, such as \arcsin",
            r"\frac{1}{f(x)} for the reciprocal",
        )
