"""`monet demo`."""

from contextlib import closing
from pathlib import Path

import click

from monet_ros.archive.archive import Archive
from monet_ros.cli.columns import aligned
from monet_ros.cli.commands.node import require_ros
from monet_ros.cli.progress import progress_display
from monet_ros.demo.settings import DemoSettings
from monet_ros.physics.bullet.flat_world import FlatWorld
from monet_ros.search.config import RunConfig
from monet_ros.search.run.start import run


@click.command("demo")
@click.option("--out", metavar="DIR", default="demo", help="Where the results go; demo by default.")
@click.option("--archive", metavar="ARCHIVE", help="Show this archive alone, and optimise nothing.")
@click.option("--gui", is_flag=True, help="Also show the robots in PyBullet's windows.")
def command(out: str, archive: str | None, gui: bool) -> None:
    """Watch a robot walk, get damaged and recover.

    Reads a quadruped's URDF, optimises its gaits, and breaks a joint without telling the
    controller. Then the paper's hexapod loses a leg. Last, a robot with a policy meets stairs, a
    fault and a push. Each walks beside a robot that does not adapt.
    The nodes run on a private, local ROS network, so no real robot hears them.
    """
    require_ros()
    from monet_ros.demo.runner import DemoRunner

    if gui:
        FlatWorld(gui=True).close()  # fail now, not in a few minutes
    folder = Path(out).expanduser()
    with closing(DemoRunner(folder, DemoSettings(), gui)) as demo:
        tables = demo.run_on(Archive.load(archive)) if archive else demo.run_whole(_optimize)
    files = aligned([(str(folder / name), content) for name, content in demo.files.items()])
    click.echo("\n".join([tables, "", *files]))


def _optimize(config: RunConfig) -> Archive:
    with progress_display() as show:
        return run(config, show)
