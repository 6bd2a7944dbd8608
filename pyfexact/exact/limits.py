"""Size limits. They sit far above real use and keep a typing slip from filling the memory."""

from pyfexact.errors import LimitError

MAX_CELLS = 10_000_000
MAX_DEGREE = 200
MAX_DIGITS = 200_000
MAX_BITS = MAX_DIGITS * 3322 // 1000
MAX_NESTING = 100
MAX_RUNG = 1_000
# Of an expression with its definitions written out, and of one run with its comprehensions.
MAX_STEPS = 100_000
MAX_RUN_STEPS = 50_000_000
MAX_TERMS = 1_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000
MAX_WORKBOOK_RATIO = 100
MAX_WORKER_BYTES = 2 << 30


def too_many_digits() -> LimitError:
    """Build the refusal of a number past `MAX_DIGITS`."""
    return LimitError(
        f"the number would have more than {MAX_DIGITS:,} digits, which is the limit; "
        "use a smaller number or exponent"
    )


def too_deep() -> LimitError:
    """Build the refusal of a text past `MAX_NESTING`."""
    return LimitError(f"nested more than {MAX_NESTING} deep, which is the limit; flatten it")


def too_many_steps(most: int = MAX_STEPS) -> LimitError:
    """Build the refusal of an expression past `MAX_STEPS`."""
    return LimitError(f"the expression takes more than {most:,} steps; shorten it")


def too_many_terms() -> LimitError:
    """Build the refusal of comprehensions past `MAX_TERMS`."""
    return LimitError(
        f"the comprehensions have more than {MAX_TERMS:,} terms, which is the limit; "
        "shorten a range"
    )


def check_cells(count: int) -> None:
    """Refuse a table past `MAX_CELLS`."""
    if count > MAX_CELLS:
        raise LimitError(
            f"the table has more than {MAX_CELLS:,} cells, which is the limit; split the problem"
        )
