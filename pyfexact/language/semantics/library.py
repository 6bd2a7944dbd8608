"""The language's functions on PFNs, and the two kinds of value that they add."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from pyfexact.errors import InputError
from pyfexact.exact.arithmetic import Condition, Value
from pyfexact.fuzzy.operations import Powers
from pyfexact.fuzzy.scores import SCORES, USES_RUNG


class Pair(NamedTuple):
    """A PFN, or an unchecked pair whose grades may be negative or above 1.

    `graded` says that both grades are known to lie from 0 to 1.
    """

    m: Value
    n: Value
    mu_sign: Value = 1
    nu_sign: Value = 1
    graded: Condition = True


class Grade(NamedTuple):
    """The q-th root of `power`, not yet taken. A law that never takes one holds for every q."""

    power: Value


@dataclass(frozen=True)
class Function:
    """A formula of (interpreter, *arguments). Trailing `optional` arguments may be left out."""

    kinds: tuple[str, ...]
    formula: Callable[..., Value]
    optional: int = 0
    gives_pfn: bool = False

    def call(self, it: Any, name: str, args: list[Value]) -> Value:
        fits = len(self.kinds) - self.optional <= len(args) <= len(self.kinds)
        found = [_describe(it, arg) for arg in args]
        if not fits or tuple(found) != self.kinds[: len(args)]:
            raise InputError(f"{name} takes {', '.join(self.kinds)}; it got {', '.join(found)}")
        value = self.formula(it, *args)
        return it.result(value) if isinstance(value, Powers) else value


def _describe(it: Any, value: Value) -> str:
    if not isinstance(value, list):
        return str(it.kind(value))
    kinds = {it.kind(item) for item in value}
    return f"a list of {kinds.pop()[2:]}s" if len(kinds) == 1 else "a mixed list"


_PFN, _NUMBER, _PFNS, _NUMBERS = "a PFN", "a number", "a list of PFNs", "a list of numbers"


def _score(name: str) -> Function:
    formula = SCORES[name]
    return Function(
        (_PFN,), lambda it, a: formula(it.ar, a.m, a.n, it.rung() if name in USES_RUNG else 0)
    )


def _binary(name: str, gives_pfn: bool) -> Function:
    return Function(
        (_PFN, _PFN),
        lambda it, a, b: getattr(it.operations, name)(it.operand(a), it.operand(b)),
        gives_pfn=gives_pfn,
    )


def _mean(name: str, *kinds: str, optional: int = 0) -> Function:
    def mean(it: Any, items: list[Pair], *rest: Value) -> Value:
        return getattr(it.operations, name)(list(map(it.operand, items)), *map(it.plain, rest))

    return Function((_PFNS, *kinds), mean, optional, gives_pfn=True)


def _maclaurin(it: Any, items: list[Pair], order: Value) -> Value:
    fixed = it.ar.constant(it.plain(order))
    if fixed is None or fixed.denominator != 1:
        raise InputError("the order of a Maclaurin mean must be a fixed whole number")
    return it.operations.maclaurin(list(map(it.operand, items)), int(fixed))


def _yager_mean(it: Any, items: list[Pair], weights: Value = None) -> Value:
    return it.operations.yager_mean(list(map(it.operand, items)), it.plain(weights), it.rung())


def _below(it: Any, a: Pair, b: Pair) -> Value:
    (mu_a, nu_a), (mu_b, nu_b) = it.grades(a), it.grades(b)
    return it.ar.all(it.compare("<=", mu_a, mu_b), it.compare(">=", nu_a, nu_b))


LIBRARY = {
    "mu": Function((_PFN,), lambda it, a: it.grade(a.m, a.mu_sign)),
    "nu": Function((_PFN,), lambda it, a: it.grade(a.n, a.nu_sign)),
    "score": _score("normalized"),
    "accuracy": Function((_PFN,), lambda it, a: a.m + a.n),
    "hesitancy": Function((_PFN,), lambda it, a: it.root_grade(1 - a.m - a.n)),
    "complement": Function(
        (_PFN,), lambda it, a: Pair(a.n, a.m, a.nu_sign, a.mu_sign, a.graded), gives_pfn=True
    ),
    "below": Function((_PFN, _PFN), _below),
    "pair": Function((_NUMBER, _NUMBER), lambda it, x, y: it.pair(x, y), gives_pfn=True),
    "valid": Function((_PFN,), lambda it, a: it.valid(a)),
    **{name: _binary(name, gives_pfn=True) for name in ("join", "meet")},
    **{name: _binary(name, gives_pfn=False) for name in ("hamming", "euclidean")},
    **{name: _mean(name, _NUMBERS, optional=1) for name in ("wa", "wg", "owa", "owg")},
    **{name: _mean(name, _NUMBER, _NUMBER) for name in ("bonferroni", "heronian")},
    "maclaurin": Function((_PFNS, _NUMBER), _maclaurin, gives_pfn=True),
    "yager_mean": Function((_PFNS, _NUMBERS), _yager_mean, optional=1, gives_pfn=True),
    **{name.replace("-", "_"): _score(name) for name in SCORES},
}
# These decide for themselves whether, and in which family, to evaluate their arguments.
SPECIAL_FORMS = {
    "implies": "implies(premise, conclusion)",
    "defined": "defined(expression)",
    "under": "under(family, expression)",
}
