"""The grammar of a formula, from a whole statement down to a product."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

from pyfexact.language.syntax.latex import binders, conditions
from pyfexact.language.syntax.latex.cursor import ADDITIVE, Cursor
from pyfexact.language.syntax.latex.ellipses import DOTS, check_no_dots, folded
from pyfexact.language.syntax.latex.factors import factor, starts_factor
from pyfexact.language.syntax.latex.usage import Usage
from pyfexact.language.syntax.parser import Vocabulary
from pyfexact.language.syntax.symbols import ENLARGED, RELATIONS
from pyfexact.language.syntax.tree import LATTICE, Node

# From the loosest to the tightest, so that w a ⊗ v b has two multiples. "" is juxtaposition.
_PRODUCTS = (("⊗", "⊘"), ("·", "∗", "/"), ("",))
_SCALARS = ("k", "λ", "lambda")


class Reader(Cursor):
    """The state of reading one formula."""

    def __init__(self, source: str, start: int, end: int, vocabulary: Vocabulary) -> None:
        super().__init__(source, start, end, vocabulary)
        self.usage = Usage(self)
        self.indices: frozenset[str] = frozenset()
        # Nodes in brackets or otherwise whole, and products without a sign.
        self.closed: set[Node] = set()
        self.juxtaposed: set[Node] = set()
        # By index, the big operators since the last bracket, with where each one's body starts.
        self.unclosed: dict[str, tuple[Node, int]] = {}
        self.last_factor: Node | None = None
        # The brackets of k(a + b) with their start: read to decide on k, and not yet taken.
        self.pending: tuple[Node, int] | None = None
        self.in_bars = self.in_subscript = False

    def formula(self) -> Node:
        tree = self.statement(whole=True)
        if self.sees(",", ";"):
            raise self.ambiguous(
                *self.token[2:4],
                r"p \text{ and } q for two claims",
                r"q \implies p for a hypothesis",
            )
        if self.sees("·") and self.ahead(2)[1].text == "_":
            raise self.error(f"write {binders.UNLABELLED}")
        if self.token.kind != "end":
            raise self.error("syntax error: expected an operator")
        self.usage.check(tree)
        check_no_dots(tree)
        return tree

    @contextmanager
    def enclosed(self, bars: bool = False, subscript: bool = False) -> Iterator[None]:
        """Read the inside of brackets or of an argument."""
        outside = self.unclosed, self.in_bars, self.in_subscript
        self.unclosed, self.in_bars, self.in_subscript = {}, bars, subscript
        yield
        self.unclosed, self.in_bars, self.in_subscript = outside

    def factor(self, scripted: bool) -> Node:
        return factor(self, scripted)

    def starts_factor(self) -> bool:
        return starts_factor(self)

    def is_open(self, node: Node, *operators: str) -> bool:
        """Tell whether a node is a chain with one of some operators, and no brackets around it."""
        return node not in self.closed and node.kind == "chain" and node.operators[0] in operators

    def statement(self, whole: bool = False) -> Node:
        start = self.token.start
        if self.sees("∀", "∃"):
            return binders.quantified(self)
        worded = self.takes("if")
        left = binders.with_quantifier(self, start, self.connected(whole), whole)
        if self.sees(",") and self.ahead(2)[1].text in ("then", "⇒", "⇔"):
            self.take()
        if worded:
            self.expect("then")
        elif not self.takes("⇒", "⇐", "⇔"):
            return left
        arrow, middle = self.previous.text, self.token.start
        right = binders.quantified(self) if self.sees("∀", "∃") else self.connected()
        right = binders.with_quantifier(self, middle, right, whole, left)
        if self.sees("⇒", "⇐", "⇔"):
            raise self.ambiguous(
                *self.token[2:4], "(p ⇒ q) and (q ⇒ r) for steps", "p ⇒ (q ⇒ r) for one claim"
            )
        sides = (right, left) if arrow == "⇐" else (left, right)
        return self.node("call", start, *sides, name="iff" if arrow == "⇔" else "implies")

    def connected(self, whole: bool = False) -> Node:
        start = self.token.start
        args, operators = [self.comparison(whole)], []
        while self.sees("and", "or") or (self.sees(",") and self.ahead(2)[1].text in ("and", "or")):
            self.takes(",")
            operators.append(self.take().text)
            if operators[0] != operators[-1]:
                raise self.ambiguous(start, self.end, "(p and q) or r", "p and (q or r)")
            args.append(self.comparison())
        for arg in args if operators else ():
            if arg.kind in ("name", "entry") and arg.name not in (
                "true",
                "false",
                *self.parameters,
            ):
                raise arg.error(r"expected a condition; write \wedge and \vee for meet and join")
        return self.chain(start, args, *operators)

    def comparison(self, whole: bool = False) -> Node:
        start, self.unclosed = self.token.start, {}
        if self.sees("¬", "not"):
            return conditions.negation(self)
        if whole and conditions.starts_names(self):
            return conditions.for_each_name(self)
        args = [self.terms()]
        operators: list[str] = []
        if self.sees("∈", "∉"):
            return conditions.membership(self, start, args)
        while self.sees(*RELATIONS):
            if operators:
                self.check_middle(args[-1])
            operators.append(RELATIONS[self.take().text])
            self.unclosed = {}
            args.append(self.terms())
        for arg in args if operators else ():
            if arg.kind == DOTS:
                raise arg.error(r"dots are not read in a comparison; write it with \forall i")
        return self.chain(start, args, *operators)

    def check_middle(self, middle: Node) -> None:
        """Refuse two comparisons that would run together as one chain."""
        if self.is_open(middle, *LATTICE):
            raise self.ambiguous(
                middle.start,
                middle.end,
                r"\land or \lor between two conditions",
                f"({self.quote(middle.start, middle.end)}) for a meet or join",
            )
        if self.line > middle.start and self.gap != "line":
            raise self.ambiguous(
                self.line, self.end, r"\text{ and } between two claims", "one line for one claim"
            )

    def terms(self) -> Node:
        start = self.token.start
        args, operators = [self.product()], []
        while self.sees(*ADDITIVE, *LATTICE):
            operators.append(self.take().text)
            if self.sees("-") and self.gap == "line":
                raise self.ambiguous(self.end, self.token.end, "a - b", "a - (-b)")
            earlier = dict(self.unclosed)
            args.append(self.product())
            binders.check_later_term(self, earlier, args[-1])
        if lattice := next((sign for sign in operators if sign in LATTICE), ""):
            signs = operators + [a.operators[0] for a in args if self.is_open(a, "⊗", "⊘")]
            if other := next((sign for sign in signs if sign != lattice), ""):
                raise self.ambiguous(
                    start, self.end, f"(a {lattice} b) {other} c", f"a {lattice} (b {other} c)"
                )
            if all(map(conditions.is_condition, args)):
                operators = ["or" if lattice == "∨" else "and"] * len(operators)
        return folded(self, self.chain(start, args, *operators)) if operators else args[0]

    def product(self, own: frozenset[str] = frozenset()) -> Node:
        """Read factors. The body of a big operator ends where its `own` index is bound anew."""
        spans: list[tuple[int, int]] = []
        args: list[Node] = []
        signs: list[str] = []
        while True:
            start = self.token.start
            args.append(factor(self))
            spans.append((start, self.pending[1] if self.pending else self.end))
            if self.pending:
                (node, start), self.pending = self.pending, None
                self.check_divisor(spans, signs, start, self.end)
                args.append(node)
                spans.append((start, self.end))
                signs.append("")
                self.last_factor = node
            if signs[-1:] == ["/"] and self.last_factor is not args[-1] and args[-1].kind == "call":
                raise self.ambiguous(start, self.end, r"a/(\sum_i x_i y)", r"(a/\sum_i x_i) y")
            signed = self.sees(*_PRODUCTS[0], *_PRODUCTS[1]) and self.ahead(2)[1].text != "_"
            if not (signed or starts_factor(self)) or binders.rebinds(self, own, signed):
                break
            if not signed:
                self.check_juxtaposition(spans, args[-1], signs)
            signs.append(self.take().text if signed else "")
        for arg in args if signs else ():
            if conditions.is_condition(arg):
                raise arg.error(r"a condition is no factor; write a hypothesis as p \implies q")
        return self.grouped(spans, args, signs, 0)

    def grouped(
        self, spans: list[tuple[int, int]], args: list[Node], signs: list[str], level: int
    ) -> Node:
        if not signs:
            return args[0]
        cuts = [at + 1 for at, sign in enumerate(signs) if sign in _PRODUCTS[level]]
        parts = [
            self.grouped(spans[first:last], args[first:last], signs[first : last - 1], level + 1)
            for first, last in pairwise([0, *cuts, len(args)])
        ]
        operators = (signs[cut - 1] if signs[cut - 1] in ("⊗", "⊘", "/") else "*" for cut in cuts)
        node = self.chain(spans[0][0], parts, *operators, end=spans[-1][1])
        if level == len(_PRODUCTS) - 1:
            self.juxtaposed.add(node)
        return folded(self, node) if cuts else node

    def check_juxtaposition(
        self, spans: list[tuple[int, int]], left: Node, signs: list[str]
    ) -> None:
        token, after = self.token, self.ahead(4)
        start, end = spans[-1]
        text = self.quote(start, end)
        product = rf"{text} \cdot … for a product"
        if self.gap in ("space", "line") or (self.gap and self.previous.text not in ")]"):
            raise self.ambiguous(end, token.end, product, r"\text{ and } between two claims")
        self.check_divisor(spans, signs, token.start, token.end)
        if token.text in ENLARGED and left.kind in ("name", "entry") and left.name not in _SCALARS:
            labelled = after[3].text not in RELATIONS and after[3].text != ","
            other = (
                binders.UNLABELLED if labelled else f"{text} {token.text} {ENLARGED[token.text]}…"
            )
            raise self.ambiguous(start, after[2].end, product, other)
        if (token.text, after[1].kind, after[2].text) == ("(", "number", ")") and self.tokens[
            -2
        ] is after[2]:
            raise self.ambiguous(token.start, after[2].end, product, "no equation number")
        if token.kind == "number" and not self.in_subscript:
            powered = after[1].text == "^" and self.previous.kind != "number"
            if not powered and self.previous.text not in (")", "]"):
                joined = "one number without spaces" if left.kind == "number" else "a subscript"
                raise self.ambiguous(start, token.end, product, joined)
        whole = left.kind == "number" and left not in self.closed
        if whole or (left.kind == "negate" and left.args[0].kind == "number"):
            digits = after[1].kind == "number" and (after[2].kind == "number" or self.is_split())
            if token.text == "frac" and digits:
                raise self.ambiguous(start, after[1].end, product, f"{text} + … for a sum")
        bars = [self.source[end - 1] == "|" for _, end in spans[-2:]]
        if token.text == "|" and signs[-1:] == [""] and bars == [True, False]:
            raise self.ambiguous(
                spans[-2][0], token.end, r"|a| \cdot b |c|", r"\left| a |b| c \right|"
            )

    def check_divisor(self, spans: list[tuple[int, int]], signs: list[str], *after: int) -> None:
        """Refuse a/bc, where `after` is the span of the c or of its first token."""
        if signs[-1:] == ["/"]:
            top, bottom, rest = self.quote(*spans[-2]), self.quote(*spans[-1]), self.quote(*after)
            rest += "…" * (self.token.start == after[0] and self.token.kind == "symbol")
            raise self.ambiguous(
                spans[-2][0],
                after[1],
                rf"\frac{{{top}}}{{{bottom} {rest}}}",
                rf"\frac{{{top}}}{{{bottom}}} {rest}",
            )

    def is_split(self) -> bool:
        r"""Tell \frac12 from \frac{1}{x}."""
        return len(self.tokens[self.at + 1].text) > 1
