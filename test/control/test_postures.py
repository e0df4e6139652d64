"""Getting up, sitting, postures and spared motors, through `Walker` on a simulated dog."""

import math
from dataclasses import replace

import made_up_archives
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from walking_dog import BODY, DOG, NAMES, Outing

from monet_ros import Archive, InputError, Walker
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.control.sensing.readings import Imu
from monet_ros.control.streaming.controller_core import ControllerCore, LoadedArchive
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.pose import roll_pitch_yaw
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Ground

ON_ITS_BACK = (1, 0, 0, 0)


def lay_down(outing, roll):
    outing.put_down(Rotation.from_euler("x", roll), {})
    outing.run(1.5)
    assert outing.walker.state == "fallen"


def targets_of(walker, seconds, orientation=lambda _: ON_ITS_BACK, **readings):
    times = np.arange(0, seconds, TICK_SECONDS)
    return np.array(
        [[*walker.step(TICK_SECONDS, orientation(t), **readings).values()] for t in times]
    )


@pytest.mark.parametrize(
    ("engine", "roll", "fault"),
    [
        ("mujoco", math.pi, {}),
        ("pybullet", -2.0, {}),
        ("mujoco", 2.0, {"RR_thigh_joint.locked": 1}),
        ("mujoco", math.pi, {"FL_calf_joint.strength": 0}),
    ],
)
def test_it_gets_up_when_asked_keeps_what_it_found_and_walks_on(engine, roll, fault):
    with Outing(engine, ground=Ground()) as outing:
        outing.run(1.2)
        outing.harm(fault)
        outing.run(2.5 * bool(fault) + 0.1)
        found = outing.walker.body
        assert found.keys() >= fault.keys()
        lay_down(outing, roll)
        outing.walker.get_up()
        outing.run(20, until=lambda _: outing.walker.state == "walking")
        outing.run(1)
        start = outing.position
        outing.run(2)
        assert np.linalg.norm(outing.position - start) > 0.7
        assert (outing.walker.state, outing.walker.body) == ("walking", found)


def test_it_gives_up_in_time_says_so_and_holds_still():
    walker = Walker(DOG, thinking=0)
    walker.get_up()
    assert np.ptp(targets_of(walker, 5), axis=0).max() > 1
    assert (walker.state, walker.warnings) == ("getting_up", [])
    assert not np.ptp(targets_of(walker, 22)[-100:], axis=0).any()
    assert walker.state == "fallen"
    assert "given up" in walker.warnings[0]
    targets_of(walker, 3, lambda _: (0, 0, 0, 1))
    assert (walker.state, walker.warnings) == ("standing", [])


def test_an_archive_with_no_motions_says_so():
    walker = Walker(replace(DOG, get_up=None), thinking=0)
    walker.get_up()
    targets_of(walker, 3)
    assert walker.state == "fallen"
    assert "no motion" in walker.warnings[0]


@pytest.mark.parametrize("hand", ["sways", "lifts"])
def test_it_does_not_begin_while_it_is_held(hand):
    walker = Walker(DOG, thinking=0)
    walker.get_up()
    rows = []
    for time in np.arange(0, 4, TICK_SECONDS):
        wave = math.sin(4 * time)
        turn = Rotation.from_euler("x", math.pi + 0.06 * wave * (hand == "sways"))
        felt = 0, 0, -9.81 + 1.2 * wave * (hand == "lifts")
        rows.append([*walker.step(TICK_SECONDS, turn.as_quat(), linear_acceleration=felt).values()])
    assert not np.ptp(rows, axis=0).any()
    assert "holding it" in walker.warnings[0]
    targets_of(walker, 1.2)
    assert walker.state == "getting_up"


@pytest.mark.parametrize("is_on", [False, True])
def test_the_node_gets_up_unasked_only_if_told_to_and_a_stop_ends_that(is_on):
    core = ControllerCore(LoadedArchive.of(DOG), obeys=True, refines=False, adapts=False)
    stream, states = core.stream, []
    stream.loop.gets_up_unasked = is_on
    for step in range(200):
        stream.sense_imu(0.025 * step, Imu(ON_ITS_BACK if step > 10 else (0, 0, 0, 1)))
        stream.sense_joints(0.025 * step, NAMES, BODY.stand)
        stream.step(0.025 * step)
        states += [stream.loop.state] * (stream.loop.state not in states[-1:])
        if step == 80:
            stream.loop.stop()
    core.close()
    assert states[states.index("fallen") :] == ["fallen", *["getting_up", "fallen"] * is_on]


def test_it_sits_on_its_belly_from_a_walk_until_it_is_told_to_get_up():
    with Outing(ground=Ground()) as outing:
        outing.run(1.5)
        outing.walker.sit()
        outing.run(3)
        assert (outing.walker.state, outing.world.trunk_touches()) == ("sitting", True)
        seated = outing.position
        outing.harm({f"{name}.strength": 0 for name in NAMES})
        outing.run(1)
        assert np.linalg.norm(outing.position - seated) < 0.02
        outing.harm({})
        outing.walker.restart()
        outing.run(0.5)
        assert outing.walker.state == "sitting"
        outing.walker.get_up()
        outing.run(2.5)
        assert outing.run(1.5) > 0.4
        assert (outing.believed, outing.fell) == (set(), False)


@pytest.mark.parametrize("speed", [0, 0.4])
def test_it_holds_a_posture_as_it_stands_and_as_it_walks(speed):
    def mean_pose():
        outing.run(1.5)
        rows = []
        for _ in range(50):
            outing.run(TICK_SECONDS)
            roll, pitch, _ = roll_pitch_yaw(*outing.world.state().orientation)
            rows.append((outing.position[2], pitch, roll))
        return np.mean(rows, axis=0)

    with Outing(ground=Ground()) as outing:
        outing.walker.drive(speed)
        usual = mean_pose()
        outing.walker.posture(height=-0.04, pitch=0.2, roll=-0.1)
        height, *angles = mean_pose() - usual
        assert height == pytest.approx(-0.04, abs=0.015)
        assert angles == pytest.approx([0.2, -0.1], abs=0.06)
        outing.walker.posture(-9, -9, 9)
        mean_pose()
        outing.walker.posture()
        assert mean_pose() - usual == pytest.approx([0, 0, 0], abs=0.03)
        assert (outing.believed, outing.fell) == (set(), False)


def test_a_spared_knee_keeps_to_its_share_and_is_no_fault():
    def rms_and_speed():
        outing.run(2)
        torques, start = [], outing.position[0]
        for _ in range(200):
            outing.run(TICK_SECONDS)
            torques.append(outing.world.torques()[2])
        return np.sqrt(np.mean(np.square(torques))), (outing.position[0] - start) / 4

    with Outing() as outing:
        usual, _ = rms_and_speed()
        outing.walker.spare(NAMES[2], usual / 2 / BODY.hinges[2].servo.torque)
        outing.walker.report({})
        rms, speed = rms_and_speed()
        assert (rms < usual / 2, speed > 0.42) == (True, True)
        outing.walker.spare(NAMES[2], 1)
        assert rms_and_speed()[0] > 0.8 * usual
        assert outing.believed == set()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda walker: walker.spare("FL_calf", 0.5), "FL_calf_joint"),
        (lambda walker: walker.spare("FL_calf_joint", 40), "is 40; give a share"),
        (lambda walker: walker.posture(pitch=math.nan), "pitch is nan"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call(Walker(DOG, adapt=False))


@pytest.mark.parametrize("action", ["sit", "get_up", "posture"])
def test_table_gaits_say_that_they_cannot(action):
    with pytest.raises(InputError, match="`legged` archive"):
        getattr(Walker(made_up_archives.walking_archive()), action)()


def test_a_hexapod_on_its_back_has_fallen_though_its_heavy_legs_load_their_servos():
    walker = Walker("hexapod_ax12", adapt=False)
    body = Design.from_description(Archive.load("hexapod_ax12").robot).nominal
    with Rig("mujoco", body, Faults.of(body, {}), noise_seed=0) as rig:
        rig.put_down(Rotation.from_euler("x", 3.0), walker.stand)
        for _ in range(250):
            rig.tick(walker.step(0.02, **rig.readings()))
    assert (walker.state, walker.warnings) == ("fallen", [])
