"""Named servos: measured figures, voltages, registers and heat."""

import numpy as np
import pytest
from command import monet
from walking_dog import DOG, dog_with

from monet_ros import InputError
from monet_ros.bodies.named_servos import NAMED_SERVOS, recognized
from monet_ros.bodies.reading.servo_figures import RobotScale, find_motor
from monet_ros.bodies.reading.tree import Tree
from monet_ros.cli.motor_summary import describe_registers
from monet_ros.domains import robot_keys
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.domains.legged.reference import trial

JOINT = Tree(from_archive(DOG).robots.design.urdf({})).joints["FL_hip_joint"]


def servo(**given):
    choices = list(robot_keys.servos(given).values())
    return find_motor(JOINT, choices, RobotScale(2, 0.2, False), 1)[0].servo


def test_measured_servos_have_their_measured_figures():
    assert servo(name="XL330-M288").stiffness == 0.55
    assert (servo(name="sts3215").stiffness, servo(name="sts3215").drag) == (17.8, 0.61)
    assert [recognized(known.servo) for known in NAMED_SERVOS.values()] == list(NAMED_SERVOS)


@pytest.mark.parametrize(
    ("given", "ratio"), [({"torque": 3.0}, 1.2), ({"voltage": 14.4}, 1.2), ({"voltage": 9}, 0.75)]
)
def test_speed_and_stiffness_follow_the_voltage(given, ratio):
    found = servo(name="mx-28", **given)
    expected = ratio * np.array([2.5, 5.8, 12.5])
    assert (found.torque, found.speed, found.stiffness) == pytest.approx(expected)
    assert found.drag == pytest.approx(2.5 / 5.8)


def test_a_lower_torque_is_a_limit_and_a_voltage_needs_a_name():
    assert servo(name="mx-28", torque=1).speed == 5.8
    assert servo(name="mx-28", torque=3, speed=4).speed == 4
    with pytest.raises(InputError, match="needs the servo's name"):
        servo(voltage=12)


def test_info_names_the_register_and_judges_the_heat():
    said = " ".join(monet("info", "hexapod_ax12").stdout.split())
    assert "ax-12a: leave the register CW and CCW Compliance Slope" in said
    assert "continuous rating of 0.3 N·m" in said
    assert "Servos are overloaded" in said
    assert describe_registers(DOG) == []


def test_heat_is_reckoned_after_back_emf_and_a_rating_makes_it_cost():
    def scored(**figures):
        domain = from_archive(dog_with(**figures))
        walks = np.tile(DOG.tasks[0], (2, 1)), np.tile(DOG.solutions[0], (2, 1)), np.arange(2)
        ours = domain.fast_model().evaluate_on(*walks)
        theirs = trial(domain.robots, DOG.tasks[0], DOG.solutions[0], np.arange(1))
        return (
            ours.traits[:, 2].mean(),
            theirs.traits[0, 2],
            domain.robots.motors.needs(theirs.traits),
        )

    ours, theirs, needs = scored(rms_torque=2.0)
    assert theirs == pytest.approx(0.8 * np.sqrt(np.mean(needs.rms_torque**2)) / 2, rel=0.25)
    assert ours == pytest.approx(theirs, rel=0.25)
    dragged = scored(drag=1.0, damping=0.0)[2]
    assert dragged.rms_torque == pytest.approx(needs.rms_torque, abs=0.8)
