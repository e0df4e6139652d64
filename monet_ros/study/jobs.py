"""One run of a study, and what is kept of it."""

import hashlib
import json
import logging
import re
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from monet_ros.search.algorithms.users import source_code
from monet_ros.search.config import read_config
from monet_ros.search.problem import Problem
from monet_ros.search.run.start import run

CURVE_POINTS = 200


class Job(BaseModel):
    label: str
    domain: str
    options: dict[str, Any]
    """The run's config, with every default filled in."""
    key: str
    """Equal for runs that would give equal results, so that none is made twice."""
    keeps_archive: bool = False

    @classmethod
    def for_seeds(cls, label: str, options: dict[str, Any], seeds: range) -> list["Job"]:
        """Checks the options, so that a study fails before its first run and not hours into it."""
        config = dict(options)
        problem = Problem.of(read_config(config.pop("domain"), config))
        problem.check_algorithm()
        described = problem.described()
        if isinstance(problem.config.tasks, Path):
            described["tasks"] = str(problem.config.tasks.resolve())
        form = problem.config.domain
        runnable = described | {"domain": form if isinstance(form, str) else form.as_config()}
        if code := source_code(problem.kind):
            runnable["algorithm_folder"] = str(problem.config.module_folder)
            described["code"] = hashlib.sha256(code).hexdigest()
        name, jobs = problem.domain.name, []
        for seed in seeds:
            identity = json.dumps(
                described | problem.fingerprints() | {"seed": seed}, sort_keys=True
            )
            digest = hashlib.sha256(identity.encode()).hexdigest()[:10]
            key = f"{name}-{re.sub('[:/]', '.', problem.algorithm)}-{seed}-{digest}"
            jobs.append(cls(label=label, domain=name, options=runnable | {"seed": seed}, key=key))
        return jobs

    @property
    def settings(self) -> dict[str, Any]:
        return self.options["settings"]


class Result(BaseModel, ser_json_inf_nan="constants"):
    final: float
    auc: float
    coverage: float
    seconds: float
    tasks: int
    evaluations: int
    screened: bool
    curve: list[float]
    """Mean fitness at even steps of the evaluations, from the first step to the last."""


def perform(job: Job, archive_path: Path) -> Result:
    """Make the run, or go on with it from its checkpoint."""
    logging.getLogger("monet_ros").setLevel(logging.ERROR)  # each run would repeat its warnings
    options: dict[str, Any] = job.options | {"output": archive_path, "resume": True, "workers": 1}
    archive = run(read_config(options.pop("domain"), options))
    steps = archive.evaluations * np.arange(1, CURVE_POINTS + 1) / CURVE_POINTS
    return Result(
        final=archive.mean_fitness,
        auc=archive.auc,
        coverage=archive.coverage,
        seconds=archive.seconds,
        tasks=len(archive),
        evaluations=archive.evaluations,
        screened=archive.fast_evaluations > 0,
        curve=np.interp(steps, archive.history.evaluations, archive.history.mean_fitness).tolist(),
    )
