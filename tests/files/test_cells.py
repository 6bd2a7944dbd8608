"""The cells that need no rewriting, against the full reading of a cell."""

import re
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from pyfexact.files.tables import cells
from pyfexact.language.reals.read import read_number
from pyfexact.transport.model.numbers import written_parts

NUMBERS = ["0", "7", "-12", "500", "0.250", "1.500", "12.5", "-1.2345", "1234.500", "007", "1.", ""]
tuples = st.builds(
    lambda parts, comma: f"({comma.join(parts)})",
    st.lists(st.sampled_from(NUMBERS), min_size=1, max_size=4),
    st.sampled_from([",", ", "]),
)
texts = tuples | st.sampled_from([*NUMBERS[:-1], "1,5", "(0,5; 0,1)"])


def readings(row, semicolons, size, shown):
    style, found = cells.NumberStyle(shown, semicolons, size), []
    for text in row:
        try:
            parts = written_parts(style.plain(text))
            found.append((cells.is_value(text), list(map(read_number, parts))))
        except ValueError as error:
            found.append(str(error))
    return found


@settings(max_examples=300)
@given(st.lists(texts, min_size=1, max_size=4), st.booleans(), st.integers(2, 4))
def test_the_quick_reading_is_the_full_one(row, semicolons, size):
    quick = readings(row, semicolons, size, cells.telling([row]))
    with mock.patch.object(cells, "_ORDINARY", re.compile("(?!)")):
        assert readings(row, semicolons, size, row) == quick
