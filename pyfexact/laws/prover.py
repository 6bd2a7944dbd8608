"""Decide one law: the order of the tactics, and the one place where verdicts are issued."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, product

from pyfexact.errors import LimitError, Undecided, Undefined
from pyfexact.exact.arithmetic import EXACT
from pyfexact.language.reals.evaluator import reason
from pyfexact.laws.clock import time_slice
from pyfexact.laws.encoding import Encoding
from pyfexact.laws.search import Search
from pyfexact.laws.statement import Statement
from pyfexact.laws.verdict import Point, Verdict
from pyfexact.laws.z3_solver import STRATEGIES, ask, point_of

_RATIONAL_FAMILIES = ("algebraic", "einstein", "hamacher")
_FIRST_SLICE = 0.25
_EVALUATION = "exact evaluation"


class Prover:
    """`report` hears the best verdict so far, in case the process is stopped at its deadline."""

    def __init__(
        self,
        statement: Statement,
        seconds: float,
        smtlib: bool = False,
        report: Callable[[Verdict], None] = lambda _: None,
    ) -> None:
        self.statement, self.smtlib, self.report = statement, smtlib, report
        self.deadline = time.monotonic() + seconds
        self.search = Search(self.statement)
        self.encodings: dict[bool, Encoding | None] = {}
        self.exhausted: set[str] = set()
        self.given_time: dict[tuple[str, str], float] = {}
        self.tried: dict[str, None] = {}
        self.refusal: LimitError | None = None

    def left(self, most: float) -> float:
        return max(0.0, min(most, self.deadline - time.monotonic()))

    def decide(self) -> Verdict:
        if not self.statement.domains and (verdict := self.evaluated()) is not None:
            return verdict
        for verdict in self.attempts():
            if verdict is not None:
                return verdict
            self.report(self.unknown())
            if not self.left(1):
                break
        if self.refusal:
            raise self.refusal
        return self.unknown()

    def attempts(self) -> Iterator[Verdict | None]:
        """Cheapest first, and then the solver again with more time."""
        yield self.scanned(120, wide=False)
        if self.statement.context.family.generator.name in _RATIONAL_FAMILIES:
            # A proof from the formulas themselves trusts the least, so it gets the first try.
            encoding = self.encoding(False, 2 * _FIRST_SLICE)
            if encoding and encoding.ar.lossless:
                yield from self.questions(encoding, _FIRST_SLICE)
        for turn in count():
            seconds, pending = _FIRST_SLICE * 4**turn, False
            for opaque in (True, False):
                if encoding := self.encoding(opaque, 8 * seconds):
                    for verdict in self.questions(encoding, seconds):
                        pending = True
                        yield verdict
                pending |= opaque not in self.encodings
            if turn < 2:
                yield self.scanned(1500 * (1 + 3 * turn), wide=True)
            elif not pending:
                return

    def questions(self, encoding: Encoding, seconds: float) -> Iterator[Verdict | None]:
        for strategy, script in product(STRATEGIES, encoding.counterexample_scripts()):
            if (
                self.given_time.get((script, strategy), 0) < seconds
                and script not in self.exhausted
            ):
                self.given_time[script, strategy] = seconds
                yield self.solved(encoding, script, strategy, seconds)

    def unknown(self) -> Verdict:
        tried = [f"exact search of {self.search.tried:,} points", *self.tried]
        return Verdict.on(self.statement, "unknown", "tried " + "; ".join(tried))

    def evaluated(self) -> Verdict | None:
        """Decide a law without variables."""
        try:
            outcome = self.statement.outcome(EXACT, {})
        except (Undecided, LimitError) as error:
            self.tried[f"{_EVALUATION} ({reason(error)})"] = None
            return None
        if outcome not in (True, None):
            return self.refutation({}, _EVALUATION)
        verdict = "proved" if outcome else "vacuous"
        return replace(
            Verdict.on(self.statement, verdict, _EVALUATION), trusts=("the exact sign function",)
        )

    def scanned(self, points: int, wide: bool) -> Verdict | None:
        for boundary in (False, True) if self.statement.domains else ():
            if point := self.search.scan(points, self.left(1), wide, boundary):
                return self.refuted(point, "exact search")
        return None

    def encoding(self, opaque: bool, seconds: float) -> Encoding | None:
        """Encode the law, if that is possible within the time and adds anything."""
        if opaque not in self.encodings:
            with time_slice(self.left(seconds)):
                try:
                    encoding = Encoding(self.statement, opaque)
                except (LimitError, RecursionError) as error:
                    encoding = None
                    if opaque and isinstance(error, LimitError):
                        self.refusal = error
                useful = encoding and (not opaque or encoding.ar.uses_generator)
                self.encodings[opaque] = encoding if useful else None
        return self.encodings.get(opaque)

    def solved(
        self, encoding: Encoding, script: str, strategy: str, seconds: float
    ) -> Verdict | None:
        self.tried[encoding.method()] = None
        answer, model = (
            ("unsat", {}) if encoding.goal is True else ask(script, strategy, self.left(seconds))
        )
        if answer == "unsat":
            return self.proof(encoding, script)
        if answer == "sat":
            self.exhausted.add(script)
            if point := self.confirmed(encoding, model):
                return self.refuted(point, "z3 real arithmetic, confirmed by exact evaluation")
            if encoding.ar.lossless:
                self.tried["z3's counterexample, which exact evaluation could not confirm"] = None
        return None

    def confirmed(self, encoding: Encoding, model: dict[str, object]) -> Point | None:
        with time_slice(self.left(2)):
            point = point_of(model, self.statement, encoding.symbols)
            if point and self.search.fails(self.search.precise, point) | encoding.ar.lossless:
                return point if self.search.refutes(point) else None
        return None

    def proof(self, encoding: Encoding, script: str) -> Verdict | None:
        """The claim holds wherever the hypotheses do. It remains to see that they hold anywhere."""
        verdict, method = "proved", encoding.method()
        if not self.search.inhabited:
            answer = self.satisfiable(encoding)
            if answer == "unknown":
                self.exhausted.add(script)
                self.tried[
                    "to meet the hypotheses (the claim follows from them, if any point does)"
                ] = None
                return None
            if answer == "unsat":
                verdict, method = "vacuous", "z3 real arithmetic: no point meets the hypotheses"
                script = encoding.hypotheses_script
        scripts = {"": script, "-algebra": encoding.lemma_script()} if self.smtlib else {}
        return replace(
            Verdict.on(self.statement, verdict, method),
            every_q=verdict == "proved"
            and encoding.every_q
            and "pfn" in self.statement.domains.values(),
            trusts=encoding.trusts(),
            reduction=tuple(encoding.reduction()) if verdict == "proved" else (),
            obligations={suffix: text for suffix, text in scripts.items() if text},
        )

    def satisfiable(self, encoding: Encoding) -> str:
        for seconds, strategy in product((_FIRST_SLICE, 2), STRATEGIES):
            answer, model = ask(encoding.hypotheses_script, strategy, self.left(seconds))
            if answer == "unsat" or (answer == "sat" and encoding.hypotheses_lossless):
                return answer
            if answer == "sat" and (point := point_of(model, self.statement, encoding.symbols)):
                self.search.admit(point)
            if not self.search.inhabited and strategy == STRATEGIES[0]:
                self.search.scan(2000, self.left(seconds), wide=True, boundary=True)
            if self.search.inhabited:
                return "sat"
        return "unknown"

    def refuted(self, point: Point, method: str) -> Verdict:
        """Report a counterexample at once, and then look for a better one."""
        self.report(self.refutation(point, method))
        point = self.search.simplify(point, self.left(1))
        if self.search.is_inner(point):
            return self.refutation(point, method)
        verdict = replace(self.refutation(point, method), boundary_only=True)
        self.report(verdict)
        inner = None
        for encoding in filter(None, (self.encoding(opaque, 0.5) for opaque in (False, True))):
            for strategy in STRATEGIES:
                script = encoding.counterexample_scripts(inside=True)[-1]
                answer, model = ask(script, strategy, self.left(_FIRST_SLICE))
                if answer == "unsat":
                    # Where no inner point meets the hypotheses, that says nothing.
                    holds = ["off the boundary the law holds"] * self.inhabited_inside(encoding)
                    return replace(verdict, notes=(*verdict.notes, *holds))
                inner = inner or (self.confirmed(encoding, model) if answer == "sat" else None)
        inner = self.search.scan(1500, self.left(1), wide=True, boundary=False) or inner
        if inner and self.search.is_inner(inner):
            return self.refutation(self.search.simplify(inner, self.left(1)), method)
        return verdict

    def inhabited_inside(self, encoding: Encoding) -> bool:
        """Tell whether some point off the boundary is shown to meet the hypotheses."""
        for strategy in () if self.search.inhabited_inside else STRATEGIES:
            answer, model = ask(encoding.inner_script, strategy, self.left(_FIRST_SLICE))
            if answer == "sat" and encoding.hypotheses_lossless:
                return True
            if answer == "sat" and (point := point_of(model, self.statement, encoding.symbols)):
                self.search.admit(point)
        return self.search.inhabited_inside

    def refutation(self, point: Point, method: str) -> Verdict:
        outcome = self.search.outcome(EXACT, point)
        assert outcome not in (True, None), "a witness must evaluate as one"
        return replace(
            Verdict.on(self.statement, "refuted", method),
            point=self.statement.witness(point),
            sides=self.search.sides(point),
            undefined=reason(outcome) if isinstance(outcome, Undefined) else None,
        )
