"""Fast models on a Dask cluster.

`share`: the part of the processor time that the run's own process takes, beside real workers,
in runs of about a minute. Target: under a fifth.

`feeding`: how busy a run that would take two cores a day keeps 256 threads. Target: 80%. The run,
the scheduler and all messages are real. The threads sleep for as long as their work takes here.
"""

import argparse
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import distributed
import numpy as np
import psutil

import monet_ros
from benchmarks.search.cluster_feeding import LOOPBACK
from monet_ros.domains.base import Scores
from monet_ros.search.algorithms.jobs import JobResults
from monet_ros.search.algorithms.robust.jobs import TRANSFER_SEEDS
from monet_ros.search.algorithms.robust.strategies import GROUP
from monet_ros.search.config import read_config
from monet_ros.search.problem import Problem
from monet_ros.search.scoring.guarded import Chunk, ChunkResult
from monet_ros.workers.pool import WorkerGroup

TWO_FAULTS = {"legged": "dog.urdf.xacro", "speed": 0.5, "most_faults": 2, "residual_policy": False}
DAY_OF_TWO_CORES = 2 * 86_400


def seconds_of_cluster() -> float:
    seconds = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:4])  # with that of its children that have ended
    return seconds


def share() -> None:
    runs = {
        "hexapod": {"tasks": 100, "evaluations": 15_000},
        "examples/gaits_alone.yaml": {"evaluations": 40_000},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        for name, options in runs.items():
            with tempfile.TemporaryDirectory() as folder:
                own, theirs = -time.process_time(), -seconds_of_cluster()
                output = Path(folder, "a.h5")
                monet_ros.optimize(
                    name, **options, scheduler=cluster.scheduler_address, output=output
                )
                own, theirs = own + time.process_time(), theirs + seconds_of_cluster()
            total = own + theirs
            print(f"{name}: the run and the scheduler take {own / total:.1%} of {total:.0f} s")


def costs() -> tuple[float, float]:
    """Seconds of one core, for a fast trial and for a reference score."""
    problem = Problem.of(read_config("examples/gaits_alone.yaml"))
    domain, model = problem.domain, problem.domain.fast_model()
    tasks = problem.tasks[np.arange(512) % len(problem.tasks)]
    gaits = np.full((len(tasks), domain.genes), 0.5)
    works = (
        (lambda: model.evaluate_on(tasks, gaits, np.arange(len(tasks)) // GROUP), len(tasks)),
        (lambda: domain.evaluate(tasks[:4], gaits[:4]), 4),
    )
    seconds = []
    for work, count in works:
        work()
        began = time.process_time()
        work()
        seconds.append((time.process_time() - began) / count)
    return seconds[0], seconds[1]


def simulate_threads(trial: float, score: float, dask_worker: distributed.Worker) -> None:
    dask_worker.slept, rng = [], np.random.default_rng(0)

    def run(_group: WorkerGroup, _handler: object, item: object) -> object:
        if isinstance(item, Chunk):
            count = len(item.tasks)
            seconds = count * score
            result = ChunkResult(
                Scores(rng.random(count), np.zeros((count, item.traits))), [], seconds
            )
        elif isinstance(item, partial):  # the few trials that end a budget
            count = len(item.args[0])
            seconds, result = count * trial, Scores(rng.random(count), np.zeros((count, 1)))
        else:
            jobs = item.__self__
            count, seconds = len(jobs.seeds), jobs.trials.sum() * trial
            means, steps, _ = jobs.strategies
            fitness = np.where(jobs.is_transfer_test, np.nan, rng.random(count))
            tests = np.full((count, TRANSFER_SEEDS, GROUP), np.nan)
            moved = (means + 0.01 * rng.standard_normal(means.shape)).clip(0, 1)
            arrays = {"means": moved, "steps": steps, "fitness": fitness, "transfer_scores": tests}
            result = JobResults(np.zeros(count, dtype=int), arrays)
        time.sleep(seconds)
        dask_worker.slept.append(seconds)
        return result

    WorkerGroup.run, WorkerGroup.warm_up = run, lambda *_: None


def feeding(options: argparse.Namespace) -> None:
    trial, score = costs()
    evaluations = int(options.days * DAY_OF_TWO_CORES / trial)
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=options.threads // 2, **LOOPBACK
    )
    with cluster, distributed.Client(cluster) as client, tempfile.TemporaryDirectory() as folder:
        client.run(simulate_threads, trial, score)
        began = time.monotonic()
        archive = monet_ros.optimize(
            TWO_FAULTS,
            evaluations=evaluations,
            settings={"batch_size": options.batch_size},
            scheduler=cluster.scheduler_address,
            output=Path(folder, "a.h5"),
        )
        seconds = time.monotonic() - began
        slept = sum(client.run(lambda dask_worker: sum(dask_worker.slept)).values())
    print(
        f"{len(archive):,} tasks, {evaluations:,} trials of {1e3 * trial:.2f} ms: "
        f"{options.threads} threads are busy for {slept / options.threads / seconds:.1%} "
        f"of {seconds:.0f} s, with the set-up"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["share", "feeding"])
    parser.add_argument("--threads", type=int, default=256)
    parser.add_argument("--batch-size", type=int, default=5_000_000)
    parser.add_argument("--days", type=float, default=1)
    options = parser.parse_args()
    if options.what == "share":
        share()
    else:
        feeding(options)


if __name__ == "__main__":
    main()
