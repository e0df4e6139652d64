"""A simulated robot walks, is damaged and recovers, on a ROS network of its own."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from launch import Action, LaunchDescription
from launch.actions import LogInfo, RegisterEventHandler
from launch.event_handlers import OnShutdown

from monet_ros.bringup.arguments import DEMO, Values, chosen_domain_id
from monet_ros.bringup.launching import as_text, demo_setting, description, node
from monet_ros.nodes.client.isolation import local_environment, reserve_domain

CLOCK = {"use_sim_time": True}


def actions(values: Values) -> list[Action]:
    setting, held = demo_setting(values["archive"]), ExitStack()
    if (domain_id := chosen_domain_id(values)) is None:
        domain_id, lock = reserve_domain()
        held.enter_context(lock)
    environment = local_environment(domain_id)
    damage = {"auto": setting["damage"], "none": ""}.get(values["damage"], values["damage"])
    parameters = {
        "simulator": values.only(["archive", "physics", "gui"])
        | {"later_body": damage, "later_after": values["damage_after"]},
        "controller": values.only(["archive", "drive"]),
    }
    nodes = [
        node("monet_ros", name, parameters=[CLOCK | as_text(own)], env=environment)
        for name, own in parameters.items()
    ]
    if values.flag("rviz"):
        folder = Path(held.enter_context(tempfile.TemporaryDirectory(prefix="monet-")))
        nodes += viewers(setting, folder / "demo.rviz", environment)
    return [
        LogInfo(msg=f"To talk to this demo: export ROS_DOMAIN_ID={domain_id}"),
        LogInfo(msg=f"Damage after {values['damage_after']} s: {damage or 'none'}"),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: held.close())),
        *nodes,
    ]


def viewers(setting: dict[str, str], layout: Path, environment: dict[str, str]) -> list[Action]:
    layout.write_text(setting["rviz"], encoding="utf-8")
    frames = node(
        "robot_state_publisher",
        "robot_state_publisher",
        parameters=[CLOCK | as_text({"robot_description": setting["urdf"]})],
        # RViz is to show the simulator's description, which changes with the body.
        remappings=[("robot_description", "nominal_robot_description")],
        env=environment,
    )
    arguments = ["-d", str(layout)]
    return [
        frames,
        node("rviz2", "rviz2", arguments=arguments, parameters=[CLOCK], env=environment),
    ]


def generate_launch_description() -> LaunchDescription:
    return description(__file__, DEMO, actions)
