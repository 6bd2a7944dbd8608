"""A paper as printed: data with its provenance, numbers with their digits, and claims."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from pyfexact.claims.printed import EXACTLY, NOT_AT_ALL, Printed
from pyfexact.exact.real import Real
from pyfexact.laws.statement import Law
from pyfexact.transport.balanced import Cell
from pyfexact.transport.problem import Problem
from pyfexact.transport.solution import Solution
from pyfexact.transport.solver import solve

T = TypeVar("T")
_SETTING = ("family", "q", "define", "number", "numbers")
# Each kind's required and optional keys.
KINDS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "optimal-cost": (("problem", "value"), ()),
    "start-cost": (("problem", "method", "value"), ()),
    "first-allotment": (("problem", "method", "cell"), ("value",)),
    "feasible-plan": (("problem", "plan"), ()),
    "optimal-plan": (("problem", "plan"), ("objective",)),
    "plan-cost": (("problem", "plan", "value"), ()),
    "degenerate": (("problem", "plan", "value"), ()),
    "unique": (("problem", "value"), ()),
    "value": (("expression", "value"), _SETTING),
    "ranking": (("alternatives", "value"), ("score", *_SETTING)),
    "law": (("claim",), ("given", "variables", *_SETTING)),
}


@dataclass(frozen=True, eq=False)
class Data:
    """A problem. `unchecked` holds cells (i, j), supplies (i, None) and demands (None, j)."""

    name: str
    problem: Problem
    has_costs: bool = True
    unchecked: frozenset[tuple[int | None, int | None]] = frozenset()
    provenance: str = ""
    # Searches that several claims and repairs share.
    _memo: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._memo:
            self._memo[key] = compute()
        found: T = self._memo[key]
        return found

    @cached_property
    def solution(self) -> Solution:
        return solve(self.problem)


@dataclass(frozen=True)
class Claim:
    """One printed statement. Which fields count depends on `kind`; `law` carries the setting."""

    name: str
    kind: str
    law: Law
    where: str = ""
    expect: str | None = None
    unchecked: bool = False
    data: Data | None = None
    value: tuple[Printed, ...] = ()
    truth: bool | None = None
    plan: Mapping[Cell, Printed] = field(default_factory=dict)
    method: str = ""
    cell: Cell | None = None
    objective: str = "score"
    expression: str = ""
    alternatives: Mapping[str, str] = field(default_factory=dict)
    order: tuple[tuple[str, str, str], ...] = ()
    score: str | None = None

    @property
    def rests_on_unchecked(self) -> bool:
        """Whether the verdict uses data that nobody compared with the source."""
        if self.unchecked or not self.data:
            return self.unchecked
        if self.kind == "plan-cost":
            return any(cell in self.data.unchecked for cell, x in self.plan.items() if x.value)
        if self.kind in ("feasible-plan", "degenerate"):
            rows = self.data.problem.entries
            return any(
                i is None or j is None or ((i, j) in self.plan and rows[i][j] is None)
                for i, j in self.data.unchecked
            )
        return bool(self.data.unchecked)


@dataclass(frozen=True)
class Paper:
    title: str
    source: str
    provenance: str
    data: tuple[Data, ...]
    claims: tuple[Claim, ...]


@dataclass(frozen=True)
class Judgement:
    """`fit` is None when the claim could not be decided. `exact` is the true value, if any."""

    fit: int | None
    explanation: str
    exact: Any = None

    @property
    def verdict(self) -> str:
        return "unknown" if self.fit is None else ("holds", "rounded", "rounded", "fails")[self.fit]


def undecided(error: Exception) -> Judgement:
    return Judgement(None, f"Not decided: {error}.")


def whether(truth: bool) -> int:
    """Give the fit of a claim that is simply true or false."""
    return EXACTLY if truth else NOT_AT_ALL


def against(printed: Printed, exact: Real, subject: str) -> Judgement:
    """Judge a printed number by the exact one."""
    fit = printed.fit(exact)
    return Judgement(
        fit,
        f"{subject} {printed.beside(exact)}{fit_words(fit, printed.text)}.",
        exact,
    )


def fit_words(fit: int, printed: str) -> str:
    """Finish a sentence that has just given the exact value."""
    verbs = (
        "as printed",
        "which rounds to the printed",
        "which truncates to the printed",
        "not the printed",
    )
    return f", {verbs[fit]}" + (f" {printed}" if fit else "")
