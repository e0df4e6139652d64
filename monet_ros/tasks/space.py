"""Task parameters: their names and ranges, and the distance between two tasks."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.errors import InputError, unknown_name

# Outweighs any difference in the other parameters, so that equal switches come first.
_SWITCH_WEIGHT = 1e3
# A value that is off its range by rounding alone, as after a trip through float32, is inside it.
_RANGE_SLACK = 1e-6


@dataclass(frozen=True)
class Parameter:
    """One way in which tasks differ, in physical units."""

    name: str
    low: float
    high: float
    unit: str = ""
    nominal: float | None = None
    """The value of a parameter that is left out. Without one, it must be given."""
    possible: tuple[float, float] = (-1e100, 1e100)
    """What can be simulated at all, ends included. Wider than the range that is optimised."""
    switch: bool = False
    """Either 0 or 1. Tasks with equal switches are nearer than any others."""
    unless: str | None = None
    """A switch that, when it is 1, makes this parameter meaningless."""
    choices: tuple[str, ...] = ()
    """If it is a choice, their names. A row holds the index, and a task by name the name."""

    @property
    def is_discrete(self) -> bool:
        return self.switch or bool(self.choices)

    @property
    def middle(self) -> float:
        return 0.0 if self.choices else (self.low + self.high) / 2

    def index_of(self, choice: object) -> float:
        """Of a name. A number is taken for an index, unless some name is a number."""
        text, numbers = str(choice).strip(), [_as_number(name) for name in self.choices]
        folded = [name.casefold() for name in self.choices]
        if text.casefold() in folded:
            return float(folded.index(text.casefold()))
        if (number := _as_number(text)) is not None:
            known = numbers if any(n is not None for n in numbers) else range(len(numbers))
            if number in known:
                return float(list(known).index(number))
        raise unknown_name(f"choice of {self.name},", text, self.choices)

    def is_possible(self, values: Floats) -> Mask:
        if self.choices:
            return np.isin(values, np.arange(len(self.choices)))
        if self.switch:
            return (values == 0) | (values == 1)
        return (values >= self.possible[0]) & (values <= self.possible[1])

    def is_in_range(self, values: Floats) -> Mask:
        low, high = self.range_with_slack
        is_inside = (values >= low) & (values <= high)
        return is_inside & self.is_possible(values) if self.is_discrete else is_inside

    @property
    def range_with_slack(self) -> tuple[float, float]:
        slack = 0 if self.is_discrete else _RANGE_SLACK * (self.high - self.low)
        return self.low - slack, self.high + slack

    def complaint(self, value: float) -> str:
        """Why `value` is impossible or out of range."""
        if not math.isfinite(value):
            return f"{self.name} is {value}; give a finite number"
        if self.choices:
            return f"{self.name} is {value:g}; give one of {', '.join(self.choices):.200}"
        if self.switch and value not in (0, 1):
            return f"{self.name} is {value:g}; give 0 or 1"
        if self.low == self.high:
            return f"{self.name} is {value:g}, but this domain holds it at {self.low:g}"
        span = f"{self.low:g} to {self.high:g} {self.unit}".rstrip()
        return f"{self.name} is {value:g}, outside {span}{self._unit_hint(value)}"

    def _unit_hint(self, value: float) -> str:
        smaller_units = {"m": {"millimetres": 1e3, "centimetres": 1e2}, "kg": {"grams": 1e3}}
        for unit, factor in smaller_units.get(self.unit, {}).items():
            if 0 < self.low <= value / factor <= self.high:
                return f". Is it in {unit}?"
        return ""


@dataclass(frozen=True)
class TaskSpace:
    """The parameters of a domain's tasks.

    A task is a row with one value for each of `parameters`. A query may also set `held`
    parameters, which the domain can simulate but does not vary; its row is then longer.
    """

    parameters: tuple[Parameter, ...]
    held: tuple[Parameter, ...] = ()
    most_switches_on: int | None = None

    def __len__(self) -> int:
        return len(self.parameters)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @cached_property
    def accepted(self) -> dict[str, Parameter]:
        """Every parameter that a query may set, in the order of a full row."""
        return {parameter.name: parameter for parameter in self.parameters + self.held}

    @cached_property
    def low(self) -> Floats:
        return np.array([parameter.low for parameter in self.parameters], dtype=float)

    @cached_property
    def high(self) -> Floats:
        return np.array([parameter.high for parameter in self.parameters], dtype=float)

    @cached_property
    def choice_columns(self) -> list[int]:
        return [column for column, parameter in enumerate(self.parameters) if parameter.choices]

    def has_columns_of(self, other: "TaskSpace") -> bool:
        """Whether a row means the same in both."""
        return [(p.name, p.choices) for p in self.parameters] == [
            (p.name, p.choices) for p in other.parameters
        ]

    def row(self, values: Mapping[str, float | str]) -> Floats:
        """The full row of a task given by name. Refuses one that is physically impossible."""
        for name in values:
            if name not in self.accepted:
                raise unknown_name("parameter", name, self.accepted)
        return np.array([_checked(p, values.get(name)) for name, p in self.accepted.items()])

    def row_from_pairs(self, names: Sequence[str], values: Sequence[float]) -> Floats:
        """As `row`, from the two parallel lists of a message, in which a choice is its index."""
        if len(names) != len(values):
            raise InputError(
                f"{len(names)} names but {len(values)} values; give one value for each name"
            )
        if len(set(names)) < len(names):
            repeated = Counter(names).most_common(1)[0][0]
            raise InputError(f"{repeated[:100]} is given twice; give each parameter once")
        return self.row(self._with_choices_named(dict(zip(names, values, strict=True))))

    def middle(self) -> Floats:
        """The nominal task, with the middle of the range where there is no nominal value."""
        return np.array(
            [p.middle if p.nominal is None else p.nominal for p in self.parameters], float
        )

    def named(self, task: Floats) -> dict[str, Any]:
        """A row, short or full, by name. Values are floats, but for the names of choices."""
        return self._with_choices_named(dict(zip(self.accepted, task.tolist(), strict=False)))

    def as_numbers(self, values: Mapping[str, Any]) -> dict[str, float]:
        """For a message: a task by name, with each choice as its index."""
        return {
            name: self.accepted[name].index_of(value) if isinstance(value, str) else value
            for name, value in values.items()
        }

    def _with_choices_named(self, values: dict[str, Any]) -> dict[str, Any]:
        for choice in (self.parameters[column] for column in self.choice_columns):
            if choice.name in values:
                index = values[choice.name]
                if not choice.is_possible(index):
                    raise InputError(choice.complaint(index))
                values[choice.name] = choice.choices[int(index)]
        return values

    def full(self, tasks: Floats) -> Floats:
        """Rows with the held parameters appended, where they are not there yet."""
        if tasks.shape[-1] == len(self.accepted):
            return tasks
        rows = np.empty((*tasks.shape[:-1], tasks.shape[-1] + len(self.held)))
        rows[..., : tasks.shape[-1]], rows[..., tasks.shape[-1] :] = tasks, self._held_values
        return rows

    def meaningful(self, tasks: Floats) -> Floats:
        """Full rows in which each meaningless value, such as a lost leg's length, is nominal."""
        rows = self.full(tasks).copy()
        for column, switch, nominal in self._dependents:
            rows[..., column] = np.where(rows[..., switch] == 1, nominal, rows[..., column])
        return rows

    def departures(self, task: Floats) -> dict[str, float]:
        """By name: where one task is not nominal."""
        row = self.meaningful(task)
        pairs = zip(self.named(row).items(), row, strict=True)
        return {name: value for (name, value), x in pairs if x != self.accepted[name].nominal}

    def scaled(self, tasks: Floats) -> Floats:
        """Coordinates in which the ranges are 0 to 1. Task distance is Euclidean in these."""
        return self._scaled(self.meaningful(tasks))

    def _scaled(self, rows: Floats) -> Floats:
        return (rows[..., : len(self)] - self.low) / (self.high - self.low)

    def ranking_coordinates(self, tasks: Floats) -> Floats:
        """Coordinates for finding the nearest tasks: `scaled`, with the switches put first.

        So are the choices, each of which is equally far from all others.
        """
        weights = [_SWITCH_WEIGHT if p.switch else not p.choices for p in self.parameters]
        indicators = [
            _SWITCH_WEIGHT * (tasks[..., [column]] == np.arange(self.high[column] + 1))
            for column in self.choice_columns
        ]
        return np.concatenate([self.scaled(tasks) * weights, *indicators], axis=-1)

    def out_of_range(self, tasks: Floats) -> Mask:
        """Which tasks lie outside what the domain optimises."""
        rows, (low, high, is_discrete) = self.meaningful(tasks), self._ranges
        is_inside = (rows >= low) & (rows <= high) & ((is_discrete == 0) | (rows == rows.round()))
        return ~is_inside.all(axis=-1) | self._too_many_switches(rows)

    def why_out_of_range(self, task: Floats) -> str | None:
        """The first reason why one task is out of range, or None if it is within."""
        row = self.meaningful(task)
        for parameter, value in zip(self.accepted.values(), row, strict=True):
            if not parameter.is_in_range(value):
                return parameter.complaint(value)
        return self._why_too_many(row) if self._too_many_switches(row) else None

    def _why_too_many(self, row: Floats) -> str:
        on = [name for name, v in self.named(row).items() if self.accepted[name].switch and v]
        return f"{', '.join(on)} are all 1, but at most {self.most_switches_on} may be"

    def _too_many_switches(self, rows: Floats) -> Mask:
        switches = [parameter.switch for parameter in self.accepted.values()]
        most = len(switches) if self.most_switches_on is None else self.most_switches_on
        return rows[..., switches].sum(axis=-1) > most

    @cached_property
    def _ranges(self) -> Floats:
        return np.array([(*p.range_with_slack, p.is_discrete) for p in self.accepted.values()]).T

    @cached_property
    def _held_values(self) -> Floats:
        return np.array([parameter.nominal for parameter in self.held], dtype=float)

    @cached_property
    def _dependents(self) -> list[tuple[int, int, float]]:
        names = list(self.accepted)
        return [
            (column, names.index(p.unless), p.low if p.nominal is None else p.nominal)
            for column, p in enumerate(self.parameters)
            if p.unless is not None
        ]


def _as_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _checked(parameter: Parameter, value: float | str | None) -> float:
    if value is None:
        if parameter.nominal is None:
            example = parameter.choices[0] if parameter.choices else f"{parameter.middle:g}"
            raise InputError(
                f"{parameter.name} is missing and has no nominal value; "
                f"give it, as in {parameter.name}={example}"
            )
        return float(parameter.nominal)
    if parameter.choices:
        return parameter.index_of(value)
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{parameter.name} is {value!r:.40}; give a number") from None
    if not parameter.is_possible(np.asarray(number)):
        raise InputError(parameter.complaint(number))
    return number
