"""Kill runs at random moments, resume each, and compare the end with an unbroken run's.

After every kill the output must be absent or whole, and no worker may linger. Checkpoints come
every 0.2 s here, so that many kills fall within a write.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from monet_ros import Archive

HASTY = (
    "import monet_ros.search.run.loop as r; r.CHECKPOINT_SECONDS = 0.2;"
    "from monet_ros.cli.main import main; main()"
)
RUNS = {
    "a function, in workers": "examples/throwing.yaml --evaluations 1e5",
    "arm, monet": "arm --algorithm monet --evaluations 1e6",
    "hexapod, screened": "hexapod --tasks 20 --evaluations 3000",
}


def start(run: str, output: Path) -> psutil.Popen:
    command = [sys.executable, "-c", HASTY, "optimize", *run.split(), "-o", output, "--resume"]
    return psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def kill(process: psutil.Popen) -> int:
    """How many of its workers are still there two seconds later."""
    workers = process.children(recursive=True)
    process.kill()
    process.wait()
    deadline = time.monotonic() + 2
    while time.monotonic() < deadline and any(map(is_alive, workers)):
        time.sleep(0.05)
    return sum(map(is_alive, workers))


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=17, help="for each kind of run")
    options, rng = parser.parse_args(), np.random.default_rng(0)
    for name, run in RUNS.items():
        with tempfile.TemporaryDirectory() as folder:
            output, unbroken = Path(folder, "killed.h5"), Path(folder, "unbroken.h5")
            began = time.monotonic()
            start(run, unbroken).wait()
            seconds = time.monotonic() - began
            kills = lingering = 0
            while kills < options.kills:
                process = start(run, output)
                try:
                    process.wait(rng.uniform(0.1, 0.7) * seconds)
                    compare(name, output, unbroken, kills, lingering)
                    output.unlink()
                except psutil.TimeoutExpired:
                    kills, lingering = kills + 1, lingering + kill(process)
                    if output.exists():
                        Archive.load(output)
            start(run, output).wait()
            compare(name, output, unbroken, kills, lingering)


def compare(name: str, output: Path, unbroken: Path, kills: int, lingering: int) -> None:
    ours, theirs = Archive.load(output), Archive.load(unbroken)
    same = all(
        np.array_equal(getattr(ours, field), getattr(theirs, field), equal_nan=True)
        for field in ("solutions", "fitness", "evaluations", "auc")
    )
    print(
        f"{name}: {kills} kills so far, {lingering} workers lingered, same archive: {same}",
        flush=True,
    )


if __name__ == "__main__":
    main()
