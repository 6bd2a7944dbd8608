"""Choose among a grid's layouts by what supports them, or refuse and show the choice."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from pyfexact.errors import InputError, LimitError
from pyfexact.exact.real import Real
from pyfexact.files.tables.arrangements import arrangements
from pyfexact.files.tables.grids import Grid
from pyfexact.files.tables.layout import (
    HEADED,
    Layout,
    LayoutError,
    Options,
    Reading,
    Support,
    headed,
    is_balanced,
    is_zero,
    read_layout,
)
from pyfexact.files.tables.lines import Line, mended, number_lines, without_titles
from pyfexact.files.tables.ranges import flags
from pyfexact.files.tables.refusals import (
    block_doubts,
    check_costs_alone,
    check_last_row,
    none_fits,
    undecided,
)
from pyfexact.files.tables.usual import usual_reading

_MOST_MENDED = 6


def chosen(grid: Grid, options: Options, is_assignment: bool) -> Reading:
    """Read a grid in the one layout that is left."""
    usual, errors = None, list[InputError]()
    if not is_assignment:
        usual = _tried(errors, usual_reading, grid, options)
        if usual and HEADED in usual.support:
            return usual
    lines = number_lines(grid)
    if lines and is_assignment:
        check_costs_alone(grid, lines)
    if lines and errors and (untitled := without_titles(grid, lines)) is not grid:
        usual = _tried(errors, usual_reading, untitled, options)
    readings = [usual] if usual else []
    for layout in arrangements(grid, lines, is_assignment):
        if layout.is_rare and not is_balanced(grid, layout, options):
            continue
        faults = list[InputError]()
        if reading := _tried(faults, partial(read_layout, layout=layout), grid, options):
            readings += [reading] * all(x.problem.crisp != reading.problem.crisp for x in readings)
        elif not isinstance(faults[0], LayoutError) and _is_vouched(layout, layout.support):
            errors.insert(0, faults[0])  # A bad cell of such a layout is the likeliest cause.
    if not usual and not any(_is_vouched(x.layout, x.support) for x in readings):
        _name_bad_cell(grid, lines, options, is_assignment)
    if not readings:
        raise none_fits(grid, lines, errors, is_assignment)
    doubts = list[str]()
    if usual and not _is_filled(usual):
        doubts += _would_balance(usual, readings[1:])
        readings, is_sure = [usual, *(x for x in readings[1:] if _contests(x, usual))], True
    else:
        readings = [x for x in readings if not any(_outweighs(y, x) for y in readings)]
        is_sure = _is_vouched(readings[0].layout, readings[0].support)
    if not is_sure or len(readings) > 1:
        raise undecided(grid, lines, readings, errors)
    if readings[0] is not usual and readings[0].layout.lines[-1] == lines[-1].number:
        check_last_row(grid, lines[-1])
    doubts += block_doubts(lines) if is_assignment else _in_turn(readings[0])
    return readings[0]._replace(problem=readings[0].problem.as_read(None, *doubts))


def _in_turn(reading: Reading) -> list[str]:
    """Two lists without names are known by their lengths and their totals."""
    layout, (m, n) = reading.layout, reading.problem.crisp.shape
    assert layout.margins
    supply, demand = (strip.spots[0][0] for strip in layout.margins)
    is_known = reading.support & HEADED or (m != n and Support.BALANCE in reading.support)
    if is_known or supply in layout.lines:
        return []
    return [
        f"no heading names the margins, so line {supply} was read as the supplies and line "
        f"{demand} as the demands; head them, or pick them with --supply and --demand"
    ]


def _would_balance(usual: Reading, rivals: Sequence[Reading]) -> list[str]:
    balanced = (x for x in rivals if Support.BALANCE in x.support & ~usual.support)
    likely = [x.layout for x in balanced if min(x.problem.crisp.shape) > 1]
    return [f"the totals differ, but would agree with {flags(layout)}" for layout in likely[:1]]


def _tried(
    errors: list[InputError], read: Callable[..., Reading], grid: Grid, options: Options
) -> Reading | None:
    try:
        return read(grid, options=options)
    except LimitError:
        raise
    except InputError as error:
        errors.insert(0, error)
    return None


def _name_bad_cell(
    grid: Grid, lines: Sequence[Line], options: Options, is_assignment: bool
) -> None:
    """Raise the error of the one cell that spoils a layout with support."""
    for whole in islice(mended(lines), _MOST_MENDED) if lines and not grid.spaced else ():
        for layout in arrangements(grid, whole, is_assignment):
            if layout.support or not layout.margins:
                with suppress(LayoutError):
                    read_layout(grid, layout, options)


def _corner(reading: Reading) -> str:
    corner = reading.layout.corner
    return corner.texts[0] if corner and re.search("[0-9]", corner.texts[0]) else ""


def _is_filled(reading: Reading) -> bool:
    """Tell a corner of 0 that is no total. Such a table needs support like any other."""
    crisp = reading.problem.crisp
    return is_zero(_corner(reading)) and any(crisp.supply) and any(crisp.demand)


def _is_vouched(layout: Layout, support: Support) -> bool:
    """The demands' heading, or the columns' margin's, does not tell where the other margin is."""
    weak = headed(False, True, layout.transposed) | Support.DEMAND_HEADED | Support.CORNER
    return layout.is_plain or bool(support & ~weak)


def _contests(rival: Reading, usual: Reading) -> bool:
    """The usual layout stands unless something speaks for a rival that does not speak for it."""
    if min(rival.problem.crisp.shape) == 1:
        return False
    beyond = rival.support & ~usual.support
    if _corner(usual) and Support.BALANCE not in usual.support:
        # A corner can be a total by chance.
        return bool(beyond) or not usual.support or _spread(usual) > 3 * _spread(rival)
    beyond &= ~(Support.SIZES | Support.CORNER)
    if beyond == Support.BALANCE:
        return not usual.layout.corner and not _is_no_wider(usual, rival)
    return bool(beyond)


def _spread(reading: Reading) -> Real:
    costs = [x for x in chain.from_iterable(reading.problem.crisp.costs.rows) if x is not None]
    return max(costs, default=0) - min(costs, default=0)


def _is_no_wider(one: Reading, other: Reading) -> bool:
    return 2 * _spread(one) <= 3 * _spread(other)


def _is_narrower(one: Reading, other: Reading) -> bool:
    return 2 * _spread(one) < _spread(other)


def _has_lists_below(layout: Layout) -> bool:
    """Tell whether both margins are lines of their own, and one of them follows the costs."""
    lines = [strip.spots[0][0] for strip in layout.margins or ()]
    return bool(lines) and lines[0] not in layout.lines and max(lines) > layout.lines[-1]


def _outweighs(one: Reading, other: Reading) -> bool:
    """Totals can agree by chance, so they settle nothing if margins seem to be among the costs."""
    beyond = one.support & ~other.support & ~Support.CORNER
    if other.support not in one.support:
        return False
    if not beyond:
        is_commoner = other.layout.is_uncommon and not _has_lists_below(one.layout)
        is_likelier = _is_no_wider if Support.SIZES in one.support else _is_narrower
        return is_commoner and Support.BALANCE not in other.support and is_likelier(one, other)
    if beyond != Support.BALANCE:
        return True
    if is_zero(_corner(other)) and not one.layout.corner:
        return False
    is_rarer = _has_lists_below(one.layout) and not _has_lists_below(other.layout)
    return (_is_narrower if is_rarer else _is_no_wider)(one, other)
