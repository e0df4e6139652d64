from pathlib import Path

import gymnasium
import mujoco
import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from monet_ros import InputError
from monet_ros.bodies.reading.choices import Choices
from monet_ros.bodies.reading.morphology_inference import infer_morphology
from monet_ros.bodies.reading.tree import Tree
from monet_ros.inputs.robot_files.mesh_files import MeshFiles
from monet_ros.inputs.robot_files.xacro_file import XacroFile, as_text

ANT = Path(gymnasium.__file__).parent / "envs/mujoco/assets/ant.xml"
CORNERS = {"a": (1, 1), "b": (-1, 1), "c": (-1, -1), "d": (1, -1)}
LEG = """<body name="thigh_{0}" pos="{1} {2} 0">
  <joint name="roll_{0}" axis="1 0 0"/><joint name="pitch_{0}" pos="0 0 0.01"/>
  <geom fromto="0 0 0 0 0 -0.1"/>
  <body name="shin_{0}" pos="0 0 -0.12" euler="0 -30 0">
    <joint name="knee_{0}" pos="0.01 0 0.02" ref="-30" range="-150 -20"/>
    <geom fromto="0 0 0.02 0 0 -0.08"/></body></body>"""
LEGS = "".join(LEG.format(name, 0.12 * x, 0.07 * y) for name, (x, y) in CORNERS.items())
JOINTS = [f"{part}_{name}" for name in CORNERS for part in ("roll", "pitch", "knee")]
MOTORS = "".join(f'<position joint="{name}"/>' for name in JOINTS)
HOME = "0 0 0 1 0 0 0 " * 2 + "0 0.6 -1.3 " * 4
KEYFRAME = f'<keyframe><key name="home" qpos="{HOME}"/></keyframe>'
ROBOT = f"""<mujoco>
<default><joint axis="0 1 0" range="-80 80" armature="0.003" damping="0.05" frictionloss="0.02"/>
  <geom type="capsule" size="0.01" mass="0.1"/>
  <position kp="3" kv="0.1" gear="2" forcerange="-1.5 1.5"/></default>
<worldbody><geom type="plane" size="1 1 1"/>
  <body name="ball" pos="1 0 0"><freejoint/><geom type="sphere"/></body>
  <body name="trunk"><freejoint/><geom type="box" size="0.12 0.05 0.02" mass="1.2"/>{LEGS}</body>
</worldbody>
<actuator>{MOTORS}</actuator>
{KEYFRAME}
</mujoco>"""


def opened(folder, text, encoding="utf-8"):
    (folder / "robot.xml").write_text(text, encoding=encoding)
    file = XacroFile.at(Path("robot.xml"), folder, {}, {})
    file.read_arguments({}, ())
    return file


def inferred(file):
    urdf = as_text(file.robot({}))
    return infer_morphology(urdf, MeshFiles(file.packages).hull, Choices())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_mass_is_where_mujoco_has_it_in_any_pose(folder):
    tree = Tree(as_text(opened(folder, ROBOT).robot({})))
    model = mujoco.MjModel.from_xml_string(ROBOT)
    data, angles = mujoco.MjData(model), np.random.default_rng(0).uniform(-1, 1, 12)
    data.qpos[14:] = angles
    mujoco.mj_kinematics(model, data)
    poses = tree.poses(dict(zip(JOINTS, angles, strict=True)))
    assert "ball" not in tree.links
    for body in map(model.body, range(2, model.nbody)):
        link, pose, own = tree.links[body.name], poses[body.name], data.body(body.name)
        axes = own.ximat.reshape(3, 3)
        assert link.mass == pytest.approx(body.mass[0])
        assert (pose @ [*link.center, 1])[:3] == pytest.approx(own.xipos, abs=1e-6)
        inertia = pose[:3, :3] @ link.inertia @ pose[:3, :3].T
        assert inertia == pytest.approx(axes * body.inertia @ axes.T, abs=1e-8)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_it_has_its_own_actuators_armature_and_home_pose(folder, encoding):
    found = inferred(opened(folder, ROBOT.replace("<default>", "<!-- é --><default>"), encoding))
    assert found.body.stand == pytest.approx([0, 0.6, -1.3] * 4)
    assert found.notes.sources["stand"] == "the file's keyframe"
    assert not found.notes.doubts
    figures = found.body.hinges[2].servo.model_dump()
    own = {"torque": 3, "stiffness": 12, "damping": 0.4, "drag": 0.05, "friction": 0.02}
    assert {key: figures[key] for key in own} == pytest.approx(own)
    assert figures["armature"] == 0.003


def test_includes_are_read_and_a_mesh_is_where_mujoco_has_it(folder):
    (folder / "parts").mkdir()
    box = trimesh.creation.box([0.12, 0.05, 0.02]).apply_translation([0.01, 0, 0.005])
    box.export(folder / "parts" / "shell.stl")
    (folder / "parts" / "legs.xml").write_text(f"<mujoco>{LEGS}</mujoco>", encoding="utf-16")
    assets = '<compiler meshdir="parts"/><asset><mesh file="shell.stl" scale="2 2 2"/></asset>'
    text = ROBOT.replace(LEGS, '<include file="parts/legs.xml"/>')
    text = text.replace('type="box"', 'type="mesh" mesh="shell"').replace("<w", f"{assets}<w", 1)
    belly = np.array(inferred(opened(folder, text)).body.belly)
    assert belly == pytest.approx(np.array([[-0.1, -0.05, -0.01], [0.14, 0.05, 0.03]]), abs=1e-5)
    (folder / "parts" / "shell.stl").unlink()
    assert "shell.stl cannot be read" in opened(folder, text).doubts()[0]


def test_a_joint_with_no_actuator_is_rigid_and_doubted(folder):
    tail = '<body pos="-0.15 0 0"><joint name="wag"/><geom type="sphere"/></body></body>\n</worldb'
    text = ROBOT.replace("</body>\n</worldb", tail).replace('"/></keyframe>', ' 0"/></keyframe>')
    found = inferred(opened(folder, text))
    assert not found.body.held
    assert found.notes.doubts[0].startswith("wag: no actuator")


def test_gymnasiums_ant_has_four_legs_and_its_motors_gears(folder):
    text = ANT.read_text()
    tree = Tree(as_text(opened(folder, text).robot({})))
    assert [joint.effort for joint in tree.movable.values()] == [150] * 8


def test_a_foot_on_the_axis_that_should_lift_it_is_named(folder):
    text = ANT.read_text().replace('<joint axis="1 1 0"', '<joint axis="1 -1 0"')
    with pytest.raises(InputError, match=r"ankle_[24] cannot lift its foot"):
        inferred(opened(folder, text))


LOOP = '<equality><connect body1="shin_a" body2="shin_b" anchor="0 0 0"/></equality><actuator>'
REFUSALS = {
    "MuJoCo refuses it: .*unrecognized": ('axis="1 0 0"', 'axle="1 0 0"'),
    "spin is a ball joint": (
        LEGS,
        f'{LEGS}<body><joint name="spin" type="ball" range="0 9"/><geom type="sphere"/></body>',
    ),
    "shin_a to shin_b. A closed linkage": ("<actuator>", LOOP),
    "needs other.xml, which is not there": ("<actuator>", '<include file="other.xml"/><actuator>'),
    "twice, or without end": ("<actuator>", '<include file="robot.xml"/><actuator>'),
    "<geom> tags pass the limit": (LEGS, '<replicate count="9999"><geom/></replicate>'),
    "<flexcomp> cannot be read": (LEGS, "<flexcomp/>"),
    "XML entity": ("<mujoco>", '<!DOCTYPE r [<!ENTITY a "b">]><mujoco>'),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(folder, message):
    with pytest.raises(InputError, match=message):
        opened(folder, ROBOT.replace(*REFUSALS[message], 1).replace(KEYFRAME, ""))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(sorted(set(ROBOT.split('"')[1::2]))),
    st.sampled_from(["", "0", "0 0", "0 0 0", "nan", "inf 0 0", "1e300", "-1", "-1 -1", "slide"]),
)
def test_a_spoilt_value_is_read_or_refused(tmp_path_factory, old, new):
    folder, text = tmp_path_factory.mktemp("mjcf"), ROBOT.replace(f'"{old}"', f'"{new}"', 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        try:
            tree = Tree(as_text(opened(folder, text).robot({})))
        except InputError as error:
            is_well = "\n" not in str(error)
        else:
            is_well = all(np.isfinite(pose).all() for pose in tree.poses({}).values())
    assert is_well


def test_a_keyframe_in_which_it_lies_down_is_not_taken_for_standing(folder):
    found = inferred(
        opened(folder, ROBOT.replace("0 0.6 -1.3", "0 1.3 -2.8").replace("-150", "-170"))
    )
    assert found.body.stand[2] > -2
    assert "a pose is worked out" in found.notes.remarks[0]
