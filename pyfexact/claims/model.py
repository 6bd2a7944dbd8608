"""A paper as printed: data with its provenance, numbers with their digits, and claims."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from pyfexact.exact.format import brief
from pyfexact.exact.read import DECIMAL, evaluate_number
from pyfexact.exact.real import Real, sign
from pyfexact.exact.syntax import parse
from pyfexact.laws.statement import Law
from pyfexact.transport.balanced import Cell
from pyfexact.transport.problem import Problem
from pyfexact.transport.solution import Solution
from pyfexact.transport.solver import solve

_SETTING = ("family", "q", "define")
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
# How closely an exact value meets a printed one; lower is closer.
EXACTLY, ROUNDED, TRUNCATED, NOT_AT_ALL = range(4)


@dataclass(frozen=True)
class Printed:
    """A number as printed: 0.6600 claims four decimals, and 0.66 two."""

    text: str
    value: Real

    @classmethod
    def read_all(cls, text: str) -> tuple[Printed, ...]:
        """Read a number, or the numbers of a pair."""
        bare = text.strip()
        tree = parse(f"[{bare[1:-1]}]" if bare.startswith("<") else f"[{bare}]")
        if len(tree.args) == 1 and tree.args[0].kind in ("pair", "list"):
            tree = tree.args[0]
        return tuple(cls(arg.text.replace("−", "-"), evaluate_number(arg)) for arg in tree.args)

    @property
    def unit(self) -> Fraction | None:
        """The value of the last printed digit; None for a fraction or a root."""
        if not DECIMAL.fullmatch(self.text):
            return None
        mantissa, _, exponent = self.text.lower().partition("e")
        return Fraction(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))

    def fit(self, exact: Real) -> int:
        """Tell how closely an exact value meets this one. A half may be rounded either way."""
        if exact == self.value:
            return EXACTLY
        if (unit := self.unit) is None:
            return NOT_AT_ALL
        error = exact - self.value
        if 2 * abs(error) <= unit:
            return ROUNDED
        outwards = sign(error) == sign(exact) and sign(self.value) != -sign(exact)
        return TRUNCATED if outwards and abs(error) < unit else NOT_AT_ALL


@dataclass(frozen=True, eq=False)
class Data:
    """A problem. `unchecked` holds cells (i, j), supplies (i, None) and demands (None, j)."""

    name: str
    problem: Problem
    has_costs: bool = True
    unchecked: frozenset[tuple[int | None, int | None]] = frozenset()
    provenance: str = ""
    # Searches that several claims and repairs share.
    memo: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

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


def whether(truth: bool) -> int:
    """Give the fit of a claim that is simply true or false."""
    return EXACTLY if truth else NOT_AT_ALL


def against(printed: Printed, exact: Real, subject: str) -> Judgement:
    """Judge a printed number by the exact one."""
    fit = printed.fit(exact)
    return Judgement(fit, f"{subject} {brief(exact)}{fit_words(fit, printed.text)}.", exact)


def fit_words(fit: int, printed: str) -> str:
    """Finish a sentence that has just given the exact value."""
    verbs = (
        "as printed",
        "which rounds to the printed",
        "which truncates to the printed",
        "not the printed",
    )
    return f", {verbs[fit]}" + (f" {printed}" if fit else "")
