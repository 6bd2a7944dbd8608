"""Read the entries of a problem from the containers that Python users have, and score them."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from pyfexact.errors import InputError
from pyfexact.exact.limits import MAX_NESTING, too_deep
from pyfexact.exact.real import Real, round_half_up
from pyfexact.fuzzy.number import PFN, Score
from pyfexact.language.reals.containers import (
    GRADE_LABELS,
    Labels,
    aligned,
    as_list,
    in_order,
    labels_of,
)
from pyfexact.language.reals.read import read_number
from pyfexact.language.semantics.results import Parts
from pyfexact.language.semantics.values import noun
from pyfexact.transport.model.numbers import Fuzzy, Numbers, written_parts

Entry: TypeAlias = Real | Fuzzy | None

READY_TYPES = {int, Fraction, type(None)}
_PLAIN_TYPES = {str, float, int}
_FORBIDDEN = re.compile(r"-{1,3}|[–—−]|(?:\+|(?P<minus>[-–−]) ?)?(m|inf|infinity|∞)", re.IGNORECASE)


def is_forbidden(text: str) -> bool:
    """Tell whether a cell's text forbids its route, as -M does when maximising."""
    return bool(_FORBIDDEN.fullmatch(text.strip()))


def table_rows(
    table: Any, name: str, rows: Labels | None, columns: Labels | None, absent: int | None
) -> Iterator[Sequence[Any]]:
    """Yield the rows of a table, with its labelled lines in the order of the given labels."""
    own = labels_of(table, "columns")
    listed = in_order(as_list(table, name, absent), labels_of(table), rows, f"the rows of {name}")
    for i, row in enumerate(listed, 1):
        items = as_list(row, f"row {i} of {name}", absent)
        yield in_order(items, own or labels_of(row), columns, f"the columns of {name}")


def _is_tuple(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", None) not in (None, 0)


def _parts(value: Any, depth: int = 0) -> Iterator[object]:
    """Yield the parts of a tuple, which may be grouped."""
    if depth > MAX_NESTING:
        raise too_deep()
    if _is_tuple(value):
        labels = set(labels_of(value) or ())
        order = next((pair for pair in GRADE_LABELS if labels == set(pair)), None)
        for item in aligned(value, "a tuple", order):
            yield from _parts(item, depth + 1)
    else:
        yield value


class EntryReader(dict[Any, Entry]):
    """Reads entries, each distinct text or float once. `fuzzy` makes a number of some parts."""

    def __init__(
        self, q: int | None, maximize: bool, fuzzy: Callable[[Sequence[object]], Fuzzy]
    ) -> None:
        self.q, self.maximize, self.fuzzy = q, maximize, fuzzy

    def __missing__(self, key: Any) -> Entry:
        entry = self[key] = self._convert(key)
        return entry

    def _convert(self, value: Any) -> Entry:
        if isinstance(value, PFN):
            return value if self.q in (None, value.q) else PFN(value.mu, value.nu, self.q or 2)
        if type(value) is tuple and set(map(type, value)) <= _PLAIN_TYPES:
            return self.fuzzy(value)
        if _is_tuple(value):
            return self.fuzzy(list(_parts(value)))
        if value is None:
            return None
        if isinstance(value, int | Fraction):
            return read_number(value)
        text = value.strip() if isinstance(value, str) else str(value).replace("oo", "inf")
        if gap := _FORBIDDEN.fullmatch(text):
            if gap["minus"] and not self.maximize:
                raise InputError(
                    f"{text} forbids a route only as a profit; maximise, or drop the minus sign"
                )
            return None
        if not isinstance(value, str):
            if text in ("nan", "<NA>"):
                raise InputError(
                    "a missing value is not a number; write one, or inf to forbid a route"
                )
        elif "," in text or ";" in text:
            parts = written_parts(text)
            return self.fuzzy(parts) if len(parts) > 1 else read_number(parts[0])
        return read_number(value)

    def read(self, value: Any) -> Entry:
        kind = type(value)
        if kind in (str, float):
            return self[value]
        if kind in (list, tuple) and set(map(type, value)) <= {str, float}:
            return self[tuple(value)]
        return value if kind in READY_TYPES else self._convert(value)

    def read_row(self, row: Sequence[Any], types: set[type]) -> tuple[Entry, ...]:
        if types <= READY_TYPES:
            return tuple(row)
        return tuple(map(self.__getitem__ if types <= {str, float} else self.read, row))


class Scorer:
    """Turns an entry into its cost, rounded to `decimals`, and notes the `rungs` that it meets."""

    def __init__(self, numbers: Numbers, score: Score, decimals: int | None) -> None:
        self.numbers, self.score, self.decimals = numbers, score, decimals
        self.rungs: set[int] = set()
        self._function = numbers.scorer(score)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Scorer, (self.numbers, self.score, self.decimals)

    def __call__(self, entry: Entry) -> Real | None:
        if isinstance(entry, PFN):
            if kind := self.numbers.kind:
                raise InputError(f"{entry} is a PFN, not {noun(kind.name)}")
            self.rungs.add(entry.q)
        elif not isinstance(entry, Parts):
            return entry
        found = self._function(entry)
        return found if self.decimals is None else round_half_up(found, self.decimals)
