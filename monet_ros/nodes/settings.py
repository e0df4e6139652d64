"""The nodes' parameters. The optimiser also takes each key of a run's config."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from monet_ros.inputs.schema import Real, Schema, Word

# ROS reads a file named 2024 as a number.
_Text = Annotated[str, BeforeValidator(str)]
_ARCHIVE = "An archive's path, or the name of one that ships with the package."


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
    stamped_cmd_vel: bool = Field(False, description="cmd_vel is a TwistStamped, not a Twist.")


class SimulatorSettings(Schema):
    archive: _Text = Field("hexapod_damage", description=f"{_ARCHIVE} It gives the robot.")
    body: _Text = Field("", description='The body to start with, as in "tibia_0=0.1 lost_2=1".')
    physics: Annotated[Literal["pybullet", "mujoco"], Word] = Field(
        "pybullet", description="The engine."
    )
    gui: bool = Field(False, description="Show PyBullet's window.")
    real_time_factor: Real = Field(
        1.0, gt=0, le=1000, description="Simulated seconds for each real one, at most."
    )
    publish_clock: bool | None = Field(
        None, description="Publish /clock. By default, whenever use_sim_time is set."
    )
    frame_prefix: _Text = Field("", description="Goes before the frames odom and base_link.")
    later_body: _Text = Field("", description="A body to change to during the run, and to report.")
    later_after: Real = Field(
        8.0, ge=0, description="Seconds from the first trajectory to later_body."
    )
