"""The controller alone, for a real robot."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PARAMETERS = {
    "archive": ("hexapod_damage", "An archive's path, or the name of one that ships"),
    "config": ("", "For an archive of your own domain: its config, needed to refine"),
    "drive": ("cmd_vel", "cmd_vel stands until told to move; auto walks straight ahead"),
    "memory": ("", "A file that keeps what was found across a restart"),
    "stamped_cmd_vel": ("false", "Whether cmd_vel is a TwistStamped"),
    "adapt": ("true", "Whether to try other gaits on noticing unreported damage"),
    "use_sim_time": ("false", "Whether to follow /clock"),
}
TOPICS = {
    topic: (topic, f"The topic to use for {topic}")
    for topic in ("joint_trajectory", "joint_states", "imu", "odom", "cmd_vel")
}
ARGUMENTS = {"namespace": ("", "The robot's namespace"), **PARAMETERS, **TOPICS}


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    # As text: an empty value is no valid YAML, and the node reads any spelling of the others.
    parameters = {
        name: ParameterValue(LaunchConfiguration(name), value_type=str) for name in PARAMETERS
    }
    parameters["use_sim_time"] = LaunchConfiguration("use_sim_time")
    controller = Node(
        package="monet_ros",
        executable="controller",
        namespace=LaunchConfiguration("namespace"),
        parameters=[parameters],
        remappings=[(topic, LaunchConfiguration(topic)) for topic in TOPICS],
        output="screen",
    )
    return LaunchDescription([*arguments, controller])
