"""`monet walk`."""

import logging
import math
import time
from pathlib import Path

import click

from monet_ros.archive.archive import Archive
from monet_ros.cli.lookup import finder
from monet_ros.cli.options import domain_config
from monet_ros.cli.output import print_json
from monet_ros.errors import InputError
from monet_ros.gaits.tables.robot import Robot
from monet_ros.inputs.assignments import parse_task
from monet_ros.inputs.config_file import user_path
from monet_ros.inputs.numbers import parse_real
from monet_ros.physics.bullet.stage import Stage
from monet_ros.physics.bullet.walk import Walk
from monet_ros.physics.pose import Frame
from monet_ros.plots.video import FRAME_SECONDS, LONGEST_SECONDS, Clip, check_gif_path, write_gif

logger = logging.getLogger(__name__)

_STEERED_SECONDS, _OPEN_LOOP_SECONDS = 10.0, 3.0
_MOST_SECONDS = 86_400.0


@click.command("walk")
@click.argument("path", metavar="ARCHIVE")
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@click.option(
    "--seconds",
    metavar="S",
    type=parse_real,
    help="How long to walk.  [default: 10, or 3 for gaits that cannot hold a heading]",
)
@click.option("--refine", "refined", is_flag=True, help="Simulate the body to choose its gait.")
@domain_config
@click.option("--video", metavar="FILE", type=user_path, help="Write a GIF of the walk.")
@click.option("--gui", is_flag=True, help="Watch in PyBullet's window, in real time.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    path: str,
    assignments: tuple[str, ...],
    seconds: float | None,
    refined: bool,
    config: str | None,
    video: Path | None,
    gui: bool,
    as_json: bool,
) -> None:
    """Let a body walk in PyBullet, as in: monet walk hexapod_damage lost_2=1 --video walk.gif"""
    archive = Archive.load(path)
    robot = Robot.from_description(archive.robot)
    if seconds is None:
        seconds = _STEERED_SECONDS if robot.steers else _OPEN_LOOP_SECONDS
    longest = LONGEST_SECONDS if video else _MOST_SECONDS
    if not 0 < seconds <= longest:
        raise InputError(f"--seconds is {seconds:g}; give more than 0 and at most {longest:g}")
    if video:
        check_gif_path(video)
    given = parse_task(assignments)
    row = archive.space.row(given)
    if reason := archive.space.why_out_of_range(row):
        logger.warning("out of range: %s", reason)

    with Stage(gui) as world:
        match = finder(archive, refined, config)(row, 1)[0]
        walk = Walk(world, robot, archive.space.named(row), match.solution)
        caption = " ".join(f"{name}={value:g}" for name, value in given.items()) or "nominal body"
        frames = _run(walk, seconds, caption if video else None, real_time=gui)
    if video:
        write_gif(video, robot, [Clip(f"Gait of task {match.task_index}", frames)])

    x, y, _ = walk.pose.position
    if as_json:
        outcome = {"x": x, "y": y, "yaw": walk.pose.yaw, "seconds": walk.seconds, "fell": walk.fell}
        print_json(outcome | {"task_index": match.task_index, "out_of_range": match.out_of_range})
    else:
        click.echo(
            f"{'fell after' if walk.fell else 'walked for'} {walk.seconds:.4g} s with the gait of "
            f"task {match.task_index}: x {x:.3f} m, y {y:.3f} m, yaw {walk.pose.yaw:.3f} rad"
        )


def _run(walk: Walk, seconds: float, caption: str | None, real_time: bool) -> list[Frame]:
    """Walk to the end, and record it if there is a caption for it."""
    frames = []
    started = time.monotonic()
    for number in range(1 + math.ceil(seconds / FRAME_SECONDS)):
        walk.run_until(min(number * FRAME_SECONDS, seconds))
        if walk.interrupted:
            break
        if caption is not None:
            frames.append(walk.frame("fell" if walk.fell else caption))
        if walk.fell:
            break
        if real_time:
            time.sleep(max(started + walk.seconds - time.monotonic(), 0))
    return frames
