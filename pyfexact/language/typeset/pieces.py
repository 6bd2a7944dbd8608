"""A box together with what decides whether it needs brackets."""

from enum import IntEnum, auto
from typing import NamedTuple

from pyfexact.language.syntax.tree import Node
from pyfexact.language.typeset.boxes import Box, fenced


class Level(IntEnum):
    """How tightly something printed holds together, from the loosest."""

    QUANTIFIER = auto()
    ARROW = auto()
    CONNECTIVE = auto()
    NOT = auto()
    COMPARISON = auto()
    CASES = auto()
    LATTICE = auto()
    SUM = auto()
    NEGATIVE = auto()
    CIRCLED = auto()
    PRODUCT = auto()
    FRACTION = auto()
    POWER = auto()
    ATOM = auto()


class Piece(NamedTuple):
    """`open` has the indices of the big operators that it ends in, and `last` its last factor."""

    box: Box
    level: Level = Level.ATOM
    open: frozenset[str] = frozenset()
    last: Node | None = None

    def above(self, level: Level) -> Box:
        """Give the box, in brackets unless it holds together more tightly than `level`."""
        return self.box if self.level > level else fenced(self.box)
