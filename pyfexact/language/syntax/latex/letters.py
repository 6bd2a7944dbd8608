"""What a letter or a word stands for: a name, an entry, a grade or a function."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex import grades
from pyfexact.language.syntax.latex.brackets import items, leave_as_factor
from pyfexact.language.syntax.latex.scripts import (
    Scripts,
    check_inverse,
    raised,
    read_scripts,
    subscripts,
    with_scripts,
)
from pyfexact.language.syntax.latex.tokens import Token
from pyfexact.language.syntax.latex.usage import spellings, spelt
from pyfexact.language.syntax.symbols import FUNCTION_LETTERS, GRADES, INDEX_LETTERS
from pyfexact.language.syntax.tree import Node, with_indeterminate

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

_SIGNS = ("+", "-", "⊕", "⊖", "∨", "∧")


@dataclass
class _Symbol:
    """A letter or word with its accents and scripts. `stems` are its spellings with the accents."""

    start: int
    head: Token
    stems: list[str]
    scripts: Scripts

    @property
    def digits(self) -> str:
        lower = self.scripts.lower
        return (
            lower[0].name
            if [n.kind for n in lower] == ["number"] and "." not in lower[0].name
            else ""
        )

    @property
    def label(self) -> str:
        return self.scripts.label or self.digits

    @property
    def names(self) -> list[str]:
        """What it may be called in plain text, unless it is an entry."""
        if self.label:
            return [stem + joint + self.label for stem in self.stems for joint in ("_", "")]
        return [] if self.scripts.lower else self.stems

    @property
    def is_decorated(self) -> bool:
        return self.stems[0] != self.head.text

    @property
    def is_bare(self) -> bool:
        return not (self.is_decorated or self.label or self.scripts.lower)

    @property
    def is_long(self) -> bool:
        return len(self.head.text) > 1


def _symbol(r: Reader, scripted: bool) -> _Symbol:
    start, accents, covered = r.token.start, [], 0
    while r.token.kind == "accent":
        accents.append(r.take().text)
        covered = max(covered, r.partner.get(r.at, 0))
        if r.at + 2 < covered and any(token.text in _SIGNS for token in r.ahead(2)):
            raise r.node("name", start).error(_one_letter(accents))
    head = r.take()
    if head.kind not in ("letter", "word"):
        raise r.node("name", start).error(_one_letter(accents))
    stems = ["_".join([stem, *reversed(accents)]) for stem in spellings(head.text)]
    scripts = read_scripts(r, start, stems) if scripted else Scripts()
    if r.is_before(covered):
        raise r.node("name", start).error(_one_letter(accents))
    stems = ["_".join([stem, *scripts.marks]) for stem in stems]
    symbol = _Symbol(start, head, stems, scripts)
    if "bar" in accents and not spelt(stems + symbol.names, r.names):
        complement = rf"{head.text}^{{\mathrm{{c}}}} for the complement"
        other = rf"\tilde {head.text} or a declared {stems[0]} for another name"
        raise r.ambiguous(start, r.end, complement, other)
    return symbol


def _one_letter(accents: list[str]) -> str:
    complement = r"; write (…)^{\mathrm{c}} for a complement" if "bar" in accents else ""
    return f"an accent is read on one letter only{complement}"


def _variable(r: Reader, symbol: _Symbol) -> Node:
    """Give a symbol as a name or an entry."""
    start, digits, scripts = symbol.start, symbol.digits, symbol.scripts
    known, stem = spelt(symbol.names, r.names), spelt(symbol.stems, r.names) or symbol.stems[0]
    if digits:
        stem = known.removesuffix(digits).rstrip("_") or stem
        return r.node("name", start, name=known or stem + digits, stem=stem)
    if scripts.label:
        return r.node("name", start, name=known or f"{stem}_{scripts.label}")
    node = r.node("name", start, name=stem)
    node = node if symbol.is_decorated else replace(node, end=symbol.head.end)
    if not scripts.lower:
        return node
    if (stem, scripts.lower[0].name) == ("C", "n") and scripts.power and stem not in r.names:
        raise r.ambiguous(start, r.end, "a formula for the binomial", "(C_n)^k for a power")
    return r.node("entry", start, node, *subscripts(r, scripts.lower))


def _euler(r: Reader, symbol: _Symbol) -> Node | None:
    upright, power = symbol.head.kind == "word", symbol.scripts.power
    if symbol.head.text != "e" or not symbol.is_bare or symbol.scripts.complement:
        return None
    if not upright and ("e" in r.names or power is None):
        return None
    node = r.node(
        "call", symbol.start, power or r.node("number", symbol.start, name="1"), name="exp"
    )
    if not upright:
        r.usage.special["e"] = node, r"\mathrm{e} for Euler's number", "(e)^k for a name"
    return node


def _call(r: Reader, symbol: _Symbol, name: str) -> Node:
    start, opening = symbol.start, r.token
    check_inverse(r, start, symbol.scripts)
    args = items(r)
    if opening.text == "⟨" and len(args) > 1:
        args = [r.node("tuple", opening.start, *args)]
    node = with_indeterminate(r.node("call", start, *args, name=name))
    return with_scripts(r, start, raised(r, start, node, symbol.scripts))


def named(r: Reader, scripted: bool = True) -> Node:
    """Read a letter or a word with its accents, its scripts and any brackets that it takes."""
    symbol = _symbol(r, scripted)
    start, letter, scripts = symbol.start, symbol.head.text, symbol.scripts
    function = letter if letter in ("min", "max") else spelt(symbol.names, r.functions)
    is_grade = letter in GRADES and symbol.is_bare
    if scripted and function and not is_grade and r.sees("(", "[", "⦃", "⟨"):
        return _call(r, symbol, function)
    declared = bool(spelt(symbol.names, r.names))
    grade = grades.grade_name(r, letter, scripts.lower)
    if grade and (scripts.lower or scripts.label) and not declared:
        if not (symbol.is_decorated or scripts.label):
            return grades.subscripted(r, start, grade, scripts)
        if not spelt(symbol.stems, r.names):
            raise r.node("name", start).error(r"mark the number, not its grade, as in \mu_{a'}")
    if euler := _euler(r, symbol):
        return euler
    node = _variable(r, symbol)
    declared |= bool(spelt(symbol.stems, r.names))
    if scripted and r.starts_factor():
        if r.sees("(", "[") and not r.gap:
            if declared or not symbol.is_long:
                return _before_bracket(r, symbol, node, declared)
            if node.kind != "name":
                raise node.error("a function takes no subscript; pass it as an argument")
            return _call(r, symbol, node.name)
        if (symbol.is_long or letter == "Δ") and node.kind == "name" and not declared:
            text = r.quote(start, r.end)
            readings = f"{text}(…) for a function", rf"{text} \cdot … for a product"
            raise r.ambiguous(start, r.token.end, *readings)
    r.usage.plain |= {letter} if symbol.is_bare else set()
    return raised(r, start, node, scripts)


def _before_bracket(r: Reader, symbol: _Symbol, node: Node, declared: bool) -> Node:
    """Decide on a letter that is no known function and has brackets after it."""
    start, letter, opening = symbol.start, symbol.head.text, r.token
    text, before = r.quote(start, r.end), raised(r, start, node, symbol.scripts)
    args = items(r)
    inside, single = args[0], len(args) == 1
    product = rf"{text} \cdot {r.quote(opening.start, r.end)} for a product"
    found = grades.applied(r, start, letter, inside, product) if symbol.is_bare and single else None
    permutes = r.in_subscript and single and letter not in INDEX_LETTERS
    if not found and permutes and grades.is_index(r, inside):
        found = grades.at(r, start, node, inside)
        r.usage.permuted.add(found)
    if not found and letter.isupper() and (index := grades.element(r, args)):
        found = grades.at(r, start, node, index)
    if found:
        check_inverse(r, start, symbol.scripts)
        return with_scripts(r, start, raised(r, start, found, symbol.scripts))
    # Nobody puts a lone factor in brackets, and some letters are functions by custom.
    lone = not single or inside.kind in ("name", "entry", "number", "for")
    customary = letter in FUNCTION_LETTERS or letter.isupper()
    if lone or (customary and not declared and letter not in r.usage.values):
        function = f"a definition of {node.name or letter} for a function"
        if node.kind == "entry":
            function = f"{letter}(...), with the subscript as an argument, for a function"
        raise r.ambiguous(start, r.end, product, function)
    r.usage.plain |= {letter} if symbol.is_bare else set()
    return leave_as_factor(r, before, opening, args)
