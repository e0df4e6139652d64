"""CartPole-v1 and its policy, with one rollout in each SIMD lane."""

import math

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.simd.compiling import in_groups, inlined, kernel
from monet_ros.simd.functions import sine_cosine, tanh
from monet_ros.simd.lanes import (
    FLOAT64,
    LaneMask,
    Lanes,
    LaneTuple,
    any_lane,
    round_to_float32,
    select,
)
from monet_ros.simd.memory import gather, record_type, scatter

_GRAVITY, _CART_MASS, _PUSH, _STEP = 9.8, 1.0, 10.0, 0.02
_FARTHEST, _STEEPEST = 2.4, 12 * 2 * math.pi / 360
_ROLLOUTS = 10
# What reset(seed=0) to reset(seed=9) draw.
_STARTS = np.array([np.random.default_rng(n).uniform(-0.05, 0.05, 4) for n in range(_ROLLOUTS)])
# 1,000 steps in all. After each stage, running rollouts move into the lanes of failed ones.
_STAGES = (50, 150, 800)
_MOST_AT_ONCE = 4096


class _State(LaneTuple):
    position: Lanes
    velocity: Lanes
    angle: Lanes
    spin: Lanes


class _Rollout(LaneTuple):
    state: _State
    running: Lanes
    steps: Lanes


class _Neuron(LaneTuple):
    bias: Lanes
    weights: _State


class _Design(LaneTuple):
    """A pole and a policy."""

    pole_mass: Lanes
    pole_length: Lanes
    first: _Neuron
    second: _Neuron
    # Only the difference between the two logits matters.
    output_bias: Lanes
    first_weight: Lanes
    second_weight: Lanes


_ROLLOUT, _DESIGN = record_type(_Rollout, FLOAT64), record_type(_Design, FLOAT64)


def mean_steps(tasks: Floats, solutions: Floats) -> Floats:
    """For how long each policy balances its pole, as a mean over the ten starts."""
    designs = np.hstack([tasks, solutions[:, :10], solutions[:, 13:] - solutions[:, 10:13]])
    designs = np.ascontiguousarray(designs, dtype=float)
    steps = np.empty(len(designs))
    for first in range(0, len(designs), _MOST_AT_ONCE):
        steps[first : first + _MOST_AT_ONCE] = _roll_out(designs[first : first + _MOST_AT_ONCE])
    return steps


def _roll_out(designs: Floats) -> Floats:
    fresh = np.column_stack([_STARTS, np.ones(_ROLLOUTS), np.zeros(_ROLLOUTS)])
    rollouts = np.tile(fresh, (len(designs), 1))
    *_, running, steps = rollouts.T
    for stage in _STAGES:
        groups = in_groups(np.flatnonzero(running))
        _advance(rollouts, groups, designs, groups // _ROLLOUTS, stage)
    return steps.reshape(-1, _ROLLOUTS).mean(axis=1)


@kernel("the cartpole")
def _advance(rollouts: Floats, groups: Ints, designs: Floats, owners: Ints, stage: int) -> None:
    for group in range(len(groups)):
        design = gather(_DESIGN, designs, owners[group], 0)
        state, running, steps = gather(_ROLLOUT, rollouts, groups[group], 0)
        for _ in range(stage):
            state = _step(state, design, _pushes_right(state, design))
            steps += running
            upright = (abs(state.position) <= _FARTHEST) & (abs(state.angle) <= _STEEPEST)
            running = select(upright, running, 0.0)
            if not any_lane(running > 0.0):
                break
        scatter(_Rollout(state, running, steps), rollouts, groups[group], 0)


@inlined
def _pushes_right(state: _State, design: _Design) -> LaneMask:
    seen = round_to_float32(state)
    first, second = _activation(design.first, seen), _activation(design.second, seen)
    return design.output_bias + design.first_weight * first + design.second_weight * second >= 0.0


@inlined
def _activation(neuron: _Neuron, seen: _State) -> Lanes:
    position, velocity, angle, spin = neuron.weights * seen
    return tanh(neuron.bias + position + angle + velocity + spin)


@inlined
def _step(state: _State, design: _Design, right: LaneMask) -> _State:
    """Rounds in Gymnasium's order, since a balancing pole soon magnifies a last digit."""
    mass, lever = design.pole_mass + _CART_MASS, design.pole_mass * design.pole_length
    sine, cosine = sine_cosine(state.angle)
    whirl = lever * (state.spin * state.spin) * sine
    shove = select(right, whirl + _PUSH, whirl - _PUSH) / mass
    reach = design.pole_length * (4 / 3 - design.pole_mass * (cosine * cosine) / mass)
    spin_rate = (_GRAVITY * sine - cosine * shove) / reach
    acceleration = shove - lever * spin_rate * cosine / mass
    rates: Lanes = _State(state.velocity, acceleration, state.spin, spin_rate)
    return state + rates * _STEP
