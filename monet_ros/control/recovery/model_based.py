"""Recovery for `legged` robots: names the fault by their model, and searches a gait for it."""

import gc
import logging
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from monet_ros.archive.archive import Match
from monet_ros.arrays import Floats
from monet_ros.control.adaptation.rollout_runners import (
    InlineRunner,
    RolloutRunner,
    WorkerRunner,
)
from monet_ros.control.adaptation.selection import Origin, Selection
from monet_ros.control.adaptation.trials.by_sway import SwayTrials
from monet_ros.control.command import STAND, GaitCommand
from monet_ros.control.detection.fault_detector import FaultDetector
from monet_ros.control.detection.finding_rollback import RecentFindings
from monet_ros.control.estimation.dynamics_estimator import Activity
from monet_ros.control.estimation.odometry import Odometry
from monet_ros.control.estimation.state_estimator import StateEstimate
from monet_ros.control.health import Health
from monet_ros.control.playback.feet import EXTENDING_SECONDS, FeetPlayback
from monet_ros.control.recovery.base import BODY_CHANGED, Recovery, RecoverySettings
from monet_ros.control.recovery.search_supervisor import SearchSupervisor
from monet_ros.control.recovery.sway_diagnosis import SwayDiagnosis
from monet_ros.control.state_machine import HOLDS, ControlState
from monet_ros.control.watching import Watched
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.errors import InputError, MonetError

log = logging.getLogger(__name__)

_UNREAD_SECONDS = 1.0  # after which the joints are taken to give no readings
_STRAIGHT = 0.2  # rad/s


class ModelBasedRecovery(Recovery):
    def __init__(
        self, selection: Selection, playback: FeetPlayback, settings: RecoverySettings
    ) -> None:
        super().__init__(selection)
        self._domain = from_archive(selection.archive)
        self._playback, self._settings = playback, settings
        self._detector = FaultDetector(self._domain.robots.design, settings.angle_noise)
        self._runner = self._new_runner()
        self._sway = SwayDiagnosis(selection, playback, self._runner) if self._runner else None
        self._requested: SwayTrials | None = None
        searcher = self._runner if settings.searches else None
        self._search = SearchSupervisor(selection, self._domain, searcher)
        self._body: Floats | None = None
        self._match: Match | None = None
        self._has_switched = False
        self._recent, self._last_up = RecentFindings(), 0.0
        self._unread_for = self._extending_for = 0.0
        self._failure = ""
        _collect_garbage(has_simulator=self._runner is not None)

    @property
    def can_walk(self) -> bool:
        return self._search.can_walk

    @property
    def warnings(self) -> list[str]:
        return self._detector.warnings

    @property
    def has_found_a_fault(self) -> bool:
        return self.finding is not None and bool(self._detector.belief.faults.is_hurt.any())

    @property
    def is_searching(self) -> bool:
        return self._search.is_searching

    @property
    def is_requested(self) -> bool:
        return self._requested is not None and self._requested.candidate is not None

    @property
    def _reads_the_joints(self) -> bool:
        return self._unread_for <= _UNREAD_SECONDS

    def expect(self, times: Floats, targets: Floats) -> None:
        for time, row in zip(times.tolist(), targets, strict=True):
            self._detector.dynamics.history.expect(time, row[: self._playback.moved_joints])

    def detect(self, estimate: StateEstimate, state: ControlState, command: GaitCommand) -> None:
        self._extending_for -= estimate.seconds
        twist, is_up = (
            self._playback.twist.tolist(),
            state.is_on_its_feet and self._extending_for <= 0,
        )
        activity = self._detect(estimate, twist, any(twist), is_up)
        if (
            activity
            and self._reads_the_joints
            and (probe := self._detector.probe(estimate.seconds, activity))
        ):
            self._playback.add_probe(probe)

    def watch(self, estimate: StateEstimate, watched: Watched, odometry: Odometry) -> None:
        is_up = watched.is_in_control and not self._playback.is_folded(watched.angles)
        self._detect(estimate, odometry[3:], watched.is_striding, is_up)
        if self._reads_the_joints:  # trials by sway would need the robot
            self.adapt(estimate, ControlState.WATCHING, STAND)

    def adapt(self, estimate: StateEstimate, state: ControlState, command: GaitCommand) -> None:
        sway, has_switched, self._has_switched = self._sway, self._has_switched, False
        if self.is_requested and (why := self._obstacle_to_trials(estimate, state)):
            self.end_trials(why)
        # A switch takes this step's time, and the body may change again at once.
        if self._runner is None or sway is None or self._body is None or has_switched:
            return
        if sway.trials or (self._settings.detects and not self._reads_the_joints):
            sway.measure(estimate)
        else:
            sway.pause()
        jobs = list(filter(None, (sway.job, self._search.job)))
        has_time = not any(job.is_new for job in jobs)
        try:
            for job in jobs:
                job.advance()
        except MonetError as error:  # such as a worker that was killed; the robot walks on
            self._failure = f"the simulation of gaits failed: {error}"
            log.warning("%s", self._failure)
        self._take_results(sway)
        if has_time and self._selection.match is self._match and not self._has_switched:
            self._runner.work(estimate.seconds)
        self._match = self._selection.match

    def follow_selection(self) -> None:
        selection = self._selection
        if selection.body is not self._body and selection.body is not None:
            self.finding, self._recent = None, RecentFindings()
            if self._sway:
                self._sway.end_trials(BODY_CHANGED)
            self._start_over(is_reported=True)
        elif selection.match is not self._match:
            self._cancel_jobs()
            self._match = selection.match

    def go_on_after_a_fall(self) -> None:
        self.follow_selection()
        if before := self._recent.roll_back(self._last_up):
            self._take_finding(before, "what it found as it fell is not to be trusted", 0.5)
            self.finding = None

    def request_trials(
        self, most: int, seconds: float, has_imu: bool, has_odom: bool
    ) -> SwayTrials:
        if not (has_imu or has_odom):
            raise InputError("nothing publishes imu or odom, and trials are measured by them")
        self.follow_selection()
        # Joints that are read say more than any trial, so their findings stand.
        known = self._body if self._reads_the_joints else self._selection.reported
        assert self._sway is not None
        assert known is not None
        self._requested = self._sway.begin_trials(known, most, seconds)
        return self._requested

    def end_trials(self, interruption: str = "") -> None:
        if self._sway and self._sway.trials:
            self._sway.end_trials(interruption)
            self._search.begin(self._playback.uses_policy)

    def describe(self, health: Health) -> None:
        health.values["compiling"] = self._runner is not None and self._runner.is_preparing
        health.values["searching"] = self.is_searching
        if self._settings.detects and not self._reads_the_joints:
            health.values["joint_states"] = "none, so faults are found by trial and error"
        if self.finding:
            words, confidence = self.finding
            health.warnings.append(f"found that {words}")
            health.values["sureness"] = round(confidence, 2)
        if self._sway and self._sway.trials:
            health.warnings.append(f"adapting: trial {len(self._sway.trials.done) + 1}")
        if not self.can_walk:
            doing = "standing while it searches" if self.is_searching else "lying down"
            health.errors.append(f"it knows no gait with which this body walks: {doing}")
        if self._failure:
            health.warnings.append(self._failure)

    def close(self) -> None:
        super().close()
        if self._runner:
            self._runner.close()

    def _detect(
        self, estimate: StateEstimate, twist: Sequence[float], is_striding: bool, is_up: bool
    ) -> Activity | None:
        self.follow_selection()
        self._unread_for = (self._unread_for + estimate.seconds) * (not estimate.whole_samples)
        if estimate.is_late:
            self._detector.dynamics.suspend(estimate.time)
        if not self._settings.detects or self._body is None:
            return None
        self._detector.spares_a_joint = bool(self._selection.spared)
        (ahead, left, turn), is_up = twist, is_up and not estimate.is_tipped
        is_straight = abs(left) < ahead / 5 and abs(turn) < _STRAIGHT
        self._last_up = estimate.time if is_up else self._last_up
        activity = Activity(self._playback.stride_seconds, ahead * is_straight, is_striding, is_up)
        for sample in estimate.whole_samples:
            if finding := self._detector.update(sample, activity):
                self._recent.add(estimate.time, self._selection.task, finding.changes)
                self._take_finding(finding.changes, finding.words, finding.confidence)
        return activity

    def _new_runner(self) -> RolloutRunner | None:
        detects, searches, effort, _ = self._settings
        if effort is not None:
            return InlineRunner(self._domain.robots, effort) if effort else None
        runner = WorkerRunner(self._domain.robots)
        if detects or searches:
            runner.prepare()
        return runner

    def _obstacle_to_trials(self, estimate: StateEstimate, state: ControlState) -> str:
        is_measured = estimate.attitude.turned is not None or estimate.attitude.tilt is not None
        is_possible = self.can_walk and (is_measured or estimate.place is not None)
        return HOLDS.get(state, "" if is_possible else "it cannot walk, or measure how it does")

    def _take_finding(self, changes: Mapping[str, float], words: str, confidence: float) -> None:
        body = self._domain.space.row({**self._selection.task, **changes})
        self._believe(body, words, confidence)
        if self._sway and self._sway.trials:
            self._sway.trials.start_from(body)

    def _believe(self, body: Floats, words: str, confidence: float) -> None:
        log.warning("found that %s", words)
        self.finding = words, confidence
        self._selection.find(body)
        self._start_over(is_reported=False)

    def _start_over(self, is_reported: bool) -> None:
        selection = self._selection
        assert selection.match is not None
        self._body, self._match, self._has_switched = selection.body, selection.match, True
        was_lost = self._detector.belief.faults.lost
        assert selection.reported is not None
        reported = selection.archive.space.named(selection.reported) if is_reported else None
        self._detector.believe(selection.task, reported)
        regained = was_lost & ~self._detector.belief.faults.lost
        if regained.any() and self._reads_the_joints:
            self._playback.play(selection.match.solution, selection.played_task)
            self._playback.crouch_and_extend(regained)
            self._extending_for = EXTENDING_SECONDS  # in which knees may land on their stops
        self._cancel_jobs(is_reported)
        if self._settings.detects or self._settings.searches:
            self._search.judge()
        if not (self._sway and self._sway.trials):  # which need a gait that stays as it is
            self._search.begin(self._playback.uses_policy)

    def _cancel_jobs(self, is_reported: bool = False) -> None:
        self._search.cancel()
        if self._sway:
            self._sway.restart(is_reported)

    def _take_results(self, sway: SwayDiagnosis) -> None:
        trials, best, space = sway.trials, self._search.best, self._domain.space
        if trials and trials.body is not None:
            assert self._body is not None
            body, trials.body = trials.body, None
            if not np.array_equal(body, space.meaningful(self._body)):
                faults = " ".join(f"{k}={v:.3g}" for k, v in space.departures(body).items())
                self._believe(
                    body, f"it sways like {faults or 'the whole robot'}", trials.confidence
                )
            if trials.candidate is None:
                self.end_trials()
        elif best and not trials and best is not self._match:
            self._selection.choose(best, Origin.SEARCHED)
            sway.pause()


@cache
def _collect_garbage(has_simulator: bool) -> None:
    """Once after each load of compiled code, whose objects make a full collection due.

    Python would otherwise run that in some step, for over 100 ms.
    """
    gc.collect()
