"""Prove laws in worker processes, each within its time limit."""

import math
import pickle
import queue
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar, cast

from pyfexact.errors import InputError, Undecided, at
from pyfexact.exact.limits import MAX_WORKER_BYTES
from pyfexact.kernel.results import UNDECIDED, Outcome
from pyfexact.laws.statement import Law, Statement
from pyfexact.prover.pool import most_processes
from pyfexact.prover.process import Stopped, Worker
from pyfexact.prover.verdict import Proven, Verdict, Verdicts

DEFAULT_TIMEOUT = 10.0
# The part of a law's time that each other reading may take.
_OTHER_SHARE = 0.25
T = TypeVar("T")


class _Job:
    """One law, with the time that is left for it."""

    def __init__(self, law: Law, timeout: float) -> None:
        with at(law.place):
            self.statement = Statement.of(law)
        self.law, self.timeout, self.left = law, timeout, timeout
        self.proven: Proven | None = None
        self.best = Verdict.on(self.statement, "unknown", "tried reading the law")

    def run(self, worker: Worker, task: str, *args: object) -> object:
        """Run a task, keeping the best verdict that it reports. Give its result, if it has one."""
        before, result, note = worker.seconds, None, None
        try:
            with at(self.law.place):
                for result in worker.run(task, self.left, *args):
                    if isinstance(result, Verdict) and (
                        result.verdict != "unknown" or self.best.verdict == "unknown"
                    ):
                        self.best = result
        except Stopped:
            note = f"the prover's process ended, perhaps at its {MAX_WORKER_BYTES >> 30} GB limit"
        except Undecided as error:
            note = str(error)
        self.left -= worker.seconds - before
        if self.left <= self.timeout / 10:
            note = f"the time limit of {self.timeout:g} s ran out"
        if note and self.best.verdict == "unknown":
            self.best = replace(self.best, notes=tuple(dict.fromkeys((*self.best.notes, note))))
        return result

    def read(self, worker: Worker) -> None:
        result = self.run(worker, "read", self.law)
        self.proven = result if isinstance(result, Proven) else None

    def prove(self, worker: Worker, smtlib: bool) -> Verdict:
        if self.proven:
            self.best = replace(self.best, method="tried exact search")
            law, generator = replace(self.law, family=self.proven.family), self.proven.proof
            self.run(worker, "prove", law, smtlib, generator)
            self.best = replace(self.best, generator=generator)
        return replace(self.best, law=self.law, seconds=self.timeout - self.left)

    def decide(self, worker: Worker, smtlib: bool) -> Verdict:
        """Decide the law in each of its readings, and keep the first that disagrees."""
        others = []
        for ranges in self.statement.other_ranges if self.proven else ():
            share = min(self.left, self.timeout * _OTHER_SHARE)
            with suppress(InputError):  # Then it is no reading of this law.
                other = _Job(replace(self.law, variables=ranges), share)
                other.read(worker)
                others.append(other.prove(worker, False))
                self.left -= others[-1].seconds
        verdict = self.prove(worker, smtlib)
        differing = [other for other in others if other.verdict != verdict.verdict]
        return replace(
            verdict, other=min(differing, key=lambda v: v.verdict == "unknown", default=None)
        )


def seconds_of(timeout: object) -> float:
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"the timeout must be a number of seconds above 0, not {timeout!r}")
    return min(timeout, 1e6)


def prove_all(
    laws: Sequence[Law],
    timeout: float = DEFAULT_TIMEOUT,
    *,
    smtlib: bool = False,
    jobs: int | None = None,
    progress: Callable[[Verdict], None] | None = None,
    meanwhile: Callable[[], None] = lambda: None,
) -> Verdicts:
    """Decide laws, in order. All are read before any is proved. No work outlives the call.

    The caller's own work, `meanwhile`, is done as the other processes do theirs.
    """
    timeout = seconds_of(timeout)
    waiting = [_Job(law, timeout) for law in laws]
    workers = [Worker() for _ in range(jobs or max(1, min(len(laws) // 4, most_processes())))]
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def on_a_worker(step: Callable[[_Job, Worker], T], job: _Job) -> T:
        worker = idle.get()
        try:
            return step(job, worker)
        finally:
            idle.put(worker)

    def decide(job: _Job, worker: Worker) -> Verdict:
        verdict = job.decide(worker, smtlib)
        if progress:
            progress(verdict)
        return verdict

    def after_reading(job: _Job) -> Verdict:
        for reading in readings:
            reading.result()
        return on_a_worker(decide, job)

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            readings = [threads.submit(on_a_worker, _Job.read, job) for job in waiting]
            verdicts = threads.map(after_reading, waiting)
            meanwhile()
            return Verdicts(verdicts)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.close()


def recheck_all(entries: Sequence[Mapping[str, object]], timeout: float) -> Iterator[Outcome]:
    """Check saved verdicts in a process of their own, since a certificate may ask for any work."""
    timeout = seconds_of(timeout)
    with closing(Worker()) as worker:
        for entry in entries:
            try:
                *_, outcome = worker.run("recheck", timeout, entry)
                yield cast(Outcome, outcome)
            except Stopped:
                yield Outcome(UNDECIDED, f"it took more than {timeout:g} s, or too much memory")
            except Undecided as error:
                yield Outcome(UNDECIDED, str(error))


def proven_setting(setting: Law, timeout: float = DEFAULT_TIMEOUT) -> Law:
    """Give a setting to compute in. A user's generator is first proved to be one."""
    context = setting.context()
    if not context.family.generator.texts or context.free_names(context.family.arguments):
        return setting  # A parameter without a value is refused where the family is used.
    bare = Law("true", family=setting.family, q=setting.q)
    if context.family.arguments:
        bare = replace(bare, define=setting.define, number=setting.number, numbers=setting.numbers)
    return replace(setting, family=_with_inverse(pickle.dumps(bare), seconds_of(timeout)))


@lru_cache(maxsize=64)
def _with_inverse(law: bytes, timeout: float) -> str:
    job = _Job(pickle.loads(law), timeout)
    with closing(Worker()) as worker:
        job.read(worker)
    if not job.proven:
        raise Undecided(f"the family could not be read: {'; '.join(job.best.notes)}")
    return job.proven.family
