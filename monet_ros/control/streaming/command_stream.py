"""The control loop under a clock: messages come at their own pace, and commands lapse."""

import logging
import math
from collections.abc import Callable, Sequence

from monet_ros.control.adaptation.selection import Selection
from monet_ros.control.adaptation.trials.base import Trials
from monet_ros.control.command import FULL_AHEAD, VelocityCommand
from monet_ros.control.controller_kinds import kind_of
from monet_ros.control.health import Health
from monet_ros.control.loop import ControlLoop
from monet_ros.control.playback.base import Playback
from monet_ros.control.recovery.base import Recovery, RecoverySettings
from monet_ros.control.safety.gates import StreamedPointGate
from monet_ros.control.safety.trajectory_gate import TrajectoryGate
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.control.sensing.readings import Imu, Readings, finite_angles, require_finite
from monet_ros.control.state_machine import HOLDS, ControlState
from monet_ros.control.streaming.sensor_buffer import Recent, SensorBuffer
from monet_ros.control.streaming.watched_commands import WatchedCommands
from monet_ros.errors import InputError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import HORIZON_SECONDS, Trajectory

log = logging.getLogger(__name__)

_LONGEST_TRIAL = 60.0
_WAIT_FOR_JOINTS = 1.0
_LATE_SECONDS = 0.045  # between two steps, on a computer that is overloaded


class CommandStream:
    def __init__(
        self,
        selection: Selection,
        playback: Playback,
        mounting: Mounting,
        settings: RecoverySettings,
        *,
        obeys: bool,
        by_points: bool = False,
        clock: Callable[[], float] | None = None,
    ) -> None:
        """One that `obeys` stands until commanded; any other walks ahead once it has a body.

        `clock` tells when a command leaves, where working it out takes time.
        """
        self.sensors, self.watched = SensorBuffer(), WatchedCommands(playback.joint_names)
        self.is_watching = False
        self.period = TICK_SECONDS if by_points else playback.trajectory_period
        self._selection, self._settings, self._obeys = selection, settings, obeys
        self._command: Recent[VelocityCommand] = Recent()
        self._time, self._awake_since = 0.0, math.inf
        self._read_joints: set[str] = set()
        gate = (StreamedPointGate if by_points else TrajectoryGate)(clock or (lambda: self._time))
        parts = selection, playback, mounting, self._new_recovery(playback), gate
        self.loop = ControlLoop(*parts, goes_on_after_a_fall=False)

    def step(self, now: float) -> Trajectory | None:
        """The targets from `now` on; None while it is too early to command the robot."""
        elapsed, self._time = now - self._time, now
        self._awake_since = min(self._awake_since, now)
        loop, readings = self.loop, self.sensors.take(now)
        if self.is_watching:
            self._watch(now, elapsed, readings)
            return None
        if self._selection.match is None and not self._obeys:
            return None
        if not readings.joints.keys() <= self._read_joints:
            loop.start_pose.check()
        self._read_joints = set(readings.joints)
        loop.command = (self._command.get(now) or VelocityCommand()) if self._obeys else FULL_AHEAD
        readings = readings._replace(
            is_late=elapsed > _LATE_SECONDS,
            is_starting_up=now - self._awake_since < _WAIT_FOR_JOINTS,
        )
        had_fallen = loop.state.is_down
        # However long the gap was, the robot got no further than the end of the last trajectory.
        # And a rise must be gentle, so there lost time is not made up for.
        longest = HORIZON_SECONDS if loop.state is ControlState.WALKING else 1.5 * self.period
        trajectory = loop.step(min(max(elapsed, 0.0), longest), readings)
        if loop.state is ControlState.FALLEN and not had_fallen:
            log.error(HOLDS[ControlState.FALLEN])
        return trajectory

    def command(self, now: float, speed: float, turn_rate: float, left: float = 0.0) -> None:
        """Go at `speed` and `left` m/s, turning left at `turn_rate` rad/s, until it is stale."""
        if not self._obeys:
            raise InputError("drive is auto; start the controller with drive:=cmd_vel")
        self._command.put(now, None)  # so that a bad command stops the robot
        require_finite(speed, turn_rate, left)
        if speed or turn_rate or left:
            self._assume_a_body()
        self._command.put(now, VelocityCommand(speed, left, turn_rate))

    def sense_imu(self, now: float, imu: Imu, stamp: float = 0.0, frame: str = "") -> None:
        self.loop.mounting.imu_axes(frame)  # refuses a frame that moves with a leg
        self.sensors.add_imu(now, imu, stamp, frame)

    def sense_joints(
        self, now: float, names: Sequence[str], angles: Sequence[float], stamp: float = 0.0
    ) -> None:
        if len(angles) == 0:  # a message may carry velocities or efforts alone
            return
        if len(names) != len(angles):
            raise InputError(f"{len(names)} names but {len(angles)} positions")
        joints, given = set(self.loop.playback.joint_names), dict(zip(names, angles, strict=True))
        ours = {name: angle for name, angle in given.items() if name in joints}
        if not ours and not self._read_joints:  # for a warning, if none of ours ever comes
            ours = {names[0]: 0.0}
        self.sensors.add_joints(now, finite_angles(ours), stamp)  # an unread servo has NaN

    def stop(self) -> None:
        self._require_control()
        self.loop.stop()

    def start(self, now: float) -> None:
        self._require_control()
        self.sensors.believe_the_last(now)
        self.loop.resume(self.sensors.latest(now))

    def take_over(self) -> None:
        """At the next step."""
        if not self.is_watching:
            raise InputError("it commands the robot already; only with mode:=watch does it watch")
        self.is_watching = False
        self._assume_a_body()

    def sit(self) -> None:
        self._require_control()
        if self.loop.state.holds_still:
            raise InputError(HOLDS[self.loop.state])
        self.loop.sit()
        self.loop.recovery.end_trials("it was asked to sit")
        self._assume_a_body()

    def get_up(self) -> None:
        self._require_control()
        self.loop.get_up()
        self._assume_a_body()

    def adapt(self, now: float, max_trials: int = 0, trial_seconds: float = 0.0) -> Trials:
        """Walk ahead through trials, whatever is commanded. A 0 asks for the default."""
        self._require_control()
        recovery, readings = self.loop.recovery, self.sensors.latest(now)
        if not 0 <= trial_seconds <= _LONGEST_TRIAL:
            raise InputError(f"trial_seconds is {trial_seconds:g}; give 0 to {_LONGEST_TRIAL:g}")
        if self.loop.state.holds_still:
            raise InputError(HOLDS[self.loop.state])
        if recovery.is_requested:
            raise InputError("the robot is adapting already; cancel that goal first")
        self._assume_a_body()
        sensors = readings.imu != Imu(), readings.place is not None
        return recovery.request_trials(max_trials, trial_seconds, *sensors)

    def park(self, now: float) -> Trajectory | None:
        """A last trajectory that holds the pose, if there has been a first."""
        loop, state = self.loop, self.loop.state
        loop.recovery.end_trials("the controller is no longer active")
        self._command.put(now, None)
        if loop.playback.targets is None or self.is_watching:
            return None
        loop.stop()
        trajectory = self.step(now)
        loop.start_pose.forget(is_unknown=True)
        if loop.state is ControlState.STOPPED and state is not ControlState.STOPPED:
            loop.restart()
        return trajectory

    def reload(self, playback: Playback | None, mounting: Mounting) -> None:
        """After the selection has taken another archive. Give a playback if its robot differs."""
        playback = playback or self.loop.playback
        self.close()
        self.loop.refit(playback, mounting, self._new_recovery(playback))

    def close(self) -> None:
        self.loop.recovery.close()

    def describe(self, health: Health, now: float) -> None:
        loop, readings = self.loop, self.sensors.latest(now)
        if loop.state.holds_still and not self.is_watching:
            notes = health.errors if loop.state is ControlState.FALLEN else health.warnings
            notes.append(HOLDS[loop.state])
        if readings.imu == Imu():
            health.warnings.append("no imu: walking open loop, and a fall goes unnoticed")
        if loop.playback.targets is not None:
            health.activity = "holding the pose" if loop.state.holds_still else str(loop.state)
            health.values["state"] = str(loop.state)
        health.values["top_speeds"] = " ".join(f"{speed:.2f}" for speed in loop.top_speeds)
        loop.playback.describe(health)
        loop.recovery.describe(health)
        if self.is_watching and not self.watched.are_fresh(now):
            health.warnings.append("nothing has come on watched_commands lately")
        if self._selection.body is None and not self._obeys:
            health.warnings.append("no morphology yet")
        if self._obeys and self._command.get(now) is None and not self.is_watching:
            health.activity += ", with no recent cmd_vel"
        if self._obeys and not loop.playback.steers:
            health.warnings.append("this archive's gaits only go straight ahead, at full speed")
        health.warnings += loop.warnings
        if frame := loop.mounting.unknown_frame(readings.imu_frame):
            health.warnings.append(
                f"the URDF has no link {frame:.60}, so imu is taken in the root link's axes. "
                "Set imu_frame"
            )

    def _watch(self, now: float, elapsed: float, readings: Readings) -> None:
        self._assume_a_body()
        self._read_joints = set(readings.joints)
        if commands := self.watched.take(now):
            self.loop.watch(min(max(elapsed, 0.0), HORIZON_SECONDS), commands, readings)

    def _require_control(self) -> None:
        if self.is_watching:
            raise InputError("it only watches another controller; call ~/take_over first")

    def _new_recovery(self, playback: Playback) -> Recovery:
        return kind_of(self._selection.archive).recovery(self._selection, playback, self._settings)

    def _assume_a_body(self) -> None:
        if self._selection.body is None:
            self._selection.report(self._selection.archive.space.row({}))
