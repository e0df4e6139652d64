"""`monet calibrate`."""

import math
from pathlib import Path
from typing import Any

import click
import numpy as np

from monet_ros.archive.files import OutputFile
from monet_ros.bodies.reading.servo_figures import CONFIG
from monet_ros.bodies.reading.tree import Tree
from monet_ros.cli.calibration_summary import describe_calibration, fitted_keys
from monet_ros.cli.log_options import chosen_topics, log_options, mounting_of
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.reading import Reading, read_unproven
from monet_ros.errors import InputError
from monet_ros.inputs.config_file import user_path
from monet_ros.logs.calibration.calibrate import Calibration, calibrate
from monet_ros.logs.calibration.config_text import rewritten
from monet_ros.logs.opening import open_log
from monet_ros.plots.figures import check_format, save
from monet_ros.plots.logs import draw_fit
from monet_ros.search.config import config_source, read_config


@click.command("calibrate")
@click.argument("robot", metavar="CONFIG.yaml|ROBOT.urdf")
@click.argument("log_paths", metavar="LOG...", nargs=-1, required=True, type=user_path)
@click.option(
    "--output", "-o", metavar="OUT.yaml", required=True, type=user_path, help="The new config."
)
@click.option("--held", is_flag=True, help="The trunk was fixed, level, with the feet in the air.")
@click.option("--picture", metavar="FILE", type=user_path, help="Draw the fit: .png, .svg or .pdf.")
@log_options
def command(
    robot: str,
    log_paths: tuple[Path, ...],
    output: Path,
    held: bool,
    picture: Path | None,
    **options: Any,
) -> None:
    """Fit a legged robot's servos and delay to its logs, and write its config again.

    A LOG is a ROS 2 bag or a table. A stiffness or damping that the config gives as a number
    stays, and so does any figure that the logs cannot determine.
    """
    form = read_config(robot).domain
    if not isinstance(form, LeggedForm):
        raise InputError("calibrate needs a URDF or xacro file, or a config with `legged`")
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{output} would hold a config; end its name with .yaml")
    if picture:
        check_format(picture)
    reading = read_unproven(form)
    with OutputFile(output) as file:
        found = _fitted(reading, log_paths, held, options)
        text = rewritten(config_source(robot), fitted_keys(reading, found), output)
        file.replace(text.encode())
    click.echo(describe_calibration(reading, found, held))
    click.echo(f"wrote {output}")
    if picture and math.isfinite(found.test.rms_error(found.after)):
        names = [hinge.name for hinge in reading.design.nominal.hinges]
        save(draw_fit(names, len(reading.design.nominal.legs), *found.excerpt()), picture)


def _fitted(
    reading: Reading, paths: tuple[Path, ...], held: bool, options: dict[str, Any]
) -> Calibration:
    body = reading.design.nominal
    names, hinges = ([joint.name for joint in joints] for joints in (body.joints, body.hinges))
    axes = Tree(reading.design.urdf({})).link_axes({j.name: j.stand for j in body.joints}, hinges)
    logs = [open_log(path, names, chosen_topics(options)) for path in paths]
    is_told = {
        figure: np.array([reading.servo_sources[name][figure] == CONFIG for name in hinges])
        for figure in ("stiffness", "damping")
    }
    return calibrate(body, logs, Mounting(names, axes, *mounting_of(options)), is_told, held)
