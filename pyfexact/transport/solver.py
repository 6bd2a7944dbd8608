"""`solve`: choose an engine, run it, and check what it found."""

from dataclasses import replace

from pyfexact.checker.hull import hull_fault
from pyfexact.checker.linear import plan_fault, potentials_fault, witness_fault
from pyfexact.errors import InputError, PyfexactError, quote, unknown
from pyfexact.transport.engines import fuzzy_objective
from pyfexact.transport.engines.infeasible import find_witness
from pyfexact.transport.engines.modi import Pricing, Progress, Run, modi
from pyfexact.transport.model.balanced import Balanced, shipments
from pyfexact.transport.model.problem import Problem
from pyfexact.transport.model.totals import pfn_total
from pyfexact.transport.solution import FuzzyOptimum, Solution, Start
from pyfexact.transport.starts.allotment import Rule, allot
from pyfexact.transport.starts.methods import start_method

ENGINES = ("auto", "modi", "network")
OBJECTIVES = ("score", "fuzzy")


def solve(
    problem: Problem,
    start: str | Rule | None = None,
    *,
    steps: bool = False,
    objective: str = "score",
    pivot_rule: str = "lexicographic",
    engine: str = "auto",
    progress: Progress | None = None,
) -> Solution:
    """Find the exact optimum of Σ x·c, and verify it with the checker.

    `start` is a method's name or a rule of your own; without one, a small problem starts from
    Vogel's method. `steps` keeps every allotment and pivot. `objective="fuzzy"` minimises the
    PFN ⊕ x·c instead. `progress` is called now and then with the number of pivots so far.

    >>> solution = solve(Problem([[8, 5, 9], [1, 7, 9], [3, 9, 9]], [2, 4, 5], [6, 4, 1]))
    >>> solution.cost, solution.unique
    (47, False)
    """
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {quote(problem)}; use read_problem for a file")
    if objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    if objective == "fuzzy":
        fuzzy_objective.check_supported(problem, steps)
    crisp = problem.crisp
    engine = _engine(problem, engine, textbook=steps or pivot_rule != "lexicographic")
    if engine == "network":
        from pyfexact.transport.engines import network  # numpy loads only for a large problem

        balanced = Balanced.of(crisp, cleared=True)
        first = None if start is None else build_start(problem, balanced, start, False)
        run = network.optimize(balanced, progress)
    else:
        # A record, and a user's rule, show the costs as they were given.
        balanced = Balanced.of(crisp, cleared=not (steps or callable(start)))
        first = build_start(problem, balanced, "vogel" if start is None else start, steps)
        run = modi(balanced, first.flows, pivot_rule, steps, progress)
    blockage = None if run.feasible else find_witness(crisp, run.end.u, run.end.v)
    solution = _checked(Solution(problem, balanced, run, first, engine, steps, blockage))
    if objective == "score" or not run.feasible:
        return solution
    flows, hull = fuzzy_objective.minimize(problem, balanced, solution.flows, progress)
    best, usual = (pfn_total(problem, plan) for plan in (flows, solution.flows))
    fuzzy = FuzzyOptimum(best, hull, solution, usual)
    return _checked(replace(solution, run=Run(Pricing(flows, [], [])), engine="fuzzy", fuzzy=fuzzy))


def _engine(problem: Problem, engine: str, textbook: bool) -> str:
    if engine not in ENGINES:
        raise unknown("engine", engine, ENGINES)
    if engine == "network" and textbook:
        raise InputError("the network engine has no steps or pivot rules; use the modi engine")
    if engine == "auto":
        return "network" if problem.crisp.is_large and not textbook else "modi"
    return engine


def build_start(problem: Problem, balanced: Balanced, start: str | Rule, record: bool) -> Start:
    """Run a start method with its default choices."""
    method = start_method(start)
    if callable(start) and abs(balanced.unit) != 1:
        balanced = Balanced.of(problem.crisp)
    starts = [
        Start(problem, method.name, *allot(balanced, method.rule, table(balanced), record))
        for table in method.tables
    ]
    if len(starts) == 1:
        return starts[0]
    return min(starts, key=lambda s: (s.value is None, (s.value or 0) * balanced.unit))


def _checked(solution: Solution) -> Solution:
    crisp, blockage = solution.problem.crisp, solution.blockage
    if blockage:
        fault = witness_fault(crisp, set(blockage.sources), set(blockage.destinations))
    else:
        cost, plan = solution.value, shipments(crisp, solution.flows)
        cost = 0 if cost is None else cost
        fault = plan_fault(crisp, plan, cost)
        if not fault and solution.certified:
            fault = potentials_fault(crisp, plan, cost, *solution.potentials)
        elif not fault and solution.fuzzy:
            cells = fuzzy_objective.cell_powers(solution.problem)
            fault = hull_fault(crisp, cells, plan, solution.fuzzy.hull)
    if fault:
        raise PyfexactError(
            f"the checker rejected the solver's result ({fault}); please report this"
        )
    return solution
