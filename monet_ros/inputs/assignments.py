"""NAME=VALUE pairs, as typed on a command line."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from monet_ros.errors import InputError
from monet_ros.inputs.numbers import parse_real


def parse_assignments(pairs: Iterable[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise InputError(f"{pair!r} is not NAME=VALUE. Join the two with =, without spaces")
        if name in values:
            raise InputError(f"{name} is given twice; give it once")
        values[name] = value
    return values


def parse_by_joint(key: str, text: str) -> dict[str, float]:
    """As in "knee=0.05 hip=-0.1", or with commas."""
    try:
        return parse_task(text.replace(",", " ").split())
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def parse_task(pairs: Iterable[str], choices: Collection[str] = ()) -> dict[str, Any]:
    """Numbers, but for the parameters that are `choices`."""
    task: dict[str, Any] = {}
    for name, text in parse_assignments(pairs).items():
        try:
            task[name] = text if name in choices else parse_real(text)
        except ValueError as error:
            raise InputError(f"{name} is {text!r}; {error}") from None
    return task


def as_assignments(task: Mapping[str, float | str], digits: int) -> str:
    return " ".join(
        f"{name}={value if isinstance(value, str) else format(value, f'.{digits}g')}"
        for name, value in task.items()
    )
