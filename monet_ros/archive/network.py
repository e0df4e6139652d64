"""A small neural network whose weights are a solution's genes."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, Field, PositiveInt, model_validator

from monet_ros.arrays import Floats

Policy = Callable[[ArrayLike], Any]
"""From an observation to an action."""

_NumberType = Literal[
    "float16", "float32", "float64", "float128", "bool",
    "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
]  # fmt: skip


class Network(BaseModel):
    """Dense layers with tanh. For each in turn, the genes hold its weights and then its biases."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    sizes: tuple[PositiveInt, ...] = Field(min_length=2)
    """Of the input, the hidden layers and the output."""
    largest_weight: float = 3.0
    """What a gene of 1 stands for. A gene of 0 is its negative."""
    input_middle: tuple[float, ...]
    input_reach: tuple[float, ...]
    """The network sees (observation - middle) / reach."""
    action_shape: tuple[PositiveInt, ...] = ()
    action_middle: tuple[float, ...] = ()
    action_reach: tuple[float, ...] = ()
    """A continuous action is middle + reach · tanh(output)."""
    first_action: int | None = None
    """A discrete action is this, plus the index of the largest output."""
    action_type: _NumberType = "float32"
    action_bounds: tuple[tuple[float, float], ...] = ()
    """For any other type. An action is rounded if that type is whole, and clipped to these."""

    @model_validator(mode="after")
    def _sizes_fit(self) -> "Network":
        inputs = {self.sizes[0], len(self.input_middle), len(self.input_reach)}
        outputs = {self.sizes[-1], len(self.action_middle), len(self.action_reach)}
        outputs |= {len(self.action_bounds)} if self.is_typed else set()
        is_continuous = self.first_action is None
        if len(inputs) > 1 or (is_continuous and outputs != {np.prod(self.action_shape)}):
            raise ValueError("the sizes do not fit the inputs and actions")
        return self

    @property
    def genes(self) -> int:
        return sum((inputs + 1) * outputs for inputs, outputs in pairwise(self.sizes))

    @property
    def is_typed(self) -> bool:
        """Whether it needs the fields that came with format version 2."""
        return self.action_type != "float32"

    def as_json(self) -> str:
        return self.model_dump_json(
            exclude=None if self.is_typed else {"action_type", "action_bounds"}
        )

    def policy(self, solution: Floats) -> Policy:
        values, layers = self.largest_weight * (2 * solution - 1), []
        for inputs, outputs in pairwise(self.sizes):
            weights, biases, values = np.split(values, [inputs * outputs, (inputs + 1) * outputs])
            layers.append((weights.reshape(inputs, outputs), biases))
        *hidden, (last_weights, last_biases) = layers
        middle, reach = np.array(self.input_middle), np.array(self.input_reach)
        action_middle, action_reach = np.array(self.action_middle), np.array(self.action_reach)
        kind, bounds = np.dtype(self.action_type), np.array(self.action_bounds).T

        def act(observation: ArrayLike) -> Any:
            signal = (np.ravel(observation) - middle) / reach
            for weights, biases in hidden:
                signal = np.tanh(signal @ weights + biases)
            output = signal @ last_weights + last_biases
            if self.first_action is not None:
                return self.first_action + int(output.argmax())
            action = action_middle + action_reach * np.tanh(output)
            if self.is_typed:
                action = np.clip(action if kind.kind == "f" else np.rint(action), *bounds)
            return action.astype(kind).reshape(self.action_shape)

        return act
