"""`Walker` under the residual policy: what it gains, and when it does without."""

import math
from dataclasses import replace

import numpy as np
import pytest
from walking_dog import BODY, DESIGN, DOG, NAMES, Outing

from monet_ros import Walker
from monet_ros.control.sensing.readings import Imu
from monet_ros.control.streaming.controller_core import ControllerCore, LoadedArchive
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.world import Ground, Stairs

STAIRS = Ground(stairs=Stairs(BODY.leg_length / 4))


def gets_over(outing):
    staircase = outing.world.terrain.staircase
    outing.run(20, until=lambda _: outing.fell or staircase.is_behind(outing.position))
    return not outing.fell and staircase.is_behind(outing.position)


@pytest.mark.parametrize("engine", ["mujoco", "pybullet"])
def test_it_climbs_stairs_of_a_quarter_of_a_leg_and_finds_no_fault_there(engine):
    with Outing(engine, ground=STAIRS) as outing:
        assert gets_over(outing)
        assert not outing.believed


def test_its_gait_alone_does_not():
    with Outing(ground=STAIRS, dog=replace(DOG, residual_policy=None)) as outing:
        assert not gets_over(outing)


def test_it_sets_off_after_a_long_stand_without_a_surge():
    with Outing(ground=Ground()) as outing:
        outing.walker.drive(0)
        outing.run(3)
        outing.walker.drive(0.5)
        assert 0.4 < max(outing.run(0.4) for _ in range(4)) < 0.6


@pytest.mark.parametrize("sign", [1, -1])
def test_it_keeps_its_speed_on_a_ramp_of_20_degrees(sign):
    slope = sign * math.radians(20)
    with Outing(ground=Ground(0.9, slope=(math.tan(slope), 0))) as outing:
        outing.run(1.5)
        assert outing.run(4) / math.cos(slope) == pytest.approx(0.5, rel=0.25)
        assert not outing.believed


@pytest.mark.parametrize("missing", ["joints", "orientation"])
def test_without_readings_the_gait_plays_alone_and_walks(missing):
    def spoil(readings):
        return readings | {missing: None}

    places = []
    for dog in (DOG, replace(DOG, residual_policy=None)):
        with Outing(walker=Walker(dog, adapt=False)) as outing:
            outing.spoil = spoil
            assert outing.run(5) > 0.33
            places.append(outing.position)
    assert places[0] == pytest.approx(places[1])


def test_a_robot_with_hardly_a_joint_left_needs_no_joint_readings():
    walker = Walker(DOG, adapt=False)
    walker.report({f"{leg}_hip_joint.lost": 1 for leg in ("FL", "FR", "RL")})
    walker.drive(0.5)
    knees = [walker.step(TICK_SECONDS, (0, 0, 0, 1))["RR_calf_joint"] for _ in range(40)]
    assert np.ptp(knees) > 0.2


def test_readings_that_stall_turn_it_off_and_their_return_on_again():
    with Outing(walker=Walker(DOG, adapt=False)) as outing:
        outing.run(2)
        playback, last = outing.walker._playback, outing.readings()["joints"]
        assert playback.uses_policy
        outing.spoil = lambda readings: readings | {"joints": last}
        assert outing.run(3) > 0.33
        assert not playback.uses_policy
        outing.spoil = dict
        assert outing.run(2) > 0.4
        assert playback.uses_policy


def test_dropped_readings_cost_it_no_stairs():
    rng = np.random.default_rng(0)

    def spoil(readings):
        joints = {name: q for name, q in readings["joints"].items() if rng.random() > 0.1}
        return {} if rng.random() < 0.03 else readings | {"joints": joints}

    with Outing(ground=Ground(stairs=Stairs(0.08))) as outing:
        outing.spoil = spoil
        assert gets_over(outing)


@pytest.mark.parametrize("rate", [40, 100, 200])
def test_it_may_be_stepped_at_another_rate(rate):
    with Outing(ground=Ground(stairs=Stairs(0.08)), walker=Walker(DOG, adapt=False)) as outing:
        staircase, waiting = outing.world.terrain.staircase, [BODY.stand]
        for _ in range(20 * rate):
            outing._state = outing.world.state()
            targets = outing.walker.step(1 / rate, **outing.readings())
            waiting.append(np.array([targets[name] for name in NAMES]))
            outing.world.step(
                waiting[max(len(waiting) - 1 - round(rate * TICK_SECONDS), 0)], 1 / rate
            )
            if staircase.is_behind(outing.position):
                break
        assert staircase.is_behind(outing.position)


def test_the_search_for_two_faults_runs_with_it_and_the_robot_walks_on():
    with Outing(thinking=3) as outing:
        outing.run(1.5)
        outing.walker.report(outing.harm({"FL_thigh_joint.locked": 1, "RR_calf_joint.strength": 0}))
        stored = outing.walker.match
        outing.run(5)
        assert not np.array_equal(outing.walker.match.solution, stored.solution)
        assert outing.run(3) > 0.33
        assert not outing.fell


def test_a_reload_brings_the_new_archives_policy_without_a_stop():
    def targets_after_reloading(archive):
        options = {"obeys": True, "refines": False, "adapts": False, "by_points": True}
        core = ControllerCore(LoadedArchive.of(DOG), **options)
        stream, angles = core.stream, BODY.stand
        for step in range(60):
            now = step * TICK_SECONDS
            stream.sense_imu(now, Imu((0.0, 0.0, 0.0, 1.0)))
            stream.sense_joints(now, NAMES, angles.tolist())
            stream.command(now, 0.5, 0)
            angles = stream.step(now).positions[0]
            if step == 40:
                core.reload(LoadedArchive.of(archive))
            assert step < 20 or stream.loop.state == "walking"
        core.close()
        return angles

    halved = DOG.residual_policy._replace(last=DOG.residual_policy.last / 2)
    same, *others = (
        targets_after_reloading(replace(DOG, residual_policy=policy))
        for policy in (DOG.residual_policy, halved, None)
    )
    assert all(np.abs(other - same).max() > 0.02 for other in others)


def test_top_speeds_follow_the_body_and_its_readings():
    fast = replace(DOG, robot=DESIGN.model_copy(update={"speed": 1.2}).description())
    fast = replace(fast, traits=np.where(np.arange(5) == 0, 1.1, DOG.traits))
    with Outing(dog=fast) as outing:
        walker = outing.walker
        outing.run(0.5)
        assert walker.top_speeds == pytest.approx((1.1, 0.77, 0.66, 1))
        walker.report({"FL_calf_joint.strength": 0.5, "RR_hip_joint.strength": 0.5})
        assert walker.top_speeds.forward == 0.5
        walker.report({})
        outing.spoil = lambda readings: readings | {"joints": None}
        walker.drive(1.2)
        assert outing.run(3) < 0.6
        assert walker.top_speeds.forward == 0.5
        walker.report({f"{leg}_hip_joint.lost": 1 for leg in ("FL", "FR", "RL")})
        assert walker.top_speeds == (0, 0, 0, 0)


def test_table_gaits_have_top_speeds_too():
    forward, backward, left, turn = Walker("hexapod_damage").top_speeds
    assert (backward, left) == (forward, 0)
    assert forward > 0.3
    assert turn > 0
