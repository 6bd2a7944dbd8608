"""The prover's process waits between calls, and nothing but its imports carries over."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import pytest

from pyfexact import InputError, PyfexactError, check, prove
from pyfexact.prover import pool

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
TRUE, FALSE, ENDLESS = "a + b == b + a", "a + a == a", "sum(mu(a[i]) for i) < 10^6"


@pytest.fixture(autouse=True)
def _one_process():
    if len(pool._running) > 1:
        pool.stop_all()


def pids():
    return {process._child.pid for process in list(pool._running) if process._child}


def has_ended(pid):
    for _ in range(600):
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z":
                return True
        except OSError:
            return True
        time.sleep(0.05)
    return False


def test_one_process_serves_many_calls_and_errors():
    result = prove(TRUE).to_dict()
    before = pids()
    with pytest.raises(InputError, match="exceeds 1"):
        prove("(0.9, 0.9) == a")
    assert (prove(FALSE).verdict, check(result).valid) == ("refuted", True)
    assert len(before) == 1
    assert pids() == before


def test_no_law_reaches_the_next():
    calls = [
        ("F(a) == a", {"define": {"F(a)": "a"}}),
        ("F(a) == a", {"define": {"F(a)": "a + a"}}),
        ("x >= 0", {"variables": {"x": "unit"}}),
        ("x >= 0", {"variables": {"x": "real"}}),
        ("nu(a + b) == nu(a)*nu(b)", {}),
        ("nu(a + b) == nu(a)*nu(b)", {"family": "einstein"}),
        ("mu(a)^2 + nu(a)^2 <= 1", {}),
        ("mu(a)^2 + nu(a)^2 <= 1", {"q": 3}),
    ]

    def results(order):
        return [prove(claim, **keys).to_dict() | {"seconds": 0} for claim, keys in order]

    forwards = results(calls)
    assert [x["verdict"] for x in forwards] == ["proved", "refuted"] * 4
    assert results(calls[::-1]) == forwards[::-1]


def test_a_process_that_ran_out_of_time_or_was_killed_is_replaced():
    prove(TRUE)
    (first,) = pids()
    assert prove("x + y != ((((x + y + 3)^64)^64)^64)^64 + x*y", timeout=0.3).verdict == "unknown"
    assert has_ended(first)
    assert prove(TRUE).verdict == "proved"
    (second,) = pids()
    os.kill(second, signal.SIGKILL)
    assert prove(FALSE).verdict == "refuted"


def test_threads_share_no_process_and_may_end_before_it():
    with ThreadPoolExecutor(3) as threads:
        verdicts = list(threads.map(prove, [TRUE, FALSE] * 4))
    assert [v.verdict for v in verdicts] == ["proved", "refuted"] * 4
    before = pids()
    assert prove(TRUE).verdict == "proved"
    assert pids() == before


def test_an_interrupt_stops_the_work():
    prove(TRUE)
    (pid,) = pids()
    main = threading.main_thread().ident
    threading.Timer(0.5, signal.pthread_kill, (main, signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        prove(ENDLESS, timeout=1000)
    assert has_ended(pid)
    assert prove(FALSE).verdict == "refuted"


def test_an_interrupt_while_a_process_wakes_leaves_none(monkeypatch):
    result = prove(TRUE).to_dict()
    (pid,) = pids()
    monkeypatch.setattr(pool.Process, "send", mock.Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        check(result)
    assert has_ended(pid)


def test_a_start_that_fails_says_why(monkeypatch):
    pool.stop_all()
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with pytest.raises(PyfexactError, match=r"did not start; .*no-such-python"):
        prove(TRUE)


@pytest.mark.parametrize("end", ["sys.exit()", "os._exit(0)"])
def test_a_fork_has_its_own_process_and_none_is_left(end):
    script = f"""
import os, sys
from pyfexact import prove
from pyfexact.prover import pool
def report(claim):
    print(prove(claim).verdict, *(p._child.pid for p in pool._running), flush=True)
report({TRUE!r})
if not os.fork():
    report({FALSE!r})
    {end}
assert os.wait()[1] == 0
report({TRUE!r})
{end}
"""
    command = [sys.executable, "-W", "error::ResourceWarning", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Error" not in done.stderr
    before, forked, after = map(str.split, done.stdout.splitlines())
    assert (before[0], forked[0], after) == ("proved", "refuted", before)
    assert before[1] != forked[1]
    assert all(has_ended(line[1]) for line in (before, forked))
