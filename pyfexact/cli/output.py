"""Where results go: the terminal, a pipe or a file. Also progress and the exit status."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyfexact.errors import InputError, unknown

FAILED, BAD_INPUT, UNDECIDED = 1, 2, 3
_SUFFIXES = {".txt": "text", ".json": "json", ".csv": "csv", ".md": "markdown", ".tex": "latex"}
_SUFFIXES |= {".markdown": "markdown", ".html": "html", ".htm": "html", ".lp": "lp"}


def _encoding(stream: Any) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def say(text: str, stream: Any = None) -> None:
    """Write for people, in what the console can show."""
    from pyfexact.report.spelling import encodable

    stream = stream or sys.stdout
    stream.write(encodable(text, _encoding(stream)))
    stream.flush()


def complain(message: str) -> None:
    """Write a message to standard error."""
    say(re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", message) + "\n", sys.stderr)


def check_target(path: Path, inputs: Iterable[str] = ()) -> None:
    """Refuse a file to write before the work is done, not after."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(
            f"{path}: this is a folder, or its folder does not exist; name another file"
        )
    if path.exists() and any(os.path.exists(name) and path.samefile(name) for name in inputs):
        raise InputError(f"{path}: this is the input file; write the result to another")


def make_folder(folder: Path) -> None:
    """Make a folder unless it exists."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror})") from None


def write_file(path: Path, data: bytes | Iterable[bytes]) -> None:
    """Write a whole file or leave the old one as it was."""

    def fill(place: Path) -> None:
        with place.open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)

    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():
            fill(path)  # A device or a pipe cannot be replaced.
            return
        try:
            fill(draft)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); choose another place"
        ) from None


@dataclass(frozen=True)
class Output:
    """A format, and a file or standard output."""

    format: str
    path: Path | None

    @classmethod
    def choose(
        cls, as_json: bool, format: str | None, path: Path | None, inputs: Iterable[str]
    ) -> "Output":
        if as_json and format not in (None, "json"):
            raise InputError(f"--json and --format {format} contradict each other; keep one")
        format = "json" if as_json else format
        if path is None or str(path) == "-":
            return cls(format or "text", None)
        check_target(path, inputs)
        if not format and path.suffix and path.suffix.lower() not in _SUFFIXES:
            raise InputError(
                f"{path}: {unknown('suffix', path.suffix, _SUFFIXES)}; or give --format"
            )
        return cls(format or _SUFFIXES.get(path.suffix.lower(), "text"), path)

    def send(self, result: Any, explain: bool = False) -> None:
        from pyfexact.report import describe, rendered

        if self.path is None and self.format == "text":
            from pyfexact.report.text import render_text

            terminal = sys.stdout.isatty()
            colour = (
                terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
            )
            width = (
                max(20, shutil.get_terminal_size().columns)
                if terminal or "COLUMNS" in os.environ
                else None
            )
            say(render_text(describe(result, explain), width, colour, _encoding(sys.stdout)))
            return
        data = map(str.encode, rendered(result, self.format, explain))
        if self.path:
            write_file(self.path, data)
        else:
            for piece in data:
                sys.stdout.buffer.write(piece)
            sys.stdout.buffer.flush()


@contextmanager
def progress(label: str) -> Iterator[Callable[..., None]]:
    """Show progress on a terminal. Gives a function of the count done and, if known, the total."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = label, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total=None: bar.update(task, completed=done, total=total)


def status_of(results: Iterable[Any]) -> int:
    """Give the exit status of verdicts or findings: a failure outweighs an undecided one."""
    missed = {result.verdict for result in results if not result.succeeded}
    return FAILED if missed - {"unknown", "vacuous"} else UNDECIDED if missed else 0
