"""The files that `monet bringup` writes."""

import math
import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

import jinja2
import yaml

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import OutputFile
from monet_ros.bodies.design import Design
from monet_ros.bringup.description import robot_description
from monet_ros.bringup.gazebo import gazebo_files
from monet_ros.bringup.hardware import Hardware
from monet_ros.bringup.nav2 import mobility_of
from monet_ros.errors import InputError
from monet_ros.resources import shipped

LAUNCH_FILE, GAZEBO_LAUNCH_FILE = "robot.launch.py", "gazebo.launch.py"

_LOOKING_AHEAD = 2.5  # seconds, of Nav2's controller
_VIEWING_DISTANCE = 3  # times the robot's size
_GAINS_NOTE = "# The launch file keeps sending these to the controllers of the same names.\n"


def bringup_files(hardware: Hardware, archive: Path) -> dict[str, bytes]:
    """By name. None names a path, so the folder can move to the robot's computer."""
    texts = {
        "robot.urdf": robot_description(hardware),
        "controllers.yaml": _rendered("controllers.yaml", hardware=hardware),
        "robot.rviz": rviz_layout(hardware, hardware.root),
        LAUNCH_FILE: _template(f"{LAUNCH_FILE}.in"),
    }
    if hardware.plugin.takes_gains:
        gains = {"leg_kp": hardware.setting("stiffness"), "leg_kd": hardware.setting("damping")}
        texts["gains.yaml"] = _GAINS_NOTE + yaml.safe_dump(
            gains, default_flow_style=None, sort_keys=False
        )
    files = {name: text.encode() for name, text in texts.items()}
    return files | {"archive.h5": archive.read_bytes()}


def files_for_gazebo(hardware: Hardware, archive: Archive) -> dict[str, bytes]:
    if not archive.has_legged_robot:
        raise InputError("--gazebo is for the archive of a `legged` robot, whose servos are known")
    texts = gazebo_files(Design.from_description(archive.robot).nominal, hardware.root)
    texts[GAZEBO_LAUNCH_FILE] = _template(f"{GAZEBO_LAUNCH_FILE}.in")
    return {name: text.encode() for name, text in texts.items()}


def files_for_nav2(hardware: Hardware, archive: Archive) -> dict[str, bytes]:
    mobility = mobility_of(archive)
    window = math.ceil(2 * (_LOOKING_AHEAD * mobility.speeds.forward + mobility.radius))
    text = _rendered("nav2.yaml", root=hardware.root, window=window, **mobility._asdict())
    return {"nav2.yaml": text.encode()}


def write_folder(folder: Path, files: Mapping[str, bytes], overwrite: bool) -> None:
    """Nothing is written if any file is in the way."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Choose another output")
    new = {name: data for name, data in files.items() if not _holds(folder / name, data)}
    if not overwrite and (taken := [name for name in new if os.path.lexists(folder / name)]):
        raise InputError(
            f"{folder} has its own {', '.join(taken)}, so nothing was written. "
            "Choose another folder, or lose what they hold with --overwrite"
        )
    with ExitStack() as stack:
        outputs = {name: stack.enter_context(OutputFile(folder / name)) for name in new}
        for name, output in outputs.items():
            output.replace(new[name])


def rviz_layout(hardware: Hardware, fixed_frame: str) -> str:
    """The hexapod's, fitted to this robot."""
    layout = yaml.safe_load(_template("hexapod.rviz"))
    manager = layout["Visualization Manager"]
    manager["Global Options"]["Fixed Frame"] = fixed_frame
    distance = round(_VIEWING_DISTANCE * hardware.size, 2)
    manager["Views"]["Current"] |= {"Target Frame": hardware.root, "Distance": distance}
    return yaml.safe_dump(layout, sort_keys=False, allow_unicode=True)


def _rendered(name: str, **values: object) -> str:
    jinja = jinja2.Environment(trim_blocks=True, keep_trailing_newline=True)
    jinja.filters["quoted"] = _quoted
    return jinja.from_string(_template(f"{name}.jinja")).render(values)


def _quoted(name: str) -> str:
    """Always, since ROS takes more bare words for numbers and truths than PyYAML does."""
    return yaml.safe_dump(name, default_style='"', width=math.inf, allow_unicode=True).strip()


def _template(name: str) -> str:
    return (shipped("config") / "ros" / name).read_text(encoding="utf-8")


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
