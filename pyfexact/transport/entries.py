"""Read the entries of a problem from lists, numpy arrays and pandas frames."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from typing import Any, TypeAlias

from pyfexact.errors import InputError, quote
from pyfexact.exact.real import Real
from pyfexact.fuzzy.number import PFN, read_value

Entry: TypeAlias = Real | PFN | None

READY_TYPES = {int, Fraction, type(None)}
_FORBIDDEN = re.compile(r"-{1,3}|[–—−]|m|\+?(inf|infinity|∞)", re.IGNORECASE)


def is_forbidden(text: str) -> bool:
    """Tell whether a cell's text forbids its route."""
    return bool(_FORBIDDEN.fullmatch(text.strip()))


def as_list(values: Any, name: str) -> Sequence[Any]:
    """Give the items of a list, an array, a series or, row by row, a frame."""
    if type(values) in (list, tuple):
        return values  # type: ignore[no-any-return]
    if hasattr(values, "iloc") and values.ndim == 2:
        # Column by column, since a shared dtype would turn large integers into floats.
        columns = (as_list(values.iloc[:, j], name) for j in range(values.shape[1]))
        return list(zip(*columns, strict=True))
    if hasattr(values, "iloc"):
        values = values.to_numpy(dtype=None if values.dtype.kind == "f" else object)
    if hasattr(values, "tolist") and getattr(values, "ndim", None) != 0:
        # A narrow float has to print itself: as a double, 0.1 would gain digits.
        narrow = hasattr(values, "dtype") and values.dtype.kind == "f" and values.itemsize != 8
        return list(values.__array__() if narrow else values.tolist())
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, not {quote(values)}")
    return list(values)


def axis_labels(values: Any, axis: str) -> list[str] | None:
    """Give the labels of a pandas axis, unless they merely count."""
    labels = getattr(values, axis, None) if hasattr(values, "iloc") else None
    if labels is None or list(labels) == list(range(len(labels))):
        return None
    return [str(label) for label in labels]


def aligned(values: Any, name: str, labels: Sequence[str] | None) -> Sequence[Any]:
    """Give margins in the order of `labels`, if they carry labels of their own."""
    items, own = as_list(values, name), axis_labels(values, "index")
    if own is None or labels is None or own == list(labels):
        return items
    if sorted(own) != sorted(set(labels)):
        raise InputError(f"the labels of {name} differ from those of costs; make them agree")
    by_label = dict(zip(own, items, strict=True))
    return [by_label[label] for label in labels]


class EntryReader(dict[Any, Entry]):
    """Reads entries, each distinct text or float once."""

    def __init__(self, q: int | None) -> None:
        self.q = q

    def __missing__(self, key: Any) -> Entry:
        entry = self[key] = self._convert(key)
        return entry

    def _convert(self, value: Any) -> Entry:
        if isinstance(value, PFN) and self.q not in (None, value.q):
            return PFN(value.mu, value.nu, self.q)
        if value is None or (isinstance(value, str) and is_forbidden(value)):
            return None
        if not isinstance(value, str | PFN) and getattr(value, "ndim", None) == 1:
            value = as_list(value, "a PFN")
        elif not isinstance(value, str | list | tuple | PFN | int | Fraction):
            if str(value) in ("inf", "oo", "Infinity"):
                return None
            if str(value) in ("nan", "<NA>"):
                raise InputError(
                    "a missing value is not a number; write one, or inf to forbid a route"
                )
        return read_value(value, self.q or 2)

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
