"""`monet evaluate`."""

import logging
from pathlib import Path

import click
import numpy as np

from monet_ros.cli.options import checked_workers, config_options
from monet_ros.cli.output import print_table
from monet_ros.inputs.config_file import user_path
from monet_ros.inputs.tables import read_table, warn_out_of_range
from monet_ros.search.config import read_config
from monet_ros.search.problem import configured_domain
from monet_ros.search.scoring.evaluator import Evaluator

logger = logging.getLogger(__name__)


@click.command("evaluate")
@click.argument("name", metavar="DOMAIN|CONFIG.yaml")
@click.argument("path", metavar="TABLE", type=user_path)
@click.option("--fast", is_flag=True, help="Score with the domain's fast model.")
@config_options("workers")
def command(name: str, path: Path, fast: bool, workers: str | None) -> None:
    """Score each row of a table, and print it as CSV with a fitness column.

    The table's header names the task parameters, and the genes as gene_0, gene_1, ...
    """
    domain = configured_domain(read_config(name))
    table = read_table(path, domain.space, domain.genes)
    warn_out_of_range(table, domain.space)
    for row, gene in np.argwhere(np.abs(table.solutions - 0.5) > 0.5)[:1]:
        value = table.solutions[row, gene]
        logger.warning("%s: gene_%d is %g, outside 0 to 1", table.where(row), gene, value)
    with Evaluator(domain, checked_workers(workers)) as evaluator:
        scores = evaluator.evaluate(table.tasks, table.solutions, 0.0 if fast else None)
    print_table(domain.space, table.tasks, table.solutions, {"fitness": scores.fitness})
