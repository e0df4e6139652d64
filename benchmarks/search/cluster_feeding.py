"""How busy does a run keep 64 Dask threads on a domain that sleeps 50 ms? Target: 85%.

Then the cost of ask and tell, which bounds how many workers one run can feed.
"""

import argparse
import tempfile
import time
from pathlib import Path

import distributed
import numpy as np
from threadpoolctl import threadpool_limits

import monet_ros

SLEEP = 0.05
SLEEPER = f"""
import time

def score(task, solution):
    time.sleep({SLEEP})
    return -abs(solution[:2] - task).sum() - abs(solution[2:] - 0.3).sum()
"""
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "worker_dashboard_address": "127.0.0.1:0",
}


def busy_share(address: str, threads: int, evaluations: int, **options: object) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sleeper.py").write_text(SLEEPER)
        domain = {"function": "sleeper:score", "batched": False, "genes": 10, "folder": folder}
        domain["parameters"] = {"a": [0, 1], "b": [0, 1]}
        began = time.monotonic()
        archive = monet_ros.optimize(
            domain, tasks=5000, evaluations=evaluations, scheduler=address, **options
        )
        seconds = time.monotonic() - began
    history, ideal = archive.history, SLEEP / threads
    later = (
        evaluations
        * 0.75
        * ideal
        / (archive.seconds - np.interp(evaluations / 4, history.evaluations, history.seconds))
    )
    whole = evaluations * ideal / seconds
    return f"{whole:.1%} of {seconds:.0f} s with start-up; {later:.1%} after the first quarter"


def ask_and_tell_seconds(algorithm: str) -> float:
    optimizer = monet_ros.Optimizer("arm", evaluations=500_000, algorithm=algorithm)
    began, scoring = time.perf_counter(), 0.0
    while not optimizer.finished:
        batch = optimizer.ask()
        asked = time.perf_counter()
        fitness = -np.abs(batch.solutions - batch.tasks[:, :1]).sum(axis=1)
        scoring += time.perf_counter() - asked
        optimizer.tell(fitness)
    return (time.perf_counter() - began - scoring) / optimizer.evaluations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=300_000)
    parser.add_argument("--algorithms", nargs="+", default=["adaptive", "monet"])
    parser.add_argument("--batch-size", type=int)
    options = parser.parse_args()
    settings = {"batch_size": options.batch_size} if options.batch_size else {}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=32, **LOOPBACK) as cluster:
        for algorithm in options.algorithms:
            busy = busy_share(
                cluster.scheduler_address,
                64,
                options.evaluations,
                algorithm=algorithm,
                settings=settings,
            )
            print(f"{algorithm}: busy for {busy}")
    with threadpool_limits(1):
        for algorithm in options.algorithms:
            microseconds = 1e6 * ask_and_tell_seconds(algorithm)
            print(f"{algorithm}: ask and tell take {microseconds:.1f} µs an evaluation")


if __name__ == "__main__":
    main()
