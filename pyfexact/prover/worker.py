"""The process that proves. A call into sympy or z3 may not return, but a process can be killed."""

import faulthandler
import gc
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable, Mapping

import sympy

from pyfexact.errors import PyfexactError, Undecided, at
from pyfexact.exact.limits import MAX_WORKER_BYTES
from pyfexact.kernel.results import Outcome, rechecked
from pyfexact.laws.statement import Law, Statement
from pyfexact.lifetime import cap_memory, end_with_parent, memory_in_use
from pyfexact.prover.clock import interrupted, start_clock, uninterrupted
from pyfexact.prover.decide import Prover, Tables, Task
from pyfexact.prover.every_length import EveryLength
from pyfexact.prover.generators import prove_generator
from pyfexact.prover.pool import REST, WAKE
from pyfexact.prover.verdict import Proven, Verdict

_Report = Callable[[Verdict], None]
# How long past its time limit a process waits to be killed, before it ends itself.
_GRACE_SECONDS = 5
# Tactics call each other some 60 deep, each through a rewriter that goes as deep as a term.
_RECURSION = 6_000
_IDLE_SECONDS = 300
# A process that has grown by more would leave the next law less room than a new one.
_SPARE_BYTES = MAX_WORKER_BYTES // 8


def read(seconds: float, report: _Report, law: Law) -> Proven:
    """Do the part of reading a law that can take long."""
    statement = Statement.of(law, constants=True)
    with at("family: generator"):
        return prove_generator(statement, seconds)


def prove(
    seconds: float, report: _Report, law: Law, smtlib: bool, generator: Tables | None
) -> Verdict:
    """Decide a law that has been read."""
    task = Task(Statement.of(law), time.monotonic() + seconds, smtlib, report, generator)
    return (EveryLength if task.statement.reading.any_length else Prover)(task).decide()


def recheck(seconds: float, report: _Report, entry: Mapping[str, object]) -> Outcome:
    return rechecked(entry)


_TASKS: dict[str, Callable[..., object]] = {"read": read, "prove": prove, "recheck": recheck}


def _forget() -> None:
    """Empty the caches that laws fill. Those without a size limit hold constants."""
    sympy.core.cache.clear_cache()
    for name, module in list(sys.modules.items()):
        for x in vars(module).values() if name.startswith("pyfexact.") else ():
            if hasattr(x, "cache_parameters") and x.cache_parameters()["maxsize"]:
                x.cache_clear()


def main() -> None:
    """Answer (task, seconds, arguments) requests with (finished, result) messages."""
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    requests: queue.SimpleQueue[tuple[str, float, tuple[object, ...]]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # The parent has gone, so nobody waits for an answer.

    def send(result: object, finished: bool = False) -> None:
        with uninterrupted():
            channel.write(pickle.dumps((finished, result)))
            channel.flush()

    end_with_parent()
    cap_memory(MAX_WORKER_BYTES)
    sys.setrecursionlimit(_RECURSION)
    sys.set_int_max_str_digits(0)
    threading.Thread(target=listen, daemon=True).start()
    start_clock()
    os.chdir(os.path.abspath(os.sep))  # So that the caller's folder can be removed.
    gc.freeze()
    most_memory, is_sound = memory_in_use() + _SPARE_BYTES, True
    send(None)
    while True:
        try:
            task, seconds, args = requests.get(timeout=_IDLE_SECONDS)
        except queue.Empty:
            os._exit(0)
        if task == REST:
            if not is_sound or interrupted.is_set() or memory_in_use() > most_memory:
                os._exit(0)
            _forget()
            continue
        if task == WAKE:
            send(None)
            continue
        # This timer needs no interpreter lock, so it also ends an orphan on other systems.
        faulthandler.dump_traceback_later(seconds * 1.1 + _GRACE_SECONDS, exit=True)
        result: object
        try:
            result = _TASKS[task](seconds, send, *args)
        except PyfexactError as error:
            result = error
        except MemoryError:
            is_sound = False
            result = Undecided(f"the memory limit of {MAX_WORKER_BYTES >> 30} GB ran out")
        except Exception as error:
            is_sound = False
            result = Undecided(f"the prover failed ({type(error).__name__}: {error})")
        faulthandler.cancel_dump_traceback_later()
        send(result, finished=True)
