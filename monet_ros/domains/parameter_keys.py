"""Reads a config's `parameters`: ranges and choices."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

from pydantic import BeforeValidator, ConfigDict, Field

from monet_ros.errors import InputError
from monet_ros.inputs.header import RESERVED_COLUMNS
from monet_ros.inputs.numbers import parse_real
from monet_ros.inputs.schema import BadOption, Listed, Real, Schema
from monet_ros.limits import MOST_CHOICES, MOST_PARAMETERS
from monet_ros.tasks.space import Parameter


def _span(value: object) -> tuple[float, float]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or len(value) != 2:
        raise ValueError("give [low, high]")
    low, high = map(parse_real, value)  # type: ignore[call-overload]
    if not 0 < high - low < 1e100:
        raise ValueError("give [low, high], with low under high")
    return low, high


Span = Annotated[tuple[float, float], BeforeValidator(_span)]


class Range(Schema):
    range: Span
    nominal: Real | None = None
    unit: str = Field(default="", max_length=20)

    def parameter(self, name: str) -> Parameter:
        return Parameter(name, *self.range, self.unit, self.nominal)


class Choice(Schema):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    choices: Listed[str] = Field(min_length=2, max_length=MOST_CHOICES)
    nominal: str | None = None

    def parameter(self, name: str) -> Parameter:
        names = tuple(choice.strip() for choice in self.choices)
        if len({choice.casefold() for choice in names} - {""}) < len(names):
            raise InputError("give each choice a name of its own")
        parameter = Parameter(name, 0, len(names) - 1, choices=names)
        nominal = None if self.nominal is None else parameter.index_of(self.nominal)
        return replace(parameter, nominal=nominal)


def read_parameters(value: object, may_nest: bool = False) -> dict[str, Range | Choice]:
    """With `may_nest`, a name may be a path such as model.opt.gravity."""
    if not isinstance(value, Mapping) or not 1 <= len(value) <= MOST_PARAMETERS:
        raise ValueError(f"name 1 to {MOST_PARAMETERS} with their ranges, as in {{mass: [1, 2]}}")
    found: dict[str, Range | Choice] = {}
    for name, given in value.items():
        keys = given if isinstance(given, Mapping) else {"range": given}
        try:
            _check_name(str(name), found, may_nest)
            found[name] = (Choice if "choices" in keys else Range).read(keys, "key")
            found[name].parameter(name)
        except InputError as error:
            raise BadOption(f"the parameter {name!r:.60}: {error}", str(name).lower()) from None
    return found


def read_ranges(value: object) -> dict[str, Range | Choice]:
    found = read_parameters(value)
    for name in [name for name, given in found.items() if isinstance(given, Choice)]:
        raise BadOption(
            f"the parameter {name!r:.60}: a robot's parameters are ranges. Set a choice under "
            "`arguments`, and make an archive for each",
            name.lower(),
        )
    return found


def _check_name(name: str, earlier: Mapping[str, object], may_nest: bool) -> None:
    def as_in_a_header(text: str) -> str:
        return text.lower().replace("_", "")

    whole = re.sub(r"\.(?=\w)", "_", name) if may_nest and name[:1] != "." else name
    if not (whole.isidentifier() and len(name) <= 60):
        raise InputError("use at most 60 letters, digits and underscores, starting with a letter")
    plain = as_in_a_header(name)
    if plain in map(as_in_a_header, RESERVED_COLUMNS) or re.fullmatch(r"gene\d+", plain):
        raise InputError("tables use that name for a column of their own; choose another")
    if plain in map(as_in_a_header, earlier):
        raise InputError("a table's header could not tell it from an earlier one; rename it")
