"""Finds a joint that does not move when it is asked to, and one that moves again."""

from collections.abc import Iterator

from monet_ros.arrays import Floats
from monet_ros.control.detection.findings import Belief, Finding, numbers_of
from monet_ros.control.detection.joint_motion import JointMotion

_LEAST_TORQUE_ERROR = 3.0  # times its variance
_STUCK_STRIDES, _SURELY_STUCK_STRIDES, _LIMP_STUCK_STRIDES = 1.1, 3.0, 3.0


def locks(
    belief: Belief, motion: JointMotion, stride_seconds: float, torque_errors: Floats
) -> Iterator[Finding]:
    """A load or dry friction can keep a sound joint nearly still as its target moves. Its torque
    then adds up, and over some strides it does move by more than its sensor's noise.
    """
    seconds = _STUCK_STRIDES * stride_seconds
    weights = motion.stuck(seconds) * ~belief.is_fixed
    if (is_in_doubt := (weights >= 1) & (torque_errors < _LEAST_TORQUE_ERROR)).any():
        longer = _SURELY_STUCK_STRIDES * stride_seconds
        weights[is_in_doubt & ~((motion.stuck(longer) >= 1) & motion.motionless(longer))] = 0
    if (weights < 1).all() or motion.is_stalled(seconds):
        return
    # A limp joint may rest for a while, and any may be pressed against its stop for good.
    rests = (belief.faults.strength < 0.5) & (
        motion.stuck(_LIMP_STUCK_STRIDES * stride_seconds) < 1
    )
    for hinge in numbers_of((weights >= 1) & ~rests & ~motion.at_stop()):
        yield belief.locked(hinge, motion.angles(seconds)[hinge], weights[hinge])


def releases(belief: Belief, motion: JointMotion, believed_for: float) -> Iterator[Finding]:
    if belief.is_fixed.any():
        for hinge in numbers_of(belief.is_fixed & motion.moving(believed_for)):
            yield belief.freed(hinge)
