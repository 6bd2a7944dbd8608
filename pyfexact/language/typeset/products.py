"""Lay out products and quotients: where a factor needs brackets, and where a dot."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyfexact.language.syntax.symbols import FUNCTION_LETTERS, GRADES
from pyfexact.language.syntax.tree import Node
from pyfexact.language.typeset.boxes import THIN, Box, fenced, row, sign
from pyfexact.language.typeset.pieces import Level, Piece

if TYPE_CHECKING:
    from pyfexact.language.typeset.layout import Layout

_MINUS = Box("prefix", "-")


def _nucleus(node: Node) -> Node:
    """Give what stands under the scripts."""
    while (
        node.operators == ("^",)
        or node.kind == "entry"
        or (node.args and node.name == "complement")
    ):
        node = node.args[0]
    return node


def _between(layout: Layout, left: Node, before: Box, right: Node, after: Box) -> list[Box]:
    """Give a dot where two factors side by side would read as something else."""
    head, first = before.first, after.first
    while head.kind == "accent":
        head = head.parts[0]
    name = _nucleus(left).name if _nucleus(left).kind == "name" else ""
    dot = layout.subscript or first.kind == "number" or after.first.text == "[]"
    dot |= head.kind == "number" and first.kind == "fraction"
    dot |= bool(name) and (head.kind == "word" or head.text == "Δ" or name in layout.functions)
    if first.text == "()" and head.kind == "letter":
        applied = head.text.isupper() or head.text in (*FUNCTION_LETTERS, *GRADES, "υ")
        dot |= (applied and bool(name)) or _nucleus(right).kind not in ("chain", "negate", "call")
    if dot:
        return [sign("·")]
    return [THIN] if first.kind in ("word", "function") else []


def _unsigned(box: Box) -> tuple[list[Box], Box]:
    signed = box.kind == "row" and box.parts[0] == _MINUS
    return ([_MINUS], row(*box.parts[1:])) if signed else ([], box)


def product(layout: Layout, node: Node) -> Piece:
    """Lay out a chain of *, /, ⊗ and ⊘, which groups from the left."""
    slashes = layout.small or node.operators.count("/") > 2
    left, piece = node.args[0], layout.piece(node.args[0])
    parts, level, last, previous = [piece.box], piece.level, piece.last, ""
    for operator, right in zip(node.operators, node.args[1:], strict=True):
        following, circled = layout.piece(right), operator in "⊗⊘"
        if operator == "/" and not slashes:
            minus, top = _unsigned(row(*parts)) if level == Level.NEGATIVE else ([], row(*parts))
            piece = Piece(Box("fraction", "", (top, following.box)), Level.FRACTION)
            parts, last, previous = [*minus, piece.box], None, ""
            left, level = node, Level.NEGATIVE if minus else Level.FRACTION
            continue
        floor = Level.CIRCLED if circled else Level.PRODUCT
        continues = bool(previous) and (circled or previous not in "⊗⊘")
        signed = level == Level.NEGATIVE and not (circled or previous)
        if not continues and level <= floor and not signed:
            piece = Piece(fenced(row(*parts)))
            parts, level = [piece.box], Level.ATOM
        elif piece.open:
            parts[-1] = fenced(parts[-1])
            piece, level = Piece(parts[-1]), level if len(parts) > 1 else Level.ATOM
        if following.level <= floor or (operator == "/" and following.open):
            following = Piece(fenced(following.box))
        if operator != "*":
            parts.append(sign(operator) if circled else Box("mark", "/"))
        elif previous == "/" or (
            left.kind == "negate" and not previous and len(piece.box.parts) > 2
        ):
            parts.append(sign("·"))
        else:
            inner = left.args[0] if left.kind == "negate" else left
            parts += _between(layout, inner, _unsigned(piece.box)[1], right, following.box)
        parts.append(following.box)
        left, piece, previous, last = right, following, operator, following.last or right
        level = min(level, floor)
    return Piece(row(*parts), level, piece.open, last)
