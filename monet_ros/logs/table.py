"""A log as a table: `time`, `JOINT.target`, `JOINT.position`, and perhaps an IMU's columns."""

import csv
import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

from monet_ros.control.sensing.readings import Imu
from monet_ros.errors import InputError, closest_name
from monet_ros.inputs.grid import HEADER_SEARCH_ROWS
from monet_ros.inputs.numbers import tidy
from monet_ros.inputs.text import lines_of
from monet_ros.logs.base import Entry, RobotLog, check_radians

logger = logging.getLogger(__name__)

_IMU_COLUMNS = {
    reading: [f"{reading}.{axis}" for axis in ("xyzw" if reading == "orientation" else "xyz")]
    for reading in Imu._fields
}
_SEPARATORS = ",;\t "
_SILENT = {"", "nan", "na", "none", "null"}
_SLOWEST_ROWS, _ROWS_TO_JUDGE = 0.9, 20  # seconds apart, beyond which they are not seconds


class TableLog(RobotLog):
    def __init__(self, path: Path, joints: Sequence[str]) -> None:
        self.path = path
        self._header_line, self._separator, self._titles = _find_header(path)
        places = {title: place for place, title in enumerate(self._titles)}
        self._time = places["time"]
        self._targets, self._angles = (
            {name: places[f"{name}.{kind}"] for name in joints if f"{name}.{kind}" in places}
            for kind in ("target", "position")
        )
        self._imu = [self._whole(columns, places) for columns in _IMU_COLUMNS.values()]
        self.commanded, self.measured = set(self._targets), set(self._angles)
        self.has_imu = any(self._imu)
        for kind, found in (("target", self._targets), ("position", self._angles)):
            if not found:
                wanted = f"{joints[0]}.{kind}"
                near = closest_name(wanted, [t for t in self._titles if t != "time"], cutoff=0.0)
                raise InputError(
                    f"{path} has no {kind} of any joint of this robot: it needs columns such as "
                    f"{wanted}, and has {near or 'none but time'!s:.80}"
                )

    def entries(self, spacing: float = 0.0) -> Iterator[Entry]:
        start, last, rows = math.nan, -math.inf, 0
        for rows, (line, cells) in enumerate(self._rows(), 1):
            try:
                if not (time := self._number(cells, self._time)) >= last:
                    raise InputError(
                        f"time is {cells[self._time]!r:.40}, after {last:g}. It may not go back"
                    )
                start, last = time if rows == 1 else start, time
                if rows == _ROWS_TO_JUDGE and time - start > _SLOWEST_ROWS * rows:
                    raise InputError(
                        f"rows are {(time - start) / (rows - 1):.3g} apart. Give time in seconds"
                    )
                imu = (
                    [self._number(cells, place) for place in places] or None for places in self._imu
                )
                targets, angles = (self._radians(cells, of) for of in (self._targets, self._angles))
                yield Entry(time - start, targets, angles, Imu.lenient(*imu))
            except InputError as error:
                raise InputError(f"{self.path}, line {line}: {error}") from None
        if not rows:
            raise InputError(f"{self.path} has a header but no rows")

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        lines, width = enumerate(lines_of(self.path), 1), len(self._titles)
        for number, line in islice(lines, self._header_line, None):
            if not line.strip(_SEPARATORS + "\n") or line.startswith("#"):
                continue
            cells = _cells(line, self._separator)
            if len(cells) < width and not line.endswith("\n"):
                logger.warning("%s ends within line %d, which is left out", self.path, number)
            elif len(cells) < width or any(cells[width:]):
                raise InputError(
                    f"{self.path}, line {number}: {len(cells)} cells, but the header has {width}"
                )
            else:
                yield number, cells

    def _radians(self, cells: list[str], places: Mapping[str, int]) -> dict[str, float]:
        values = {name: self._number(cells, place) for name, place in places.items()}
        for name, value in values.items():
            check_radians(self._titles[places[name]], value)
        return {name: value for name, value in values.items() if not math.isnan(value)}

    def _number(self, cells: list[str], place: int) -> float:
        try:
            return float(cells[place])
        except ValueError:
            text = tidy(cells[place])
        try:
            return math.nan if text.lower() in _SILENT else float(text.replace(",", "."))
        except ValueError:
            raise InputError(f"{self._titles[place]} is {text!r:.40}; give a number") from None

    def _whole(self, columns: list[str], places: Mapping[str, int]) -> list[int]:
        absent = [column for column in columns if column not in places]
        if 0 < len(absent) < len(columns):
            raise InputError(f"{self.path} lacks the column {absent[0]}, and has others like it")
        return [] if absent else [places[column] for column in columns]


class TableWriter:
    def __init__(self, file: TextIO, joints: Sequence[str]) -> None:
        self._writer, self._joints = csv.writer(file, lineterminator="\n"), joints
        of_joints = (f"{name}.{kind}" for kind in ("target", "position") for name in joints)
        self._writer.writerow(["time", *of_joints, *chain(*_IMU_COLUMNS.values())])

    def add(self, time: float, targets: Mapping[str, float], readings: Mapping[str, Any]) -> None:
        """`readings` are the keywords of the `Walker.step` that gave `targets`."""
        angles = readings.get("joints") or {}
        row = [values.get(name) for values in (targets, angles) for name in self._joints]
        for reading, columns in _IMU_COLUMNS.items():
            row += readings.get(reading) or [None] * len(columns)
        self._writer.writerow("" if cell is None else f"{cell:.5f}" for cell in (time, *row))


def _find_header(path: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(islice(lines_of(path), HEADER_SEARCH_ROWS), 1):
        for separator in _SEPARATORS:
            titles = [_title(cell) for cell in _cells(line.lstrip("#% "), separator)]
            if "time" in titles and any("." in title for title in titles):
                if twice := [title for title in titles if title and titles.count(title) > 1]:
                    raise InputError(f"{path}: the column {twice[0]:.80} appears twice; keep one")
                return number, separator, titles
    raise InputError(
        f"{path} is no log: give a ROS 2 bag, or a table whose header has time, and "
        "JOINT.target and JOINT.position for each joint"
    )


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    if '"' not in line:
        return line.rstrip("\n").split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _title(cell: str) -> str:
    """A joint's name keeps its case."""
    joint, dot, last = tidy(cell).removesuffix("(s)").removesuffix("(rad)").strip().rpartition(".")
    return (joint.lower() if joint.lower() in _IMU_COLUMNS else joint) + dot + last.lower()
