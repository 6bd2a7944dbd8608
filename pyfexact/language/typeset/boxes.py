"""The boxes that a formula is laid out in. LaTeX and MathML are two ways to write them down.

| `kind`                  | `text`              | `parts`                               |
|-------------------------|---------------------|---------------------------------------|
| number, letter, word    | as printed          |                                       |
| function, prose         | sin; and            |                                       |
| sign, prefix, mark, big | a symbol            |                                       |
| space                   | thin or wide        |                                       |
| row, stack              |                     | side by side; one above the other     |
| fraction, root          |                     | top, bottom; radicand, degree         |
| scripts, limits         |                     | base, low, high: beside it; around it |
| fence, accent           | the brackets; tilde | the inside                            |
| cases                   |                     | a value, its condition, and so on     |
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Box:
    kind: str
    text: str = ""
    parts: tuple[Box, ...] = ()

    @cached_property
    def tall(self) -> bool:
        """Whether brackets around it have to grow."""
        if self.kind in ("fraction", "root", "limits", "cases", "stack"):
            return True
        return any(part.tall for part in self.parts[: 1 if self.kind == "scripts" else None])

    @cached_property
    def width(self) -> int:
        """About how many symbols it has."""
        return sum(part.width for part in self.parts) + (len(self.text) if not self.parts else 0)

    @property
    def first(self) -> Box:
        """The box that it starts with."""
        return self.parts[0].first if self.kind in ("row", "scripts") and self.parts else self


EMPTY = Box("row")
COMMA, THIN, WIDE = Box("mark", ","), Box("space", "thin"), Box("space", "wide")


def row(*boxes: Box) -> Box:
    parts = tuple(part for box in boxes for part in (box.parts if box.kind == "row" else (box,)))
    return parts[0] if len(parts) == 1 else Box("row", "", parts)


def joined(boxes: Iterable[Box], *between: Box) -> Box:
    return row(*[part for box in boxes for part in (*between, box)][len(between) :])


def sign(symbol: str) -> Box:
    return Box("sign", symbol)


def fenced(inside: Box, brackets: str = "()") -> Box:
    return Box("fence", brackets, (inside,))


def scripted(base: Box, low: Box = EMPTY, high: Box = EMPTY) -> Box:
    """Set scripts beside a box, in the places that it has free."""
    if base.kind == "scripts":
        nucleus, old_low, old_high = base.parts
        if EMPTY in (low, old_low) and EMPTY in (high, old_high):
            low, high = row(low, old_low), row(high, old_high)
            base = nucleus
    return Box("scripts", "", (base, low, high))
