"""Reads tables of tasks and solutions, and refuses whatever could be misread."""

import logging
import math
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.errors import InputError
from monet_ros.inputs.grid import HEADER_SEARCH_ROWS, Row, read_rows
from monet_ros.inputs.header import Header
from monet_ros.inputs.numbers import tidy
from monet_ros.limits import MOST_TASKS
from monet_ros.tasks.space import TaskSpace

logger = logging.getLogger(__name__)

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Table(NamedTuple):
    path: Path
    lines: Ints
    tasks: Floats
    """Full rows: see `TaskSpace.full`."""
    solutions: Floats

    def where(self, row: int) -> str:
        return f"{self.path}, line {self.lines[row]}"


def gene_names(genes: int) -> list[str]:
    return [f"gene_{gene}" for gene in range(genes)]


def inert_cell(text: str) -> str:
    """For writing: a spreadsheet would run a cell that starts like a formula."""
    return "'" + text if text.startswith(tuple("=+-@\t\r")) else text


def read_table(path: Path, space: TaskSpace, genes: int = 0) -> Table:
    """Tasks that are physically possible, each with `genes` genes."""
    required = [p.name for p in space.parameters if p.nominal is None] + gene_names(genes)
    header = Header(
        {name: p.unit for name, p in space.accepted.items()} | dict.fromkeys(gene_names(genes), "")
    )
    rows = read_rows(path, header.count_names)
    titles, rows = _find_header(rows, header, [*space.names, *gene_names(genes)], path)
    try:
        columns = header.columns(titles.cells)
        if missing := [name for name in required if name not in columns]:
            raise InputError(f"the column {missing[0]} is missing; add it")
    except InputError as error:
        raise InputError(f"{path}, line {titles.line}: {error}") from None

    lines, values = _read_values(rows, columns, len(titles.cells), path, _CellReader(space))
    found = dict(zip(columns, values.T, strict=True))
    tasks = [found.get(n, np.full(len(lines), p.nominal)) for n, p in space.accepted.items()]
    solutions = np.array([found[name] for name in gene_names(genes)]).reshape(genes, len(lines))
    table = Table(path, lines, np.column_stack(tasks).astype(float), solutions.T.copy())
    for column, parameter in zip(
        space.meaningful(table.tasks).T, space.accepted.values(), strict=True
    ):
        for row in np.flatnonzero(~parameter.is_possible(column))[:1]:
            raise InputError(f"{table.where(row)}: {parameter.complaint(column[row])}")
    return table


def warn_out_of_range(table: Table, space: TaskSpace) -> None:
    rows = np.flatnonzero(space.out_of_range(table.tasks))
    if len(rows):
        more = f" ({len(rows):,} tasks are out of range in all)" if len(rows) > 1 else ""
        reason = space.why_out_of_range(table.tasks[rows[0]])
        logger.warning("%s: %s%s", table.where(rows[0]), reason, more)


def _find_header(
    rows: Iterator[Row], header: Header, names: Sequence[str], path: Path
) -> tuple[Row, Iterator[Row]]:
    """The header, past any title, and the rows below it."""
    head = list(islice(rows, HEADER_SEARCH_ROWS))
    if not head:
        raise InputError(f"{path} is empty")
    best = max(range(len(head)), key=lambda i: header.count_names(head[i].cells))
    if header.count_names(head[best].cells):
        return head[best], chain(head[best + 1 :], rows)

    first = head[0]
    if len(first.cells) == len(names) and all(_NUMBER.fullmatch(tidy(c)) for c in first.cells):
        logger.warning("%s has no header; taking its columns as %s", path, ", ".join(names[:20]))
        return Row(0, list(names)), chain(head, rows)
    raise InputError(
        f"{path}, line {first.line}: found {', '.join(first.cells[:4]):.80}, but no header that "
        f"names the columns {', '.join(names[:4])}{', ...' if len(names) > 4 else ''}"
    )


def _read_values(
    rows: Iterator[Row], columns: dict[str, int], width: int, path: Path, reader: "_CellReader"
) -> tuple[Ints, Floats]:
    lines, values = array("q"), array("d")
    for line, cells in rows:
        if cells[0].lstrip().startswith("#") and not cells[0].rstrip().endswith(("!", "?", "N/A")):
            continue  # a comment, and not a spreadsheet's error such as #REF!
        try:
            if len(cells) < width or any(cell.strip() for cell in cells[width:]):
                _check_row_width(cells, columns, width)
            values.extend(reader.read(name, cells[at], line) for name, at in columns.items())
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
        lines.append(line)
        if len(lines) > MOST_TASKS:
            raise InputError(f"{path} has more rows than the limit of {MOST_TASKS:,}")
    if not lines:
        raise InputError(f"{path} has a header but no rows; add one for each task")
    if doubt := reader.doubt():
        raise InputError(f"{path}, {doubt}")
    return np.array(lines), np.array(values).reshape(len(lines), len(columns))


def _check_row_width(cells: list[str], columns: dict[str, int], width: int) -> None:
    if len(cells) > width:
        raise InputError(
            f"{len(cells)} cells, but the header has {width}. "
            "With decimal commas, separate the cells by semicolons"
        )
    for name, position in columns.items():
        if position >= len(cells):
            raise InputError(f"{name} is missing: {len(cells)} cells, but the header has {width}")


class _CellReader:
    """Reads numbers and choices, and notices a comma that might group thousands."""

    def __init__(self, space: TaskSpace) -> None:
        self._choices = {p.name: p for p in space.parameters if p.choices}
        self._doubt = ""
        self._saw_decimal_comma = False

    def read(self, name: str, cell: str, line: int) -> float:
        text = tidy(cell)
        if not text:
            raise InputError(f"{name} is empty; fill the cell, or remove the row")
        if choice := self._choices.get(name):
            written = [inert_cell(own) for own in choice.choices]
            return float(written.index(cell)) if cell in written else choice.index_of(cell)
        if not _NUMBER.fullmatch(text):
            text = {"true": "1", "false": "0"}.get(text.lower(), "nan")
        if _COULD_BE_THOUSANDS.fullmatch(text):
            self._doubt = self._doubt or f"line {line}: {name} is {text}"
        elif "," in text:
            self._saw_decimal_comma = True
        number = float(text.replace(",", "."))
        if not math.isfinite(number):
            raise InputError(f"{name} is {cell.strip()!r:.40}; give a finite number")
        return number

    def doubt(self) -> str | None:
        if self._doubt and not self._saw_decimal_comma:
            return f"{self._doubt}, whose comma may group thousands. Write a decimal point"
        return None
