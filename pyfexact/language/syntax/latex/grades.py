"""The grades of a fuzzy number: μ_a, μ_i, μ(a), and μ_A(x_i) over a universe."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex.brackets import items, leave_as_factor
from pyfexact.language.syntax.latex.scripts import Scripts, raised, subscripts, with_scripts
from pyfexact.language.syntax.latex.usage import spellings, spelt
from pyfexact.language.syntax.symbols import GRADES, INDEX_LETTERS
from pyfexact.language.syntax.tree import THE_LIST, Node

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

_ELEMENTS = ("x", "u")
_REAL_FUNCTIONS = (*GRADES.values(), "sqrt", "abs", "exp", "ln", "log", "sin", "cos")


def is_index(r: Reader, node: Node) -> bool:
    if node.kind == "name":
        usual = node.name in INDEX_LETTERS and (node.name in "ijn" or node.name not in r.names)
        return usual or node.name in r.indices
    if node.kind == "entry":
        return node in r.usage.permuted or is_index(r, node.args[0])
    return node.kind in ("number", "chain") and all(is_index(r, arg) for arg in node.args)


def _is_real(node: Node) -> bool:
    """Tell whether the form alone shows that this is no fuzzy number."""
    if node.kind == "chain":
        if node.operators[0] in "+-":
            return any(map(_is_real, node.args))
        return all(map(_is_real, node.args[: 1 if node.operators[0] == "^" else None]))
    if node.kind == "name":
        return node.name in (*GRADES, *GRADES.values())
    return node.kind in ("number", "negate") or node.name in _REAL_FUNCTIONS


def grade_name(r: Reader, letter: str, lower: list[Node]) -> str:
    """Give the function that a letter with this subscript is, if it is a grade."""
    indexed = bool(lower) and all(is_index(r, node) for node in lower)
    if letter != "π" and spelt(spellings(letter), r.names) and (indexed or letter not in GRADES):
        return ""
    if letter == "υ":
        beside_mu = "μ" in r.usage.symbols or (bool(lower) and not indexed)
        return "nu" if beside_mu and "ν" not in r.usage.symbols else ""
    if letter in GRADES:
        # Unless the numbers have such a part, η_1 is just another scalar.
        return "" if letter == "η" and indexed and "eta" not in r.functions else GRADES[letter]
    return "" if indexed or not lower else spelt(spellings(letter)[1:], r.functions)


def element(r: Reader, args: list[Node]) -> Node | None:
    """Give the i of (x_i), the place of an element in a finite universe."""
    node = args[0]
    letter = node.args[0].name if node.kind == "entry" and len(node.args) == 2 else node.stem
    if len(args) > 1 or not _claims_universe(r, letter):
        return None
    return node.args[1] if node.args else node.made("number", name=node.name[1:].lstrip("_"))


def _claims_universe(r: Reader, letter: str) -> bool:
    """Let one letter stand for the elements, since x_i and y_i are not the same one."""
    if letter in _ELEMENTS and not r.usage.element:
        r.usage.element = letter
    return bool(letter) and r.usage.element == letter


def at(r: Reader, start: int, sets: Node, index: Node) -> Node:
    """Give the entry of a list, or of each one in A ∪ B."""
    if sets.kind in ("name", "entry"):
        return r.node("entry", start, *(sets.args or [sets]), index)
    if sets.name == "complement" or (sets.kind == "chain" and set(sets.operators) <= set("⊕⊗∨∧")):
        return replace(sets, args=tuple(at(r, arg.start, arg, index) for arg in sets.args))
    raise sets.error(r"give each set its element, as in \mu_{k A(x_i)}")


def _owner(r: Reader, start: int, lower: list[Node]) -> Node:
    first = lower[0]
    if len(lower) == 1 and first.kind == "number" and first.name.isdigit():
        return r.node("name", start, name=THE_LIST + first.name, stem=THE_LIST)
    if all(is_index(r, node) for node in lower):
        return r.node("entry", start, first.made("name", name=THE_LIST), *subscripts(r, lower))
    if len(lower) > 1 or (first in r.juxtaposed and is_index(r, first.args[-1])):
        raise r.ambiguous(start, r.end, r"\mu_{a_i} for an entry", r"\mu_{i a} for a multiple")
    return first


def subscripted(r: Reader, start: int, name: str, scripts: Scripts) -> Node:
    """Read a grade whose number stands in the subscript, with the element that may follow."""
    owner = _owner(r, start, scripts.lower)
    grade = raised(r, start, r.node("call", start, owner, name=name), scripts)
    if not (r.sees("(") and not r.gap and r.starts_factor()):
        return grade
    opening, text, plain = r.token, r.quote(start, r.end), r.usage.plain & {*_ELEMENTS}
    args = items(r)
    inside = args[0]
    readings = (
        f"{text} alone, or {text}(x_i) over a universe, for a grade",
        rf"{text} \cdot {r.quote(opening.start, r.end)} for a product",
    )
    if index := element(r, args):
        owner = at(r, start, owner, index)
    elif inside.kind not in ("name", "entry"):
        return leave_as_factor(r, grade, opening, args)
    elif len(args) == 1 and inside.name not in r.names and _claims_universe(r, inside.name):
        # μ_A(x) is about any one element, as long as x means nothing else.
        r.usage.plain -= {inside.name} - plain
        r.usage.special[inside.name] = r.node("name", start), *readings
    else:
        raise r.ambiguous(start, r.end, *readings)
    return with_scripts(
        r, start, raised(r, start, r.node("call", start, owner, name=name), scripts)
    )


def applied(r: Reader, start: int, letter: str, inside: Node, product: str) -> Node | None:
    """Give the call that μ(…) is, or None where it is a product, as μ(1 - ν) is."""
    name = grade_name(r, letter, [])
    scalar = letter == "η" and inside.kind not in ("name", "entry") and name not in r.functions
    if not name or scalar or _is_real(inside):
        return None
    readings = rf"{letter}_{{{r.quote(inside.start, inside.end)}}} for a grade", product
    summed = inside.kind == "chain" and inside.operators[0] in "+-"
    if summed if letter == "π" else spelt(spellings(letter), r.names):
        raise r.ambiguous(start, r.end, *readings)
    node = r.node("call", start, inside, name=name)
    if letter != "π":
        r.usage.special[letter] = node, *readings
    return node
