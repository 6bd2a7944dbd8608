"""Kinds of fuzzy number other than the PFN. Each is data: parts, a condition and some formulas."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import NotRequired, TypedDict, cast

from pyfexact.errors import InputError, at, quote, unknown
from pyfexact.language.semantics.definitions import (
    OPERATIONS,
    RESERVED,
    Definition,
    read_definitions,
    with_heads,
)
from pyfexact.language.semantics.values import PFN_RANGE
from pyfexact.language.syntax.parser import NAME, Vocabulary, parse

# Formulas in the bare names of the parts.
FORMULAS = ("valid", "score", "accuracy")
# The ranges that are no fuzzy numbers.
_TAKEN = ("positive", "nonnegative", "unit", "real", "weights", "permutation", "rung")
_MAX_PARTS = 64


class NumberTable(TypedDict):
    """A kind of number as a file states it."""

    parts: list[str]
    valid: NotRequired[str]
    score: NotRequired[str]
    accuracy: NotRequired[str]
    define: NotRequired[dict[str, str]]


@dataclass(frozen=True)
class NumberKind:
    """`formulas` take the parts; `definitions`, the operations among them, take whole numbers."""

    name: str
    parts: tuple[str, ...]
    formulas: Mapping[str, Definition]
    definitions: Mapping[str, Definition]

    @cached_property
    def constructor(self) -> str:
        return self.name.replace("-", "_")

    @property
    def functions(self) -> list[str]:
        """The names that take a number of this kind."""
        return [spelt(name) for name in (*self.parts, *self.definitions) if name not in OPERATIONS]


@cache
def spelt(name: str) -> str:
    """Spell out a Greek letter, so that θ(a) finds the part theta."""
    words = unicodedata.name(name, "").split() if len(name) == 1 else []
    return words[-1].lower().replace("lamda", "lambda") if words[:2] == ["GREEK", "SMALL"] else name


def _is_texts(values: object) -> bool:
    return isinstance(values, list | tuple) and all(isinstance(x, str) for x in values)


def checked_table(name: object, table: object) -> NumberTable:
    """Refuse a name or a table of the wrong form."""
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d][\w-]*", name):
        raise InputError("name a number with letters, digits, - and _")
    if name in (PFN_RANGE, *_TAKEN, *RESERVED):
        raise InputError(f"{name} is built in; choose another name")
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table with parts and valid, not {quote(table)}")
    for key, value in table.items():
        if key not in NumberTable.__annotations__:
            raise unknown("key", key, NumberTable.__annotations__)
        if key in FORMULAS and not isinstance(value, str):
            raise InputError(f"{key} must be a formula as text, not {quote(value)}")
        if key == "define" and not (
            isinstance(value, Mapping) and _is_texts([*value, *value.values()])
        ):
            raise InputError('define must be a table of texts, as in "a + b" = "..."')
    parts = table.get("parts", ())
    if not _is_texts(parts) or not 2 <= len(set(parts)) == len(parts) <= _MAX_PARTS:
        raise InputError(
            f'parts must list 2 to {_MAX_PARTS} different names, as in ["low", "high"]'
        )
    for part in parts:
        if not NAME.fullmatch(part) or part in {*RESERVED, "and", "or", "not", "if", "else"} - {
            "mu",
            "nu",
        }:
            raise InputError(f"{quote(part)} cannot name a part; choose another name")
    return cast(NumberTable, table)


def read_kind(
    name: str,
    table: NumberTable,
    vocabulary: Vocabulary,
    outer: Mapping[str, Definition],
    built_in: bool = False,
) -> NumberKind:
    """Parse a table. Its formulas see the `outer` definitions."""
    parts, define = tuple(table["parts"]), table.get("define", {})
    definitions = read_definitions(define, vocabulary, outer, built_in)
    vocabulary = with_heads(vocabulary, define)._replace(bound=frozenset(parts))
    formulas = {}
    for key in FORMULAS:
        if (text := table.get(key, "true" if key == "valid" else None)) is not None:
            with at(key):
                body = parse(str(text), vocabulary)
            formulas[key] = Definition(parts, body, None, {**outer, **definitions}, built_in)
    return NumberKind(name, parts, formulas, definitions)


@cache
def bundled_numbers() -> dict[str, NumberKind]:
    """Give the numbers that come with pyfexact."""
    tables = tomllib.loads(files(__package__).joinpath("numbers.toml").read_text("utf-8"))
    return {
        name: read_kind(name, checked_table(name, table), Vocabulary(), {}, built_in=True)
        for name, table in tables["numbers"].items()
    }
