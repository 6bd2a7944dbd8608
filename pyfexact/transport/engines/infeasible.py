"""Name the sources and destinations that make a problem infeasible."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pyfexact.exact.real import Real
from pyfexact.exact.table import Crisp


@dataclass(frozen=True)
class Witness:
    """Lines, counted from 0, that only reach each other on one side and whose totals differ."""

    sources: tuple[int, ...]
    destinations: tuple[int, ...]
    supply: Real
    demand: Real


def find_witness(crisp: Crisp, u: Sequence[Any], v: Sequence[Any]) -> Witness:
    """Turn the potentials of a failed repair into the smallest witness that they show.

    They have u + v <= 0 on open routes and supply·u + demand·v > 0. So for some level, the
    sources at or above it hold more than they can deliver, and the same goes for destinations.
    """
    m, n = crisp.shape
    rows = crisp.costs.open_rows()
    found = []
    if crisp.gap <= 0:
        for group in _groups(u[:m], crisp.supply):
            reached = [j for j in range(n) if any(rows[i][j] for i in group)]
            if (witness := _witness(crisp, group, reached)).supply > witness.demand:
                found.append(witness)
    if crisp.gap >= 0:
        for group in _groups(v[:n], crisp.demand):
            reached = [i for i in range(m) if any(rows[i][j] for j in group)]
            if (witness := _witness(crisp, reached, group)).supply < witness.demand:
                found.append(witness)
    return min(found, key=lambda witness: len(witness.sources) + len(witness.destinations))


def _groups(potentials: Sequence[Any], margins: Sequence[Real]) -> Iterator[list[int]]:
    lines = [k for k, margin in enumerate(margins) if margin]
    yield from ([k] for k in lines)
    for level in set(potentials):
        yield [k for k in lines if potentials[k] >= level]


def _witness(crisp: Crisp, sources: list[int], destinations: list[int]) -> Witness:
    return Witness(
        tuple(sources),
        tuple(destinations),
        sum(crisp.supply[i] for i in sources),
        sum(crisp.demand[j] for j in destinations),
    )
