"""A simulated robot walks, loses a leg and recovers, on a ROS network of its own."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from monet_ros.archive.archive import Archive
from monet_ros.gaits.tables.robot import Robot
from monet_ros.nodes.isolation import local_environment, reserve_domain
from monet_ros.resources import shipped

ARGUMENTS = {
    "archive": ("hexapod_damage", "An archive's path, or the name of one that ships"),
    "gui": ("false", "Show PyBullet's window"),
    "rviz": ("false", "Show the robot in RViz"),
    "damage": ("lost_2=1", "The body that the robot changes to"),
    "damage_after": ("8", "Seconds of walking before the damage"),
    "domain_id": ("", "The ROS_DOMAIN_ID to use; by default, one that is free"),
}


def nodes(context: LaunchContext) -> list[Action]:
    free_domain, lock = reserve_domain()
    domain_id = int(context.launch_configurations["domain_id"] or free_domain)
    shared = {"env": local_environment(domain_id), "output": "screen"}
    both = {"archive": LaunchConfiguration("archive"), "use_sim_time": True}
    simulator = {
        "gui": LaunchConfiguration("gui"),
        "later_body": LaunchConfiguration("damage"),
        "later_after": LaunchConfiguration("damage_after"),
    }
    actions = [
        LogInfo(msg=f"To talk to this demo: export ROS_DOMAIN_ID={domain_id}"),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: lock.close())),
        *(
            Node(
                package="monet_ros",
                executable=name,
                parameters=[both, own],
                on_exit=Shutdown(),
                **shared,
            )
            for name, own in (("simulator", simulator), ("controller", {"drive": "auto"}))
        ),
    ]
    if context.launch_configurations["rviz"].lower() in ("true", "1"):
        actions += viewers(context.launch_configurations["archive"], shared)
    return actions


def viewers(archive: str, shared: dict[str, object]) -> list[Node]:
    urdf = Robot.from_description(Archive.load(archive).robot).urdf({})
    clock = {"use_sim_time": True}
    frames = Node(
        package="robot_state_publisher",
        executable="robot_state_publisher",
        parameters=[clock, {"robot_description": ParameterValue(urdf, value_type=str)}],
        # RViz is to show the simulator's description, which changes with the body.
        remappings=[("robot_description", "nominal_robot_description")],
        **shared,
    )
    layout = ["-d", str(shipped("config") / "ros" / "hexapod.rviz")]
    return [
        frames,
        Node(package="rviz2", executable="rviz2", arguments=layout, parameters=[clock], **shared),
    ]


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=nodes)])
