"""The text of a table's cells: which are values, and what their commas and points mean."""

import re
from collections.abc import Iterable, Sequence
from itertools import filterfalse

from pyfexact.errors import InputError, quote
from pyfexact.files.tables.tuples import OPENING, tuple_parts
from pyfexact.transport.model.entries import is_forbidden

_PLAIN_CHARACTERS = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "（": "(", "）": ")", "，": ",", "；": ";", "．": "."}
    | {chr(0xFF10 + k): str(k) for k in range(10)}
)
_VALUE = re.compile(
    rf"(?:\{{(?=.*[,;]))?[-+\s{re.escape(OPENING)}]*(?:[.,]?[0-9]|√|(?:sqrt|cbrt|exp|log|ln|abs|min|max)\s*\()",
    re.I,
)
_WORD = re.compile(r"[0-9]+(?:st|nd|rd|th)\b|[0-9]+\.?\s+[^\W\d]{2,}", re.I)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d{{1,2}}\1\d{{1,4}}(?:[ T]\d+:.*)?|\d{{1,2}}[-/. ]+{_MONTH}(?:[-/. ]+\d+)?"
    rf"|{_MONTH}[-/. ]+\d{{1,4}}|\d+:\d\d(?::\d\d)?",
    re.I,
)
_DIGITS = re.compile(r"[0-9]+(?:[.,][0-9]+)+")
_SPACE_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?")
_GROUPED = {
    mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+(?:[{other}][0-9]+)?")
    for mark, other in (",.", ".,")
}
# Numbers and tuples that read alike in every file, and need no rewriting. 1.500 is not one.
_SURE = r"(?:0(?:\.[0-9]+)?|[1-9][0-9]*+(?:\.(?![0-9]{3}\b)[0-9]+)?)"
_ORDINARY = re.compile(rf"\(-?{_SURE}(?:, -?{_SURE})+\)|-?{_SURE}|\({_SURE}(?:,{_SURE})+\)")
# A cache of texts is emptied at this size, since then they hardly repeat.
MOST_REMEMBERED = 50_000


def is_value(text: str) -> bool:
    """Tell a cell that is meant as a number, a tuple or a forbidden route from a label."""
    if _ORDINARY.fullmatch(text):
        return True
    text = text.translate(_PLAIN_CHARACTERS)
    if _DATE.fullmatch(text):
        return True
    return is_forbidden(text) or bool(_VALUE.match(text) and not _WORD.match(text))


def is_letter(text: str) -> bool:
    """Tell a mark of a forbidden route, such as M, that could as well be a label."""
    return text.isalpha() and is_forbidden(text)


def check_currency(text: str) -> None:
    if re.fullmatch(r"[$€£¥₹] ?[0-9.,]+|[0-9.,]+ ?[$€£¥₹]", text):
        raise InputError(f"{quote(text)} has a currency sign; write the number alone")


def is_space_grouped(text: str) -> bool:
    """Tell whether a text is one number such as 12 500."""
    return not text.isdigit() and bool(_SPACE_GROUPED.fullmatch(text))


def telling(rows: Iterable[Sequence[str]]) -> set[str]:
    """Give the texts that may need rewriting, and one of each kind of the others."""
    found, kinds, seen = set[str](), dict[tuple[bool, bool], str](), set[str]()
    for row in filterfalse(seen.issuperset, rows):
        if len(seen) > MOST_REMEMBERED:
            seen.clear()
        fresh = set(row) - seen
        seen |= fresh
        found.update(filterfalse(_ORDINARY.fullmatch, fresh))
        kinds |= {(text[0] == "(", "." in text): text for text in fresh - found}
    return found | {*kinds.values()}


def _decimal_mark(number: str) -> str | None:
    """Give the decimal mark that a number settles, if it does."""
    last = max(",.", key=number.rfind)
    if not _GROUPED[last].fullmatch(number):
        return last if number.count(last) == 1 else None
    return None if number.count(last) == 1 else ",."[last == ","]


class NumberStyle:
    """The decimal mark of a file, as far as its own numbers settle it. Tuples have `size` parts."""

    def __init__(self, cells: Iterable[str], semicolons: bool = False, size: int = 2) -> None:
        self.size = size
        self.semicolons = semicolons  # Such files often group thousands with a point.
        self.marks: set[str | None] = set()
        for cell in cells:
            if _ORDINARY.fullmatch(cell):
                self.marks.add("." if "." in cell else None)
            elif cell and not _DATE.fullmatch(cell):
                try:
                    parts = tuple_parts(cell.translate(_PLAIN_CHARACTERS), size, semicolons)
                except InputError:
                    continue  # Reported with its place when the cell is read.
                self.marks |= {_decimal_mark(n) for part in parts for n in _DIGITS.findall(part)}
        self.marks.discard(None)

    def _number(self, match: re.Match[str]) -> str:
        number = match[0]
        mark = _decimal_mark(number)
        if mark is None and sum(map(number.count, ",.")) > 1:
            raise InputError(f"{quote(number)} is not a number; check its commas and points")
        if mark is None and len(self.marks) == 1:
            (mark,) = self.marks
        elif mark is None and ("," in number or "," in self.marks or self.semicolons):
            whole, decimal = re.sub("[.,]", "", number), number.replace(",", ".")
            raise InputError(
                f"{number} is ambiguous: it could be {whole} or the decimal {decimal}, "
                "and the other numbers do not settle it; write it without a thousands separator"
            )
        grouping = "." if mark == "," else ","
        if grouping in number and not _GROUPED[grouping].fullmatch(number):
            raise InputError(f"{quote(number)} is not a number; check its commas and points")
        return number.replace(grouping, "").replace(",", ".")

    def plain(self, cell: str) -> str:
        """Rewrite a cell with decimal points and round brackets, or say why it cannot be read."""
        if _ORDINARY.fullmatch(cell) or is_forbidden(cell):
            return cell
        text = cell.translate(_PLAIN_CHARACTERS)
        if not text:
            raise InputError("the cell is empty; write a number, or - to forbid a route")
        if _DATE.fullmatch(text) or re.fullmatch(r"[0-9.,]+ ?- ?[0-9.,]+", text):
            raise InputError(
                f"{quote(cell)} looks like a date or a range, as a spreadsheet makes of 1/2; "
                "format the cell as text and type the number again"
            )
        if re.fullmatch(r"\([0-9.]+\)|0[0-9]{2}(?:[.,][0-9]+)?", text):
            raise InputError(
                f"{quote(cell)} is ambiguous: it could be part of a pair or of a number with a "
                "thousands separator, or a negative amount; write it as a plain number"
            )
        check_currency(text)
        if is_space_grouped(text):
            text = re.sub("[ '’]", "", text).replace(",", ".")
            return text
        parts = list(map(self._part, tuple_parts(text.lower(), self.size, self.semicolons)))
        if len(parts) > 1 and any(re.match("0[0-9]{2}", part) for part in parts):
            raise InputError(f"{quote(cell)} is ambiguous; write it without thousands separators")
        return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"

    def _part(self, part: str) -> str:
        if "min" in part or "max" in part:
            return part  # Their commas separate arguments.
        return _DIGITS.sub(self._number, re.sub(r"^(-?),(?=[0-9])", r"\g<1>0,", part))
