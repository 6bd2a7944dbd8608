"""The command line. Each command imports the library only when it runs, so --help is quick."""

import atexit
import gc
import os
import sys
import warnings
from typing import Any

import click

from pyfexact import __version__
from pyfexact.cli import audit, check, compare, degeneracy, evaluate, prove, solve
from pyfexact.cli.output import BAD_INPUT, UNDECIDED, complain
from pyfexact.errors import InputError, PyfexactError, ReadingWarning


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", ReadingWarning)
                warnings.showwarning = lambda message, *_: complain(f"warning: {message}")
                return super().invoke(ctx)
        except InputError as error:
            complain(f"error: {error}")
            ctx.exit(BAD_INPUT)
        except PyfexactError as error:
            complain(f"undecided: {error}")
            ctx.exit(UNDECIDED)
        except KeyboardInterrupt:
            complain("interrupted")
            ctx.exit(130)
        except BrokenPipeError:
            # The reader has left. Python would report that again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except OSError as error:
            complain(f"error: {error}")
            ctx.exit(BAD_INPUT)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception as error:
            if os.environ.get("PYFEXACT_DEBUG"):
                raise
            complain(
                f"undecided: pyfexact failed ({type(error).__name__}: {str(error)[:300]}); "
                "please report this, with the traceback that PYFEXACT_DEBUG=1 shows"
            )
            ctx.exit(UNDECIDED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pyfexact")
def main() -> None:
    """Exact arithmetic for Pythagorean fuzzy numbers and their transportation problems.

    Exit status: 0 solved, proved or as expected; 1 infeasible, refuted or failed; 2 bad input;
    3 undecided.
    """
    # Loading sympy and large tables makes many objects and no garbage; collecting took a fifth
    # of a short run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)


for _module in (audit, check, compare, degeneracy, evaluate, prove, solve):
    main.add_command(_module.command)
