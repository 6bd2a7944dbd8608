"""List the layouts that a grid's shape and headings admit.

The costs are a block of like lines. Each other line and column of numbers needs a role: sizes,
labels, or the margin of the rows or of the columns. Every way to give those roles is tried.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations, product

from pyfexact.files.tables.grids import Grid
from pyfexact.files.tables.headings import (
    column_names,
    counts,
)
from pyfexact.files.tables.hypotheses import COLUMNS, LABELS, ROWS, SIZES, Columns, Hypothesis, rise
from pyfexact.files.tables.layout import Layout, Strip, Support, headed
from pyfexact.files.tables.lines import Line, run_on


def _column_roles(values: Sequence[int], is_assignment: bool) -> Iterator[Columns]:
    places: list[tuple[int | None, int | None]] = [(None, None), (None, 0)]
    places += [] if is_assignment else [(-1, None), (0, None), (-1, 0), (1, 0), (0, 1)]
    for margin, labels in places:
        if len(values) > (margin is not None) + (labels is not None):
            taken = [None if k is None else values[k] for k in (margin, labels)]
            yield Columns([k for k in values if k not in taken], *taken)


def _line_roles(margins: str, above: int, below: int) -> Iterator[str]:
    """Yield roles for the lines above and below the costs. Sizes come first, and labels above."""
    for sizes, labels in product(("", SIZES, SIZES * 2), ("", LABELS)):
        if len(sizes + labels + margins) == above + below and len(sizes) <= above:
            orders = (sizes + "".join(order) for order in permutations(labels + margins))
            yield from (roles for roles in orders if LABELS not in roles[above:])


def _ends_in_corner(guess: Hypothesis) -> bool:
    """Tell whether this could be the usual layout, with a total and an empty first cell."""
    last = guess.body[-1]
    column = [x.cells[x.values[-1]] for x in (guess.head[-1], *guess.body)]
    return not re.search("[1-9]", column[-1]) or any(
        all(x.isdecimal() and len(x) < 20 for x in side)
        and sum(map(int, side[:-1])) == int(side[-1])
        for side in (last.strip().texts, column)
    )


def _frame(guess: Hypothesis, rows: Strip, columns: Strip) -> Support:
    line, k, labels = guess.lines(COLUMNS)[0], guess.columns.labels, guess.line(LABELS)
    if len(line.values) > guess.shape[1] or (line.label and guess.is_margin_first):
        return Support.NONE
    numbered = [guess.column(k).texts] if k is not None else []
    numbered += [labels.strip().texts] if labels else []
    may_be_labels = run_on(rows.texts) or run_on(columns.texts)
    may_be_labels |= rise(rows.texts) and rise(columns.texts)
    is_placed = guess.is_indented(line) or (guess.is_margin_first and guess.is_flush_right(line))
    is_usual = guess.roles == COLUMNS and guess.tail and not (guess.is_margin_first or numbered)
    if guess.is_shifted(line):
        return Support.NONE
    is_placed = is_placed and not (guess.head and _ends_in_corner(guess))
    is_clear = is_placed and not may_be_labels and all(map(run_on, numbered))
    return Support.FRAME if is_clear or is_usual else Support.NONE


def _spacing(guess: Hypothesis) -> Support:
    lines = [*guess.head, *guess.body[:1], *guess.tail]
    parted = lines[guess.roles.count(SIZES) + 1 :]
    parted = [x for x in parted if not (x is guess.body[0] and guess.line(LABELS))]
    is_whole = len(guess.body) > 1 and not any(x.follows_gap for x in guess.body[1:])
    return Support.SPACING if is_whole and all(x.follows_gap for x in parted) else Support.NONE


def _is_plain(guess: Hypothesis, rows: Strip) -> bool:
    """Tell whether the lengths or the names of two lists say what they are."""
    m, n = guess.shape
    fit = m != n and not guess.tail and not run_on(rows.texts)
    return not guess.is_framed and (all(guess.named) or fit)


def _with_margins(guess: Hypothesis, layout: Layout, line: Line) -> Layout | None:
    (m, n), margin = guess.shape, guess.columns.margin
    places = guess.over_costs(line) or ()
    rows = guess.lines(ROWS)[0].strip() if margin is None else guess.column(margin)
    columns, corner = line.strip(places), line.strip(sorted({*line.values} - {*places}))
    are_same = guess.is_margin_first and m > 1 and rise(rows.texts) and rows.texts == columns.texts
    is_counting = any(len(x.texts) > 2 and counts(x.texts) for x in (rows, columns))
    are_labels = are_same or is_counting or (run_on(rows.texts) and run_on(columns.texts))
    are_sizes = guess.roles == COLUMNS and guess.head and [*columns.texts] == [str(m), str(n + 1)]
    if guess.is_framed and (are_labels or are_sizes) and not guess.named[0]:
        return None
    if not guess.is_framed and [*rows.texts] == [str(m + 1), str(n)] and not any(guess.named):
        return None  # These are the sizes of a table without margins.
    support = headed(*guess.named, guess.is_transposed)
    support |= Support.SIZES if SIZES in guess.roles else Support.NONE
    support |= _frame(guess, rows, columns) if guess.is_framed else _spacing(guess)
    return replace(
        layout,
        margins=(rows, columns),
        transposed=guess.is_transposed,
        corner=corner if corner.texts else None,
        support=support,
        is_plain=_is_plain(guess, rows),
        is_rare=guess.is_rare,
        is_uncommon=len(guess.tail) == 1 and not guess.is_framed,
    )


def _layout(guess: Hypothesis) -> Layout | None:
    costs, margin, labels = guess.columns
    sources: Sequence[str] = [x.label for x in guess.body]
    if not all(sources):
        sources = [""] * len(sources) if labels is None else guess.column(labels).texts
    names = column_names(guess.header, costs, guess.grid.spaced, margin) or [""] * len(costs)
    lines = [x.number for x in guess.body]
    layout = Layout([], lines, costs, None, (sources, names), is_plain=True)
    line = guess.line(COLUMNS)
    found = _with_margins(guess, layout, line) if line else layout
    return found and replace(found, costs=[_picked(x.cells, costs) for x in guess.body])


def _picked(cells: list[str], columns: Sequence[int]) -> list[str]:
    is_block = columns[-1] - columns[0] + 1 == len(columns)
    return cells[columns[0] : columns[-1] + 1] if is_block else [cells[k] for k in columns]


def arrangements(grid: Grid, lines: Sequence[Line], is_assignment: bool) -> Iterator[Layout]:
    """Yield each layout that gives every number a role and contradicts no heading."""
    known: dict[tuple[int, ...], int] = {}
    shapes = [known.setdefault(tuple(x.values), len(known)) for x in lines]
    for above, below in product(range(6), range(1 if is_assignment else 3)):
        end = max(len(lines) - below, 0)
        body = lines[above:end]
        if len({*shapes[above:end]}) != 1:
            continue
        for columns in _column_roles(body[0].values, is_assignment):
            margins = "" if is_assignment else COLUMNS + ROWS * (columns.margin is None)
            for roles in _line_roles(margins, above, below):
                guess = Hypothesis(grid, lines[:above], body, lines[end:], roles, columns)
                if guess.holds() and (found := _layout(guess)):
                    yield found
