"""Read LaTeX as a mathematician does, and refuse what has two readings. Nothing is executed."""

import re

from pyfexact.exact.limits import too_deep
from pyfexact.language.syntax.latex.grammar import Reader
from pyfexact.language.syntax.parser import Vocabulary
from pyfexact.language.syntax.tree import Node

# Environments are left to the tokenizer, since they also occur inside a formula.
_DELIMITED = re.compile(r"\$\$(.*)\$\$|\$(.*)\$|\\\((.*)\\\)|\\\[(.*)\\\]|(.*)", re.DOTALL)


def read_latex(source: str, start: int, end: int, vocabulary: Vocabulary) -> Node:
    r"""Read `source[start:end]`, a formula with its delimiters.

    >>> from pyfexact.language.syntax.writer import written
    >>> written(read_latex(r"$\lambda(a \oplus b)$", 0, 21, Vocabulary()))
    'λ*(a ⊕ b)'
    """
    match = _DELIMITED.fullmatch(source, start, end)
    assert match is not None
    try:
        return Reader(source, *match.span(match.lastindex or 0), vocabulary).formula()
    except RecursionError:
        raise too_deep() from None
