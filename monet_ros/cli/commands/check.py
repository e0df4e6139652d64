"""`monet check`."""

from pathlib import Path

import click

from monet_ros.cli.options import config_options, servo_option
from monet_ros.cli.robot_summary import describe, describe_standing
from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.reading import prove, read_unproven
from monet_ros.errors import InputError
from monet_ros.search.check import check_config
from monet_ros.search.config import read_config


@click.command("check")
@click.argument("domain", metavar="DOMAIN|CONFIG.yaml|ROBOT.urdf")
@servo_option
@click.option(
    "--picture",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Draw a legged robot as it was understood: .png, .svg or .pdf.",
)
@config_options("workers", "scheduler")
def command(domain: str, picture: Path | None, **flags: str | None) -> int:
    """Say what is wrong with a domain.

    A legged robot is described, with where each value came from, and stood up. Any other domain
    is tried on random tasks and solutions.

    The exit status is 2 if it cannot be optimised, and 1 if there are doubts.
    """
    config = read_config(domain, flags)
    if isinstance(config.domain, LeggedForm):
        doubts = [f"doubt: {doubt}" for doubt in _show_robot(config.domain, picture)]
    elif picture:
        raise InputError("--picture draws a robot's file, or a config with `legged`")
    else:
        doubts = check_config(config)
    click.echo("\n".join(doubts) or "found nothing wrong")
    return 1 if doubts else 0


def _show_robot(form: LeggedForm, picture: Path | None) -> list[str]:
    """It is stood up last, as the rest helps to see why it falls."""
    reading = read_unproven(form)
    click.echo(describe(form, reading))
    if picture:
        from monet_ros.plots.body import draw_body
        from monet_ros.plots.figures import save

        save(draw_body(reading.design.nominal, form.legged.name), picture)
    click.echo(describe_standing(prove(form, reading)))
    return reading.notes.doubts
