"""What binds an index: big operators and quantifiers, with their limits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pyfexact.exact.limits import MAX_NESTING, too_deep
from pyfexact.language.syntax.latex.conditions import is_condition
from pyfexact.language.syntax.latex.ellipses import DOTS, comprehension
from pyfexact.language.syntax.symbols import BIG_OPERATORS, ENLARGED, INDEX_LETTERS
from pyfexact.language.syntax.tree import COMPARISONS, Node, conjuncts

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

NAMED_FOLDS = ("min", "max", "argmin", "argmax")
_EXPECTED = r"expected limits such as i = 1, j \ne i or 1 \le i < j \le n"


@dataclass
class Limits:
    """The indices, each with its range if it has one, and the filters.

    In i < j, the j is `doubtful`: it is an index only if the body uses it as one.
    """

    ranges: dict[str, tuple[Node, ...]] = field(default_factory=dict)
    places: dict[str, Node] = field(default_factory=dict)
    filters: list[Node] = field(default_factory=list)
    doubtful: list[Node] = field(default_factory=list)
    upper: Node | None = None
    # Those given as 1, …, n, which shows that they are whole numbers.
    listed: set[str] = field(default_factory=set)

    def add(self, index: Node, *ends: Node) -> None:
        if index.kind != "name" or index.stem:
            raise index.error(_EXPECTED)
        if len(self.ranges) + len(self.filters) > MAX_NESTING:
            raise too_deep()
        self.ranges[index.name], self.places[index.name] = ends, index

    @property
    def names(self) -> frozenset[str]:
        return frozenset([*self.ranges, *(index.name for index in self.doubtful)])


def _is_free(r: Reader, limits: Limits, node: Node) -> bool:
    """Tell whether a node is a name that nothing binds."""
    if node.kind != "name" or node.stem or node.name in ("n", "N", *limits.ranges):
        return False
    return node.name not in r.indices | r.parameters | r.usage.quantified_after(node.start)


def _is_new(r: Reader, limits: Limits, node: Node) -> bool:
    """Tell whether a name in a filter may be an index, and no variable of the law."""
    return _is_free(r, limits, node) and (node.name in ("i", "j") or node.name not in r.names)


def _listed_range(r: Reader, first: Node) -> tuple[Node, ...]:
    """Read the rest of 1, 2, …, n."""
    items = [first]
    while (len(items) < 2 or items[-2].kind != DOTS) and r.takes(","):
        items.append(r.terms())
    if len(items) == 3 and items[1].kind == DOTS:
        return first, items[2]
    found = comprehension(r, r.node("list", first.start), items)
    if found is None or found.args[0].kind != "name":
        raise first.error(r"expected a range such as 1, \ldots, n")
    return found.args[1].args


def _add_condition(r: Reader, limits: Limits, item: Node) -> None:
    """Take a filter, which may also bring in the indices."""
    args, signs = item.args, item.operators
    rising = bool(signs) and set(signs) <= {"<", "<="}
    inner = args[1:-1]
    if rising and inner and not _is_new(r, limits, args[0]):
        fresh = not limits.ranges or all(
            _is_free(r, limits, x) or _is_bare(limits, x) for x in inner
        )
        if fresh and all(x.kind == "name" for x in inner):
            for index in inner:
                limits.add(index, args[0], args[-1])
            first, last = signs[0] == "<=", len(signs) - (signs[-1] == "<=")
            if kept := signs[first:last]:
                limits.filters.append(item.made("chain", *args[first : last + 1], operators=kept))
            return
    if not limits.ranges:
        new = [arg for arg in args if _is_new(r, limits, arg)]
        if not (new and signs and signs[0] in COMPARISONS[1:]):
            raise item.error(_EXPECTED)
        if any(arg.kind == "negate" or arg.name == "0" for arg in args):
            raise item.error(r"an index starts at 1 unless it has both ends, as in 0 \le i \le n")
        # i ≤ n sets the range, whereas j ≤ i filters the range that j has anyway.
        capped = rising and not args[-1].free & (r.indices | set("ij")) and new[0] is not args[-1]
        for index in new if capped else new[:1]:
            if index is not args[-1] or not capped:
                limits.add(index, *((item.made("number", name="1"), args[-1]) if capped else ()))
        limits.doubtful += new[1:] if not capped else [x for x in new if x is args[-1]]
        if capped and signs == ("<=",):
            return
    limits.filters.append(item)


def _is_bare(limits: Limits, node: Node) -> bool:
    return limits.ranges.get(node.name) == ()


def _items(r: Reader) -> Iterator[Node]:
    r"""Yield what stands between commas or on the rows of a \substack."""
    while True:
        if r.takes("substack"):
            continue
        if r.token.kind == "letter" and [t.text for t in r.ahead(3)[1:]] == ["∈", "⦃"]:
            index = r.terms()
            r.expect("∈")
            r.expect("⦃")
            ends = _listed_range(r, r.terms())
            r.expect("⦄")
            yield index.made("over", index, *ends)
        else:
            item = r.comparison()
            dots = "…" in [t.text for t in r.ahead(6)[1::2]] and r.ahead(2)[1].kind != "letter"
            if item.operators == ("==",) and r.sees(",") and dots:
                item = item.made("over", item.args[0], *_listed_range(r, item.args[1]))
            yield item
        if r.sees(",") and r.ahead(2)[1].text in ("then", "⇒", "⇔"):
            return
        if not r.takes(",", ";", "\\\\", "atop"):
            return
        r.takes("\\\\", "atop")


def read_limits(r: Reader, limits: Limits) -> None:
    waiting: list[Node] = []
    for item in _items(r):
        starts = item.operators == ("==",) and item.args[0].kind == "name"
        starts = starts and (
            bool(waiting) or not limits.ranges or _is_free(r, limits, item.args[0])
        )
        if item in r.closed and limits.ranges:
            limits.filters.append(item)
        elif item.kind == "name":
            limits.add(item)
            # In i, j = 1 both start at 1, but not across a semicolon or a line.
            waiting = [*waiting, item] if r.sees(",") else []
            continue
        elif item.kind == "over" or starts:
            for index in (*waiting, item.args[0]):
                limits.add(index, *item.args[1:])
                limits.listed |= {index.name} if item.kind == "over" else set()
        elif not is_condition(item) and item.kind != "call":
            raise item.error(_EXPECTED)
        else:
            for part in conjuncts(item) if not limits.ranges else [item]:
                _add_condition(r, limits, part)
        waiting = []


def scripted_limits(r: Reader) -> Limits:
    """Read the subscript and the superscript of a big operator."""
    from pyfexact.language.syntax.latex.scripts import argument

    limits = Limits()
    while r.sees("_", "^"):
        sign = r.take()
        if limits.upper if sign.text == "^" else limits.ranges:
            raise r.error("syntax error: a second limit", sign)
        if sign.text == "^":
            limits.upper = argument(r, script=True)
        elif r.raw.text == "{":
            r.take(raw=True)
            with r.enclosed():
                read_limits(r, limits)
            r.expect("}")
        else:
            limits.add(argument(r, script=True))
    return limits


def _subscripts(body: Node) -> frozenset[str]:
    entries = (node for node in body.walk() if node.kind == "entry")
    return frozenset().union(*(arg.free for entry in entries for arg in entry.args[1:])) & body.free


def bound(r: Reader, start: int, limits: Limits, body: Node) -> Node:
    """Build the `for` node of a body and its limits."""
    for index in limits.doubtful:
        if index.name in (body.free if index.name in "ij" else _subscripts(body)):
            if any(limits.ranges.values()):
                raise index.error(rf"give {index.name} its range, as in 1 \le i < j \le n")
            limits.add(index)
            r.usage.guessed.append(index)
    clauses, used = [], False
    for name, ends in limits.ranges.items():
        place = limits.places[name]
        if limits.upper and len(ends) < 2:
            ends, used = (*(ends or [place.made("number", name="1")]), limits.upper), True
        if len(ends) == 1:
            raise place.error(f"{name} has a first value but no last one")
        clauses.append(place.made("over", *ends, name=name))
    if limits.upper and not used:
        raise limits.upper.error("no index has this upper limit")
    if limits.filters:
        filters = limits.filters
        test = r.chain(
            filters[0].start, filters, *["and"] * (len(filters) - 1), end=filters[-1].end
        )
        clauses.append(test.made("where", test))
    return r.node("for", start, body, *clauses)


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
        loose = (_subscripts(body) & INDEX_LETTERS) - outer - r.parameters - {"n"}
        if len(loose) != 1:
            raise r.error(r"say which index this runs over, as in \sum_i", head)
        limits.add(body.made("name", name=min(loose)))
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
            f"({operator} …) {r.quote(last.start, last.end)} to take it once",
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
    subscripts = _subscripts(body)
    for name in limits.ranges:
        if name not in subscripts | limits.listed | {"i", "j"}:
            raise limits.places[name].error(
                f"{name} is no index here; a law is about all values of its names, so leave this "
                r"out and write any condition as p \implies q"
            )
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
    while not limits.ranges or (r.token.text in "ijk" and r.ahead(2)[1].text in (",", "(")):
        if r.token.kind != "letter":
            raise r.error("expected the name of an index")
        token = r.take()
        limits.add(r.node("name", token.start, name=token.text))
        if r.takes("="):
            limits.ranges = dict.fromkeys(limits.ranges, _listed_range(r, r.terms()))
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
