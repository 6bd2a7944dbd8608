import shutil
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from distributed import Client, LocalCluster
from oracles import networkx_optimum

from pyfexact import Problem, compare, degeneracy, random_problems, render
from pyfexact.report import FORMATS


def test_rows_and_summary():
    problems = {
        "a": Problem([[5, 1], [1, 5]], [1, 1], [1, 1]),
        "b": Problem([[1, 5], [5, 1]], [1, 1], [1, 1]),
    }
    result = compare(problems, ["northwest", "vogel"])
    assert [(r["file"], r["start_cost"], r["optimum"]) for r in result.rows] == [
        ("a", "10", "2"),
        ("a", "2", "2"),
        ("b", "2", "2"),
        ("b", "2", "2"),
    ]
    summary = result.to_dict()["summary"][0]
    assert (summary["optima"], summary["mean_gap"], summary["worst_gap"]) == (1, "2", "4")
    assert all("northwest" in render(result, format) for format in FORMATS)


def test_one_bad_file_gives_one_error_row(run, kumar, tmp_path, write):
    shutil.copy(kumar / "example1.csv", tmp_path)
    write("bad.csv", "1,,3\n1,2\n")
    args = "compare", tmp_path, "gone.csv", "--score", "normalized", "--score", "sahoo", "--json"
    rows = run(*args, status=1).data["rows"]
    assert [set(row) for row in (rows[0], rows[-1])] == [{"file", "error"}] * 2
    assert len(rows) == 2 + 2 * 9
    assert run(*args, "--jobs", 2, status=1).data["rows"] == rows


@pytest.mark.parametrize("kind", ["crisp", "I", "II", "III"])
def test_random_problems_have_the_share_asked_for(kind):
    problems = random_problems(10, (3, 4), kind, "0.3", seed=2)
    assert {(p.kind, p.crisp.gap) for p in problems.values()} == {(kind, 0)}
    assert sum(degeneracy(p).degenerate_plan is not None for p in problems.values()) == 3
    for row in compare(problems, "asm").rows:
        crisp = problems[row["file"]].crisp
        assert Fraction(row["optimum"]) == networkx_optimum(
            crisp.costs.rows, crisp.supply, crisp.demand
        )


def test_a_users_rule_on_any_executor():
    def southeast(tableau):
        return [(max(tableau.rows), max(tableau.columns))]

    problems = random_problems(5)
    with ThreadPoolExecutor(2) as executor:
        rows = compare(problems, [southeast], executor=executor).rows
    assert rows == compare(problems, [southeast]).rows
    assert {row["start"] for row in rows} == {"southeast"}


def test_a_dask_cluster_that_loses_a_worker(run, tmp_path):
    marker = str(tmp_path / "lost")

    def fatal_once(tableau):
        import os

        if len(tableau.supply) == 2 and not os.path.exists(marker):
            os.mkdir(marker)
            os._exit(1)
        return tableau.least(lambda i, j: tableau.costs[i][j])

    problems = [
        *random_problems(10).values(),
        Problem([[1], [2]], [1, 1], [2]),
        *random_problems(10, seed=1).values(),
    ]
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        rows = compare(problems, [fatal_once], executor=client.get_executor(pure=False)).rows
        args = "compare", "--random", 6, "--json"
        assert run(*args, "--scheduler", cluster.scheduler_address).data == run(*args).data
    assert (tmp_path / "lost").exists()
    assert rows == compare(problems, [fatal_once]).rows
