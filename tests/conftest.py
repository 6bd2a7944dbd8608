import json
from pathlib import Path
from unittest import mock

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture
def kumar():
    return ROOT / "papers_examples" / "kumar2019"


@pytest.fixture
def run():
    """Run the command line in process; `.data` is the JSON that it printed."""
    from pyfexact.cli import main

    def invoke(*args, status=0, stdin=None):
        result = CliRunner(env={"COLUMNS": None}).invoke(
            main, list(map(str, args)), input=stdin, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        result.data = json.loads(result.stdout) if "--json" in args and status != 2 else None
        return result

    return invoke


@pytest.fixture
def write(tmp_path):
    def put(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return put


@pytest.fixture(scope="session")
def as_large():
    """A context in which every table, however small, is held in arrays."""
    return lambda: mock.patch("pyfexact.exact.table.LARGE_CELLS", 0)
