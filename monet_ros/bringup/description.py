"""The robot's URDF as ROS's stricter parser wants it, with its <ros2_control> tag."""

from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Comment, Element, SubElement

from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bringup.hardware import Actuator, Hardware

_PLUGIN_NOTE = (
    " REAL HARDWARE: put your plug-in, and its <param> tags, in place of this mock, "
    "which moves nothing and reports each command as reached. "
)
_SETTINGS_NOTE = (
    " Gaits were scored with each joint's stiffness (N m/rad), damping (N m s/rad) and torque "
    "limit (N m) as below. Set the motors so: few plug-ins read these. "
)
_IMU_NOTE = " Delete this sensor if the plug-in has no IMU, and launch with imu:=TOPIC. "
_MOTIONS = [
    f"{kind}.{axis}" for kind in ("angular_velocity", "linear_acceleration") for axis in "xyz"
]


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
    """We read past all of these."""
    joined = {end.get("link") for role in ("parent", "child") for end in robot.iter(role)}
    materials: set[str | None] = {None}
    for tag in list(robot):
        name = tag.get("name")
        is_stray = tag.tag == "link" and name not in joined
        if is_stray or (tag.tag == "material" and (name in materials or not len(tag))):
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
    """From Kilted on ros2_control enforces them, and would hold a joint to a placeholder."""
    keys = ["effort", "velocity"] + ["lower", "upper"] * (joint.get("type") != "continuous")
    for key in keys:
        _limit(joint).set(key, _number(getattr(actuator, key)))


def _ros2_control(hardware: Hardware, tags: Mapping[str | None, Element]) -> Element:
    control = Element("ros2_control", name="legs", type="system")
    plugin = SubElement(control, "hardware")
    plugin.append(Comment(_PLUGIN_NOTE))
    SubElement(plugin, "plugin").text = "mock_components/GenericSystem"
    if any(actuator.settings for actuator in hardware.actuators):
        control.append(Comment(_SETTINGS_NOTE))
    for actuator in hardware.actuators:
        joint = _add(control, "joint", actuator.joint, **actuator.settings)
        if tags[actuator.joint].find("mimic") is not None:
            joint.set("mimic", "false")  # or it may take no commands
        _add(joint, "command_interface", "position", min=actuator.lower, max=actuator.upper)
        _add(joint, "state_interface", "position", initial_value=actuator.stand)
    control.append(Comment(_IMU_NOTE))
    sensor = _add(control, "sensor", hardware.imu)
    at_rest = {f"orientation.{axis}": q for axis, q in zip("xyzw", hardware.level, strict=True)}
    for name, value in (at_rest | dict.fromkeys(_MOTIONS, 0.0)).items():
        _add(sensor, "state_interface", name, initial_value=value)
    return control


def _add(parent: Element, tag: str, name: str, **parameters: float) -> Element:
    element = SubElement(parent, tag, name=name)
    for key, value in parameters.items():
        SubElement(element, "param", name=key).text = _number(value)
    return element


def _number(value: float) -> str:
    return repr(float(value))
