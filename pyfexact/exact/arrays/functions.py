"""Enclose roots and elementary functions of whole arrays. Each also says where it could not."""

import math
from collections.abc import Callable

import numpy as np
import sympy
from mpmath import libmp

from pyfexact.exact.arrays.integers import Integers, Mask, coded, objects
from pyfexact.exact.arrays.numbers import BITS, Enclosures
from pyfexact.exact.intervals import Imprecise
from pyfexact.exact.ranges import image

Partial = tuple[Enclosures, Mask]
_ONE = 1 << BITS
# Past this many bits on either side of the point, the exact number may break a limit.
_MAX_MAGNITUDE = 1_000
# exp is tabled at the multiples of 2^-8, and its series of 13 terms is then within 2^-136.
_STEP_BITS, _TERMS = 8, 13


def _each(function: Callable[[int], int], values: Integers) -> Integers:
    return objects(list(map(function, values.tolist())))


def reciprocal(x: Enclosures) -> Partial:
    """Enclose 1/x."""
    failed = (x.low <= 0) & (x.high >= 0)
    low, high = (np.where(failed, objects([_ONE]), end) for end in (x.low, x.high))
    return Enclosures(_ONE**2 // high, _ONE**2 // low + 1), failed


def root(x: Enclosures, index: int) -> Partial:
    """Enclose x^(1/index), where x >= 0."""

    def floor(end: int) -> int:
        scaled = max(end, 0) << BITS * (index - 1)
        return math.isqrt(scaled) if index == 2 else int(sympy.integer_nthroot(scaled, index)[0])

    return Enclosures(_each(floor, x.low), _each(floor, x.high) + 1), x.low < 0


def exp(x: Enclosures) -> Partial:
    """Enclose e^x as e^step·e^rest, where 0 <= rest < 2^-8 at the lower end."""
    shift, width = BITS - _STEP_BITS, x.high - x.low
    step = x.low >> shift << shift
    rest, series = x.low - step, objects([0])
    for k in reversed(range(_TERMS)):
        series = (series * rest >> BITS) + _ONE // math.factorial(k)
    # The floors lose under 3 units, the tail under 1, and a narrow width less than its double.
    tabled, failed = applied("exp", Enclosures(step, step))
    high = (tabled.high * (series + 4 + 2 * width) >> BITS) + 1
    return Enclosures(tabled.low * series >> BITS, high), failed | (width >> shift > 0)


def applied(operation: str, *args: Enclosures) -> Partial:
    """Enclose an operation of `ranges.image`, once for each distinct argument."""
    ends = np.broadcast_arrays(*(end for x in args for end in (x.low, x.high)))
    keys, codes = coded(zip(*(end.tolist() for end in ends), strict=True))
    found = [_image(operation, key) for key in keys]
    low, high = (objects([pair[k] if pair else 0 for pair in found])[codes] for k in (0, 1))
    return Enclosures(low, high), np.array([pair is None for pair in found])[codes]


def _image(operation: str, ends: tuple[int, ...]) -> tuple[int, int] | None:
    exact = [libmp.from_man_exp(end, -BITS) for end in ends]
    intervals = list(zip(exact[::2], exact[1::2], strict=True))
    try:
        low, high = image(operation, intervals, BITS + 16, whole=True)
    except Imprecise:
        return None
    if any(abs(exponent + size) > _MAX_MAGNITUDE for _, _, exponent, size in (low, high)):
        return None
    return (
        int(libmp.to_int(libmp.mpf_shift(low, BITS), libmp.round_floor)),
        int(libmp.to_int(libmp.mpf_shift(high, BITS), libmp.round_ceiling)),
    )
