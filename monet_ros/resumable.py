"""Saves and restores the state of a run as plain arrays, without pickles."""

import json
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

_SMALL_VALUES = "values"


class Resumable:
    """An object that is rebuilt by its constructor, then given back its changing attributes.

    Those are named in `persistent`, by it and by its base classes. Each is an array, a random
    generator, a JSON value, another Resumable, or a tuple of such, and stays of that kind.
    """

    persistent: ClassVar[tuple[str, ...]] = ()
    persistent_if_saved: ClassVar[tuple[str, ...]] = ()
    """More of them, which an older checkpoint may lack. Those then stay as they were built."""
    former_names: ClassVar[Mapping[str, str]] = MappingProxyType({})
    """What an older checkpoint calls some of them."""

    def snapshot(self) -> dict[str, np.ndarray]:
        """The state by name. Arrays are not copied."""
        leaves = _leaves(self, "run")
        arrays = {name: leaf for name, leaf in leaves.items() if isinstance(leaf, np.ndarray)}
        small = {name: leaf for name, leaf in leaves.items() if name not in arrays}
        text = json.dumps(small, default=np.generic.item)
        return arrays | {_SMALL_VALUES: np.frombuffer(text.encode(), dtype=np.uint8)}

    def restore(self, snapshot: Mapping[str, np.ndarray]) -> None:
        _restored(self, "run", dict(snapshot) | json.loads(snapshot[_SMALL_VALUES].tobytes()))


def _persistent_names(value: Resumable) -> list[str]:
    names = [name for base in type(value).__mro__ for name in vars(base).get("persistent", ())]
    return [*names, *(n for n in value.persistent_if_saved if getattr(value, n) is not None)]


def _leaves(value: Any, path: str) -> dict[str, Any]:
    if isinstance(value, Resumable):
        parts = {name: getattr(value, name) for name in _persistent_names(value)}
    elif isinstance(value, tuple):
        parts = {str(index): part for index, part in enumerate(value)}
    else:
        return {
            path: value.bit_generator.state if isinstance(value, np.random.Generator) else value
        }
    return {
        name: leaf
        for key, part in parts.items()
        for name, leaf in _leaves(part, f"{path}.{key}").items()
    }


def _restored(value: Any, path: str, leaves: Mapping[str, Any]) -> Any:
    if isinstance(value, Resumable):
        for name in _persistent_names(value):
            inner = f"{path}.{name}"
            if name in value.former_names and not _is_saved(inner, leaves):
                inner = f"{path}.{value.former_names[name]}"
            if name not in value.persistent_if_saved or _is_saved(inner, leaves):
                setattr(value, name, _restored(getattr(value, name), inner, leaves))
        return value
    if isinstance(value, tuple):
        # An older checkpoint may have fewer searches side by side, but never lacks a field.
        parts = [
            _restored(part, f"{path}.{index}", leaves)
            if not (index and isinstance(part, Resumable)) or _is_saved(f"{path}.{index}", leaves)
            else part
            for index, part in enumerate(value)
        ]
        return getattr(value, "_make", tuple)(parts)
    if isinstance(value, np.random.Generator):
        value.bit_generator.state = leaves[path]
        return value
    return leaves[path].copy() if isinstance(value, np.ndarray) else leaves[path]


def _is_saved(path: str, leaves: Mapping[str, Any]) -> bool:
    return path in leaves or any(name.startswith(f"{path}.") for name in leaves)


def stored_value(snapshot: Mapping[str, np.ndarray], attribute: str) -> Any:
    """A JSON attribute of the object that a snapshot was taken of."""
    return json.loads(snapshot[_SMALL_VALUES].tobytes())[f"run.{attribute}"]
