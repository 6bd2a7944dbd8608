"""Score a packed table as a whole, by the formula that scores one number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeVar

import numpy as np

from pyfexact.errors import InputError, PyfexactError, Undecided
from pyfexact.exact.arithmetic import Number
from pyfexact.exact.arrays.arithmetic import Entrywise, in_chunks
from pyfexact.exact.arrays.bounds import Floors, bounds_of
from pyfexact.exact.arrays.integers import Integers, Mask
from pyfexact.exact.arrays.numbers import Ratios, lifted
from pyfexact.exact.arrays.tables import ArrayTable, ScaledTable
from pyfexact.exact.real import Real, nearly_floor
from pyfexact.exact.table import CostTable
from pyfexact.language.semantics.values import PFN_RANGE
from pyfexact.transport.model.entries import Entry, Scorer
from pyfexact.transport.model.packed import Packed

T = TypeVar("T")
Piece = Ratios | Floors
_PROBE = 64


@dataclass(frozen=True, eq=False)
class ScoredTable(ArrayTable):
    """Scores that have no modest denominator. `singles` are those of the packed table's others."""

    packed: Packed
    singles: Sequence[Real | None]
    scorer: Scorer
    _known: dict[tuple[int, ...], Real | None] = field(default_factory=dict)

    def cell(self, i: int, j: int) -> Real | None:
        code, parts = self.packed.code(i, j), self.packed.parts
        if code >= len(parts):
            return self.singles[code - len(parts)]
        if (key := tuple(parts[code].tolist())) not in self._known:
            score = self.scorer(self.packed.made(key))
            assert score is not None
            # The checker relies on the bounds, so each score that is made is held against them.
            above = nearly_floor(score * self.held.unit) - self.held.floors.item(i, j)
            if not -1 <= above <= self.held.slack:
                raise PyfexactError("a score lies outside its enclosure; please report this")
            self._known[key] = score
        return self._known[key]

    def mapped(self, function: Callable[[Real], T]) -> list[list[T | None]]:
        packed = self.packed.distinct()
        scores = chain(map(self.scorer, packed.each()), self.singles)
        return packed.laid_out([None if x is None else function(x) for x in scores])


def scored_table(
    packed: Packed, scorer: Scorer, score_at: Callable[[Entry, int, int], object]
) -> CostTable | None:
    """Give None if the score is no formula that runs on arrays. `score_at` names a faulty cell."""
    pieces: list[Piece]
    if packed.number is None:
        pieces = [Ratios.of(packed.parts[:, 0], packed.unit)]
    elif found := _pieces(packed, scorer):
        packed, pieces = found
    else:
        return None
    try:
        singles = list(map(scorer, packed.others))
    except InputError:
        for i, j, entry in packed.other_cells():
            score_at(entry, i, j)
        raise
    bounds = bounds_of(pieces, singles, packed.codes, packed.shape)
    return ScoredTable(bounds, packed, singles, scorer) if bounds.slack else ScaledTable(bounds)


def _pieces(packed: Packed, scorer: Scorer) -> tuple[Packed, list[Piece]] | None:
    """Score the parts, and move those that this does not settle to the others."""
    assert packed.number
    numbers, decimals = scorer.numbers, scorer.decimals
    if packed.number == PFN_RANGE:
        numbers = numbers.at_rung(packed.q)
    if not (formula := numbers.formula(scorer.score, packed.number, packed.parts.shape[1])):
        return None

    def score(ar: Entrywise, parts: list[Number]) -> Number:
        found = formula(ar, parts)
        return found if decimals is None else ar.round_half_up(found, decimals)

    def scored(parts: Integers) -> list[tuple[Piece, Mask]]:
        return [_settled(*chunk) for chunk in in_chunks(score, parts, packed.unit)]

    try:
        probe = next(in_chunks(formula, packed.parts[:_PROBE], packed.unit))[0]
        if not isinstance(probe, Ratios) or probe.above.dtype == object:
            packed = packed.distinct()  # Beyond words, a repeat costs more than finding it.
        chunks = scored(packed.parts)
    except (InputError, Undecided):
        return None
    unsettled = np.concatenate([mask for _, mask in chunks])
    return packed.without(unsettled) if unsettled.any() else packed, [x for x, _ in chunks]


def _settled(score: Number, unsettled: Mask) -> tuple[Piece, Mask]:
    """Keep the scores that are known well enough, and tell which are not."""

    def kept(values: Integers) -> Integers:
        return np.broadcast_to(values, unsettled.shape)[~unsettled]

    if isinstance(many := lifted(score), Ratios):
        return Ratios(kept(many.above), many.unit, many.size), unsettled
    floors, is_wide = Floors.of(many)
    unsettled = unsettled | is_wide
    return Floors(kept(floors.low)), unsettled
