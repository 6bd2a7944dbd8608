"""Look for a counterexample, confirm it exactly, and make it as simple as possible."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pyfexact.errors import InputError, LimitError, Undecided, Undefined
from pyfexact.exact.arithmetic import EXACT, Arithmetic
from pyfexact.language.semantics.results import Result, exact_value, values_at
from pyfexact.language.syntax.parser import COMPARISONS, Node
from pyfexact.laws import samples
from pyfexact.laws.clock import time_slice
from pyfexact.laws.screen import Screen
from pyfexact.laws.statement import Statement
from pyfexact.laws.verdict import Point

_FALSE_ALARMS = 12
# These first points skip the doubles, which cannot see a claim that is off by 1e-30.
_CLOSE_LOOKS = 4


class Search:
    """`inhabited` records that some point was shown, exactly, to satisfy the hypotheses."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.doubles, self.precise = Screen(), Screen(320)
        self.inhabited = self.inhabited_inside = False
        self.tried = 0

    def outcome(self, ar: Arithmetic, point: Point) -> bool | Undefined | None:
        """As `Statement.outcome`, and also None where this arithmetic cannot tell."""
        try:
            return self.statement.outcome(ar, values_at(ar, point))
        except (OverflowError, ZeroDivisionError, LimitError, Undecided):
            return None

    def fails(self, ar: Arithmetic, point: Point) -> bool:
        return self.outcome(ar, point) not in (True, None)

    def refutes(self, point: Point) -> bool:
        """Tell whether exact evaluation shows the point to be a counterexample."""
        with time_slice(2):
            return self.fails(EXACT, point)
        return False

    def admit(self, point: Point) -> None:
        """Try a point as proof that the hypotheses can be met."""
        with suppress(InputError, Undecided), time_slice(0.5):
            self.statement.assume(EXACT, values_at(EXACT, point))
            self.inhabited = True
            self.inhabited_inside |= self.is_inner(point)

    def scan(self, count: int, seconds: float, wide: bool, boundary: bool) -> Point | None:
        """Try up to `count` points."""
        alarms = looks = 0
        with time_slice(seconds):
            for point in islice(samples.draw(self.statement, wide, boundary), count):
                self.tried += 1
                if (rough := self.outcome(self.doubles, point)) is None:
                    continue
                if not self.inhabited and looks < 2 * _CLOSE_LOOKS:
                    self.admit(point)
                looks += 1
                if (rough is not True or looks <= _CLOSE_LOOKS) and self.fails(self.precise, point):
                    if self.refutes(point):
                        return point
                    if (alarms := alarms + 1) > _FALSE_ALARMS:
                        break
        return None

    def is_inner(self, point: Point) -> bool:
        domains = self.statement.domains
        return not any(samples.on_boundary(x, domains[name]) for name, x in point.items())

    def simplify(self, point: Point, seconds: float) -> Point:
        """Replace values by simpler ones for as long as the point stays a counterexample."""
        best = point
        with time_slice(seconds):
            screen = self.doubles if self.fails(self.doubles, point) else self.precise
            while simpler := next(
                (p for p in self._simpler(best) if self.fails(screen, p) and self.refutes(p)), None
            ):
                best = simpler
        return best

    def _simpler(self, point: Point) -> Iterator[Point]:
        domains, q = self.statement.domains, self.statement.context.q

        def rank(candidate: Point) -> tuple[int, ...]:
            ranks = [samples.complexity(x, domains[name]) for name, x in candidate.items()]
            return tuple(map(sum, zip(*ranks, strict=True)))

        current = rank(point)
        # All at once first: hypotheses often tie the values together.
        for decimals in samples.DECIMALS if current[1] > 6 * len(point) else ():
            rounded = {
                name: [*samples.roundings(x, domains[name], decimals), x][0]
                for name, x in point.items()
            }
            if rank(rounded) < current:
                yield rounded
        for name, value in point.items():
            domain = domains[name]
            own = samples.complexity(value, domain)
            inner, _, edge = samples.pools(domain, q)
            if own <= samples.complexity(inner[0], domain):
                continue
            near = (
                x
                for d in samples.DECIMALS
                if d < own[1]
                for x in samples.roundings(value, domain, d)
            )
            for candidate in (*inner, *(edge if own[0] else ()), *near):
                if samples.complexity(candidate, domain) < own:
                    yield point | {name: candidate}

    def sides(self, point: Point) -> tuple[tuple[str, Result], ...]:
        """Evaluate what the claim compares."""
        found = {}
        for node in _compared(self.statement.claim):
            if (
                node.kind not in ("number", "name")
                or node.name in self.statement.context.definitions
            ):
                with suppress(InputError, Undecided):
                    found[node.text] = exact_value(self.statement.context, node, point)
        return tuple(found.items())


def _compared(node: Node) -> Iterator[Node]:
    is_comparison = node.kind == "chain" and node.operators[0] in COMPARISONS
    if is_comparison or (node.kind == "call" and node.name != "implies"):
        yield from node.args
    else:
        for arg in node.args:
            yield from _compared(arg)
