"""`monet plot`."""

from pathlib import Path

import click

from monet_ros.archive.archive import Archive
from monet_ros.inputs.config_file import user_path
from monet_ros.plots.archives import plot_archives


@click.command("plot")
@click.argument("paths", metavar="ARCHIVE...", nargs=-1, required=True)
@click.option(
    "-o", "--output", metavar="FILE", type=user_path, required=True, help=".png, .svg or .pdf"
)
def command(paths: tuple[str, ...], output: Path) -> None:
    """Draw the learning curves, and each archive's task graph coloured by fitness."""
    plot_archives({path: Archive.load(path) for path in paths}, output)
    click.echo(output)
