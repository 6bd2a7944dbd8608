"""Cut a text into rows of cells: CSV, TSV, Markdown, LaTeX or columns aligned with spaces."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import filterfalse, takewhile

from pyfexact.errors import InputError
from pyfexact.exact.limits import MAX_DIGITS, check_cells
from pyfexact.exact.table import looked_up
from pyfexact.files.tables.cells import MOST_REMEMBERED, is_space_grouped, is_value
from pyfexact.files.tables.headings import margin_named
from pyfexact.files.tables.latex import cell_text, latex_rows, looks_like_latex
from pyfexact.files.tables.tuples import CLOSING, OPENING

Row = tuple[int, list[str]]
# A line, and a column from 0.
Spot = tuple[int, int]
_OPEN, _CLOSE = re.escape(OPENING), re.escape(CLOSING)
_BRACKETED = re.compile(rf'"[^"]*"|[{_OPEN}][^{_OPEN}{_CLOSE}]*[{_CLOSE}]')
_WHOLE = re.compile(rf"\([^{_OPEN}]*\)|[^{_OPEN}]*")
_LINE = re.compile(".*\n|.+")
_RULE = re.compile(r"[-=+|:_\s─-╿]*|```.*")
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff]")


class _RuledLine(int):
    """The line of a row in Markdown or LaTeX, where ranges count the table's own rows."""

    row: int


def row_number(line: int) -> int:
    """Give the number that a row has in a range."""
    return line.row if isinstance(line, _RuledLine) else line


def cell_name(spot: Spot) -> str:
    """Name a cell as a spreadsheet does."""
    letters, column = "", spot[1] + 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return f"{letters}{row_number(spot[0])}"


@dataclass(frozen=True)
class Grid:
    """Rows of cells with their line numbers. In a `spaced` grid an empty cell leaves no trace.

    `padded` has the length of each row, by its place, that ended in empty cells. A spaced grid
    keeps the beginning and the length of each line in `typed`.
    """

    rows: list[Row]
    spaced: bool = False
    sheet: bool = False
    semicolons: bool = False
    padded: dict[int, int] = field(default_factory=dict)
    typed: dict[int, tuple[str, int]] = field(default_factory=dict)

    def place(self, spot: Spot) -> str:
        """Name a cell in a message."""
        return f"cell {cell_name(spot)}" if self.sheet else f"line {spot[0]}, column {spot[1] + 1}"

    def extent(self, line: int, cells: list[str], column: int) -> tuple[int, int]:
        """Give where one of a spaced line's first cells begins, and where the line ends."""
        (text, length), start = self.typed[line], 0
        for cell in cells[:column]:
            start = text.find(cell, start) + len(cell)
        return text.find(cells[column], start), length


def collect(rows: Iterable[Row], spaced: bool = False, sheet: bool = False) -> Grid:
    """Drop blank rows and trailing empty cells, and hold a text that repeats once."""
    stripped = _Stripped()
    return _grid(((line, stripped.row(cells)) for line, cells in rows), spaced, sheet)


def _grid(rows: Iterable[Row], spaced: bool = False, sheet: bool = False) -> Grid:
    kept, inner, padded = list[Row](), 0, dict[int, int]()
    for line, cells in rows:
        if cells and not cells[-1] and any(cells):
            padded[len(kept)] = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append((line, cells))
            inner += max(1, len(cells) - 2)
            check_cells(inner - 2 * len(cells))
    return Grid(kept, spaced, sheet, padded=padded)


class _Stripped:
    """Strips cells. `fresh` has the texts of the latest row that were not `known` before."""

    def __init__(self) -> None:
        self.known: dict[str, str] = {}
        self.fresh: list[str] = []

    def row(self, cells: list[str]) -> list[str]:
        self.fresh = []
        with suppress(KeyError):
            return list(looked_up(self.known, cells))
        if len(self.known) > MOST_REMEMBERED:
            self.known.clear()
        self.fresh = list(filterfalse(self.known.__contains__, cells))
        self.known.update(zip(self.fresh, map(str.strip, self.fresh), strict=True))
        return list(looked_up(self.known, cells))


def text_grid(text: str) -> Grid:
    """Recognise the form of a table from its content."""
    if not text.isascii():
        text = re.sub("(?<=[0-9])[\u2009\u202f](?=[0-9]{3}(?![0-9]))", "", text)  # Thousands.
        text = _INVISIBLE.sub("", _SPACES.sub(" ", text)).replace("│", "|").replace("┃", "|")
    if looks_like_latex(text):
        check_cells(text.count("&") - 2 * text.count("\\\\") - 10_000)
        return _ruled(collect(latex_rows(text)))
    delimiter = _delimiter(text)
    if delimiter is None:
        last = text[-1_000_000:].rstrip().rpartition("\n")[2]
        check_cells((len(_outside_brackets(last).split()) - 2) * (text.count("\n") - 10))
        lines = enumerate(text.split("\n"), 1)
        typed = {k: (line[:200], len(line.rstrip())) for k, line in lines if line}
        return replace(collect(_spaced_rows(text), spaced=True), typed=typed)
    check_cells(
        text.count(delimiter) - sum(map(text.count, "([<⟨")) - 2 * text.count("\n") - 10_000
    )
    if delimiter == "|":
        return _ruled(collect(_piped_rows(text)))
    return replace(_grid(_delimited_rows(text, delimiter)), semicolons=delimiter == ";")


def _ruled(grid: Grid) -> Grid:
    titles = len(list(takewhile(lambda row: len(row[1]) < 2, grid.rows)))
    rows = [(_RuledLine(line), cells) for line, cells in grid.rows]
    for number, (line, _) in enumerate(rows, 1 - titles * (titles < len(rows))):
        line.row = number
    return replace(grid, rows=list(rows))


def _outside_brackets(line: str) -> str:
    for _ in range(4):
        line = _BRACKETED.sub("0", line)
    return line


def _delimiter(text: str) -> str | None:
    ends = text if len(text) < 400_000 else text[:200_000] + text[-200_000:]
    lines = [line for line in ends.split("\n") if re.search("[0-9]", line)]
    # Titles and notes have few numbers, and the table's rows have the most.
    counted = [(len(re.findall("[0-9]+", line[:2000])), line) for line in lines[-60:]]
    most = max((count for count, _ in counted), default=0)
    lines = [_outside_brackets(line.strip(" ")) for count, line in counted if 3 * count >= most]
    for delimiter in "\t|;,":
        if 2 * sum(delimiter in line.strip() for line in lines) >= max(len(lines), 1):
            decimal_commas = all(
                re.search(r"[0-9] +-?[0-9]", line)
                and not re.search(r"(?<![0-9]),|,(?![0-9])", line)
                for line in lines
                if "," in line
            )
            return None if delimiter == "," and decimal_commas else delimiter
    return None


@lru_cache(maxsize=MOST_REMEMBERED)
def _depth(text: str) -> int:
    return sum(map(text.count, OPENING)) - sum(map(text.count, CLOSING))


def _rejoined(fields: list[str], delimiter: str) -> list[str]:
    """Put together the pairs that were cut at their own comma or space."""
    cells: list[str] = []
    held: list[str] = []
    depth = 0
    for piece in fields:
        held.append(piece)
        depth += _depth(piece)
        if depth <= 0:
            cells.append(delimiter.join(held))
            held, depth = [], 0
    # A bracket that never closes belongs to a label, or is reported when its cell is read.
    return cells if not held else [*cells, held[0], *_rejoined_once(held[1:], delimiter)]


def _rejoined_once(fields: list[str], delimiter: str) -> list[str]:
    return _rejoined(fields, delimiter) if sum(map(_depth, fields)) <= 0 else fields


def _delimited_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yield rows of stripped cells."""
    lines = (line[0] for line in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    limit, stripped = csv.field_size_limit(100 * MAX_DIGITS), _Stripped()
    try:
        for fields in reader:
            cells = stripped.row(fields)
            if cut := [x for x in filterfalse(_WHOLE.fullmatch, stripped.fresh) if _depth(x) > 0]:
                cells = stripped.row(_rejoined(fields, delimiter))
                for piece in (*cut, *(x for x in stripped.fresh if _depth(x) > 0)):
                    stripped.known.pop(piece, None)  # So that it is noticed again.
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check its quotes") from None
    finally:
        csv.field_size_limit(limit)


def _piped_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if not _RULE.fullmatch(line):
            cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
            yield number, list(map(_markdown_text, cells))


def _markdown_text(cell: str) -> str:
    text = re.sub(r"^(\*\*|__|[*_`])(.+)\1$", r"\2", cell.strip())
    return cell_text(text) if text.count("$") > 1 else re.sub(r"\\([^\w\s])", r"\1", text)


def _spaced_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if not _RULE.fullmatch(line):
            chunks = _rejoined(re.split(r"\s{2,}|\t", line.strip()), " ")
            yield (
                number,
                [cell for chunk in chunks for cell in _chunk_cells(chunk, len(chunks) > 1)],
            )


def _chunk_cells(chunk: str, wide_gaps: bool) -> list[str]:
    """Split at single spaces, except inside a label, a formula or, beside wide gaps, a number."""
    if " " not in chunk or (wide_gaps and is_space_grouped(chunk)):
        return [chunk]
    tokens = _rejoined(re.sub(r" ([+*/^]) ", r"\1", chunk).split(), " ")
    words = list(takewhile(lambda token: not is_value(token), tokens))
    label, values = " ".join(words), tokens[len(words) :]
    if wide_gaps and words and len(values) <= 1 and not (values and margin_named(label)):
        return [chunk]
    if wide_gaps and "-" in tokens[1:-1] and "(" in chunk:
        return [chunk]
    return [label, *values] if words and values and all(map(is_value, values)) else tokens
