"""The named score functions, as formulas in (arithmetic, m, n, q) with m = μ^q and n = ν^q."""

from collections.abc import Callable

from pyfexact.exact.arithmetic import Arithmetic, Number


def _ma_xu(ar: Arithmetic, m: Number, n: Number, q: Number) -> Number:
    return ar.branch(ar.less(m, n), lambda: -ar.root(n - m, q), lambda: ar.root(m - n, q))


def _peng(ar: Arithmetic, m: Number, n: Number, q: Number) -> Number:
    return m - n + (ar.divide(1, 2) - ar.divide(1, ar.exp(m - n) + 1)) * (1 - m - n)


SCORES: dict[str, Callable[[Arithmetic, Number, Number, Number], Number]] = {
    "normalized": lambda ar, m, n, q: ar.divide(1 + m - n, 2),
    "kumar-printed": lambda ar, m, n, q: ar.divide(1 - m - n, 2),
    "zhang-xu": lambda ar, m, n, q: m - n,
    "ma-xu": _ma_xu,
    "closeness": lambda ar, m, n, q: ar.divide(1 - n, 2 - m - n),
    "sahoo": lambda ar, m, n, q: ar.divide(1 + 2 * m - n, 3),
    "peng": _peng,
}
USES_RUNG = {"ma-xu"}
