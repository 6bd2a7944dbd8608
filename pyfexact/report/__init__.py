"""Results to text, JSON, Markdown, LaTeX, HTML, CSV, LP files and figures."""

from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from typing import Any

from pyfexact.errors import InputError, quote, unknown
from pyfexact.fuzzy.number import PFN
from pyfexact.report.document import Cell, Document
from pyfexact.report.json_text import json_pieces

FORMATS = ("text", "json", "csv", "markdown", "latex", "html")


def _home(module: str) -> Any:
    # By name and on demand, so that solving a problem does not load the prover.
    return import_module(f"pyfexact.report.{module}")


def describe(result: Any, explain: bool = False) -> Document:
    """Give the one description of a result that every format renders."""
    describers = {
        "Problem": lambda: _home("solutions").describe_problem(result),
        "Solution": lambda: _home("solutions").describe_solution(result),
        "Degeneracy": lambda: _home("degeneracy").describe_degeneracy(result),
        "Verdict": lambda: _home("laws").describe_verdicts([result], explain),
        "Verdicts": lambda: _home("laws").describe_verdicts(result, explain),
        "Audit": lambda: _home("audits").describe_audit(result),
        "Comparison": lambda: _home("comparisons").describe_comparison(result),
    }
    if type(result).__name__ not in describers:
        raise InputError(f"there is no report for {quote(result)}; give a problem or a result")
    document: Document = describers[type(result).__name__]()
    return document


def _sheet(result: Any) -> Iterable[Sequence[Cell]]:
    kind = type(result).__name__
    if kind in ("Solution", "Degeneracy"):
        solution = getattr(result, "solution", result)
        view = _home("tableaux").Tableaux(solution.problem)
        if solution.value is None:
            paragraph = _home("solutions").infeasibility(view, solution)
            return [[f"{paragraph.lead} {paragraph.text}"]]
        return list(view.sheet(solution.flows))
    if kind in ("Verdict", "Verdicts"):
        return list(_home("laws").verdict_sheet(result if kind == "Verdicts" else [result]))
    if kind not in ("Audit", "Comparison"):
        raise InputError(f"there is no CSV form of {quote(result)}; choose another format")
    return list(
        _home("audits").audit_sheet(result)
        if kind == "Audit"
        else _home("comparisons").comparison_sheet(result)
    )


def render(result: Any, format: str = "text", *, explain: bool = False) -> str:
    """Write a problem or a result as "text", "json", "csv", "markdown", "latex" or "html".

    A problem or its solution can also be "lp", a CPLEX LP file. `explain` adds each proof.

    >>> from pyfexact import Problem, solve
    >>> print(render(solve(Problem([[1, 2]], [3], [1, 2])), "csv"), end="")
    ,D1,D2
    O1,1,2
    """
    return "".join(rendered(result, format, explain))


def rendered(result: Any, format: str, explain: bool) -> Iterator[str]:
    """Yield what `render` gives in pieces, so that a large result is not held twice."""
    if format not in (*FORMATS, "lp"):
        raise unknown("format", format, (*FORMATS, "lp"))
    if format == "json" and hasattr(result, "to_dict"):
        yield from json_pieces(getattr(result, "lazy_dict", result.to_dict)())
    elif format == "lp":
        yield _home("lp").render_lp(result)
    elif format == "csv":
        yield _home("markup").render_csv(_sheet(result))
    else:
        module = format if format in ("text", "latex") else "markup"
        yield getattr(_home(module), f"render_{format}")(describe(result, explain))


def mime_bundle(result: Any) -> dict[str, str]:
    """Give the forms that Jupyter can display."""
    if isinstance(result, PFN):
        return {"text/latex": f"${_home('latex').math(result)}$"}
    # The classes keep MathJax from reading a dollar sign in a label as mathematics.
    body = _home("markup").html_body(
        describe(result, type(result).__name__ == "Verdict"), heading="h4"
    )
    return {"text/html": f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'}
