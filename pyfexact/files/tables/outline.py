"""Find the header, body and label column of a table in the usual layout, among titles and notes."""

from collections import Counter
from dataclasses import dataclass

from pyfexact.files.tables.cells import is_value
from pyfexact.files.tables.grids import Grid, Row
from pyfexact.files.tables.headings import (
    CAPTION,
    alike,
    count_values,
    counts,
    has_values,
    heads_margin,
    is_title,
    margin_named,
    names_corner,
)
from pyfexact.files.tables.layout import SHAPE, LayoutError

NO_TABLE = f"no table was found; give a row of costs for each source, where {SHAPE}"


@dataclass
class Outline:
    """The body `rows` end with the demands. `columns` gives each column's place in the file."""

    grid: Grid
    rows: list[Row]
    columns: list[int]
    header: Row | None = None
    labelled: bool = False
    width: int = 0
    # Whether an empty label was put before the demands.
    is_padded: bool = False


def _without_notes(rows: list[Row]) -> list[Row]:
    demands = (
        k
        for k, (_, cells) in enumerate(rows)
        if margin_named(next(filter(None, cells))) == "demand"
    )
    anchor = max(demands, default=None)
    while len(rows) > 1:
        cells = rows[-1][1]
        if anchor is not None and has_values(rows[anchor][1]):
            # After the demand row, only something shaped like another row is not a note.
            wanted = count_values(rows[anchor][1])
            is_note = anchor < len(rows) - 1 and (
                count_values(cells) < wanted or not all(map(is_value, filter(None, cells[1:9])))
            )
        else:
            is_note = anchor != len(rows) - 1 and (
                not has_values(cells) or CAPTION.match(cells[0]) is not None
            )
        if not is_note:
            break
        rows = rows[:-1]
    return rows


def _keep_columns(outline: Outline, kept: list[int]) -> None:
    rows = [(line, [cells[k] for k in kept if k < len(cells)]) for line, cells in outline.rows]
    outline.rows = [(line, cells) for line, cells in rows if any(cells)]
    outline.columns = [outline.columns[k] for k in kept] + [outline.columns[-1] + 1]


def _drop_empty_columns(outline: Outline) -> None:
    """Drop a sheet's left margin and, if a header shows them to be spacers, other empty columns."""
    rows = [cells for _, cells in outline.rows]
    wide = [cells for cells in rows if len(cells) - cells.count("") > 1] or rows[-1:]
    used = [k for k in range(max(map(len, wide))) if any(k < len(c) and c[k] for c in wide)]
    if not any(not has_values(cells) for cells in wide[:9]):
        used = list(range(used[0], used[-1] + 1))
    if len(used) <= used[-1]:
        _keep_columns(outline, used)


def _merge_side_labels(outline: Outline) -> None:
    """Of two columns of labels, as a side heading or a running number makes, keep the second."""
    rows = [cells for _, cells in outline.rows if has_values(cells[2:])]
    if len(rows) > 1 and all(c[1] for c in rows[-2:-1]) and not any(is_value(c[1]) for c in rows):
        outline.rows = [
            (line, [cells[0], *(x or cells[0] for x in cells[1:2]), *cells[2:]])
            for line, cells in outline.rows
        ]
        _keep_columns(outline, list(range(1, max(map(len, rows)))))


def join_numbered_labels(rows: list[Row]) -> None:
    """Where single spaces cut Plant 1 and Plant 2 in two, put them together again."""
    for label, times in Counter(cells[0] for _, cells in rows).items():
        group = (
            [cells for _, cells in rows if cells[0] == label and len(cells) > 2]
            if times > 1
            else []
        )
        if len(group) > 1 and not is_value(label) and counts([cells[1] for cells in group]):
            for cells in group:
                cells[:2] = [" ".join(cells[:2])]


def _is_numbered_header(cells: list[str], following: list[str], width: int, spaced: bool) -> bool:
    """Tell a header such as Source, 1, 2, 3 from a row of costs."""
    if spaced:
        return counts(cells) and len(cells) > 1 and len(cells) in (width - 1, width - 2)
    is_full = len(cells) - cells.count("") >= max(width - 2, 2)
    above_labels = following[0] not in ("", cells[0]) and (
        not is_value(following[0]) or counts(following[:1])
    )
    is_headed = len(cells) > 3 and not is_value(cells[-1]) and counts(cells[1:-1])
    numbered = len(cells) < width or counts(cells[1:]) or is_headed
    return names_corner(cells[0]) and is_full and above_labels and numbered


def _role(cells: list[str], following: list[str], width: int, settled: bool, spaced: bool) -> str:
    """Tell whether a row above the body is a "header", a "title", or "data" that may be faulty.

    Once the header is `settled`, only more of the header can come before the data.
    """
    filled, numbers = [cell for cell in cells if cell], count_values(cells)
    in_series = not is_value(cells[0]) and alike(cells[0], following[0])
    if any(map(heads_margin, filled[-1 - spaced :])) and not (in_series and numbers):
        return "header"
    if in_series:
        return "data"
    if _is_numbered_header(cells, following, width, spaced):
        return "header"
    is_short = len(filled) == 1 or len(cells) < width - spaced
    if settled and (numbers or not (names_corner(cells[0]) or is_short)):
        return "data"
    if is_title(cells, width):
        return "title"
    if numbers or all(map(is_value, filled)):
        return "data"
    return "header" if len(filled) >= max(2, width - 2) else "title"


def _split_header(outline: Outline) -> None:
    rows, spaced, width = outline.rows, outline.grid.spaced, len(outline.rows[-2][1])
    headers: list[Row] = []
    settled, first = False, 0
    while first < len(rows) - 2:
        cells = rows[first][1]
        role = _role(cells, rows[first + 1][1], width, settled, spaced)
        if role == "data":
            break
        if role == "header":
            headers.append(rows[first])
            settled |= any(map(heads_margin, cells[-2:])) or (
                not spaced and len(cells) >= width - 1
            )
        first += 1
    outline.rows = rows[first:]
    if spaced and headers:
        # The destinations may have a line of their own, under Source, Destination and Supply.
        fits = [h for h in headers if any(map(heads_margin, h[1])) or len(h[1]) == width - 2]
        outline.header = (fits or headers)[-1]
    elif headers:
        # Of several header rows, the fullest has the labels. Another may head the supply.
        line, cells = max(reversed(headers), key=lambda h: sum(map(bool, h[1][1 : width - 1])))
        tops = [h[-1] for _, h in headers if len(h) == len(cells) + 1 and heads_margin(h[-1])]
        outline.header = line, cells + tops[:1]


def _has_corner(header: list[str], width: int) -> bool:
    """Tell whether a header starts above a column of labels."""
    if len(header) < max(width - 1, 2) or alike(*header[:2]):
        return False
    return names_corner(header[0]) or (len(header) == width > 3 and alike(*header[1:3]))


def _has_labels(outline: Outline) -> bool:
    """Tell whether the first column holds labels, which may be numbers."""
    *body, (line, last) = outline.rows
    firsts, width, spaced = [cells[0] for _, cells in body], outline.width, outline.grid.spaced
    header = outline.header[1] if outline.header else []
    has_corner, all_numbers = _has_corner(header, width), all(map(is_value, firsts))
    if not is_value(last[0]):
        if (
            len(last) == width
            and all_numbers
            and not (has_corner or (counts(firsts) and firsts[1:]))
        ):
            raise LayoutError(f"line {line}: only the demand row has a label; label all or none")
        return True
    indented = spaced and len(header) == width - 1 and any(map(heads_margin, header))
    numbered = counts(firsts) and (has_corner or indented)
    if spaced and (not is_value(firsts[-1]) or (numbered and not counts([*firsts, last[0]]))):
        outline.rows[-1], outline.is_padded = (line, ["", *last]), True
        return True
    if has_corner and all_numbers and not numbered:
        raise LayoutError(
            f"line {line}: the first column may hold labels or costs; label the demand row, "
            "or head the column like the other destinations"
        )
    return numbered


def outline_of(grid: Grid) -> Outline:
    """Find the table."""
    missing = LayoutError(NO_TABLE)
    if len(grid.rows) < 2:
        raise missing
    rows = _without_notes(grid.rows)
    outline = Outline(grid, rows, list(range(max(len(cells) for _, cells in rows) + 1)))
    if not grid.spaced:
        _drop_empty_columns(outline)
        _merge_side_labels(outline)
    if len(outline.rows) < 2:
        raise missing
    _split_header(outline)
    widths = Counter(len(cells) for _, cells in outline.rows[:-1])
    # Ties go to the width that the header or the demand row suggests.
    hints = [len(outline.rows[-1][1]) + 1, *([len(outline.header[1])] if outline.header else [])]
    outline.width = max(widths, key=lambda width: (widths[width] + hints.count(width), width))
    outline.labelled = _has_labels(outline)
    return outline
