"""The controller alone, for a real robot."""

from launch import Action, LaunchDescription

from monet_ros.bringup.arguments import CONTROLLER, CONTROLLER_PARAMETERS, CONTROLLER_TOPICS, Values
from monet_ros.bringup.launching import as_text, description, node


def actions(values: Values) -> list[Action]:
    clock = {"use_sim_time": values.flag("use_sim_time")}
    controller = node(
        "monet_ros",
        "controller",
        then=[],
        namespace=values["namespace"],
        parameters=[as_text(values.only(CONTROLLER_PARAMETERS)) | clock],
        remappings=list(values.only(CONTROLLER_TOPICS).items()),
    )
    return [controller]


def generate_launch_description() -> LaunchDescription:
    return description(__file__, CONTROLLER, actions)
