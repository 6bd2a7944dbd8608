"""The points that the search tries, and what makes one point simpler than another."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import permutations, product

from pyfexact.errors import InputError, Undecided
from pyfexact.exact.format import decimal_text, exact_text
from pyfexact.exact.functions import exp, log, power
from pyfexact.exact.real import Irrational, Real, divide, floor, ratio
from pyfexact.fuzzy.number import PFN, from_powers, grades, powers_of
from pyfexact.fuzzy.operations import Powers
from pyfexact.language.reals.read import evaluate_number, read_number
from pyfexact.laws.statement import Statement
from pyfexact.laws.verdict import Point

Sample = Real | PFN
_TENTHS = [Fraction(k, 10) for k in (5, 6, 4, 3, 7, 2, 8, 1, 9)]
_PLAIN_REALS: list[Real] = [2, 1, 3, *_TENTHS, 4, 5, Fraction(3, 2), 10]
_ODD_REALS = ["0.25", "0.75", "0.05", "0.95", "0.01", "0.99", "1.1", "2.5", "1/3", "20", "100"]
DECIMALS = (1, 2, 3, 4, 6, 9, 12, 16, 24, 32, 48, 64, 128, 256)


def in_domain(x: Real, domain: str) -> bool:
    """Tell whether a real lies in a declared range."""
    if domain == "real":
        return True
    return x > 0 if domain == "positive" else x >= 0 and (domain != "unit" or x <= 1)


def on_boundary(value: Sample, domain: str) -> bool:
    """Tell whether a value lies on the edge of its range."""
    if isinstance(value, PFN):
        m, n = powers_of(value)[0]
        return not (m and n) or m + n == 1
    return domain != "real" and (value == 0 or (domain == "unit" and value == 1))


def complexity(value: Sample, domain: str) -> tuple[bool, int]:
    """Rank a value: inside before the boundary, then short decimals, fractions, and roots."""

    def length(x: Real) -> int:
        if text := decimal_text(x):
            return len(text)
        return len(exact_text(x)) + (100 if isinstance(x, Irrational) else 2)

    parts = grades(value) if isinstance(value, PFN) else (value,)
    return on_boundary(value, domain), sum(map(length, parts))


def _pfns(pairs: Iterable[Sequence[Real]], q: int) -> list[Sample]:
    found: list[Sample] = []
    for mu, nu in pairs:
        with suppress(InputError, Undecided):
            found.append(PFN(mu, nu, q))
    return found


@cache
def pools(domain: str, q: int) -> tuple[list[Sample], list[Sample], list[Sample]]:
    """Give the plain inner values of a range, its finer inner ones, and those on its boundary."""
    plain: list[Sample]
    fine: list[Sample]
    if domain != "pfn":
        plain = [x for y in (*_PLAIN_REALS, 0) for x in (y, -y) if in_domain(x, domain)]
        fine = [x for y in map(read_number, _ODD_REALS) for x in (y, -y) if in_domain(x, domain)]
    else:
        plain = _pfns(product(_TENTHS, repeat=2), q)
        hundredths = [Fraction(k, 100) for k in (1, 2, *range(5, 100, 5), 98, 99)]
        fine = _pfns(product(hundredths, repeat=2), q)
        axes: list[Sequence[Real]] = [(x, 0) for x in _TENTHS] + [(0, x) for x in _TENTHS]
        arc = [power(x, q) for x in _TENTHS]
        plain += _pfns([*[(0, 0), (1, 0), (0, 1)] * 4, *axes], q)
        plain += [from_powers(Powers(m, 1 - m), q) for m in (*arc, Fraction(1, 2))]
    inner = [x for x in plain if not on_boundary(x, domain)]
    edge = [x for x in plain if on_boundary(x, domain)]
    return inner, [x for x in fine if not on_boundary(x, domain)], edge


def _constants(statement: Statement) -> list[Real]:
    """Collect the numbers that a law mentions, where it is most likely to change its truth."""
    found: list[Real] = []
    trees = [
        statement.claim,
        *statement.given,
        *(d.body for d in statement.context.definitions.values()),
    ]
    for node in (node for tree in trees for node in tree.walk()):
        if len(found) < 40 and len(node.text) < 80 and all(n.kind != "name" for n in node.walk()):
            with suppress(InputError, Undecided):
                found.append(evaluate_number(node))
    small = [x for x in found[:4] if 0 < x < 1000 and x != 1]
    found += [f(x) for x in small for f in (exp, log)]
    found += [divide(log(x), log(y)) for x, y in permutations(small, 2)]
    return found


def draw(statement: Statement, wide: bool, boundary: bool) -> Iterator[Point]:
    """Yield points without end, the same ones on every run. Some repeat a value, to make ties."""
    rng, q = random.Random(2 * wide + boundary), statement.context.q
    constants = _constants(statement) if wide else []
    choices = {}
    for domain in set(statement.domains.values()):
        inner, fine, edge = pools(domain, q)
        if domain == "pfn":
            grades_of = [x for x in constants if 0 <= x <= 1][:8]
            own = _pfns(product([*grades_of, _TENTHS[7]], repeat=2), q)
        else:
            own = [x for x in constants if in_domain(x, domain)]
        own = [x for x in own if boundary or not on_boundary(x, domain)]
        groups = [inner, *([fine, fine, own] if wide else []), *([edge, edge] if boundary else [])]
        choices[domain] = [group for group in groups if group]
    while True:
        point: Point = {}
        for name, domain in statement.domains.items():
            same = [point[other] for other in point if statement.domains[other] == domain]
            point[name] = rng.choice(
                same if same and rng.random() < 0.1 else rng.choice(choices[domain])
            )
        yield point


def roundings(value: Sample, domain: str, decimals: int) -> list[Sample]:
    """Give the neighbours of a value with so many decimals, the nearest first."""
    unit = 10**decimals

    def near(x: Real) -> list[Real]:
        low, nearest = floor(x * unit), floor(x * unit + Fraction(1, 2))
        return [ratio(k, unit) for k in (nearest, 2 * low + 1 - nearest)]

    if isinstance(value, PFN):
        return _pfns(product(*([*near(x), x] for x in grades(value))), value.q)
    return [x for x in near(value) if in_domain(x, domain)]
