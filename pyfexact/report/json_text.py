"""Write JSON in pieces, with one top-level key to a line, which keeps large tables compact."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

_RATIONALS = re.compile("[-/0-9]+")


def json_pieces(data: Mapping[str, object]) -> Iterator[str]:
    """Yield the text of a result's dictionary."""
    yield "{\n"
    for k, (key, value) in enumerate(data.items()):
        yield ",\n" * bool(k) + f" {json.dumps(key)}: "
        yield from _pieces(value)
    yield "\n}\n"


def _pieces(value: object) -> Iterator[str]:
    """Yield what `json.dumps` writes, quickly for tables. An iterator gives one or more rows."""
    if isinstance(value, dict) and "costs" in value:
        for k, (key, item) in enumerate(value.items()):
            yield f"{', ' if k else '{'}{json.dumps(key)}: "
            yield from _pieces(item)
        yield "}"
    elif isinstance(value, Iterator) or (isinstance(value, list) and {*map(type, value)} == {list}):
        for k, row in enumerate(value):
            yield f"{', ' if k else '['}{_row(row)}"
        yield "]"
    else:
        yield json.dumps(value)


def _row(row: list[Any]) -> str:
    with suppress(TypeError):
        if _RATIONALS.fullmatch("".join(row)):
            return '["' + '", "'.join(row) + '"]'
    return json.dumps(row)
