"""Each simulator against the one servo law, on a knee that alone moves in a falling robot."""

import numpy as np
import pytest
from lane_stepper import simulate, standing
from made_up_bodies import SERVO, quadruped, with_hinges
from scipy.integrate import solve_ivp

from monet_ros.bodies.faults import Faults
from monet_ros.bodies.named_servos import NAMED_SERVOS
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.bodies.servos import Servo
from monet_ros.physics.assembled import STEP
from monet_ros.physics.engines import ENGINES, open_world

KNEE = 2
IDEAL = {"torque": 100, "stiffness": 20, "damping": 0, "drag": 0, "armature": 0, "friction": 0}
each_simulator = pytest.mark.parametrize("simulator", ["lanes", *ENGINES])


def flywheel(servo, inertia):
    """Its links are balanced on their hinges, and its trunk is too heavy to be turned."""

    def balanced(hinge):
        spread = {"center": (0, 0, 0), "inertia": (inertia * np.eye(3)).tolist(), "shapes": []}
        return {"servo": servo, "link": type(hinge.link)(**dict(hinge.link) | spread)}

    body = with_hinges(quadruped(), balanced)
    heavy = {"mass": 1e4, "inertia": tuple(map(tuple, 1e4 * np.eye(3)))}
    return body.model_copy(update={"trunk": body.trunk.model_copy(update=heavy)})


def response(simulator, body, strength, offsets):
    """The knee's angle from standing, and its speed: at the start, and after each step."""
    locks = {f"{hinge.name}.locked": hinge.name != "knee_0" for hinge in body.hinges}
    faults = Faults.of(body, locks | {"knee_0.strength": strength})
    targets = body.stand + np.outer(offsets, np.arange(12) == KNEE)
    if simulator == "lanes":
        states, _ = simulate(body, faults, standing(body, 10), targets)
        return states.angles[:, KNEE] - body.stand[KNEE], states.speeds[:, KNEE]
    rows = [(0.0, 0.0)]
    with open_world(simulator, body, faults) as world:
        world.push(np.array([0, 0, 10.0]))
        for target in targets:
            world.step(target, STEP)
            rows.append((world.state().angles[KNEE] - body.stand[KNEE], world.joint_speeds()[KNEE]))
    return np.transpose(rows)


@each_simulator
@pytest.mark.parametrize(
    ("figures", "strength"),
    [
        pytest.param({}, 1, id="stiffness"),
        pytest.param({"damping": 1}, 1, id="damping"),
        pytest.param({"torque": 3, "damping": 1}, 1, id="saturated"),
        pytest.param({"damping": 1}, 0.5, id="weakened"),
        pytest.param({"drag": 1}, 1, id="drag"),
        pytest.param({"friction": 0.6}, 1, id="friction"),
        pytest.param({"armature": 0.3}, 1, id="armature"),
        pytest.param({"backlash": 0.2, "damping": 1}, 0.8, id="backlash"),
        pytest.param(
            {"torque": 5, "damping": 1, "drag": 1, "friction": 0.3, "armature": 0.1}, 0.6, id="all"
        ),
    ],
)
def test_every_step_has_the_laws_torque(simulator, figures, strength):
    servo, inertia = Servo(speed=20, **IDEAL | figures), 0.5
    law, offsets = ServoLaw.of([servo]), np.repeat([0.3, -0.1], 90)
    angles, speeds = response(simulator, flywheel(servo, inertia), strength, offsets)
    measured = (inertia + law.armature) * np.diff(speeds) / STEP
    errors, speeds = offsets - angles[:-1], speeds[:-1]
    expected = law.joint_torque(errors, speeds, strength)
    judged = np.abs(speeds) > 0.25  # each simulator smooths the jump of friction in its own way
    if simulator == "pybullet" and law.damping + law.drag < STEP * law.stiffness:
        # Its motor then brakes a joint that would pass its target within the step.
        to_go = errors * np.sign(speeds)
        judged &= (to_go < 0) | (to_go > law.friction / law.stiffness + STEP * np.abs(speeds))
    assert judged.mean() > 0.6
    assert measured[judged] == pytest.approx(expected[judged], rel=0.03, abs=0.01)


@each_simulator
@pytest.mark.parametrize(
    "servo", [Servo(**SERVO), NAMED_SERVOS["ax-12a"].servo, NAMED_SERVOS["sts3215"].servo]
)
def test_a_real_servo_on_a_light_link_follows_the_laws_step_response(simulator, servo):
    law, inertia, offset = ServoLaw.of([servo]), 0.002, 0.5

    def rates(_, state):
        angle, speed = state[:, None]
        torque = law.motor_torque(offset - angle, speed) - law.resistance(speed, 0.01)
        return np.concatenate([speed, torque / (inertia + law.armature)])

    angles, _ = response(simulator, flywheel(servo, inertia), 1, np.full(100, offset))
    times = STEP * np.arange(len(angles))
    exact = solve_ivp(rates, (0, times[-1]), [0, 0], "LSODA", times, rtol=1e-6).y[0]
    share = {"lanes": 0.05, "mujoco": 0.13, "pybullet": 0.16}[simulator]
    assert np.abs(angles - exact).max() < share * offset
    assert angles[-1] == pytest.approx(exact[-1], abs=0.01)


@each_simulator
def test_a_joint_follows_its_target_only_once_the_play_is_taken_up(simulator):
    servo = Servo(speed=20, **IDEAL | {"damping": 1, "backlash": 0.1})
    angles, _ = response(simulator, flywheel(servo, 0.01), 1, np.repeat([0.045, 0.2], [20, 100]))
    assert angles[20] == pytest.approx(0, abs=1e-4)
    assert angles[-1] == pytest.approx(0.15, abs=0.002)
