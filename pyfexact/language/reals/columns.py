"""Read many numbers at once, as `read_number` would, into integers over one denominator."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyfexact.errors import InputError
from pyfexact.exact.arrays.bounds import words
from pyfexact.exact.arrays.integers import (
    CHUNK,
    Integers,
    Mask,
    Places,
    coded,
    narrowed,
    objects,
    scattered,
)
from pyfexact.exact.arrays.numbers import Ratios, joined
from pyfexact.exact.real import Irrational
from pyfexact.language.reals.read import DECIMAL, QUOTIENT, read_number, warns_as_long

Floats = NDArray[np.floating[Any]]
# The greatest power of ten that each kind of float holds exactly.
EXACT_DECIMALS = {np.dtype(np.float64): 22, np.dtype(np.float32): 10}
_MOST_DECIMALS = 40
_POWERS = [10**k for k in range(_MOST_DECIMALS + 1)]
_SHORT = re.compile(rf"-?[0-9]{{1,40}}(?:\.[0-9]{{1,{_MOST_DECIMALS}}})?")
_UNREAD = 0, 0


class Column(NamedTuple):
    """The numbers above/unit. Where one is not `read`, `read_number` has to look at it."""

    above: Integers
    unit: int
    read: Mask

    def at(self, places: Places) -> "Column":
        """Repeat numbers at some places, whose array is used up."""
        read = self.read[places]
        above = places if places.dtype == self.above.dtype else places.astype(self.above.dtype)
        for first in range(0, len(places), CHUNK):
            above[first : first + CHUNK] = self.above[places[first : first + CHUNK]]
        return Column(above, self.unit, read)


def read_array(values: NDArray[Any]) -> Column:
    """Read a flat array of integers, or of floats in `EXACT_DECIMALS`.

    >>> read_array(np.array([0.25, np.nan, 3.0]))
    Column(above=array([ 25,   0, 300]), unit=100, read=array([ True, False,  True]))
    """
    if values.dtype.kind != "f":
        return Column(narrowed(values).copy(), 1, np.ones(len(values), bool))
    return _floats(values, None)


def read_list(values: Sequence[object], types: set[type]) -> Column:
    """Read a list, given the types of its items."""
    if types == {int}:
        return Column(words([values])[0], 1, np.ones(len(values), bool))
    if types and types <= {int, float, np.float64}:
        with suppress(OverflowError):
            return _floats(np.fromiter(values, np.float64, len(values)), values)
    return read_texts(values) if types == {str} else _one_by_one(values)


def read_texts(values: Iterable[object]) -> Column:
    """Read texts, each distinct one once."""
    texts, codes = coded(values)
    return _one_by_one(texts).at(codes)


def _scaled(x: Floats, decimals: int) -> tuple[Floats, Mask]:
    """Give k, and where k/10^decimals is the shortest decimal that prints x.

    Division rounds correctly, so equality shows that this decimal reads as x. No two decimals of
    at most 15 digits read as one double, so no other can be shorter. The rounding only guesses k.
    """
    unit, limit = x.dtype.type(10**decimals), 10.0 ** np.finfo(x.dtype).precision
    with np.errstate(all="ignore"):
        k = np.rint(x * unit)
        return k, (k / unit == x) & (np.abs(k) < limit)


def _floats(x: Floats, given: Sequence[object] | None) -> Column:
    """Take most at the decimals that suit a sample. If x was made from a list, that is `given`."""
    some = x[scattered(len(x))]
    some, counts = some[np.isfinite(some)], list[int]()
    while len(counts) <= EXACT_DECIMALS[x.dtype] and len(some) not in counts:
        counts.append(int(_scaled(some, len(counts))[1].sum()))
    decimals = counts.index(max(counts))
    above, read = np.empty(len(x), np.int64), np.empty(len(x), bool)
    for chunk in (slice(k, k + CHUNK) for k in range(0, len(x), CHUNK)):
        k, read[chunk] = _scaled(x[chunk], decimals)
        above[chunk] = k if read[chunk].all() else np.where(read[chunk], k, 0)
    if read.all() or not len(rest := np.flatnonzero(~read & np.isfinite(x))):
        return Column(above, 10**decimals, read)
    if given is None:
        # A narrow float has to print itself: as a double, 0.1 would gain digits.
        left, codes = np.unique(x[rest], return_inverse=True)
        found = _one_by_one(left.tolist() if x.itemsize == 8 else list(left)).at(codes)
    else:
        found = _one_by_one([given[k] for k in rest.tolist()])
    both = joined([Ratios.of(above, 10**decimals), Ratios.of(found.above, found.unit)])
    both.above[rest], read[rest] = both.above[len(x) :], found.read
    return Column(both.above[: len(x)], both.unit, read)


def _fraction(value: object) -> tuple[int, int]:
    """Give a rational's numerator and a denominator, not always the least."""
    if type(value) is int or type(value) is Fraction:
        return value.numerator, value.denominator
    if isinstance(value, str):
        if _SHORT.fullmatch(value := value.strip()):
            whole, _, decimals = value.partition(".")
            return int(whole + decimals), _POWERS[len(decimals)]
        if not (DECIMAL.fullmatch(value) or QUOTIENT.fullmatch(value)):
            return _UNREAD
    elif not isinstance(value, numbers.Real | Decimal):
        return _UNREAD
    try:
        number = read_number(value)
    except InputError:
        return _UNREAD
    return _UNREAD if isinstance(number, Irrational) else (number.numerator, number.denominator)


def _one_by_one(values: Sequence[object]) -> Column:
    """Leave out the numbers whose denominators would make all the others long."""
    any(warns_as_long(str(x)) for x in values if type(x) is float)
    above, codes, belows = np.empty(len(values), object), np.empty(len(values), np.intp), {0: 0}
    for first in range(0, len(values), CHUNK):
        chunk = slice(first, first + CHUNK)
        found = [_fraction(str(x) if type(x) is float else x) for x in values[chunk]]
        above[chunk] = [x for x, _ in found]
        codes[chunk] = [belows.setdefault(x, len(belows)) for _, x in found]
    unit = 1
    for below in filter(None, belows):
        if (unit := math.lcm(unit, below)) > _POWERS[-1]:
            unit = math.lcm(*(x for x in belows if x and _POWERS[-1] % x == 0))
            break
    times = objects([unit // x if x and unit % x == 0 else 0 for x in belows])
    above *= times[codes]
    return Column(narrowed(above), unit, (times != 0)[codes])
