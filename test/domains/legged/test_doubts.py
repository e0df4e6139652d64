"""Files that are readable, and would give a wrong robot if they were believed."""

import math
from pathlib import Path

import pytest
from made_up_urdfs import CORNERS, edited, extended, limb, ours

from monet_ros import InputError
from monet_ros.domains.forms import read_domain
from monet_ros.domains.legged.reading import prove
from monet_ros.domains.legged.survey import survey
from monet_ros.inputs.robot_files.xacro_file import XacroFile, as_text
from monet_ros.search.config import read_config


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, **keys):
        Path("robot.xml").write_text(text)
        form = read_config("robot.xml").domain
        form = read_domain(form.as_config() | keys)
        reading = survey(form, XacroFile.at(form.legged, tmp_path, {}, {}, form.scale))
        prove(form, reading)
        return reading.design.nominal, " | ".join(reading.notes.doubts)

    return read


def mounted(origin):
    joint = '<joint name="mount" type="fixed"><parent link="root"/><child link="trunk"/>'
    return extended(ours(), f'<link name="root"/>{joint}<origin {origin}/></joint>')


def limits(part, **ends):
    text = ours()
    for corner in CORNERS:
        text = edited(text, f"joint[@name='{corner}_{part}_joint']/limit", **ends)
    return text


def test_a_sound_robot_raises_no_doubt_though_its_file_ends_in_xml(read):
    assert read(ours())[1] == ""


@pytest.mark.parametrize("ends", [(-120, 2.8), (-1.2, 280), (-90, 90)])
def test_a_limit_that_is_a_slip_is_doubted_and_winds_no_joint(read, ends):
    body, doubts = read(limits("thigh", lower=ends[0], upper=ends[1]))
    assert abs(body.stand).max() < math.pi
    assert "under `limits`" in doubts


def test_a_quaternion_turns_an_origin_and_an_unknown_attribute_is_doubted(read):
    assert read(mounted('quat_xyzw="0 0 1 0"'))[0].legs[2].hinges[0].name == "FL_hip_joint"
    assert "ypr of <origin>" in read(mounted('ypr="3 0 0"'))[1]
    assert "uper of <limit>" in read(ours().replace("upper=", "uper=", 1))[1]
    with pytest.raises(InputError, match="four numbers"):
        read(mounted('quat_xyzw="0 0 0 0"'))


def test_names_that_say_it_faces_backwards_raise_a_doubt_and_decide_nothing(read):
    body, doubts = read(mounted(f'rpy="0 0 {math.pi}"'))
    assert body.hinges[0].name == "RR_hip_joint"
    assert "`forward: -x`" in doubts
    assert read(mounted(f'rpy="0 0 {math.pi}"'), forward="-x")[1] == ""


def test_a_robot_that_stands_tilted_is_doubted(read):
    text = edited(ours(), "link[@name='trunk']/inertial/origin", xyz="-0.12 0 0.05")
    assert "tilted by" in read(edited(text, "joint/limit", effort=1000))[1]


def test_figures_that_no_servo_has_are_doubted_until_the_config_gives_some(read):
    text = edited(ours(), "joint/limit", effort=500, velocity=1)
    assert "1 rad/s looks like a placeholder" in read(text)[1]
    assert "500 N·m looks like a placeholder" in read(text)[1]
    assert read(text, servo={"torque": 30, "speed": 20})[1] == ""


def test_a_knee_that_bends_either_way_is_a_guess_that_stand_settles(read):
    text = limits("calf", lower=-3.14, upper=3.14)
    assert "is a guess. Give the robot's own standing angles under `stand`" in read(text)[1]
    assert read(text, stand={"*calf*": -1.5})[1] == ""


@pytest.mark.parametrize("keys", [{}, {"mass": 12}])
def test_a_robot_that_is_drawn_too_large_is_told_its_scale_first(read, keys):
    Path("dog.urdf").write_text(ours())
    large = XacroFile.at(Path("dog.urdf"), Path.cwd(), {}, {}, scale=10).robot({})
    try:
        words = read(as_text(large), **keys)[1]
    except InputError as error:
        words = str(error)
    assert words.split("`")[1] == "scale: 0.1"
    assert read(as_text(large), scale=0.1)[0].leg_length == pytest.approx(0.4)


@pytest.mark.parametrize("kind", ["continuous", "prismatic"])
def test_wheels_and_springs_are_held_by_one_glob(read, kind):
    ends = (limb(f"{c}_end", f"{c}_calf", "0 0 -0.2", ["0 1 0"], "0 0 0", kind) for c in CORNERS)
    text = extended(ours(), *ends)
    with pytest.raises(InputError, match=r"`hold: \[FL_end0, "):
        read(text)
    assert len(read(text, hold="*_end0")[0].held) == 4
    assert len(read(text, legs=[[f"{corner}*joint"] for corner in CORNERS])[0].held) == 4


def test_dollars_in_a_plain_urdf_are_part_of_its_names(read):
    body, _ = read(ours().replace("FL_hip_joint", "$(hip) ${a}"))
    assert body.hinges[0].name == "$(hip) ${a}"


def test_a_pose_that_was_given_is_not_asked_for_again(read):
    with pytest.raises(InputError, match="Check the angles under `stand` or leave them out"):
        read(ours(), stand={"*thigh*": 1.6, "*calf*": -0.7}, up="z")


def test_a_name_is_refused_in_words_and_a_robot_needs_no_parameters():
    with pytest.raises(InputError, match="underscores, as in my_dog"):
        read_domain({"legged": "a.urdf", "name": "my dog"})
    assert list(read_domain({"robot": "a.urdf"}).parameters) == ["friction"]
