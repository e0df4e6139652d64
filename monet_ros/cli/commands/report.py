"""`monet report`."""

from pathlib import Path

import click

from monet_ros.cli.options import checked_workers, config_options, meshes_option
from monet_ros.cli.progress import share_display
from monet_ros.errors import InputError
from monet_ros.inputs.config_file import user_path
from monet_ros.inputs.numbers import parse_count
from monet_ros.web.report import write_report
from monet_ros.web.report.survey import LEGGED_GAITS, OTHER_GAITS


@click.command("report")
@click.argument("path", metavar="ARCHIVE", type=user_path)
@click.option(
    "-o", "--output", metavar="FILE.html", type=user_path, required=True, help="The page."
)
@click.option(
    "--gaits",
    metavar="N",
    type=parse_count,
    help=f"The most to walk.  [default: {LEGGED_GAITS} if `legged`, else {OTHER_GAITS}]",
)
@meshes_option
@config_options("workers")
def command(
    path: Path, output: Path, gaits: int | None, meshes: Path | None, workers: str | None
) -> None:
    """Write one web page that needs no network, as in: monet report dog -o dog.html"""
    if gaits is not None and gaits < 1:
        raise InputError(f"--gaits is {gaits}; give 1 or more")
    cores = checked_workers(workers)
    with share_display("walking the gaits") as show:
        write_report(path, output, gaits=gaits, meshes=meshes, workers=cores, show_progress=show)
    click.echo(output)
