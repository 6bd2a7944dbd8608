"""Lay out calls: grades, roots, big operators, quantifiers and plain functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyfexact.language.syntax.symbols import BIG_OPERATORS, ENLARGED, FUNCTIONS, GRADES, commands
from pyfexact.language.syntax.tree import FOLDS, LATTICE, THE_LIST, Node
from pyfexact.language.typeset.boxes import EMPTY, WIDE, Box, fenced, joined, row, scripted, sign
from pyfexact.language.typeset.limits import limits
from pyfexact.language.typeset.pieces import Level, Piece

if TYPE_CHECKING:
    from pyfexact.language.typeset.layout import Layout

_GRADES = {name: letter for letter, name in GRADES.items()}
_GRADES |= {"μ": "μ", "ν": "ν", "π": "π", "hesitancy": "π"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_ARROWS = {"implies": "⇒", "iff": "⇔"}
_QUANTIFIERS = {"all": "∀", "any": "∃"}
_LOGARITHMS = {"log2": "2", "log10": "10"}
# The most symbols that are set small; more go in brackets.
_LONGEST_SCRIPT = 12


def call(layout: Layout, node: Node) -> Piece:
    name, args = node.name, node.args
    if len(args) == 1 and name in FOLDS and args[0].kind == "for":
        return (_quantifier if name in _QUANTIFIERS else _fold)(layout, node)
    if len(args) == 1 and (piece := _unary(layout, name, args[0])):
        return piece
    if name in _ARROWS and len(args) == 2:
        left, right = (layout.piece(arg).above(Level.ARROW) for arg in args)
        return Piece(row(left, sign(_ARROWS[name]), right), Level.ARROW)
    if name in LATTICE.values() and len(args) > 1:
        signs = tuple(commands(LATTICE, name)) * (len(args) - 1)
        return layout.piece(node.made("chain", *args, operators=signs))
    if name == "pair" and len(args) == 2:
        return layout.piece(node.made("tuple", *args))
    level = Level.ATOM if name in ("min", "max") else Level.POWER
    if name in _LOGARITHMS:
        head = scripted(Box("function", "log"), Box("number", _LOGARITHMS[name]))
    elif name in FUNCTIONS.values():
        head = Box("function", commands(FUNCTIONS, name)[0])
    else:
        head, level = (
            Box("word", name) if name in GRADES.values() else layout.names[name],
            Level.ATOM,
        )
    return Piece(row(head, fenced(layout.listed(args))), level)


def _unary(layout: Layout, name: str, arg: Node) -> Piece | None:
    if name in _GRADES:
        return _grade(layout, Box("letter", _GRADES[name]), arg)
    if name in _FENCES:
        return Piece(fenced(layout.piece(arg).box, _FENCES[name]))
    if name in ("sqrt", "cbrt"):
        degree = Box("number", "3") if name == "cbrt" else EMPTY
        return Piece(Box("root", "", (layout.piece(arg).box, degree)), Level.POWER)
    if name == "complement":
        base = layout.piece(arg).above(Level.POWER)
        return Piece(scripted(base, high=Box("word", "c")), Level.POWER)
    if name == "exp" and _is_short(arg):
        return Piece(scripted(Box("word", "e"), high=layout.script().piece(arg).box), Level.POWER)
    return None


def _is_short(node: Node) -> bool:
    for size, part in enumerate(node.walk()):
        if size >= _LONGEST_SCRIPT or part.kind in ("if", "for", "tuple", "list"):
            return False
    return True


def _is_number_of_its_own(layout: Layout, node: Node) -> bool:
    """Tell whether a subscript could not be taken for the index in μ_i."""
    if node.kind == "name":
        return not layout.is_index(node.name) and layout.names[node.name].kind != "word"
    if node.kind == "entry":
        return _is_number_of_its_own(layout, node.args[0])
    if node.kind != "chain" or "/" in node.operators or node.operators[0] in ("and", "or"):
        return False
    owners = node.args[-1:] if node.operators[0] == "*" else node.args
    owners = node.args[:1] if node.operators[0] == "^" else owners
    return _is_short(node) and all(_is_number_of_its_own(layout, arg) for arg in owners)


def _grade(layout: Layout, letter: Box, arg: Node) -> Piece | None:
    if arg.kind == "entry" and arg.args[0].name == THE_LIST:
        return Piece(scripted(letter, layout.subscripts(arg)))
    if arg.stem == THE_LIST:
        return Piece(scripted(letter, Box("number", arg.name.removeprefix(THE_LIST))))
    if _is_number_of_its_own(layout, arg):
        return Piece(scripted(letter, layout.script().term(arg)))
    if letter.text in "μν" or arg.kind == "name":
        return Piece(row(letter, fenced(layout.listed([arg]))))
    # π(a + b) and η(a + b) look like products.
    return Piece(row(Box("word", GRADES[letter.text]), fenced(layout.listed([arg]))))


def limited(layout: Layout, node: Node, base: Box, kind: str) -> Box:
    """Set the limits of a `for` node on a symbol."""
    lines, upper = limits(layout.script(), node, base)
    lower = lines[0] if len(lines) == 1 else Box("stack", "", (*lines,))
    return Box(kind, "", (base, lower, upper))


def _indices(node: Node) -> frozenset[str]:
    return frozenset(clause.name for clause in node.args[1:] if clause.kind == "over")


def _fold(layout: Layout, node: Node) -> Piece:
    inner, indices = node.args[0], _indices(node.args[0])
    symbols = [ENLARGED[sign] for sign in node.operators] or commands(BIG_OPERATORS, node.name)
    head = Box("big", symbols[0]) if symbols else Box("function", node.name)
    body = layout.within(indices).piece(inner.args[0])
    # A last factor without the index, or one that binds it anew, could stand outside.
    idle = body.last is not None and (not body.last.free & indices or body.open & indices)
    if idle or body.level < Level.CIRCLED:
        body = Piece(fenced(body.box))
    box = row(limited(layout, inner, head, "limits"), body.box)
    return Piece(box, Level.FRACTION, indices | body.open)


def _quantifier(layout: Layout, node: Node) -> Piece:
    inner = node.args[0]
    symbol = Box("prefix", _QUANTIFIERS[node.name])
    lines, _ = limits(layout, inner, symbol)
    body = layout.within(_indices(inner)).piece(inner.args[0])
    head = symbol, joined(lines, Box("mark", ";"), WIDE)
    claim = fenced(body.box) if body.level == Level.ARROW else body.box
    return Piece(row(*head, Box("mark", ":"), WIDE, claim), Level.QUANTIFIER)
