"""Lay a tree out in boxes as papers print it, with the fewest brackets that keep one reading."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from pyfexact.language.syntax.symbols import INDEX_LETTERS, RELATIONS
from pyfexact.language.syntax.tree import COMPARISONS, LATTICE, Node
from pyfexact.language.typeset.boxes import (
    COMMA,
    WIDE,
    Box,
    fenced,
    joined,
    row,
    scripted,
    sign,
)
from pyfexact.language.typeset.calls import call, limited
from pyfexact.language.typeset.names import name_boxes
from pyfexact.language.typeset.pieces import Level, Piece
from pyfexact.language.typeset.products import product

_RELATIONS = {operator: symbol for symbol, operator in RELATIONS.items()}
_TRIGONOMETRIC = ("sin", "cos", "tan")


def _number(node: Node) -> Piece:
    digits, _, exponent = node.name.lower().replace("−", "-").partition("e")
    box = Box("number", ("0" * digits.startswith(".") + digits).removesuffix("."))
    if not exponent:
        return Piece(box)
    minus = [Box("prefix", "-")] * exponent.startswith("-")
    power = scripted(Box("number", "10"), high=row(*minus, Box("number", exponent.lstrip("+-"))))
    return (
        Piece(power, Level.POWER)
        if digits == "1"
        else Piece(row(box, sign("·"), power), Level.PRODUCT, last=node)
    )


@dataclass(frozen=True)
class Layout:
    """Where a node stands: under which indices, and whether in a script or even a subscript."""

    names: Mapping[str, Box]
    functions: frozenset[str]
    indices: frozenset[str] = frozenset()
    small: bool = False
    subscript: bool = False

    def within(self, indices: Iterable[str]) -> Layout:
        return replace(self, indices=self.indices.union(indices))

    def script(self, subscript: bool = False) -> Layout:
        return replace(self, small=True, subscript=subscript)

    def is_index(self, name: str) -> bool:
        return name in self.indices or name in INDEX_LETTERS

    def term(self, node: Node) -> Box:
        return self.piece(node).above(Level.CASES)

    def listed(self, nodes: Iterable[Node]) -> Box:
        return joined((self.piece(node).above(Level.QUANTIFIER) for node in nodes), COMMA)

    def piece(self, node: Node) -> Piece:
        kind, args = node.kind, node.args
        if kind == "number":
            return _number(node)
        if kind == "chain":
            return self.chain(node)
        if kind == "call":
            return call(self, node)
        if kind == "entry":
            return Piece(self.entry(node))
        if kind == "negate":
            operand = self.piece(args[0])
            kept = operand if operand.level > Level.CIRCLED else Piece(fenced(operand.box))
            return kept._replace(box=row(Box("prefix", "-"), kept.box), level=Level.NEGATIVE)
        if kind == "not":
            return Piece(row(Box("prefix", "¬"), self.piece(args[0]).above(Level.POWER)), Level.NOT)
        if kind == "if":
            return Piece(self.cases(node), Level.CASES)
        if kind == "for":
            body = self.within(clause.name for clause in args[1:]).listed(args[:1])
            return Piece(limited(self, node, fenced(body, "[]"), "scripts"), Level.POWER)
        if kind in ("tuple", "list"):
            return Piece(fenced(self.listed(args), "⟨⟩" if kind == "tuple" else "[]"))
        if kind in ("over", "where"):
            return Piece(self.names[node.name]) if kind == "over" else self.piece(args[0])
        return Piece(self.names[node.name])

    def chain(self, node: Node) -> Piece:
        first = node.operators[0]
        if first == "^":
            return self.power(*node.args)
        if first in "*/⊗⊘":
            return product(self, node)
        pieces = [*map(self.piece, node.args)]
        if first in ("and", "or"):
            boxes = (piece.above(Level.CONNECTIVE) for piece in pieces)
            return Piece(
                joined(boxes, WIDE, WIDE, Box("prose", first), WIDE, WIDE), Level.CONNECTIVE
            )
        if first not in COMPARISONS:
            return self.terms(node, pieces)
        parts = [pieces[0].above(Level.CASES)]
        for operator, piece in zip(node.operators, pieces[1:], strict=True):
            # In the middle of a chain, ∧ could join two comparisons.
            level = Level.COMPARISON if piece is pieces[-1] else Level.LATTICE
            parts += [sign(_RELATIONS[operator]), piece.above(level)]
        return Piece(row(*parts), Level.COMPARISON)

    def terms(self, node: Node, pieces: list[Piece]) -> Piece:
        lattice = node.operators[0] in LATTICE
        last_use = {name: at for at, arg in enumerate(node.args) for name in arg.free}
        parts: list[Box] = []
        for at, piece in enumerate(pieces):
            if lattice and at > 1 and node.operators[at - 1] != node.operators[at - 2]:
                parts = [fenced(row(*parts))]
            parts += [sign(node.operators[at - 1])] if at else []
            level = Level.CIRCLED if lattice else Level.NEGATIVE if at else Level.SUM
            captures = any(last_use.get(index, 0) > at for index in piece.open)
            parts.append(fenced(piece.box) if captures else piece.above(level))
        return Piece(row(*parts), Level.LATTICE if lattice else Level.SUM)

    def power(self, base: Node, exponent: Node) -> Piece:
        piece = self.piece(base)
        if exponent.operators == ("/",) and [arg.kind for arg in exponent.args] == [
            "number",
            "name",
        ]:
            top, degree = exponent.args
            if top.name == "1" and (degree.name == "q" or base.operators[:1] in (("+",), ("-",))):
                return Piece(Box("root", "", (piece.box, self.names[degree.name])), Level.POWER)
        high = self.script().piece(exponent).box
        if exponent.kind == "name" and exponent.name in ("c", "C"):
            high = fenced(high)
        if base.kind == "call" and base.name in _TRIGONOMETRIC and exponent.name.isdigit():
            function, *rest = piece.box.parts
            return Piece(row(scripted(function, high=high), *rest), Level.POWER)
        # A bare e^k would be Euler's number, and C_n^k a binomial.
        mistakable = piece.box == Box("letter", "e") or (base.kind, piece.box.first.text) == (
            "entry",
            "C",
        )
        box = fenced(piece.box) if mistakable else piece.above(Level.POWER)
        return Piece(scripted(box, high=high), Level.POWER)

    def entry(self, node: Node) -> Box:
        base = self.piece(node.args[0]).above(Level.POWER)
        if base.kind == "scripts" and base.parts[1].width:
            base = fenced(base)
        return scripted(base, self.subscripts(node))

    def subscripts(self, entry: Node) -> Box:
        return joined(map(self.script(subscript=True).term, entry.args[1:]), COMMA)

    def cases(self, node: Node) -> Box:
        cells: list[Box] = []
        while node.kind == "if":
            condition = row(Box("prose", "if"), WIDE, self.piece(node.args[0]).box)
            cells += [self.piece(node.args[1]).box, condition]
            node = node.args[2]
        return Box("cases", "", (*cells, self.piece(node).box, Box("prose", "otherwise")))


def lay_out(node: Node) -> Box:
    """Lay out a whole formula.

    >>> from pyfexact.language.syntax.parser import parse
    >>> lay_out(parse("x/2")).kind
    'fraction'
    """
    named = [part for part in node.walk() if part.name and part.kind != "number"]
    functions = frozenset(part.name for part in named if part.kind == "call")
    values = {part.name for part in named if part.kind != "call"}
    return Layout(name_boxes(functions) | name_boxes(values), functions).piece(node).box
