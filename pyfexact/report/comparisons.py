"""Describe a comparison of start methods."""

from collections.abc import Iterator

from pyfexact.comparison import Comparison
from pyfexact.exact.format import fixed_text
from pyfexact.exact.real import Real, round_half_up
from pyfexact.report.document import Block, Cell, Document, Heading, Math, Paragraph, Table, count

_MAX_ROWS = 500


def _rounded(x: Real | None, scale: int = 1) -> str:
    if x is None:
        return "-"
    near = round_half_up(x * scale, 2)
    return ("" if near == x * scale else "≈ ") + fixed_text(near, 2)


def _exact(x: Real | None, missing: str) -> Cell:
    return missing if x is None else Math(x)


def describe_comparison(comparison: Comparison) -> Document:
    solved = [outcome for outcome in comparison.outcomes if not outcome.error]
    # With one score throughout, its column says nothing.
    scores = {outcome.score for outcome in solved}
    by_score = len(scores) > 1
    blocks: list[Block] = [Paragraph(f"Score: {min(scores)}.")] if len(scores) == 1 else []
    if len(solved) > _MAX_ROWS:
        blocks.append(
            Paragraph(f"The {len(solved):,} rows are too many to show; JSON and CSV have them.")
        )
    elif solved:
        header = [
            "Problem",
            *["Score"] * by_score,
            "Start",
            "Start cost",
            "Optimum",
            "Gap %",
            "Pivots",
        ]
        rows = [
            [
                o.file,
                *[o.score] * by_score,
                o.start,
                _exact(o.start_cost, "forbidden"),
                _exact(o.optimum, "infeasible"),
                _rounded(o.relative_gap, 100),
                Math(o.pivots or 0),
            ]
            for o in solved
        ]
        blocks.append(Table(header, rows, right=(len(header) - 2,)))
    blocks += [Paragraph(f"{o.file}: {o.error}", "Error:") for o in comparison.outcomes if o.error]
    if summaries := comparison.summaries:
        header = [
            "Start",
            *["Score"] * by_score,
            "Optima hit",
            "Mean gap %",
            "Worst gap %",
            "Mean pivots",
        ]
        rows = [
            [
                s.start,
                *[s.score] * by_score,
                f"{s.optima} of {s.problems}",
                _rounded(s.mean_gap, 100),
                _rounded(s.worst_gap, 100),
                _rounded(s.mean_pivots),
            ]
            for s in summaries
        ]
        blocks += [
            Heading("Summary"),
            Table(header, rows, right=range(len(header) - 4, len(header))),
        ]
        if left_out := sum(s.without_gap for s in summaries):
            blocks.append(
                Paragraph(
                    f"The gaps leave out {count(left_out, 'row')} with a forbidden start "
                    "or an optimum of 0."
                )
            )
    return Document("Start methods against the exact optimum", blocks)


def comparison_sheet(comparison: Comparison) -> Iterator[list[Cell]]:
    yield ["file", "score", "start", "start_cost", "optimum", "gap", "pivots", "error"]
    for o in comparison.outcomes:
        numbers = (_exact(x, "") for x in (o.start_cost, o.optimum, o.gap, o.pivots))
        yield [o.file, o.score, o.start, *numbers, o.error or ""]
