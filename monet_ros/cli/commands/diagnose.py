"""`monet diagnose`."""

import logging
from pathlib import Path
from typing import Any

import click

from monet_ros.archive.archive import Archive
from monet_ros.bodies.design import Design
from monet_ros.cli.log_options import chosen_topics, log_options, mounting_of
from monet_ros.cli.output import print_json
from monet_ros.errors import InputError
from monet_ros.inputs.config_file import user_path
from monet_ros.logs.base import RobotLog
from monet_ros.logs.diagnosis import Diagnosis, Replay
from monet_ros.logs.opening import open_log

logger = logging.getLogger(__name__)

_ENOUGH_STRIDING = 3.0  # seconds


@click.command("diagnose")
@click.argument("path", metavar="ARCHIVE")
@click.argument("log_path", metavar="LOG", type=user_path)
@click.option("--json", "as_json", is_flag=True, help="Print each change of belief as JSON.")
@click.option(
    "--picture", metavar="FILE", type=user_path, help="Draw each joint's error, and the findings."
)
@log_options
def command(path: str, log_path: Path, as_json: bool, picture: Path | None, **options: Any) -> None:
    """Find faults in a robot's log, whoever's controller drove it.

    LOG is a ROS 2 bag or a table. ARCHIVE must be for the stiffness and damping at which the
    motors ran. Times count from the log's start.
    """
    archive = Archive.load(path)
    if not archive.has_legged_robot:
        raise InputError(f"{path} has no model to judge a log by; give a `legged` robot's archive")
    if picture:
        from monet_ros.plots import figures, logs

        figures.check_format(picture)
    body = Design.from_description(archive.robot).nominal
    hinges = [hinge.name for hinge in body.hinges]
    log = open_log(
        log_path, [*hinges, *(joint.name for joint in body.held)], chosen_topics(options)
    )
    logging.getLogger("monet_ros.control").setLevel(logging.ERROR)  # it would log each finding
    diagnosis = Replay(archive, log, *mounting_of(options)).run()
    for caveat in _caveats(log, hinges, diagnosis):
        logger.warning("%s", caveat)
    if picture:
        timeline, marks = diagnosis.timeline, [(c.time, c.words) for c in diagnosis.changes]
        errors = timeline.errors[: 1 + int(diagnosis.seconds / timeline.bin_seconds)]
        figures.save(logs.draw_tracking(hinges, errors, timeline.bin_seconds, marks), picture)
    if as_json:
        print_json([{"time": round(c.time, 3), "body": c.body} for c in diagnosis.changes])
        return
    for change in diagnosis.changes:
        click.echo(f"{change.time:8.2f} s  {change.words} (sureness {change.sureness:.2f})")
    extent = f"{diagnosis.seconds:.0f} s, of which it strode for {diagnosis.striding_seconds:.0f}"
    click.echo(f"{extent}" if diagnosis.changes else f"found nothing wrong in {extent}")


def _caveats(log: RobotLog, hinges: list[str], diagnosis: Diagnosis) -> list[str]:
    found = [
        f"the log has no {lack}, so those joints cannot be judged" for lack in log.lacks(hinges)
    ]
    if not log.has_imu:
        found.append("the log has no IMU, so the trunk is taken as level, and less can be found")
    if diagnosis.striding_seconds < _ENOUGH_STRIDING:
        found.append("the robot hardly walks in this log, so only a grave fault could show")
    return found + [f"from {time:.1f} s: {text}" for text, time in diagnosis.warnings.items()]
