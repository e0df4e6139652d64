"""Which runs a comparison or a sweep consists of."""

import itertools
from typing import Any

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.domains.registry import domain_names
from monet_ros.errors import InputError, unknown_name
from monet_ros.study.config import FROM_PT_ME, DomainEntry, Scale, StudyConfig
from monet_ros.study.jobs import Job
from monet_ros.study.runner import Runner

PAPERS_SEEDS, FEW_SEEDS = 20, 3


class Benchmark:
    """A domain, with the task set and the budget that all its runs share."""

    def __init__(self, config: StudyConfig, entry: DomainEntry, seeds: int, runner: Runner) -> None:
        scale = config.scale_of(entry, seeds)
        self.domain, self.seeds = entry.name, range(scale.seeds or seeds)
        self.options = {"domain": entry.domain, "algorithm_folder": config.algorithm_folder} | {
            key: getattr(scale, key) for key in Scale.model_fields if key != "seeds"
        }
        if scale.tasks == FROM_PT_ME:
            self.options["tasks"] = None
            self.options["tasks"] = self._final_tasks_of_pt_me(runner)

    def jobs(
        self, label: str, algorithm: str, settings: dict[str, Any], seeds: range | None = None
    ) -> list[Job]:
        options = self.options | {"algorithm": algorithm, "settings": settings}
        try:
            return Job.for_seeds(label, options, seeds or self.seeds)
        except InputError as error:
            raise InputError(f"{label} on {self.domain}: {error}") from None

    def _final_tasks_of_pt_me(self, runner: Runner) -> str:
        (job,) = self.jobs("the task set", "pt_me", {}, range(10_000, 10_001))
        job.keeps_archive = True
        runner.complete([job])
        archive = Archive.load(runner.folder.archive_path(job))
        table = runner.folder.path / f"tasks-{job.key}.csv"
        np.savetxt(
            table, archive.tasks, "%.17g", ",", header=",".join(archive.space.names), comments=""
        )
        return str(table)


def benchmarks(config: StudyConfig, seeds: int, runner: Runner) -> list[Benchmark]:
    names = [entry.name for entry in config.domains]
    _refuse_repeats(names, "is listed twice; keep one")
    return [Benchmark(config, entry, seeds, runner) for entry in config.domains]


def comparison(config: StudyConfig, runner: Runner) -> list[Job]:
    names = [entry.name for entry in config.domains]
    jobs = []
    for benchmark in benchmarks(config, PAPERS_SEEDS, runner):
        entries = [
            entry for entry in config.algorithms if benchmark.domain in (entry.domains or names)
        ]
        labels = [entry.label or entry.algorithm for entry in entries]
        _refuse_repeats(labels, f"runs twice on {benchmark.domain}; give each a label of its own")
        for label, entry in zip(labels, entries, strict=True):
            seeds = benchmark.jobs(label, entry.algorithm, entry.settings)
            seeds[0].keeps_archive = True
            jobs += seeds
    for entry in config.algorithms:
        for name in set(entry.domains or ()) - {*names, *domain_names()}:
            raise unknown_name("domain", name, domain_names())
    return jobs


def sweep(config: StudyConfig, runner: Runner) -> list[Job]:
    grid = [
        dict(zip(config.grid, row, strict=True)) for row in itertools.product(*config.grid.values())
    ]
    return [
        job
        for benchmark in benchmarks(config, FEW_SEEDS, runner)
        for settings in grid
        for job in benchmark.jobs(
            " ".join(f"{k}={v}" for k, v in settings.items()), "monet", settings
        )
    ]


def _refuse_repeats(names: list[str], complaint: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} {complaint}")
