"""Prove that a number is zero by the laws of rings, powers and logarithms.

The number is written as a rational function of atoms. An atom is a positive number together with
its logarithm, and one of the two is known in terms of earlier atoms. Where that leaves something,
a whole-number relation among the atoms' logarithms is guessed in floats, proved in the same way,
and used to remove an atom. Each step is an identity, so reaching 0 is a proof; not reaching 0
shows nothing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import sympy

from pyfexact.exact.factored import Factored, Rational, Sum, TooLarge, combined, product, total
from pyfexact.exact.intervals import USUAL_BITS, enclosed_sign
from pyfexact.exact.nodes import (
    Arc,
    Exp,
    Expr,
    Log,
    Pi,
    Root,
    Wave,
    is_power,
    radical,
    subexpressions,
)
from pyfexact.exact.relations import CoprimeBasis, guess_relation
from pyfexact.exact.separation import algebraic_sign, is_algebraic

# Roots whose index divides this may denest, so a separation bound gets a second look at them.
_DENESTING_INDEX = 12
_MAX_WRITTEN_OUT = 1_000


@dataclass(eq=False)
class _Atom:
    """`variable` stands for the number `value`, and `symbol` for its logarithm `log_value`."""

    variable: int
    symbol: int
    value: Expr
    log_value: Expr
    number: Factored | None = None
    logarithm: Factored | None = None
    # Once proved, the logarithm as a combination of earlier atoms' logarithms.
    relation: Mapping[_Atom, Rational] | None = None

    @property
    def age(self) -> tuple[bool, int]:
        """Integers come first, since they depend on nothing."""
        return self.variable < 0, -self.symbol

    def log(self) -> Factored:
        return self.logarithm or Factored(1, {self.symbol: 1})


_Logs = Mapping[_Atom, Rational]


class _Refined(Exception):
    """An integer atom has split into factors, so the rewriting has to start again."""


def _sum_of(logs: _Logs) -> Factored:
    return total(Factored(times) * atom.log() for atom, times in logs.items())


def _exp_of(logs: _Logs, times: Rational = 1) -> Factored:
    return Factored(1, combined((times, {atom.variable: k for atom, k in logs.items()})))


def _sign(expr: Expr) -> int:
    """Give the sign of a number that is known not to be 0."""
    if found := enclosed_sign(expr, 64, USUAL_BITS):
        return found
    raise TooLarge


class _NormalForm:
    def __init__(self, integers: CoprimeBasis) -> None:
        self.integers = integers
        self.atoms: dict[Hashable, _Atom] = {}
        self.owner: dict[int, _Atom] = {}
        # Sums whose powers may have been multiplied out, and so may hide under a later root.
        self.raised: set[_Atom] = set()
        self.rewrite = cache(self._rewrite)

    def _rewrite(self, node: Expr) -> Factored:
        if node.is_Rational:
            return Factored(Fraction(node.p, node.q))
        if isinstance(node, Root | Pi | Wave | Arc):
            atom = self.atoms.get(node) or self.add(node, _sign(node) * node)
            return Factored(_sign(node), {atom.variable: 1})
        if node.is_Add or node.is_Mul:
            return (total if node.is_Add else product)(map(self.rewrite, node.args))
        inner = self.rewrite(node.args[0])
        if isinstance(node, Log):
            return _sum_of(self.logs(inner))
        if isinstance(node, Exp):
            return product(map(self.exp, inner.terms()))
        exponent = Fraction(node.args[1].p, node.args[1].q)
        if exponent.denominator == 1:
            if abs(exponent) > 1:
                with suppress(TooLarge):
                    self.raised.update(map(self.base, inner.sums))
            return inner**exponent.numerator
        return _exp_of(self.logs(inner), exponent)

    def add(self, key: Hashable, value: Expr) -> _Atom:
        symbol = -2 * len(self.atoms) - 1
        variable = key if isinstance(key, int) else symbol - 1
        atom = _Atom(
            variable, symbol, value, value.args[0] if isinstance(value, Exp) else Log(value)
        )
        self.atoms[key] = self.owner[variable] = self.owner[symbol] = atom
        return atom

    def logs(self, form: Factored) -> _Logs:
        """Split log|form| over the factors of form."""
        parts: list[tuple[Rational, _Logs]] = [
            (1, self.integer_logs(abs(form.scale.numerator))),
            (-1, self.integer_logs(form.scale.denominator)),
            *((times, {self.base(part): 1}) for part, times in form.sums.items()),
        ]
        for variable, times in form.variables.items():
            atom = self.owner[variable]
            alone: Sum = ((((variable, 1),), 1),)
            parts.append((times, {atom if variable == atom.variable else self.base(alone): 1}))
        return combined(*parts)

    def integer_logs(self, n: int) -> _Logs:
        self.integers.add(n)
        if any(isinstance(key, int) and key not in self.integers for key in self.atoms):
            raise _Refined
        return {
            self.atoms.get(p) or self.add(p, sympy.Integer(p)): times
            for p, times in self.integers.exponents(n).items()
        }

    def base(self, part: Sum) -> _Atom:
        if part not in self.atoms:
            value = self.value(Factored(1, {}, {part: 1}))
            side = _sign(value)
            self.add(part, side * value).number = Factored(side, {}, {part: 1})
        return self.atoms[part]

    def exp(self, term: Factored) -> Factored:
        unit = Factored(1, term.variables, term.sums)
        owners = [self.owner[variable] for variable in unit.variables]
        if len(owners) == 1 and unit == owners[0].log():
            return _exp_of({owners[0]: term.scale})
        key = frozenset(unit.variables.items()), frozenset(unit.sums.items())
        if key not in self.atoms:
            self.add(key, Exp(self.value(unit))).logarithm = unit
        return _exp_of({self.atoms[key]: term.scale})

    def value(self, form: Factored) -> Expr:
        """Undo the rewriting."""
        factors = [sympy.Rational(form.scale.numerator, form.scale.denominator)]
        for variable, times in form.variables.items():
            atom, exponent = self.owner[variable], sympy.Rational(times)
            if variable == atom.symbol:
                factors.append(atom.log_value**exponent)
            elif atom.logarithm or not -_MAX_WRITTEN_OUT < times < _MAX_WRITTEN_OUT:
                factors.append(Exp(exponent * atom.log_value))
            else:
                factors.append(radical(atom.value, exponent))
        for part, times in form.sums.items():
            factors.append(sympy.Add(*map(self.value, _terms(part))) ** int(times))
        return sympy.Mul(*factors)

    def proves(self, form: Factored) -> bool:
        """Show that form is 0, finding relations for as long as they are needed."""
        while not self.vanishes(form):
            atoms = sorted(self.reached(form), key=lambda atom: atom.age)
            guess = guess_relation([atom.log_value for atom in atoms])
            if not guess or not self.confirms(combined((1, dict(zip(atoms, guess, strict=True))))):
                return False
        return True

    def reached(self, form: Factored) -> set[_Atom]:
        """Collect the atoms that a form depends on, but for those that have been removed."""
        seen: set[_Atom] = set()
        stack = [form]
        while stack:
            form = stack.pop()
            stack += [term for part in form.sums for term in _terms(part)]
            for atom in {self.owner[variable] for variable in form.variables} - seen:
                seen.add(atom)
                known = atom.number or atom.logarithm
                stack += [_exp_of(atom.relation)] if atom.relation else [known] if known else []
        youngest = max((atom.age for atom in seen if atom.relation is None), default=(False, 0))
        seen.update(atom for atom in self.raised if atom.age < youngest)
        return {atom for atom in seen if atom.relation is None}

    def confirms(self, guess: _Logs) -> bool:
        """Prove that a combination of logarithms is 0, and remove its youngest atom."""
        last = max(guess, key=lambda atom: atom.age)
        relation = {a: Fraction(-k, int(guess[last])) for a, k in guess.items() if a is not last}
        if last.logarithm:
            difference = last.logarithm - _sum_of(relation)
        elif last.number:
            # Both sides are positive, so a power that clears low roots may be compared instead.
            times = math.gcd(int(guess[last]), _DENESTING_INDEX)
            if self.vanishes(last.number - _exp_of(relation)):
                times = 1
            difference = last.number**times - _exp_of(relation, times)
        else:
            difference = Factored(1, {last.variable: 1}) - _exp_of(relation)
            if not self.vanishes(difference):
                return False
        if proved := self.proves(difference):
            last.relation = relation
        return proved

    def vanishes(self, form: Factored) -> bool:
        """Show that form is 0 from the atoms' definitions and the relations proved so far."""
        if any(self.owner[variable].relation is not None for variable in form.variables):
            return self.vanishes(self.substituted(form))
        return not form.scale or any(self.sum_vanishes(s) for s, k in form.sums.items() if k > 0)

    def sum_vanishes(self, part: Sum) -> bool:
        atoms = {self.owner[variable] for monomial, _ in part for variable, _ in monomial}
        if any(atom.relation is not None for atom in atoms):
            return self.vanishes(total(map(self.substituted, _terms(part))))
        last = max(atoms, key=lambda atom: atom.age)
        if last.variable > 0:
            return False  # In roots and logarithms of coprime integers, terms have cancelled.
        groups: dict[tuple[Rational, Rational], list[Factored]] = defaultdict(list)
        for monomial, scale in part:
            rest = dict(monomial)
            times, exponent = rest.pop(last.symbol, 0), rest.pop(last.variable, 0)
            whole = math.floor(exponent) if last.number else 0
            term = Factored(scale, rest) * (last.number or Factored()) ** whole
            groups[times, exponent - whole].append(term)
        coefficients = {key: total(terms) for key, terms in groups.items()}
        if all(map(self.vanishes, coefficients.values())) or self.denests(part):
            return True
        if len(coefficients) != 2 or not last.number:
            return False
        # x + y·root is 0 if both terms have one size and differ in sign.
        ((i, low), x), ((j, high), y) = sorted(coefficients.items(), key=lambda item: item[0])
        index = (high - low).denominator
        if i != j or index > _DENESTING_INDEX or not (x.scale and y.scale):
            return False
        sizes = x**index - (y * Factored(-1)) ** index * last.number ** (high - low).numerator
        return self.vanishes(sizes) and _sign(self.value(x)) != _sign(self.value(y))

    def substituted(self, term: Factored) -> Factored:
        factors = [Factored(term.scale, {}, term.sums)]
        for variable, times in term.variables.items():
            atom = self.owner[variable]
            if atom.relation is None:
                factors.append(Factored(1, {variable: times}))
            elif variable == atom.symbol:
                factors.append(_sum_of(atom.relation) ** int(times))
            else:
                factors.append(_exp_of(atom.relation, times))
        return product(factors)

    def denests(self, part: Sum) -> bool:
        """Leave the low roots in the coefficients, and put each to a separation bound."""
        step = Fraction(1, _DENESTING_INDEX)
        coefficients: dict[Hashable, list[Factored]] = defaultdict(list)
        for monomial, scale in part:
            low = {
                variable: exponent // step * step
                for variable, exponent in monomial
                if variable == self.owner[variable].variable
                and is_algebraic(self.owner[variable].value)
            }
            rest = combined((1, dict(monomial)), (-1, low))
            coefficients[tuple(rest.items())].append(Factored(scale, low))
        forms = map(total, coefficients.values())
        return all(
            algebraic_sign(self.value(Factored(form.scale, {}, form.sums)), USUAL_BITS) == 0
            for form in forms
        )


def _terms(part: Sum) -> list[Factored]:
    return [Factored(scale, dict(monomial)) for monomial, scale in part]


def cancels(expr: Expr) -> bool:
    """Try to reduce `expr` to 0.

    >>> cancels(Log(sympy.sqrt(2) + 1) + Log(sympy.sqrt(2) - 1)), cancels(Log(sympy.Integer(2)))
    (True, False)
    """
    integers = CoprimeBasis()
    for node in subexpressions(expr):
        if (is_power(node) or isinstance(node, Log)) and node.args[0].is_Rational:
            integers.add(abs(node.args[0].p))
            integers.add(node.args[0].q)
    with suppress(TooLarge):
        while True:
            with suppress(_Refined):
                form = _NormalForm(integers)
                return form.proves(form.rewrite(expr))
    return False
