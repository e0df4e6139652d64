"""Sets an environment's attribute by a path, such as model.opt.gravity or model.body_mass.1."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from monet_ros.errors import InputError, unknown_name


def set_attribute(environment: Any, path: str, value: Any, arguments: Collection[str]) -> None:
    """`arguments` are its constructor's, which a misspelt name may have meant."""
    steps, owner = path.split("."), environment
    for depth, step in enumerate(steps):
        parent, owner = owner, _part(owner, step, ".".join(steps[:depth]), arguments)
    if isinstance(owner, np.ndarray) and owner.ndim:
        _set_only_entry(owner, path, value)
    elif isinstance(parent, Mapping):
        parent[step] = value  # type: ignore[index]
    elif step.isdecimal():
        _check_holds(parent, path)
        parent[int(step)] = value
    else:
        setattr(parent, step, value)


def _part(owner: Any, step: str, place: str, arguments: Collection[str]) -> Any:
    if isinstance(owner, Mapping):
        if step not in owner:
            raise unknown_name(f"key of {place},", step, map(str, owner))
        return owner[step]
    if step.isdecimal():
        if not (isinstance(owner, np.ndarray | list) and int(step) < len(owner)):
            raise InputError(f"{place} has no entry {step}")
        return owner[int(step)]
    if hasattr(owner, step):
        return getattr(owner, step)
    if place:
        raise unknown_name(f"attribute of {place},", step, [n for n in dir(owner) if n[0] != "_"])
    numbers = [key for key, value in vars(owner).items() if isinstance(value, int | float)]
    raise unknown_name("attribute or constructor argument", step, sorted({*numbers, *arguments}))


def _set_only_entry(array: np.ndarray, path: str, value: float) -> None:
    """Gravity, for one, is a vector with one entry that is not 0."""
    if array.size > 1 and np.count_nonzero(array) != 1:
        first = path + ".0" * array.ndim
        raise InputError(f"{path} is an array of shape {array.shape}. Name an entry, as in {first}")
    _check_holds(array, path)
    array.flat[np.abs(array).argmax()] = value


def _check_holds(array: Any, path: str) -> None:
    if isinstance(array, np.ndarray) and array.dtype.kind != "f":
        raise InputError(f"{path} is in an array of {array.dtype}, which would round it")
