"""What real files hold: each gives a sound body, or a message with the key that mends it."""

import itertools
from pathlib import Path

import numpy as np
import pybullet_data
import pytest
from made_up_urdfs import CORNERS, box_on, edited, extended, limb, ours, read

from monet_ros import InputError

PITCH = "0 1 0"
LEGS = [[f"{corner}_{part}_joint" for part in ("hip", "thigh", "calf")] for corner in CORNERS]
CUBE = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))


def said(found):
    return " ".join(found.notes.doubts + found.notes.remarks)


def test_a_head_an_arm_and_jaws_are_held_and_weigh_on_the_trunk():
    head = limb("head", "trunk", "0.3 0 0", ["0 0 1", PITCH], "0.03 0 0")
    arm = limb("arm", "trunk", "0 0 0.05", ["0 0 1", PITCH, PITCH], "0 0 0.15")
    jaws = [limb(f"jaw{y}_", "trunk", f"0.3 {y} 0", [PITCH] * 2, "0.02 0 0") for y in (0.02, -0.02)]
    body = read(extended(ours(), head, arm, *jaws), stand={"arm1": 1.0}).body
    assert [[hinge.name for hinge in leg.hinges] for leg in body.legs] == LEGS
    assert len(body.held) == 9
    assert {joint.name: joint.stand for joint in body.held if joint.stand} == {"arm1": 1.0}
    assert body.trunk.mass == pytest.approx(5.4 + 0.9)


def test_a_waist_is_part_of_the_trunk():
    urdf = extended(ours(), limb("waist", "trunk", "0 0 0", ["0 0 1"], "0 0 0"))
    for corner in ("RL", "RR"):
        urdf = edited(urdf, f"joint[@name='{corner}_hip_joint']/parent", link="waist0")
    body = read(urdf).body
    assert ([joint.name for joint in body.held], len(body.hinges)) == (["waist0"], 12)


def test_legs_feet_and_trunk_can_be_named():
    knees = read(ours(), legs=[leg[:0:-1] for leg in LEGS]).body
    assert [joint.name for joint in knees.held] == [
        f"{c}_hip_joint" for c in ("FL", "FR", "RL", "RR")
    ]
    assert knees.leg_length == pytest.approx(0.4)
    named = read(ours(), feet=[f"{corner}_calf" for corner in CORNERS], trunk="trunk").body
    assert named == read(ours()).body


def test_weightless_links_get_a_mass_and_impossible_inertias_a_box():
    found = read(edited(ours(), "link/inertial/mass", value=1e-5))
    assert (found.body.mass, "`mass`" in said(found)) == (pytest.approx(13), True)
    assert read(edited(ours(), "link/inertial"), mass=9).body.mass == pytest.approx(9)
    assert read(ours(), mass=6).body.trunk.mass == pytest.approx(2.7)

    found = read(edited(ours(), "link[@name='FL_calf']/inertial"))
    assert "FL_calf: no mass" in said(found)
    for spoilt in ({"ixx": 0, "iyy": 0, "izz": 0}, {"ixx": 9, "iyy": 9, "izz": 9}, {"ixy": 1}):
        found = read(edited(ours(), "link[@name='trunk']/inertial/inertia", **spoilt))
        assert "trunk: an impossible inertia" in said(found)
        assert found.body.trunk.inertia[2][2] == pytest.approx(5.4 * (0.44**2 + 0.18**2) / 12)


def test_without_collision_shapes_the_visual_ones_are_used():
    found = read(edited(ours(), "link/collision"))
    assert "the visual is used" in said(found)
    assert found.body.legs[0].tip == pytest.approx(read(ours()).body.legs[0].tip)


def test_a_foot_that_is_no_sphere_gets_a_ball_that_ends_where_it_does():
    urdf = ours().replace('<sphere radius="0.022" />', '<mesh filename="foot" scale="1 1 1"/>')
    points = np.random.default_rng(0).normal(size=(250, 3))
    points *= 0.03 / np.linalg.norm(points, axis=1, keepdims=True)
    body = read(urdf, {"foot": points}).body
    assert (body.legs[0].foot_radius, body.leg_length) == pytest.approx((0.03, 0.4), abs=0.003)
    bare = read(urdf).body  # the mesh is missing, so the leg ends with its box
    assert bare.leg_length + bare.legs[0].foot_radius == pytest.approx(0.4, abs=0.006)


def test_a_mesh_in_millimetres_is_scaled():
    urdf = ours().replace('<box size="0.27 0.18 0.1" />', '<mesh filename="trunk"/>')
    found = read(urdf, {"trunk": CUBE * [218, 180, 100]})
    assert "millimetres" in found.notes.doubts[0]
    assert found.body.belly[0][1:] == pytest.approx((-0.09, -0.05))


@pytest.mark.parametrize("figure", [0, 1000])
def test_placeholders_give_way_to_estimates(figure):
    found = read(edited(ours(), "joint/limit", effort=figure, velocity=figure))
    servo = found.body.hinges[0].servo
    assert (servo.torque, servo.speed, servo.stiffness) == (16, 20, 28)
    assert set(found.servo_sources["FL_hip_joint"].values()) == {"estimate"}


def test_a_crawling_speed_limit_is_a_doubt_until_the_config_gives_one():
    urdf = edited(ours(), "joint/limit", velocity=0.5)
    assert "0.5 rad/s is too slow" in said(read(urdf))
    assert not said(read(urdf, servo={"*": {"speed": 5}}))


def test_the_most_specific_glob_wins_figure_by_figure():
    servo = {"*_calf_*": {"torque": 9}, "*": {"name": "mx-28"}, "FL_calf_joint": {"name": "ax-12a"}}
    found = read(ours(), servo=servo)
    assert [hinge.servo.torque for hinge in found.body.hinges[:6]] == [2.5, 2.5, 1.5, 2.5, 2.5, 9]
    sources = found.servo_sources["RL_calf_joint"]
    assert (sources["torque"], sources["speed"]) == ("config", "mx-28")


def wheeled():
    wheels = (
        limb(f"{c}_wheel", f"{c}_calf", "0 0 -0.2", [PITCH], kind="continuous") for c in CORNERS
    )
    return extended(ours(), *wheels)


def test_wheels_are_feet_once_the_legs_are_named():
    assert [joint.name[3:] for joint in read(wheeled(), legs=LEGS).body.held] == ["wheel0"] * 4


def first_knee(path="", **attributes):
    return edited(ours(), f"joint[@name='FL_calf_joint']{path}", **attributes)


def public(name):
    return Path(pybullet_data.getDataPath(), name).read_text()


LOOP = '<joint name="j" type="fixed"><parent link="FL_calf"/><child link="FR_calf"/></joint>'
REFUSALS = {
    "is a biped": lambda: box_on(*(limb(f"l{y}", "box", f"0 {y} 0", [PITCH] * 3) for y in (1, -1))),
    "has no legs": box_on,
    r"has wheels \(FL_wheel0.*`legs`": wheeled,
    "has wheels": lambda: public("r2d2.urdf"),
    "five-bar leg. A closed linkage": lambda: public("quadruped/minitaur.urdf"),
    "FR_calf hangs from .* closed linkage": lambda: extended(ours(), LOOP),
    "FL_calf_joint: a leg's joint is prismatic": lambda: first_knee(type="prismatic"),
    "FL_hip_joint mimics x": lambda: ours().replace("<axis", '<mimic joint="x"/><axis', 1),
    "FL_calf_joint cannot move.*`limits`": lambda: first_knee("/limit", lower=0, upper=0),
    "'FL_calf_joint': its axis is 0 0 0": lambda: first_knee("/axis", xyz="0 0 0"),
    "'0 0 -0,2'.*decimal point": lambda: first_knee("/origin", xyz="0 0 -0,2"),
    "'nan'; give a finite": lambda: first_knee("/limit", lower="nan"),
    "Did you mean 'FL_thigh'": lambda: first_knee("/parent", link="FL_thihg"),
    "in pieces": lambda: edited(ours(), "joint[@name='FL_thigh_joint']"),
    "more than one link is named trunk": lambda: extended(ours(), '<link name="trunk"/>'),
    "in metres": lambda: ours().replace('xyz="0 0 -0.2"', 'xyz="0 0 -200"'),
    "links pass the limit": lambda: box_on(*(f'<link name="{n}"/>' for n in range(1000))),
    "movable joints pass the limit": lambda: box_on(limb("l", "box", "0 0 0", [PITCH] * 201)),
    "nests its tags": lambda: box_on("<a>" * 60 + "</a>" * 60),
    "XML entity": lambda: '<!DOCTYPE r [<!ENTITY a "b">]>' + box_on(),
    "line 3 is not XML": lambda: "\n\n<robot",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_robot_that_cannot_walk_here_is_refused_with_the_cause(message):
    with pytest.raises(InputError, match=message):
        read(REFUSALS[message]())


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"trunk": "trunc"}, "trunk: .*Did you mean 'trunk'"),
        ({"feet": ["FL_calf", "FL_thigh"]}, "feet: no joint moves FL_thigh alone"),
        ({"legs": LEGS[:3]}, "it has 3 legs"),
        ({"legs": [["FL_hip_joint", "FR_calf_joint"]]}, "not on one limb"),
        ({"stand": {"*_thigh_*": 45}}, "outside -1.2 to 2.8 rad. Is it in degrees"),
        ({"servo": {"*_knee": {"torque": 1}}}, r"servo: unknown movable joint '\*_knee'"),
        ({"forward": (0, 0, 1)}, "must be about level"),
    ],
)
def test_a_key_that_does_not_fit_the_robot_is_refused(choices, message):
    with pytest.raises(InputError, match=message):
        read(ours(), **choices)


def test_a_share_of_torque_caps_each_servo_and_slows_the_default_speed():
    servo = {"*": {"name": "mx-28"}}
    whole, half = (read(ours("hexapod"), servo=servo, torque_share=share) for share in (1, 0.5))
    capped = whole.body.hinges[0].servo.model_copy(update={"torque": 1.25})
    assert half.body.hinges[0].servo == capped
    assert half.speed < whole.speed


def test_a_changed_copy_of_a_body_has_its_own_joints():
    body = read(ours()).body
    assert body.joints[0] == body.legs[0].hinges[0]
    assert body.model_copy(update={"legs": body.legs[::-1]}).joints[0] == body.legs[-1].hinges[0]
