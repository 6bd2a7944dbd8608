"""Turn a_1, a_2, …, a_n into a comprehension, where the terms fit one pattern."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count
from typing import TYPE_CHECKING

from pyfexact.language.syntax.tree import LATTICE, Node
from pyfexact.language.syntax.writer import written

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

# The kind of node that dots have until they are resolved.
DOTS = "dots"
_FOLDS = {"+": "sum", "⊕": "sum", "*": "prod", "⊗": "prod", **LATTICE}
_ADVICE = r"write it with an index, as in \sum_{i=1}^{n} a_i or [a_i]_{i=1}^{n}"


def _indexed(term: Node) -> Node:
    """Write each a_1 as an entry, so that it can be compared with a_n."""

    def entry(node: Node) -> Node | None:
        if not node.stem:
            return None
        digits = node.made("number", name=node.name.removeprefix(node.stem).lstrip("_"))
        return node.made("entry", node.made("name", name=node.stem), digits)

    return term.rewritten(entry)


def _is_whole(node: Node) -> bool:
    return node.kind == "number" and node.name.isdigit() and len(node.name) < 10


def _pattern(first: Node, last: Node, index: str, ends: list[tuple[Node, Node]]) -> Node:
    """Put the index where two terms differ, and note in `ends` what stood there."""
    if written(first) == written(last):
        return first if first.kind != "entry" else _named(first)
    shapes = [(node.kind, node.name, node.operators, len(node.args)) for node in (first, last)]
    if shapes[0] != shapes[1]:
        ends.append((first, last))
        return first.made("name", name=index)
    pairs = zip(first.args, last.args, strict=True)
    return replace(first, args=tuple(_pattern(*pair, index, ends) for pair in pairs))


def _named(node: Node) -> Node:
    """Undo `_indexed` on a part that every term shares, since λ_1 may be no entry."""

    def name(part: Node) -> Node | None:
        if part.kind != "entry" or (part.start, part.end) != (part.args[0].start, part.args[0].end):
            return None
        if len(part.args) != 2 or (part.args[0].kind, part.args[1].kind) != ("name", "number"):
            return None
        stem = part.args[0].name
        return replace(part.made("name", name=stem + part.args[1].name), stem=stem)

    return node.rewritten(name)


def _offset(node: Node) -> tuple[str, int] | None:
    """Split n - 1 into n and -1. Anything harder, such as 2^n, hides the step."""
    if _is_whole(node):
        return "", int(node.name)
    if node.kind == "name" or (node.kind, node.name) == ("call", "len"):
        return written(node), 0
    shifted = node.operators in (("+",), ("-",)) and _is_whole(node.args[1])
    if shifted and (base := _offset(node.args[0])):
        return base[0], base[1] + int(node.operators[0] + node.args[1].name)
    return None


def _span(first: Node, term: Node, index: str) -> tuple[Node, Node, Node] | None:
    """Give the pattern of two terms and the index in each, if only an index tells them apart."""
    ends: list[tuple[Node, Node]] = []
    pattern = _pattern(first, term, index, ends)
    if len({(written(low), written(high)) for low, high in ends}) != 1:
        return None
    return (_named(pattern), *ends[0]) if _is_whole(ends[0][0]) else None


def _fresh_index(r: Reader, terms: Sequence[Node]) -> str:
    taken = r.indices.union(r.parameters, *(term.free for term in terms))
    return next(x for x in chain("ijkl", (f"i{n}" for n in count(1))) if x not in taken)


def comprehension(r: Reader, whole: Node, items: Sequence[Node]) -> Node | None:
    """Give the `for` node that some items with dots stand for, or None if there are no dots."""
    dots = [at for at, item in enumerate(items) if item.kind == DOTS]
    if not dots:
        return None
    refusal = whole.error(f"the terms around the dots fit no one pattern; {_ADVICE}")
    if len(dots) > 1 or dots[0] in (0, len(items) - 1) or len(items) > 12:
        raise refusal
    terms, index = [*map(_indexed, items)], _fresh_index(r, items)
    if not (found := _span(terms[0], terms[-1], index)) or not (last := _offset(found[2])):
        raise refusal
    pattern, low, high = found
    if not last[0] and last[1] < int(low.name) + len(items) - 2:
        raise refusal
    for at, term in enumerate(terms[1:-1], 1):
        if at != dots[0]:
            step = ("", int(low.name) + at)
            wanted = step if at < dots[0] else (last[0], last[1] + at + 1 - len(terms))
            found = _span(terms[0], term, index)
            if not found or written(found[0]) != written(pattern) or _offset(found[2]) != wanted:
                raise refusal
    return whole.made("for", pattern, whole.made("over", low, high, name=index))


def folded(r: Reader, node: Node) -> Node:
    """Give a chain as it is, or as a fold if it has dots."""
    if (found := comprehension(r, node, node.args)) is None:
        return node
    operator = node.operators[0]
    if operator not in _FOLDS or len(set(node.operators)) > 1:
        raise node.error(f"dots need one sign throughout, such as + or ⊕; {_ADVICE}")
    circled = (operator,) if operator in "⊕⊗" else ()
    return node.made("call", found, name=_FOLDS[operator], operators=circled)


def check_no_dots(tree: Node) -> None:
    """Refuse dots that no sum, product or list has taken."""
    pending, seen = [tree], {tree}
    while pending:
        if (node := pending.pop()).kind == DOTS:
            raise node.error("dots are read only between the first and the last terms")
        pending += (arg for arg in node.args if arg not in seen)
        seen.update(node.args)
