"""A table of costs as one array of integers: exact if a modest unit exists, else lower bounds."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from pyfexact.exact.arrays.integers import (
    Integers,
    Mask,
    Places,
    coded_objects,
    magnitude,
    narrowed,
    objects,
    scattered,
    widened,
)
from pyfexact.exact.arrays.numbers import BITS, Enclosures, Ratios, Unsuited, joined
from pyfexact.exact.real import Real, nearly_floor
from pyfexact.exact.table import Rows, common_denominator, scaled

# Costs are first bounded to 2^-96, and then to 44 bits of a typical difference between them.
_FINE_BITS, _KEPT_BITS = 96, 44
_SLACK = 2


@dataclass(frozen=True, eq=False)
class Bounds:
    """floors <= cost·unit <= floors + slack, but for the `closed` routes. No floor is −2^63."""

    floors: Integers
    unit: int
    slack: int = 0
    closed: Mask | None = None

    def negated(self) -> Bounds:
        floors = widened(self.floors, magnitude(self.floors) + self.slack)
        return replace(self, floors=-self.slack - floors)

    def padded(self, shape: tuple[int, int]) -> Bounds:
        """Add open lines of cost 0."""
        if shape == self.floors.shape:
            return self

        def pad(values: Integers) -> Integers:
            larger = np.zeros(shape, values.dtype)
            larger[: values.shape[0], : values.shape[1]] = values
            return larger

        closed = None if self.closed is None else pad(self.closed)
        return replace(self, floors=pad(self.floors), closed=closed)


@dataclass(frozen=True, eq=False)
class Floors:
    """Numbers x with low <= x·2^96 < low + 2: what is kept of narrow enclosures."""

    low: Integers

    @classmethod
    def of(cls, x: Enclosures) -> tuple[Floors, Mask]:
        """Also tell which enclosures are too wide for that."""
        low = x.low >> (BITS - _FINE_BITS)
        return cls(low), (x.high >> (BITS - _FINE_BITS)) - low >= _SLACK


def words(rows: Sequence[Sequence[object]]) -> Integers:
    """Give rows of Python's integers as an array."""
    found = np.empty((len(rows), len(rows[0])), np.int64)
    pack = struct.Struct(f"{len(rows[0])}q").pack_into
    try:
        for i, row in enumerate(rows):
            pack(found[i].data, 0, *row)
    except struct.error:
        return np.array(rows, dtype=object)
    return narrowed(found)


def bounds_of_rows(rows: Rows, types: frozenset[type]) -> Bounds:
    """Bound a table, given the types of its cells."""
    if types == {int}:
        return Bounds(words(rows), 1)
    return bounds_of([], *coded_objects(rows), (len(rows), len(rows[0])))


def bounds_of(
    pieces: Sequence[Ratios | Floors],
    singles: Sequence[Real | None],
    codes: Places | None,
    shape: tuple[int, int],
) -> Bounds:
    """Bound the table whose codes count through the pieces and then the single costs."""
    if exact := _exact(pieces, singles):
        values, unit, slack = narrowed(exact.above), exact.unit, 0
    else:
        (values, unit), slack = _rounded(pieces, singles), _SLACK
    if codes is None:
        return Bounds(values.reshape(shape), unit, slack)
    is_gap = np.zeros(len(values), bool)
    is_gap[len(values) - len(singles) :] = [x is None for x in singles]
    closed = is_gap[codes].reshape(shape) if is_gap.any() else None
    return Bounds(values[codes].reshape(shape), unit, slack, closed)


def _exact(pieces: Sequence[Ratios | Floors], singles: Sequence[Real | None]) -> Ratios | None:
    ratios = [x for x in pieces if isinstance(x, Ratios)]
    if len(ratios) < len(pieces) or (unit := common_denominator(singles)) is None:
        return None
    if singles:
        ratios.append(Ratios.of(objects([scaled(x, unit) or 0 for x in singles]), unit))
    with suppress(Unsuited):
        return joined(ratios)
    return None


def _rounded(
    pieces: Sequence[Ratios | Floors], singles: Sequence[Real | None]
) -> tuple[Integers, int]:
    bits = _FINE_BITS
    if not any(isinstance(x, Floors) for x in pieces):
        some = map(singles.__getitem__, scattered(len(singles)))
        bits += max((x.denominator.bit_length() for x in some if type(x) is Fraction), default=0)

    def floor(x: Real | None) -> int:
        if isinstance(x, int | Fraction):
            return (x.numerator << bits) // x.denominator
        return 0 if x is None else nearly_floor(x * 2**bits)

    lows = [x.low if isinstance(x, Floors) else x.floors(bits) for x in pieces]
    fine = np.concatenate([*lows, objects(list(map(floor, singles)))])
    # Most tables then fit in words. The slack still covers two fine units and one floor.
    ordered = sorted(set(fine[scattered(len(fine))].tolist()))
    typical = ordered[len(ordered) // 2] - ordered[len(ordered) // 4]
    spare = min(bits, max(0, typical.bit_length() - _KEPT_BITS))
    fine >>= spare
    return narrowed(fine), 1 << (bits - spare)
