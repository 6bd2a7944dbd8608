"""Judge the claims that need no table: values, rankings and laws."""

from itertools import pairwise
from typing import Any

from pyfexact.claims.model import Claim, Judgement, against, fit_words, whether
from pyfexact.claims.printed import NOT_AT_ALL
from pyfexact.errors import InputError, Undefined, at
from pyfexact.exact.format import contrasted
from pyfexact.fuzzy.number import PFN, scorer
from pyfexact.language.reals.evaluator import reason
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.results import (
    Result,
    brief_result,
    closed_tree,
    exact_value,
    parts_of,
)
from pyfexact.laws.verdict import Verdict


def context_of(claim: Claim) -> Context:
    return Context.read(claim.law.family, claim.law.q, claim.law.define)


def value_of(claim: Claim, expression: str) -> Result:
    context = context_of(claim)
    return exact_value(context, closed_tree(context, expression), {})


def judge_value(claim: Claim) -> Judgement:
    try:
        exact = value_of(claim, claim.expression)
    except Undefined as error:
        return Judgement(NOT_AT_ALL, f"The expression has no value: {reason(error)}.")
    parts = parts_of(exact)
    if isinstance(exact, bool) or len(parts) != len(claim.value):
        raise InputError(
            f"the expression is {brief_result(exact)}, which is not of the printed value's kind; "
            "give a number for a number and a pair for a pair, and state a condition as a law"
        )
    if len(parts) == 1:
        return against(claim.value[0], parts[0], "The value is")
    fit = max(printed.fit(part) for printed, part in zip(claim.value, parts, strict=True))
    printed = f"({claim.value[0].text}, {claim.value[1].text})"
    digits = max(printed.digits(part) for printed, part in zip(claim.value, parts, strict=True))
    return Judgement(
        fit, f"The value is {brief_result(exact, digits)}{fit_words(fit, printed)}.", exact
    )


def judge_ranking(claim: Claim) -> Judgement:
    values: dict[str, Any] = {}
    for name, expression in claim.alternatives.items():
        with at(f"alternative {name}"):
            value = value_of(claim, expression)
            values[name] = (
                scorer(claim.score)(value) if claim.score and isinstance(value, PFN) else value
            )
    kinds = {PFN if isinstance(x, PFN) else type(x) in (bool, tuple) for x in values.values()}
    if kinds not in ({PFN}, {False}):
        raise InputError("the alternatives must be all numbers or all PFNs")

    def relation(left: str, right: str) -> str:
        return (
            "=" if values[left] == values[right] else "<" if values[left] < values[right] else ">"
        )

    ranked = sorted(values, key=values.__getitem__, reverse=True)
    exact = ranked[0] + "".join(f" {relation(*pair)} {pair[1]}" for pair in pairwise(ranked))
    holds = all(relation(left, right) == sign for left, sign, right in claim.order)
    printed = claim.order[0][0] + "".join(f" {sign} {right}" for _, sign, right in claim.order)
    scores = [scorer("normalized")(values[k]) if kinds == {PFN} else values[k] for k in ranked]
    fit = whether(holds)
    shown = ", ".join(contrasted(*scores))
    ending = f", which agrees with the printed {printed}" if holds else fit_words(fit, printed)
    ties = " Accuracy breaks their ties." * (
        kinds == {PFN} and any(x == y for x, y in pairwise(scores))
    )
    return Judgement(fit, f"The ranking is {exact}{ending}. Scores: {shown}.{ties}", exact)


def judge_law(verdict: Verdict) -> Judgement:
    fit, exact, evidence = None, None, f"Not decided: {verdict.method}."
    if verdict.verdict == "proved":
        fit, exact, evidence = whether(True), True, f"Proved by {verdict.method}."
    elif verdict.verdict == "refuted":
        fit, exact, evidence = NOT_AT_ALL, False, verdict.counterexample_text()
    elif verdict.verdict == "vacuous":
        evidence = "No point satisfies the hypotheses."
    reading = verdict.reading and f"The law is read {verdict.reading}."
    parts = (reading, verdict.other_reading_text(), evidence, *verdict.remarks())
    return Judgement(fit, " ".join(filter(None, parts)), exact)
