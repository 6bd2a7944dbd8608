"""Two proofs that an expression is zero: a normal form, and a separation bound."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache

import sympy

from pyfexact.exact.nodes import Exp, Expr, Log, is_power, size_in_bits, subexpressions

_MAX_TERMS = 3_000
_MAX_POWER_BITS = 50_000


def separation_bits(expr: Expr) -> int | None:
    """Find b such that a radical expression below 2^-b in size is zero; None if not algebraic.

    Write the value as U/L with algebraic integers whose conjugates are at most 2^u and 2^l.
    The D conjugates of a nonzero U multiply to at least 1, so |U/L| >= 2^-((D - 1)u + l).
    """
    nodes = subexpressions(expr)
    if any(isinstance(node, Log | Exp) for node in nodes):
        return None
    indices: dict[Expr, int] = defaultdict(lambda: 1)
    for base, exponent in (node.args for node in nodes if is_power(node)):
        indices[base] = math.lcm(indices[base], exponent.q)

    @cache
    def heights(node: Expr) -> tuple[int, int]:
        if node.is_Rational:
            return abs(node.p).bit_length(), (node.q - 1).bit_length()
        if is_power(node):
            (upper, lower), exponent = heights(node.args[0]), node.args[1]
            upper = -(-(upper + (exponent.q - 1) * lower) // exponent.q)
            upper, lower = (upper, lower) if exponent.p > 0 else (lower, upper)
            return upper * abs(exponent.p), lower * abs(exponent.p)
        parts = [heights(arg) for arg in node.args]
        lower = sum(below for _, below in parts)
        if node.is_Mul:
            return sum(above for above, _ in parts), lower
        return lower + max(above - below for above, below in parts) + len(parts).bit_length(), lower

    upper, lower = heights(expr)
    return (math.prod(indices.values()) - 1) * upper + lower + 1


class _TooLarge(Exception):
    """Expanding would take too long to be worth trying."""


def _expanded(expr: Expr) -> Expr:
    @cache
    def terms(node: Expr) -> int:
        if node.is_Add:
            return sum(map(terms, node.args))
        if node.is_Pow and node.exp.is_Integer and terms(node.base) > 1:
            times = min(abs(int(node.exp)), _MAX_TERMS)
            return min(math.comb(terms(node.base) + times - 1, times), _MAX_TERMS + 1)
        return min(math.prod(map(terms, node.args)), _MAX_TERMS + 1) if node.is_Mul else 1

    if terms(expr) > _MAX_TERMS:
        raise _TooLarge
    return sympy.expand(expr)


class _NormalForm:
    """Rewrites a number as a polynomial in symbols for roots, logarithms and exponentials.

    Each rewrite is an identity, so reaching 0 is a proof. Not reaching 0 shows nothing.
    """

    def __init__(self, sign: Callable[[Expr], int]) -> None:
        self.sign = sign
        self.symbols: dict[tuple[str, Expr], Expr] = {}
        self.meaning: dict[Expr, tuple[str, Expr]] = {}
        self.rewrite = cache(self._rewrite)

    def symbol(self, kind: str, argument: Expr) -> Expr:
        """Name log(argument), exp(argument), or a positive argument that is a root's "base"."""
        if (kind, argument) not in self.symbols:
            symbol = sympy.Dummy(positive=True) if kind != "log" else sympy.Dummy(real=True)
            self.symbols[kind, argument], self.meaning[symbol] = symbol, (kind, argument)
        return self.symbols[kind, argument]

    def _rewrite(self, node: Expr) -> Expr:
        if node.is_Rational:
            return node
        args = [self.rewrite(arg) for arg in node.args]
        if isinstance(node, Log):
            return self.log(args[0])
        if isinstance(node, Exp):
            return self.exp(args[0])
        if is_power(node) and not args[1].is_Integer:
            return self.exp(args[1] * self.log(args[0]))
        return node.func(*args)

    def value(self, expr: Expr) -> Expr:
        """Undo the rewriting, so that a sign can be decided."""
        if expr.is_Symbol:
            kind, argument = self.meaning[expr]
            inner = self.value(argument)
            return inner if kind == "base" else (Log if kind == "log" else Exp)(inner)
        args = [self.value(arg) for arg in expr.args]
        if expr.is_Pow and not args[1].is_Integer:
            return Exp(args[1] * Log(args[0]))
        return expr.func(*args) if args else expr

    def log(self, expr: Expr) -> Expr:
        """Split log|expr| over the factors of expr."""
        if expr.is_Rational:
            return self._log_integer(abs(expr.p)) - self._log_integer(expr.q)
        if expr.is_Symbol and self.meaning[expr][0] != "log":
            kind, argument = self.meaning[expr]
            return argument if kind == "exp" else self.symbol("log", argument)
        if expr.is_Pow:
            return expr.exp * self.log(expr.base)
        if expr.is_Mul:
            return sympy.Add(*map(self.log, expr.args))
        above, below = map(self.reduced, expr.as_numer_denom())
        if below != 1:
            return self.log(above) - self.log(below)
        factored = sympy.factor_terms(above)
        if factored.is_Add and len(factored.args) <= 16 and not _has_roots(factored):
            factored = sympy.factor(factored)
        if factored.is_Add or (factored.is_Symbol and self.meaning[factored][0] == "log"):
            return self.symbol("log", self.sign(self.value(factored)) * factored)
        content, rest = factored.as_coeff_Mul()
        if content == -1 and rest.is_Add:
            return self.symbol("log", self.sign(self.value(rest)) * rest)
        return self.log(factored)

    def _log_integer(self, n: int) -> Expr:
        factors = _factors(n).items()
        return sympy.Add(*(k * self.symbol("log", sympy.Integer(p)) for p, k in factors))

    def exp(self, expr: Expr) -> Expr:
        """Split exp(expr) over the terms of expr."""
        product = sympy.S.One
        for term in sympy.Add.make_args(self.reduced(expr)):
            times, unit = term.as_coeff_Mul()
            kind, argument = self.meaning.get(unit, ("", None))
            if kind == "log" and abs(times) * size_in_bits(argument) <= _MAX_POWER_BITS:
                product *= self.symbol("base", argument) ** times
            else:
                product *= self.symbol("exp", unit) ** times
        return product

    def reduced(self, expr: Expr) -> Expr:
        """Expand, and move whole powers of each root's base out from under the root."""
        while True:
            expr = _expanded(expr)
            terms = [
                sympy.Mul(*map(self._whole_part_out, sympy.Mul.make_args(term)))
                for term in sympy.Add.make_args(expr)
            ]
            if sympy.Add(*terms) == expr:
                return expr
            expr = sympy.Add(*terms)

    def _whole_part_out(self, factor: Expr) -> Expr:
        symbol, exponent = factor.as_base_exp()
        kind, base = self.meaning.get(symbol, ("", None))
        if kind != "base" or abs(exponent) * size_in_bits(base) > _MAX_POWER_BITS:
            return factor
        whole = exponent.p // exponent.q
        return base**whole * symbol ** (exponent - whole)


def _factors(n: int) -> dict[int, int]:
    """Factor as far as is quick; a composite left over only weakens the normal form."""
    if n.bit_length() <= 256:
        return dict(sympy.factorint(n, limit=2**16))
    found = {}
    for prime in sympy.primerange(2_000):
        if times := sympy.multiplicity(prime, n):
            found[prime], n = times, n // prime**times
    return found | (_factors(n) if n.bit_length() <= 256 else {n: 1})


def _has_roots(expr: Expr) -> bool:
    return any(not (node.exp.is_Integer and 0 < node.exp < 16) for node in expr.atoms(sympy.Pow))


def cancels(expr: Expr, sign: Callable[[Expr], int]) -> bool:
    """Try to reduce `expr` to 0 by the laws of powers and logarithms."""
    form = _NormalForm(sign)
    try:
        rest = form.rewrite(expr)
        for _ in range(4):  # A reduced root can bring a new denominator with it.
            rest, before = form.reduced(rest.as_numer_denom()[0]), rest
            if rest in (0, before):
                break
    except _TooLarge:
        return False
    return bool(rest == 0)
