"""Readings as real drivers give them, on a sound dog."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from walking_dog import BODY, DOG, NAMES, Outing

from monet_ros import InputError, Walker
from monet_ros.control.sensing import quaternions
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.world import Ground

HALF_TURN = Rotation.from_euler("x", math.pi)


def says(outing, words):
    return [words in warning for warning in outing.walker.warnings] == [True]


@pytest.mark.parametrize("order", ["at once, then more", "in turn"])
def test_legs_that_report_one_by_one_are_merged(order):
    with Outing() as outing:
        for tick in range(200):
            readings = outing.readings()
            joints = list(readings.pop("joints").items())
            parts = [{"joints": dict(joints[3 * leg : 3 * leg + 3])} for leg in range(4)]
            gaps = [TICK_SECONDS, 0, 0, 0, 0] if order != "in turn" else [TICK_SECONDS / 5] * 5
            for seconds, part in zip(gaps, [*parts[:2], readings, *parts[2:]], strict=True):
                targets = outing.walker.step(seconds, **part)
            outing.tick(targets)
            if tick == 140:
                assert (outing.walker.body, outing.walker.warnings) == ({}, [])
                assert outing.position[0] > 0.9
                outing.harm({"RR_thigh_joint.locked": 1})
        assert "RR_thigh_joint.locked" in outing.walker.body


@pytest.mark.parametrize("has_accelerometer", [False, True])
def test_an_orientation_that_never_changes_gives_way_to_the_gyro(has_accelerometer):
    with Outing(ground=Ground()) as outing:
        outing.has_accelerometer = has_accelerometer
        outing.spoil = lambda readings: readings | {"orientation": (0, 0, 0, 1)}
        outing.walker.drive(0.2, 0, 0.3)
        outing.run(6)
        assert outing.yaw == pytest.approx(1.8, abs=0.3)
        assert says(outing, "orientation stays the same")
        assert (outing.believed, outing.fell) == (set(), False)


def test_a_raw_gyro_with_a_bias_and_an_accelerometer_in_g_give_an_orientation():
    def raw(readings):
        spin = np.add(readings["angular_velocity"], (0.03, -0.02, 0.05))
        felt = np.divide(readings["linear_acceleration"], 9.81)
        return readings | {
            "orientation": None,
            "angular_velocity": spin,
            "linear_acceleration": felt,
        }

    with Outing() as outing:
        outing.has_accelerometer, outing.spoil = True, raw
        outing.walker.drive(0)
        outing.run(3)
        outing.walker.drive(0.5)
        assert outing.run(6) > 0.42
        assert (abs(outing.yaw) < 0.15, outing.believed) == (True, set())
        assert says(outing, "in g")
        outing.push([0, 6, 0])
        outing.run(1)
        assert outing.walker.state == "fallen"


def test_a_drop_at_the_start_is_not_taken_for_an_accelerometer_in_g():
    walker = Walker(DOG)
    for tick in range(60):
        felt = (0, 0, 1.0 if tick < 3 else 9.81)
        walker.step(TICK_SECONDS, (0, 0, 0, 1), (0, 0, 0), linear_acceleration=felt)
        assert not any("in g" in warning for warning in walker.warnings)


@pytest.mark.parametrize(
    ("turn", "ticks"), [((0, 0, 1.5), 1), ((0, 0, 1.5), 999), ((2.0, 1.0, 0), 1), ((0.6, 0, 0), 1)]
)
def test_an_orientation_that_jumps_is_ignored(turn, ticks):
    def spoil(readings):
        if not 60 <= round(outing.seconds / TICK_SECONDS) < 60 + ticks:
            return readings
        jumped = Rotation.from_rotvec(turn) * Rotation.from_quat(readings["orientation"])
        return readings | {"orientation": jumped.as_quat()}

    with Outing(ground=Ground()) as outing:
        outing.spoil = spoil
        assert outing.run(3.5) > 0.4
        assert (abs(outing.yaw) < 0.08, outing.believed) == (True, set())


def test_an_imu_in_ned_is_named_and_not_steered_by():
    def in_ned(readings):
        turn = HALF_TURN * Rotation.from_quat(readings["orientation"]) * HALF_TURN
        spin = HALF_TURN.apply(readings["angular_velocity"])
        return readings | {"orientation": turn.as_quat(), "angular_velocity": spin}

    with Outing(ground=Ground()) as outing:
        outing.spoil = in_ned
        outing.run(4)
        assert says(outing, "NED")
        yaw = outing.yaw
        outing.run(3)
        assert (abs(outing.yaw - yaw) < 0.4, outing.believed, outing.fell) == (True, set(), False)


def test_a_gyro_in_degrees_is_converted():
    with Outing() as outing:
        outing.spoil = lambda r: r | {"angular_velocity": np.degrees(r["angular_velocity"])}
        assert outing.run(3) > 0.38
        assert says(outing, "degrees")


@pytest.mark.parametrize("ticks", [1, 2, 100])
def test_a_joint_that_reads_zero_is_no_fault(ticks):
    def spoil(readings):
        if 60 <= round(outing.seconds / TICK_SECONDS) < 60 + ticks:
            readings["joints"]["FL_thigh_joint"] = 0.0
        return readings

    with Outing() as outing:
        outing.spoil = spoil
        assert outing.run(3) > (0.4 if ticks < 100 else 0.3)
        assert says(outing, "exactly 0") == (ticks == 100)
        assert outing.believed == set()


def test_angles_from_zero_to_a_whole_turn_are_unwrapped():
    with Outing() as outing:
        outing.spoil = lambda r: r | {"joints": {k: q % math.tau for k, q in r["joints"].items()}}
        outing.run(1.5)
        fault = outing.harm({"FR_calf_joint.locked": 1})
        outing.run(1)
        angle = "FR_calf_joint.angle"
        assert outing.walker.body[angle] == pytest.approx(fault[angle], abs=0.02)


@pytest.mark.parametrize("is_repeated", [False, True])
def test_slow_angles_are_named(is_repeated):
    last = {}

    def slow(readings):
        if round(outing.seconds / TICK_SECONDS) % 7 == 0:
            last.update(readings["joints"])
            return readings
        return readings | {"joints": dict(last) if is_repeated else None}

    with Outing() as outing:
        outing.spoil = slow
        outing.run(3)
        assert says(outing, "about 7 times a second")
        assert outing.believed == set()


@pytest.mark.parametrize(
    ("joints", "words"),
    [
        ({"dog/FL_hip_joint": 0.1}, "prefix"),
        (dict(zip(NAMES, 57 * BODY.stand, strict=True)), "degrees"),
    ],
)
def test_angles_of_other_names_or_units_are_named(joints, words):
    walker = Walker(DOG, adapt=False)
    walker.step(TICK_SECONDS, joints=joints)
    assert words in walker.warnings[0]


def test_servos_that_turn_against_their_axes_get_and_give_opposite_angles():
    options = {"directions": {NAMES[1]: -1}, "zero_offsets": {NAMES[1]: 0.1}}
    plain, turned = Walker(DOG, adapt=False), Walker(DOG, adapt=False, **options)
    crouch = dict(zip(NAMES, BODY.stand + 0.4, strict=True))
    for _ in range(5):
        expected = plain.step(TICK_SECONDS, joints=crouch)
        given = turned.step(TICK_SECONDS, joints=crouch | {NAMES[1]: 0.1 - crouch[NAMES[1]]})
    assert given == pytest.approx(expected | {NAMES[1]: 0.1 - expected[NAMES[1]]})
    with pytest.raises(InputError, match="give 1 or -1"):
        Walker(DOG, directions={NAMES[1]: 0})


def test_quaternions_agree_with_scipys():
    a, b = Rotation.random(2, random_state=0)
    product = Rotation.from_quat(quaternions.product(a.as_quat(), b.as_quat()))
    assert (product.inv() * a * b).magnitude() < 1e-12
    assert np.array(quaternions.matrix_of(a.as_quat())) == pytest.approx(a.as_matrix())
    between = quaternions.turn_between(a.as_quat(), -b.as_quat())
    assert between == pytest.approx((a.inv() * b).as_rotvec())
    assert quaternions.from_rotation_vector(a.as_rotvec()) == pytest.approx(
        a.as_quat(canonical=True)
    )
