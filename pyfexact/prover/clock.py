"""Time slices in the prover's worker process, so that one slow tactic cannot starve the rest."""

import _thread
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# The deadlines of the open slices, outermost first. Only a worker process has any.
_deadlines: list[float] = []
# Set once any code has been stopped halfway, which may have left a library in disorder.
interrupted = threading.Event()


class _OutOfTime(BaseException):
    """No `except Exception` inside sympy may swallow this."""


def _interrupt(*_: object) -> None:
    if _deadlines and min(_deadlines) < time.monotonic():
        interrupted.set()
        raise _OutOfTime


def start_clock() -> None:
    """Make time slices take effect in this process."""

    def tick() -> None:
        while True:
            time.sleep(0.05)
            _thread.interrupt_main()

    signal.signal(signal.SIGINT, _interrupt)
    threading.Thread(target=tick, daemon=True).start()


@contextmanager
def time_slice(seconds: float) -> Iterator[None]:
    """Abandon the block once its time is up."""
    depth, deadline = len(_deadlines), time.monotonic() + seconds
    try:
        try:
            _deadlines.append(deadline)
            yield
        finally:
            del _deadlines[depth:]
    except _OutOfTime:
        if time.monotonic() <= deadline:
            raise  # An outer slice has run out.


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold off every slice, for code that must not stop halfway."""
    held = _deadlines[:]
    _deadlines.clear()
    try:
        yield
    finally:
        _deadlines[:] = held
