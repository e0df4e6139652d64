"""The control loop. `Walker` and the controller node are both shells over it. It has no clock."""

from collections.abc import Mapping

import numpy as np

from monet_ros.archive.archive import Match
from monet_ros.arrays import Floats
from monet_ros.control.adaptation.selection import Selection
from monet_ros.control.command import (
    FULL_AHEAD,
    STAND,
    GaitCommand,
    Posture,
    TopSpeeds,
    VelocityCommand,
)
from monet_ros.control.estimation.attitude import Attitude
from monet_ros.control.estimation.state_estimator import StateEstimate, StateEstimator
from monet_ros.control.getting_up import GettingUp
from monet_ros.control.playback.base import Playback
from monet_ros.control.recovery.base import Recovery
from monet_ros.control.safety.gates import Gate, Source
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.control.sensing.readings import Readings
from monet_ros.control.sensing.validator import Validator
from monet_ros.control.start_pose import StartPose
from monet_ros.control.state_machine import ControlState, Guards, next_state
from monet_ros.control.torque_limiter import TorqueLimiter, checked_shares
from monet_ros.control.watching import Watched, Watcher
from monet_ros.errors import InputError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import Trajectory

_WATCHED_DELAY = 0.005  # seconds, until it has learnt better


class ControlLoop:
    def __init__(
        self,
        selection: Selection,
        playback: Playback,
        mounting: Mounting,
        recovery: Recovery,
        gate: Gate,
        *,
        goes_on_after_a_fall: bool,
    ) -> None:
        """Unless it goes on by itself once it is upright, a fall lasts until `resume`."""
        self.selection, self.playback = selection, playback
        self.recovery, self._validator = recovery, _validator_for(playback, mounting)
        self.estimator, self.odometer = _estimator_for(playback), playback.new_odometer()
        self.state = ControlState.STANDING
        self.command = VelocityCommand()
        self.obeyed = STAND
        """What the gait was last asked for."""
        self.start_pose = StartPose(gate)
        self._gate, self._goes_on_after_a_fall = gate, goes_on_after_a_fall
        self._playing: Match | None = None
        self.gets_up_unasked = False
        self._getting_up, self._is_asked_to_sit, self._posture = GettingUp(), False, Posture()
        self._limiter: TorqueLimiter | None = None
        self._watcher: Watcher | None = None
        self._watched: Watched | None = None
        self.attitude = Attitude()

    def step(self, seconds: float, readings: Readings) -> Trajectory | None:
        """Targets for the servos, `seconds` after the last. None while it waits for their pose."""
        self._take_over()
        estimate = self._estimate(seconds, readings)
        self.recovery.detect(estimate, self.state, self.obeyed)
        self.recovery.adapt(estimate, self.state, self.obeyed)
        self.follow_selection()
        has_pose = self.start_pose.synchronize(
            self.playback,
            estimate.angles,
            readings.is_starting_up,
            self.state is ControlState.GETTING_UP,
        )
        if self.state.is_down and self._gate.is_settled and self.playback.servo_law:
            self._getting_up.update(estimate, self.playback)
            # Legs that swing may seem to bear its weight, and its IMU to be upside down.
            self.estimator.has_tipped_over |= self._getting_up.is_under_way
        self._enter(next_state(self.state, self._guards(estimate)))
        return self._send(self._play(estimate), estimate) if has_pose else None

    def watch(self, seconds: float, commands: Trajectory, readings: Readings) -> None:
        """In place of `step`, while another controller sends these, as the servos have them.

        A joint that they leave out is NaN. The next `step` takes over from the one that is due now.
        """
        playback, estimate = self.playback, self._estimate(seconds, readings)
        if self._watcher is None:
            self._watcher = Watcher(playback.stand, playback.moved_joints)
            self._is_asked_to_sit = False
            self.recovery.end_trials("another controller took over")
        targets = self._watcher.filled(self._validator.in_urdf_terms(commands.positions))
        due = targets[np.argmin(np.abs(commands.times - seconds))]
        self._watched = watched = self._watcher.update(estimate, due)
        self.recovery.watch(estimate, watched, self.odometer.recent)
        self.follow_selection()
        is_down = estimate.is_tipped or (self.state.is_down and not estimate.is_upright)
        self._enter(ControlState.FALLEN if is_down else ControlState.WATCHING)
        self._getting_up.cancel()
        playback.sit(False)
        playback.start(due)
        playback.hold()
        playback.advance(seconds, playback.sense(estimate))
        self._expect(estimate.time + playback.delay(usual=_WATCHED_DELAY) + commands.times, targets)

    @property
    def warnings(self) -> list[str]:
        parts = self._validator, self.estimator, self.recovery, self._getting_up, self._limiter
        return [warning for part in parts if part for warning in part.warnings]

    @property
    def is_striding(self) -> bool:
        return self._watched.is_striding if self._watched else self.state is ControlState.WALKING

    @property
    def mounting(self) -> Mounting:
        return self._validator.mounting

    @property
    def top_speeds(self) -> TopSpeeds:
        if not self.recovery.can_walk:
            return TopSpeeds()
        return self.playback.top_speeds(max(self.recovery.gait_speed, 0.0))

    def follow_selection(self) -> None:
        """Take up a body that was reported, or a gait that was chosen, since the last call."""
        self.recovery.follow_selection()
        match = self.selection.match
        if match is not None and match is not self._playing:
            self.playback.play(match.solution, self.selection.played_task)
            self.odometer.assume(self.selection.task)
            self._playing = match

    def sit(self) -> None:
        """Until `get_up`."""
        self._require_legged("sit")
        self._is_asked_to_sit = True

    def get_up(self) -> None:
        """From sitting, a stop or a fall."""
        self._require_legged("get up")
        self._is_asked_to_sit = False
        if self.state is ControlState.STOPPED:
            self.restart()
        self._getting_up.request()

    def set_posture(self, posture: Posture) -> None:
        self._require_legged("hold a posture")
        self._posture = posture
        self.playback.set_posture(posture)

    def spare(self, shares: Mapping[str, float]) -> None:
        """These joints and no others, each to its share of its torque."""
        if shares:
            self._require_legged("spare a motor")
        names, law = self.playback.joint_names, self.playback.servo_law
        shares = checked_shares(shares, names[: self.playback.moved_joints])
        if shares != self.selection.spared:
            self._limiter = TorqueLimiter(law, names, shares) if law and shares else None
            self.selection.spare(shares)
            self.follow_selection()

    def stop(self) -> None:
        self._getting_up.cancel()
        if self.state is ControlState.GETTING_UP:
            self.state = ControlState.FALLEN
        elif not self.state.holds_still:
            self.state = ControlState.STOPPED

    def resume(self, readings: Readings) -> None:
        """After a stop or a fall, from wherever the robot has been put."""
        if self.estimator.is_tipped(self.mounting.of_root(readings.imu, readings.imu_frame)):
            raise InputError("the robot is tipped over; set it upright first")
        if self.state.holds_still:
            self.restart()
        if self.state is not ControlState.GETTING_UP:
            self.start_pose.check()

    def restart(self) -> None:
        """The next step begins at the measured pose."""
        self.start_pose.forget()
        self._watched = self._watcher = None
        self._getting_up.cancel()
        if self.estimator.is_toppling:  # a caller may have stopped stepping as the robot fell
            self.state = ControlState.FALLEN
        self._enter(ControlState.RISING)

    def refit(self, playback: Playback, mounting: Mounting, recovery: Recovery) -> None:
        """Go on from the present pose with another description of the same joints."""
        if playback is not self.playback:
            before, self.estimator = self.estimator, _estimator_for(playback)
            self.estimator.has_inverted_imu = before.has_inverted_imu
            self.estimator.has_reversed_imu = before.has_reversed_imu
            odometer, self.odometer = self.odometer, playback.new_odometer()
            self.odometer.go_on_from(odometer)
            if self.playback.targets is not None:
                playback.start(self.playback.targets)
        self.playback, self.recovery = playback, recovery
        self._validator = _validator_for(playback, mounting)
        if playback.servo_law:
            self.set_posture(self._posture)
            shares, self.selection.spared = self.selection.spared, {}
            self.spare(shares)

    def _estimate(self, seconds: float, readings: Readings) -> StateEstimate:
        checked = self._validator.checked(seconds, readings, self.is_striding)
        estimate = self.estimator.update(seconds, checked)
        self.attitude = estimate.attitude
        twist = self.playback.twist_of(self.obeyed, self.recovery.gait_speed)
        self.odometer.update(estimate, twist, self.state.is_on_its_feet)
        if self.odometer.contradicts_imu:
            self.estimator.distrust_imu()
        return estimate

    def _require_legged(self, action: str) -> None:
        if self.playback.servo_law is None:
            raise InputError(f"only the robot of a `legged` archive can {action}")

    def _enter(self, state: ControlState) -> None:
        if self.state is ControlState.FALLEN and state is not ControlState.FALLEN:
            self.recovery.go_on_after_a_fall()
            self.follow_selection()
        if not state.is_down:
            self._getting_up.cancel()
        elif self.gets_up_unasked and not (self.state.is_down or self.state.holds_still):
            self._getting_up.request()
        self.state = state

    def _guards(self, estimate: StateEstimate) -> Guards:
        never_fell = self.estimator.has_inverted_imu and not self.estimator.has_tipped_over
        goes_on = self._goes_on_after_a_fall and not self._getting_up.lies_where_it_gave_up
        return Guards(
            is_tipped=estimate.is_tipped,
            may_go_on=self._getting_up.has_got_up
            or (estimate.is_upright and (goes_on or never_fell)),
            is_getting_up=self._getting_up.is_under_way,
            must_sit=self._is_asked_to_sit
            or not (self.recovery.can_walk or self.recovery.is_searching),
            is_rising=self.playback.is_rising or not self._gate.is_settled,
            is_driven=self.playback.moves_for(self._wanted()),
        )

    def _wanted(self) -> GaitCommand:
        if self._is_asked_to_sit or not self.recovery.can_walk:
            return STAND
        command = FULL_AHEAD if self.recovery.is_requested else self.command
        return command.for_gait(self.playback.full_speed or self.recovery.gait_speed)

    def _play(self, estimate: StateEstimate) -> Source:
        playback, is_settled = self.playback, self._gate.is_settled
        is_moving = is_settled and not (self.state.holds_still or self.state.is_down)
        self.obeyed = self._wanted() if is_moving else STAND
        if is_moving:
            playback.sit(self.state is ControlState.SITTING)
            playback.drive(self.obeyed)
        attitude = playback.sense(estimate)
        if is_settled:  # also into a hold, as the servos have followed the last trajectory so far
            playback.advance(estimate.seconds, attitude)
        if not is_moving:
            playback.hold()
        return self._getting_up if self._getting_up.is_under_way else playback

    def _send(self, source: Source, estimate: StateEstimate) -> Trajectory:
        delay, limiter = self.playback.delay(usual=self._gate.latency), self._limiter
        if limiter and not self.state.holds_still:
            source = limiter.limited(source, estimate, delay + TICK_SECONDS)
        times, targets = self._gate.limit(source, estimate.seconds)
        self._expect(estimate.time + delay + times, targets)
        return Trajectory(times, self.mounting.for_servos(targets))

    def _expect(self, times: Floats, targets: Floats) -> None:
        for follower in (self.recovery, self.odometer, self._limiter):
            if follower:
                follower.expect(times, targets)

    def _take_over(self) -> None:
        watched, self._watched, self._watcher = self._watched, None, None
        if watched is None:
            return
        if not watched.is_in_control:
            self.restart()
            return
        assert self.playback.targets is not None
        self.start_pose.take_over(self.playback.targets)
        if watched.is_striding and self.state is ControlState.WATCHING:
            self.playback.join_in(watched, np.array(self.odometer.odometry[3:]))


def _estimator_for(playback: Playback) -> StateEstimator:
    figures = playback.root_orientation, playback.fall_angle, len(playback.joint_names)
    return StateEstimator(*figures, playback.legs_bear_weight)


def _validator_for(playback: Playback, mounting: Mounting) -> Validator:
    return Validator(mounting, playback.joint_names, playback.limits)
