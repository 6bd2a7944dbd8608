"""The limits of a big operator or a quantifier: its indices, their ranges and the filters."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pyfexact.exact.limits import MAX_NESTING, too_deep
from pyfexact.language.syntax.latex.conditions import is_condition
from pyfexact.language.syntax.latex.ellipses import DOTS, comprehension
from pyfexact.language.syntax.latex.scripts import argument
from pyfexact.language.syntax.tree import COMPARISONS, Node, conjuncts

if TYPE_CHECKING:
    from pyfexact.language.syntax.latex.grammar import Reader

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
    # Those that only a filter brought in.
    inferred: frozenset[str] = frozenset()
    # Those given as i = 1, which shows that they are whole numbers.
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


def _is_end(r: Reader, limits: Limits, args: tuple[Node, ...]) -> bool:
    """Tell whether a comparison opens with an end of a range, as m ≤ i ≤ n does."""
    return not _is_new(r, limits, args[0]) or (len(args) > 2 and args[0].name not in ("i", "j"))


def listed_range(r: Reader, first: Node) -> tuple[Node, ...]:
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
    falling = bool(signs) and set(signs) <= {">", ">="}
    if falling and not limits.ranges and _is_end(r, limits, args):
        args, signs = args[::-1], tuple(sign.replace(">", "<") for sign in reversed(signs))
    rising = bool(signs) and set(signs) <= {"<", "<="}
    inner = args[1:-1]
    if rising and inner and _is_end(r, limits, args):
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
        limits.inferred = frozenset(limits.ranges)
        limits.doubtful += new[1:] if not capped else [x for x in new if x is args[-1]]
        if capped and signs == ("<=",):
            return
    limits.filters.append(item)


def _is_bare(limits: Limits, node: Node) -> bool:
    return limits.ranges.get(node.name) == ()


def _items(r: Reader, before_comma: set[Node]) -> Iterator[Node]:
    r"""Yield what stands between commas or on the rows of a \substack."""
    while True:
        if r.takes("substack"):
            continue
        if r.token.kind == "letter" and [t.text for t in r.ahead(3)[1:]] == ["∈", "⦃"]:
            index = r.terms()
            r.expect("∈")
            r.expect("⦃")
            ends = listed_range(r, r.terms())
            r.expect("⦄")
            yield index.made("over", index, *ends)
        else:
            item = r.comparison()
            dots = "…" in [t.text for t in r.ahead(6)[1::2]] and r.ahead(2)[1].kind != "letter"
            if item.operators == ("==",) and r.sees(",") and dots:
                item = item.made("over", item.args[0], *listed_range(r, item.args[1]))
            before_comma |= {item} if r.sees(",") else set()
            yield item
        if r.sees(",") and r.ahead(2)[1].text in ("then", "⇒", "⇔"):
            return
        if not r.takes(",", ";", "\\\\", "atop"):
            return
        r.takes("\\\\", "atop")


def _spread(r: Reader, limits: Limits, items: list[Node]) -> list[Node]:
    """Give each index of 1 ≤ i, j ≤ n both ends."""
    first = items[0]
    if first.operators not in (("<=",), ("<",)) or _is_new(r, limits, first.args[0]):
        return items
    count = next((at for at, item in enumerate(items[1:], 1) if item.kind != "name"), 0)
    last = items[count]
    if not count or last.operators not in (("<=",), ("<",)):
        return items
    indices = first.args[1], *items[1:count], last.args[0]
    if (
        not all(_is_free(r, limits, index) for index in indices)
        or indices[0].name == indices[-1].name
    ):
        return items
    signs = first.operators + last.operators
    ranges = [x.made("chain", first.args[0], x, last.args[1], operators=signs) for x in indices]
    return ranges + items[count + 1 :]


def read_limits(r: Reader, limits: Limits) -> None:
    waiting: list[Node] = []
    before_comma: set[Node] = set()
    for item in _spread(r, limits, [*_items(r, before_comma)]):
        starts = item.operators == ("==",) and item.args[0].kind == "name"
        starts = starts and (
            bool(waiting) or not limits.ranges or _is_free(r, limits, item.args[0])
        )
        if item in r.closed and limits.ranges:
            limits.filters.append(item)
        elif item.kind == "name":
            limits.add(item)
            # In i, j = 1 both start at 1, but not across a semicolon or a line.
            waiting = [*waiting, item] if item in before_comma else []
            continue
        elif item.kind == "over" or starts:
            for index in (*waiting, item.args[0]):
                limits.add(index, *item.args[1:])
                limits.listed.add(index.name)
        elif not is_condition(item) and item.kind != "call":
            raise item.error(_EXPECTED)
        else:
            for part in conjuncts(item) if not limits.ranges else [item]:
                _add_condition(r, limits, part)
        waiting = []


def scripted_limits(r: Reader) -> Limits:
    """Read the subscript and the superscript of a big operator."""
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


def subscript_names(body: Node) -> frozenset[str]:
    entries = (node for node in body.walk() if node.kind == "entry")
    return frozenset().union(*(arg.free for entry in entries for arg in entry.args[1:])) & body.free


def bound(r: Reader, start: int, limits: Limits, body: Node) -> Node:
    """Build the `for` node of a body and its limits."""
    for index in limits.doubtful:
        if index.name in (body.free if index.name in "ij" else subscript_names(body)):
            if any(limits.ranges.values()):
                raise index.error(rf"give {index.name} its range, as in 1 \le i < j \le n")
            limits.add(index)
            r.usage.guessed.append(index)
    for name in sorted(limits.inferred - body.free - {"i", "j"}):
        raise limits.places[name].error(rf"say which is the index, as in i,\ {name} \le i")
    clauses, used = [], False
    for name, ends in limits.ranges.items():
        place = limits.places[name]
        if limits.upper and len(ends) < 2:
            ends, used = (*(ends or [place.made("number", name="1")]), limits.upper), True
        if len(ends) == 1:
            raise place.error(f"{name} has a first value but no last one")
        # Indices share their ends, so nested big operators there would double at each level.
        if len(limits.ranges) > 1 and any(x.kind == "for" for end in ends for x in end.walk()):
            raise place.error("give each index a big operator of its own here")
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


def check_whole(limits: Limits, body: Node, advice: str) -> None:
    """Refuse a name that may be meant to run over real numbers, as in max over 0 ≤ x ≤ 1."""
    whole = subscript_names(body) | limits.listed | {"i", "j"}
    for name, place in limits.places.items():
        if name not in whole:
            raise place.error(f"{name} is no index here; {advice}")
