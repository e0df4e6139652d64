"""Whether a robot that holds a pose stands on its legs, from its joints alone."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.control.estimation.wrench_residual import Measurement, Residual, WrenchResidual

# In units of the weight. Dry friction hides some of it, and limp legs can seem to bear any.
_MOST_MISSING, _LEAST_FOOT_LOAD = 0.4, 0.04


def legs_bear_weight(body: Body, faults: Faults, targets: Floats, angles: Floats) -> bool:
    """Whether the servos' errors are those of a level robot that stands still."""
    if not np.isfinite(angles[~faults.lost]).all():
        return False
    model = WrenchResidual(Skeleton.of(body), faults.rows(None))
    angles = np.where(faults.lost, targets, angles)

    def at_rest(trunk: Floats) -> Residual:
        poses = model.kinematics.poses(0.0, trunk, angles)
        still = [Measurement(poses._replace(time=time), ~faults.lost, False) for time in range(3)]
        return model.at(still, np.tile(targets, (3, 1)))

    upright = at_rest(np.eye(3))
    missing = np.linalg.norm(upright.wrench[:3])
    if missing >= _MOST_MISSING or (upright.foot_loads > _LEAST_FOOT_LOAD).sum() < 3:
        return False
    # Heavy legs in the air, on a robot that is on its back, pull much as the ground would push.
    return bool(abs(at_rest(np.diag([1.0, -1, -1])).foot_loads.sum()) > missing / 2)
