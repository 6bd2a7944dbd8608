"""The tables and names that every report about a problem shares."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice

from pyfexact.exact.real import Real
from pyfexact.language.semantics.values import PFN_RANGE
from pyfexact.report.document import (
    MAX_LISTED,
    MAX_SIDE,
    Block,
    Cell,
    Math,
    Paragraph,
    Table,
    first_rows,
    listing,
)
from pyfexact.transport.model import balanced
from pyfexact.transport.model.entries import Entry
from pyfexact.transport.model.numbers import TUPLE
from pyfexact.transport.model.problem import Problem

_TYPES = {
    "crisp": "Crisp problem",
    "I": "Type I problem (fuzzy costs)",
    "II": "Type II problem (fuzzy supplies and demands)",
    "III": "Type III problem (fuzzy costs, supplies and demands)",
}


class Tableaux:
    """Lays out one problem, with its dummy line if it has one."""

    def __init__(self, problem: Problem) -> None:
        self.problem, gap = problem, problem.crisp.gap
        self.rows = [*problem.sources, *["(unmet)"] * (gap < 0)]
        self.columns = [*problem.destinations, *["(unused)"] * (gap > 0)]
        self.fits = max(problem.crisp.shape) <= MAX_SIDE

    @property
    def title(self) -> str:
        m, n = self.problem.crisp.shape
        what = _TYPES[self.problem.kind]
        if self.problem.is_assignment:
            what = "Assignment problem" + " (fuzzy costs)" * (self.problem.kind != "crisp")
        return f"{what}, {m} × {n}, {self.problem.sense}imise"

    def route(self, cell: balanced.Cell) -> str:
        return f"{self.rows[cell[0]]}→{self.columns[cell[1]]}"

    def routes(self, cells: Iterable[balanced.Cell]) -> str:
        return listing(map(self.route, cells))

    def loop(self, cells: Iterable[balanced.Cell]) -> str:
        return " ".join(f"{'−' if k % 2 else '+'}({self.route(c)})" for k, c in enumerate(cells))

    def lines(self, sources: Iterable[int], destinations: Iterable[int]) -> tuple[str, str]:
        names = (
            listing(self.rows[i] for i in sources),
            listing(self.columns[j] for j in destinations),
        )
        return names[0] or "no source", names[1] or "no destination"

    def matrix(self, caption: str, entry: Callable[[int, int], Cell]) -> Table:
        rows = [
            [name, *(entry(i, j) for j in range(len(self.columns)))]
            for i, name in enumerate(self.rows)
        ]
        return Table(["", *self.columns], rows, caption, matrix=True)

    def data(self, scored: bool) -> Block:
        """The costs and margins, as given or after scoring."""
        problem, crisp = self.problem, self.problem.crisp
        if not self.fits:
            return Paragraph("The table is too large to show; JSON has it.")
        costs = crisp.costs.rows if scored else problem.entries
        supply, demand = (crisp.supply, crisp.demand) if scored else problem.margins
        caption = "Costs"
        if scored and problem.kind != "crisp":
            rounded = f", rounded to {problem.decimals} decimals" * (problem.decimals is not None)
            number = problem.number_name
            what = f"{number} numbers, " * (number not in (PFN_RANGE, TUPLE))
            if number == TUPLE:
                what = f"{problem.tuple_size} parts, "
            rung = f", q = {problem.q}" * (number == PFN_RANGE or problem.q != 2)
            caption = f"Scored table ({what}score {problem.score_name}{rung}{rounded})"

        def shown(entry: Entry) -> Cell:
            return "-" if entry is None else Math(entry)

        rows = [
            [name, *map(shown, (*row, s))]
            for name, row, s in zip(problem.sources, costs, supply, strict=True)
        ]
        if problem.is_assignment:
            return Table(["", *problem.destinations], [x[:-1] for x in rows], caption, matrix=True)
        rows.append(["Demand", *map(shown, demand), ""])
        return Table(["", *problem.destinations, "Supply"], rows, caption, matrix=True)

    def plan(self, caption: str, flows: Mapping[balanced.Cell, Real]) -> Table:
        """A plan. A basic cell that ships nothing shows 0, and any other empty cell a dot."""
        if self.fits:
            return self.matrix(caption, lambda i, j: Math(flows[i, j]) if (i, j) in flows else "·")
        used = sorted(balanced.positive(flows))
        rows: list[list[Cell]] = [
            [self.rows[i], self.columns[j], Math(flows[i, j])] for i, j in islice(used, MAX_LISTED)
        ]
        return first_rows(["From", "To", "Amount"], rows, caption, len(used))

    def sheet(self, flows: Mapping[balanced.Cell, Real]) -> Iterator[list[Cell]]:
        """The whole plan without its dummy line, for CSV."""
        problem = self.problem
        yield ["", *problem.destinations]
        for i, name in enumerate(problem.sources):
            yield [
                name,
                *(
                    Math(flows[i, j]) if (i, j) in flows else "0"
                    for j in range(len(problem.destinations))
                ),
            ]
