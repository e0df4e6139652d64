"""`monet bringup`."""

import json
import logging
import shlex
from pathlib import Path

import click

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import find_archive
from monet_ros.bringup.demo_damage import demo_damage
from monet_ros.bringup.description import drawn_meshes, robot_description
from monet_ros.bringup.folder import (
    GAZEBO_LAUNCH_FILE,
    LAUNCH_FILE,
    bringup_files,
    files_for_gazebo,
    files_for_nav2,
    rviz_layout,
    write_folder,
)
from monet_ros.bringup.hardware import KINDS, Hardware, hardware_of
from monet_ros.errors import InputError
from monet_ros.inputs.config_file import user_path

logger = logging.getLogger(__name__)


@click.command("bringup")
@click.argument("name", metavar="ARCHIVE")
@click.option("-o", "--output", metavar="DIR", help="The folder to write.  [required]")
@click.option("--overwrite", is_flag=True, help="Replace files there that differ.")
@click.option(
    "--hardware",
    "kind",
    type=click.Choice(KINDS, case_sensitive=False),
    default="mock",
    show_default=True,
    help="The ros2_control plug-in.",
)
@click.option("--gazebo", is_flag=True, help="Also write a Gazebo world, and its launch file.")
@click.option("--nav2", is_flag=True, help="Also write Nav2's parameters for this robot.")
@click.option("--demo", is_flag=True, hidden=True, help="Print what demo.launch.py needs.")
def command(
    name: str, output: str | None, overwrite: bool, kind: str, gazebo: bool, nav2: bool, demo: bool
) -> None:
    """Write what ros2_control needs to run an archive's robot.

    DIR gets the robot's URDF with a <ros2_control> tag for mock hardware, the controllers' YAML,
    a launch file, an RViz config and a copy of the archive.
    """
    archive = Archive.load(name)
    hardware = hardware_of(archive, kind)
    if demo:
        urdf, layout = robot_description(hardware), rviz_layout(hardware, "odom")
        click.echo(json.dumps({"damage": demo_damage(archive), "urdf": urdf, "rviz": layout}))
        return
    if not output:
        raise InputError("give the folder to write, as in -o my_robot")
    folder, files = user_path(output), bringup_files(hardware, find_archive(name))
    files |= files_for_gazebo(hardware, archive) if gazebo else {}
    files |= files_for_nav2(hardware, archive) if nav2 else {}
    write_folder(folder, files, overwrite)
    click.echo("\n".join(str(folder / file) for file in files))
    _warn(hardware, folder)
    place = "in Gazebo" if gazebo else "on mock hardware" if kind == "mock" else "with its feet up"
    launch_file = folder / (GAZEBO_LAUNCH_FILE if gazebo else LAUNCH_FILE)
    logger.info("Try it %s: ros2 launch %s", place, shlex.quote(str(launch_file)))


def _warn(hardware: Hardware, folder: Path) -> None:
    if "robot_description" in str(folder.resolve()):
        logger.warning(
            "on Jazzy and Kilted, ros2_control drops a parameter file whose path contains "
            "robot_description. Launch from another folder"
        )
    if hardware.is_for_simulation:
        logger.warning(
            "these gaits jump from target to target, faster than the joints can move. Use them in "
            "simulation only, and hexapod_damage or a legged archive on hardware"
        )
    if meshes := drawn_meshes(hardware):
        logger.warning(
            "robot.urdf draws meshes that an archive does not carry, such as %.200s. RViz finds "
            "them only by file://, or by package:// in a sourced workspace",
            meshes[0],
        )
