"""`pyfexact check`"""

import json
import sys

import click

from pyfexact.cli import options
from pyfexact.cli.output import FAILED, say
from pyfexact.errors import at


@click.command("check")
@click.argument("result")
@options.as_json
def command(result: str, as_json: bool) -> None:
    """Re-verify RESULT, the output of solve --json, without a solver (- is standard input)."""
    from pyfexact.checker import FORMAT, check
    from pyfexact.files.documents import parse_json
    from pyfexact.files.source import decode, read_bytes, source_name

    with at(source_name(result)):
        outcome = check(parse_json(decode(read_bytes(result))))
    if as_json:
        say(json.dumps({"format": FORMAT, "valid": outcome.valid, "reason": outcome.reason}) + "\n")
    else:
        say(f"{'verified' if outcome else 'not verified'}: {outcome.reason}\n")
    sys.exit(0 if outcome else FAILED)
