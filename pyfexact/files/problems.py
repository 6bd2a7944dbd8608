"""Read a problem from a table, a workbook, a DIMACS network, TOML or JSON."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pyfexact.errors import InputError, LimitError, at
from pyfexact.exact.limits import check_cells
from pyfexact.files.dimacs import dimacs_problem, is_dimacs
from pyfexact.files.documents.keys import checked_keys, field, parse_json, parse_toml
from pyfexact.files.source import PathLike, decode, read_bytes, source_name, warn
from pyfexact.files.tables.grids import Grid, text_grid
from pyfexact.files.tables.layout import Options
from pyfexact.files.tables.ranges import Ranges
from pyfexact.files.tables.reader import grid_problem
from pyfexact.files.tables.workbook import sheet_grids
from pyfexact.fuzzy.number import Score
from pyfexact.transport.model.problem import Problem

SUFFIXES = (".csv", ".tsv", ".txt", ".md", ".tex", ".xlsx", ".toml", ".json", ".min", ".asn")
PROBLEM_KEYS = (
    "costs",
    "supply",
    "demand",
    "sources",
    "destinations",
    "sense",
    "q",
    "score",
    "round",
    "number",
    "numbers",
    "assignment",
)


def read_problem(
    path: PathLike,
    *,
    sense: str | None = None,
    q: int | None = None,
    score: Score | None = None,
    decimals: int | None = None,
    sheet: str | None = None,
    number: str | None = None,
    numbers: Mapping[str, Mapping[str, object]] | None = None,
    assignment: bool | None = None,
    costs: str | None = None,
    supply: str | None = None,
    demand: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem file, or standard input for "-". An argument overrides the file's own key.

    `costs`, `supply` and `demand` are ranges such as "B2:E4". A guess gives a `UserWarning`.

    >>> from pyfexact.files.source import bundled
    >>> read_problem(bundled("papers_examples") / "kumar2019" / "example1.csv")
    <Problem 3 × 4, type I, min>
    """
    given: Options = {
        "sense": sense,
        "q": q,
        "score": score,
        "decimals": decimals,
        "number": number,
    }
    given |= {"numbers": numbers, "assignment": assignment, "encoding": encoding}
    given |= {"costs": costs, "supply": supply, "demand": demand}
    options = {key: value for key, value in given.items() if value is not None}
    with at(source_name(path)):
        problem = parse_problem(read_bytes(path), Path(path).suffix.lower(), options, sheet)
    warn(path, problem.doubts)
    return problem


def parse_problem(data: bytes, suffix: str, options: Options, sheet: str | None = None) -> Problem:
    """Read a problem from the bytes of a file. The options are those of `read_problem`."""
    options = dict(options)
    ranges = Ranges(*(options.pop(key, None) for key in Ranges._fields))
    encoding = options.pop("encoding", None)
    if data.startswith(b"PK\x03\x04") or suffix == ".xlsx":
        return _workbook_problem(data, None if sheet is None else str(sheet), options, ranges)
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise InputError("this is a PDF or an old Office file; save the table as xlsx or CSV")
    if sheet is not None:
        raise InputError("only an xlsx workbook has sheets; drop the sheet")
    found = decode(data, encoding)
    del data  # A large file is let go of as soon as its next form is made.
    if form := _document_form(found.text, suffix):
        problem = _document(found.text, form, options, ranges)
    else:
        grid, found = text_grid(found.text), found._replace(text="")
        problem = _table_problem(grid, options, ranges)
    labels = (*problem.sources, *problem.destinations)
    return problem.as_read(None, *found.doubt(labels, "name it with --encoding"))


def _document_form(text: str, suffix: str) -> str | None:
    """Name the form of a text that is no table."""
    is_table = suffix in SUFFIXES[:5]
    if suffix == ".json" or (not is_table and re.match(r'\s*\{\s*"', text)):
        return "json"
    if suffix == ".toml" or (
        not is_table and re.search(r"(?m)^ *(costs|supply) *=", text[:100_000])
    ):
        return "toml"
    return "dimacs" if is_dimacs(text) else None


def _document(text: str, form: str, options: Options, ranges: Ranges) -> Problem:
    if ranges != Ranges():
        raise InputError("only a table or a sheet has ranges; drop --costs, --supply and --demand")
    if form == "dimacs":
        return dimacs_problem(text, *_split(options))
    return document_problem(parse_json(text) if form == "json" else parse_toml(text), options)


def _split(options: Options) -> tuple[Options, bool]:
    rest = {key: value for key, value in options.items() if key != "assignment"}
    return rest, bool(options.get("assignment"))


def _table_problem(grid: Grid, options: Options, ranges: Ranges) -> Problem:
    options, is_assignment = _split(options)
    Problem([[0]], [0], [0], **options)  # A bad option is no fault of any layout.
    return grid_problem(grid, options, ranges, is_assignment)


def document_options(table: dict[str, Any]) -> Options:
    """Give the arguments of `read_problem` that a document's optional keys set."""
    kinds: dict[str, type] = {"sense": str, "q": str, "score": str, "number": str, "numbers": dict}
    kinds |= {"assignment": bool}
    options = {key: field(table, key, kind) for key, kind in kinds.items() if key in table}
    return options | ({"decimals": field(table, "round", str)} if "round" in table else {})


def document_problem(document: Any, options: Options) -> Problem:
    """Build a problem from parsed TOML or JSON."""
    keys = (*PROBLEM_KEYS, "title", "format")
    table = checked_keys(document, keys, ["costs"])
    options, is_assignment = _split(document_options(table) | options)
    costs, supply, demand, sources, destinations = (field(table, k, list) for k in PROBLEM_KEYS[:5])
    options |= {"sources": sources, "destinations": destinations}
    if is_assignment:
        if supply is not None or demand is not None:
            raise InputError("an assignment has no margins; drop supply and demand")
        check_cells(sum(len(row) for row in costs if isinstance(row, list)))
        return Problem.assignment(costs, **options)
    if supply is None and demand is None:
        raise InputError("the key 'supply' is missing; add it and 'demand', or assignment = true")
    checked_keys(table, keys, ("supply", "demand"))
    check_cells(len(supply) * len(demand))
    return Problem(costs, supply, demand, **options)


def _workbook_problem(data: bytes, sheet: str | None, options: Options, ranges: Ranges) -> Problem:
    problems, errors = {}, []
    for title, grid in sheet_grids(data, sheet).items():
        try:
            with at(f"sheet {title!r}"):
                problem = _table_problem(grid, options, ranges)
            problems[title] = problem.as_read(f"sheet {title!r}, {problem.reading}")
        except LimitError:
            raise
        except InputError as error:
            # A sheet of notes is passed over. A faulty table is not.
            errors.append(error)
            if "no table was found" not in str(error):
                problems[title] = error  # type: ignore[assignment]
    if len(problems) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, problems))} all hold tables; choose one with --sheet"
        )
    found = next(
        iter(problems.values()), errors[0] if errors else InputError("the workbook has no sheet")
    )
    if isinstance(found, InputError):
        raise found
    return found
