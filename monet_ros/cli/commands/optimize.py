"""`monet optimize`."""

import logging
from typing import Any

import click

from monet_ros.cli.main import STARTED
from monet_ros.cli.options import config_options, servo_option
from monet_ros.cli.output import print_summary
from monet_ros.cli.progress import progress_display
from monet_ros.inputs.assignments import parse_assignments
from monet_ros.search.config import RunConfig, read_config
from monet_ros.search.run.progress import mean_with_coverage
from monet_ros.search.run.signals import deferred_interrupts
from monet_ros.search.run.start import run

logger = logging.getLogger(__name__)


@click.command("optimize")
@click.argument("domain", metavar="DOMAIN|CONFIG.yaml|ROBOT.urdf")
@servo_option
@config_options(*(key for key in RunConfig.model_fields if key != "domain"))
def command(domain: str, settings: tuple[str, ...], **flags: Any) -> None:
    """Find a solution for every task, and write the archive.

    DOMAIN is archery, arm, cartpole, hexapod or hexapod_damage. A config file can describe
    your own. A legged robot's URDF or xacro needs no config. Flags beat the file.
    """
    config = read_config(domain, flags | {"settings": parse_assignments(settings)})
    config = config.with_default_output()
    with deferred_interrupts() as stop:
        with progress_display() as show:
            archive = run(config, show, stop, STARTED)
        if archive.finished:
            print_summary(archive, str(config.output))
        elif archive.evaluations:
            logger.info(
                "Stopped, with %s. The same command with --resume goes on from %s",
                mean_with_coverage(archive.mean_fitness, archive.coverage, archive.fitness_unit),
                config.output,
            )
