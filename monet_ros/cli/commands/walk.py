"""`monet walk`."""

import logging
import math
import time
from contextlib import ExitStack
from pathlib import Path

import click
import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.cli.commands.lookup import finder
from monet_ros.cli.options import domain_config
from monet_ros.cli.output import print_json
from monet_ros.cli.physics_option import physics_option
from monet_ros.cli.walk_setup import Course, Drive, start_walk
from monet_ros.control.simulated_walk import RUN_UP_SECONDS
from monet_ros.errors import InputError
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.inputs.assignments import parse_task
from monet_ros.inputs.config_file import user_path
from monet_ros.inputs.numbers import parse_real
from monet_ros.logs.table import TableWriter
from monet_ros.physics.pose import Frame
from monet_ros.physics.robots import AnyRobot, build, robot_from
from monet_ros.physics.simulation.rig import MOST_TRUNK_SHARE
from monet_ros.physics.simulation.walks import AnyWalk, RigWalk
from monet_ros.physics.terrain import Terrain
from monet_ros.physics.world import Engine
from monet_ros.plots.video import FRAME_SECONDS, LONGEST_SECONDS, Clip, check_gif_path, write_gif

logger = logging.getLogger(__name__)

_STEERED_SECONDS, _OPEN_LOOP_SECONDS, _STAIRS_SECONDS = 10.0, 3.0, 20.0
_MOST_SECONDS = 86_400.0


@click.command("walk")
@click.argument("path", metavar="ARCHIVE")
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@click.option(
    "--seconds",
    metavar="S",
    type=parse_real,
    help="How long to walk.  [default: 10; 20 with stairs; 3 for gaits that cannot hold a heading]",
)
@physics_option("pybullet")
@click.option(
    "--drive",
    metavar="VX,VY,WZ",
    type=Drive.parse,
    help="m/s forward, m/s to the left, rad/s to the left.  [default: ahead, at full speed]",
)
@click.option("--bumps", metavar="METRES", type=parse_real, default=0, help="The highest bumps.")
@click.option(
    "--slope", metavar="DEGREES", type=parse_real, default=0, help="Uphill; downhill if negative."
)
@click.option(
    "--stairs",
    "rise",
    metavar="RISE",
    type=parse_real,
    default=0,
    help="Five steps up, a landing and five down, each so many metres high.",
)
@click.option("--refine", "refined", is_flag=True, help="Simulate the body to choose its gait.")
@domain_config
@click.option("--video", metavar="FILE", type=user_path, help="Write a GIF of the walk.")
@click.option(
    "--log", metavar="FILE.csv", type=user_path, help="Write a legged robot's targets and readings."
)
@click.option("--gui", is_flag=True, help="Watch in PyBullet's window, in real time.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    path: str,
    assignments: tuple[str, ...],
    seconds: float | None,
    physics: Engine,
    drive: Drive | None,
    bumps: float,
    slope: float,
    rise: float,
    refined: bool,
    config: str | None,
    video: Path | None,
    log: Path | None,
    gui: bool,
    as_json: bool,
) -> None:
    """Simulate a body with its gait, as in: monet walk hexapod_damage lost_2=1 --video walk.gif"""
    archive = Archive.load(path)
    robot = robot_from(archive.robot)
    seconds = _duration(seconds, robot, rise, LONGEST_SECONDS if video else _MOST_SECONDS)
    if video:
        check_gif_path(video)
    if log and isinstance(robot, Robot):
        raise InputError("--log is for the archive of a `legged` robot")
    given = parse_task(assignments)
    row = archive.space.row(given)
    task = archive.space.named(row)
    course = Course.checked(robot, task, physics, drive, bumps, slope, gui, rise)
    if reason := archive.space.why_out_of_range(row):
        logger.warning("out of range: %s", reason)

    match = finder(archive, refined, config)(row, 1)[0]
    with ExitStack() as closer:
        walk = start_walk(closer, archive, robot, task, match, course)
        if log and isinstance(walk, RigWalk):
            _keep_log(closer, walk, log)
        caption = " ".join(f"{name}={value:g}" for name, value in given.items()) or "nominal body"
        frames, ran_up_to = _run(walk, seconds, caption if video else None, real_time=gui)
    if video:
        bearing = math.atan2(drive.left, drive.forward) if drive else 0.0
        clip = Clip(f"Gait of task {match.task_index}", frames, course.ground, bearing)
        write_gif(video, robot, [clip])

    (x, y, _), outcome, verdict = walk.pose.position, _outcome(walk), ""
    if walk.seconds > RUN_UP_SECONDS and not (walk.fell or drive or rise or _is_open_loop(robot)):
        outcome["speed"] = speed = (x - ran_up_to) / (walk.seconds - RUN_UP_SECONDS)
        verdict = f"; {speed:.2f} m/s after the first second"
    if rise and (
        staircase := Terrain(course.ground, build(robot, task).assembly.leg_length).staircase
    ):
        is_over = staircase.is_behind(np.array(walk.pose.position)) and not walk.fell
        outcome["got_over"] = is_over
        verdict = f"; it {'got' if is_over else 'did not get'} over the stairs"
    if as_json:
        print_json(outcome | {"task_index": match.task_index, "out_of_range": match.out_of_range})
    else:
        click.echo(
            f"{'fell after' if walk.fell else 'walked for'} {walk.seconds:.4g} s with the gait of "
            f"task {match.task_index}: x {x:.3f} m, y {y:.3f} m, yaw {walk.pose.yaw:.3f} rad"
            f"{verdict}"
        )


def _outcome(walk: AnyWalk) -> dict[str, float]:
    x, y, _ = walk.pose.position
    outcome = {"x": x, "y": y, "yaw": walk.pose.yaw, "seconds": walk.seconds, "fell": walk.fell}
    if isinstance(walk, RigWalk):
        outcome["trunk_share"] = share = walk.rig.trunk_share
        if share > MOST_TRUNK_SHARE and not walk.fell:
            logger.warning("the trunk was on the ground for %.0f%% of the time", 100 * share)
    return outcome


def _is_open_loop(robot: AnyRobot) -> bool:
    return isinstance(robot, Robot) and not robot.steers


def _duration(seconds: float | None, robot: AnyRobot, rise: float, longest: float) -> float:
    if seconds is None:
        steered = _STAIRS_SECONDS if rise else _STEERED_SECONDS
        return _OPEN_LOOP_SECONDS if _is_open_loop(robot) else steered
    if not 0 < seconds <= longest:
        raise InputError(f"--seconds is {seconds:g}; give more than 0 and at most {longest:g}")
    return seconds


def _keep_log(closer: ExitStack, walk: RigWalk, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = closer.enter_context(path.open("w", newline=""))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    walk.rig.has_accelerometer = True
    walk.on_step = TableWriter(file, [joint.name for joint in walk.rig.body.joints]).add


def _run(
    walk: AnyWalk, seconds: float, caption: str | None, real_time: bool
) -> tuple[list[Frame], float]:
    """Walk to the end. Returns its frames, if there is a caption, and its x after the run-up."""
    frames, ran_up_to = [], 0.0
    started = time.monotonic()
    for number in range(1 + math.ceil(seconds / FRAME_SECONDS)):
        until = min(number * FRAME_SECONDS, seconds)
        if until - FRAME_SECONDS < RUN_UP_SECONDS <= until:
            walk.run_until(RUN_UP_SECONDS)
            ran_up_to = walk.pose.position[0]
        walk.run_until(until)
        if walk.interrupted:
            break
        if caption is not None:
            frames.append(walk.frame("fell" if walk.fell else caption))
        if walk.fell:
            break
        if real_time:
            time.sleep(max(started + walk.seconds - time.monotonic(), 0))
    return frames, ran_up_to
