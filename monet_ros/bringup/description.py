"""The robot's URDF as ROS's stricter parser wants it, with its <ros2_control> tag."""

from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Comment, Element, SubElement

from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bringup.hardware import Actuator, Hardware
from monet_ros.bringup.plugins import Plugin

_SETTINGS_NOTE = (
    " Gaits were scored with each joint's stiffness (N m/rad), damping (N m s/rad) and torque "
    "limit (N m) as below. Set the motors so: few plug-ins read these. "
)
_IMU_NOTE = " Delete this sensor if the plug-in has no IMU, and launch with imu:=TOPIC. "
_GAINS = {"kp": "stiffness", "kd": "damping"}


def robot_description(hardware: Hardware) -> str:
    robot = parse_xml(hardware.urdf, "the robot's URDF")
    robot.attrib = {"name": robot.get("name") or "robot"}
    _drop_what_ros_refuses(robot)
    tags = {tag.get("name"): tag for tag in robot.findall("joint")}
    for actuator in hardware.actuators:
        _set_limits(tags[actuator.joint], actuator)
    for tag in tags.values():
        if tag.get("type") in ("revolute", "prismatic") or tag.find("limit") is not None:
            limit = _limit(tag)
            limit.attrib = {"effort": "0", "velocity": "0"} | limit.attrib
    robot.append(_ros2_control(hardware, tags))
    ElementTree.indent(robot)
    return f'<?xml version="1.0"?>\n{ElementTree.tostring(robot, encoding="unicode")}\n'


def drawn_meshes(hardware: Hardware) -> list[str]:
    meshes = parse_xml(hardware.urdf, "the robot's URDF").findall("link/visual//mesh")
    return list(dict.fromkeys(mesh.get("filename", "") for mesh in meshes))


def _drop_what_ros_refuses(robot: Element) -> None:
    """We read past all of these. A second <ros2_control> tag would claim the same joints."""
    joined = {end.get("link") for role in ("parent", "child") for end in robot.iter(role)}
    materials: set[str | None] = {None}
    for tag in list(robot):
        name = tag.get("name")
        is_stray = tag.tag == "link" and name not in joined
        if (
            is_stray
            or tag.tag == "ros2_control"
            or (tag.tag == "material" and (name in materials or not len(tag)))
        ):
            robot.remove(tag)
        elif tag.tag == "material":
            materials.add(name)
    needs = {"dynamics": {"damping", "friction"}, "safety_controller": {"k_velocity"}}
    for joint in robot.findall("joint"):
        joint.set("type", joint.get("type", "").strip())
        joint[:] = [t for t in joint if t.tag not in needs or needs[t.tag] & t.attrib.keys()]


def _limit(joint: Element) -> Element:
    found = joint.find("limit")
    return SubElement(joint, "limit") if found is None else found


def _set_limits(joint: Element, actuator: Actuator) -> None:
    """In place of the file's, which may be placeholders."""
    keys = ["effort", "velocity"] + ["lower", "upper"] * (joint.get("type") != "continuous")
    for key in keys:
        _limit(joint).set(key, _number(getattr(actuator, key)))


def _ros2_control(hardware: Hardware, tags: Mapping[str | None, Element]) -> Element:
    control, plugin = Element("ros2_control", name="legs", type="system"), hardware.plugin
    tag = SubElement(control, "hardware")
    tag.append(Comment(f" {plugin.note} "))
    SubElement(tag, "plugin").text = plugin.name
    for name, text in plugin.parameters.items():
        SubElement(tag, "param", name=name).text = text
    if any(actuator.settings for actuator in hardware.actuators):
        control.append(Comment(_SETTINGS_NOTE))
    order = [*plugin.joint_order, *hardware.joints]
    for actuator in sorted(hardware.actuators, key=lambda actuator: order.index(actuator.joint)):
        joint = _add(control, "joint", actuator.joint, **actuator.settings)
        if tags[actuator.joint].find("mimic") is not None:
            joint.set("mimic", "false")  # or it may take no commands
        _add_interfaces(joint, actuator, plugin)
    control.append(Comment(_IMU_NOTE))
    sensor = _add(control, "sensor", hardware.imu)
    at_rest = {f"orientation.{axis}": q for axis, q in zip("xyzw", hardware.level, strict=True)}
    for name in plugin.imu_states:
        _add(sensor, "state_interface", name, initial_value=at_rest.get(name, 0.0))
    return control


def _add_interfaces(joint: Element, actuator: Actuator, plugin: Plugin) -> None:
    figures = {
        name: {"initial_value": actuator.settings[setting]}
        for name, setting in _GAINS.items()
        if setting in actuator.settings
    }
    figures["position"] = {"min": actuator.lower, "max": actuator.upper}
    for name in plugin.commands:
        interface = _add(joint, "command_interface", name, **figures.get(name, {}))
        # A limp joint is measured past its range, for which the limiter would switch all legs off.
        # Releases before 2026 ignore this on a whole joint, and there it lifts the speed limit too.
        if name == "position":
            SubElement(interface, "limits", enable="false")
    for name in plugin.states:
        _add(joint, "state_interface", name, initial_value=actuator.stand * (name == "position"))


def _add(parent: Element, tag: str, name: str, **parameters: float) -> Element:
    element = SubElement(parent, tag, name=name)
    for key, value in parameters.items():
        SubElement(element, "param", name=key).text = _number(value)
    return element


def _number(value: float) -> str:
    return repr(float(value))
