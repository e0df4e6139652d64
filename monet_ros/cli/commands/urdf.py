"""`monet urdf`."""

import logging

import click

from monet_ros.domains.hexapod.damage import HexapodDamage
from monet_ros.domains.hexapod.robot import paper_robot
from monet_ros.inputs.assignments import parse_task

logger = logging.getLogger(__name__)


@click.command("urdf")
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
def command(assignments: tuple[str, ...]) -> None:
    """Print the hexapod's URDF, as in: monet urdf tibia_0=0.1 lost_2=1"""
    space = HexapodDamage.space
    row = space.row(parse_task(assignments))
    if reason := space.why_out_of_range(row):
        logger.warning("out of range: %s", reason)
    click.echo(paper_robot().urdf(space.named(row)), nl=False)
