"""Files of format 1 open, and say what they said."""

import json
import pickle
from pathlib import Path

import pytest

from pyfexact import PFN, Operators, Problem, read_problem, solve

FILES = Path(__file__).parent / "data" / "format1"
# Wording may improve, and a proof may be found another way.
PROSE = {"explanation", "repair_notes", "method", "trusts", "notes"}


def agrees(saved, now):
    """Keys may be added, but each saved one keeps its value."""
    if isinstance(saved, dict):
        return {k: k in now if k in PROSE else agrees(v, now[k]) for k, v in saved.items()} == (
            dict.fromkeys(saved, True)
        )
    if isinstance(saved, list):
        return len(saved) == len(now) and all(map(agrees, saved, now))
    return saved == now


@pytest.mark.parametrize(
    ("command", "name", "status"),
    [
        (["solve", "--steps"], "problem.toml", 0),
        (["solve", "--steps"], "problem.json", 0),
        (["solve", "--steps"], "table.csv", 0),
        (["prove"], "laws.toml", 0),
        (["audit"], "paper.toml", 1),
    ],
)
def test_input_files_give_the_saved_answers(command, name, status, run):
    saved = json.loads((FILES / f"{name}.out.json").read_text("utf-8"))
    assert agrees(saved, run(*command, FILES / name, "--json", status=status).data)


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("result-optimal.json", 0),
        ("result-infeasible.json", 0),
        ("problem.toml.out.json", 0),
        ("result-fuzzy.json", 1),
    ],
)
def test_results_get_the_same_answer_from_the_checker(name, status, run):
    outcome = run("check", FILES / name, "--json", status=status).data
    assert outcome["valid"] or "feasible and has its stated cost" in outcome["reason"]


def test_pickled_pfns():
    a = PFN(0.6, 0.5)
    assert pickle.loads((FILES / "pfns.pickle").read_bytes()) == [
        a,
        PFN("sqrt(2)/2", "1/3", q=3),
        "0.35" * a,
        Operators("frank(2)").add(a, a),
        Operators("aczel-alsina(2)").add(a, a),
        PFN("sqrt(2 + sqrt(2))/2", 0),
    ]


def test_pickled_problems():
    fresh = [
        read_problem(FILES / "problem.toml"),
        Problem([[(0.4, 0.7), (0.5, 0.4)], [(0.7, 0.1), None]], [5, 3], [4, 4], score="peng"),
        Problem([[8, 5, 9], [1, 7, 9], [3, 9, "9.5"]], [2, 4, 5], [6, 4, 1]),
    ]
    saved = pickle.loads((FILES / "problems.pickle").read_bytes())
    for old, new in zip(saved, fresh, strict=True):
        assert (old.costs, old.supply, old.demand) == (new.costs, new.supply, new.demand)
        assert solve(old).to_dict() == solve(new).to_dict()
        assert old.replace(score="sahoo").to_dict() == new.replace(score="sahoo").to_dict()
