"""Write JSON in pieces, with one top-level key to a line, which keeps large tables compact."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any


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
    with suppress(TypeError, UnicodeError):
        text = '", "'.join(row)
        # Rationals need no escapes, and leave nothing but the separators.
        if row and text.encode().translate(None, b"-/0123456789") == b'", "' * (len(row) - 1):
            return f'["{text}"]'
    return json.dumps(row)
