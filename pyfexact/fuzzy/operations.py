"""The operations on PFNs, written once for numbers and symbols.

A PFN is held as its q-th powers m = μ^q and n = ν^q, so no formula here depends on q.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, combinations_with_replacement, permutations
from math import comb
from typing import NamedTuple

from pyfexact.errors import InputError, LimitError
from pyfexact.exact.arithmetic import EXACT, Arithmetic, Condition, Value
from pyfexact.exact.format import contrasted
from pyfexact.exact.limits import MAX_STEPS
from pyfexact.fuzzy.families import ALGEBRAIC, Family


class Powers(NamedTuple):
    """μ^q and ν^q."""

    m: Value
    n: Value


def complement(a: Powers) -> Powers:
    """[n, m]"""
    return Powers(a.n, a.m)


@dataclass(frozen=True)
class Operations:
    """The operations of one family in one arithmetic."""

    ar: Arithmetic = EXACT
    family: Family = ALGEBRAIC

    def _linear(self, terms: Sequence[tuple[Value, Powers]]) -> Powers:
        combine = partial(self.family.combine, self.ar)
        return Powers(
            1 - combine([(k, 1 - a.m) for k, a in terms]), combine([(k, a.n) for k, a in terms])
        )

    def weighted_sum(self, weights: Sequence[Value], items: Sequence[Powers]) -> Powers:
        """⊕ w·a = [1 − g⁻¹(Σ w·g(1 − m)), g⁻¹(Σ w·g(n))]"""
        for weight in weights:
            self.ar.require(self.ar.at_most(0, weight), "a scalar or weight must not be negative")
        return self._linear(list(zip(weights, items, strict=True)))

    def weighted_product(self, weights: Sequence[Value], items: Sequence[Powers]) -> Powers:
        """⊗ a^w, the complement dual of the weighted sum."""
        return complement(self.weighted_sum(weights, [complement(a) for a in items]))

    def add(self, a: Powers, b: Powers) -> Powers:
        return self.weighted_sum([1, 1], [a, b])

    def multiply(self, a: Powers, b: Powers) -> Powers:
        return self.weighted_product([1, 1], [a, b])

    def scale(self, k: Value, a: Powers) -> Powers:
        return self.weighted_sum([k], [a])

    def power(self, a: Powers, k: Value) -> Powers:
        return self.weighted_product([k], [a])

    def subtract(self, a: Powers, b: Powers) -> Powers:
        """[1 − g⁻¹(g(1 − m1) − g(1 − m2)), g⁻¹(g(n1) − g(n2))], where that is a PFN."""
        return self._difference(a, b, "a - b", "mu(b) < 1, nu(b) > 0 and below(b, a)")

    def divide(self, a: Powers, b: Powers) -> Powers:
        """The complement dual of `subtract`."""
        guard = "nu(b) < 1, mu(b) > 0 and below(a, b)"
        return complement(self._difference(complement(a), complement(b), "a / b", guard))

    def _difference(self, a: Powers, b: Powers, name: str, guard: str) -> Powers:
        ar = self.ar
        ar.require(
            ar.all(ar.less(b.m, 1), ar.less(0, b.n), self.below(b, a)), f"{name} needs {guard}"
        )
        result = self._linear([(1, a), (-1, b)])
        ar.require(ar.at_most(result.m + result.n, 1), f"the formula of {name} gives no PFN here")
        return result

    def join(self, a: Powers, b: Powers) -> Powers:
        return Powers(self.ar.max(a.m, b.m), self.ar.min(a.n, b.n))

    def meet(self, a: Powers, b: Powers) -> Powers:
        return Powers(self.ar.min(a.m, b.m), self.ar.max(a.n, b.n))

    def below(self, a: Powers, b: Powers) -> Condition:
        """The lattice order."""
        return self.ar.all(self.ar.at_most(a.m, b.m), self.ar.at_most(b.n, a.n))

    def less(self, a: Powers, b: Powers) -> Condition:
        """The order by score m − n, then by accuracy m + n."""
        ar = self.ar
        lead = (b.m - b.n) - (a.m - a.n)
        less: Condition = ar.branch(
            ar.equal(lead, 0), lambda: ar.less(a.m + a.n, b.m + b.n), lambda: ar.less(0, lead)
        )
        return less

    def descending(self, items: Sequence[Powers]) -> list[Powers]:
        """Sort with fixed exchanges, which also works on symbols."""

        def exchange(a: Powers, b: Powers) -> Value:
            return self.ar.branch(self.less(a, b), lambda: (b, a), lambda: (a, b))

        ordered = list(items)
        for end in range(1, len(ordered)):
            for k in range(end, 0, -1):
                ordered[k - 1 : k + 1] = exchange(*ordered[k - 1 : k + 1])
        return ordered

    def weights(self, items: Sequence[object], weights: Sequence[Value] | None) -> Sequence[Value]:
        """Check the weights of a mean; none means equal ones."""
        if weights is None:
            return [self.ar.divide(1, len(items))] * len(items)
        if len(weights) != len(items):
            raise InputError(f"{len(items)} PFNs need {len(items)} weights, not {len(weights)}")
        ar = self.ar
        ar.require(ar.all(*(ar.at_most(0, w) for w in weights)), "a weight must not be negative")
        total = sum(weights)
        if (whole := ar.equal(total, 1)) is not True:
            found = f", not {contrasted(total, 1)[0]}" if ar is EXACT else ""
            ar.require(
                whole,
                f"the weights of a mean must add up to 1{found}; divide each by their sum, write "
                "a fraction as '1/3', or leave them out for equal ones",
            )
        return weights

    def wa(self, items: Sequence[Powers], weights: Sequence[Value] | None = None) -> Powers:
        return self.weighted_sum(self.weights(items, weights), items)

    def wg(self, items: Sequence[Powers], weights: Sequence[Value] | None = None) -> Powers:
        return self.weighted_product(self.weights(items, weights), items)

    def owa(self, items: Sequence[Powers], weights: Sequence[Value] | None = None) -> Powers:
        return self.wa(self.descending(items), weights)

    def owg(self, items: Sequence[Powers], weights: Sequence[Value] | None = None) -> Powers:
        return self.wg(self.descending(items), weights)

    def _product_mean(
        self, groups: Sequence[Sequence[Powers]], exponents: Sequence[Value]
    ) -> Powers:
        ar, products = self.ar, [self.weighted_product(exponents, group) for group in groups]

        def scaled_sum() -> Powers:
            total = self.weighted_sum([1] * len(products), products)
            return self.scale(ar.divide(1, len(products)), total)

        # A sum that is cut is cut before it is scaled. Otherwise one step gives the same, sooner.
        mean = ar.branch(self.family.nilpotent(ar), scaled_sum, lambda: self.wa(products))
        return self.power(mean, ar.divide(1, sum(exponents)))

    def bonferroni(self, items: Sequence[Powers], p: Value, r: Value) -> Powers:
        if len(items) < 2:
            raise InputError("the Bonferroni mean needs at least two PFNs")
        return self._product_mean(list(permutations(items, 2)), [p, r])

    def heronian(self, items: Sequence[Powers], p: Value, r: Value) -> Powers:
        return self._product_mean(list(combinations_with_replacement(items, 2)), [p, r])

    def maclaurin(self, items: Sequence[Powers], j: int) -> Powers:
        if not 1 <= j <= len(items):
            raise InputError(f"the order of this Maclaurin mean must be from 1 to {len(items)}")
        if comb(len(items), j) > MAX_STEPS:
            raise LimitError(f"this Maclaurin mean has more than {MAX_STEPS:,} terms, the limit")
        return self._product_mean(list(combinations(items, j)), [1] * j)

    def yager_mean(
        self, items: Sequence[Powers], weights: Sequence[Value] | None, q: int
    ) -> Powers:
        """(Σ wμ, Σ wν): the one mean that works on the grades themselves."""
        ar, shares = self.ar, self.weights(items, weights)

        def mean(powers: Sequence[Value]) -> Value:
            return ar.power(sum(w * ar.root(x, q) for w, x in zip(shares, powers, strict=True)), q)

        return Powers(mean([a.m for a in items]), mean([a.n for a in items]))

    def hamming(self, a: Powers, b: Powers) -> Value:
        return self.ar.divide(sum(map(self.ar.abs, _differences(a, b))), 2)

    def euclidean(self, a: Powers, b: Powers) -> Value:
        return self.ar.root(self.ar.divide(sum(d * d for d in _differences(a, b)), 2), 2)


def _differences(a: Powers, b: Powers) -> tuple[Value, Value, Value]:
    return a.m - b.m, a.n - b.n, (b.m + b.n) - (a.m + a.n)
