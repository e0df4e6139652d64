"""Lines up the cells of a table for people."""

from collections.abc import Iterable, Sequence


def aligned(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    """A row of one cell is a heading."""
    columns = zip(*(row for row in rows if len(row) > 1), strict=True)
    widths = [max(map(len, column)) for column in columns]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
