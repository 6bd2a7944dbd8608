"""The result of `solve`, whichever engine found it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from pyfexact.checker import FORMAT
from pyfexact.checker.hull import Hull, Lines, Potentials
from pyfexact.errors import InputError, LimitError
from pyfexact.exact.export import to_sympy
from pyfexact.exact.format import brief, exact_text
from pyfexact.exact.nodes import Expr
from pyfexact.exact.real import Real, divide
from pyfexact.exact.table import map_cells
from pyfexact.fuzzy.number import PFN, pair_json, scorer
from pyfexact.language.semantics.results import Parts, public, result_json
from pyfexact.notebook import Displayed
from pyfexact.transport.degeneracy.optima import OptimalFace
from pyfexact.transport.engines.infeasible import Witness
from pyfexact.transport.engines.modi import Run
from pyfexact.transport.model import totals
from pyfexact.transport.model.balanced import Balanced, Cell, Flows, plan_cost, positive, shipments
from pyfexact.transport.model.problem import Problem
from pyfexact.transport.starts.allotment import Allotment


def dense(
    problem: Problem, flows: Mapping[Cell, Real], convert: Callable[[Real], Any]
) -> list[list[Any]]:
    """Lay flows out as an m × n table, without the dummy line."""
    m, n = problem.crisp.shape
    table = [[convert(0)] * n for _ in range(m)]
    for (i, j), amount in shipments(problem.crisp, flows).items():
        table[i][j] = convert(amount)
    return table


def optional(convert: Callable[[Any], Any], value: Any) -> Any:
    """Convert a value that may be None."""
    return None if value is None else convert(value)


def cell_json(cell: Cell) -> list[int]:
    """Write a cell as JSON holds it, counted from 1."""
    return [cell[0] + 1, cell[1] + 1]


@dataclass(frozen=True)
class Start:
    """An initial basic solution. Its cost is None if it had to ship on a forbidden route."""

    problem: Problem = field(repr=False)
    method: str
    flows: Flows = field(repr=False)
    allotments: list[Allotment] = field(repr=False)

    @cached_property
    def value(self) -> Real | None:
        return plan_cost(self.problem.crisp, self.flows)

    @property
    def cost(self) -> Expr | None:
        return optional(to_sympy, self.value)

    @property
    def plan(self) -> list[list[Expr]]:
        return dense(self.problem, self.flows, to_sympy)


@dataclass(frozen=True)
class FuzzyOptimum:
    """What the fuzzy objective adds: the total, its proof, and the score-first plan."""

    total: PFN
    hull: Hull
    score_first: Solution
    score_first_total: PFN


def lines_json(sources: Iterable[int], destinations: Iterable[int]) -> dict[str, list[int]]:
    """Write some lines as JSON holds them, counted from 1."""
    return {"sources": [i + 1 for i in sources], "destinations": [j + 1 for j in destinations]}


def _certificate_json(problem: Problem, hull: Hull) -> dict[str, object]:
    def potentials(found: Potentials) -> dict[str, list[str]]:
        return {"u": list(map(exact_text, found.u)), "v": list(map(exact_text, found.v))}

    def witness(lines: Lines) -> dict[str, object]:
        return {"witness": lines_json(*map(sorted, lines))}

    corners, least_mu = hull.corners, hull.least_mu
    return {
        "q": problem.q,
        "costs": list(map(list, map_cells(partial(optional, pair_json), problem.entries))),
        "corners": witness(corners)
        if isinstance(corners, tuple)
        else [
            {
                "mu": potentials(corner.mu),
                "nu": potentials(corner.nu),
                "until": list(map(exact_text, corner.until)),
            }
            for corner in corners
        ],
        "least_mu": witness(least_mu)
        if isinstance(least_mu, tuple)
        else optional(potentials, least_mu),
    }


@dataclass(frozen=True, repr=False)
class Solution(Displayed):
    """An optimum that has passed the checker, or a witness that no plan exists.

    Numbers are sympy numbers, and plans leave out the dummy line. When the problem is
    infeasible, `cost`, `plan`, `u`, `v`, `degenerate` and `unique` are None.
    """

    problem: Problem
    balanced: Balanced
    run: Run
    start: Start | None
    engine: str
    recorded: bool = False
    blockage: Witness | None = None
    fuzzy: FuzzyOptimum | None = None

    @property
    def status(self) -> str:
        """ "optimal" or "infeasible"."""
        return "optimal" if self.run.feasible else "infeasible"

    @property
    def flows(self) -> Flows:
        return self.run.end.flows

    @property
    def certified(self) -> bool:
        """Whether potentials come with the plan."""
        return self.run.feasible and self.fuzzy is None

    @cached_property
    def value(self) -> Real | None:
        return plan_cost(self.problem.crisp, self.flows) if self.run.feasible else None

    @cached_property
    def potentials(self) -> tuple[list[Real], list[Real]]:
        """The potentials in the user's terms, shifted so that a dummy line's is 0."""
        end, crisp, unit = self.run.end, self.problem.crisp, self.balanced.unit
        m, n = crisp.shape
        shift = end.v[n] if crisp.gap > 0 else -end.u[m if crisp.gap else 0]
        return (
            [divide(x + shift, unit) for x in end.u[:m]],
            [divide(x - shift, unit) for x in end.v[:n]],
        )

    @cached_property
    def face(self) -> OptimalFace:
        return OptimalFace(self.balanced, self.flows, self.run.end.u, self.run.end.v)

    @property
    def cost(self) -> Expr | None:
        """Σ x·c over the scored costs."""
        return optional(to_sympy, self.value)

    @cached_property
    def plan(self) -> list[list[Expr]] | None:
        """The m × n shipments."""
        return dense(self.problem, self.flows, to_sympy) if self.run.feasible else None

    @property
    def u(self) -> list[Expr] | None:
        """The potentials of the sources."""
        return list(map(to_sympy, self.potentials[0])) if self.certified else None

    @property
    def v(self) -> list[Expr] | None:
        """The potentials of the destinations."""
        return list(map(to_sympy, self.potentials[1])) if self.certified else None

    @property
    def gap(self) -> Expr:
        """Total supply minus total demand."""
        return to_sympy(self.problem.crisp.gap)

    @property
    def degenerate(self) -> bool | None:
        """Whether fewer than rows + columns − 1 cells are positive, dummy line included."""
        if not self.run.feasible:
            return None
        return len(positive(self.flows)) < sum(self.balanced.shape) - 1

    @property
    def unique(self) -> bool | None:
        """Whether no other plan is optimal; None under the fuzzy objective."""
        return self.face.unique if self.certified else None

    @property
    def pivots(self) -> int | None:
        """How many MODI pivots led from the start to the end; None under another engine."""
        return len(self.run.pivots) if self.engine == "modi" else None

    @property
    def total(self) -> PFN | None:
        """Under the fuzzy objective, the plan's ⊕ x·c."""
        return self.fuzzy.total if self.fuzzy else None

    @property
    def adds_pfns(self) -> bool:
        return self.run.feasible and totals.adds_pfns(self.problem, self.flows)

    @cached_property
    def summed(self) -> PFN | Parts | None:
        if self.adds_pfns:
            with suppress(LimitError):
                return totals.pfn_total(self.problem, self.flows)
        return totals.parts_total(self.problem, self.flows) if self.run.feasible else None

    @property
    def fuzzy_total(self) -> PFN | tuple[Expr, ...] | None:
        """The plan's Σ x·c over the fuzzy costs, where their number has + and k*.

        >>> from pyfexact import Problem, solve
        >>> solve(Problem([[(1, 2, 4), (0, 1, 5)]], [5], [2, 3], number="triangular")).fuzzy_total
        (2, 7, 23)
        """
        found: PFN | tuple[Expr, ...] | None = optional(public, self.summed)
        return found

    @property
    def pairs(self) -> list[Cell] | None:
        if not (self.problem.is_assignment and self.run.feasible):
            return None
        return sorted(shipments(self.problem.crisp, self.flows))

    @property
    def assignment(self) -> list[tuple[str, str]] | None:
        """In an assignment problem, the labels of each row and of the column that it gets."""
        rows, columns = self.problem.sources, self.problem.destinations
        return None if self.pairs is None else [(rows[i], columns[j]) for i, j in self.pairs]

    @property
    def witness(self) -> dict[str, Any] | None:
        """When infeasible, the sources and destinations at fault, counted from 1."""
        if not (blockage := self.blockage):
            return None
        return {
            **lines_json(blockage.sources, blockage.destinations),
            "supply": exact_text(blockage.supply),
            "demand": exact_text(blockage.demand),
        }

    def optimal_plans(self) -> Iterator[list[list[Expr]]]:
        """Yield every optimal vertex once, lazily.

        >>> from pyfexact import Problem, solve
        >>> list(solve(Problem([[1, 1], [1, 1]], [1, 1], [1, 1])).optimal_plans())
        [[[1, 0], [0, 1]], [[0, 1], [1, 0]]]
        """
        if self.fuzzy:
            raise InputError("optimal plans are listed under the score objective only")
        found = self.face.search() if self.run.feasible else ()
        return (dense(self.problem, plan, to_sympy) for plan in found if plan is not None)

    def to_dict(self) -> dict[str, Any]:
        """Give the JSON of `pyfexact solve`."""
        return self._json(self.problem.to_dict())

    def lazy_dict(self) -> dict[str, Any]:
        """As `to_dict`, with the problem's `lazy_dict`."""
        return self._json(self.problem.lazy_dict())

    def _json(self, stated: dict[str, Any]) -> dict[str, Any]:
        problem, start = self.problem, self.start
        u, v = (
            [list(map(exact_text, side)) for side in self.potentials]
            if self.certified
            else (None, None)
        )
        result = {
            "format": FORMAT,
            "status": self.status,
            "type": problem.kind,
            "objective": "fuzzy" if self.fuzzy else "score",
            "problem": stated,
            "cost": optional(exact_text, self.value),
            "plan": dense(problem, self.flows, exact_text) if self.run.feasible else None,
            "u": u,
            "v": v,
            "gap": exact_text(problem.crisp.gap),
            "start": start
            and {
                "method": start.method,
                "cost": optional(exact_text, start.value),
                "plan": dense(problem, start.flows, exact_text),
            },
            "pivots": self.pivots,
            "degenerate": self.degenerate,
            "unique": self.unique,
            "witness": self.witness,
            "number": problem.number_name,
            "fuzzy_total": self._total_json(),
            "assignment": optional(lambda pairs: list(map(list, pairs)), self.assignment),
            "reading": problem.reading,
            "warnings": list(problem.doubts),
        }
        if self.fuzzy:
            first = self.fuzzy.score_first
            result["total"] = result["fuzzy_total"]
            result["total_score"] = exact_text(scorer("normalized")(self.fuzzy.total))
            result["certificate"] = _certificate_json(problem, self.fuzzy.hull)
            result["score_first"] = {
                "cost": optional(exact_text, first.value),
                "plan": dense(problem, first.flows, exact_text),
                "total": pair_json(self.fuzzy.score_first_total),
            }
        if self.recorded:
            result["steps"] = self._steps()
        return result

    def _total_json(self) -> object:
        if self.fuzzy:
            return pair_json(self.fuzzy.total)
        if self.adds_pfns:
            return totals.pfn_total_json(self.problem, self.flows)
        return optional(result_json, self.summed)

    def _steps(self) -> dict[str, Any]:
        allotments = self.start.allotments if self.start else []
        return {
            "allotments": [
                {
                    "cell": cell_json(step.cell),
                    "amount": exact_text(step.amount),
                    "closes": step.closing,
                    "ties": list(map(cell_json, step.ties)),
                }
                for step in allotments
            ],
            "pivots": [
                {
                    "loop": list(map(cell_json, pivot.loop)),
                    "theta": exact_text(pivot.theta),
                    "leaving": cell_json(pivot.leaving),
                    "entering_ties": list(map(cell_json, pivot.entering_ties)),
                    "leaving_ties": list(map(cell_json, pivot.leaving_ties)),
                    "repair": pivot.repair,
                }
                for pivot in self.run.pivots
            ],
        }

    def __repr__(self) -> str:
        return (
            f"<Solution {self.status}{'' if self.value is None else f', cost {brief(self.value)}'}>"
        )
