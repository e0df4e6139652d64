"""Fault detection on a dog whose config declares how its servos fall short."""

import math

import pytest
from walking_dog import Outing, dog_with

from monet_ros.physics.engines import ENGINES

KNEE = "RL_calf_joint"


@pytest.mark.parametrize("engine", ENGINES)
def test_declared_backlash_is_no_fault_and_hides_no_limp_joint(engine):
    with Outing(engine, dog=dog_with(backlash=math.radians(2))) as outing:
        assert outing.run(4) > 0.35
        assert not outing.believed
        outing.harm({f"{KNEE}.strength": 0})
        outing.run(0.7)
        assert outing.believed == {KNEE}


def test_a_declared_delay_is_no_fault_and_hides_no_limp_joint():
    with Outing(dog=dog_with(delay=(0.06, 0.1))) as outing:
        history = outing.walker._loop.recovery._detector.dynamics.history
        outing.run(4)
        assert history.extra_delay == pytest.approx(0, abs=0.01), "there was nothing to learn"
        assert not outing.believed
        outing.harm({f"{KNEE}.strength": 0})
        outing.run(0.7)
        assert outing.believed == {KNEE}


@pytest.mark.parametrize("silent", ["FL_", "calf", "joint"])
def test_a_servo_without_feedback_is_not_lost(silent):
    with Outing(dog=dog_with(silent, feedback=False)) as outing:
        outing.run(0.6)
        assert outing.run(3.4) > 0.35
        assert not outing.believed


def test_a_leg_that_has_some_feedback_is_still_found_lost():
    with Outing(dog=dog_with("calf", feedback=False)) as outing:
        outing.run(1.5)
        outing.harm({"RL_thigh_joint.lost": 1})
        outing.run(1, until=bool)
        assert outing.walker.body == {"RL_thigh_joint.lost": 1}
