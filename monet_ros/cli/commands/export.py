"""`monet export`."""

import click
import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.cli.output import print_table


@click.command("export")
@click.argument("path", metavar="ARCHIVE")
def command(path: str) -> None:
    """Print every elite as CSV: task parameters, genes and fitness."""
    archive = Archive.load(path)
    elites = archive.every_elite()
    columns: dict[str, np.ndarray] = {"fitness": elites.fitness}
    if archive.cells:
        columns |= {"task_index": elites.task_index, "cell": elites.cell}
        columns |= dict(zip(archive.trait_names, elites.traits.T, strict=True))
    print_table(archive.space, archive.tasks[elites.task_index], elites.solutions, columns)
