"""The transportation problem as the user gave it, and its crisp form after scoring."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from pyfexact.errors import InputError, unknown
from pyfexact.exact.format import brief, exact_text
from pyfexact.exact.real import Real
from pyfexact.exact.table import CostTable, Crisp, Table, is_large, map_cells
from pyfexact.fuzzy.number import PFN, Score
from pyfexact.language.reals.containers import (
    as_list,
    column_labels,
    labels_of,
)
from pyfexact.language.reals.read import read_rung, read_whole
from pyfexact.language.semantics.results import Parts, brief_result, public
from pyfexact.language.semantics.values import PFN_RANGE
from pyfexact.notebook import Displayed
from pyfexact.transport.model.axes import large_array, line_labels, margin_of, sides_of
from pyfexact.transport.model.entries import READY_TYPES, Entry, EntryReader, Scorer, table_rows
from pyfexact.transport.model.numbers import OWN_SCORE, TUPLE, Fuzzy, Numbers

if TYPE_CHECKING:
    from pyfexact.transport.model.packed import Packed

Row = tuple[Entry, ...]
KINDS = ("crisp", "I", "II", "III")
_KEEP: Any = object()
_SENSES = {"min": "min", "minimize": "min", "minimise": "min"} | {
    "max": "max",
    "maximize": "max",
    "maximise": "max",
}


class Problem(Displayed):
    """An immutable transportation problem: optimise Σ x[i][j]·costs[i][j] within the margins.

    An entry is a number, a PFN or a tuple. A cost of None forbids its route, as does one that a
    sparse array does not store. A tuple is a `number`, built in or declared in `numbers`, and by
    default a PFN. Tuples are turned into numbers by `score`, and those scores are rounded if
    `decimals` is given. When the totals differ, the smaller side is served in full.

    >>> problem = Problem([[(0.4, 0.7), (0.5, 0.4)]], supply=[5], demand=[2, 3])
    >>> problem.kind, problem.to_dict()["costs"]
    ('I', [['67/200', '109/200']])
    >>> Problem([[(1, 2, 7)]], [1], [1], number="triangular").to_dict()["costs"]
    [['3']]
    """

    sense: str
    sources: tuple[str, ...]
    destinations: tuple[str, ...]
    q: int
    score: Score
    decimals: int | None
    kind: str
    crisp: Crisp
    margins: tuple[Row, Row]
    _types: frozenset[type]
    # These have defaults, which a problem pickled in format 1 relies on.
    number: str | None = None
    numbers: Mapping[str, Mapping[str, object]] = {}
    is_assignment: bool = False
    _packed: Packed | None = None
    # How a file was read, and what about that is a guess.
    reading: str | None = None
    doubts: tuple[str, ...] = ()

    def __init__(
        self,
        costs: Any,
        supply: Any,
        demand: Any,
        sense: str = "min",
        *,
        sources: Iterable[object] | None = None,
        destinations: Iterable[object] | None = None,
        q: int | None = None,
        score: Score = OWN_SCORE,
        decimals: int | None = None,
        number: str | None = None,
        numbers: Mapping[str, Mapping[str, object]] | None = None,
    ) -> None:
        sense = _sense(sense)
        array = large_array(costs)
        rows = as_list(costs, "costs", None) if array is None else array
        given = [
            None if names is None else as_list(names, name)
            for names, name in ((sources, "sources"), (destinations, "destinations"))
        ]
        own = labels_of(costs), column_labels(costs)
        supply = margin_of(supply, "supply", own[0], given[0])
        demand = margin_of(demand, "demand", own[1], given[1])
        if not supply or not demand:
            raise InputError("a problem needs at least one supply and one demand")
        if len(rows) != len(supply):
            raise InputError(
                f"costs has {len(rows)} rows but there are {len(supply)} supplies; "
                "give one row for each supply"
            )
        self._set(
            sources=line_labels(given[0], own[0], "sources", "O", len(supply)),
            destinations=line_labels(given[1], own[1], "destinations", "D", len(demand)),
        )
        q = None if q is None else read_rung(q)
        tuples = Numbers(number, {} if numbers is None else numbers, q or 2)
        self._set(number=number, numbers=tuples.declared)
        reader = EntryReader(q, sense == "max", tuples.reader(score))
        lines = table_rows(rows, "costs", None, own[1], None)
        if is_large(len(supply), len(demand)):
            self._read_large(reader, array, lines, tuples, score)
        else:
            self._read(reader, lines)
        self._set(margins=self._margins(reader.read, supply, demand), q=q)
        self._score(sense, score, decimals, tuples)

    @classmethod
    def assignment(cls, costs: Any, sense: str = "min", **options: Any) -> Problem:
        """Give the problem in which every row and every column counts once.

        If the table is not square, all of its shorter side are assigned. The `options` are
        those of `Problem`.

        >>> from pyfexact import solve
        >>> solve(Problem.assignment([[4, 1], [2, None], [3, 5]])).assignment
        [('O1', 'D2'), ('O2', 'D1')]
        """
        if isinstance(costs, Iterator):
            costs = [as_list(row, "a row of costs", None) for row in costs]
        m, n = sides_of(costs) if large_array(costs) is None else costs.shape[:2]
        problem = cls(costs, [1] * m, [1] * n, sense, **options)
        problem._set(is_assignment=True)
        return problem

    def as_read(self, reading: str | None, *doubts: str) -> Problem:
        """Give the problem with what a reader has to say about its file."""
        changed = copy.copy(self)
        changed._set(reading=reading or self.reading, doubts=(*self.doubts, *doubts))
        return changed

    @cached_property
    def entries(self) -> tuple[Row, ...]:
        """The costs as they were read. A large table makes them only now; `entry` makes one."""
        assert self._packed
        return self._packed.rows()

    def entry(self, i: int, j: int) -> Entry:
        return self._packed.entry(i, j) if self._packed else self.entries[i][j]

    @property
    def cost_types(self) -> frozenset[type]:
        return self._types

    def __copy__(self) -> Problem:
        twin = object.__new__(type(self))
        twin._set(**self.__dict__)
        return twin

    def __getstate__(self) -> dict[str, object]:
        """Of a table in arrays, keep the entries alone. Scoring them again is quick."""
        derived = ("entries",) * bool(self._packed) + ("crisp",) * (
            type(self.crisp.costs) is not Table
        )
        return {name: value for name, value in self.__dict__.items() if name not in derived}

    def __setstate__(self, state: Mapping[str, object]) -> None:
        self._set(**state)
        if "crisp" not in state:
            self._score(self.sense, self.score, self.decimals, self.tuples)

    @property
    def tuples(self) -> Numbers:
        return Numbers(self.number, self.numbers, self.q)

    def _set(self, **fields: object) -> None:
        self.__dict__.update(fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Problem is immutable; use replace()")

    def _place(self, i: int | None, j: int | None) -> str:
        if i is None or j is None:
            margin = "supply" if j is None else "demand"
            return f"{margin} of {self.sources[i] if i is not None else self.destinations[j or 0]}"
        return f"cost {self.sources[i]} to {self.destinations[j]} (row {i + 1}, column {j + 1})"

    def _at_cell(
        self, convert: Callable[[Any], Any], value: Any, i: int | None, j: int | None
    ) -> Any:
        try:
            return convert(value)
        except InputError as error:
            placed = type(error)(f"{self._place(i, j)}: {error}")
            placed.cell = (i, j)
            raise placed from None

    def _margins(self, convert: Callable[[Any], Any], *sides: Sequence[Any]) -> tuple[Any, Any]:
        supply, demand = sides
        return (
            tuple(self._at_cell(convert, x, i, None) for i, x in enumerate(supply)),
            tuple(self._at_cell(convert, x, None, j) for j, x in enumerate(demand)),
        )

    def _locate(self, convert: Callable[[Any], Any], rows: Iterable[tuple[int, Any]]) -> None:
        """Repeat a bulk conversion that failed, cell by cell, to name the place."""
        for i, row in rows:
            for j, value in enumerate(row):
                self._at_cell(convert, value, i, j)

    def _read(self, reader: EntryReader, rows: Iterable[Sequence[Any]]) -> None:
        entries, types = [], set()
        for i, row in enumerate(rows):
            if len(row) != len(self.destinations):
                raise InputError(
                    f"row {i + 1} of costs ({self.sources[i]}) has {len(row)} entries but there "
                    f"are {len(self.destinations)} demands; give one cost for each demand"
                )
            found = set(map(type, row))
            try:
                entries.append(reader.read_row(row, found))
            except InputError:
                self._locate(reader.read, [(i, row)])
                raise
            types |= found if found <= READY_TYPES else set(map(type, entries[-1]))
        self._set(entries=tuple(entries), _types=frozenset(types))

    def _read_large(
        self,
        reader: EntryReader,
        array: Any,
        rows: Iterable[Sequence[Any]],
        tuples: Numbers,
        score: Score,
    ) -> None:
        from pyfexact.transport.model.packing import Packer

        shape = len(self.sources), len(self.destinations)
        packer = Packer(shape, tuples, reader.q, score, partial(self._at_cell, reader.read))
        if array is None:
            listed: list[Sequence[Any]] = []
            try:
                listed.extend(rows)
            except InputError:
                self._read(reader, listed)  # A fault in an earlier row comes first.
                raise
            rows, packed = listed, packer.of_rows(listed)
        else:
            packed = packer.of_array(array)
        if packed:
            self._set(_packed=packed, _types=packed.types)
        else:
            self._read(reader, rows)

    def _score(self, sense: str, score: Score, decimals: int | None, tuples: Numbers) -> None:
        if decimals is not None:
            decimals = read_whole(decimals, "the number of decimals", 0, 1_000)
        scored = Scorer(tuples, score, decimals)

        def margin(entry: Entry) -> Real:
            value = scored(entry)
            if value is None:
                raise InputError("only a cost can be forbidden; give an amount")
            if value < 0 and isinstance(entry, Fuzzy):
                raise InputError(
                    f"{brief_result(entry)} has the negative score {brief(value)}, which is no "
                    "amount; choose a score that is never negative"
                    + ", such as normalized"
                    * isinstance(entry, PFN)
                )
            if value < 0:
                raise InputError(f"{brief(value)} is negative; an amount must be 0 or more")
            return value

        supply, demand = self._margins(margin, *self.margins)
        fuzzy_margins = any(isinstance(x, Fuzzy) for side in self.margins for x in side)
        fuzzy_costs = bool(self._types & {PFN, Parts})
        table, rungs = self._scored_table(scored, fuzzy_costs), set(scored.rungs)
        if self._packed and self._packed.number == PFN_RANGE:
            rungs.add(self._packed.q)
        if len(rungs) > 1:
            raise InputError(f"the PFNs have different rungs {sorted(rungs)}; use one q")
        q = rungs.pop() if rungs else self.q or 2
        if q != tuples.q and self.number_name == TUPLE:
            # The q in a formula for plain tuples is the rung of the PFNs beside them.
            return self._score(sense, score, decimals, tuples.at_rung(q))
        self._set(
            sense=sense,
            score=score,
            decimals=decimals,
            q=q,
            kind=KINDS[fuzzy_costs + 2 * fuzzy_margins],
            crisp=Crisp(table, supply, demand, sense == "max"),
        )

    def _scored_table(self, scored: Scorer, is_fuzzy: bool) -> CostTable:
        if self._packed:
            from pyfexact.transport.model.scoring import scored_table

            if table := scored_table(self._packed, scored, partial(self._at_cell, scored)):
                return table
        if not is_fuzzy:
            return Table(self.entries, self._types)  # type: ignore[arg-type]
        try:
            return Table(map_cells(scored, self.entries))
        except InputError:
            self._locate(scored, enumerate(self.entries))
            raise

    def replace(
        self, *, sense: str = _KEEP, score: Score = _KEEP, decimals: int | None = _KEEP
    ) -> Problem:
        """Give the same data under another sense, score or rounding.

        >>> Problem([[(0.4, 0.7)]], [1], [1]).replace(score="zhang-xu").to_dict()["costs"]
        [['-33/100']]
        """
        changed = copy.copy(self)
        changed._score(
            self.sense if sense is _KEEP else _sense(sense),
            self.score if score is _KEEP else score,
            self.decimals if decimals is _KEEP else decimals,
            self.tuples,
        )
        return changed

    @property
    def costs(self) -> tuple[tuple[Any, ...], ...]:
        """The costs before scoring: sympy numbers, PFNs, tuples, and None where forbidden."""
        return map_cells(_public, self.entries)

    @property
    def supply(self) -> tuple[Any, ...]:
        """The supplies before scoring."""
        return tuple(map(_public, self.margins[0]))

    @property
    def demand(self) -> tuple[Any, ...]:
        """The demands before scoring."""
        return tuple(map(_public, self.margins[1]))

    @property
    def number_name(self) -> str | None:
        """What the fuzzy entries are, if there are any: "pfn", another number, or "tuple"."""
        margins = (type(x) for side in self.margins for x in side)
        types = {*self._types, *margins}
        return (self.number or TUPLE) if Parts in types else PFN_RANGE if PFN in types else None

    @property
    def tuple_size(self) -> int | None:
        """How many parts the fuzzy entries have, if they are not PFNs."""
        entries = chain(*self.entries, *self.margins)
        return next((len(x.parts) for x in entries if isinstance(x, Parts)), None)

    @property
    def score_name(self) -> str:
        """The score's name or formula."""
        return self.tuples.score_name(self.score)

    def to_dict(self) -> dict[str, Any]:
        """Give the problem after scoring, as the JSON of `solve` holds it."""
        data = self.lazy_dict()
        return data | {"costs": list(data["costs"])}

    def lazy_dict(self) -> dict[str, Any]:
        """As `to_dict`, with an iterator of the costs' rows, whose texts are most of a result."""
        return {
            "costs": self.crisp.costs.texts(),
            "supply": list(map(exact_text, self.crisp.supply)),
            "demand": list(map(exact_text, self.crisp.demand)),
            "sense": self.sense,
            "sources": list(self.sources),
            "destinations": list(self.destinations),
        }

    def __repr__(self) -> str:
        m, n = self.crisp.shape
        what = "assignment, " * self.is_assignment
        return f"<Problem {m} × {n}, {what}type {self.kind}, {self.sense}>"


def _public(entry: Entry) -> Any:
    return None if entry is None else public(entry)


def _sense(sense: object) -> str:
    if str(sense).lower() not in _SENSES:
        raise unknown("sense", sense, ("min", "max"))
    return _SENSES[str(sense).lower()]
