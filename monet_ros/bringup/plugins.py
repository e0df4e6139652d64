"""What a ros2_control hardware plug-in expects of its tag. Some bind by position, not by name."""

from collections.abc import Mapping
from typing import NamedTuple

from monet_ros.bodies.body import Body
from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bodies.words import leg_names
from monet_ros.errors import InputError

_MOTIONS = tuple(
    f"{kind}.{axis}" for kind in ("angular_velocity", "linear_acceleration") for axis in "xyz"
)
_IMU = (*(f"orientation.{axis}" for axis in "xyzw"), *_MOTIONS)
_UNITREE_LEGS = ["front right", "front left", "rear right", "rear left"]


class Plugin(NamedTuple):
    name: str = "mock_components/GenericSystem"
    note: str = (
        "REAL HARDWARE: put your plug-in, and its <param> tags, in place of this mock, "
        "which moves nothing and reports each command as reached."
    )
    parameters: Mapping[str, str] = {}
    joint_order: tuple[str, ...] = ()
    """Joints that it leaves out come after these."""
    commands: tuple[str, ...] = ("position",)
    states: tuple[str, ...] = ("position",)
    imu: str = ""
    imu_states: tuple[str, ...] = _IMU

    @property
    def takes_gains(self) -> bool:
        """As commands, which start at 0 and so leave the motors limp."""
        return {"kp", "kd"} <= set(self.commands)


def mock_in_place_of(urdf: str) -> Plugin:
    """With the orders and the interfaces of the URDF's own tags, so that theirs can be put back."""
    robot, mock = parse_xml(urdf, "the robot's URDF"), Plugin()

    def names(path: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tag.get("name", "") for tag in robot.findall(path)))

    if theirs := (robot.findtext("ros2_control/hardware/plugin") or "").strip().replace("--", "-"):
        mock = mock._replace(note=f"{mock.note} The robot's own file had {theirs}.")
    for sensor in robot.findall("ros2_control/sensor"):
        states = tuple(tag.get("name", "") for tag in sensor.findall("state_interface"))
        if set(_IMU) <= set(states):
            mock = mock._replace(imu=sensor.get("name", ""), imu_states=states)
    commands, states = (
        tuple(dict.fromkeys([*names(f"ros2_control/joint/{kind}_interface"), "position"]))
        for kind in ("command", "state")
    )
    return mock._replace(joint_order=names("ros2_control/joint"), commands=commands, states=states)


def unitree(body: Body | None) -> Plugin:
    """That of legubiao/quadruped_ros2_control, for a Go2, a B2 and their like."""
    legs = dict(zip(leg_names(body), body.legs, strict=True)) if body else {}
    if sorted(legs) != sorted(_UNITREE_LEGS) or any(len(leg.hinges) != 3 for leg in legs.values()):
        raise InputError(
            "--hardware unitree is for the `legged` archive of a robot with four legs of three "
            "joints, two on each side"
        )
    return Plugin(
        "hardware_unitree_sdk2/HardwareUnitree",
        "It binds the joints and the IMU by their order here. For the robot itself, give the "
        "interface that its cable is on, and domain 0. As they stand, they suit unitree_mujoco.",
        {"network_interface": "lo", "domain": "1"},
        tuple(hinge.name for place in _UNITREE_LEGS for hinge in legs[place].hinges),
        commands=("position", "velocity", "effort", "kp", "kd"),
        states=("position", "velocity", "effort"),
        imu_states=(*(f"orientation.{axis}" for axis in "wxyz"), *_MOTIONS),
    )
