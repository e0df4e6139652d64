"""Kinematics, inverse dynamics and the wrench residual, against finite differences and statics."""

import numpy as np
import pytest
from made_up_motion import (
    KINEMATICS,
    SKELETON,
    balancing_forces,
    holding_targets,
    potential_energy,
    standing_residual,
)
from walking_dog import BODY

from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.control.estimation.inverse_dynamics import InverseDynamics
from monet_ros.control.estimation.parameter_filter import ParameterFilter
from monet_ros.control.estimation.weight_support import legs_bear_weight

ANGLES = BODY.stand + np.random.default_rng(0).uniform(-0.2, 0.2, 12)
WEIGHT = GRAVITY * BODY.mass


def forces_along(path):
    poses = (KINEMATICS.poses(time, np.eye(3), path(time)) for time in (-1e-3, 0, 1e-3))
    return InverseDynamics(SKELETON, KINEMATICS.leg_of).forces(*poses)


def gradient(function):
    steps = 1e-6 * np.eye(12)
    return np.array([function(ANGLES + step) - function(ANGLES - step) for step in steps]) / 2e-6


def test_standing_feet_are_where_the_body_says():
    feet = KINEMATICS.poses(0, np.eye(3), BODY.stand).feet
    assert feet == pytest.approx(np.array([leg.tip - (0, 0, leg.foot_radius) for leg in BODY.legs]))


def test_at_rest_the_torques_are_the_gradient_of_the_potential_energy():
    needed = forces_along(lambda time: ANGLES).needed
    assert needed[:3] == pytest.approx([0, 0, WEIGHT])
    assert needed[6:] == pytest.approx(gradient(potential_energy), abs=1e-6)


def test_the_feets_jacobian_is_the_gradient_of_their_heights():
    heights = gradient(lambda angles: KINEMATICS.poses(0, np.eye(3), angles).feet[:, 2])
    jacobian = forces_along(lambda time: ANGLES).of_foot_forces[6:, :, 2]
    assert jacobian == pytest.approx(heights, abs=1e-6)


def test_the_mass_matrix_is_symmetric_and_positive():
    at_rest = forces_along(lambda time: ANGLES).needed
    columns = [forces_along(lambda t, a=a: ANGLES + a * t * t / 2).needed for a in np.eye(12)]
    matrix = (np.array(columns) - at_rest)[:, 6:]
    assert matrix == pytest.approx(matrix.T, abs=1e-6)
    assert np.linalg.eigvalsh(matrix).min() > 0


def test_a_sound_robot_leaves_no_residual_however_its_feet_share_the_weight():
    for skew in (0, 0.15):
        forces = balancing_forces(BODY.stand) + skew * WEIGHT * np.array([1, -1, 1, -1])
        residual = standing_residual(BODY.stand, holding_targets(BODY.stand, forces))
        assert residual.wrench == pytest.approx(np.zeros(6), abs=0.01)
        assert residual.foot_loads == pytest.approx(forces / WEIGHT, abs=0.01)


def test_a_weak_joint_leaves_the_residual_that_its_column_predicts():
    strength = np.where(np.arange(12) == 5, 0.6, 1)
    targets = holding_targets(ANGLES, balancing_forces(ANGLES), strength)
    residual = standing_residual(ANGLES, targets)
    assert np.abs(residual.wrench).max() > 0.1
    assert residual.wrench == pytest.approx(-0.4 * residual.of_faults[:, 5], abs=0.015)


def test_the_filter_weighs_a_payload_and_is_silent_in_the_air():
    parameters = ParameterFilter(12, 4)
    laden = holding_targets(ANGLES, balancing_forces(ANGLES, 0.2))
    for _ in range(100):
        loads = parameters.update(standing_residual(ANGLES, laden, parameters.gains), 0.02, True)
    assert parameters.apparent_weight == pytest.approx(1.2, abs=0.02)
    assert parameters.common_gain == pytest.approx(1 / 1.2, abs=0.02), "as if softer"
    assert loads.sum() == pytest.approx(1, abs=0.02)
    carried = standing_residual(ANGLES, holding_targets(ANGLES, np.zeros(4)))
    assert [parameters.update(carried, 0.02, is_striding=True) for _ in range(20)][-1] is None
    assert np.isnan(parameters.torque_errors).all()


@pytest.mark.parametrize(("share", "bears"), [(1, True), (0.8, True), (0, False), (3, False)])
def test_the_legs_bear_the_weight_only_if_they_carry_about_that(share, bears):
    targets = holding_targets(ANGLES, share * balancing_forces(ANGLES))
    assert legs_bear_weight(BODY, Faults.of(BODY, {}), targets, ANGLES) == bears
