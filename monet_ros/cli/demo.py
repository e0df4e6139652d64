"""`monet demo`."""

import logging
from pathlib import Path

import click

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import find_archive
from monet_ros.cli.node import require_ros
from monet_ros.cli.progress import progress_display
from monet_ros.gaits.tables.robot import Robot
from monet_ros.inputs.config import read_config
from monet_ros.physics.bullet.stage import Stage
from monet_ros.plots.archives import plot_archives
from monet_ros.search.run import run

logger = logging.getLogger(__name__)

_SMALL_RUN = {"tasks": 32, "time_limit": 140}
_SHIPPED = "hexapod_damage"


@click.command("demo")
@click.option("--out", metavar="DIR", default="demo", help="Where the results go; demo by default.")
@click.option("--archive", metavar="ARCHIVE", help="Show this archive alone, and optimise nothing.")
@click.option("--gui", is_flag=True, help="Also show the robots in PyBullet's windows.")
def command(out: str, archive: str | None, gui: bool) -> None:
    """Watch a robot walk, get damaged and recover.

    Optimises a small hexapod archive and shows it on a robot whose legs change. Then shows the
    included hexapod_damage archive on a robot that loses a leg. The nodes run on a private,
    local ROS network, so no real robot hears them.
    """
    require_ros()
    from monet_ros.demo.story import tell_all

    if gui:
        Stage(gui=True).close()  # fail now, not in a few minutes
    folder = Path(out).expanduser()
    own = folder / "demo.h5"
    paths = [own] if archive else [own, find_archive(_SHIPPED)]
    shown = _copy(archive, own) if archive else _optimize(own)
    plot_archives({shown.domain: shown}, folder / "demo.png")
    report = tell_all(paths, folder, gui)
    (folder / "distances.txt").write_text(f"{report}\n", encoding="utf-8")
    click.echo(f"{report}\n\nThe archive, its plot, the GIFs and this table are in {folder}")


def _copy(name: str, path: Path) -> Archive:
    archive = Archive.load(name)
    Robot.from_description(archive.robot)  # refuses one that drives no robot
    archive.save(path)
    return archive


def _optimize(path: Path) -> Archive:
    logger.info(
        "Optimising gaits for {tasks} hexapod bodies, for {time_limit} s".format_map(_SMALL_RUN)
    )
    with progress_display() as show:
        return run(read_config("hexapod", {**_SMALL_RUN, "output": path, "overwrite": True}), show)
