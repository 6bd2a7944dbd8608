"""Brackets: groups, pairs, lists, absolute values and the arguments of a function."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex.cursor import CLOSING
from pyfexact.language.syntax.latex.ellipses import comprehension
from pyfexact.language.syntax.latex.limits import bound, scripted_limits
from pyfexact.language.syntax.latex.scripts import with_scripts
from pyfexact.language.syntax.latex.tokens import Token
from pyfexact.language.syntax.symbols import INDEX_LETTERS
from pyfexact.language.syntax.tree import Node

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

_FUNCTIONS = {"|": "abs", "⎸": "abs", "⌊": "floor", "⌈": "ceil"}


def items(r: Reader) -> list[Node]:
    """Read from one bracket to its partner. Items with dots come as one `for` node."""
    opening = r.take()
    with r.enclosed(bars=opening.text == "|", subscript=r.in_subscript):
        found = [r.statement()]
        while r.takes(","):
            found.append(r.statement())
    r.expect(CLOSING.get(opening.text, "|"))
    listed = comprehension(r, r.node("list", opening.start), found)
    return [listed] if listed else found


def bracketed(r: Reader) -> Node:
    opening = r.token
    return enclosing(r, opening.start, opening.text, items(r))


def enclosing(r: Reader, start: int, opening: str, found: list[Node]) -> Node:
    """Give what some items mean in brackets that follow no function."""
    if len(found) > 1:
        if opening not in "(⟨[":
            raise r.node("list", start).error("write a pair as (x, y) and a list as [x, y]")
        return r.node("list" if opening == "[" else "tuple", start, *found)
    if opening in _FUNCTIONS:
        return r.node("call", start, *found, name=_FUNCTIONS[opening])
    if not r.sees("_"):
        return found[0]
    _, index, sign = r.ahead(3)
    ranged = sign.text == "=" and sign.start < r.tokens[r.partner.get(r.at + 1, r.at)].start
    unbound = index.text in (found[0].free & INDEX_LETTERS) - r.indices - r.parameters - {"n"}
    if opening == "[" or unbound or ranged:
        return bound(r, start, scripted_limits(r), found[0])
    return found[0]


def leave_as_factor(r: Reader, left: Node, opening: Token, found: list[Node]) -> Node:
    """Give `left`, and leave the brackets that were read after it for the product to take."""
    node = enclosing(r, opening.start, opening.text, found)
    r.closed.add(node)
    r.pending = with_scripts(r, opening.start, node), opening.start
    return left
