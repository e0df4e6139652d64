"""Both engines against what the servo law and mechanics predict, and so against each other."""

import numpy as np
import pytest
from made_up_bodies import FOOT_RADIUS, SHIN, quadruped
from scipy.spatial.transform import Rotation

from monet_ros.bodies.body import GRAVITY, Shape
from monet_ros.bodies.faults import Faults
from monet_ros.errors import InputError
from monet_ros.physics.engines import ENGINES, open_world
from monet_ros.physics.mujoco.model import feet_only_model
from monet_ros.physics.world import FLAT, Ground

HIP, THIGH, KNEE = range(3)
each_engine = pytest.mark.parametrize("engine", ENGINES)


def opened(engine, body, task=None, ground=FLAT, pose=None):
    return open_world(engine, body, Faults.of(body, task or {}), ground, pose, level=False)


def hold(world, targets, seconds):
    for _ in range(round(seconds / 0.02)):
        world.step(targets, 0.02)
    return world.state()


def on_a_stand(body):
    """A heavy trunk on a post, so that the legs hang in the air."""
    post = Shape(kind="box", position=(0, 0, -0.4), half_size=(0.3, 0.3, 0.4))
    heavy = {"shapes": (post,), "mass": 100.0, "inertia": tuple(map(tuple, 10 * np.eye(3)))}
    return body.model_copy(update={"trunk": body.trunk.model_copy(update=heavy)})


def with_offset(body, hinge, angle):
    return body.stand + angle * (np.arange(12) == hinge)


def test_the_engines_agree_on_the_sag_under_a_payload():
    light = quadruped(damping=3)
    laden = light.model_copy(update={"payload": 6.0})
    sags = {}
    for engine in ENGINES:
        for body in (light, laden):
            with opened(engine, body) as world:
                state = hold(world, body.stand, 1)
                sags[engine, body.payload] = body.height - state.position[2]
                assert world.torques() == pytest.approx(60 * (body.stand - state.angles), abs=0.3)
                assert not world.trunk_touches()
    assert sags["mujoco", 6] > 1.4 * sags["mujoco", 0] > 0.01
    for payload in (0, 6):
        assert sags["pybullet", payload] == pytest.approx(sags["mujoco", payload], rel=0.1)


@each_engine
@pytest.mark.parametrize("strength", [1, 0.5])
def test_a_saturated_servo_turns_as_fast_as_drag_and_friction_let_it(engine, strength):
    body = on_a_stand(quadruped(torque=10, drag=4, friction=1, damping=0, stiffness=100))
    with opened(engine, body, {"knee_0.strength": strength}) as world:
        hold(world, with_offset(body, KNEE, 1.1), 0.2)
        assert world.torques()[KNEE] == pytest.approx(10 * strength)
        assert world.joint_speeds()[KNEE] == pytest.approx((10 * strength - 1) / 4, abs=0.04)


@each_engine
def test_a_limp_joint_swings_as_a_pendulum_with_its_armature(engine):
    body = on_a_stand(quadruped(friction=0, stiffness=300, damping=5))
    shin, length = body.hinges[KNEE].link, np.linalg.norm(SHIN)
    inertia = shin.mass * length**2 / 3 + 1e-4 + 0.01
    half_period = np.pi * np.sqrt(inertia / (shin.mass * GRAVITY * length / 2))
    pose = with_offset(body, KNEE, np.pi / 4 - 0.3)
    with opened(engine, body, {"knee_0.strength": 0}, pose=pose) as world:
        angles = [hold(world, pose, 0.02).angles[KNEE] for _ in range(60)]
    assert 0.02 * (np.argmax(angles) + 1) == pytest.approx(half_period, abs=0.04)
    assert max(angles) - pose[KNEE] == pytest.approx(0.6, abs=0.04)


@each_engine
def test_friction_holds_a_limp_joint_and_a_limit_stops_a_strong_one(engine):
    body = on_a_stand(quadruped(friction=0.5))
    with opened(engine, body, {"knee_0.strength": 0}) as world:
        angles = hold(world, with_offset(body, KNEE + 3, 2), 1).angles
    assert angles[KNEE] == pytest.approx(-1.6, abs=0.02)
    assert angles[KNEE + 3] == pytest.approx(-0.4, abs=0.015)


@each_engine
def test_locked_knees_carry_the_robot_at_the_height_of_their_angle(engine):
    body = quadruped(stiffness=1000, damping=10)
    task = {f"knee_{n}.{key}": v for n in range(4) for key, v in [("locked", 1), ("angle", -1.2)]}
    targets = body.stand + np.tile([0, -0.2, -1], 4)
    with opened(engine, body, task, pose=targets) as world:
        state = hold(world, targets, 0.5)
    assert state.angles[KNEE] == -1.2
    height = 2 * np.linalg.norm(SHIN) * np.cos(np.pi / 4 - 0.2) + FOOT_RADIUS
    assert state.position[2] == pytest.approx(height, abs=0.002)


@each_engine
def test_short_shins_lower_the_robot_and_lost_legs_drop_it(engine):
    body = quadruped(stiffness=1000, damping=10)
    with opened(engine, body, {f"knee_{n}.length": 0.8 for n in range(4)}) as world:
        assert hold(world, body.stand, 0.5).position[2] == pytest.approx(0.272, abs=0.002)
        world.change(body, Faults.of(body, {f"hip_{n}.lost": 1 for n in range(4)}))
        state = hold(world, body.stand, 1)
        assert state.position[2] == pytest.approx(0.05, abs=0.002)
        assert world.trunk_touches()
        assert (state.angles == body.stand).all()
        world.change(body, Faults.of(body, {}))
        assert hold(world, body.stand, 0.5).position[2] == pytest.approx(0.3, abs=0.003)


@each_engine
@pytest.mark.parametrize(("friction", "slides"), [(0.1, True), (0.5, False)])
def test_it_slides_down_a_slope_that_is_steeper_than_its_friction(engine, friction, slides):
    body = quadruped(stiffness=300, damping=5)
    with opened(engine, body, ground=Ground(friction, slope=(0.2, 0))) as world:
        velocity = hold(world, body.stand, 1).velocity
    acceleration = slides * GRAVITY * (0.2 - friction) / np.hypot(1, 0.2)
    downhill = np.array([-1, 0, -0.2]) / np.hypot(1, 0.2)
    assert velocity == pytest.approx(acceleration * downhill, abs=0.08)


@each_engine
@pytest.mark.parametrize("flight", [0, 150])
def test_feet_rest_on_the_bumps_of_the_terrain_however_far_it_goes(engine, flight):
    body = quadruped(damping=3)
    with opened(engine, body, ground=Ground(bumps=0.04, slope=(0, 0.05), seed=3)) as world:
        if flight:
            world.push(np.array([0, 0, GRAVITY]))
            hold(world, body.stand, 0.1)
            world.push(np.array([flight / 2, 0, 0]))
            hold(world, body.stand, 1.8)
            world.push(-world.state().velocity - (0, 0, 0.3))
            assert world.state().position[0] > 100
            while world.state().position[2] > 0.36:
                world.push(-world.state().velocity - (0, 0, 0.3))
                world.step(body.stand, 0.02)
        state = hold(world, body.stand, 1.5)
        centers, radii = world.assembly.outline(state.angles)
        feet = Rotation.from_quat(state.orientation).apply(centers[radii == FOOT_RADIUS])
        gaps = world.terrain.clearance(state.position + feet) - FOOT_RADIUS
    assert np.sort(gaps)[:3] == pytest.approx(0, abs=0.002)


@each_engine
def test_legs_collide_with_each_other_and_not_with_the_trunk(engine):
    body = on_a_stand(quadruped(torque=5))
    inwards = with_offset(body, HIP, -0.9)
    with opened(engine, body) as world:
        assert hold(world, inwards, 0.6).angles[HIP] == pytest.approx(-0.9, abs=0.05)
    inwards[9 + HIP] = 0.9
    with opened(engine, body) as world:
        angles = hold(world, inwards, 0.2).angles
    assert angles[9 + HIP] - angles[HIP] < 1.1


@each_engine
def test_a_change_keeps_the_motion(engine):
    body = quadruped()
    with opened(engine, body) as world:
        world.push(np.array([0.3, 0.5, 0]))
        before, speeds = hold(world, body.stand + 0.1, 0.1), world.joint_speeds()
        world.change(body.model_copy(update={"payload": 1.0}), Faults.of(body, {}))
        for kept, was in zip(world.state(), before, strict=True):
            assert kept == pytest.approx(was, abs=1e-6)
        assert world.joint_speeds() == pytest.approx(speeds)


def test_the_engines_agree_on_a_tumble_in_the_air():
    body, states = quadruped(armature=0), []
    for engine in ENGINES:
        with opened(engine, body) as world:
            world.push(np.array([1, 0, 3]))
            world.step(body.stand + np.tile([0.5, 0.4, 0], 4), 0.2)
            states.append(world.state())
    assert np.abs(states[0].angular_velocity).max() > 0.5
    for one, other in zip(*states, strict=True):
        assert one == pytest.approx(other, abs=0.06)


@each_engine
def test_a_run_repeats_exactly(engine):
    body, ends = quadruped(), []
    for _ in range(2):
        with opened(engine, body, ground=Ground(bumps=0.04)) as world:
            ends.append(np.concatenate(hold(world, body.stand + 0.2, 0.5)))
    assert (ends[0] == ends[1]).all()


@pytest.mark.parametrize("target", [np.nan, 1e300])
def test_mujoco_blows_up_in_silence_and_lies_on_its_back(target, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    body = quadruped()
    with opened("mujoco", body) as world:
        world.push(np.array([target, 0, 0]))
        state = hold(world, body.stand, 0.1)
    assert np.isfinite(np.concatenate(state)).all()
    assert Rotation.from_quat(state.orientation).apply([0, 0, 1])[2] == -1
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


def test_the_bare_model_has_only_the_ground_and_the_feet():
    model = feet_only_model(quadruped())
    assert model.geom_size[1:, 0].tolist() == [FOOT_RADIUS] * 4


def test_a_misspelt_engine_is_named():
    with pytest.raises(InputError, match="Did you mean 'mujoco'"):
        opened("mujocco", quadruped())
