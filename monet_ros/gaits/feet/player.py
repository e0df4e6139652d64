"""Plays gaits from Python, a tick at a time, alike to the last digit on every machine."""

import copy
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import MOST_HINGES, MOST_LEGS
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.gaits.feet.foot_trajectories import TICKS_TO_SETTLE, advanced, aim
from monet_ros.gaits.feet.gene_decoding import entry_phases, plan_gaits, sitting_plan
from monet_ros.gaits.feet.parameters import GaitParameters, JointParameters, Stride
from monet_ros.gaits.feet.policy.dense_layers import infer
from monet_ros.gaits.feet.policy.feedback import (
    MOST_ACTIONS,
    MOST_INPUTS,
    HingeReading,
    act,
    observe,
)
from monet_ros.gaits.feet.policy.inputs import ACTIONS_A_LEG
from monet_ros.gaits.feet.policy.residual_policy import NO_POLICY, KernelPolicy
from monet_ros.gaits.feet.state import FootResidual, GaitState, Observation, PlanarTwist
from monet_ros.gaits.feet.trunk_sway import Sway, sway_of
from monet_ros.simd.compiling import in_groups, kernel
from monet_ros.simd.lanes import FLOAT64, leaves
from monet_ros.simd.memory import gather, record_type, scatter, stack

_RHYTHM, _STRIDE, _PIVOT, _STATE, _TWIST, _OBSERVATION = (
    record_type(record, FLOAT64)
    for record in (GaitParameters, Stride, JointParameters, GaitState, PlanarTwist, Observation)
)
_RESIDUAL, _READING = record_type(FootResidual, FLOAT64), record_type(HingeReading, FLOAT64)
_FAINT = 1e-3
_ALL_HINGES = MOST_LEGS * MOST_HINGES
_PHASES_TO_TRY, _SPEED_WEIGHT, _LAG = 12, 0.06, 0.04  # the last two in seconds
_PHASE, _AMPLITUDE, _COMMAND, _STEERING = 0, 1, slice(2, 5), slice(5, 7)  # of a GaitState
_POSITION, _AXIS, _LIMITS = slice(3), slice(3, 6), slice(7, 9)  # among those of JointParameters
_FOOT = slice(-4, -1)  # and of a Stride


class Feedback(NamedTuple):
    """What the policy reads, beside an `Observation`. Arrays have a row for each gait."""

    readings: Floats
    """(gaits, hinges, 3): each `HingeReading`."""
    yaw_rates: Floats
    gains: Floats
    """On the policy's actions, from 0 to 1."""
    seconds: float
    """Since the last."""


_NO_FEEDBACK = Feedback(np.empty((0, 0, 0)), np.empty(0), np.empty(0), 0.0)


class FeetPlayer:
    """A batch of gaits, each on its own body. It starts standing."""

    def __init__(
        self,
        bodies: Skeleton,
        faults: Faults,
        solutions: Floats,
        speed: float,
        policy: KernelPolicy = NO_POLICY,
    ) -> None:
        count, self.policy = len(solutions), policy
        self._residuals = np.zeros((count, len(bodies.lasts), len(leaves(_RESIDUAL))))
        self._plan = self._level_plan = plan_gaits(bodies, faults, solutions, speed, FLOAT64)
        self._bodies, self._faults, self._is_hurt = bodies, faults, faults.is_hurt
        self._groups = in_groups(np.arange(count))
        self._states = np.zeros((count, len(leaves(_STATE))))
        self.sways = np.zeros((count, len(leaves(record_type(Sway)))))
        """At the last tick that took any time."""
        self.targets: Floats = faults.angle.astype(np.float32).astype(float)
        """(gaits, hinges)."""
        self._settle()
        self.stand = self.targets

    @property
    def phases(self) -> Floats:
        """How far each gait is through its cycle. They may be written to."""
        return self._states[:, _PHASE]

    @property
    def is_at_rest(self) -> bool:
        return not self._states[:, _AMPLITUDE].any()

    @property
    def frequencies(self) -> Floats:
        return self._plan.rhythms[:, 0, GaitParameters._fields.index("frequency")]

    @property
    def has_residuals(self) -> bool:
        """Whether the policy has a part in the present targets."""
        return bool(self._residuals[..., :ACTIONS_A_LEG].any())

    def tick(
        self,
        seconds: float,
        commands: Floats,
        observations: Floats,
        feedback: Feedback | None = None,
    ) -> Floats:
        """The next targets, from rows of `PlanarTwist` (gaits, 3) and `Observation` (gaits, 5).

        Without `feedback`, the policy's last actions hold.
        """
        self._tick(seconds, seconds, commands, observations, feedback)
        return self.targets

    def fade_residuals(self, share: float) -> None:
        """Keep only that share of the policy's actions, for want of readings."""
        self._residuals = self._residuals * share * (np.abs(self._residuals) > _FAINT)

    def carry_on(self, other: "FeetPlayer") -> None:
        """Take over in mid-stride, at the same speed and on the same heading.

        It keeps in step, unless a hinge has just failed.
        """
        self._states, self._residuals = other._states.copy(), other._residuals
        has_failed = self._is_hurt & ~other._is_hurt
        entries = entry_phases(has_failed, self._plan.firsts)
        self.phases[:] = np.where(has_failed.any(axis=1), entries, self.phases)
        if other.has_residuals:  # as it was trained: the joints get there as fast as they can
            self.targets = other.targets
        else:
            self._settle()

    def join_in(self, twist: Floats, swings: Floats, speeds: Floats) -> None:
        """Stride at once at this speed, from the phase that is most like a motion under way.

        `swings` are how far the hinges are from their means. It is for a player of one gait.
        """
        self._states[:] = 0
        self._states[:, _AMPLITUDE], self._states[:, _COMMAND] = 1, twist
        self._settle()
        poses = []
        for phase in np.arange(_PHASES_TO_TRY) / _PHASES_TO_TRY:
            self.phases[:] = phase
            self._settle(ticks=2)
            poses.append(self.targets[0])
        cycle, seconds = np.array(poses), 1 / (_PHASES_TO_TRY * self.frequencies[0])
        moves = (np.roll(cycle, -1, axis=0) - np.roll(cycle, 1, axis=0)) / (2 * seconds)
        likeness = (cycle - cycle.mean(axis=0)) @ swings + moves @ speeds * _SPEED_WEIGHT**2
        # The joints are where the targets were a moment ago.
        self.phases[:] = (likeness.argmax() / _PHASES_TO_TRY + _LAG * self.frequencies) % 1
        self._settle()

    def halt(self) -> None:
        """Stand, at once."""
        self._states, self.targets = np.zeros_like(self._states), self.stand
        self.fade_residuals(0)

    def hold_trunk(self, height: float, pitch: float, roll: float) -> Floats:
        """From now on, over the same feet. It returns what that adds to the standing angles."""
        turn, level = Rotation.from_euler("xy", [roll, pitch]).as_matrix().T, self._level_plan
        strides, pivots = level.strides.copy(), level.pivots.copy()
        for vectors in (pivots[..., _POSITION], pivots[..., _AXIS], strides[..., _FOOT]):
            vectors[:] = vectors @ turn
        pivots[:, level.firsts[:-1], 2] += height
        self._plan = level._replace(strides=strides, pivots=pivots)
        standing = self.fork()
        standing.halt()
        standing._settle()
        return standing.targets - self.stand

    def sitting(self, sole_height: float) -> Floats:
        """The targets that put the soles so high in the trunk's frame, or as high as they go."""
        folding = self.fork()
        folding._plan = sitting_plan(self._bodies, self._faults, sole_height, FLOAT64)
        folding.halt()
        folding._settle()
        # The solver counts on a hinge that is at its limit, unless it is told that this is fixed.
        ends = folding._plan.pivots[..., _LIMITS]
        is_at_end = (ends == folding.targets[..., None]).any(axis=-1)
        ends[is_at_end] = folding.targets[is_at_end, None]
        folding._settle()
        return folding.targets

    def forget_heading(self) -> None:
        """For a robot that cannot tell which way it faces."""
        self._states[:, _STEERING] = 0

    def fork(self) -> "FeetPlayer":
        """A player that can run ahead, and leave this one where it is."""
        ahead = copy.copy(self)
        ahead._states = self._states.copy()
        return ahead

    def _settle(self, ticks: int = TICKS_TO_SETTLE) -> None:
        """Bring the feet to where the gait has them at this moment."""
        commands, observations = (
            np.zeros((len(self.targets), len(leaves(r)))) for r in (_TWIST, _OBSERVATION)
        )
        for _ in range(ticks):
            self._tick(0.0, 1.0, commands, observations)

    def _tick(
        self,
        seconds: float,
        reach: float,
        commands: Floats,
        observations: Floats,
        feedback: Feedback | None = None,
    ) -> None:
        """The gait goes on by `seconds`, and the joints go as far as they can in `reach`."""
        self.targets, self.sways = self.targets.copy(), self.sways.copy()
        self._residuals = self._residuals.copy()
        state = self._states, self._residuals, self.targets, self.sways
        given = commands, observations, *(feedback or _NO_FEEDBACK)
        _tick(*self._plan, self.policy, *state, *given, self._groups, seconds, reach)


def observation(orientation: Floats, angular_velocity: Floats, turned: float) -> list[float]:
    """A row for `tick`, from the trunk's quaternion and its rates about its own axes."""
    x, y, z, w = orientation.tolist()
    roll_rate, pitch_rate, _ = angular_velocity.tolist()
    return [2 * (x * z - y * w), 2 * (y * z + x * w), -pitch_rate, roll_rate, turned]


@kernel("the gait player")
def _tick(
    firsts: Ints,
    rhythms: Floats,
    strides: Floats,
    pivots: Floats,
    policy: KernelPolicy,
    states: Floats,
    residuals: Floats,
    targets: Floats,
    sways: Floats,
    commands: Floats,
    observations: Floats,
    readings: Floats,
    yaw_rates: Floats,
    gains: Floats,
    since_feedback: float,
    groups: Ints,
    seconds: float,
    reach: float,
) -> None:
    own_strides, own_pivots = stack(_STRIDE, MOST_LEGS), stack(_PIVOT, _ALL_HINGES)
    own_residuals, own_readings = stack(_RESIDUAL, MOST_LEGS), stack(_READING, _ALL_HINGES)
    inputs, actions = stack(FLOAT64, MOST_INPUTS), stack(FLOAT64, MOST_ACTIONS)
    angles, legs = stack(FLOAT64, _ALL_HINGES), len(firsts) - 1
    for rows in groups:
        for leg in range(legs):
            own_strides[leg] = gather(_STRIDE, strides, rows, leg)
            own_residuals[leg] = gather(_RESIDUAL, residuals, rows, leg)
        for hinge in range(firsts[-1]):
            own_pivots[hinge] = gather(_PIVOT, pivots, rows, hinge)
            angles[hinge] = gather(FLOAT64, targets, rows, hinge)
        rhythm, observed = (
            gather(_RHYTHM, rhythms, rows, 0),
            gather(_OBSERVATION, observations, rows, 0),
        )
        state, command = gather(_STATE, states, rows, 0), gather(_TWIST, commands, rows, 0)
        state = advanced(state, rhythm, command, observed, seconds)
        if len(readings) and len(policy[0]):
            for hinge in range(firsts[-1]):
                own_readings[hinge] = gather(_READING, readings, rows, hinge)
            is_mirrored = observe(
                policy, state, observed, gather(FLOAT64, yaw_rates, rows, 0), rhythm, own_strides,
                own_pivots, firsts, own_readings, own_residuals, inputs,
            )  # fmt: skip
            infer(policy, inputs, actions)
            gain = gather(FLOAT64, gains, rows, 0)
            act(actions, is_mirrored, gain, own_residuals, legs, since_feedback)
            for leg in range(legs):
                scatter(own_residuals[leg], residuals, rows, leg)
        aim(
            state, observed.tilt, rhythm, own_strides, own_pivots, firsts, own_residuals, angles,
            reach,
        )  # fmt: skip
        scatter(state, states, rows, 0)
        if seconds:
            scatter(sway_of(observed, state, rhythm, seconds), sways, rows, 0)
        for hinge in range(firsts[-1]):
            scatter(angles[hinge], targets, rows, hinge)
