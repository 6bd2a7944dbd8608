"""What binds an index: big operators and quantifiers, and how far each one reaches."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex.limits import (
    Limits,
    bound,
    check_whole,
    listed_range,
    read_limits,
    scripted_limits,
    subscript_names,
)
from pyfexact.language.syntax.symbols import BIG_OPERATORS, ENLARGED, INDEX_LETTERS
from pyfexact.language.syntax.tree import Node

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

UNLABELLED = "the sign without its subscript, and choose the family apart"
NAMED_FOLDS = ("min", "max", "argmin", "argmax")
_OPERATORS = frozenset("_^+-·/<≤>≥≠")


def starts_fold(r: Reader, skip: int = 0) -> bool:
    head, after = r.ahead(2 + skip)[skip:]
    limited = after.text == "_" and head.text in (*ENLARGED, *NAMED_FOLDS)
    return limited or head.text in BIG_OPERATORS


def rebinds(r: Reader, own: frozenset[str], signed: bool) -> bool:
    """Tell whether a big operator over one of `own` comes next."""
    if not own or not starts_fold(r, signed):
        return False
    script, index, sign = r.ahead(4 + signed)[1 + signed :]
    return script.text == "_" and index.text in own and sign.text not in ("≠", "<", "≤", ">", "≥")


def fold(r: Reader) -> Node:
    head = r.take()
    symbol = ENLARGED.get(head.text, head.text)
    limits, outer = scripted_limits(r), r.indices
    r.indices, first = outer | limits.names, r.token.start
    body = r.product(frozenset(limits.ranges))
    r.indices, last = outer, r.last_factor
    if not limits.ranges:
        loose = (subscript_names(body) & INDEX_LETTERS) - outer - r.parameters - {"n"}
        if len(loose) != 1:
            raise r.error(r"say which index this runs over, as in \sum_i", head)
        limits.add(body.made("name", name=min(loose)))
    # A subscript that nothing uses is likelier the label of a family, as in Einstein's ⊕_ε.
    used = subscript_names(body) if head.text in ENLARGED else body.free | INDEX_LETTERS
    if not limits.ranges.keys() <= used | limits.listed:
        raise r.ambiguous(head.start, first, "a big operator for a sum or product", UNLABELLED)
    if symbol not in "∑∏⨁⨂":
        check_whole(limits, body, r"write it as k = 1, \ldots, n if it runs over whole numbers")
    inner = bound(r, head.start, limits, body)
    circled = {"⨁": ("⊕",), "⨂": ("⊗",)}.get(symbol, ())
    node = inner.made("call", inner, name=BIG_OPERATORS.get(symbol, symbol), operators=circled)
    if last is None or last is body or last.free & limits.ranges.keys():
        r.last_factor = node
    # A factor of a sum can stand inside or outside it; no other operator allows that.
    elif symbol != "∑" or r.is_open(body, "⊗", "⊘"):
        operator, text = r.quote(head.start, first), r.quote(first, r.end)
        raise r.ambiguous(
            head.start,
            r.end,
            f"{operator} ({text}) to repeat the last factor",
            f"({operator} …) before it to take it once",
        )
    r.unclosed |= dict.fromkeys(limits.ranges, (node, first))
    return node


def check_later_term(r: Reader, earlier: dict[str, tuple[Node, int]], term: Node) -> None:
    """Refuse a term that uses the index of a big operator which ended at the sign before it."""
    for index in sorted(term.free & earlier.keys()):
        node, first = earlier[index]
        raise r.ambiguous(
            node.start,
            r.end,
            f"{r.quote(node.start, first)} ({r.quote(first, r.end)}) if {index} runs on",
            f"({r.quote(node.start, node.end)}) {r.quote(node.end, r.end)} if it ends there",
        )


def _quantifier(r: Reader, start: int, sign: str, limits: Limits, body: Node) -> Node:
    advice = (
        r"a law is about all values of its names, so write only a condition, as in p \implies q"
    )
    check_whole(limits, body, advice)
    return r.node(
        "call", start, bound(r, start, limits, body), name="any" if sign == "∃" else "all"
    )


def _has_colon(r: Reader) -> bool:
    at = r.at
    while r.tokens[at].text not in (":", "∀", "∃", ""):
        at += 1
    return r.tokens[at].text == ":"


def quantified(r: Reader) -> Node:
    """Read ∀i: p."""
    sign, limits, outer = r.take(), Limits(), r.indices
    if _has_colon(r):
        read_limits(r, limits)
        r.expect(":")
    while not limits.ranges or (
        r.token.text in ("i", "j", "k") and r.ahead(2)[1].text not in _OPERATORS
    ):
        if r.token.kind != "letter":
            raise r.error("expected the name of an index")
        token = r.take()
        limits.add(r.node("name", token.start, name=token.text))
        if r.takes("="):
            limits.ranges = dict.fromkeys(limits.ranges, listed_range(r, r.terms()))
            limits.listed |= limits.names
        elif r.sees("∈", "<", "≤", ">", "≥", "≠"):
            raise r.error(r"end the range of an index with a colon; other names need no \forall")
        if not r.takes(","):
            break
    r.indices = outer | limits.names
    with r.deeper():
        body = r.statement()
    r.indices = outer
    arrow = body.name in ("implies", "iff") and body not in r.closed
    if arrow and not all(side.free & limits.names for side in body.args[body.name == "implies" :]):
        raise r.ambiguous(sign.start, r.end, "(∀i: p) ⇒ q", "∀i: (p ⇒ q)")
    return _quantifier(r, sign.start, sign.text, limits, body)


def starts_range(r: Reader) -> bool:
    """Tell whether (i = 1, 2, …, n) comes next, in brackets or after a comma."""
    if not r.sees("(", ","):
        return False
    _, index, sign, first, comma = r.ahead(5)
    return (index.kind, sign.text, first.kind, comma.text) == ("letter", "=", "number", ",")


def with_quantifier(
    r: Reader, start: int, body: Node, whole: bool, premise: Node | None = None
) -> Node:
    """Read the ∀i that may follow a claim."""
    texts = [token.text for token in r.ahead(2)] if r.sees(",", "(") else [""]
    bracketed = False
    if (starts_range(r) and (whole or texts[0] == "(")) or texts[-1] in ("∀", "∃", "for"):
        bracketed = r.take().text == "("
    elif not r.sees("∀", "∃", "for"):
        return body
    sign, limits = r.take().text if r.sees("∀", "∃", "for") else "∀", Limits()
    read_limits(r, limits)
    if bracketed:
        r.expect(")")
    if premise is not None and premise.free & limits.names:
        raise r.ambiguous(premise.start, r.end, "∀i: (p ⇒ q)", "(∀i: p) ⇒ (∀i: q)")
    return _quantifier(r, start, sign, limits, body)
