"""`monet play`."""

from pathlib import Path

import click

from monet_ros.cli.options import meshes_option
from monet_ros.cli.physics_option import physics_option
from monet_ros.inputs.config_file import user_path
from monet_ros.physics.world import Engine
from monet_ros.web.play.server import USUAL_PORT, serve


@click.command("play")
@click.argument("path", metavar="ARCHIVE", type=user_path)
@click.option(
    "--host",
    metavar="ADDRESS",
    default="127.0.0.1",
    show_default=True,
    help="Where to serve. In a container, give 0.0.0.0.",
)
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    help=f"0 is any free one.  [default: {USUAL_PORT}, or the next free one]",
)
@physics_option("mujoco")
@meshes_option
def command(path: Path, host: str, port: int | None, physics: Engine, meshes: Path | None) -> None:
    """Drive a legged robot in a browser, break it and watch it recover, as in: monet play dog"""
    serve(path, physics, host, port, meshes, lambda url: click.echo(f"Open {url} (Ctrl-C ends it)"))
