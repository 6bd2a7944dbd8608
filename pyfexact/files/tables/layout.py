"""A layout says where a grid holds its costs, margins and labels. Any layout is read alike."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from pyfexact.errors import InputError, at, quote
from pyfexact.exact.format import brief
from pyfexact.exact.real import Real
from pyfexact.files.tables.cells import NumberStyle, is_value, telling
from pyfexact.files.tables.grids import Grid, Spot, row_number
from pyfexact.files.tables.tuples import OPENING, tuple_parts
from pyfexact.fuzzy.number import PFN, grades
from pyfexact.language.reals.read import read_number
from pyfexact.language.semantics.results import parts_of
from pyfexact.transport.model.entries import is_forbidden
from pyfexact.transport.model.numbers import OWN_SCORE, Numbers, written_parts
from pyfexact.transport.model.problem import Problem

SHAPE = "the last column holds the supplies and the last row the demands"
# The arguments of `Problem`.
Options = dict[str, Any]


class Support(Flag):
    """What speaks for a layout."""

    NONE = 0
    SUPPLY_HEADED = auto()
    DEMAND_HEADED = auto()
    SIZES = auto()  # The file begins with the numbers of rows and columns.
    FRAME = auto()  # The margins line up with the costs, round an empty corner.
    SPACING = auto()  # Blank lines part the costs and each margin.
    BALANCE = auto()
    CORNER = auto()  # The corner holds a total.


HEADED = Support.SUPPLY_HEADED | Support.DEMAND_HEADED


def headed(rows: object, columns: object, transposed: bool) -> Support:
    """Give the support of headings for the margin of the rows and for that of the columns."""
    supply, demand = (columns, rows) if transposed else (rows, columns)
    found = Support.SUPPLY_HEADED if supply else Support.NONE
    return found | Support.DEMAND_HEADED if demand else found


class LayoutError(InputError):
    """The table does not have the shape that was assumed."""


class Strip(NamedTuple):
    """A margin's cells, with their places."""

    texts: Sequence[str]
    spots: Sequence[Spot]


@dataclass(frozen=True)
class Layout:
    """`margins` and `labels` are those of the rows, then of the columns.

    An assignment has no margins. If `transposed`, the rows are the destinations.
    """

    costs: Sequence[Sequence[str]]
    lines: Sequence[int]
    columns: Sequence[int]
    margins: tuple[Strip, Strip] | None
    labels: tuple[Sequence[str], Sequence[str]]
    transposed: bool = False
    corner: Strip | None = None
    support: Support = Support.NONE
    # Whether the shape alone is enough, where no other layout fits.
    is_plain: bool = False
    # Whether it counts only if its totals agree.
    is_rare: bool = False
    # Whether it gives way to a layout with the same support.
    is_uncommon: bool = False
    doubts: tuple[str, ...] = ()
    # Where each cost stands, if they are no block.
    scattered: dict[tuple[int, int], Spot] = field(default_factory=dict)

    def spot(self, i: int | None, j: int | None) -> Spot:
        if i is not None and j is not None:
            return self.scattered.get((i, j)) or (self.lines[i], self.columns[j])
        assert self.margins
        return self.margins[0].spots[i] if i is not None else self.margins[1].spots[j or 0]

    def cells(self) -> Iterator[tuple[str, int | None, int | None]]:
        for i, row in enumerate(self.costs):
            yield from ((text, i, j) for j, text in enumerate(row))
            yield from [(self.margins[0].texts[i], i, None)] if self.margins else ()
        if self.margins:
            yield from ((text, None, j) for j, text in enumerate(self.margins[1].texts))


class Reading(NamedTuple):
    """A layout with its problem, and all that supports it now that the totals are known."""

    layout: Layout
    problem: Problem
    support: Support


def number_style(grid: Grid, texts: set[str], options: Options) -> NumberStyle:
    numbers = Numbers(options.get("number"), options.get("numbers", {}))
    return NumberStyle(texts, grid.semicolons, numbers.size(options.get("score", OWN_SCORE)))


def _rewritten(grid: Grid, layout: Layout, texts: set[str], style: NumberStyle) -> dict[str, str]:
    try:
        return {text: plain for text in texts if (plain := style.plain(text)) != text}
    except InputError:
        for text, *cell in layout.cells():
            names = (side[k] for side, k in zip(layout.labels, cell, strict=True) if k is not None)
            labels = ", ".join(filter(None, names))
            with at(grid.place(layout.spot(*cell)) + f" ({labels})" * bool(labels)):
                style.plain(text)
        raise


def _beside(grid: Grid, strip: Strip) -> list[str]:
    """Give the words above a row of amounts, or to the left of a column of them."""
    places = {row_number(line): k for k, (line, _) in enumerate(grid.rows)}
    spots = [(places[row_number(line)], k) for line, k in strip.spots]
    if spots[0][0] != spots[-1][0]:
        return [
            grid.rows[row][1][k - 1] if 0 < k <= len(grid.rows[row][1]) else "" for row, k in spots
        ]
    above = [x for x in grid.rows[spots[0][0] - 1][1] if x] if spots[0][0] else []
    return above[-len(spots) :]


def _matched(grid: Grid, layout: Layout) -> Layout:
    """Put a margin that has labels of its own in the order of the costs' labels."""
    if not layout.margins or layout.scattered:
        return layout
    strips = list(layout.margins)
    for axis, strip in enumerate(layout.margins):
        own, names, others = _beside(grid, strip), layout.labels[axis], layout.labels[1 - axis]
        if len({*own}) != len(strip.texts) or len(own) < 2 or any(map(is_value, own)):
            continue
        if {*own} == {*names}:
            order = list(map({x: k for k, x in enumerate(own)}.__getitem__, names))
            strips[axis] = Strip([strip.texts[k] for k in order], [strip.spots[k] for k in order])
        elif {*own} == {*others}:
            raise LayoutError(
                f"{grid.place(strip.spots[0])}: these amounts have the labels of the costs' "
                f"{('columns', 'rows')[axis]}, where the {('rows', 'columns')[axis]}' are "
                "expected; give the costs a row for each source"
            )
    return replace(layout, margins=(strips[0], strips[1]))


def read_layout(grid: Grid, layout: Layout, options: Options) -> Reading:
    """Read the cells that a layout points to. An error names its cell."""
    layout = _matched(grid, layout)
    strips = [strip.texts for strip in layout.margins or ()]
    texts = telling((*layout.costs, *strips))
    style = number_style(grid, texts, options)
    margins: Sequence[Sequence[str]]
    costs, margins = layout.costs, strips
    if rewritten := _rewritten(grid, layout, texts, style):
        costs, margins = (
            [list(map(rewritten.get, x, x)) for x in rows] for rows in (costs, margins)
        )
    names = layout.labels
    if layout.transposed:
        costs, margins, names = (
            list(map(list, zip(*costs, strict=True))),
            margins[::-1],
            names[::-1],
        )
    options = options | {"sources": names[0], "destinations": names[1]}
    try:
        if margins:
            problem = Problem(costs, margins[0], margins[1], **options)
        else:
            problem = Problem.assignment(costs, **options)
    except InputError as error:
        if error.cell is None:
            raise
        with at(grid.place(layout.spot(*error.cell[:: -1 if layout.transposed else 1]))):
            raise
    support = layout.support
    if margins and not problem.crisp.gap:
        support |= Support.BALANCE
    doubts = [*layout.doubts, *_about_tuples(texts, problem)]
    if layout.corner:
        with at(grid.place(layout.corner.spots[0])):
            if not is_forbidden(corner := layout.corner.texts[0]):
                support |= _total_corner(corner, style, problem)
            elif not support & HEADED:
                _check_dash(corner, layout, problem)
        if is_value(corner) and not support & (HEADED | Support.BALANCE | Support.SIZES):
            doubts.append(
                f"a row and a column were read as margins, with {quote(corner)} in their corner; "
                "if all cells are costs, add --assignment"
            )
    return Reading(layout, problem.as_read(None, *doubts), support)


def is_balanced(grid: Grid, layout: Layout, options: Options) -> bool:
    """Compare the totals without reading the costs."""
    assert layout.margins
    texts = [strip.texts for strip in layout.margins]
    style = number_style(grid, {*chain(*texts)}, options)
    try:
        sides = [Problem([[0] * len(x)], [0], map(style.plain, x), **options) for x in texts]
    except InputError:
        return False
    return sides[0].crisp.gap == sides[1].crisp.gap


def _about_tuples(texts: set[str], problem: Problem) -> Iterator[str]:
    if problem.number and problem.kind == "crisp":
        yield f"the number is {problem.number}, but no cell is a tuple; give each in one cell"
    if problem.number or problem.kind == "crisp":
        return
    if all(text[0] == "[" for text in texts if text[0] in OPENING):
        pairs = [x for x in chain(*problem.entries, *problem.margins) if isinstance(x, PFN)]
        if pairs and all(low <= high for low, high in map(grades, pairs)):
            yield (
                "the pairs were read as PFNs, though all rise and stand in [ ] as intervals do; "
                "say which with --number interval or --number pfn"
            )


def _check_dash(corner: str, layout: Layout, problem: Problem) -> None:
    """A dash may fill an empty corner, or forbid the last pair of a table without margins."""
    rows = layout.costs
    is_square = len(rows) == len(rows[0])
    is_diagonal = is_square and all(row[k] == corner for k, row in enumerate(rows))
    is_likely = is_square and problem.crisp.gap and any(corner in row for row in rows)
    if is_diagonal or is_likely or corner.strip("-–—−"):
        raise LayoutError(
            f"the corner holds {quote(corner)}, as if it were a forbidden route, and no heading "
            "names a margin; leave the corner empty"
        )


def _totals(problem: Problem) -> list[Real]:
    return [sum(problem.crisp.supply), sum(problem.crisp.demand)]


def _is_fuzzy_total(corner: str, style: NumberStyle, problem: Problem) -> bool:
    if corner[0] not in OPENING or problem.kind not in ("II", "III"):
        return False
    parts = list(map(read_number, written_parts(style.plain(corner))))
    sides = ([parts_of(x or 0) for x in side] for side in problem.margins)
    return any(
        {*map(len, side)} == {len(parts)} and list(map(sum, zip(*side, strict=True))) == parts
        for side in sides
    )


def _total_corner(corner: str, style: NumberStyle, problem: Problem) -> Support:
    """A grand total is ignored only if it is one: else a row or column is not what it seems."""
    numbers = re.findall(r"[0-9][0-9.,]*", corner)
    if not numbers:
        return Support.NONE
    if _is_fuzzy_total(corner, style, problem):
        return Support.CORNER
    totals, counts, slack = _totals(problem), problem.crisp.shape, 0
    if problem.kind in ("II", "III"):
        # A total of scores was printed under the usual score, from rounded terms.
        usual = {"score": OWN_SCORE} if problem.number_name == "pfn" else {}
        totals, slack = [*totals, *_totals(problem.replace(decimals=None, **usual))], max(counts)
    is_number = is_value(corner) and not re.search(r"[=\\,;]", corner)
    for reading in [[corner]] * is_number + [numbers]:
        if corner[0] in OPENING and len(tuple_parts(corner, style.size, True)) > 1:
            break
        texts = [style.plain(text) for text in reading]
        unit = Fraction(slack, 10 ** len(texts[0].partition(".")[2])) if "." in texts[0] else 0
        sides = [
            [k % 2 for k, total in enumerate(totals) if abs(read_number(text) - total) <= unit]
            for text in texts
        ]
        if all(sides) and (len(texts) == 1 or corner[0] not in OPENING):
            # One number that equals another is easily chance.
            is_sum = any(counts[k] > 1 for side in sides for k in side)
            return Support.CORNER if is_sum else Support.NONE
    if is_zero(corner):
        return Support.NONE
    raise LayoutError(
        f"the corner holds {quote(corner)}, but the supplies add up to {brief(totals[0])} and "
        f"the demands to {brief(totals[1])}; correct it or leave it empty, and see that {SHAPE}"
    )


def is_total(grid: Grid, corner: str, problem: Problem, options: Options) -> bool:
    """Tell whether a corner's numbers, if it has any, are totals or 0."""
    try:
        _total_corner(corner, number_style(grid, {corner}, options), problem)
    except InputError:
        return False
    return True


def is_zero(corner: str) -> bool:
    """Tell a corner that a program has filled, to make a rectangle."""
    return bool(re.fullmatch(r"0(?:[.,]0+)?", corner))
