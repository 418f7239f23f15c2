"""What a reader says about a file: a refusal that names the place, or a warning."""

from collections.abc import Sequence

from invlp.core import names
from invlp.errors import BadInput, TooLarge
from invlp.schemas import Notice

CellFault = tuple[int | None, str | None, str]  # row, column, cause
MOST_FAULTS = 20


def refusal(code: str, detail: str) -> BadInput:
    return BadInput(detail, code=code)


def refusal_at(code: str, faults: Sequence[CellFault], count: int = 1) -> BadInput:
    """`faults` are the first of `count`."""
    row, column, cause = faults[0]
    place = f"row {row}" + (f", column {column[:80]!r}" if column else "")
    more = f" (and {count - 1:,} more)" if count > 1 else ""
    errors = [{"row": r, "column": c, "message": m} for r, c, m in faults[:MOST_FAULTS]]
    return BadInput(f"{place}: {cause}{more}", code=code, errors=errors)


def too_large(cause: str, limit: str | None = "max_table_cells") -> TooLarge:
    """`limit` is the field of `Limits` that was passed, if any."""
    setting = f", or raise INVLP_{limit.upper()}" if limit else ""
    return TooLarge(f"{cause}; split it, or remove what is not data{setting}")


def warning(code: str, message: str) -> Notice:
    return Notice(code=code, message=f"{message[0].upper()}{message[1:]}.")


def listed(texts: Sequence[str]) -> str:
    return names.listed([text[:80] for text in texts], MOST_FAULTS)


def rows_named(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
    return ("row " if len(rows) == 1 else "rows ") + ", ".join(map(str, rows[:10])) + more
