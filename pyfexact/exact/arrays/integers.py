"""Arrays of integers: 64-bit words where a bound shows that they fit, and else Python's own."""

import struct
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, islice
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyfexact.exact.table import distinct, looked_up

# The dtype is int64 or object, which numpy's types cannot say.
Integers: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Places: TypeAlias = NDArray[np.intp]
H = TypeVar("H", bound=Hashable)
T = TypeVar("T")

WORD = 2**63 - 1
# Arrays of this length stay in the processor's cache, and their temporaries small.
CHUNK = 16_384
_SAMPLE = 400
_GOLDEN = 2_654_435_769


def magnitude(values: Integers) -> int:
    """Give the greatest absolute value, and at least 1."""
    return max(int(values.max(initial=1)), -int(values.min(initial=0)))


def widened(values: Integers, size: int) -> Integers:
    """Give integers in a type that holds results up to `size`."""
    return values.astype(object, copy=False) if size > WORD else values


def narrowed(values: Integers) -> Integers:
    """Give integers as words if all fit."""
    return values.astype(np.int64 if magnitude(values) <= WORD else object, copy=False)


def objects(items: Collection[object]) -> NDArray[np.object_]:
    """Give an array of the items themselves, even if they are tuples."""
    return np.fromiter(items, object, len(items))


def blocks(m: int, n: int) -> Iterator[slice]:
    """Cut the rows of a table into blocks of a moderate size."""
    step = 8 * CHUNK // n + 1
    return (slice(first, first + step) for first in range(0, m, step))


def scattered(size: int) -> list[int]:
    """Give some places below `size` that follow no row, column or diagonal of a table."""
    if size <= _SAMPLE:
        return list(range(size))
    return [k * _GOLDEN % 2**32 * size >> 32 for k in range(_SAMPLE)]


def coded(keys: Iterable[H]) -> tuple[list[H], Places]:
    """Give the distinct keys in the order met, and the place of each key among them."""
    places, codes, keys = defaultdict[H, int](count().__next__), bytearray(), iter(keys)
    while some := tuple(islice(keys, CHUNK)):
        codes += struct.pack(f"{len(some)}n", *looked_up(places, some))
    return list(places), np.frombuffer(codes, np.intp)


def coded_objects(rows: Sequence[Sequence[T]]) -> tuple[list[T], Places]:
    """As `coded` for the cells of a table, which are told apart by identity."""
    return list(distinct(rows).values()), coded(map(id, chain.from_iterable(rows)))[1]


def distinct_rows(rows: Integers) -> tuple[Integers, Places]:
    """Give the distinct rows of a matrix, and the place of each row among them.

    >>> distinct_rows(np.array([[5, 1], [2, 7], [5, 1]]))[1].tolist()
    [1, 0, 1]
    """
    least = int(rows.min()) if len(rows) else 0
    base = int(rows.max(initial=least)) - least + 1
    space = base ** rows.shape[1]
    if rows.dtype == object or space > WORD:
        codes = coded(zip(*rows.T.tolist(), strict=True))[1]
    else:
        keys = rows[:, 0] - least
        for column in rows.T[1:]:
            keys = keys * base + (column - least)
        if space > 4 * len(rows):
            codes = np.unique(keys, return_inverse=True)[1]
        else:
            is_met = np.zeros(space, bool)
            is_met[keys] = True
            codes = (is_met.cumsum(dtype=np.intp) - 1)[keys]
    examples = np.empty(int(codes.max(initial=-1)) + 1, np.intp)
    examples[codes] = np.arange(len(codes))
    return rows[examples], codes


def laid_out(items: Collection[T], codes: Places) -> list[list[T]]:
    """Give the table that has the item of each code."""
    palette = objects(items)
    return [palette[row].tolist() for row in codes]
