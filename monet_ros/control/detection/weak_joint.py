"""Finds a joint that gives less torque than it should, or none, and its repair."""

from collections.abc import Iterator

import numpy as np

from monet_ros.control.detection.findings import Belief, Finding, numbers_of
from monet_ros.control.detection.joint_motion import JointMotion
from monet_ros.control.detection.likelihood_ratio import fit_hypotheses
from monet_ros.control.estimation.parameter_filter import ParameterFilter

_LEAST_LOG_RATIOS = np.array([1.2, 0.6, 0.2])
"""For each window: what a new fault must explain. A correction needs half."""
_LEAD = 1.8  # times the next best hypothesis
_LEAST_WEAKNESS, _LEAST_CORRECTION = 0.3, 0.12
_GRAVE = 0.42  # less than this, in the shortest window alone, may be one leg knocking another
_JUST_BEGUN = 1.3  # a fault that the shortest window has not seen whole is worse than it looks
_REVIEW_SECONDS, _LEAST_USE, _LEAST_GAIN = 2.0, 0.5, 0.1
_MOST_AT_ONCE = 2
_BESIDE_A_STUCK_JOINT = 1.5  # times the evidence, as a lock that is not yet named misleads
_STILL_SECONDS, _STUCK_SECONDS = 0.05, 0.18


def collapses(belief: Belief, motion: JointMotion, stride_seconds: float) -> Iterator[Finding]:
    """A limp knee may also straighten, and then bear its load like a peg."""
    is_open = motion.is_near_a_stop() & ~belief.is_fixed & (belief.faults.strength > 0)
    if not is_open.any():
        return
    is_at_stop = motion.collapsed()
    if not belief.faults.is_hurt.any():  # a sound knee that does the work of two may do so as well
        is_at_stop |= motion.pinned(stride_seconds)
    if np.count_nonzero(is_at_stop & is_open) > _MOST_AT_ONCE:  # the power has gone
        return
    for hinge in numbers_of(is_at_stop & is_open):
        yield belief.strength(hinge, 0, 1.5)


def changes_of_strength(
    belief: Belief, motion: JointMotion, parameters: ParameterFilter, caution: float
) -> Iterator[Finding]:
    """`caution` multiplies the evidence that is needed. A jump in the payload is no finding: the
    filter is told to follow it.
    """
    strength, (least, most) = belief.faults.strength, belief.possible_changes
    fits = fit_hypotheses(parameters.statistics, least, most)
    for window, (changes, ratios) in enumerate(zip(*fits, strict=True)):
        second, best = ratios.argsort()[-2:].tolist()
        weight = ratios[best] / (caution * _LEAST_LOG_RATIOS[window])
        if best == len(least) and weight >= 1:
            parameters.allow_a_jump()
        elif best < len(strength) and ratios[best] > _LEAD * ratios[second]:
            if window or changes[best] > 0:
                yield from _judged(belief, motion, best, changes[best], weight)
            elif -changes[best] > _GRAVE * strength[best]:
                yield from _judged(belief, motion, best, _JUST_BEGUN * changes[best], weight)


def underestimates(belief: Belief, parameters: ParameterFilter) -> Iterator[Finding]:
    """Of a weak joint that does more than is believed, though its gait asks too little of it for
    the likelihood ratio to show that. Such an estimate goes about half of the way.
    """
    strength, statistics = belief.faults.strength, parameters.statistics
    if statistics.seconds > _REVIEW_SECONDS:
        products, hinges = statistics.products[-1], slice(len(strength))
        variances = products.diagonal()[hinges]
        changes = products[-1, hinges] / (variances + 1e-9)
        is_weak = (strength > 0) & (strength < 1) & ~belief.is_fixed
        for hinge in numbers_of(is_weak & (variances > _LEAST_USE) & (changes > _LEAST_GAIN)):
            yield belief.strength(hinge, strength[hinge] + 2 * changes[hinge], 1)


def _judged(
    belief: Belief, motion: JointMotion, hinge: int, change: float, weight: float
) -> Iterator[Finding]:
    strength = belief.faults.strength[hinge]
    if strength < 1:
        finding = belief.strength(hinge, strength + change, 2 * weight)
        is_news = abs(change) >= _LEAST_CORRECTION and strength not in finding.changes.values()
        if 2 * weight >= 1 and is_news:
            yield finding
    elif weight >= 1 and -change >= _LEAST_WEAKNESS:
        # A locked joint's error tells of a torque that is not there, as a limp one's does.
        is_stuck = (motion.stuck(_STUCK_SECONDS) >= 1) & ~belief.is_fixed
        is_still = motion.still(_STILL_SECONDS)[hinge]
        if is_still and is_stuck[hinge]:
            yield belief.locked(hinge, motion.angles(_STUCK_SECONDS)[hinge], weight)
        elif not is_still and (weight >= _BESIDE_A_STUCK_JOINT or not is_stuck.any()):
            yield belief.strength(hinge, strength + change, weight)
