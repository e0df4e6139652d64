"""`monet lookup`."""

import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
import numpy as np

from monet_ros.archive.archive import Archive, Match
from monet_ros.arrays import Floats
from monet_ros.cli.options import domain_config
from monet_ros.cli.output import print_json, print_table
from monet_ros.control.adaptation.refinement.ranking import refine
from monet_ros.errors import InputError
from monet_ros.inputs.assignments import as_assignments, parse_task
from monet_ros.inputs.config_file import user_path
from monet_ros.inputs.numbers import parse_count
from monet_ros.inputs.tables import read_table, warn_out_of_range
from monet_ros.limits import MOST_MATCHES
from monet_ros.search.archive_domain import callable_here, domain_of
from monet_ros.tasks.fault_space import FaultSpace

logger = logging.getLogger(__name__)

_Finder = Callable[[Floats, int], list[Match]]


@click.command("lookup")
@click.argument("path", metavar="ARCHIVE")
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@click.option("--tasks", "table", metavar="TABLE", type=user_path, help="Answer each row, as CSV.")
@click.option("--count", metavar="K", type=parse_count, default=1, help="How many answers to give.")
@click.option("--refine", "refined", is_flag=True, help="Simulate the task to choose the best.")
@domain_config
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    path: str,
    assignments: tuple[str, ...],
    table: Path | None,
    count: int,
    refined: bool,
    config: str | None,
    as_json: bool,
) -> None:
    """Find the stored solution for a task, such as: monet lookup arm.h5 max_angle=0.4 length=0.9"""
    if table and (assignments or as_json or count != 1):
        raise InputError(
            "--tasks prints one CSV row a task; leave out NAME=VALUE, --count and --json"
        )
    if not 1 <= count <= MOST_MATCHES:
        raise InputError(f"--count is {count}; give 1 to {MOST_MATCHES:,}")
    archive = Archive.load(path)
    if table:
        _answer_table(archive, table, finder(archive, refined, config))
        return

    choices = [parameter.name for parameter in archive.space.parameters if parameter.choices]
    row = archive.space.row(parse_task(assignments, choices))
    if reason := archive.space.why_out_of_range(row):
        logger.warning("out of range: %s", reason)
    matches = finder(archive, refined, config)(row, count)
    if as_json:
        print_json([vars(match) | {"solution": match.solution.tolist()} for match in matches])
    else:
        click.echo("\n\n".join(_describe(match, archive) for match in matches))


def finder(archive: Archive, refined: bool, config: str | None) -> _Finder:
    if not refined:
        return archive.nearest
    domain = callable_here(domain_of(archive, config))
    if fast_model := domain.fast_model():
        fast_model.prepare()
    return partial(refine, archive, domain)


def _answer_table(archive: Archive, path: Path, find: _Finder) -> None:
    table = read_table(path, archive.space)
    warn_out_of_range(table, archive.space)
    matches = [find(row, 1)[0] for row in table.tasks]
    columns = {
        "task_index": np.array([match.task_index for match in matches]),
        "task_distance": np.array([match.distance for match in matches]),
        "fitness": np.array([match.fitness for match in matches]),
    }
    print_table(archive.space, table.tasks, np.array([m.solution for m in matches]), columns)


def _describe(match: Match, archive: Archive) -> str:
    unit, task = archive.fitness_unit, match.task
    if isinstance(archive.space, FaultSpace):  # most of its parameters say that nothing is wrong
        task = archive.space.departures(archive.tasks[match.task_index])
    values = as_assignments(task, 4) or "the whole robot"
    flag = " (the query is out of range)" if match.out_of_range else ""
    return (
        f"task {match.task_index}: {values}\n"
        f"distance  {match.distance:.4g}{flag}\n"
        f"fitness   {f'{match.fitness:.4g} {unit}'.rstrip()}\n"
        f"solution  {' '.join(map(repr, match.solution.tolist()))}"
    )
