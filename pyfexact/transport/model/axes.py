"""The shape, margins and labels of a table as Python users give it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from pyfexact.errors import InputError, quote
from pyfexact.exact.table import is_large
from pyfexact.language.reals.containers import Labels, aligned, as_list, labels_of, merely_count


def large_array(costs: Any) -> Any:
    """Give the array of numbers that a large table is, or None."""
    shape = getattr(costs, "shape", ())
    if not (isinstance(shape, tuple) and len(shape) > 1 and is_large(*shape[:2])):
        return None
    from pyfexact.transport.model.packing import numeric_array

    return numeric_array(costs)


def sides_of(costs: Any) -> tuple[int, int]:
    """Count the rows and columns of a table that has no margins to say how many there are."""
    sizes = [
        len(as_list(row, f"row {i} of costs"))
        for i, row in enumerate(as_list(costs, "costs", None), 1)
    ]
    if not any(sizes):
        raise InputError("an assignment needs at least one cost")
    width = Counter(sizes).most_common(1)[0][0]
    for i, size in enumerate(sizes, 1):
        if size != width:
            raise InputError(
                f"row {i} of costs has {size} entries, but another has {width}; "
                "give every pair a cost, or forbid it"
            )
    return len(sizes), width


def margin_of(
    values: Any, name: str, own: Labels | None, given: Sequence[Any] | None
) -> Sequence[Any]:
    """Match amounts to the table's own labels, or else to the given names if they carry those."""
    labels = labels_of(values)
    named = labels and given and sorted(map(str, labels)) == sorted(map(str, given))
    if named and (own is None or (merely_count(own) and set(own) != set(labels or ()))):
        return aligned(values, name, list(map(str, given or ())))
    return aligned(values, name, own)


def line_labels(
    given: Sequence[object] | None, own: Labels | None, name: str, prefix: str, count: int
) -> tuple[str, ...]:
    """Name the lines as they were given, as the table does, or by a prefix and a number."""
    labels = given if given is not None or own is None or merely_count(own) else own
    if labels is None:
        return tuple(f"{prefix}{k}" for k in range(1, count + 1))
    if len(labels) != count:
        raise InputError(f"{name} has {len(labels)} labels for {count} lines; give one for each")
    if nested := [label for label in labels if isinstance(label, list | dict)]:
        raise InputError(f"{name}: a label must be text, not {quote(nested[0])}")
    return tuple(str(label) or f"{prefix}{k}" for k, label in enumerate(labels, 1))
