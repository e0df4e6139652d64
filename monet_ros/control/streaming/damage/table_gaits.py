"""Copes with unreported damage by a table gait's speed: notices a loss, and runs trials."""

import logging

from monet_ros.control.choice.selection import Origin, Selection
from monet_ros.control.choice.trials.by_speed import MAX_TRIALS, TRIAL_SECONDS, SpeedTrials
from monet_ros.control.diagnosis.slowness import DamageWatch
from monet_ros.control.health import Health
from monet_ros.control.sensing.readings import Readings
from monet_ros.control.streaming.clocked import ClockedPlayback, Hold
from monet_ros.control.streaming.damage.response import DamageResponse
from monet_ros.errors import InputError

log = logging.getLogger(__name__)


class SpeedResponse(DamageResponse):
    def __init__(self, selection: Selection, readings: Readings, automatic: bool) -> None:
        self._selection = selection
        self._readings = readings
        self._automatic = automatic
        self.trials: SpeedTrials | None = None
        self._is_requested = False
        self._start_over()

    @property
    def gait_speed(self) -> float | None:
        is_measured = self._selection.origin is Origin.ADAPTED
        return self._adapted_speed if is_measured else self._selection.trait("speed")

    @property
    def is_requested(self) -> bool:
        return self._is_requested

    def request(self, now: float, max_trials: int, trial_seconds: float) -> SpeedTrials:
        if self.is_requested:
            raise InputError("the robot is adapting already; cancel that goal first")
        if self._readings.place.get(now) is None:
            raise InputError("nothing publishes odom, and trials are measured by it")
        self.end("a goal took over")
        trials = self._begin(max_trials or MAX_TRIALS, trial_seconds or TRIAL_SECONDS)
        self._is_requested = True
        return trials

    def end(self, interruption: str = "") -> None:
        if self.trials is None:
            return
        self.trials.interrupt(interruption)
        best, self.trials, self._is_requested = self.trials.best, None, False
        if self._selection.body is not self._body:
            return
        if best is None:
            self._selection.choose(*self._before_trials)
            return
        log.info("adapted: task %d walks at %.2f m/s", best.match.task_index, best.speed)
        self._selection.choose(best.match, Origin.ADAPTED)
        self._adapted_speed = best.speed
        self._watch.accept_faults()

    def update(self, now: float, clocked: ClockedPlayback, is_gait_final: bool) -> None:
        self.follow_body()
        if self.trials is not None:
            self._run_trials(self.trials, now, clocked)
        elif is_gait_final:
            self._keep_watch(now, clocked)

    def follow_body(self) -> None:
        """A reported body makes all that was learnt about the last one void."""
        if self._selection.body is not self._body:
            self.end("the body or the archive changed")
            self._start_over()

    def describe(self, health: Health, now: float) -> None:
        if self._watch.speed is not None:
            health.values["measured_speed"] = round(self._watch.speed, 3)
        if self._automatic and self.gait_speed and self._readings.place.get(now) is None:
            health.values["odom"] = "none, so unreported damage goes unnoticed"
        if self._watch.faulty_joints:
            joints = ", ".join(sorted(self._watch.faulty_joints))
            health.warnings.append(f"not following their targets: {joints}")
        if self.trials is not None:
            health.warnings.append(f"adapting: trial {len(self.trials.done) + 1}")
        elif self._watch.complaint:
            health.warnings.append(f"the robot seems damaged: {self._watch.complaint}")

    def _start_over(self) -> None:
        self._body = self._selection.body
        self._watch = DamageWatch()
        self._watched = self._selection.match
        self._adapted_speed = 0.0

    def _begin(self, max_trials: int, seconds: float) -> SpeedTrials:
        self.follow_body()
        selection = self._selection
        assert selection.body is not None
        assert selection.match is not None
        self._watch.restart()
        self._before_trials = selection.match, selection.origin
        self.trials = SpeedTrials(
            selection.archive, selection.body, selection.match, max_trials, seconds
        )
        return self.trials

    def _run_trials(self, trials: SpeedTrials, now: float, clocked: ClockedPlayback) -> None:
        place = self._readings.place.get(now)
        trials.update(now, place, clocked.motion, has_fallen=clocked.hold is Hold.FALLEN)
        if self.is_requested and (clocked.hold or place is None):
            self.end(clocked.hold.value if clocked.hold else "odom has stopped")
        elif trials.candidate is None:
            self.end()
        else:
            self._selection.choose(trials.candidate, Origin.TRIAL)

    def _keep_watch(self, now: float, clocked: ClockedPlayback) -> None:
        expected = self.gait_speed
        if expected is None:
            return
        if self._selection.match is not self._watched:
            self._watched = self._selection.match
            self._watch.restart()
        self._watch.update(now, self._readings, clocked.motion, clocked.targets, expected)
        measured = self._watch.speed or 0.0
        if self._watch.complaint and self._automatic:
            log.warning("the robot seems damaged: %s. Trying other gaits", self._watch.complaint)
            self._begin(MAX_TRIALS, TRIAL_SECONDS).score(measured)
        self._adapted_speed = max(self._adapted_speed, measured)  # what held it back may be gone
