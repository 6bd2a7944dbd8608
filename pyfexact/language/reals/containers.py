"""Take the items of lists, numpy arrays, pandas objects and scipy's sparse arrays.

Each means what it means in its own library, none of which is imported here.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

from pyfexact.errors import InputError, at, quote
from pyfexact.exact.limits import check_cells
from pyfexact.language.reals.read import read_number

Labels = Sequence[Hashable]
GRADE_LABELS = ("mu", "nu"), ("μ", "ν")


def as_list(values: Any, name: str, absent: int | None = 0) -> Sequence[Any]:
    """Give the items of a list, an array, a series or, row by row, a frame.

    `absent` stands for each entry that a sparse array does not store.
    """
    if type(values) in (list, tuple):
        return values  # type: ignore[no-any-return]
    if hasattr(values, "tocoo"):
        return _dense(values, name, absent)
    if hasattr(values, "iloc") and values.ndim == 2:
        # Column by column, since a shared dtype would turn large integers into floats.
        columns = (as_list(values.iloc[:, j], name) for j in range(values.shape[1]))
        return list(zip(*columns, strict=True))
    if hasattr(values, "iloc"):
        values = values.to_numpy(dtype=None if values.dtype.kind == "f" else object)
    if hasattr(values, "tolist") and getattr(values, "ndim", None) != 0:
        if not (hasattr(values, "dtype") and values.dtype.kind == "f" and values.itemsize != 8):
            return list(values.tolist())
        # A narrow float has to print itself: as a double, 0.1 would gain digits.
        if hasattr(values, "mask"):
            return [
                None if getattr(x, "shape", 0) == () and hasattr(x, "mask") else x for x in values
            ]
        return list(values.__array__())
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, not {quote(values)}")
    return list(values)


def _dense(sparse: Any, name: str, absent: int | None) -> list[Any]:
    stored = sparse.tocoo()
    if stored.ndim > 2:
        raise InputError(f"{name} is a sparse array with {stored.ndim} axes; give a table")
    m, n = (1, *stored.shape)[-2:]
    check_cells(m * n)
    cells: dict[tuple[int, int], Any] = {}
    places = zip(stored.row.tolist(), stored.col.tolist(), strict=True)
    for cell, value in zip(places, as_list(stored.data, name), strict=True):
        if cell in cells:  # scipy adds repeated entries too, but in floats.
            with at(f"{name}, repeated entry ({cell[0] + 1}, {cell[1] + 1})"):
                value = read_number(cells[cell]) + read_number(value)
        cells[cell] = value
    rows = [[absent] * n for _ in range(m)]
    for (i, j), value in cells.items():
        rows[i][j] = value
    return rows if stored.ndim == 2 else rows[0]


def labels_of(values: Any, axis: str = "index") -> Labels | None:
    """Give the labels of a pandas axis."""
    labels = getattr(values, axis, None) if hasattr(values, "iloc") else None
    return None if labels is None else list(labels)


def column_labels(table: Any) -> Labels | None:
    """Give the columns of a frame, or of a list of series, which the first of them labels."""
    first = table[0] if isinstance(table, list | tuple) and table else None
    return labels_of(table, "columns") or labels_of(first)


def merely_count(labels: Labels) -> bool:
    """Tell whether labels are those that pandas gives when it is given none."""
    return list(labels) == list(range(len(labels)))


def in_order(
    items: Sequence[Any], own: Labels | None, wanted: Labels | None, name: str
) -> Sequence[Any]:
    """Match labelled items to the wanted labels, as pandas does.

    Places decide where one side merely counts, and the other counts from 1 or shares no label.

    >>> in_order(["x", "y"], [1, 0], [0, 1], "demand")
    ['y', 'x']
    """
    if own is None or wanted is None or list(own) == list(wanted):
        return items
    # A CSV file's header gives text where its first column gives numbers.
    for mine, theirs in ((own, wanted), (list(map(str, own)), list(map(str, wanted)))):
        if list(mine) == list(theirs):
            return items
        if len(set(mine)) == len(mine) and set(mine) == set(theirs):
            return list(map(dict(zip(mine, items, strict=True)).__getitem__, theirs))
    for counting, other in ((own, wanted), (wanted, own)):
        from_one = list(other) == list(range(1, len(other) + 1))
        if merely_count(counting) and (from_one or set(other).isdisjoint(counting)):
            return items
    raise InputError(
        f"the labels of {name}, {quote(list(own))}, differ from {quote(list(wanted))}; "
        "make them agree, or pass a plain list"
    )


def aligned(values: Any, name: str, labels: Labels | None) -> Sequence[Any]:
    """Give items in the order of `labels`, if they carry labels of their own."""
    for grades in GRADE_LABELS:
        if set(labels_of(values, "columns") or ()) == set(grades):
            values = values[list(grades)]
    return in_order(as_list(values, name), labels_of(values), labels, name)
