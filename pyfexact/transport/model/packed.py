"""The entries of a large table as one array of integers. An object is made only when asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from pyfexact.exact.arrays.integers import Integers, Mask, Places, distinct_rows, laid_out
from pyfexact.exact.real import ratio
from pyfexact.fuzzy.number import PFN, from_powers
from pyfexact.fuzzy.operations import Powers
from pyfexact.language.semantics.results import Parts
from pyfexact.language.semantics.values import PFN_RANGE
from pyfexact.transport.model.entries import Entry

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Packed:
    """Each row of `parts`, over `unit`, is a valid `number`, or a crisp one if that is None.

    `others` are the entries that are not held so. Row by row, each cell has a code that counts
    through the parts and then the others. Without `codes`, each cell has its own row of parts.
    Pickled problems name this class and its fields.
    """

    shape: tuple[int, int]
    number: str | None
    q: int
    parts: Integers
    unit: int
    others: tuple[Entry, ...] = ()
    codes: Places | None = None

    @property
    def types(self) -> frozenset[type]:
        own = int if self.number is None else PFN if self.number == PFN_RANGE else Parts
        return frozenset([own, *map(type, self.others)])

    def made(self, numerators: Sequence[int]) -> Entry:
        """Make the entry of a row of parts."""
        if self.number == PFN_RANGE:
            (x, y), q, unit = numerators, self.q, self.unit**self.q
            return from_powers(Powers(ratio(x**q, unit), ratio(y**q, unit)), q)
        parts = [ratio(x, self.unit) for x in numerators]
        return parts[0] if self.number is None else Parts(self.number, tuple(parts))

    def code(self, i: int, j: int) -> int:
        place = i * self.shape[1] + j
        return place if self.codes is None else int(self.codes[place])

    def entry(self, i: int, j: int) -> Entry:
        code, count = self.code(i, j), len(self.parts)
        return self.made(self.parts[code].tolist()) if code < count else self.others[code - count]

    def rows(self) -> tuple[tuple[Entry, ...], ...]:
        """Make every entry. Equal parts give one object."""
        packed = self.distinct()
        return tuple(map(tuple, packed.laid_out([*packed.each(), *self.others])))

    def each(self) -> Iterator[Entry]:
        """Make the entry of each row of parts."""
        return map(self.made, zip(*self.parts.T.tolist(), strict=True))

    def laid_out(self, items: Sequence[T]) -> list[list[T]]:
        """Give the table that has an item for each code."""
        codes = np.arange(len(items)) if self.codes is None else self.codes
        return laid_out(items, codes.reshape(self.shape))

    def other_cells(self) -> Iterator[tuple[int, int, Entry]]:
        """Yield each of the others with the first cell that has it, in the order of the cells."""
        if self.codes is not None:
            codes, firsts = np.unique(self.codes, return_index=True)
            for place in np.sort(firsts[codes >= len(self.parts)]).tolist():
                i, j = divmod(place, self.shape[1])
                yield i, j, self.entry(i, j)

    def distinct(self) -> Packed:
        """Give the same table with no row of parts twice."""
        parts, places = distinct_rows(self.parts)
        return self._recoded(parts, places, ())

    def without(self, unwanted: Mask) -> Packed:
        """Give the same table with some rows of parts among the others."""
        moved, among = distinct_rows(self.parts[unwanted])
        kept, places = self.parts[~unwanted], np.cumsum(~unwanted, dtype=np.intp) - 1
        places[unwanted] = len(kept) + len(self.others) + among
        return self._recoded(kept, places, tuple(map(self.made, moved.tolist())))

    def _recoded(self, parts: Integers, places: Places, more: tuple[Entry, ...]) -> Packed:
        if self.codes is not None:
            places = np.concatenate([places, len(parts) + np.arange(len(self.others))])[self.codes]
        return replace(self, parts=parts, others=self.others + more, codes=places)
