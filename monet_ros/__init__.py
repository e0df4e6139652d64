"""Find a controller for each of thousands of bodies, and serve the right one to a robot.

The names here are the public API. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from monet_ros.api import Optimizer, check, evaluate, optimize
    from monet_ros.archive.archive import Archive, Match
    from monet_ros.control.walker import Walker
    from monet_ros.errors import InputError, MonetError

__all__ = [
    "Archive",
    "InputError",
    "Match",
    "MonetError",
    "Optimizer",
    "Walker",
    "check",
    "evaluate",
    "optimize",
]

_HOMES = {
    "Archive": "archive.archive",
    "InputError": "errors",
    "Match": "archive.archive",
    "MonetError": "errors",
    "Optimizer": "api",
    "Walker": "control.walker",
    "check": "api",
    "evaluate": "api",
    "optimize": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
