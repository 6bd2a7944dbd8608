"""The prover's processes, which wait between calls since starting one takes most of a second."""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache

from pyfexact.errors import PyfexactError

# A fresh interpreter, unlike multiprocessing, neither forks threads nor reruns the user's script.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from pyfexact.prover.worker import main; main()"
# A resting process forgets its laws, or ends if it cannot. One that answers WAKE is fit for use.
REST, WAKE = "rest", "wake"
_WAKE_SECONDS = 2
# Whether the task has finished, and its latest result. None says that the process has ended.
Message = tuple[bool, object] | None


def most_processes() -> int:
    """Give the number of processes that are worth running at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


def _spawned() -> subprocess.Popen[bytes]:
    path = (os.path.abspath(entry) for entry in sys.path if isinstance(entry, str))
    return subprocess.Popen(
        [sys.executable, "-c", _BOOT, *path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C goes to the parent, which then stops the worker.
        env=os.environ | {"PYTHONHASHSEED": "0"},
    )


class Process:
    """A running `worker.main`, and the thread that relays its messages."""

    def __init__(self) -> None:
        self.messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._child: subprocess.Popen[bytes] | None = None
        self._started, self._failure = threading.Event(), "reinstall pyfexact"
        _end_with_multiprocessing(os.getpid())
        threading.Thread(target=self._relay, daemon=True).start()

    def _relay(self) -> None:
        # Linux ends the process with the thread that started it, so that is not the caller's.
        try:
            with _starting:
                _running.add(self)
                self._child = _spawned()
        except Exception as error:
            self._failure = str(error)
        self._started.set()
        try:
            if self._child and self._child.stdout:
                with suppress(EOFError, OSError, pickle.UnpicklingError), self._child.stdout as out:
                    while True:
                        self.messages.put(pickle.load(out))
        finally:
            self.stop()
            self.messages.put(None)

    def wait_until_ready(self) -> None:
        if self.messages.get() is None:
            raise PyfexactError(f"the prover's process did not start; {self._failure}")

    def send(self, task: str, seconds: float = 0, args: tuple[object, ...] = ()) -> None:
        """Make a request. If the process has ended, the next message says so."""
        assert self._child
        assert self._child.stdin
        request = pickle.dumps((task, seconds, args))
        with suppress(OSError, ValueError):
            self._child.stdin.write(request)
            self._child.stdin.flush()

    def wakes(self) -> bool:
        """Tell whether the process answers, and else stop it."""
        answer = None
        try:
            self.send(WAKE)
            with suppress(queue.Empty):
                answer = self.messages.get(timeout=_WAKE_SECONDS)
        finally:
            if answer is None:
                self.stop()
        return answer is not None

    def stop(self) -> None:
        self._started.wait()
        if self._child and self._child.stdin:
            self._child.kill()
            self._child.wait()
            with suppress(OSError):
                self._child.stdin.close()
        _running.discard(self)

    def disown(self) -> None:
        """In a fork, let go of the pipes without taking their locks, which a thread may hold."""
        if child := self._child:
            child.returncode = 0
            with open(os.devnull, "r+b") as nothing:
                for pipe in filter(None, (child.stdin, child.stdout)):
                    with suppress(ValueError):
                        os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)


# Each change to these is one atomic call, so they need no lock.
_running: set[Process] = set()
_resting: list[Process] = []
_inherited: list[Process] = []
# A fork waits for this, or it would hold open the pipe that tells when a start is over.
_starting = threading.Lock()
_is_ending = threading.Event()


def awake(held: Process | None) -> Process | None:
    """Give a process that answers: the one that is held, or one that has rested."""
    with suppress(IndexError):
        while not (held and held.wakes()):
            held = _resting.pop()
        return held
    return None


def give_back(process: Process) -> None:
    """Keep a process that has finished its task for a later call."""
    if len(_resting) < most_processes() and process in _running and not _is_ending.is_set():
        process.send(REST)
        _resting.append(process)
    else:
        process.stop()


def stop_all() -> None:
    """End every process."""
    _resting.clear()
    for process in list(_running):
        process.stop()


@atexit.register
def _at_exit() -> None:
    _is_ending.set()
    stop_all()


@cache
def _end_with_multiprocessing(pid: int) -> None:
    """A child of multiprocessing runs these finalizers, and not those of atexit."""
    if util := sys.modules.get("multiprocessing.util"):
        util.Finalize(None, _at_exit, exitpriority=0)


def _after_fork() -> None:
    _starting.release()
    _inherited.extend(_running)
    for process in _running:
        process.disown()
    _running.clear()
    _resting.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_after_fork
    )
