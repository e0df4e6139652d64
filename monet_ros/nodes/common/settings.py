"""The nodes' parameters. The optimiser also takes each key of a run's config."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from monet_ros.control.sensing.readings import MOST_ANGLE_NOISE, USUAL_ANGLE_NOISE
from monet_ros.inputs.assignments import parse_by_joint
from monet_ros.inputs.schema import Real, Schema, Word

# ROS reads a file named 2024 as a number.
_Text = Annotated[str, BeforeValidator(str)]
_ARCHIVE = "An archive's path, or the name of one that ships with the package."
_BY_JOINT = ("zero_offsets", "directions", "spare")
_CommandType = Annotated[Literal["trajectory", "positions", "joint_state"], Word]
_COMMAND_TYPE = (
    "trajectory: JointTrajectory on joint_trajectory. positions: Float64MultiArray, "
    "and joint_state: JointState, on joint_commands."
)


def _unless_auto(value: object) -> object:
    return None if value == "auto" else value


class OptimizerSettings(Schema):
    config: _Text = Field("", description="A run's YAML file. Other parameters override it.")
    autostart: bool = Field(
        True, description="Given a config or a domain, run it at once and exit."
    )


class ControllerSettings(Schema):
    archive: _Text = Field("hexapod_damage", description=_ARCHIVE)
    drive: Annotated[Literal["auto", "cmd_vel"], Word] = Field(
        "auto", description="auto walks straight ahead; cmd_vel stands until told to move."
    )
    refine: bool = Field(True, description="Simulate a new body to choose among nearby gaits.")
    config: _Text = Field("", description="For an archive of your own domain: needed to refine.")
    adapt: bool = Field(True, description="Try other gaits on noticing unreported damage.")
    memory: _Text = Field("", description="A file that keeps what was found across a restart.")
    autostart: bool = Field(True, description="Configure and activate without being told to.")
    stamped_cmd_vel: Annotated[bool | None, BeforeValidator(_unless_auto)] = Field(
        None, description="Whether cmd_vel is a TwistStamped. By default, its publishers decide."
    )
    command_type: _CommandType = Field("trajectory", description=_COMMAND_TYPE)
    imu_frame: _Text = Field(
        "", description="The URDF's link that the IMU is on. By default, its messages' frame_id."
    )
    zero_offsets: _Text = Field(
        "", description='What servos read at the URDF\'s zero, as in "knee=0.05 hip=-0.1".'
    )
    directions: _Text = Field(
        "", description='Servos that turn against the URDF\'s axes, as in "knee=-1".'
    )
    spare: _Text = Field(
        "", description='The share of their torque that some motors may give, as in "knee=0.4".'
    )
    angle_noise: Real = Field(
        USUAL_ANGLE_NOISE, ge=0, le=MOST_ANGLE_NOISE, description="Of joint_states, in radians."
    )
    mode: Annotated[Literal["control", "watch"], Word] = Field(
        "control", description="watch sends no command, and judges another controller's robot."
    )
    watched_commands: _Text = Field(
        "watched_commands", min_length=1, description="The topic of that controller's commands."
    )
    take_over_on_fault: bool = Field(False, description="Take over on finding a fault.")
    take_over_activates: _Text = Field("", description="ros2_control's controllers, to take over.")
    take_over_deactivates: _Text = Field("", description="The same: the other's.")
    publish_tf: bool = Field(False, description="Publish odom to the root link on /tf.")
    frame_prefix: _Text = Field("", description="Goes before the frames of ~/odom.")
    get_up_unasked: bool = Field(False, description="Get up after a fall, without ~/get_up.")

    @classmethod
    def read(cls, values: Mapping[str, Any], kind: str) -> "ControllerSettings":
        """A parameter file may also give figures by joint as a mapping, which ROS flattens."""
        joined = {k: v for k, v in values.items() if k.partition(".")[0] not in _BY_JOINT}
        for key, value in values.items():
            name, _, joint = key.partition(".")
            if name in _BY_JOINT:
                joined[name] = f"{joined.get(name, '')} {f'{joint}=' * bool(joint)}{value}".strip()
        return super().read(joined, kind)

    def by_joint(self, name: str) -> dict[str, float]:
        return parse_by_joint(name, getattr(self, name))


class SimulatorSettings(Schema):
    archive: _Text = Field("hexapod_damage", description=f"{_ARCHIVE} It gives the robot.")
    body: _Text = Field("", description='The body to start with, as in "tibia_0=0.1 lost_2=1".')
    physics: Annotated[Literal["pybullet", "mujoco"], Word] = Field(
        "pybullet", description="The engine."
    )
    command_type: _CommandType = Field("trajectory", description=_COMMAND_TYPE)
    gui: bool = Field(False, description="Show PyBullet's window.")
    real_time_factor: Real = Field(
        1.0, gt=0, le=1000, description="Simulated seconds for each real one, at most."
    )
    publish_clock: bool | None = Field(
        None, description="Publish /clock. By default, whenever use_sim_time is set."
    )
    frame_prefix: _Text = Field("", description="Goes before the frames of odom and imu.")
    later_body: _Text = Field("", description="A body to change to during the run, and to report.")
    later_after: Real = Field(
        8.0, ge=0, description="Seconds from the first trajectory to later_body."
    )
