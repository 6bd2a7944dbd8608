"""The entry points that join a reader to the layer that does the work."""

from collections.abc import Iterable, Mapping
from typing import Any

from pyfexact.claims.audit import Audit, audit_paper
from pyfexact.errors import InputError, at, quote
from pyfexact.files.laws import read_laws
from pyfexact.files.papers import read_paper
from pyfexact.files.source import PathLike, source_name
from pyfexact.language.reals.read import read_rung
from pyfexact.language.semantics.results import closed_tree, exact_value, public
from pyfexact.laws.runner import DEFAULT_TIMEOUT, prove_all, proven_context
from pyfexact.laws.statement import Law
from pyfexact.laws.verdict import Verdict, Verdicts


def _require_text(*values: object) -> None:
    for value in values:
        if not isinstance(value, str):
            raise InputError(
                f"expected an expression as text, not {quote(value)}; put it in quotes"
            )


def evaluate(
    expression: str,
    *,
    family: str = "algebraic",
    q: int = 2,
    define: Mapping[str, str] | None = None,
) -> Any:
    """Evaluate an expression exactly, to a sympy number, a PFN or a bool.

    An unchecked pair that is no PFN comes back as a tuple of its grades.

    >>> evaluate("score((0.6, 0.5) + (0.6, 0.5))", family="einstein")
    14097/17650
    """
    _require_text(expression, *(define or {}), *(define or {}).values())
    context = proven_context(family, q, define)
    return public(exact_value(context, closed_tree(context, expression), {}))


def prove(
    claim: str,
    given: str | Iterable[str] = (),
    *,
    family: str = "algebraic",
    q: int = 2,
    define: Mapping[str, str] | None = None,
    variables: Mapping[str, str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Verdict:
    """Prove or refute that `claim` is defined and true at every point that satisfies `given`.

    >>> prove("k*(a + b) == k*a + k*b", family="hamacher(g)").verdict
    'proved'
    >>> prove("x^2 != 2").witness
    {'x': sqrt(2)}
    """
    hypotheses = (given,) if isinstance(given, str) else tuple(given)
    _require_text(claim, *hypotheses, *(define or {}), *(define or {}).values())
    law = Law(
        claim, hypotheses, "", family, read_rung(q), dict(define or {}), dict(variables or {})
    )
    return prove_all([law], timeout)[0]


def prove_file(path: PathLike, *, timeout: float = DEFAULT_TIMEOUT) -> Verdicts:
    """Decide the laws of a file, or of a folder of files, and give a list of verdicts.

    >>> from pyfexact.files.source import bundled
    >>> prove_file(bundled("proofs") / "misprints.toml")[0].verdict
    'refuted'
    """
    return prove_all(read_laws(path), timeout)


def audit(paper: PathLike, *, timeout: float = DEFAULT_TIMEOUT) -> Audit:
    """Audit a paper file, or a bundled paper by name. `timeout` applies to each law.

    >>> audit("winston-powerco").claims[0].verdict
    'holds'
    """
    read = read_paper(paper)
    with at(source_name(paper)):
        return audit_paper(read, timeout)
