"""How a formula as a whole uses its letters, which settles some readings and forbids others."""

from __future__ import annotations

from collections.abc import Set
from itertools import pairwise

from pyfexact.language.syntax.latex.cursor import Cursor
from pyfexact.language.syntax.symbols import LETTERS, SHAPES, commands
from pyfexact.language.syntax.tree import Node


def spellings(letter: str) -> list[str]:
    """List the names that a letter may have in plain text, itself first.

    >>> spellings("λ")
    ['λ', 'lambda']
    """
    shapes = [shape for shape, command in SHAPES.items() if LETTERS[command] == letter]
    return [letter, *commands(LETTERS, letter), *shapes]


def spelt(candidates: list[str], known: Set[str]) -> str:
    """Give the first candidate that is known, or else nothing."""
    return next((name for name in candidates if name in known), "")


class Usage:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        texts = [token.text for token in cursor.tokens if token.text not in ("{", "}")]
        self.symbols = frozenset(texts)
        # What stands somewhere with no bracket or script after it, as no function does.
        self.values = {a for a, b in pairwise(texts) if b not in ("(", "[", "^", "_", "′")}
        # Letters read as names, and those read otherwise with the two ways to write them.
        self.plain: set[str] = set()
        self.special: dict[str, tuple[Node, str, str]] = {}
        # The j of i ≠ j, where it was taken for a second index.
        self.guessed: list[Node] = []
        # Entries written as σ(i), and the letter for the elements of the universe.
        self.permuted: set[Node] = set()
        self.element = ""
        self.quantifier = -1, ""
        for token, after in pairwise(cursor.tokens):
            if token.text in ("∀", ":"):
                self.quantifier = (token.start, after.text) if token.text == "∀" else (-1, "")

    def quantified_after(self, place: int) -> set[str]:
        """Give the index of a ∀ that is still to come, as in Σ_{j ≠ i} x_j ≤ 1 for all i."""
        start, index = self.quantifier
        return {index} if start > place else set()

    def check(self, tree: Node) -> None:
        """Refuse a letter that was read in two ways."""
        for letter, (node, one, other) in self.special.items():
            if letter in self.plain:
                raise self.cursor.ambiguous(node.start, node.end, one, other)
        for index in self.guessed:
            if index.name in tree.free:
                readings = r"_{i,j,\ i \ne j} for two indices", r"_{j,\ j \ne i} for one"
                raise self.cursor.ambiguous(index.start, index.end, *readings)
