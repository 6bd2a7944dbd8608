"""Run a task in another process, which is killed at the time limit."""

import queue
import threading
import time
from collections.abc import Iterator

from pyfexact.prover import pool


class Stopped(Exception):
    """The process ended, or was killed, before its task did."""


class Worker:
    """One call's use of a process, taken on demand and replaced after it is stopped."""

    def __init__(self) -> None:
        self._process: pool.Process | None = None
        # Another thread may close this in the middle of a task.
        self._lock = threading.Lock()
        self._is_busy = self._is_closed = False
        # The time spent on tasks, which leaves out starting the process.
        self.seconds = 0.0

    def close(self) -> None:
        """Give the process back, or kill it if it is at work."""
        with self._lock:
            process, self._process, self._is_closed = self._process, None, True
            if process and self._is_busy:
                process.stop()
            elif process:
                pool.give_back(process)

    def run(self, task: str, seconds: float, *args: object) -> Iterator[object]:
        """Yield each result that a task of `worker` reports, and raise what it raises."""
        with self._lock:
            if seconds <= 0 or self._is_closed:
                raise Stopped
            warm = pool.awake(self._process)
            self._process = process = warm or pool.Process()
            self._is_busy = True
        began, finished = None, False
        try:
            if not warm:
                process.wait_until_ready()
            began = time.monotonic()
            # The task aims to finish a little early, which saves starting another process.
            process.send(task, seconds * 0.95, args)
            while not finished:
                message = process.messages.get(timeout=max(0, began + seconds - time.monotonic()))
                if message is None:
                    raise Stopped
                finished, result = message
                self._is_busy = not finished
                if isinstance(result, Exception):
                    raise result
                yield result
        except queue.Empty:
            raise Stopped from None
        finally:
            self.seconds += time.monotonic() - began if began else 0
            if not finished:
                self._process = None
                process.stop()
