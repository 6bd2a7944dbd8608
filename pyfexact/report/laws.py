"""Describe verdicts on laws, and the audit of a paper."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from pyfexact.claims.audit import Audit, Finding
from pyfexact.exact.format import contrasted
from pyfexact.fuzzy.number import PFN, scorer
from pyfexact.language.semantics.results import result_text
from pyfexact.laws.statement import VERDICTS
from pyfexact.laws.verdict import Verdict
from pyfexact.report.document import Block, Cell, Document, Heading, Paragraph, Table, count

_CLAIM_WORDS = {
    "holds": "hold exactly",
    "rounded": "hold to the printed digits",
    "fails": "fail",
    "unknown": "unknown",
}
_SINGULAR = {"holds": "holds exactly", "rounded": "holds to the printed digits", "fails": "fails"}


def _evidence(verdict: Verdict) -> Iterator[str]:
    if verdict.point is None:
        every_q = " It uses only q-th powers, so it holds for every q." * verdict.every_q
        yield f"Method: {verdict.method}.{every_q}"
        if verdict.trusts:
            yield f"Trusts: {'; '.join(verdict.trusts)}."
        return
    where = verdict.witness_text()
    if where:
        yield f"Counterexample: {where}"
    yield from verdict.roots_text()
    if verdict.undefined:
        yield f"Undefined: {verdict.undefined}."
    ordered = any(sign in verdict.law.claim for sign in "<>")
    scores = {
        text: scorer("normalized")(value)
        for text, value in verdict.sides
        if ordered and isinstance(value, PFN)
    }
    shown = dict(zip(scores, contrasted(*scores.values()), strict=True))
    digits = verdict.digits()
    for text, value in verdict.sides:
        score = f", score {shown[text]}" if text in shown else ""
        yield f"{text} = {result_text(value, digits)}{score}"


def _verdict(verdict: Verdict, explain: bool) -> Iterator[Block]:
    law = verdict.law
    setting = [law.family] * (law.family != "algebraic") + [f"q = {law.q}"] * (law.q != 2)
    if law.expect:
        setting.append("as expected" if verdict.succeeded else f"EXPECTED {law.expect}")
    yield Paragraph(
        verdict.headline + (f" [{', '.join(setting)}]" if setting else ""), f"{verdict.verdict}:"
    )
    if verdict.other is not None:
        yield Paragraph(verdict.other_reading_text(), depth=1)
    lines = [f"Claim: {law.claim}"] * bool(law.name) + [f"Given: {'; '.join(law.given)}"] * bool(
        law.given
    )
    lines += [*_evidence(verdict), *verdict.remarks()]
    yield from (Paragraph(line, depth=1) for line in lines)
    if explain:
        yield from (Paragraph(line, depth=2) for line in verdict.reduction)


def describe_verdicts(verdicts: Sequence[Verdict], explain: bool) -> Document:
    blocks = [block for verdict in verdicts for block in _verdict(verdict, explain)]
    if len(verdicts) > 1:
        counts = Counter(verdict.verdict for verdict in verdicts)
        text = ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name])
        if any(verdict.law.expect for verdict in verdicts):
            missed = sum(not verdict.succeeded for verdict in verdicts)
            text += f"; {missed} not as expected" if missed else "; all as expected"
        blocks += [Heading("Summary"), Paragraph(f"{count(len(verdicts), 'law')}: {text}.")]
    return Document("", blocks)


def verdict_sheet(verdicts: Iterable[Verdict]) -> Iterator[Sequence[Cell]]:
    yield ["name", "family", "verdict", "method", "reading", "other_reading"]
    for v in verdicts:
        yield [v.name, v.law.family, v.verdict, v.method, v.reading, v.other_reading_text()]


def _tally(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    return ", ".join(
        f"{counts[name]} {_SINGULAR.get(name, words) if counts[name] == 1 else words}"
        for name, words in _CLAIM_WORDS.items()
        if counts[name]
    )


def _titled(finding: Finding) -> str:
    return finding.name + (f" ({finding.claim.where})" if finding.claim.where else "")


def _finding(finding: Finding) -> Iterator[Block]:
    yield Paragraph(_titled(finding), f"{finding.verdict}:")
    yield Paragraph(finding.explanation, depth=1)
    for repair in finding.found:
        yield Paragraph(f"Possible explanation: {repair.explanation}.", depth=1)


def describe_audit(audit: Audit) -> Document:
    paper, findings = audit.paper, audit.claims
    blocks: list[Block] = [Paragraph(paper.source)] if paper.source else []
    blocks += [
        Heading("Summary"),
        Paragraph(f"{_tally(findings)}.", f"{count(len(findings), 'claim')}:"),
    ]
    groups = {
        "on the printed text alone": [f for f in findings if not f.unchecked],
        "on data not checked against the source": [f for f in findings if f.unchecked],
    }
    if not any(f.unchecked for f in findings):
        groups = {"": list(findings)}
    blocks += [
        Paragraph(f"Resting {basis}: {_tally(group)}.", depth=1)
        for basis, group in groups.items()
        if basis and group
    ]
    for finding in findings:
        if finding.claim.expect and not finding.succeeded:
            blocks.append(
                Paragraph(
                    f"{finding.name} is {finding.verdict}, not {finding.claim.expect}.",
                    "Not as expected:",
                )
            )
    for basis, group in groups.items():
        if adverse := [f for f in group if f.verdict in ("fails", "unknown")]:
            blocks.append(Heading(f"Findings that rest {basis}" if basis else "Findings"))
            blocks += [block for finding in adverse for block in _finding(finding)]
    for basis, group in groups.items():
        if rows := [
            [_titled(f), f.verdict, f.explanation]
            for f in group
            if f.verdict in ("holds", "rounded")
        ]:
            blocks += [
                Heading(f"Claims that stand {basis}".strip()),
                Table(["Claim", "Verdict", "Computed"], rows),
            ]
    notes = [Paragraph(paper.provenance)] * bool(paper.provenance)
    for data in paper.data:
        if data.provenance or data.unchecked:
            notes.append(
                Paragraph(data.provenance or "Not all checked against the source.", f"{data.name}:")
            )
    if notes:
        blocks += [Heading("Provenance"), *notes]
    return Document(paper.title, blocks)


def audit_sheet(audit: Audit) -> Iterator[list[Cell]]:
    yield ["name", "where", "verdict", "data", "explanation"]
    for f in audit.claims:
        yield [
            f.name,
            f.claim.where,
            f.verdict,
            "unchecked" if f.unchecked else "printed",
            f.explanation,
        ]
