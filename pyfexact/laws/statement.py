"""A law as the user wrote it, and its checked form."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from pyfexact.errors import InputError, Undefined, at, unknown
from pyfexact.exact.arithmetic import Arithmetic, Value
from pyfexact.exact.evaluate import NUMBER_FUNCTIONS
from pyfexact.exact.syntax import Node, parse
from pyfexact.fuzzy.context import Context
from pyfexact.fuzzy.interpreter import Interpreter
from pyfexact.fuzzy.language import check_kinds
from pyfexact.fuzzy.library import LIBRARY

VERDICTS = ("proved", "refuted", "vacuous", "unknown")
DOMAINS = {
    "pfn": "every PFN",
    "positive": "above 0",
    "nonnegative": "0 or above",
    "unit": "from 0 to 1",
    "real": "any real",
}


@dataclass(frozen=True)
class Law:
    """A claim, with its hypotheses and the setting to read it in."""

    claim: str
    given: tuple[str, ...] = ()
    name: str = ""
    family: str = "algebraic"
    q: int = 2
    define: Mapping[str, str] = field(default_factory=dict)
    variables: Mapping[str, str] = field(default_factory=dict)
    expect: str | None = None


@dataclass(frozen=True)
class Statement:
    """A parsed law. `domains` gives each variable's range."""

    law: Law
    context: Context
    claim: Node
    given: tuple[Node, ...]
    domains: dict[str, str]

    @classmethod
    def of(cls, law: Law) -> Statement:
        """Parse a law and check its kinds."""
        context = Context.read(law.family, law.q, law.define)
        if law.expect not in (None, *VERDICTS):
            raise unknown("verdict", law.expect, VERDICTS)
        for name, domain in law.variables.items():
            if domain not in DOMAINS:
                raise InputError(f"variable {name}: {unknown('range', domain, DOMAINS)}")
        texts = {f"given {k}": text for k, text in enumerate(law.given, 1)} | {"claim": law.claim}
        trees = {}
        for place, text in texts.items():
            with at(place):
                trees[place] = parse(text)
        domains = {}
        for name, node in context.free_names([*trees.values(), *context.family.arguments]).items():
            if name not in law.variables and (name in LIBRARY or name in NUMBER_FUNCTIONS):
                raise InputError(node.point(f"{name} is a function; write {name}(...)"))
            usual = "pfn" if re.fullmatch(r"[a-e][0-9]*", name) else "positive"
            domains[name] = law.variables.get(name, usual)
        pfns = [name for name, domain in domains.items() if domain == "pfn"]
        for place, kind in check_kinds(context, trees, pfns, list(domains)).items():
            if kind != "a condition":
                message = f"expected a condition such as x == y, but this is {kind}"
                raise InputError(f"{place}: {trees[place].point(message)}")
        *given, claim = trees.values()
        return cls(law, context, claim, tuple(given), domains)

    def assume(
        self, ar: Arithmetic, values: Mapping[str, Value], kind: type[Interpreter] = Interpreter
    ) -> Interpreter:
        """Require the hypotheses, and give the interpreter to run the claim in."""
        interpreter = kind(ar, self.context, values)
        for condition in self.given:
            ar.require(interpreter.run(condition), "a hypothesis does not hold")
        return interpreter

    def outcome(self, ar: Arithmetic, values: Mapping[str, Value]) -> bool | Undefined | None:
        """Give the claim's truth at a point, or why it has none; None outside the hypotheses."""
        try:
            interpreter = self.assume(ar, values)
        except Undefined:
            return None
        try:
            return bool(interpreter.run(self.claim))
        except Undefined as error:
            return error
