"""The states of the control loop, through `Walker` and through the node's stream."""

import math

import made_up_archives
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from walking_dog import BODY, DOG, WITHOUT_POLICY, Outing

from monet_ros import Archive, Walker
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.control.sensing.readings import Imu
from monet_ros.control.streaming.controller_core import ControllerCore, LoadedArchive
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Ground

UPRIGHT, ON_ITS_BACK = (0, 0, 0, 1), (1, 0, 0, 0)
ARCHIVES = {"legged": lambda: DOG, "table": made_up_archives.walking_archive}


def steps(walker, count, orientation=UPRIGHT, joints=None):
    """The targets of each step, and the states that it went through."""
    rows, states = [], []
    for _ in range(count):
        rows.append(list(walker.step(TICK_SECONDS, orientation, joints=joints).values()))
        states += [walker.state] * (walker.state not in states[-1:])
    return np.array(rows), states


@pytest.mark.parametrize("kind", ARCHIVES)
def test_it_rises_walks_holds_still_on_its_back_and_goes_on_once_upright(kind):
    walker = Walker(ARCHIVES[kind](), thinking=0)
    crouch = {name: angle - 0.5 for name, angle in walker.stand.items()}
    assert steps(walker, 60, joints=crouch)[1] == ["rising", "standing"]
    walker.drive(0.3)
    assert steps(walker, 60)[1] == ["walking"]
    assert steps(walker, 1, ON_ITS_BACK)[1] == steps(walker, 5)[1] == ["walking"], "a wild reading"
    assert steps(walker, 3, ON_ITS_BACK)[1] == ["walking", "fallen"]
    held, states = steps(walker, 30, ON_ITS_BACK)
    assert (states, f"{walker.state}") == (["fallen"], "fallen")
    assert (held == held[0]).all()
    assert steps(walker, 10)[1] == steps(walker, 3, ON_ITS_BACK)[1] == ["fallen"], "a tumble"
    assert steps(walker, 40, orientation=None)[1] == ["fallen"], "nothing says that it is up"
    again, states = steps(walker, 100)
    assert states == ["fallen", "rising", "walking"]
    assert np.ptp(again[-30:], axis=0).max() > 0.1


def test_orientations_may_come_in_calls_of_their_own():
    walker = Walker(DOG, adapt=False)
    steps(walker, 5, ON_ITS_BACK)
    for _ in range(30):
        walker.step(TICK_SECONDS)
        walker.step(0, UPRIGHT)
    assert walker.state == "standing"


def test_a_restart_with_no_imu_keeps_what_was_just_found():
    with Outing() as outing:
        outing.spoil = lambda readings: {"joints": readings["joints"]}
        outing.run(1.5)
        outing.harm({"RL_calf_joint.locked": 1})
        outing.run(2, until=bool)
    outing.walker.restart()
    assert "RL_calf_joint.locked" in outing.walker.body


def test_a_restart_ends_a_fall_at_once_unless_the_robot_still_lies():
    walker = Walker(DOG, adapt=False)
    steps(walker, 5, ON_ITS_BACK)
    walker.restart()
    assert steps(walker, 5, ON_ITS_BACK)[1] == ["fallen"]
    walker.restart()
    assert steps(walker, 5)[1] == ["standing"]


@pytest.mark.parametrize("walks_first", [True, False])
@pytest.mark.parametrize("sag", [0.0, 0.3, 1.1])
def test_on_its_back_it_finds_nothing_even_with_its_power_cut(sag, walks_first):
    rng = np.random.default_rng(0)
    with Outing() as outing:
        outing.run(2 if walks_first else TICK_SECONDS / 4)
        walker, angles = outing.walker, outing.readings()["joints"]
    rows = []
    for step in range(150):
        joints = {
            name: rng.normal(q - sag * min(step / 15, 1), 0.003) for name, q in angles.items()
        }
        rows.append(list(walker.step(TICK_SECONDS, ON_ITS_BACK, (0, 0, 0), joints).values()))
    assert (walker.state, walker.body, np.ptp(rows[2:], axis=0).max()) == ("fallen", {}, 0)


@pytest.mark.parametrize("name", ["dog", "hexapod_ax12"])
def test_a_robot_that_bears_its_weight_on_its_back_has_its_imu_upside_down(name, caplog):
    archive, flip = Archive.load(name), Rotation.from_quat(ON_ITS_BACK)
    design, walker = Design.from_description(archive.robot), Walker(archive, thinking=0)
    body = design.nominal
    walker.drive(design.speed)
    with Rig("mujoco", body, Faults.of(body, {}), Ground(), 0, walker.stand) as rig:
        for _ in range(200):
            orientation, spin, joints = rig.readings().values()
            flipped = (Rotation.from_quat(orientation) * flip).as_quat(), flip.apply(spin)
            rig.tick(walker.step(TICK_SECONDS, *flipped, joints))
        assert (walker.state, walker.body, rig.fell) == ("walking", {}, False)
        assert rig.position[0] > 1.5 * design.speed
    assert "mounted upside down" in caplog.text
    assert steps(walker, 3, UPRIGHT)[1] == ["walking", "fallen"]


@pytest.mark.parametrize("sees_the_fall", [True, False])
def test_what_a_knock_made_it_believe_is_dropped_after_a_restart(sees_the_fall):
    false_findings = 0
    for seed in range(6):
        with Outing(ground=Ground(), dog=Archive.load(WITHOUT_POLICY)) as outing:
            outing.run(1.5 + 0.09 * seed)
            while not outing.fell:
                outing.push([0, 2.2 * (-1) ** seed, 0])
                outing.run(0.5, until=lambda body: outing.fell)
            outing.run(0.5 if sees_the_fall else TICK_SECONDS / 4)
        false_findings += bool(outing.believed)
        outing.walker.restart()
        with Outing(walker=outing.walker) as outing:
            outing.run(6, until=lambda body: not body)
            assert (outing.walker.body, outing.fell) == ({}, False)
    assert false_findings, "no knock misled it, so this shows nothing"


@pytest.mark.parametrize(("seconds", "is_kept"), [(2.5, True), (0.6, False)])
def test_a_finding_outlives_a_fall_if_the_robot_walked_with_it(seconds, is_kept):
    with Outing() as outing:
        outing.run(1)
        outing.harm({"RL_calf_joint.strength": 0})
        outing.run(seconds)
    steps(outing.walker, 5, ON_ITS_BACK)
    assert outing.walker.body.keys() == {"RL_calf_joint.strength"}
    outing.walker.restart()
    assert bool(outing.walker.body) == is_kept


@pytest.mark.parametrize(("name", "payload"), [("dog", 60), ("hexapod_ax12", 30)])
def test_one_that_cannot_walk_folds_its_legs_and_rises_when_it_can(name, payload):
    archive = Archive.load(name)
    design, walker = Design.from_description(archive.robot), Walker(archive, thinking=0)
    body = design.nominal
    walker.drive(design.speed)
    with Rig("mujoco", body, Faults.of(body, {}), Ground(), 0, walker.stand) as rig:

        def height_after(seconds):
            for _ in range(round(seconds / TICK_SECONDS)):
                rig.tick(walker.step(TICK_SECONDS, **rig.readings()))
            return rig.position[2] + body.belly[0][2]

        standing = height_after(1)
        walker.report({"payload": payload})
        assert height_after(2.5) < 0.6 * standing
        assert (walker.state, walker.can_walk) == ("sitting", False)
        walker.report({})
        assert height_after(2.5) == pytest.approx(standing, rel=0.15)
        assert (walker.state, walker.body, rig.fell) == ("walking", {}, False)


def test_under_the_node_an_inverted_imu_needs_no_start_and_outlives_a_reload():
    options = {"obeys": True, "refines": False, "adapts": False, "by_points": True}
    core, flip = ControllerCore(LoadedArchive.of(DOG), **options), Rotation.from_quat(ON_ITS_BACK)
    stream, states = core.stream, []
    with Rig("mujoco", BODY, Faults.of(BODY, {}), Ground(), 0, BODY.stand) as rig:
        for step in range(120):
            orientation, _, joints = rig.readings().values()
            flipped = (Rotation.from_quat(orientation) * flip).as_quat()
            stream.sense_imu(rig.seconds, Imu(tuple(flipped)))
            stream.sense_joints(rig.seconds, list(joints), list(joints.values()))
            stream.command(rig.seconds, 0.3, 0)
            rig.tick(dict(zip(joints, stream.step(rig.seconds).positions[0], strict=True)))
            states += [stream.loop.state] * (stream.loop.state not in states[-1:])
            if step == 100:
                core.reload(LoadedArchive.of(DOG))
    core.close()
    assert states == ["fallen", "rising", "walking"]


def test_the_node_sends_the_targets_that_a_walker_gives():
    walker, names = Walker(DOG, adapt=False), [joint.name for joint in BODY.joints]
    options = {"obeys": True, "refines": False, "adapts": False, "by_points": True}
    core = ControllerCore(LoadedArchive.of(DOG), **options)
    stream, crouch = core.stream, BODY.stand - 0.4
    walker.drive(0.4, 0.1, 0.3)
    for step in range(100):
        now, seconds = step * TICK_SECONDS, TICK_SECONDS * bool(step)
        turn = Rotation.from_euler("xz", [0.1 * math.sin(step / 3), 0.005 * step]).as_quat()
        stream.command(now, 0.4, 0.3, 0.1)
        stream.sense_imu(now, Imu(tuple(turn)))
        stream.sense_joints(now, names, crouch)
        targets = walker.step(seconds, turn, joints=dict(zip(names, crouch, strict=True)))
        assert stream.step(now).positions[0] == pytest.approx(list(targets.values()), abs=1e-3)
        assert stream.loop.state is walker.state
    core.close()
    assert walker.state == "walking"
