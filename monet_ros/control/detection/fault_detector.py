"""Feeds every detector, and says when a legged body is not what it is believed to be."""

from collections.abc import Iterator, Mapping

import numpy as np

from monet_ros.bodies.design import PAYLOAD, Design
from monet_ros.bodies.faults import Faults
from monet_ros.control.detection import locked_joint, short_leg, weak_joint
from monet_ros.control.detection.findings import Belief, Finding
from monet_ros.control.detection.joint_motion import JointMotion
from monet_ros.control.detection.limp_joint_check import LimpJointCheck
from monet_ros.control.detection.lost_leg import LostLegDetector, frozen_legs
from monet_ros.control.detection.payload import PayloadDetector
from monet_ros.control.detection.tracking import TrackingErrors, strays
from monet_ros.control.estimation.dynamics_estimator import (
    SETTING_OFF_SECONDS,
    Activity,
    DynamicsEstimator,
    Support,
)
from monet_ros.control.estimation.leg_length import LegLengthEstimator
from monet_ros.control.estimation.model_warnings import model_warnings
from monet_ros.control.playback.probe import Probe
from monet_ros.control.sensing.joint_sampler import JointSample

_WARM_UP_SECONDS = 0.4
_MOST_CAUTION = 1.8
_TURNS = 3
_UNREAD_CAUTION = 3.0  # a target stands in for an unread angle, which misplaces that foot
_CAUTION = 1.5  # times the usual evidence, from a robot that stands or is setting off
_STAIRS_CAUTION = 1.25  # a shin that leans on an edge takes a force that is not at its foot


class FaultDetector:
    def __init__(self, design: Design, angle_noise: float) -> None:
        self.dynamics = DynamicsEstimator(design.nominal)
        self._design, self._motion = (
            design,
            JointMotion(design.nominal, self.dynamics.history, angle_noise),
        )
        self._tracking, self._turn = TrackingErrors(len(design.nominal.hinges)), 0
        self._firsts = design.nominal.firsts[:-1]
        self._was_read, self._has_unread_joint = np.ones(len(design.nominal.hinges), bool), False
        self._is_on_steps = False
        self.spares_a_joint = False
        """Its leg then bears little, and rests on its stops, as a short or a limp one would."""
        self.believe({}, reported={})

    @property
    def warnings(self) -> list[str]:
        return model_warnings(self.dynamics, self._payload.has_found_one)

    def believe(self, task: Mapping[str, float], reported: Mapping[str, float] | None) -> None:
        """Go on from this body. With the part of it that was `reported`, all evidence is void."""
        if reported is not None:
            laden = self._design.body(reported)
            self._payload = PayloadDetector(laden, self._design.body(task).payload)
            self._lost_legs = LostLegDetector(laden)
            self._reported = Faults.of(laden, reported)
        # A payload that was found stays among the filter's parameters.
        body = self._design.body({**task, PAYLOAD: self._payload.reported})
        belief = self.belief = Belief(body, task)
        self._lengths = LegLengthEstimator(body.leg_length, belief.faults.length[belief.lasts])
        was_found_limp = (belief.faults.strength == 0) & (self._reported.strength > 0)
        self._limp_joints = LimpJointCheck(was_found_limp & ~belief.is_fixed)
        self._payload.restart()
        self.dynamics.assume(body, belief.faults)

    def update(self, sample: JointSample, activity: Activity) -> Finding | None:
        if support := self.dynamics.update(sample, activity):
            self._add(support)
        is_due = activity.is_on_its_feet
        return next(self._findings(activity.stride_seconds), None) if is_due else None

    def probe(self, seconds: float, activity: Activity) -> Probe | None:
        """After each step: one that is to begin now."""
        is_walking = activity.is_on_its_feet and activity.is_striding
        walked = seconds * is_walking
        return self._limp_joints.update(walked, activity.stride_seconds, self.dynamics.history)

    def _add(self, support: Support) -> None:
        seconds, poses, loads, trunk, is_read, activity = support
        self._lost_legs.add(
            is_read, trunk, loads if self.dynamics.filter.shows_weight else None, seconds
        )
        faults, is_unknown = self.belief.faults, self.belief.is_fixed | ~is_read
        self._has_unread_joint = not (is_read | faults.lost | self._was_read).all()
        self._was_read = is_read
        if not self.dynamics.filter.shows_weight and (recent := self.dynamics.history.last(0.0)):
            is_sound = ~is_unknown & (faults.strength == 1)
            self._tracking.add(recent.angles[0], recent.targets[0], is_sound, seconds)
        if loads is None or self.spares_a_joint or not self.dynamics.filter.shows_weight:
            return
        if self.dynamics.striding_for > SETTING_OFF_SECONDS:
            self._payload.add(self.dynamics.filter.apparent_weight, seconds)
        if trunk is not None and (is_read | faults.lost).all():
            is_unfit = np.logical_or.reduceat(is_unknown | (faults.strength < 0.5), self._firsts)
            self._lengths.add(poses, loads * ~is_unfit, activity.speed * seconds)

    def _findings(self, stride_seconds: float) -> Iterator[Finding]:
        """The surest kinds first. Those that take strides to show are looked for in turn."""
        belief, motion, dynamics = self.belief, self._motion, self.dynamics
        steady_for = dynamics.striding_for - SETTING_OFF_SECONDS
        turn = self._turn = (self._turn + 1) % _TURNS
        doubt = 1 + dynamics.unlearnt if steady_for > 0 else _CAUTION
        softness = max(1 / dynamics.filter.common_gain, 1) if dynamics.filter.shows_weight else 1
        motion.compliance = softness**doubt
        if turn == 0:
            yield from self._lost_legs.returns(belief)
            yield from locked_joint.releases(belief, motion, dynamics.assumed_for)
            yield from self._limp_joints.recoveries(belief)
            yield from frozen_legs(belief, self._reported.locked)
        yield from self._lost_legs.losses(belief, stride_seconds)
        if turn == 1 and steady_for > stride_seconds:  # feet that stay down hold their joints still
            errors = dynamics.filter.torque_errors
            yield from locked_joint.locks(belief, motion, stride_seconds, errors)
        if not dynamics.filter.shows_weight:
            if dynamics.striding_for and not motion.is_stalled(stride_seconds):
                caution = 1 if steady_for > stride_seconds else _CAUTION
                yield from strays(belief, motion, self._tracking, caution)
        elif dynamics.filter.seconds > _WARM_UP_SECONDS:
            caution = max(doubt, min(dynamics.filter.misfit, _MOST_CAUTION))
            caution *= _UNREAD_CAUTION if self._has_unread_joint else 1
            if self._is_on_steps and not belief.faults.is_hurt.any():  # a limp looks like steps
                caution *= _STAIRS_CAUTION
            yield from weak_joint.collapses(belief, motion, stride_seconds)
            yield from weak_joint.changes_of_strength(belief, motion, dynamics.filter, caution)
            if turn == 2:
                yield from self._slow_findings(stride_seconds)

    def _slow_findings(self, stride_seconds: float) -> Iterator[Finding]:
        yield from weak_joint.underestimates(self.belief, self.dynamics.filter)
        # On steps, shins lean on edges. And a policy pushes hard on joints that seem stalled.
        self._is_on_steps = self._lengths.is_on_steps()
        if self._is_on_steps or self._motion.is_stalled(stride_seconds):
            self._payload.restart()
            return
        yield from short_leg.changes_of_length(self.belief, self._lengths)
        yield from self._payload.changes()
