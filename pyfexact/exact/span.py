"""An interval with exact ends."""

from typing import NamedTuple

from pyfexact.exact.real import Real


class Span(NamedTuple):
    """The numbers from `low` to `high`, leaving out the ends that are open."""

    low: Real
    high: Real
    open_low: bool = False
    open_high: bool = False

    def holds(self, x: Real) -> bool:
        return (x > self.low if self.open_low else x >= self.low) and (
            x < self.high if self.open_high else x <= self.high
        )
