import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from monet_ros.control.sensing.readings import Attitude
from monet_ros.errors import InputError


def test_an_attitude_agrees_with_scipy_whatever_the_quaternions_length():
    for roll, pitch, yaw in np.random.default_rng(0).uniform(-1.5, 1.5, (20, 3)) * [2, 1, 2]:
        quaternion = -3 * Rotation.from_euler("xyz", [roll, pitch, yaw]).as_quat()
        assert Attitude.of(quaternion) == pytest.approx((max(abs(roll), abs(pitch)), yaw))


@pytest.mark.parametrize("w", [0.0, math.nan, math.inf])
def test_a_quaternion_that_is_no_rotation_is_refused(w):
    with pytest.raises(InputError, match="unit quaternion"):
        Attitude.of((0.0, 0.0, 0.0, w))
