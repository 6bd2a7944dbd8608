"""Conditions that are more than a comparison: negations, intervals and cases."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyfexact.exact.limits import MAX_NESTING, too_deep
from pyfexact.language.syntax.symbols import RELATIONS
from pyfexact.language.syntax.tree import COMPARISONS, Node
from pyfexact.language.syntax.writer import written

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

_OPPOSITES = ({"==", "!="}, {"<", ">="}, {">", "<="})


def is_condition(node: Node) -> bool:
    if node.kind == "chain":
        return node.operators[0] in (*COMPARISONS, "and", "or")
    logical = ("implies", "iff", "all", "any", "below", "valid", "defined")
    return node.kind == "not" or (node.kind == "call" and node.name in logical)


def negation(r: Reader) -> Node:
    sign = r.take()
    with r.deeper():
        operand = r.comparison()
    if sign.text == "¬" and r.is_open(operand, *COMPARISONS):
        raise r.ambiguous(
            sign.start,
            r.end,
            rf"\neg({r.quote(sign.end, r.end)}) to deny it",
            r"\operatorname{complement}(a) for a complement",
        )
    return r.node("not", sign.start, operand)


def starts_names(r: Reader) -> bool:
    """Tell whether the formula opens as x, y_1 > 0 does."""
    if r.token.kind != "letter":
        return False
    after = r.at + 1
    if r.tokens[after].text == "_":
        after = r.partner.get(after + 1, after + 1) + 1
    return after < len(r.tokens) and r.tokens[after].text == ","


def for_each_name(r: Reader) -> Node:
    start, names = r.token.start, [r.terms()]
    while r.takes(","):
        names.append(r.terms())
    if r.sees("∈", "∉"):
        return membership(r, start, names)
    if not r.takes(*RELATIONS):
        raise r.error("syntax error: expected a comparison; a pair needs brackets")
    relation, bound = RELATIONS[r.previous.text], r.terms()
    return _joined(r, start, [r.chain(start, [name, bound], relation) for name in names], "and")


def _joined(r: Reader, start: int, parts: list[Node], operator: str) -> Node:
    return r.chain(start, parts, *[operator] * (len(parts) - 1))


def _end_of_interval(r: Reader, sign: str) -> list[Node]:
    texts = [token.text for token in r.ahead(2)]
    if texts == [sign, "∞"] or (sign == "+" and texts[0] == "∞"):
        r.takes(sign)
        r.take()
        return []
    return [r.terms()]


def membership(r: Reader, start: int, members: list[Node]) -> Node:
    """Read ∈ and an interval."""
    denied = r.take().text == "∉"
    if not r.takes("[", "("):
        raise r.error(
            r"expected an interval such as [0, 1]; run over a set by its index, as in "
            r"\sum_i \mu_A(x_i), and declare other ranges"
        )
    opening = r.previous.text
    with r.enclosed():
        low = _end_of_interval(r, "-")
        r.expect(",")
        high = _end_of_interval(r, "+")
    if not r.takes("]", ")") or not (low or high):
        raise r.error("expected an interval with a finite end")
    signs = ["<=" if opening == "[" else "<"] * len(low)
    signs += ["<=" if r.previous.text == "]" else "<"] * len(high)
    tests = [r.chain(start, [*low, member, *high], *signs) for member in members]
    return _joined(r, start, [r.node("not", start, t) if denied else t for t in tests], "and")


def _are_opposite(one: Node, other: Node) -> bool:
    return (
        len(one.operators) == len(other.operators) == 1
        and {*one.operators, *other.operators} in _OPPOSITES
        and [*map(written, one.args)] == [*map(written, other.args)]
    )


def cases(r: Reader) -> Node:
    """Read rows of a value and its condition. Where no row applies, there is no value."""
    start = r.take().start
    rows: list[tuple[Node, Node]] = []
    value = None
    with r.enclosed():
        while value is None and not (rows and r.sees("end")):
            value = r.statement()
            r.takes(",", ";")
            r.expect("&")
            if not r.takes("otherwise"):
                r.takes("if", "for")
                rows.append((r.statement(), value))
                value = None
            r.takes(",", ";", ".")
            if not r.sees("end"):
                r.expect("\\\\")
            if len(rows) + r.depth > MAX_NESTING:
                raise too_deep()
    r.expect("end")
    if value is None and len(rows) > 1 and _are_opposite(rows[-2][0], rows[-1][0]):
        value = rows.pop()[1]
    if value is None:
        value = r.chain(start, [r.node("number", start, name=digit) for digit in "10"], "/")
    for condition, chosen in reversed(rows):
        value = r.node("if", start, condition, chosen, value)
    return value
