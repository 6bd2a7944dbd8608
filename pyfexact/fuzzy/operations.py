"""The operations on PFNs, written once for numbers and symbols.

A PFN is held as its q-th powers m = μ^q and n = ν^q, so no formula here depends on q.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from pyfexact.exact.arithmetic import EXACT, Arithmetic, Condition, Number
from pyfexact.fuzzy.families import ALGEBRAIC, Family

N = TypeVar("N", bound=Number, covariant=True)


class Powers(NamedTuple, Generic[N]):
    """μ^q and ν^q."""

    m: N
    n: N


Operand = Powers[Number]


def complement(a: Operand) -> Operand:
    """[n, m]"""
    return Powers(a.n, a.m)


@dataclass(frozen=True)
class Operations:
    """The operations of one family in one arithmetic."""

    ar: Arithmetic = EXACT
    family: Family = ALGEBRAIC

    def _linear(self, terms: Sequence[tuple[Number, Operand]]) -> Operand:
        combine = partial(self.family.combine, self.ar)
        return Powers(
            1 - combine([(k, 1 - a.m) for k, a in terms]), combine([(k, a.n) for k, a in terms])
        )

    def weighted_sum(self, weights: Sequence[Number], items: Sequence[Operand]) -> Operand:
        """⊕ w·a = [1 − g⁻¹(Σ w·g(1 − m)), g⁻¹(Σ w·g(n))]"""
        for weight in weights:
            self.ar.require(self.ar.at_most(0, weight), "a scalar or weight must not be negative")
        return self._linear(list(zip(weights, items, strict=True)))

    def weighted_product(self, weights: Sequence[Number], items: Sequence[Operand]) -> Operand:
        """⊗ a^w, the complement dual of the weighted sum."""
        return complement(self.weighted_sum(weights, [complement(a) for a in items]))

    def add(self, a: Operand, b: Operand) -> Operand:
        return self.weighted_sum([1, 1], [a, b])

    def multiply(self, a: Operand, b: Operand) -> Operand:
        return self.weighted_product([1, 1], [a, b])

    def scale(self, k: Number, a: Operand) -> Operand:
        return self.weighted_sum([k], [a])

    def power(self, a: Operand, k: Number) -> Operand:
        return self.weighted_product([k], [a])

    def subtract(self, a: Operand, b: Operand) -> Operand:
        """[1 − g⁻¹(g(1 − m1) − g(1 − m2)), g⁻¹(g(n1) − g(n2))], where that is a PFN."""
        return self._difference(a, b, "a - b", "mu(b) < 1, nu(b) > 0 and below(b, a)")

    def divide(self, a: Operand, b: Operand) -> Operand:
        """The complement dual of `subtract`."""
        guard = "nu(b) < 1, mu(b) > 0 and below(a, b)"
        return complement(self._difference(complement(a), complement(b), "a / b", guard))

    def _difference(self, a: Operand, b: Operand, name: str, guard: str) -> Operand:
        ar = self.ar
        ar.require(
            ar.all(ar.less(b.m, 1), ar.less(0, b.n), self.below(b, a)), f"{name} needs {guard}"
        )
        result = self._linear([(1, a), (-1, b)])
        ar.require(ar.at_most(result.m + result.n, 1), f"the formula of {name} gives no PFN here")
        return result

    def join(self, a: Operand, b: Operand) -> Operand:
        return Powers(self.ar.max(a.m, b.m), self.ar.min(a.n, b.n))

    def meet(self, a: Operand, b: Operand) -> Operand:
        return Powers(self.ar.min(a.m, b.m), self.ar.max(a.n, b.n))

    def below(self, a: Operand, b: Operand) -> Condition:
        """The lattice order."""
        return self.ar.all(self.ar.at_most(a.m, b.m), self.ar.at_most(b.n, a.n))

    def less(self, a: Operand, b: Operand) -> Condition:
        """The order by score m − n, then by accuracy m + n."""
        ar = self.ar
        lead = (b.m - b.n) - (a.m - a.n)
        return ar.branch(
            ar.equal(lead, 0), lambda: ar.less(a.m + a.n, b.m + b.n), lambda: ar.less(0, lead)
        )

    def hamming(self, a: Operand, b: Operand) -> Number:
        return self.ar.divide(self.ar.sum(map(self.ar.abs, _differences(a, b))), 2)

    def euclidean(self, a: Operand, b: Operand) -> Number:
        return self.ar.root(self.ar.divide(self.ar.sum(d * d for d in _differences(a, b)), 2), 2)


def _differences(a: Operand, b: Operand) -> tuple[Number, Number, Number]:
    return a.m - b.m, a.n - b.n, (b.m + b.n) - (a.m + a.n)
