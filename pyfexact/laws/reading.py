"""What a law is quantified over, in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pyfexact.language.semantics.values import PFN_RANGE

RUNG, WEIGHTS, PERMUTATION = "rung", "weights", "permutation"
# The ranges of a real, with the words for their names. Any other range is a kind of fuzzy number.
REALS = {
    "positive": "{} > 0",
    "nonnegative": "{} >= 0",
    "unit": "{} from 0 to 1",
    "real": "{}",
}
RANGES = (PFN_RANGE, *REALS, WEIGHTS, PERMUTATION, RUNG)
# The length of each axis of a list, where None is n.
Shape = tuple[int | None, ...]


def is_fuzzy(kind: str) -> bool:
    return kind == PFN_RANGE or kind not in RANGES


def in_turn(parts: list[str]) -> str:
    """Write "x, y and z"."""
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def _words(kind: str, axes: int, names: str, beside_fuzzy: bool) -> str:
    plural = {PFN_RANGE: "PFNs", WEIGHTS: WEIGHTS, PERMUTATION: "permutations"}.get(kind)
    plural = plural or f"{kind} numbers"
    if axes:
        entries = REALS[kind].format("reals") if kind in REALS else plural
        form = "lists" if axes == 1 else "tables"
        return f"all {form} {names} of {' × '.join('n' * axes)} {entries}"
    if kind not in REALS:
        return f"all {plural} {names}"
    # With no fuzzy number to set them against, reals have to be called so.
    return f"all {'real ' * (kind == 'real' or not beside_fuzzy)}{REALS[kind].format(names)}"


@dataclass(frozen=True)
class Reading:
    """The range of each variable or of its entries, and the `shapes` of those that are lists.

    `conditions` are what families ask of their parameters.

    >>> str(Reading({"a": "pfn", "b": "pfn", "s": "positive"}, ("s != 1",)))
    'for all PFNs a, b and all s > 0 such that s != 1'
    >>> str(Reading({"a": "pfn", "w": "weights"}, (), {"a": (None,), "w": (None,)}, True))
    'for every n, all lists a of n PFNs and all weights w'
    """

    variables: Mapping[str, str]
    conditions: tuple[str, ...] = ()
    shapes: Mapping[str, Shape] = field(default_factory=dict)
    any_length: bool = False
    any_rung: bool = False
    any_family: bool = False

    def sizes(self, name: str, n: int | None) -> list[int]:
        """Give the length of each axis of a variable, at one n."""
        return [size or n or 1 for size in self.shapes.get(name, ())]

    def axes(self, name: str) -> int:
        """Count a variable's axes, but for the one that its range has by nature."""
        return len(self.shapes.get(name, ())) - (self.variables[name] in (WEIGHTS, PERMUTATION))

    def __str__(self) -> str:
        groups: dict[tuple[str, int], list[str]] = {}
        for name, kind in self.variables.items():
            groups.setdefault((kind, self.axes(name)), []).append(name)
        rung = ", ".join(groups.pop((RUNG, 0), ()))
        fuzzy = any(is_fuzzy(kind) for kind, _ in groups)
        parts = ["every rung q >= 1"] * self.any_rung + ["every n"] * self.any_length
        for kind, axes in sorted(
            groups, key=lambda g: (g[0] in RANGES and RANGES.index(g[0]), -g[1])
        ):
            parts.append(_words(kind, axes, ", ".join(groups[kind, axes]), fuzzy))
        text = f"for {in_turn(parts)}" if parts else ""
        text += f" such that {in_turn(list(self.conditions))}" if self.conditions else ""
        opening = "in every strict family" * self.any_family
        return ", ".join(filter(None, (opening, text, rung and f"with {rung} as the rung")))
