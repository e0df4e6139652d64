"""How a network's inputs and outputs stand for an environment's observations and actions."""

import math
from typing import Any

import numpy as np
from gymnasium import spaces

from monet_ros.arrays import Floats, Mask
from monet_ros.errors import InputError

_UNBOUNDED = 1e15  # environments state no bound as infinity, or as their type's largest number
_WIDE = 1e4
_NOTICEABLE = 1e-3  # of a wide bound


def input_fields(space: spaces.Box, seen: Floats) -> dict[str, Any]:
    """A wide bound counts if the observations `seen` bear it out. Many only stand for none."""
    low, high, has_low, has_high = _bounds(space)
    is_used = np.abs(seen).max(axis=0) > _NOTICEABLE * np.maximum(np.abs(low), np.abs(high))
    low, high = _filled(
        low, high, has_low & (is_used | (low > -_WIDE)), has_high & (is_used | (high < _WIDE))
    )
    reach = np.maximum((high - low) / 2, 1e-12)
    return {"input_middle": ((low + high) / 2).tolist(), "input_reach": reach.tolist()}


def action_fields(
    space: spaces.Space, wanted: tuple[float, float] | None, doubts: list[str]
) -> tuple[int, dict[str, Any]]:
    """With the number of outputs. `wanted` narrows the bounds, or gives those that are lacking."""
    if isinstance(space, spaces.Discrete):
        if wanted:
            raise InputError(f"its actions are {space}, for which `actions` means nothing")
        return int(space.n), {"first_action": int(space.start)}
    box = _as_box(space)
    low, high, has_low, has_high = _bounds(box)
    if wanted:
        low, high = np.maximum(low, wanted[0]), np.minimum(high, wanted[1])
    elif len(open_ended := np.flatnonzero(~(has_low & has_high))):
        (low, high), first = _filled(low, high, has_low, has_high), open_ended[0]
        doubts.append(
            f"{len(open_ended)} of its {len(low)} actions lack a bound, so action {first} goes "
            f"only from {low[first]:g} to {high[first]:g}. Give a range as `actions: [low, high]`"
        )
    is_whole = box.dtype.kind != "f"
    if is_whole:
        low, high = np.ceil(low), np.floor(high)
    if (low > high).any():
        raise InputError(f"actions: that range holds none of {space}")
    fields = {
        "action_shape": box.shape,
        "action_middle": ((low + high) / 2).tolist(),
        "action_reach": ((high - low + is_whole) / 2).tolist(),  # the ends get as much room
    }
    if box.dtype != np.float32:
        fields |= {"action_type": box.dtype.name, "action_bounds": np.c_[low, high].tolist()}
    return math.prod(box.shape), fields


def _as_box(space: spaces.Space) -> spaces.Box:
    if isinstance(space, spaces.MultiBinary):
        return spaces.Box(0, 1, space.shape, np.int8)
    if isinstance(space, spaces.MultiDiscrete):
        first = getattr(space, "start", 0 * space.nvec)
        return spaces.Box(first, first + space.nvec - 1, dtype=space.nvec.dtype.type)
    if not isinstance(space, spaces.Box):
        raise InputError(
            f"its actions are {space}; only a Box, Discrete, MultiDiscrete or MultiBinary is "
            "supported. Wrap it in a gymnasium.ActionWrapper"
        )
    return space


def _bounds(box: spaces.Box) -> tuple[Floats, Floats, Mask, Mask]:
    low, high = (bound.astype(float).ravel() for bound in (box.low, box.high))
    largest = _UNBOUNDED
    if box.dtype.kind == "f":
        largest = min(largest, float(np.finfo(box.dtype.name).max))
    has_low, has_high = box.bounded_below.ravel(), box.bounded_above.ravel()
    return low, high, has_low & (low > -largest), has_high & (high < largest)


def _filled(low: Floats, high: Floats, has_low: Mask, has_high: Mask) -> tuple[Floats, Floats]:
    """Without both bounds, a reach of 1 from the one that there is, or around 0."""
    low = np.where(has_low, low, np.where(has_high, high - 2, -1))
    return low, np.where(has_high, high, low + 2)
