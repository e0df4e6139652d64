"""Prints results: tables as CSV, and an archive's summary for people and for programs."""

import csv
import json
import math
import sys
from collections.abc import Mapping
from typing import Any

import click
import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.cli.ability_summary import (
    abilities_of,
    describe_getting_up,
    describe_policy,
    getting_up_of,
    in_words,
)
from monet_ros.inputs.tables import gene_names, inert_cell
from monet_ros.tasks.space import TaskSpace


def print_table(
    space: TaskSpace, tasks: Floats, solutions: Floats, columns: Mapping[str, np.ndarray]
) -> None:
    """Tasks, their genes and further columns, at full precision."""
    named = dict(zip(space.accepted, tasks.T, strict=False))
    for held in space.held:
        if held.name in named and (named[held.name] == held.nominal).all():
            del named[held.name]
    for choice in (space.parameters[column] for column in space.choice_columns):
        cells = np.array([inert_cell(name) for name in choice.choices])
        named[choice.name] = cells[named[choice.name].astype(int)]
    named |= dict(zip(gene_names(solutions.shape[1]), solutions.T, strict=True)) | dict(columns)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(inert_cell, named))
    for start in range(0, len(tasks), 10_000):
        block = [column[start : start + 10_000].tolist() for column in named.values()]
        writer.writerows(zip(*block, strict=True))


def print_json(value: Any) -> None:
    click.echo(json.dumps(_without_nan(value), indent=2))


def summary(archive: Archive) -> dict[str, Any]:
    fitness = archive.fitness[archive.filled] if archive.filled.any() else np.array([np.nan])
    return {
        "domain": archive.domain,
        "algorithm": archive.algorithm,
        "seed": archive.seed,
        "tasks": len(archive),
        "parameters": list(archive.space.names),
        "genes": archive.solutions.shape[1],
        "evaluations": archive.evaluations,
        "reference_evaluations": archive.reference_evaluations,
        "fast_evaluations": archive.fast_evaluations,
        "failed_evaluations": archive.failed_evaluations,
        "finished": archive.finished,
        "seconds": archive.seconds,
        "coverage": archive.coverage,
        "mean_fitness": archive.mean_fitness,
        "min_fitness": float(fitness.min()),
        "max_fitness": float(fitness.max()),
        "elites": len(archive.every_elite().fitness),
        "qd_score": archive.qd_score,
        "auc": archive.auc,
        "disagreement": dict(archive.disagreement),
        "versions": dict(archive.versions),
        **abilities_of(archive),
        **getting_up_of(archive),
    }


def print_summary(archive: Archive, name: str) -> None:
    facts = summary(archive)
    unit = f" {archive.fitness_unit}".rstrip()
    lines = {
        "archive": name + ("" if archive.finished else " (unfinished: go on with --resume)"),
        "domain": "{domain}, {tasks:,} tasks, {genes} genes",
        "run": "{algorithm}, seed {seed}, {evaluations:,} evaluations in {seconds:,.1f} s",
        "coverage": "{coverage:.1%}",
        "mean fitness": "{mean_fitness:.4g}{unit} (from {min_fitness:.4g} to {max_fitness:.4g})",
        "AUC": "{auc:.4g}" + (" (of the fast model's curve)" if archive.fast_evaluations else ""),
    }
    if not archive.coverage:
        lines["mean fitness"] = "no solution yet"
    if archive.has_legged_robot:
        lines["policy"] = describe_policy(archive)
        lines |= {key: in_words(facts[key]) for key in ("asked", "reached") if key in facts}
        lines["getting up"] = describe_getting_up(archive)
    if archive.cells:
        lines["behaviours"] = "{elites:,} filled cells; the figures above are of each task's best"
    if archive.fast_evaluations:
        lines["screening"] = "{fast_evaluations:,} fast, {reference_evaluations:,} reference"
    if {"bias", "median_error", "p90_error"} <= archive.disagreement.keys():
        lines["disagreement"] = (
            "fast minus reference {bias:+.3f}{unit}; median error {median_error:.3f}{unit}, "
            "90th percentile {p90_error:.3f}{unit}"
        )
    if archive.failed_evaluations:
        lines["failed"] = "{failed_evaluations:,} evaluations"
    for label, text in lines.items():
        shown = (
            text
            if label in ("archive", "getting up")
            else text.format_map({**archive.disagreement, **facts, "unit": unit})
        )
        click.echo(f"{label:<14}{shown}")


def _without_nan(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
