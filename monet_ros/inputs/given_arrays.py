"""Checks the arrays that users' programs hand us."""

import numpy as np
from numpy.typing import ArrayLike

from monet_ros.arrays import Floats
from monet_ros.errors import InputError
from monet_ros.tasks.space import TaskSpace


def task_rows(values: ArrayLike, space: TaskSpace) -> Floats:
    """A choice may be its name, or its index as a number."""
    cells = np.array(values, dtype=object) if space.choice_columns else np.empty(0)
    if cells.shape[1:] == (len(space),):
        for column in space.choice_columns:
            index_of = space.parameters[column].index_of
            cells[:, column] = [index_of(c) if isinstance(c, str) else c for c in cells[:, column]]
        values = cells
    return shaped("tasks", values, (None, len(space)))


def shaped(
    name: str, values: ArrayLike, shape: tuple[int | None, ...], finite: bool = True
) -> Floats:
    """`values` as floats of that shape, in which None stands for any length."""
    try:
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers: {error}") from None
    if array.ndim != len(shape) or any(
        wanted not in (None, actual) for wanted, actual in zip(shape, array.shape, strict=True)
    ):
        raise InputError(f"{name} has shape {array.shape}; give {str(shape).replace('None', 'n')}")
    if finite and not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0].tolist()
        raise InputError(f"{name}{where} is {array[tuple(where)]}; give finite numbers")
    return array
