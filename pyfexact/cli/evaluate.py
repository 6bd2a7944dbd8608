"""`pyfexact eval`"""

import json

import click

from pyfexact.cli import options
from pyfexact.cli.output import say


# An expression may start with a minus sign, which is then no option.
@click.command(
    "eval", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.argument("expression")
@options.language
@options.as_json
def command(
    expression: str, family: str, q: int | None, define: tuple[str, ...], as_json: bool
) -> None:
    """Evaluate EXPRESSION exactly, as in '2*(0.6, 0.5) + (0.3, 0.4)'."""
    from pyfexact.checker import FORMAT
    from pyfexact.language.semantics.results import (
        closed_tree,
        exact_value,
        result_json,
        result_text,
    )
    from pyfexact.laws.runner import proven_context

    context = proven_context(family, 2 if q is None else q, options.definitions(define))
    value = exact_value(context, closed_tree(context, expression), {})
    say(
        (
            json.dumps({"format": FORMAT, "value": result_json(value)})
            if as_json
            else result_text(value)
        )
        + "\n"
    )
