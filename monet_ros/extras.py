"""Imports libraries that only some features need."""

import importlib
import logging
from functools import cache
from types import ModuleType

from monet_ros.errors import MonetError

logger = logging.getLogger(__name__)


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise MonetError(
            f"this needs {error.name}. In monet_ros's source folder, run: pip install '.[{extra}]'"
        ) from None


def require_numba() -> None:
    if fault := _numba_fault():
        raise MonetError(f"legged robots, cartpole and the fast simulators need Numba. {fault}")


@cache
def has_numba() -> bool:
    """For what can do without it. Warns once if not."""
    if fault := _numba_fault():
        logger.warning("going on with PyBullet alone, which is far slower. %s", fault)
    return not fault


@cache
def _numba_fault() -> str:
    try:
        importlib.import_module("numba")
    except Exception as error:  # beside an old coverage, it is an AttributeError
        if isinstance(error.__context__, KeyboardInterrupt):  # as a compiled module reports Ctrl-C
            raise error.__context__ from None
        cause = f"{type(error).__name__}: {' '.join(str(error).split()):.300}"
        mend = "'coverage>=7.6.1'" if "coverage" in cause else "--upgrade numba"
        return f"Numba cannot be imported ({cause}). Run: pip install {mend}"
    return ""
