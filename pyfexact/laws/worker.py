"""The process that proves. A call into sympy or z3 may not return, but a process can be killed."""

import os
import pickle
import queue
import sys
import threading
from typing import Any

from pyfexact.laws.clock import start_clock, uninterrupted
from pyfexact.laws.prover import Prover
from pyfexact.laws.verdict import Verdict


def main() -> None:
    """Answer (law, seconds, smtlib) requests with (finished, verdict) messages."""
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # The parent has gone, so nobody waits for an answer.

    def send(verdict: Verdict | None, finished: bool = False) -> None:
        with uninterrupted():
            channel.write(pickle.dumps((finished, verdict)))
            channel.flush()

    sys.set_int_max_str_digits(0)
    threading.Thread(target=listen, daemon=True).start()
    start_clock()
    send(None)
    while True:
        law, seconds, smtlib = requests.get()
        try:
            verdict = Prover(law, seconds, smtlib, send).decide()
        except Exception as error:
            send(Verdict(law, "unknown", f"the prover failed ({type(error).__name__}: {error})"))
            send(None, finished=True)
        else:
            send(verdict, finished=True)
