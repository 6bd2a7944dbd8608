"""Prove laws in worker processes, each within its time limit."""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pyfexact.errors import InputError, PyfexactError
from pyfexact.laws.statement import Law, Statement
from pyfexact.laws.verdict import Verdict, Verdicts

DEFAULT_TIMEOUT = 10.0
# A fresh interpreter, unlike multiprocessing, neither forks threads nor reruns the user's script.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from pyfexact.laws.worker import main; main()"


class _Worker:
    """One process, started on demand and replaced after it is stopped."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.closed = False

    def _start(self) -> None:
        self.messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C goes to the parent, which then stops the worker.
            env=os.environ | {"PYTHONHASHSEED": "0"},
        )
        threading.Thread(
            target=_relay, args=(self.process.stdout, self.messages), daemon=True
        ).start()
        if self.messages.get() is None or self.closed:
            self.stop()
            raise PyfexactError("the prover's process did not start; is z3-solver installed?")

    def stop(self) -> None:
        process, self.process = self.process, None
        if process and process.stdin:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()

    def prove(self, law: Law, timeout: float, smtlib: bool) -> Verdict:
        if not self.process:
            self._start()
        assert self.process
        assert self.process.stdin
        began = time.monotonic()
        # The worker aims to finish a little early, which saves starting another.
        self.process.stdin.write(pickle.dumps((law, timeout * 0.95, smtlib)))
        self.process.stdin.flush()
        best, finished = Verdict(law, "unknown", "tried exact search"), False
        with suppress(queue.Empty):
            while not finished and (
                message := self.messages.get(timeout=max(0, began + timeout - time.monotonic()))
            ):
                finished, verdict = message
                if verdict is not None and (
                    verdict.verdict != "unknown" or best.verdict == "unknown"
                ):
                    best = verdict
        seconds = time.monotonic() - began
        if not finished:
            self.stop()
        if best.verdict == "unknown" and seconds >= timeout * 0.9:
            best = replace(best, notes=(*best.notes, f"the time limit of {timeout:g} s ran out"))
        return replace(best, seconds=seconds)


def _relay(stream: Any, messages: queue.SimpleQueue[Any]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            messages.put(pickle.load(stream))
    messages.put(None)


def prove_all(
    laws: Sequence[Law],
    timeout: float = DEFAULT_TIMEOUT,
    *,
    smtlib: bool = False,
    jobs: int | None = None,
    progress: Callable[[Verdict], None] | None = None,
) -> Verdicts:
    """Decide laws, in order. No process outlives the call."""
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"the timeout must be a number of seconds above 0, not {timeout!r}")
    timeout = min(timeout, 1e6)
    for law in laws:
        Statement.of(law)
    workers = [_Worker() for _ in range(jobs or max(1, min(len(laws) // 4, _cores(), 8)))]
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def prove(law: Law) -> Verdict:
        worker = idle.get()
        try:
            verdict = worker.prove(law, timeout, smtlib)
        finally:
            idle.put(worker)
        if progress:
            progress(verdict)
        return verdict

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            return Verdicts(threads.map(prove, laws))
        finally:
            for worker in workers:
                worker.closed = True
                worker.stop()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
