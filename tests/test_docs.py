"""Run the manual: its files are written, its commands run, and its Python is a doctest."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from pyfexact.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "papers_examples", tmp_path / "papers_examples")
    monkeypatch.chdir(tmp_path)
    text, python = page.read_text("utf-8"), ""
    for language, name, body in FENCE.findall(text):
        if name:
            Path(name).write_text(body, "utf-8")
        python += body if language == "pycon" else ""
        for example in body.split("$ pyfexact ")[1:] if language == "console" else ():
            command, _, expected = example.partition("\n")
            printed = CliRunner(env={"COLUMNS": None}).invoke(main, shlex.split(command)).output
            pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", expected)))
            assert re.fullmatch(pattern, printed, re.DOTALL), f"{command}\n{printed}"
    examples = doctest.DocTestParser().get_doctest(python, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
    for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", text):
        assert (page.parent / target).exists(), target
