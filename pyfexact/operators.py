"""The operations, means and distances of one family, on exact PFNs."""

from collections.abc import Iterable

from pyfexact.errors import InputError
from pyfexact.exact.arithmetic import EXACT
from pyfexact.exact.export import to_sympy
from pyfexact.exact.nodes import Expr
from pyfexact.exact.real import Real
from pyfexact.fuzzy.number import PFN, from_powers, powers_of
from pyfexact.fuzzy.operations import Operations, Powers
from pyfexact.language.reals.containers import aligned, labels_of
from pyfexact.language.reals.read import read_number, read_whole
from pyfexact.laws.runner import proven_context

Weights = Iterable[object] | None


def _items(items: Iterable[PFN]) -> tuple[list[Powers], int]:
    listed = list(items)
    if not listed:
        raise InputError("a mean needs at least one PFN")
    return powers_of(*listed), listed[0].q


def _weights(weights: Weights, items: object = None) -> list[Real] | None:
    """Read weights, matched by label to labelled `items`."""
    if weights is None:
        return None
    return list(map(read_number, aligned(weights, "the weights", labels_of(items))))


class Operators:
    """The operators of a family with generator g, given by name or as "g(x) = ...".

    Formulas are in m = μ^q and n = ν^q, with T(x, y) = g⁻¹(g(x) + g(y)). Weights are not negative
    and add up to 1; leaving them out makes them equal.

    >>> a = PFN(0.6, 0.5)
    >>> Operators("einstein").add(a, a).nu, Operators("g(x) = (1 - x)/x").add(a, a).nu
    (1/5, sqrt(7)/7)
    """

    def __init__(self, family: str = "algebraic") -> None:
        self.family = family
        self._operations = Operations(EXACT, proven_context(family).family.fixed())

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return Operators, (self.family,)

    def __repr__(self) -> str:
        return f"Operators({self.family!r})"

    def add(self, a: PFN, b: PFN) -> PFN:
        """a ⊕ b = [1 − T(1 − m1, 1 − m2), T(n1, n2)]

        >>> Operators().add(PFN(0.6, 0.5), PFN(0, 0.2))
        PFN('0.6', '0.1')
        """
        return from_powers(self._operations.add(*powers_of(a, b)), a.q)

    def multiply(self, a: PFN, b: PFN) -> PFN:
        """a ⊗ b = [T(m1, m2), 1 − T(1 − n1, 1 − n2)]

        >>> Operators().multiply(PFN(0.5, 0.6), PFN(0.2, 0))
        PFN('0.1', '0.6')
        """
        return from_powers(self._operations.multiply(*powers_of(a, b)), a.q)

    def subtract(self, a: PFN, b: PFN) -> PFN:
        """a ⊖ b = [1 − g⁻¹(g(1 − m1) − g(1 − m2)), g⁻¹(g(n1) − g(n2))], so that (a ⊖ b) ⊕ b = a

        Raises `Undefined` unless μ(b) < 1, ν(b) > 0, b is below a, and the result is a PFN.

        >>> Operators().subtract(PFN(0.6, 0.1), PFN(0, 0.2))
        PFN('0.6', '0.5')
        """
        return from_powers(self._operations.subtract(*powers_of(a, b)), a.q)

    def divide(self, a: PFN, b: PFN) -> PFN:
        """a ⊘ b = [g⁻¹(g(m1) − g(m2)), 1 − g⁻¹(g(1 − n1) − g(1 − n2))], so that (a ⊘ b) ⊗ b = a

        Raises `Undefined` unless ν(b) < 1, μ(b) > 0, a is below b, and the result is a PFN.

        >>> Operators().divide(PFN(0.1, 0.6), PFN(0.2, 0))
        PFN('0.5', '0.6')
        """
        return from_powers(self._operations.divide(*powers_of(a, b)), a.q)

    def scale(self, k: object, a: PFN) -> PFN:
        """k·a = [1 − g⁻¹(k·g(1 − m)), g⁻¹(k·g(n))], for k >= 0

        >>> Operators().scale("1/2", PFN(0, 0.25))
        PFN('0', '0.5')
        """
        return from_powers(self._operations.scale(read_number(k), *powers_of(a)), a.q)

    def power(self, a: PFN, k: object) -> PFN:
        """a^k = [g⁻¹(k·g(m)), 1 − g⁻¹(k·g(1 − n))], for k >= 0

        >>> Operators().power(PFN(0.5, 0), 2)
        PFN('0.25', '0')
        """
        return from_powers(self._operations.power(powers_of(a)[0], read_number(k)), a.q)

    def wa(self, items: Iterable[PFN], weights: Weights = None) -> PFN:
        """The weighted average ⊕ wᵢ·aᵢ.

        >>> Operators().wa([PFN(0, 0.1), PFN(0, 0.4)])
        PFN('0', '0.2')
        """
        powers, q = _items(items)
        return from_powers(self._operations.wa(powers, _weights(weights, items)), q)

    def wg(self, items: Iterable[PFN], weights: Weights = None) -> PFN:
        """The weighted geometric mean ⊗ aᵢ^wᵢ.

        >>> Operators().wg([PFN(0.1, 0), PFN(0.4, 0)])
        PFN('0.2', '0')
        """
        powers, q = _items(items)
        return from_powers(self._operations.wg(powers, _weights(weights, items)), q)

    def owa(self, items: Iterable[PFN], weights: Weights = None) -> PFN:
        """`wa` of the PFNs in descending order.

        >>> Operators().owa([PFN(0.1, 0.5), PFN(0.7, 0.2)], [1, 0])
        PFN('0.7', '0.2')
        """
        powers, q = _items(items)
        return from_powers(self._operations.owa(powers, _weights(weights)), q)

    def owg(self, items: Iterable[PFN], weights: Weights = None) -> PFN:
        """`wg` of the PFNs in descending order.

        >>> Operators().owg([PFN(0.1, 0.5), PFN(0.7, 0.2)], [0, 1])
        PFN('0.1', '0.5')
        """
        powers, q = _items(items)
        return from_powers(self._operations.owg(powers, _weights(weights)), q)

    def yager_mean(self, items: Iterable[PFN], weights: Weights = None) -> PFN:
        """(Σ wᵢ·μᵢ, Σ wᵢ·νᵢ), the same in every family.

        >>> Operators().yager_mean([PFN(0.1, 0.5), PFN(0.7, 0.2)])
        PFN('0.4', '0.35')
        """
        powers, q = _items(items)
        return from_powers(self._operations.yager_mean(powers, _weights(weights, items), q), q)

    def bonferroni(self, items: Iterable[PFN], p: object = 1, r: object = 1) -> PFN:
        """(1/(N(N − 1)) · ⊕ aᵢ^p ⊗ aⱼ^r over i ≠ j)^(1/(p + r))

        >>> Operators().bonferroni([PFN(0.1, 0), PFN(0.4, 0)])
        PFN('0.2', '0')
        """
        powers, q = _items(items)
        return from_powers(self._operations.bonferroni(powers, read_number(p), read_number(r)), q)

    def heronian(self, items: Iterable[PFN], p: object = 1, r: object = 1) -> PFN:
        """(2/(N(N + 1)) · ⊕ aᵢ^p ⊗ aⱼ^r over i <= j)^(1/(p + r))

        >>> Operators().heronian([PFN(0.6, 0.5)] * 2)
        PFN('0.6', '0.5')
        """
        powers, q = _items(items)
        return from_powers(self._operations.heronian(powers, read_number(p), read_number(r)), q)

    def maclaurin(self, items: Iterable[PFN], j: int) -> PFN:
        """(1/C(N, j) · ⊕ of the products of every j PFNs)^(1/j)

        >>> Operators().maclaurin([PFN(0.1, 0), PFN(0.4, 0)], 2)
        PFN('0.2', '0')
        """
        powers, q = _items(items)
        order = read_whole(j, "j", 1, len(powers))
        return from_powers(self._operations.maclaurin(powers, order), q)

    def hamming(self, a: PFN, b: PFN) -> Expr:
        """(|Δm| + |Δn| + |Δh|)/2, with h = 1 − m − n

        >>> Operators().hamming(PFN(0.6, 0), PFN(0, 0))
        9/25
        """
        return to_sympy(self._operations.hamming(*powers_of(a, b)))

    def euclidean(self, a: PFN, b: PFN) -> Expr:
        """√((Δm² + Δn² + Δh²)/2), with h = 1 − m − n

        >>> Operators().euclidean(PFN(1, 0), PFN(0, 1))
        1
        """
        return to_sympy(self._operations.euclidean(*powers_of(a, b)))
