"""What users' domains share."""

import importlib
import signal
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

from monet_ros.domains.base import Cost, Domain
from monet_ros.errors import InputError, MonetError, describe_exception, unknown_name
from monet_ros.tasks.space import TaskSpace
from monet_ros.workers.home import SENDING_HINT, Home, move_in
from monet_ros.workers.process import Worker, WorkerLost

if TYPE_CHECKING:  # the forms need pydantic, which would double a worker's time to start
    from monet_ros.domains.forms import Form

_T = TypeVar("_T")

READING_TIMEOUTS = 5
"""Reading a robot may take as long as this many evaluations."""


class UserDomain(Domain):
    """Its `load` and `evaluate` are for worker processes, whose working folder is its home."""

    cost = Cost.SLOW
    is_users = True
    tolerance = 1e-6
    default_tasks = 200
    home: Home

    def __init__(self, form: "Form") -> None:
        if not form.folder.is_dir():
            raise InputError(f"the domain's folder {form.folder} does not exist")
        self.name = form.domain_name
        self.home = Home(form.folder.resolve(), tuple(form.files))
        self.evaluation_timeout = form.evaluation_timeout
        self.space = TaskSpace(
            tuple(given.parameter(name) for name, given in form.parameters.items())
        )

    def _survey(self, look: Callable[..., _T], *arguments: Any, timeout: float | None = None) -> _T:
        try:
            return call_apart(self.home.folder, look, *arguments, timeout=timeout)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


def call_apart(
    folder: Path, look: Callable[..., _T], *arguments: Any, timeout: float | None = None
) -> _T:
    """Call what runs the user's code in a process of its own, as that may do anything."""
    with closing(Worker(move_in, folder)) as worker:
        try:
            return worker.call(_explained, look, *arguments, timeout=timeout)
        except WorkerLost as error:
            is_endless = str(signal.strsignal(signal.SIGPROF)) in str(error)  # see `time_limit`
            cause = "reading it takes longer than the limit" if is_endless else str(error)
            raise InputError(cause) from None


def import_users(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except (Exception, SystemExit) as error:
        is_absent = isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(
            f"{error.name}."
        )
        if is_absent:
            raise InputError(
                f"there is no module {module}. Put {module.replace('.', '/')}.py beside the "
                "config, or install it"
            ) from None
        hint = f". {SENDING_HINT}" if isinstance(error, ImportError | FileNotFoundError) else ""
        cause = describe_exception(error)[1]
        raise InputError(f"importing {module} failed with {cause}{hint}") from None


def module_of(source: str) -> str:
    return ".".join(Path(source.partition(":")[0].removesuffix(".py")).parts)


def users_callable(source: str, kind: str) -> Callable[..., Any]:
    """From module:name. `kind` is what to call it in an error."""
    found: Any = import_users(module_of(source))
    for name in source.partition(":")[2].split("."):
        if not hasattr(found, name):
            known = [key for key in dir(found) if key[0] != "_" and callable(getattr(found, key))]
            raise unknown_name(f"{kind} in {module_of(source)},", name, known)
        found = getattr(found, name)
    if not callable(found):
        raise InputError(f"{source} is {found!r:.40}, and not a {kind}")
    return found


def _explained(look: Callable[..., _T], *arguments: Any) -> _T:
    try:
        return look(*arguments)
    except MonetError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(describe_exception(error)[1]) from None
