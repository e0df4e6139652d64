"""Beside another controller, which here is a second `Walker` that does not adapt."""

import math

import numpy as np
import pytest
from walking_dog import Outing

from monet_ros import InputError, Walker
from monet_ros.gaits.timing import TICK_SECONDS

KNEE = "FL_calf_joint"


def watch(outing, watcher, seconds, until=lambda: False):
    for _ in range(round(seconds / TICK_SECONDS)):
        targets = outing.walker.step(TICK_SECONDS, **(readings := outing.readings()))
        watcher.watch(TICK_SECONDS, targets, **readings)
        outing.tick(targets)
        if until():
            break
    return targets


@pytest.mark.parametrize("fault", [{f"{KNEE}.locked": 1}, {f"{KNEE}.strength": 0}])
def test_it_names_a_fault_under_another_controller_and_takes_over_in_mid_stride(fault):
    with Outing(walker=Walker("dog", adapt=False)) as outing:
        watcher = Walker("dog", thinking=0)
        watcher.drive(0.5)
        watch(outing, watcher, 3)
        assert (watcher.state, watcher.body) == ("watching", {})
        assert watcher.odometry.x == pytest.approx(outing.position[0], rel=0.1)
        outing.harm(fault)
        theirs = watch(outing, watcher, 1.5, until=lambda: watcher.body)
        assert fault.items() <= watcher.body.items()

        ours, start = watcher.step(TICK_SECONDS, **outing.readings()), outing.position[0]
        assert max(abs(ours[name] - theirs[name]) for name in ours) <= 20 * TICK_SECONDS + 1e-9
        outing.tick(ours)
        for _ in range(150):
            outing.tick(watcher.step(TICK_SECONDS, **outing.readings()))
        assert watcher.state == "walking"
        assert outing.position[0] - start > 1


def test_targets_that_chatter_over_planted_feet_are_no_stride():
    with Outing() as outing:
        watcher, stand = Walker("dog", thinking=0), outing.walker.stand
        for tick in range(200):
            targets = {name: q + 0.08 * (-1) ** (tick // 2) for name, q in stand.items()}
            watcher.watch(TICK_SECONDS, targets, **outing.readings())
            outing.tick(targets)
        assert not watcher._loop.is_striding
        assert watcher.body == {}


def test_targets_of_another_robot_are_refused():
    with pytest.raises(InputError, match="unknown joint 'elbow'"):
        Walker("dog", adapt=False).watch(TICK_SECONDS, {"elbow": 0.1})


@pytest.mark.parametrize(("fault", "most"), [({}, 0.05), ({"RR_thigh_joint.locked": 1}, 0.1)])
def test_odometry_follows_a_winding_path_whole_and_broken(fault, most):
    with Outing() as outing:
        walker, length = outing.walker, 0.0
        for number, command in enumerate([(0.5, 0, 0), (0.4, 0, 0.5), (0, 0.25, 0), (0.5, 0, 0)]):
            walker.drive(*command)
            if number == 1 and fault:
                outing.harm(fault)
            start = outing.position
            for _ in range(125):
                outing.tick(walker.step(TICK_SECONDS, **outing.readings()))
            length += math.dist(start, outing.position)
        assert np.linalg.norm(outing.position[:2] - walker.odometry[:2]) < most * length
        assert walker.odometry.yaw == pytest.approx(outing.yaw, abs=0.05)
