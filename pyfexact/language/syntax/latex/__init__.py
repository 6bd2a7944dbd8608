"""Read LaTeX as a mathematician does, and refuse what has two readings. Nothing is executed."""

import re

from pyfexact.errors import InputError
from pyfexact.exact.limits import too_deep
from pyfexact.language.syntax.latex.grammar import Reader
from pyfexact.language.syntax.parser import Vocabulary
from pyfexact.language.syntax.symbols import ACCENTS, FUNCTIONS, LETTERS, SYMBOLS
from pyfexact.language.syntax.tree import Node, point

# Environments are left to the tokenizer, since they also occur inside a formula.
_DELIMITED = re.compile(r"\$\$(.*)\$\$|\$(.*)\$|\\\((.*)\\\)|\\\[(.*)\\\]|(.*)", re.DOTALL)
_ESCAPES = dict(zip("\a\b\f\n\r\t\v", "abfnrtv", strict=True))
_ESCAPED = re.compile(f"([{''.join(_ESCAPES)}])([a-zA-Z]+)")


def _refuse_lost_backslash(source: str, start: int, end: int) -> None:
    r"""In a string that is not raw, \times is a tab and four letters, which would multiply."""
    for found in _ESCAPED.finditer(source, start, end):
        command = _ESCAPES[found[1]] + found[2]
        if command in {*LETTERS, *SYMBOLS, *FUNCTIONS, *ACCENTS, "text", "right", "begin", "big"}:
            message = (
                f"\\{command} seems to have lost its backslash to a string escape; write r'...' in "
                "Python and '...' in TOML, or put a space here"
            )
            raise InputError(point(source, *found.span(), message))


def read_latex(source: str, start: int, end: int, vocabulary: Vocabulary) -> Node:
    r"""Read `source[start:end]`, a formula with its delimiters.

    >>> from pyfexact.language.syntax.writer import written
    >>> written(read_latex(r"$\lambda(a \oplus b)$", 0, 21, Vocabulary()))
    'λ*(a ⊕ b)'
    """
    match = _DELIMITED.fullmatch(source, start, end)
    assert match is not None
    _refuse_lost_backslash(source, start, end)
    try:
        return Reader(source, *match.span(match.lastindex or 0), vocabulary).formula()
    except RecursionError:
        raise too_deep() from None
