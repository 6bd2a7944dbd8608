"""Find the labels, costs and margins in a grid. Whatever could be misread is refused."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

from pyfexact.errors import InputError, at, quote
from pyfexact.exact.format import brief
from pyfexact.exact.read import read_number
from pyfexact.files.cells import OPENING, NumberStyle, is_value
from pyfexact.files.grids import Grid, Row
from pyfexact.files.margin_words import margin_named
from pyfexact.transport.entries import is_forbidden
from pyfexact.transport.problem import Problem

_CAPTION = re.compile(r"#|(table|tab\.|example|problem|source:|notes?:?)(\s|$)", re.IGNORECASE)
_SHAPE = "the last column holds the supplies and the last row the demands"


def _is_prose(cells: list[str], width: int) -> bool:
    """Tell a title or a note from a row of the table, which may itself be faulty."""
    filled = [cell for cell in cells if cell]
    if _CAPTION.match(filled[0]) and (len(cells) != width or not is_value(filled[-1])):
        return True
    values = sum(map(is_value, filled[:20]))
    return not values or (len(cells) != width and len(filled[:20]) - values > max(values, 1))


def _is_header(cells: list[str], width: int, labelled: bool) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) < max(2, width - 2) or (
        _CAPTION.match(filled[0]) and not margin_named(filled[-1])
    ):
        return len(filled) == 1 and width <= 3 and bool(margin_named(filled[0]))
    counting = filled == [str(k) for k in range(1, len(filled) + 1)] and len(filled) == width - 2
    words = not any(is_value(cell) and not is_forbidden(cell) for cell in filled)
    return words or bool(margin_named(filled[-1])) or (counting and labelled)


def _alike(one: str, other: str) -> bool:
    """Tell whether two labels belong to one series, like O2 and O3."""
    if len(one) == len(other) == 1:
        return ord(other) == ord(one) + 1
    return one != other and re.sub(r"\d+", "0", one) == re.sub(r"\d+", "0", other)


@dataclass
class _Layout:
    grid: Grid
    header: Row | None
    rows: list[Row]
    columns: list[int]
    labelled: bool

    def place(self, row: int, column: int) -> str:
        """Name a cell, counted within the table's body with its label column."""
        line, index = self.rows[row][0], self.columns[column]
        if not self.grid.sheet:
            return f"line {line}, column {index + 1}"
        from openpyxl.utils import get_column_letter

        return f"cell {get_column_letter(index + 1)}{line}"


def _find(grid: Grid) -> _Layout:
    rows = list(grid.rows)
    while rows and _is_prose(rows[-1][1], -1) and not margin_named(next(filter(None, rows[-1][1]))):
        if (
            len(rows) > 1
            and len(rows[-1][1]) > 2
            and not grid.spaced
            and any(map(is_value, rows[-1][1]))
        ):
            break
        rows.pop()
    if len(rows) < 2:
        raise InputError(f"no table was found; give a row of costs for each source, where {_SHAPE}")
    # Margins of a sheet, and spacer columns, are empty in every row that has several cells.
    wide = [cells for _, cells in rows if len(cells) - cells.count("") > 1] or [rows[-1][1]]
    columns = [k for k in range(max(map(len, wide))) if any(k < len(c) and c[k] for c in wide)]
    if len(columns) <= columns[-1]:
        rows = [(n, [c[k] for k in columns if k < len(c)]) for n, c in rows]
        rows = [(line, cells) for line, cells in rows if any(cells)]
    if len(rows) < 2:
        raise InputError(f"no table was found; {_SHAPE}")
    last, before = rows[-1][1], rows[-2][1]
    if grid.spaced and is_value(last[0]) and not is_value(before[0]):
        rows[-1] = rows[-1][0], (last := ["", *last])
    labelled, width = not is_value(last[0]), len(before)
    header, first = None, 0
    for index, (line, cells) in enumerate(rows[:-2]):
        if _is_header(cells, width, labelled):
            if header and margin_named(header[1][-1]) and len(cells) >= width:
                break
            header = line, cells
        elif not _is_prose(cells, width) or (
            header and len(header[1]) >= width and margin_named(header[1][-1]) and cells[0]
        ):
            break
        first = index + 1
    return _Layout(grid, header, rows[first:], [*columns, columns[-1] + 1], labelled)


def _column_labels(layout: _Layout, width: int) -> list[str]:
    """Give the headers of the cost columns and of the supply column."""
    count = width - layout.labelled
    if not layout.header:
        return [""] * count
    line, cells = layout.header
    spaced = layout.grid.spaced
    for reading in [cells, " ".join(cells).split()] if spaced else [cells]:
        if not margin_named(reading[-1]) and len(reading) < (count if spaced else width):
            reading = [*reading, ""]  # The supply column has no heading.
        has_no_corner = len(reading) == count and (spaced or _alike(*reading[:2]))
        if len(reading) == width or has_no_corner:
            return reading[-count:]
    if spaced and not any(map(margin_named, " ".join(cells).split())):
        return [""] * count  # A title, cut into words.
    raise InputError(
        f"line {line}: the header has {len(cells)} cells but the rows have "
        f"{width}; give one heading "
        "for each column (two spaces apart, in a text), and quote numbers that hold a comma"
    )


def _check_shape(layout: _Layout, width: int) -> None:
    *body, (last_line, last) = layout.rows
    for line, cells in body:
        if layout.labelled and margin_named(cells[0]) == "demand":
            raise InputError(f"line {line}: {quote(cells[0])} is not the last row; {_SHAPE}")
        if len(cells) != width:
            raise InputError(
                f"line {line}: the row that starts with {quote(cells[0], 30)} has "
                f"{len(cells)} cells "
                f"where {width} are expected; give one cost for each destination, then the supply, "
                "and leave no cell empty"
            )
    if len(last) not in (width - 1, width) or width - layout.labelled < 2:
        raise InputError(
            f"line {last_line}: the demand row has {len(last) - layout.labelled} values for "
            f"{width - layout.labelled - 1} destinations; leave no cell empty, "
            f"and see that {_SHAPE}"
        )


def _check_labels(layout: _Layout, sources: list[str], headers: list[str]) -> None:
    if layout.labelled and _alike(*sources[-2:]) and not margin_named(sources[-1]):
        raise InputError(f"line {layout.rows[-1][0]}: the demand row is missing; {_SHAPE}")
    if _alike(*headers[-2:]) and not margin_named(headers[-1]):
        raise InputError(f"the supply column is missing after {quote(headers[-1])}; {_SHAPE}")
    for header in headers[:-1]:
        if margin_named(header) == "supply":
            raise InputError(f"{quote(header)} is not the last column; {_SHAPE}")
    if layout.grid.spaced and layout.labelled and len(sources) > 2 and len(set(sources[:-1])) == 1:
        raise InputError(
            f"every row is labelled {quote(sources[0])}, so a number may belong to its label; "
            "put two spaces between the columns"
        )


def _check_corner(corner: str, style: NumberStyle, problem: Problem) -> None:
    """A grand total is ignored only if it is one: else a row or column is not what it seems."""
    numbers = re.findall(r"[0-9][0-9.,]*", corner)
    if not numbers:
        return
    totals = [sum(problem.crisp.supply), sum(problem.crisp.demand)]
    slack = 0
    if problem.kind in ("II", "III"):
        # A total of scores was printed under the usual score, from rounded terms.
        usual = problem.replace(score="normalized", decimals=None).crisp
        totals, slack = [*totals, sum(usual.supply), sum(usual.demand)], max(usual.shape)
    is_number = is_value(corner) and not re.search(r"[=\\,;]", corner)
    for reading in [[corner]] * is_number + [numbers]:
        texts = [style.plain(text) for text in reading]
        unit = Fraction(slack, 10 ** len(texts[0].partition(".")[2])) if "." in texts[0] else 0
        near = (any(abs(read_number(text) - total) <= unit for total in totals) for text in texts)
        if all(near) and (len(texts) == 1 or corner[0] not in OPENING):
            return
    raise InputError(
        f"the corner holds {quote(corner)}, but the supplies add up to {brief(totals[0])} and "
        f"the demands to {brief(totals[1])}; correct it or leave it empty, and see that {_SHAPE}"
    )


def grid_problem(grid: Grid, options: dict[str, Any]) -> Problem:
    """Read a table as papers print it."""
    layout = _find(grid)
    rows, skip = layout.rows, int(layout.labelled)
    widths = [len(cells) for _, cells in rows[:-1]]
    # Ties go to the width that the header or the demand row suggests.
    hints = [len(rows[-1][1]) + 1, *([len(layout.header[1])] if layout.header else [])]
    width = max(set(widths), key=lambda w: (widths.count(w) + hints.count(w), w))
    _check_shape(layout, width)
    headers = _column_labels(layout, width)
    sources = [cells[0] if skip else "" for _, cells in rows]
    transposed = margin_named(headers[-1]) == "demand" or margin_named(sources[-1]) == "supply"
    if transposed and margin_named(headers[-1]) == margin_named(sources[-1]):
        raise InputError(f"both margins are headed {quote(headers[-1])}; {_SHAPE}")
    _check_labels(layout, sources, headers)
    *body, demand = (cells[skip:] for _, cells in rows)
    corner = demand.pop() if len(demand) == width - skip else ""
    table = [*body, demand]
    distinct = set(chain.from_iterable(table))
    style = NumberStyle(distinct)
    try:
        plain = {text: style.plain(text) for text in distinct}
    except InputError:
        for i, cells in enumerate(table):
            for j, text in enumerate(cells):
                labels = ", ".join(filter(None, (sources[i], headers[j])))
                with at(layout.place(i, j + skip) + (f" ({labels})" if labels else "")):
                    style.plain(text)
        raise
    *costs, demand = (list(map(plain.__getitem__, cells)) for cells in table)
    margins = [[row.pop() for row in costs], demand]
    names = [sources[:-1], headers[:-1]]
    if transposed:
        costs, margins, names = (
            list(map(list, zip(*costs, strict=True))),
            margins[::-1],
            names[::-1],
        )
    try:
        problem = Problem(
            costs, margins[0], margins[1], sources=names[0], destinations=names[1], **options
        )
    except InputError as error:
        if error.cell is None:
            raise
        row, column = error.cell[::-1] if transposed else error.cell
        with at(
            layout.place(-1 if row is None else row, width - 1 if column is None else column + skip)
        ):
            raise
    with at(layout.place(-1, width - 1)):
        _check_corner(corner, style, problem)
    return problem
