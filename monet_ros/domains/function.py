"""A domain that a user's function scores."""

import pickle
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Scores
from monet_ros.domains.user_code import UserDomain, module_of, users_callable
from monet_ros.errors import InputError, WrongShape, describe_exception

if TYPE_CHECKING:  # the forms need pydantic, which would double a worker's time to start
    from monet_ros.domains.forms import FunctionForm

_ONE_AT_A_TIME = "If it takes one task and one solution, say batched: false"


class FunctionDomain(UserDomain):
    default_tasks = 1000

    def __init__(self, form: "FunctionForm") -> None:
        super().__init__(form)
        self.genes, self.rows_per_call, self._batched = form.genes, form.rows_per_call, form.batched
        self._source = form.function if isinstance(form.function, str) else _pickled(form.function)
        if isinstance(self._source, str):
            self.home = replace(self.home, modules=(module_of(self._source),))

    def load(self) -> None:
        source = self._source
        self._function = (
            users_callable(source, "function") if isinstance(source, str) else _unpickled(source)
        )

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        if self._batched:
            return Scores.of(_numbers(self._function(tasks, solutions), (len(tasks),)))
        pairs = zip(tasks, solutions, strict=True)
        return Scores.of(np.array([_numbers(self._function(*pair), ()) for pair in pairs]))


def _numbers(result: object, shape: tuple[int, ...]) -> Floats:
    wanted = f"shape {shape}, a number for each row" if shape else "one number"
    array = np.asarray(result)
    if array.dtype.kind not in "fiub":
        raise WrongShape(f"the function returned {result!r:.60}; it should return {wanted}")
    if array.shape != shape:
        hint = f". {_ONE_AT_A_TIME}" if shape and array.shape != (*shape, 1) else ""
        raise WrongShape(
            f"the function returned shape {array.shape}; it should return {wanted}{hint}"
        )
    return array.astype(float)


def _pickled(function: Callable[..., Any]) -> bytes:
    import cloudpickle  # unlike pickle, it takes lambdas and a script's own functions

    try:
        return cloudpickle.dumps(function)
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"the function cannot be sent to a worker process ({error}). "
            "Put it in a module, and give it as module:function"
        ) from None


def _unpickled(source: bytes) -> Callable[..., Any]:
    try:
        return pickle.loads(source)
    except Exception as error:
        raise InputError(
            f"a worker cannot load the function ({describe_exception(error)[1]}). "
            "Put it in a module, and give it as module:function"
        ) from None
