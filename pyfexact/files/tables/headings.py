"""What labels say about a table: the names of its margins and corner, and series like O1, O2."""

import re
from collections.abc import Iterator, Sequence

from pyfexact.files.tables.cells import is_letter, is_value

_MARGINS = {
    "supply": r"suppl(y|ies)|availab\w*|capacit\w*|stocks?|production|offre|oferta|offerta|angebot|"
    r"[as]_?\{?i\}?",
    "demand": r"demand\w*|require\w*|needs?|domanda|nachfrage|bedarf|[bd]_?\{?j\}?",
}
_CORNER = re.compile(
    r"|(source|origin|plant|warehouse|destination|row|cost|name)s?|factor(y|ies)|from|to|index|no\.?|#"
    r"|\D*[\\/↓→]\D*",
    re.IGNORECASE,
)
_AGENTS = re.compile(r"id|(?:worker|person|employee|agent|job|task|machine)s?(?: ?id)?", re.I)
_REMARKS = re.compile(r"(?:remarks?|notes?|comments?|status):?", re.IGNORECASE)
CAPTION = re.compile(
    r"#\s|(table|tab\.|example|problem|case|source:|notes?:?)(\s|$)", re.IGNORECASE
)


def margin_named(label: str) -> str | None:
    """Give "supply" or "demand" if a label is a usual name for just that margin."""
    if not label.strip("0123456789(), ."):
        return None
    text = re.sub(r"\(.*\)|\[.*\]|[:↓→]", "", label[:200].lower()).strip()
    for margin, words in _MARGINS.items():
        if re.fullmatch(rf"([a-z]{{4,}} )?({words})", text):
            return margin
    return None


def heads_margin(label: str) -> bool:
    """Tell whether a label heads either margin."""
    return bool(margin_named(label)) or label.lower() in ("total", "totals", "sum")


def names_corner(label: str) -> bool:
    """Tell whether a label, perhaps empty, is what stands above a column of labels."""
    return bool(_CORNER.fullmatch(label[:200]))


def heads_labels(label: str) -> bool:
    """Tell whether a label says that the numbers below it are labels."""
    return bool(label) and (names_corner(label) or bool(_AGENTS.fullmatch(label)))


def names_remarks(label: str) -> bool:
    return bool(_REMARKS.fullmatch(label))


def column_names(
    header: Sequence[str], columns: Sequence[int], spaced: bool, margin: int | None = None
) -> list[str]:
    """Give the labels of the costs' columns from a row that may head them, or none."""
    names = [x for x in header if x and not heads_margin(x) and not names_remarks(x)]
    if len(names) != len(columns) and not spaced:
        names = [header[k] for k in columns if k < len(header) and header[k]]
    elif 0 < len(names) - len(columns) <= columns[0] + (margin is not None):
        is_unknown = margin is not None and margin > columns[0] and not heads_margin(header[-1])
        names = names[: -1 if is_unknown and len(names) > columns[-1] + 1 else None]
        names = names[-len(columns) :]
    return names if len(names) == len(columns) else []


def alike(one: str, other: str) -> bool:
    """Tell whether two labels belong to one series, like O2 and O3, or Plant A and Plant B."""
    if not one or not other or one == other:
        return False
    if one[:-1] == other[:-1] and one[-2:-1] in ("", " ") and ord(other[-1]) == ord(one[-1]) + 1:
        return True
    return re.sub(r"\d+", "0", one) == re.sub(r"\d+", "0", other)


def counts(cells: Sequence[str]) -> bool:
    """Tell whether cells count up from 0 or 1."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, first)) for first in (0, 1))


def _are_values(cells: list[str]) -> Iterator[bool]:
    """Judge a row's first cells. A spreadsheet's error is a value, and M a label."""
    return (
        (is_value(cell) and not is_letter(cell)) or bool(re.match(r"#[A-Z]", cell))
        for cell in cells[:50]
    )


def count_values(cells: list[str]) -> int:
    return sum(_are_values(cells))


def has_values(cells: list[str]) -> bool:
    return any(_are_values(cells))


def is_title(cells: list[str], width: int) -> bool:
    filled, numbers = [cell for cell in cells[:50] if cell], count_values(cells)
    if filled and CAPTION.match(filled[0]):
        return len(cells) != width or not is_value(cells[-1])
    if numbers == 1 and len(cells) < width - 1 and re.fullmatch(r"(19|20)\d\d", cells[-1]):
        return True
    return numbers > 0 and len(cells) != width and len(filled) - numbers > numbers
