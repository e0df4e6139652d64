"""Plays the gaits of a `legged` archive, and blends into them from any pose."""

import copy
import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from monet_ros.archive.contents import Contents
from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.abilities import FASTEST_ASIDE, FASTEST_BACK, FASTEST_TURN
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.command import STAND, GaitCommand, Posture, TopSpeeds
from monet_ros.control.estimation.attitude import Attitude
from monet_ros.control.estimation.leg_odometry import LegOdometer
from monet_ros.control.estimation.root_odometry import RootPose
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.estimation.weight_support import legs_bear_weight
from monet_ros.control.health import Health
from monet_ros.control.playback.base import Playback
from monet_ros.control.playback.blend import RISEN, SWITCH_SECONDS, Blend
from monet_ros.control.playback.get_up_choices import get_up_choices
from monet_ros.control.playback.policy_feedback import PolicyFeedback
from monet_ros.control.playback.posture import PostureFollower
from monet_ros.control.playback.probe import Probe
from monet_ros.control.safety.limits import Limits
from monet_ros.control.watching import Watched
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.errors import InputError
from monet_ros.gaits.feet.genes import gene_count
from monet_ros.gaits.feet.player import Feedback, FeetPlayer
from monet_ros.gaits.feet.policy.residual_policy import for_kernels
from monet_ros.gaits.feet.sitting import rest_poses, sole_height
from monet_ros.gaits.get_up.motions import seconds_a_pose
from monet_ros.gaits.get_up.sequence import GetUpSequence, RestPoses
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import HORIZON_SECONDS, POINT_SECONDS, Trajectory, point_times
from monet_ros.physics.pose import FALL_ANGLE

EXTENDING_SECONDS = 0.8

_DEEPEST_CROUCH = 0.75  # of the way to sitting
_FADING_SECONDS, _JOINING_SECONDS = 0.1, 0.1
_SITTING_SPEED = 0.65  # rad/s on average; the trunk lands before the legs slow down
_FOLDED = 0.7  # radians from the stand
_STRIDES_TO_PLACE_FEET = 1.5


class FeetPlayback(Playback):
    fall_angle = FALL_ANGLE
    steers = True
    full_speed: float
    withholds_policy = False

    def __init__(self, archive: Contents) -> None:
        design, policy = from_archive(archive).robots.design, archive.residual_policy
        joints, self._archive = design.nominal.joints, archive
        self.servo_law = ServoLaw.of([joint.servo for joint in joints])
        self._posture = PostureFollower(design.nominal)
        self.joint_names = [joint.name for joint in joints]
        self.rest = np.array([joint.stand for joint in joints])
        self.full_speed, self.root_orientation = design.speed, design.nominal.root_orientation
        self.moved_joints = len(design.nominal.hinges)
        self._design, self._attitude = design, Attitude()
        self._policy, self.cruising_speed = for_kernels(policy), design.cruising_speed
        self._feedback = PolicyFeedback(self.moved_joints) if policy else None
        self._command: GaitCommand | None = None  # while it holds its pose
        self._sits, self._strides_without_policy = False, 0.0
        self._probe: Probe | None = None
        self._seat: Floats | None = None
        self._targets: Floats | None = None
        self._blend = Blend(0 * self.rest)
        self._load(np.full(gene_count(len(design.nominal.legs)), 0.5), {})

    @property
    def targets(self) -> Floats | None:
        return self._targets

    @property
    def stand(self) -> Floats:
        return self.whole_pose(self._player.stand[0])

    @property
    def is_walking(self) -> bool:
        return self._command not in (None, STAND)

    @property
    def is_rising(self) -> bool:
        if self._command is None and self._targets is not None:
            return bool(np.abs(self._targets - self.stand).max() > RISEN)
        return self._blend.is_rising

    @property
    def twist(self) -> Floats:
        """That the gait is making for: m/s ahead, m/s to the left, and rad/s."""
        pace, turn_rate, side_pace = STAND if self._blend.is_rising else self._command or STAND
        limit = self._speed_limit
        pace = min(max(pace * (self.full_speed / limit), -FASTEST_BACK), 1)
        side_pace = min(max(side_pace * (self.full_speed / limit), -FASTEST_ASIDE), FASTEST_ASIDE)
        excess = max(math.hypot(pace, side_pace), 1)
        ahead, left = limit * pace / excess, limit * side_pace / excess
        return np.array([ahead, left, min(max(turn_rate, -FASTEST_TURN), FASTEST_TURN)])

    @property
    def stride_seconds(self) -> float:
        return 1 / float(self._player.frequencies[0])

    @property
    def sway(self) -> Floats:
        """The `Sway` of the last tick, with NaN for what the IMU did not give."""
        has_tilt, has_turn = bool(self._attitude.pitch_roll), self._attitude.turned is not None
        return np.where(np.tile([has_tilt, has_tilt, has_turn], 3), self._player.sways[0], np.nan)

    @property
    def uses_policy(self) -> bool:
        return self._feedback is not None and self._feedback.is_on and not self.withholds_policy

    @property
    def _speed_limit(self) -> float:
        """Only a policy makes more than the cruising speed safe, and only with one hurt leg."""
        is_held_back = self._feedback is not None and not (
            self.uses_policy and self._hurt_legs <= 1
        )
        return self.cruising_speed if is_held_back else self.full_speed

    def top_speeds(self, gait_speed: float) -> TopSpeeds:
        speed = self._speed_limit
        speed = min(speed, gait_speed) if speed == self.full_speed else speed
        return TopSpeeds(speed, FASTEST_BACK * speed, FASTEST_ASIDE * speed, FASTEST_TURN)

    def describe(self, health: Health) -> None:
        if self._feedback:
            health.values["policy"] = "on" if self.uses_policy else "off"

    def take_archive_of(self, newer: Playback) -> None:
        assert isinstance(newer, FeetPlayback)
        self._archive = newer._archive
        self._player.policy = self._policy = newer._policy
        self._feedback = newer._feedback and (self._feedback or newer._feedback)
        if not self._feedback:
            self._player.fade_residuals(0)

    def check_body(self, task: Mapping[str, float]) -> None:
        self._design.body(task)

    def check_gait(self, solution: Floats, task: Mapping[str, float]) -> None:
        copy.copy(self)._load(solution, task)

    def delay(self, usual: float) -> float:
        return self._design.nominal.usual_delay(usual)

    def new_odometer(self) -> LegOdometer:
        return LegOdometer(self._design)

    def urdf(self) -> str:
        return self._design.urdf({})

    def dimensions(self) -> list[float]:
        body = self._design.nominal
        return [*super().dimensions(), body.leg_length, body.mass]

    def legs_bear_weight(self, angles: Floats) -> bool:
        if self._targets is None:
            return False
        body, hinges = self._design.body(self._task), slice(self.moved_joints)
        faults = Faults.of(body, self._task)
        return legs_bear_weight(body, faults, self._targets[hinges], angles[hinges])

    def start(self, pose: Floats) -> None:
        self._targets = self.limits.clip(pose)
        self._ease_to_rest()

    def play(self, solution: Floats, task: Mapping[str, float]) -> None:
        if np.array_equal(solution, self._solution) and task == self._task:
            return
        before, is_gentle = self._player, self._blend.is_rising or self._seat is not None
        self._load(solution, task)
        if not self._posture.is_level:
            self._posture.apply_to(self._player)
        self._player.carry_on(before)
        if self._targets is not None and is_gentle:
            self._ease_to_rest()
        elif self._targets is not None:
            self._blend = Blend(self._targets - self.whole_pose(self._player.targets[0]))

    def crouch_and_extend(self, regained: Mask) -> None:
        """Fold all legs as far as the most folded is now, and extend them together as it walks.

        A robot that kneels would be thrown over by the one straight leg that it has `regained`.
        """
        if self._targets is None or self._blend.is_rising or self._sits:
            return
        folding, hinges = self._sitting_pose() - self.stand, slice(len(regained))
        firsts = self._design.nominal.firsts[:-1]
        folded, most = (
            np.add.reduceat((offsets * folding)[hinges] * ~regained, firsts)
            for offsets in (self._targets - self.stand, folding)
        )
        share = np.clip((folded / (most + 1e-9)).max(), 0, _DEEPEST_CROUCH)
        self._blend = Blend(share * folding, seconds=EXTENDING_SECONDS)

    def join_in(self, watched: Watched, twist: Floats) -> None:
        assert self._targets is not None
        hinges, is_free = slice(self.moved_joints), ~self._is_fixed
        self._player.join_in(
            twist, watched.swings[hinges] * is_free, watched.speeds[hinges] * is_free
        )
        pose = self.whole_pose(self._player.targets[0])
        self._blend = Blend(self._targets - pose, seconds=_JOINING_SECONDS)
        self._command, self._strides_without_policy = STAND, 0.0

    def is_folded(self, angles: Floats) -> bool:
        """Whether most legs are nearer to sitting than to standing."""
        firsts, hinges = self._design.nominal.firsts[:-1], slice(self.moved_joints)
        folding, offsets = self._whole_folding, (angles - self.rest)[hinges]
        folded, most = (np.add.reduceat(way * folding, firsts) for way in (offsets, folding))
        return bool(np.median(folded / (most + 1e-9)) > _DEEPEST_CROUCH)

    @cached_property
    def root_pose(self) -> RootPose:
        body = self._design.nominal
        x, y, z = body.root_position
        return super().root_pose._replace(position=(x, y, z + body.height))

    @cached_property
    def _whole_folding(self) -> Floats:
        body = self._design.nominal
        return rest_poses(body, Faults.of(body, {}).rows(None)).tuck[0] - body.stand

    def add_probe(self, probe: Probe) -> None:
        """Until it is over, or the gait changes."""
        middle = (self.limits.lower + self.limits.upper)[: self.moved_joints] / 2
        inwards = np.where(self._player.targets[0] < middle, probe.amplitudes, -probe.amplitudes)
        self._probe, self._probed_for = probe._replace(amplitudes=inwards), 0.0

    def sit(self, sits: bool) -> None:
        """One that walks first comes to a stand."""
        self._sits = sits
        if (sits and self._player.is_at_rest) != (self._seat is not None):
            self._ease_to_rest()

    def set_posture(self, posture: Posture) -> None:
        self._posture.ask(posture)

    def get_up_sequence(self) -> GetUpSequence:
        assert self._targets is not None
        body = self._design.body(self._task)
        rest = RestPoses(
            *(rows[0] for rows in rest_poses(body, Faults.of(body, self._task).rows(None)))
        )
        choices, pace = (
            get_up_choices(self._archive, self._task),
            seconds_a_pose(self._design.nominal),
        )
        return GetUpSequence(self._targets[: self.moved_joints], rest, choices, pace)

    def drive(self, command: GaitCommand) -> None:
        if self._command is None and self._targets is not None:
            self._ease_to_rest()
        self._command = command

    def hold(self) -> None:
        self._command = None

    def sense(self, estimate: StateEstimate) -> Attitude:
        return self._feedback.sense(estimate, self.absent) if self._feedback else estimate.attitude

    def advance(self, seconds: float, attitude: Attitude) -> None:
        seconds, self._attitude = min(seconds, HORIZON_SECONDS), attitude
        ticks = max(math.ceil(seconds / POINT_SECONDS - 0.2), 1)
        feedback = self._feedback.take() if self._feedback else None
        if self._command is not None and not (self._blend.is_rising or self._sits):
            self._posture.advance(seconds, self._player)
        if self._player.is_at_rest:
            self._player.fade_residuals(0)  # they move nothing, so the policy would wind them up
        else:
            self._strides_without_policy -= seconds / self.stride_seconds
        if self._feedback and (self._strides_without_policy > 0 or not self.uses_policy):
            feedback = None
            self._player.fade_residuals(math.exp(-seconds / _FADING_SECONDS))
        for tick in range(ticks):
            turned = attitude.turned and attitude.turned / ticks
            self._tick(seconds / ticks, turned, None if tick else feedback)
        if self._feedback and self._targets is not None:
            self._feedback.note_targets(self._targets)

    def trajectory(self) -> Trajectory:
        ahead = copy.copy(self)
        ahead._player, ahead._blend = self._player.fork(), copy.copy(self._blend)
        times = point_times(TICK_SECONDS)
        turned = None if self._attitude.turned is None else self.twist[2] * times[0]
        return Trajectory(times, np.array([ahead._tick(times[0], turned) for _ in times]))

    def _load(self, solution: Floats, task: Mapping[str, float]) -> None:
        body = self._design.body(task)
        if np.shape(solution) != (genes := gene_count(len(body.legs)),) or not np.all(
            np.abs(solution - 0.5) <= 0.5
        ):
            raise InputError(f"a gait of this robot needs {genes} genes from 0 to 1")
        faults = Faults.of(body, task).rows(None)
        gait = solution[None], self.full_speed, self._policy
        self._player = FeetPlayer(Skeleton.of(body), faults, *gait)
        self._solution, self._task = solution, dict(task)
        self._hurt_legs = faults.hurt_legs(body.firsts).sum()
        self._probe = None
        self._is_fixed, self._fixed_at = (faults.locked | faults.lost)[0], faults.angle[0]
        self.absent = np.append(faults.lost[0], np.zeros(len(body.held))).astype(bool)
        self.limits = Limits(*np.array([(j.lower, j.upper, j.servo.speed) for j in body.joints]).T)

    def _ease_to_rest(self) -> None:
        """To its stand, or to sitting."""
        assert self._targets is not None
        self._posture.start_over(self._player)
        self._player.halt()
        self._probe = None
        self._seat = self._sitting_pose() if self._sits else None
        rest = self.stand if self._seat is None else self._seat
        lowering = np.abs(self._targets - rest).max() / _SITTING_SPEED * self._sits
        self._blend = Blend(self._targets - rest, rises=True, seconds=max(lowering, SWITCH_SECONDS))
        if np.abs(self._blend.left).max() > _FOLDED:
            # Feet stick where they were as it rises, which the policy would take for a push.
            self._strides_without_policy = _STRIDES_TO_PLACE_FEET

    def _sitting_pose(self) -> Floats:
        return self.whole_pose(self._player.sitting(sole_height(self._design.body(self._task)))[0])

    def _tick(
        self, seconds: float, turned: float | None, feedback: Feedback | None = None
    ) -> Floats:
        """Without `feedback`, the policy's last actions hold."""
        assert self._targets is not None
        if self._command is None:
            return self._targets
        pose = self._stride(seconds, turned, feedback) if self._seat is None else self._seat
        wanted = pose + self._blend.after(seconds)
        self._targets = self.limits.towards(self._targets, wanted, seconds)
        return self._targets

    def _stride(self, seconds: float, turned: float | None, feedback: Feedback | None) -> Floats:
        twist, attitude = self.twist, self._attitude
        if turned is None:
            turned = twist[2] * seconds
            self._player.forget_heading()
        tilt = self._posture.tilt_error(attitude.pitch_roll) if attitude.pitch_roll else (0, 0)
        observation = [*tilt, *(attitude.rates or (0, 0)), turned]
        [targets] = self._player.tick(
            seconds,
            twist[None],
            np.array([observation], float),
            self._posture.as_if_level(feedback),
        )
        if self._probe:
            self._probed_for += seconds
            targets = targets + self._probe.offsets(self._probed_for)
        return self.whole_pose(targets)

    def whole_pose(self, of_hinges: Floats) -> Floats:
        pose = self.rest.copy()
        pose[: len(of_hinges)] = np.where(self._is_fixed, self._fixed_at, of_hinges)
        return self.limits.clip(pose)
