"""Read a large table in bulk. A cell that this cannot vouch for goes to the usual reader."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

from pyfexact.errors import InputError, Undecided
from pyfexact.exact.arrays.arithmetic import Entrywise, in_chunks, mask_of
from pyfexact.exact.arrays.bounds import words
from pyfexact.exact.arrays.integers import Integers, Mask, Places, coded, coded_objects, scattered
from pyfexact.exact.real import Irrational, Real, ratio
from pyfexact.fuzzy.number import PFN, Score, powers_of
from pyfexact.language.reals.columns import (
    EXACT_DECIMALS,
    Column,
    read_array,
    read_list,
    read_texts,
)
from pyfexact.language.semantics.values import PFN_RANGE
from pyfexact.transport.model.entries import Entry
from pyfexact.transport.model.numbers import TUPLE, Numbers
from pyfexact.transport.model.packed import Packed

_SAMPLE_ROWS = 30
# Texts are worth looking up if at most this share of a sample differs.
_REPEATING = 0.97
_TEXTS = {str, type(None)}
_GROUPS = tuple, list
_DEEPEST = 4


class _Items(NamedTuple):
    """A table's values, which `codes` lays out, or which are its cells in order if that is None.

    `column` has the parts of the items that are `chosen`, or of all. `given` gives items back.
    """

    column: Column
    size: int
    chosen: Mask | None
    gaps: Mask | None
    given: Callable[[Places], Iterable[object]]
    codes: Places | None = None
    rung: int | None = None


def numeric_array(costs: Any) -> NDArray[Any] | None:
    """Give the numpy array or pandas frame that a table is, if its numbers can be read in bulk."""
    if hasattr(costs, "iloc") and costs.ndim == 2 and len(types := set(costs.dtypes)) == 1:
        costs = costs.to_numpy() if isinstance(types.pop(), np.dtype) else None
    if type(costs) not in (np.ndarray, np.matrix, np.memmap, np.ma.MaskedArray) or costs.ndim < 2:
        return None
    is_known = costs.dtype.kind in "iu" or costs.dtype in EXACT_DECIMALS
    # A tuple needs two parts, and none of them can be masked.
    is_whole = costs.ndim == 2 or (math.prod(costs.shape[2:]) > 1 and not np.ma.is_masked(costs))
    return costs if is_known and is_whole else None


def _of_array(array: NDArray[Any]) -> _Items:
    size = math.prod(array.shape[2:])
    flat = np.asarray(np.ma.getdata(array)).reshape(-1)
    gaps = np.ma.getmaskarray(array).reshape(-1) if np.ma.is_masked(array) else None
    column = read_array(flat if gaps is None else np.where(gaps, flat.dtype.type(0), flat))
    if gaps is not None:
        column.read[gaps] = False
    if size == 1 and not column.read.all():
        gaps = (flat == np.inf) | (False if gaps is None else gaps)

    def given(places: Places) -> Iterable[object]:
        found = flat.reshape(-1, size)[places] if size > 1 else flat[places]
        return found if flat.dtype == np.float32 else found.tolist()

    return _Items(column, size, None, gaps, given)


def _types(rows: Iterable[Iterable[object]]) -> set[type]:
    return set(map(type, chain.from_iterable(rows)))


def _cells(rows: Sequence[Sequence[Any]]) -> tuple[list[Any], Places | None, set[type]]:
    """Give the items of a table, their codes and their types. What is slow to read comes once."""
    some = [*chain.from_iterable(rows[:: len(rows) // _SAMPLE_ROWS + 1])]
    types = _types([some])
    if str in types and types <= _TEXTS and len({*some}) < _REPEATING * len(some):
        with suppress(TypeError):
            texts, codes = coded(chain.from_iterable(rows))
            # Equal numbers of different types, such as 1 and True, may not be read alike.
            if (types := _types([texts])) <= _TEXTS:
                return texts, codes, types
    types = _types(rows)
    if PFN in types or (str in types and not types <= _TEXTS):
        return *coded_objects(rows), types
    return [*chain.from_iterable(rows)], None, types


def _leaves(value: Any, depth: int = 0) -> Sequence[object]:
    if type(value) is np.ndarray and value.ndim:
        value = list(value)
    if type(value) not in _GROUPS or depth > _DEEPEST:
        return (value,)
    return [part for item in value for part in _leaves(item, depth + 1)]


@dataclass(frozen=True)
class Packer:
    """`read_at` is the usual reader, which takes a value with its row and column."""

    shape: tuple[int, int]
    numbers: Numbers
    q: int | None
    score: Score
    read_at: Callable[[object, int, int], Entry]

    def of_array(self, array: NDArray[Any]) -> Packed | None:
        return self._packed(_of_array(array)) if array.shape[:2] == self.shape else None

    def of_rows(self, rows: Sequence[Sequence[object]]) -> Packed | None:
        if set(map(len, rows)) != {self.shape[1]}:
            return None
        if type(rows[0][0]) is int and _types(rows) == {int}:
            return Packed(self.shape, None, self.numbers.q, words(rows).reshape(-1, 1), 1)
        items = self._of_cells(*_cells(rows))
        return self._packed(items) if items else None

    def _of_cells(self, cells: list[Any], codes: Places | None, types: set[type]) -> _Items | None:
        values, gaps = cells, None
        if type(None) in types:
            gaps = np.fromiter([x is None for x in cells], bool, len(cells))
            values, types = [x for x in cells if x is not None], types - {type(None)}
        if not values:
            return None
        some = [values[k] for k in scattered(len(values))]
        rung = self.q or next((x.q for x in some if isinstance(x, PFN)), 2)
        column, size, fits = self._column(values, types, rung)
        chosen = fits
        if gaps is not None:
            chosen = ~gaps
            chosen[~gaps] = True if fits is None else fits

        def given(places: Places) -> Iterable[object]:
            return map(cells.__getitem__, places.tolist())

        return _Items(column, size, chosen, gaps, given, codes, rung)

    def _column(
        self, values: list[Any], types: set[type], rung: int
    ) -> tuple[Column, int, Mask | None]:
        """Read the parts of the values that have the usual number of parts, and say which."""
        if not types & {*_GROUPS, np.ndarray, str, PFN}:
            return read_list(values, types), 1, None
        if types <= {*_GROUPS} and len(sizes := set(map(len, values))) == 1 and min(sizes) > 1:
            parts = list(chain.from_iterable(values))
            if not (inner := set(map(type, parts))) & {*_GROUPS, np.ndarray}:
                return read_list(parts, inner), sizes.pop(), None
        split = self._splitter(rung)
        sizes_met = Counter(len(split(values[k])) for k in scattered(len(values)))
        size = max(sizes_met, key=lambda k: (k > 0, sizes_met[k])) or 1
        fits = bytearray()

        def fitting(found: Sequence[object]) -> bool:
            fits.append(is_fit := len(found) == size)
            return is_fit

        leaves = chain.from_iterable(x for x in map(split, values) if fitting(x))
        if types == {str}:
            column = read_texts(leaves)
        else:
            column = read_list(parts := list(leaves), _types([parts]))
        return column, size, np.frombuffer(fits, bool)

    def _splitter(self, rung: int) -> Callable[[Any], Sequence[object]]:
        """Give a function for the parts of a value. It gives none where that is no plain matter."""
        takes_pfns = self.numbers.name_for(2, self.score) == PFN_RANGE
        takes_tuples = rung == self.numbers.q

        @cache
        def grade(above: int, below: int) -> Real | None:
            (x, is_whole), (y, too) = (sympy.integer_nthroot(k, rung) for k in (above, below))
            return ratio(int(x), int(y)) if is_whole and too else None

        def split(value: Any) -> Sequence[object]:
            found: Sequence[object]
            if isinstance(value, PFN):
                powers = powers_of(value)[0] if takes_pfns and value.q == rung else ()
                rationals = (x for x in powers if not isinstance(x, Irrational))
                found = [grade(x.numerator, x.denominator) for x in rationals]
            elif type(value) is str and value[:1] == "(" and value[-1] == ")":
                found = value[1:-1].split(",") * takes_tuples
            elif type(value) in _GROUPS or type(value) is np.ndarray:
                found = [*_leaves(value)] * takes_tuples
            else:
                return (value,)
            return found if len(found) > 1 else ()

        return split

    def _packed(self, items: _Items) -> Packed | None:
        size, (above, unit, read) = items.size, items.column
        number = None if size == 1 else self.numbers.name_for(size, self.score)
        q = items.rung if items.rung and number == PFN_RANGE else self.numbers.q
        parts = above.reshape(-1, size)
        is_good = np.ones(len(parts), bool)
        is_good[np.flatnonzero(~read) // size] = False
        if (size > 1 and number is None) or not is_good.any():
            return None
        if number == TUPLE:
            is_good[is_good.argmax()] = False  # The reader holds other tuples to its length.
        elif number:
            is_good &= _valid(self.numbers.at_rung(q), parts, unit)
        is_packed = is_good
        if items.chosen is not None:
            is_packed = items.chosen.copy()
            is_packed[items.chosen] = is_good
        if is_packed.all():
            return Packed(self.shape, number, q, parts, unit, (), items.codes)
        if not is_packed.any():
            return None
        others, codes = self._others(items, is_packed)
        return Packed(self.shape, number, q, parts[is_good], unit, others, codes)

    def _others(self, items: _Items, is_packed: Mask) -> tuple[tuple[Entry, ...], Places]:
        """Read the other items, in the order of their first cells. Also give each cell's code."""
        is_left = ~is_packed if items.gaps is None else ~is_packed & ~items.gaps
        left, codes = np.flatnonzero(is_left), np.cumsum(is_packed, dtype=np.intp) - 1
        count, firsts = int(codes[-1]) + 1, left
        if items.codes is not None and len(left):
            # Codes count up as they are met, so the first cell of each sets a record.
            firsts = np.searchsorted(np.maximum.accumulate(items.codes), left)
        entries = [
            self.read_at(value, *divmod(place, self.shape[1]))
            for value, place in zip(items.given(left), firsts.tolist(), strict=True)
        ]
        if items.gaps is not None and items.gaps.any():
            entries.append(None)
        others, among = coded_objects([entries])
        codes[~is_packed] = count + among[-1]
        codes[left] = count + among[: len(left)]
        return tuple(others), codes if items.codes is None else codes[items.codes]


def _valid(numbers: Numbers, parts: Integers, unit: int) -> Mask | bool:
    """Tell which rows of parts are certainly numbers."""

    def test(ar: Entrywise, parts: Sequence[Any]) -> Mask:
        return mask_of(numbers.is_valid(ar, parts))

    try:
        return np.concatenate([x & ~unsettled for x, unsettled in in_chunks(test, parts, unit)])
    except (InputError, Undecided):
        return False
