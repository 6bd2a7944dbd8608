"""Multiplicative relations: those among integers exactly, and guesses at those among reals."""

import math
from collections.abc import Sequence

import mpmath
import sympy
from mpmath import libmp

from pyfexact.exact.intervals import USUAL_BITS, enclosures
from pyfexact.exact.nodes import Expr

_MAX_NUMBERS = 40
_COEFFICIENT_BITS = 24
_MAX_POWER_TEST_BITS = 4_000


class CoprimeBasis(set[int]):
    """Integers without common factors, of which every integer added so far is a product.

    They serve as primes do, and need no factoring.

    >>> basis = CoprimeBasis()
    >>> basis.add(12), basis.add(45)
    (None, None)
    >>> sorted(basis.exponents(180).items())
    [(2, 2), (3, 2), (5, 1)]
    """

    def add(self, n: int) -> None:
        waiting = [n]
        while waiting:
            n = waiting.pop()
            for known in list(self):
                n //= known ** sympy.multiplicity(known, n)
                if (shared := math.gcd(n, known)) > 1:
                    self.remove(known)
                    waiting += [known // shared, n // shared, shared]
                    break
            else:
                if n > 1:
                    power = n.bit_length() <= _MAX_POWER_TEST_BITS and sympy.perfect_power(n)
                    super().add(int(power[0]) if power else n)

    def exponents(self, n: int) -> dict[int, int]:
        """Write an integer that has been added as a product."""
        return {p: int(sympy.multiplicity(p, n)) for p in self if n % p == 0}


def guess_relation(numbers: Sequence[Expr]) -> list[int] | None:
    """Guess small integers, not all 0, with Σ k·x = 0. Nothing here is a proof."""
    if not 0 < len(numbers) <= _MAX_NUMBERS:
        return None
    context = mpmath.mp.clone()
    context.prec = 64 + 4 * _COEFFICIENT_BITS * len(numbers) // 3
    values = []
    for k, number in enumerate(numbers):
        for low, high in enclosures(number, context.prec + 64, USUAL_BITS):
            if libmp.mpf_lt(libmp.mpf_sub(high, low, 32), libmp.from_man_exp(1, -context.prec)):
                values.append(context.make_mpf(low))
                break
        else:
            return None
        if abs(values[-1]) < context.eps**0.75:
            return [int(j == k) for j in range(len(numbers))]
    if len(values) < 2:
        return None
    found: list[int] | None = context.pslq(
        values, maxcoeff=2**_COEFFICIENT_BITS, maxsteps=2 * 10**7 // len(values) ** 3
    )
    return found
