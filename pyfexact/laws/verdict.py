"""The answer to a law."""

from dataclasses import dataclass, field
from typing import Any

from pyfexact.checker import FORMAT
from pyfexact.errors import Undecided
from pyfexact.exact.real import Real
from pyfexact.fuzzy.language import Result, brief_result, public, result_json, result_text
from pyfexact.fuzzy.number import PFN
from pyfexact.laws.statement import Law
from pyfexact.notebook import Displayed

Point = dict[str, Real | PFN]


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """`verdict` is "proved", "refuted", "vacuous" or "unknown"; only the first two are booleans.

    A proof lists what it `trusts`, and says if it holds for `every_q`. A refutation has a
    `witness`, with the exact values of the claim's `sides` there.
    """

    law: Law
    verdict: str
    method: str
    point: Point | None = None
    sides: tuple[tuple[str, Result], ...] = ()
    undefined: str | None = None
    boundary_only: bool = False
    every_q: bool = False
    trusts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    reduction: tuple[str, ...] = ()
    obligations: dict[str, str] = field(default_factory=dict)
    seconds: float = field(default=0.0, compare=False)

    @property
    def name(self) -> str:
        return self.law.name or self.law.claim

    @property
    def witness(self) -> dict[str, Any] | None:
        """The counterexample, as PFNs and sympy numbers."""
        if self.point is None:
            return None
        return {name: public(value) for name, value in self.point.items()}

    @property
    def succeeded(self) -> bool:
        """Whether the verdict is the expected one, which by default is "proved"."""
        return self.verdict == (self.law.expect or "proved")

    def counterexample_text(self) -> str:
        """Word the counterexample in one or two sentences."""
        where = ", ".join(f"{name} = {result_text(x)}" for name, x in (self.point or {}).items())
        text = ("Undefined" if self.undefined else "False") + (f" at {where}" if where else "")
        found = [f"{side} is {brief_result(value)}" for side, value in self.sides]
        details = "; ".join([self.undefined] if self.undefined else found)
        return f"{text}: {details}." if details else f"{text}."

    def __bool__(self) -> bool:
        if self.verdict not in ("proved", "refuted"):
            raise Undecided(
                f"the verdict is {self.verdict}, so neither true nor false; read .verdict"
            )
        return self.verdict == "proved"

    def __repr__(self) -> str:
        where = ", ".join(f"{name} = {value}" for name, value in (self.witness or {}).items())
        return f"<{self.verdict}: {self.name}{f' at {where}' if where else ''}>"

    def to_dict(self) -> dict[str, Any]:
        """Give this law's entry in the JSON of `pyfexact prove`."""
        law = self.law
        entry: dict[str, Any] = {
            "name": self.name,
            "claim": law.claim,
            "given": list(law.given),
            "family": law.family,
            "q": law.q,
            "verdict": self.verdict,
            "expect": law.expect,
            "method": self.method,
            "every_q": self.every_q,
            "trusts": list(self.trusts),
            "notes": list(self.notes),
        }
        if self.point is not None:
            entry["witness"] = {name: result_json(value) for name, value in self.point.items()}
            entry["values"] = {text: result_json(value) for text, value in self.sides}
            entry["undefined"] = self.undefined
            entry["boundary_only"] = self.boundary_only
        return entry


class Verdicts(Displayed, list[Verdict]):
    """The verdicts of several laws, in order."""

    def to_dict(self) -> dict[str, Any]:
        """Give the JSON of `pyfexact prove`."""
        return {"format": FORMAT, "laws": [verdict.to_dict() for verdict in self]}
