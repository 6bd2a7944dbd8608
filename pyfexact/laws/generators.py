"""Prove that a user's generator is one, and that its inverse undoes it, before either is used.

Both are shown on the whole range, for every value that the law allows the parameters.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

from pyfexact.errors import InputError, Undecided
from pyfexact.exact.syntax import Node
from pyfexact.fuzzy.families import Generator
from pyfexact.fuzzy.language import brief_result
from pyfexact.laws.clock import time_slice
from pyfexact.laws.inverses import proposed_inverses
from pyfexact.laws.prover import Prover
from pyfexact.laws.reading import WEIGHTS
from pyfexact.laws.statement import Law, Statement
from pyfexact.laws.uses import Uses
from pyfexact.laws.verdict import Proven, Verdict

# The formulas may use the law's own names, so the new ones are unlikely ones.
_FALLS = (
    ("true", "g__(1) == 0"),
    ("0 < x__ < y__ <= 1", "g__(x__) > g__(y__)"),
    ("x__ <= 1 and defined(g__(0))", "g__(0) > g__(x__)"),
)
# With these, g takes every value from 0 to g(0), so it is continuous and this is its inverse.
_INVERTS = (
    ("true", "inverse__(0) == 1"),
    (
        "implies(defined(g__(0)), t__ < g__(0))",
        "0 < inverse__(t__) <= 1 and g__(inverse__(t__)) == t__",
    ),
)
_UNDOES = (("x__ <= 1", "inverse__(g__(x__)) == x__"),)
_ADD_ONE = "add one, as in g(x) = -log(x); inverse(t) = exp(-t)"


def _conjuncts(node: Node) -> Iterator[Node]:
    if node.kind == "chain" and node.operators[0] == "and":
        for arg in node.args:
            yield from _conjuncts(arg)
    else:
        yield node


def _about_parameters(statement: Statement) -> Law:
    """Keep of a law only what it says about the parameters of its family."""
    context, ranges = statement.context, statement.reading.variables
    parameters = context.free_names(context.family.arguments).keys()
    given = ["defined(g__(1))"] if parameters else []
    for condition in (part for tree in statement.given for part in _conjuncts(tree)):
        names = context.free_names([condition]).keys()
        has_pfn = Uses(context, [condition]).pfns or any(
            ranges.get(name) == "pfn" for name in names
        )
        if names & parameters and not has_pfn:
            given.append(condition.text)
    reals = {name: kind for name, kind in ranges.items() if kind != WEIGHTS}
    return Law("", tuple(given), q=context.q, define=statement.law.define, variables=reals)


class _Lemmas:
    def __init__(self, statement: Statement, forward: str, seconds: float) -> None:
        self.setting, self.forward = _about_parameters(statement), forward
        self.deadline = time.monotonic() + seconds
        self.trusts: dict[str, None] = {}

    def left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def fault(self, lemmas: tuple[tuple[str, str], ...], inverse: str = "t") -> Verdict | None:
        """Give the verdict on the first lemma that is not proved."""
        define = {**self.setting.define, "g__(x)": self.forward, "inverse__(t)": inverse}
        for given, claim in lemmas:
            law = replace(
                self.setting, claim=claim, given=(*self.setting.given, given), define=define
            )
            verdict = Prover(Statement.of(law), self.left() / 2).decide()
            if verdict.verdict not in ("proved", "vacuous"):
                return verdict
            self.trusts |= dict.fromkeys(verdict.trusts)
        return None


def _where(verdict: Verdict) -> str:
    point = (verdict.point or {}).items()
    values = ", ".join(f"{name.removesuffix('__')} = {brief_result(x)}" for name, x in point)
    return f" (it fails at {values})" if values else ""


def _derived(generator: Generator, seconds: float) -> list[str] | None:
    with time_slice(seconds):
        return proposed_inverses(generator)
    return None


def prove_generator(statement: Statement, seconds: float) -> Proven:
    """Raise `InputError` if a user's generator or inverse is none, and `Undecided` if in doubt."""
    generator = statement.context.family.generator
    if not generator.texts:
        return Proven(statement.law.family)
    forward, given = generator.texts
    lemmas = _Lemmas(statement, forward, seconds)
    candidates = [given] if given else _derived(generator, seconds / 2)
    fault = lemmas.fault(_FALLS)
    if fault is not None and fault.verdict == "refuted":
        raise InputError(f"g must fall strictly from 0 to 1 and have g(1) = 0{_where(fault)}")
    if candidates is None:
        raise Undecided(f"no inverse of the generator was found in time; {_ADD_ONE}")
    if fault is not None and candidates:
        raise Undecided("the generator was not shown to fall strictly, so it was not used")
    faults = {}
    for inverse in candidates:
        if (fault := lemmas.fault(_INVERTS, inverse)) is None:
            return Proven(f"g(x) = {forward}; inverse(t) = {inverse}", tuple(lemmas.trusts))
        faults[inverse] = fault
    for inverse, fault in faults.items():
        wrong = lemmas.fault(_UNDOES, inverse)
        if wrong is None and fault.verdict == "refuted":
            raise InputError(
                f"g must take every value from 0 up to g(0), or without end if it has no value at "
                f"0{_where(fault)}; if it has a limit L at 0, write g(x) = L if x == 0 else "
                f"{forward}; inverse(t) = {inverse}"
            )
        if given and wrong is not None and wrong.verdict == "refuted":
            raise InputError(f"the inverse does not undo g{_where(wrong)}; check both formulas")
        if given and fault.verdict == "refuted":
            raise InputError(f"g does not undo the inverse{_where(fault)}; check both formulas")
    if any(fault.verdict == "unknown" for fault in faults.values()):
        raise Undecided("the generator's inverse was not shown to undo it, so it was not used")
    raise InputError(f"no inverse was found; {_ADD_ONE}")
