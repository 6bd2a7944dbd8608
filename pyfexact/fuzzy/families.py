"""Operation families. Each is a generator g; sums, multiples and means all derive from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from pyfexact.errors import InputError
from pyfexact.exact.arithmetic import Arithmetic, Condition, Number

Terms = Sequence[tuple[Number, Number]]
Formula = Callable[..., Number]


@dataclass(frozen=True)
class Generator:
    """A generator and its inverse, as formulas in (arithmetic, x, *parameters).

    A `multiplicative` one is exp(-g), which is finite at 0 and keeps rationals rational.
    `domain` lists what `admits` asks of the parameters. A user's generator keeps its formulas as
    `texts`, so that the prover can check them; its inverse may still have to be found.
    """

    name: str
    forward: Formula
    inverse: Formula
    parameters: tuple[str, ...] = ()
    multiplicative: bool = False
    admits: Callable[..., Condition] = lambda ar, *parameters: True
    domain: tuple[str, ...] = ()
    texts: tuple[str, str | None] | None = None

    @property
    def needs(self) -> str:
        return (
            f"the family {self.name} needs {'that ' * bool(self.texts)}{' and '.join(self.domain)}"
        )


@dataclass(frozen=True)
class Family:
    """A generator with values for its parameters."""

    generator: Generator
    parameters: tuple[Number, ...] = ()

    def admissible(self, ar: Arithmetic) -> Condition:
        """Whether the parameters lie in the family's range."""
        return self.generator.admits(ar, *self.parameters)

    def nilpotent(self, ar: Arithmetic) -> Condition:
        """Whether g(0) is finite, so that sums of g are cut there."""
        if self.generator.multiplicative:
            return False
        return ar.defined(lambda: self.forward(ar, 0))

    def forward(self, ar: Arithmetic, x: Number) -> Number:
        return self.generator.forward(ar, x, *self.parameters)

    def inverse(self, ar: Arithmetic, t: Number) -> Number:
        return self.generator.inverse(ar, t, *self.parameters)

    def combine(self, ar: Arithmetic, terms: Terms) -> Number:
        """Give g⁻¹(Σ weight·g(x)) over (weight, x), for x in [0, 1] and a sum that is >= 0.

        A zero weight contributes nothing, even where g(x) is infinite.
        """
        if self.generator.multiplicative:
            factors = [(self.forward(ar, x), weight) for weight, x in terms]
            return self.inverse(ar, ar.power_product(factors))

        def cut() -> Number:
            total = ar.sum(weight * self.forward(ar, x) for weight, x in terms)
            inside = ar.less(total, self.forward(ar, 0))
            return ar.branch(inside, lambda: self.inverse(ar, total), lambda: 0)

        def finite(x: Number) -> Number:
            return ar.branch(ar.less(0, x), partial(self.forward, ar, x), lambda: 0)

        def strict() -> Number:
            return ar.branch(
                absorbed(ar, terms),
                lambda: 0,
                lambda: self.inverse(ar, ar.sum(weight * finite(x) for weight, x in terms)),
            )

        return ar.branch(self.nilpotent(ar), cut, strict)


def absorbed(ar: Arithmetic, terms: Terms) -> Condition:
    """Whether a term is infinite under a generator that is infinite at 0."""
    return ar.any(*(ar.all(ar.at_most(x, 0), ar.less(0, weight)) for weight, x in terms))


def _hamacher(ar: Arithmetic, x: Number, r: Number) -> Number:
    return ar.divide(x, r + (1 - r) * x)


def _hamacher_inverse(ar: Arithmetic, t: Number, r: Number) -> Number:
    return ar.divide(r * t, 1 + (r - 1) * t)


def _positive(ar: Arithmetic, p: Number) -> Condition:
    return ar.less(0, p)


GENERATORS = {
    generator.name: generator
    for generator in (
        Generator("algebraic", lambda ar, x: x, lambda ar, t: t, multiplicative=True),
        Generator(
            "einstein",
            partial(_hamacher, r=2),
            partial(_hamacher_inverse, r=2),
            multiplicative=True,
        ),
        Generator("hamacher", _hamacher, _hamacher_inverse, ("r",), True, _positive, ("r > 0",)),
        Generator(
            "dombi",
            lambda ar, x, p: ar.power(ar.divide(1 - x, x), p),
            lambda ar, t, p: ar.divide(1, 1 + ar.power(t, ar.divide(1, p))),
            ("p",),
            admits=_positive,
            domain=("p > 0",),
        ),
        Generator(
            "frank",
            lambda ar, x, s: ar.divide(ar.power(s, x) - 1, s - 1),
            lambda ar, t, s: ar.divide(ar.log(1 + (s - 1) * t), ar.log(s)),
            ("s",),
            multiplicative=True,
            admits=lambda ar, s: ar.all(ar.less(0, s), ar.negate(ar.equal(s, 1))),
            domain=("s > 0", "s != 1"),
        ),
        Generator(
            "aczel-alsina",
            lambda ar, x, p: ar.power(-ar.log(x), p),
            lambda ar, t, p: ar.exp(-ar.power(t, ar.divide(1, p))),
            ("p",),
            admits=_positive,
            domain=("p > 0",),
        ),
        Generator(
            "yager",
            lambda ar, x, p: ar.power(1 - x, p),
            lambda ar, t, p: 1 - ar.power(t, ar.divide(1, p)),
            ("p",),
            admits=_positive,
            domain=("p > 0",),
        ),
        Generator(
            "schweizer-sklar",
            lambda ar, x, p: ar.divide(1 - ar.power(x, p), p),
            lambda ar, t, p: ar.power(1 - p * t, ar.divide(1, p)),
            ("p",),
            admits=lambda ar, p: ar.negate(ar.equal(p, 0)),
            domain=("p != 0",),
        ),
    )
}
ALGEBRAIC = Family(GENERATORS["algebraic"])


def _no_formula(*_: object) -> Number:
    raise InputError("the family strict is for laws; to compute a value, name one family")


# Every generator that is infinite at 0, at once.
STRICT = Generator("strict", _no_formula, _no_formula, multiplicative=True)
