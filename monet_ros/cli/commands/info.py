"""`monet info`."""

import textwrap

import click

from monet_ros.archive.archive import Archive
from monet_ros.archive.servo_heat import heat_verdict, joint_heats
from monet_ros.cli.motor_summary import (
    describe_delay,
    describe_motors,
    describe_registers,
    motor_figures,
)
from monet_ros.cli.options import checked_workers, config_options, domain_config
from monet_ros.cli.output import print_json, print_summary, summary
from monet_ros.domains.legged.distributions import stored_distributions
from monet_ros.search.archive_domain import domain_of
from monet_ros.search.verify import verify


@click.command("info")
@click.argument("path", metavar="ARCHIVE")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option(
    "--verify", "rescore", is_flag=True, help="Score the elites again; fail if one differs."
)
@domain_config
@config_options("workers")
def command(
    path: str, as_json: bool, rescore: bool, config: str | None, workers: str | None
) -> None:
    """Describe an archive."""
    archive = Archive.load(path)
    stored_distributions(archive.conditions)  # refuses what a controller would
    conditions = {name: [given.low, given.high] for name, given in archive.conditions.items()}
    verified = (
        verify(archive, domain_of(archive, config), checked_workers(workers)) if rescore else None
    )
    motors = motor_figures(archive)
    if as_json:
        extras = {
            "gene_ranges": {name: list(gene.range) for name, gene in archive.genes.items()} or None,
            "conditions": conditions or None,
            "motors": motors or None,
            "verified": verified,
        }
        print_json(summary(archive) | {k: v for k, v in extras.items() if v is not None})
        return
    print_summary(archive, path)
    ranges = (
        f"{p.name} {', '.join(p.choices) or f'{p.low:g} to {p.high:g} {p.unit}'}".rstrip()
        for p in archive.space.parameters
    )
    click.echo(f"{'parameters':<14}" + f"\n{'':<14}".join(ranges))
    if conditions:
        spans = [f"{name} {low:g} to {high:g}" for name, (low, high) in conditions.items()]
        rows = (", ".join(spans[start : start + 3]) for start in range(0, len(spans), 3))
        click.echo(f"{'conditions':<14}" + f",\n{'':<14}".join(rows))
    if "delay" in conditions:
        click.echo(f"{'delay':<14}{describe_delay(archive.conditions['delay'])}")
    if rescore:
        click.echo(f"{'verified':<14}all {verified:,} elites score as stored")
    if motors:
        click.echo(f"\n{describe_motors(motors)}")
    notes = describe_registers(archive)
    if archive.has_legged_robot and archive.coverage:
        heats = joint_heats(archive, archive.lookup({}).task_index)
        notes += [heat_verdict(heats)] if heats else []
    for note in notes:
        click.echo(f"\n{textwrap.fill(note, 100)}")
