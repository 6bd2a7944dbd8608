"""What a law is quantified over, in words."""

from collections.abc import Mapping
from dataclasses import dataclass

RUNG, WEIGHTS = "rung", "weights"
# Each range, with the words for its names.
RANGES = {
    "pfn": "PFNs {}",
    "positive": "{} > 0",
    "nonnegative": "{} >= 0",
    "unit": "{} from 0 to 1",
    "real": "real {}",
    WEIGHTS: "weights {}",
    RUNG: "{} as the rung",
}


def _in_turn(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


@dataclass(frozen=True)
class Reading:
    """The range of each variable, and the `conditions` that families put on their parameters.

    >>> str(Reading({"a": "pfn", "b": "pfn", "s": "positive"}, ("s != 1",)))
    'for all PFNs a, b and all s > 0 such that s != 1'
    """

    variables: Mapping[str, str]
    conditions: tuple[str, ...] = ()

    def names(self, kind: str) -> list[str]:
        return [name for name, own in self.variables.items() if own == kind]

    def __str__(self) -> str:
        groups = {k: RANGES[k].format(", ".join(self.names(k))) for k in RANGES if self.names(k)}
        rung = groups.pop(RUNG, "")
        # With no PFN to set them against, numbers have to be called so.
        noun = "" if "pfn" in groups else "real "
        parts = [
            f"all {'' if kind in ('pfn', 'real', WEIGHTS) else noun}{g}"
            for kind, g in groups.items()
        ]
        text = f"for {_in_turn(parts)}" if parts else ""
        text += f" such that {_in_turn(list(self.conditions))}" if self.conditions else ""
        return ", ".join(filter(None, (text, rung and f"with {rung}")))
