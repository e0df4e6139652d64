"""Reads the values of the keys that describe a robot."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress

from pydantic import TypeAdapter, ValidationError

from monet_ros.bodies.body import LONGEST_DELAY
from monet_ros.bodies.faults import KINDS, Kind
from monet_ros.bodies.named_servos import servo_name
from monet_ros.bodies.servos import Servo
from monet_ros.errors import InputError, closest_name, unknown_name
from monet_ros.inputs.numbers import parse_count, parse_real
from monet_ros.inputs.schema import BadOption, as_list

_MOST_FAULTS = 4
_SERVO_KEYS = ("name", "voltage", *Servo.model_fields)
_POSITIVE = ("torque", "speed", "stiffness", "voltage")
_LARGEST_FIGURE = 1e6
_MOST_BACKLASH = 0.3  # rad; more was surely meant as degrees
_OTHER_WORDS = dict.fromkeys(("slop", "play", "slack", "deadband"), "backlash")
_SWITCH = TypeAdapter(bool)

ServoChoices = dict[str, dict[str, float | str]]


def servos(value: object) -> ServoChoices:
    """By glob: figures, and perhaps the `name` of a servo that gives the rest."""
    try:
        if not isinstance(value, Mapping):
            return {"*": _servo(value)}
        shared = {key: item for key, item in value.items() if _is_figure(str(key), item)}
        own = {str(key): _servo(item) for key, item in value.items() if key not in shared}
        return {"*": _servo(shared)} | own if shared else own
    except InputError as error:
        raise BadOption(f"servo: {error}", "servo") from None


def _is_figure(key: str, value: object) -> bool:
    """Rather than a glob. A misspelt figure is one too, so that it is reported as such."""
    if key.lower() in _SERVO_KEYS or isinstance(value, int | float):
        return True
    if not isinstance(value, str):
        return False
    for parse in (parse_real, _SWITCH.validate_python):  # a config's values come as text
        with suppress(ValueError):
            parse(value)
            return True
    return closest_name(key, _SERVO_KEYS, cutoff=0.8) is not None


def _servo(value: object) -> dict[str, float | str]:
    if isinstance(value, str):
        return {"name": servo_name(value)}
    if not isinstance(value, Mapping):
        raise InputError("give a name such as ax-12a, or figures such as {torque: 2, speed: 6}")
    servo: dict[str, float | str] = {}
    for key, item in ((str(key).lower(), item) for key, item in value.items()):
        if key in _OTHER_WORDS:
            raise InputError(f"unknown figure {key!r}. Did you mean {_OTHER_WORDS[key]!r}?")
        if key not in _SERVO_KEYS:
            raise unknown_name("figure", key, _SERVO_KEYS)
        servo[key] = servo_name(str(item)) if key == "name" else _figure(key, item)
    return servo


def _figure(key: str, value: object) -> float:
    if key == "feedback":
        try:
            return _SWITCH.validate_python(value)
        except ValidationError:
            raise InputError(f"feedback is {value!r:.60}; give true or false") from None
    try:
        number = parse_real(value)
    except ValueError as error:
        raise InputError(f"{key} is {value!r:.60}; {error}") from None
    if key == "backlash" and not 0 <= number <= _MOST_BACKLASH:
        raise InputError(
            f"backlash is {number:g}; give radians from 0 to {_MOST_BACKLASH:g}. 1° is 0.0175"
        )
    if not 0 <= number <= _LARGEST_FIGURE or (key in _POSITIVE and not number):
        least = "above 0" if key in _POSITIVE else "from 0"
        raise InputError(f"{key} is {number:g}; give a number {least}, up to a million")
    return number


def delay(value: object) -> tuple[float, float] | None:
    """One number is a range with equal ends."""
    if value is None:
        return None
    try:
        ends = [parse_real(end) for end in (value if isinstance(value, list | tuple) else [value])]
    except ValueError:
        ends = []
    if len(ends) not in (1, 2) or not 0 <= ends[0] <= ends[-1] <= LONGEST_DELAY:
        raise ValueError(
            f"give seconds from 0 to {LONGEST_DELAY:g}, as one number or as [low, high]"
        )
    return ends[0], ends[-1]


def fault_kinds(value: object) -> tuple[Kind, ...]:
    given = [_kind(kind, "faults") for kind in as_list(value)]
    return tuple(kind for kind in KINDS if kind in given)


def fault_counts(value: object) -> int | dict[Kind, int]:
    if isinstance(value, Mapping):
        return {_kind(kind, "most_faults"): _count(count) for kind, count in value.items()}
    return _count(value)


def _kind(name: object, key: str) -> Kind:
    for kind in KINDS:
        if kind == str(name).strip().lower():
            return kind
    raise BadOption(f"{key}: {unknown_name('kind of fault', name, KINDS)}", key)


def _count(value: object) -> int:
    if not 0 <= (count := parse_count(value)) <= _MOST_FAULTS:
        raise ValueError(f"give a count from 0 to {_MOST_FAULTS}, or counts by kind: {{lost: 2}}")
    return count


def direction(value: object) -> tuple[float, ...] | None:
    if value is None:
        return None
    if isinstance(value, str) and (named := re.fullmatch(r"([-+]?)([xyz])", value.strip().lower())):
        return tuple(float(f"{named[1]}1") if axis == named[2] else 0.0 for axis in "xyz")
    try:
        vector = tuple(map(parse_real, as_list(value)))
    except ValueError:
        vector = ()
    if len(vector) != 3 or not 1e-9 < math.hypot(*vector) < 1e9:
        raise ValueError("give an axis of the root link, such as z or -y, or three numbers")
    return vector


def xacro_arguments(value: object) -> dict[str, str]:
    """As the text that xacro's command line would pass."""
    if not isinstance(value, Mapping):
        raise ValueError("give names with their values, as in {use_camera: false}")
    return {
        str(name): str(item).lower()
        if isinstance(item, bool)
        else ""
        if item is None
        else str(item)
        for name, item in value.items()
    }
