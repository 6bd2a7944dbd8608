"""What a letter stands for: a name, an entry, a grade or a function."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, count, pairwise
from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex import factors
from pyfexact.language.syntax.latex.brackets import enclosing, items
from pyfexact.language.syntax.latex.ellipses import DOTS
from pyfexact.language.syntax.latex.scripts import Scripts, raised, read_scripts, subscripts
from pyfexact.language.syntax.symbols import (
    FUNCTION_LETTERS,
    GRADES,
    INDEX_LETTERS,
    LETTERS,
    SHAPES,
    commands,
)
from pyfexact.language.syntax.tree import THE_LIST, Node, with_indeterminate

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

_SIGNS = ("+", "-", "⊕", "⊖", "∨", "∧")
_REAL_FUNCTIONS = (*GRADES.values(), "sqrt", "abs", "exp", "ln", "log", "sin", "cos")


class Usage:
    """How the formula as a whole uses its letters."""

    def __init__(self, r: Reader) -> None:
        self.r = r
        printed = [token for token in r.tokens if token.text not in ("{", "}")]
        self.letters = {token.text for token in printed if token.kind == "letter"}
        self.values = {a.text for a, b in pairwise(printed) if b.text not in "([^_′" or not b.text}
        # Letters read as a name, and those read otherwise with the two ways to write them.
        self.plain: dict[str, Node] = {}
        self.special: dict[str, tuple[Node, str, str]] = {}
        self.guessed: list[Node] = []
        # Entries written as σ(i), and the letter for the elements of the universe.
        self.permuted: set[Node] = set()
        self.element = ""
        last = max((at for at, token in enumerate(printed) if token.text == "∀"), default=0)
        self.quantifier = -1 if any(t.text == ":" for t in printed[last:]) else printed[last].start
        self.quantified = frozenset(token.text for token in printed[last + 1 : last + 2])

    def quantified_after(self, place: int) -> frozenset[str]:
        """Give the index of a ∀ that is still to come, as in Σ_{j ≠ i} x_j ≤ 1 for all i."""
        return self.quantified if self.quantifier > place else frozenset()

    def spellings(self, letter: str) -> list[str]:
        shapes = [shape for shape, command in SHAPES.items() if LETTERS[command] == letter]
        return [letter, *commands(LETTERS, letter), *shapes]

    def spelling(self, letter: str) -> str:
        return next((name for name in self.spellings(letter) if name in self.r.names), letter)

    def fresh_index(self, terms: Sequence[Node]) -> str:
        taken = self.r.indices.union(*(term.free for term in terms), self.r.parameters)
        return next(x for x in chain("ijkl", (f"i{n}" for n in count(1))) if x not in taken)

    def check(self, tree: Node) -> None:
        for letter, (node, *readings) in self.special.items():
            if letter in self.plain:
                raise self.r.ambiguous(node.start, node.end, *readings)
        for index in self.guessed:
            if index.name in tree.free:
                raise self.r.ambiguous(
                    index.start,
                    index.end,
                    r"_{i,j,\ i \ne j} for two indices",
                    r"_{j,\ j \ne i} for one",
                )
        pending, seen = [tree], {tree}
        while pending:
            if (node := pending.pop()).kind == DOTS:
                raise node.error("dots are read only between the first and the last terms")
            pending += (arg for arg in node.args if arg not in seen)
            seen.update(node.args)


def _is_index(r: Reader, node: Node) -> bool:
    if node.kind == "name":
        usual = node.name in "ijn" or (node.name in INDEX_LETTERS and node.name not in r.names)
        return usual or node.name in r.indices
    if node.kind == "entry":
        return node in r.usage.permuted or _is_index(r, node.args[0])
    return node.kind in ("number", "chain") and all(_is_index(r, arg) for arg in node.args)


def _is_real(node: Node) -> bool:
    """Tell whether the form alone shows that this is no fuzzy number."""
    if node.kind == "chain":
        if node.operators[0] in "+-":
            return any(map(_is_real, node.args))
        return all(map(_is_real, node.args[: 1 if node.operators[0] == "^" else None]))
    if node.kind == "name":
        return node.name in (*GRADES, *GRADES.values())
    return node.kind in ("number", "negate") or node.name in _REAL_FUNCTIONS


def named(r: Reader, scripted: bool = True) -> Node:
    """Read a letter or a word with its accents, its scripts and any brackets that it takes."""
    start, accents, covered = r.token.start, [], 0
    while r.token.kind == "accent":
        accents.append(r.take().text)
        covered = max(covered, r.partner.get(r.at, 0))
        if any(token.text in _SIGNS for token in r.ahead(2)) and r.at + 2 < covered:
            raise r.node("name", start).error(_accent_advice(accents))
    head = r.token
    if head.kind not in ("letter", "word"):
        raise r.node("name", start).error(_accent_advice(accents))
    r.take()
    suffix = "".join(f"_{accent}" for accent in reversed(accents))
    stems = [stem + suffix for stem in r.usage.spellings(head.text)]
    scripts = read_scripts(r, start, stems) if scripted else Scripts()
    if r.raw and r.at <= covered:
        raise r.node("name", start).error(_accent_advice(accents))
    stems = [stem + "".join(f"_{mark}" for mark in scripts.marks) for stem in stems]
    if "bar" in accents and not r.names.intersection(stems):
        raise r.ambiguous(
            start,
            r.end,
            rf"{head.text}^{{\mathrm{{c}}}} for the complement",
            rf"\tilde {head.text} or a declared {stems[0]} for another name",
        )
    first = scripts.lower[0] if len(scripts.lower) == 1 else None
    digits = first.name if first and first.kind == "number" and first.name.isdigit() else ""
    label = scripts.label or digits
    whole = [stem + joint + label for stem in stems for joint in ("_", "")] if label else stems
    if label or not scripts.lower:
        function = next((name for name in whole if name in r.functions), "")
        grade = head.text in GRADES and not label and function in ("μ", "ν", "π", *GRADES.values())
        if scripted and function and not grade and r.sees("(", "[", "⦃", "⟨"):
            return _call(r, start, function, scripts)
    known = next((name for name in whole if name in r.names), "")
    stem = next((name for name in stems if name in r.names), stems[0])
    if not (known and label) and (grade_name := _grade_name(r, head.text, stems, scripts)):
        if accents or scripts.marks or scripts.label:
            if scripts.lower or scripts.label:
                raise r.node("name", start).error(r"mark the number, not its grade: \mu_{a'}")
        elif scripts.lower:
            return _subscripted_grade(r, start, grade_name, scripts)
    if head.text == "e" and stem == "e" and not (scripts.lower or label):
        if euler := _euler(r, start, head.kind == "word", scripts):
            return euler
    if label:
        if known and digits:
            stem = known.removesuffix(digits).rstrip("_")
        name = known or stem + "_" * (not digits) + label
        node = r.node("name", start, name=name, stem=stem if digits else "")
    else:
        node = Node("name", r.source, start, head.end, name=stem, latex=True)
        if scripts.lower:
            if stem == "C" and scripts.power and first and first.name == "n" and "C" not in r.names:
                raise r.ambiguous(start, r.end, "a formula for the binomial", "(C_n)^k for a power")
            node = r.node("entry", start, node, *subscripts(r, scripts.lower))
    if scripted and r.sees("(", "[") and not r.gap and factors.starts_factor(r):
        if head.kind == "word" and len(head.text) > 1 and not known and stem not in r.names:
            if node.kind != "name":
                raise node.error("a function takes no subscript; pass it as an argument")
            return _call(r, start, node.name, scripts)
        return _before_bracket(r, start, head.text, node, scripts)
    if scripted and head.text in ("min", "max") and r.sees("⦃"):
        return _call(r, start, head.text, scripts)
    operator = (head.kind == "word" and len(head.text) > 1) or head.text == "Δ"
    if scripted and operator and not known and node.kind == "name" and factors.starts_factor(r):
        text = r.quote(start, r.end)
        raise r.ambiguous(start, r.token.end, f"{text}(…) for a function", rf"{text} \cdot …")
    if node.kind == "name" and node.name in r.usage.spellings(head.text):
        r.usage.plain.setdefault(head.text, node)
    return raised(r, start, node, scripts)


def _accent_advice(accents: list[str]) -> str:
    complement = r"; write (…)^{\mathrm{c}} for a complement" if "bar" in accents else ""
    return f"an accent is read on one letter only{complement}"


def _call(r: Reader, start: int, name: str, scripts: Scripts) -> Node:
    factors.check_inverse(r, start, scripts)
    opening = r.token
    args = items(r)
    if opening.text == "⟨" and len(args) > 1:
        args = [r.node("tuple", opening.start, *args)]
    node = with_indeterminate(r.node("call", start, *args, name=name))
    return factors.with_scripts(r, start, raised(r, start, node, scripts))


def _euler(r: Reader, start: int, upright: bool, scripts: Scripts) -> Node | None:
    if not upright and ("e" in r.names or scripts.power is None):
        return None
    node = r.node("call", start, scripts.power or r.node("number", start, name="1"), name="exp")
    if not upright:
        r.usage.special["e"] = node, r"\mathrm{e} for Euler's number", "(e)^k for a name"
    return node


def _grade_name(r: Reader, letter: str, stems: list[str], scripts: Scripts) -> str:
    """Give the function that a letter with these scripts is, if it is a grade."""
    declared = bool(r.names.intersection(stems))
    indexed = all(_is_index(r, node) for node in scripts.lower) and bool(scripts.lower)
    if declared and letter != "π" and (indexed or letter not in GRADES):
        return ""
    if letter == "υ":
        beside_mu = "μ" in r.usage.letters or not indexed
        return "nu" if "ν" not in r.usage.letters and beside_mu else ""
    if letter in ("μ", "ν", "π"):
        return GRADES[letter]
    part = next((name for name in commands(LETTERS, letter) if name in r.functions), "")
    return (part or GRADES.get(letter, "")) if not indexed or (letter == "η" and part) else ""


def _element(r: Reader, args: list[Node]) -> Node | None:
    """Give the i of (x_i), the place of an element in a finite universe."""
    node = args[0]
    if len(args) > 1 or (node.kind == "entry" and len(node.args) > 2):
        return None
    letter = node.args[0].name if node.kind == "entry" else node.stem
    if letter not in ("x", "u") or r.usage.element not in ("", letter):
        return None
    r.usage.element = letter
    return node.args[1] if node.args else node.made("number", name=node.name[1:].lstrip("_"))


def _at(r: Reader, start: int, base: Node, index: Node) -> Node:
    if base.kind not in ("name", "entry"):
        raise base.error(r"give each set its element, as in \mu_{A(x_i) \cup B(x_i)}")
    return r.node("entry", start, *(base.args or [base]), index)


def _subscripted_grade(r: Reader, start: int, name: str, scripts: Scripts) -> Node:
    owner = first = scripts.lower[0]
    if len(scripts.lower) == 1 and first.kind == "number":
        owner = r.node("name", start, name=THE_LIST + first.name, stem=THE_LIST)
    elif all(_is_index(r, node) for node in scripts.lower):
        the_list = first.made("name", name=THE_LIST)
        owner = r.node("entry", start, the_list, *subscripts(r, scripts.lower))
    elif len(scripts.lower) > 1 or (first in r.juxtaposed and _is_index(r, first.args[-1])):
        raise r.ambiguous(start, r.end, r"\mu_{a_i} for an entry", r"\mu_{i a} for a multiple")
    node = r.node("call", start, owner, name=name)
    if not (r.sees("(") and not r.gap and factors.starts_factor(r)):
        return raised(r, start, node, scripts)
    opening, text = r.token, r.quote(start, r.end)
    before = raised(r, start, node, scripts)
    args = items(r)
    if index := _element(r, args):
        node = r.node("call", start, _at(r, start, owner, index), name=name)
        return factors.with_scripts(r, start, raised(r, start, node, scripts))
    if args[0].kind in ("name", "entry"):
        raise r.ambiguous(
            start,
            r.end,
            f"{text} alone, or {text}(x_i) over a universe, for a grade",
            rf"{text} \cdot {r.quote(opening.start, r.end)} for a product",
        )
    return _product(r, before, opening.start, opening.text, args)


def _product(r: Reader, left: Node, start: int, opening: str, args: list[Node]) -> Node:
    """Leave brackets that turned out to be a factor of their own for the product to take."""
    node = enclosing(r, start, opening, args)
    r.closed.add(node)
    r.pending = factors.with_scripts(r, start, node), start
    return left


def _before_bracket(r: Reader, start: int, letter: str, node: Node, scripts: Scripts) -> Node:
    """Decide on a letter that is no known function and has brackets after it."""
    opening, text = r.token, r.quote(start, r.end)
    before = raised(r, start, node, scripts)
    args = items(r)
    inside, single = args[0], len(args) == 1
    atom = not single or inside.kind in ("name", "entry", "number", "for")
    stem = node.args[0].name if node.args else node.stem or node.name
    declared = stem in r.names or node.name in r.names
    product = rf"{text} \cdot {r.quote(opening.start, r.end)} for a product"
    bare = node.kind == "name" and node.name in r.usage.spellings(letter)
    grade = _grade_name(r, letter, [stem], scripts) if bare and single else ""
    if letter == "η" and not atom and "eta" not in r.functions:
        grade = ""
    if grade and not _is_real(inside):
        readings = rf"{text}_{{{r.quote(inside.start, inside.end)}}} for a grade", product
        summed = inside.kind == "chain" and inside.operators[0] in "+-"
        if summed if letter == "π" else declared:
            raise r.ambiguous(start, r.end, *readings)
        found = r.node("call", start, inside, name=grade)
        if letter != "π":
            r.usage.special[letter] = found, *readings
    elif r.in_subscript and single and _is_index(r, inside) and letter not in INDEX_LETTERS:
        found = _at(r, start, node, inside)
        r.usage.permuted.add(found)
    elif letter.isupper() and (index := _element(r, args)):
        found = _at(r, start, node, index)
    else:
        usual = letter in FUNCTION_LETTERS or letter.isupper()
        if atom or (usual and not declared and letter not in r.usage.values):
            function = f"a definition of {node.name or stem} for a function"
            raise r.ambiguous(start, r.end, product, function)
        if bare:
            r.usage.plain.setdefault(letter, node)
        return _product(r, before, opening.start, opening.text, args)
    factors.check_inverse(r, start, scripts)
    return factors.with_scripts(r, start, raised(r, start, found, scripts))
