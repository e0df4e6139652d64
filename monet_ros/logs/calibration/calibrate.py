"""Fits a robot's servos and delay to logs, and judges the fit on a part that it has not seen."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Mask
from monet_ros.bodies.body import Body
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.logs.base import RobotLog
from monet_ros.logs.calibration.experiment import Experiment, Figures
from monet_ros.logs.calibration.held import HeldExperiment
from monet_ros.logs.calibration.least_squares import Fit, Posterior
from monet_ros.logs.calibration.prior import Prior
from monet_ros.logs.calibration.recording import read_recording
from monet_ros.logs.calibration.walking import WalkingExperiment
from monet_ros.physics.assembled import STEP

_SHOWN_SECONDS = 4.0
_HELD_OUT = 4  # one segment in so many
_DETERMINED = 0.055  # a standard deviation over its figure; with the method's own bias, two are 15%
_BIASED_BY_WALKING = "armature", "friction", "backlash", "torque"
"""A swing lasts a few samples, and scuffs at both ends: these come out a quarter off, and more."""
_ROUGHLY = 0.15  # of a figure's scale
_DETERMINED_DELAY = 0.001  # seconds
_DELAYS_TRIED = np.arange(0, 0.121, 0.015)


class Calibration(NamedTuple):
    before: Figures
    after: Figures
    is_determined: Figures
    """With 1 for each figure that was fitted. The rest are as before."""
    test: Experiment
    """On the part of the logs that was not fitted."""

    def excerpt(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Seconds; and each hinge's target less its angle: as logged, before, and after."""
        test, step = self.test, self.test.steps_a_sample
        (times, angles, _, commands), samples = test.recording, round(_SHOWN_SECONDS / STEP / step)
        logged = (commands.at(times, 0) - angles)[:, ::step]
        before, after = logged - test.errors([self.before, self.after]).angles
        logged[:, 0] = np.nan  # which parts the segments
        shown = [np.concatenate(values)[-samples:] for values in (logged, before, after)]
        return STEP * step * np.arange(len(shown[0]), dtype=float), shown[0], shown[1], shown[2]


def calibrate(
    body: Body,
    logs: Sequence[RobotLog],
    mounting: Mounting,
    is_told: Mapping[str, Mask],
    is_held: bool,
) -> Calibration:
    kind = HeldExperiment if is_held else WalkingExperiment
    recording = read_recording(logs, body, mounting, kind.segment_seconds, kind.most_segments)
    is_test = np.arange(len(recording.times)) % _HELD_OUT == _HELD_OUT // 2
    fitted, test = (kind(body, recording.segments(part)) for part in (~is_test, is_test))
    before = _guess(body)
    prior = Prior(body, before, is_told)
    fit, start = (
        Fit(fitted, prior),
        min(
            (before._replace(delay=delay) for delay in _DELAYS_TRIED),
            key=fitted.rms_error,
        ).vector,
    )
    rough = fit.improved(start, prior.is_free, iterations=3).values
    fitted.focus(Figures.of_vector(rough))
    estimate = fit.improved(rough, prior.is_free)
    test.focus(Figures.of_vector(estimate.values))
    is_determined = _determined(estimate, prior, fitted.has_true_errors)
    values = np.where(is_determined, estimate.values, prior.guess)
    if fitted.has_true_errors and is_determined.any():
        values = fit.improved(values, is_determined, iterations=3).values
    return Calibration(
        before, Figures.of_vector(values), Figures.of_vector(is_determined.astype(float)), test
    )


def _guess(body: Body) -> Figures:
    law = ServoLaw.of([hinge.servo for hinge in body.hinges])
    return Figures(law, body.usual_delay(TICK_SECONDS), 1.0)


def _determined(estimate: Posterior, prior: Prior, has_true_errors: bool) -> Mask:
    """A replay is also the better for a figure that is only known roughly, or to be near zero."""
    figures = Figures.of_vector(_DETERMINED * estimate.values)
    if has_true_errors:
        ruling_out = np.abs(estimate.values - prior.guess) / 3
        figures = Figures.of_vector(np.maximum(_ROUGHLY * prior.scale, ruling_out))
    else:
        never = dict.fromkeys(_BIASED_BY_WALKING, 0 * figures.law.torque)
        figures = figures._replace(law=figures.law._replace(**never))
    # A config has no word for a factor on the mass, which only keeps the rest honest.
    figures = figures._replace(delay=max(figures.delay, _DETERMINED_DELAY), mass=0)
    marks = Figures.of_vector((estimate.sigmas < figures.vector).astype(float))
    # In a swing, a late target and a sluggish servo look much alike.
    is_told_apart = has_true_errors or np.maximum(marks.law.damping, marks.law.drag).mean() > 0.3
    return marks._replace(delay=marks.delay * is_told_apart).vector > 0
