"""The factors of a product: numbers, brackets, fractions, roots and functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyfexact.language.syntax.latex import binders, letters
from pyfexact.language.syntax.latex.brackets import bracketed, items
from pyfexact.language.syntax.latex.conditions import cases
from pyfexact.language.syntax.latex.cursor import CLOSING
from pyfexact.language.syntax.latex.ellipses import DOTS
from pyfexact.language.syntax.latex.scripts import (
    argument,
    check_inverse,
    raised,
    read_scripts,
    with_scripts,
)
from pyfexact.language.syntax.symbols import FUNCTIONS
from pyfexact.language.syntax.tree import Node

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

_ROOTS = {"√": "sqrt", "∛": "cbrt"}
# These may go without brackets, as in ln x.
_ELEMENTARY = {*FUNCTIONS.values(), *_ROOTS} - {"min", "max"}


def starts_factor(r: Reader) -> bool:
    token = r.token
    if token.kind != "symbol":
        return token.kind != "end"
    if token.text == "(":
        return not binders.starts_range(r) and r.ahead(2)[1].text not in ("∀", "for")
    if token.text == "|":
        return not r.in_bars
    return token.text in (*CLOSING, *_ROOTS, "frac", "sqrt", "cases", "…") or binders.starts_fold(r)


def factor(r: Reader, scripted: bool = True) -> Node:
    """Read one factor with its scripts, and note it as the last one."""
    token = r.token
    with r.deeper():
        if binders.starts_fold(r):
            return binders.fold(r)
        if r.takes("-", "+"):
            node = factor(r)
            if token.text == "+":
                return node
            whole, node = r.last_factor is node, r.node("negate", token.start, node)
            r.last_factor = node if whole else r.last_factor
            return node
        if token.text in _ELEMENTARY and token.text not in r.names:
            node = _elementary(r)
        elif token.kind in ("letter", "word", "accent"):
            node = letters.named(r, scripted)
        else:
            node = _atom(r)
            if scripted:
                node = with_scripts(r, token.start, node)
    r.last_factor = node
    return node


def _atom(r: Reader) -> Node:
    token = r.token
    if token.text in CLOSING or token.text == "|":
        node = bracketed(r)
    elif token.text == "cases":
        node = cases(r)
    elif token.kind == "number" or token.text == "…":
        r.take()
        return r.node(DOTS if token.text == "…" else "number", token.start, name=token.text)
    elif r.takes("frac"):
        top, bottom = argument(r), argument(r)
        heads = {(part.args[0] if part in r.juxtaposed else part).name for part in (top, bottom)}
        if heads == {"d"} and bottom in r.juxtaposed and "d" not in r.names:
            raise r.node("name", token.start).error("a derivative is not read")
        node = r.chain(token.start, [top, bottom], "/")
        if r.sees("^") and r.group_start is None:
            raise r.ambiguous(token.start, r.token.end, r"(\frac{a}{b})^k", r"\frac{a^k}{b}")
    elif r.takes("sqrt"):
        node = _root(r, token.start)
    else:
        advice = r"; write a pair as \langle x, y \rangle" if token.text == "<" else ""
        raise r.error(f"syntax error: expected a value{advice}")
    r.closed.add(node)
    return node


def _root(r: Reader, start: int) -> Node:
    degree = None
    if r.raw.text == "[":
        r.take()
        if not r.sees("]"):
            with r.enclosed():
                degree = r.terms()
        r.expect("]")
    radicand = argument(r)
    if degree is None or (degree.kind == "number" and degree.name in ("2", "3")):
        return r.node(
            "call", start, radicand, name="cbrt" if degree and degree.name == "3" else "sqrt"
        )
    exponent = degree.made("chain", degree.made("number", name="1"), degree, operators=("/",))
    return r.chain(start, [radicand, exponent], "^")


def _elementary(r: Reader) -> Node:
    head = r.take()
    name, scripts = _ROOTS.get(head.text, head.text), read_scripts(r, head.start)
    check_inverse(r, head.start, scripts)
    if scripts.marks or scripts.label or len(scripts.lower) > (name == "log"):
        raise r.node("name", head.start).error(f"{name} takes no such script")
    first = r.token.start
    function = r.quote(head.start, first)
    if r.sees("(", "[", "⦃"):
        args = items(r)
        if r.sees("^") and not (r.group_start is not None and r.group_start <= head.start):
            inside = r.quote(first, r.end)
            if head.text not in _ROOTS:
                raise r.ambiguous(
                    head.start, r.token.end, f"({function}{inside})^k", f"{function}({inside}^k)"
                )
    else:
        args = [factor(r)]
        divided = r.sees("/") and r.ahead(2)[1].text not in _ELEMENTARY
        follows = (
            starts_factor(r) and r.token.text not in _ELEMENTARY and not binders.starts_fold(r)
        )
        if divided or follows or r.pending or r.last_factor is not args[0]:
            inside = r.quote(first, r.end)
            rest = r.quote(r.token.start, r.token.end) if r.token.kind == "letter" else "…"
            rest = "/" * divided + rest
            raise r.ambiguous(
                head.start,
                r.token.end,
                f"{function}({inside} {rest})",
                f"({function} {inside}) {rest}",
            )
    node = r.node("call", head.start, *args, name=name)
    for base in scripts.lower:
        if base.kind == "number" and base.name in ("2", "10"):
            node = r.node("call", head.start, *args, name=f"log{base.name}")
        elif base.name != "e" or "e" in r.names:
            node = r.chain(head.start, [node, base.made("call", base, name="log")], "/")
    return with_scripts(r, head.start, raised(r, head.start, node, scripts))
