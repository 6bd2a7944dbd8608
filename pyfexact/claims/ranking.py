"""Read a printed ranking such as A4 > A2 = A3."""

import re
from collections.abc import Collection

from pyfexact.errors import InputError, unknown

_RELATIONS = {">": ">", "≻": ">", "<": "<", "≺": "<", "=": "=", "~": "=", "∼": "="}


def read_ranking(text: str, names: Collection[str]) -> tuple[tuple[str, str, str], ...]:
    """Give each neighbouring (left, relation, right)."""
    parts = [part.strip() for part in re.split(f"([{''.join(_RELATIONS)}])", text)]
    for name in parts[::2]:
        if name not in names:
            raise unknown("alternative", name, names)
    if len(parts) < 3:
        raise InputError("a ranking needs two alternatives or more, as in A2 > A1")
    return tuple(
        (parts[k - 1], _RELATIONS[parts[k]], parts[k + 1]) for k in range(1, len(parts), 2)
    )
