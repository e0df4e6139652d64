import ast
from dataclasses import replace
from importlib.util import find_spec
from xml.etree import ElementTree

import made_up_archives
import pytest
import yaml
from command import monet, refusal
from made_up_urdfs import box_on, extended, limb, ours

from monet_ros import Archive, InputError, Walker
from monet_ros.archive.files import find_archive
from monet_ros.bodies.design import Design
from monet_ros.bringup.folder import bringup_files, write_folder
from monet_ros.bringup.hardware import Actuator, Hardware, hardware_of
from monet_ros.control.controller_kinds import playback_of
from monet_ros.domains.forms import read_domain
from monet_ros.domains.legged.reading import read_design
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.resources import shipped

ODD_NAMES = ["1e3", "y", "imu", "a&b <\"c\"> 'd'", "é🦿: #--{{ x }}\\n", "long name " * 12 + "!"]


def texts(hardware):
    files = bringup_files(hardware, find_archive("dog"))
    return {name: data.decode() for name, data in files.items() if name != "archive.h5"}


def odd_hardware():
    robot = ElementTree.fromstring(box_on(limb("j", "box", "0 0 0", ["0 1 0"] * len(ODD_NAMES))))
    for joint, name in zip(robot.findall("joint"), ODD_NAMES, strict=True):
        joint.set("name", name)
    actuators = tuple(Actuator(name, -1, 1, 0.5, 6, 3, {}) for name in ODD_NAMES)
    return Hardware(ElementTree.tostring(robot, encoding="unicode"), actuators, "box", 0.5)


def parameters(files, node):
    return yaml.safe_load(files["controllers.yaml"])[f"/**/{node}"]["ros__parameters"]


@pytest.mark.parametrize(
    "source",
    ["dog", "hexapod_ax12", "hexapod_damage", made_up_archives.own_robot_archive],
    ids=["dog", "hexapod_ax12", "hexapod_damage", "robot"],
)
def test_every_file_has_the_joints_that_are_streamed_in_their_order(source):
    archive = Archive.load(source) if isinstance(source, str) else source()
    files, streamed = texts(hardware_of(archive)), playback_of(archive).joint_names
    robot = ElementTree.fromstring(files["robot.urdf"])
    assert [tag.get("name") for tag in robot.findall("ros2_control/joint")] == streamed
    assert parameters(files, "legs")["joints"] == streamed
    assert parameters(files, "leg_positions")["joints"] == streamed
    assert robot.findtext("ros2_control/hardware/plugin") == "mock_components/GenericSystem"
    for joint in robot.findall("ros2_control/joint"):
        limit = robot.find(f"joint[@name='{joint.get('name')}']/limit")
        start = float(joint.findtext("state_interface/param[@name='initial_value']"))
        assert float(limit.get("lower")) <= start <= float(limit.get("upper"))
    imu, links = parameters(files, "imu_sensor_broadcaster"), robot.findall("link")
    assert len(robot.find(f"ros2_control/sensor[@name='{imu['sensor_name']}']")) == 10
    view = yaml.safe_load(files["robot.rviz"])["Visualization Manager"]
    assert view["Global Options"]["Fixed Frame"] == imu["frame_id"] == links[0].get("name")
    ast.parse(files["robot.launch.py"])


def test_the_trajectory_controller_is_set_as_the_guarantee_needs():
    hexapods = yaml.safe_load((shipped("config") / "ros" / "hexapod_controllers.yaml").read_bytes())
    written = parameters(texts(hardware_of(Archive.load("hexapod_damage"))), "legs")
    assert hexapods["/**/legs"]["ros__parameters"] == written
    assert written["open_loop_control"] is written["interpolate_from_desired_state"] is True
    assert written["allow_trajectory_replacement"] is False


def test_a_legged_robots_motor_settings_are_given():
    robot = ElementTree.fromstring(texts(hardware_of(Archive.load("hexapod_ax12")))["robot.urdf"])
    given = {p.get("name"): float(p.text) for p in robot.findall("ros2_control/joint[1]/param")}
    assert given == pytest.approx({"stiffness": 7.5, "damping": 0, "torque_limit": 1.5})


def test_a_leg_that_the_nominal_body_lacks_is_still_described():
    archive = made_up_archives.walking_archive()
    robot = Robot.from_description(archive.robot)
    lame = robot.model_copy(update={"nominal": robot.nominal | {"lost_2": 1.0}})
    assert '<joint name="body_leg_2"' not in lame.urdf({})
    whole = hardware_of(replace(archive, robot=lame.description()))
    assert whole.urdf == robot.urdf({})


def test_any_name_comes_back_as_it_was():
    files = texts(odd_hardware())
    robot = ElementTree.fromstring(files["robot.urdf"])
    assert [tag.get("name") for tag in robot.findall("ros2_control/joint")] == ODD_NAMES
    assert robot.find("ros2_control/sensor").get("name") not in ODD_NAMES
    assert parameters(files, "legs")["joints"] == ODD_NAMES


@pytest.mark.skipif(not find_spec("rclpy"), reason="needs ROS")
def test_ros_itself_reads_the_controllers_parameters_under_a_namespace(tmp_path):
    import rclpy

    from monet_ros.nodes.client.isolation import private_network

    path = tmp_path / "controllers.yaml"
    path.write_text(texts(odd_hardware())["controllers.yaml"], encoding="utf-8")
    with private_network():
        rclpy.init(
            args=["--ros-args", "--params-file", str(path)], context=(ros := rclpy.Context())
        )
        node = rclpy.create_node(
            "legs",
            context=ros,
            namespace="a/b",
            automatically_declare_parameters_from_overrides=True,
        )
        joints = node.get_parameter("joints").value
        node.destroy_node()
        ros.shutdown()
    assert joints == ODD_NAMES


def test_what_ros_would_refuse_or_enforce_wrongly_is_mended():
    hardware = odd_hardware()
    robot = ElementTree.fromstring(hardware.urdf)
    first, second, third, *_, last = robot.findall("joint")
    robot.attrib.clear()
    first.find("limit").attrib = {"velocity": "0", "lower": "0", "upper": "0"}
    second.append(ElementTree.Element("dynamics"))
    third.append(ElementTree.Element("mimic", joint="y"))
    last.remove(last.find("limit"))
    colour = '<material name="red"><color rgba="1 0 0 1"/></material>'
    robot.extend(map(ElementTree.fromstring, [colour, colour, '<link name="stray"/>']))
    urdf = ElementTree.tostring(robot, encoding="unicode")
    files = texts(hardware._replace(urdf=urdf, actuators=hardware.actuators[:-1]))

    robot = ElementTree.fromstring(files["robot.urdf"])
    limit = {key: float(text) for key, text in robot.find("joint/limit").attrib.items()}
    assert limit == {"lower": -1, "upper": 1, "velocity": 6, "effort": 3}
    assert all(
        {"effort", "velocity"} <= set(j.find("limit").attrib) for j in robot.findall("joint")
    )
    assert robot.find("ros2_control/joint[3]").get("mimic") == "false"
    assert robot.get("name")
    assert len(robot.findall("material")) == 1
    assert not robot.findall("link[@name='stray']") + robot.findall("joint/dynamics")


def test_a_users_file_is_replaced_only_when_asked(tmp_path):
    files = {"a": b"ours", "b": b"ours"}
    write_folder(tmp_path, files, overwrite=False)
    write_folder(tmp_path, files, overwrite=False)
    (tmp_path / "a").unlink()
    (tmp_path / "b").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"its own b, .*--overwrite"):
        write_folder(tmp_path, files, overwrite=False)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"b": b"mine"}
    with pytest.raises(InputError, match="not a folder"):
        write_folder(tmp_path / "b", files, overwrite=True)
    write_folder(tmp_path, files, overwrite=True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_the_command_lists_what_it_wrote_and_refuses_an_archive_with_no_robot(tmp_path):
    made_up_archives.paper_archive().save(tmp_path / "paper.h5")
    done = monet("bringup", "paper.h5", "-o", "new/robot", cwd=tmp_path)
    assert {tmp_path / line for line in done.stdout.splitlines()} == set(tmp_path.glob("new/*/*"))
    assert "simulation only" in done.stderr
    made_up_archives.arm_archive().save(tmp_path / "arm.h5")
    assert "no robot" in refusal("bringup", "arm.h5", "-o", "arm", cwd=tmp_path)
    assert not (tmp_path / "arm").exists()


def archive_of(folder, urdf, **keys):
    (folder / "robot.urdf").write_text(urdf)
    form = read_domain({"legged": "robot.urdf", "folder": folder} | keys)
    return replace(Archive.load("dog"), robot=read_design(form).design.description())


def joints_of(files):
    robot = ElementTree.fromstring(files["robot.urdf"])
    return [tag.get("name") for tag in robot.findall("ros2_control/joint")]


def test_a_joint_past_its_range_switches_no_controller_off():
    files = texts(hardware_of(Archive.load("dog")))
    assert parameters(files, "controller_manager")["enforce_command_limits"] is False
    joints = ElementTree.fromstring(files["robot.urdf"]).findall("ros2_control/joint")
    for joint in joints:  # nor where the limiter is on, which then still holds the speed
        assert joint.find("command_interface[@name='position']/limits").get("enable") == "false"
        assert joint.find("limits") is None


def test_a_unitree_gets_its_joints_its_quaternion_and_its_gains_in_its_own_order():
    files = texts(hardware_of(Archive.load("dog"), "unitree"))
    assert [name[:2] for name in joints_of(files)[::3]] == ["FR", "FL", "RR", "RL"]
    states = ElementTree.fromstring(files["robot.urdf"]).findall("ros2_control/sensor/*")
    assert states[0].get("name") == "orientation.w"
    gains = yaml.safe_load(files["gains.yaml"])
    assert len(gains["leg_kp"]) == len(parameters(files, "leg_kp")["joints"]) == 12
    assert min(gains["leg_kp"]) > 0
    with pytest.raises(InputError, match="four legs of three"):
        hardware_of(Archive.load("hexapod_ax12"), "unitree")


def test_a_users_order_of_joints_is_kept_and_the_masses_are_those_that_were_scored(tmp_path):
    order = sorted(playback_of(Archive.load("dog")).joint_names)
    joints = "".join(
        f'<joint name="{name}"><param name="id">$(env NO)</param></joint>' for name in order
    )
    urdf = extended(ours(), f'<ros2_control name="mine" type="system">{joints}</ros2_control>')
    files = texts(hardware_of(archive_of(tmp_path, urdf, mass=9)))
    assert joints_of(files) == order
    masses = ElementTree.fromstring(files["robot.urdf"]).findall("link/inertial/mass")
    assert sum(float(tag.get("value")) for tag in masses) == pytest.approx(9, rel=1e-3)


def test_nav2_and_gazebo_get_the_robots_own_figures(tmp_path):
    monet("bringup", "dog", "-o", ".", "--nav2", "--gazebo", cwd=tmp_path)
    nav2, walker = yaml.safe_load((tmp_path / "nav2.yaml").read_text()), Walker("dog", adapt=False)
    follower = nav2["controller_server"]["ros__parameters"]["FollowPath"]
    assert follower["vx_max"] == pytest.approx(walker.top_speeds[0], abs=0.01)
    costmap = nav2["local_costmap"]["local_costmap"]["ros__parameters"]
    body = Design.from_description(Archive.load("dog").robot).nominal
    front, left = yaml.safe_load(costmap["footprint"])[0]
    assert all(abs(leg.tip[0]) < front < 1 and abs(leg.tip[1]) < left < 1 for leg in body.legs)
    model = ElementTree.parse(tmp_path / "gazebo.sdf").find("world/model[@name='robot']")
    gains = [float(tag.text) for tag in model.iter("position_p_gain")]
    assert gains == [hinge.servo.stiffness for hinge in body.hinges]
    assert sum(float(tag.text) for tag in model.iter("mass")) == pytest.approx(body.mass)
    ast.parse((tmp_path / "gazebo.launch.py").read_text())
