"""`monet diagnose` on bags of two lengths: what it finds, how fast, and in how much memory."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.walking.course import strike
from benchmarks.walking.judge import bumpy_ground, loaded
from monet_ros import Walker
from monet_ros.bodies.faults import Faults
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig

sys.path.append(str(Path(__file__).parents[2] / "test"))
from made_up_logs import plain_messages, write_bag

BROKEN_SECONDS = 10


def walk(path: str, seconds: float) -> Iterator[tuple[float, dict[str, float], dict[str, Any]]]:
    """On bumps. The last hinge locks `BROKEN_SECONDS` before the end."""
    archive, design = loaded(path)
    body, walker = design.nominal, Walker(archive, adapt=False)
    walker.drive(design.cruising_speed)
    ground = bumpy_ground(body.leg_length, 0)
    with Rig("mujoco", body, Faults.of(body, {}), ground, 0, walker.stand) as rig:
        for tick in range(round(seconds / TICK_SECONDS)):
            if tick == round((seconds - BROKEN_SECONDS) / TICK_SECONDS):
                strike(rig, body, {f"{body.hinges[-1].name}.locked": 1})
            targets = walker.step(TICK_SECONDS, **(readings := rig.readings()))
            yield rig.seconds, targets, readings
            rig.tick(targets)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", default="dog")
    parser.add_argument("--seconds", type=float, nargs="+", default=[60, 300])
    options = parser.parse_args()
    for seconds in options.seconds:
        with tempfile.TemporaryDirectory() as folder:
            bag = write_bag(Path(folder, "bag"), plain_messages(walk(options.archive, seconds)))
            command = [
                sys.executable,
                "-m",
                "monet_ros",
                "diagnose",
                options.archive,
                bag,
                "--json",
            ]
            began = time.monotonic()
            with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
                changes, usage = json.load(run.stdout), os.wait4(run.pid, 0)[2]
            pace = seconds / (time.monotonic() - began)
        found = "; ".join(f"{c['time']:.2f} s: {', '.join(c['body'])}" for c in changes)
        print(
            f"{seconds:g} s, locked at {seconds - BROKEN_SECONDS:g}: {pace:.1f} times real time "
            f"with its start, in {usage.ru_maxrss / 1e3:.0f} MB. Found at {found}"
        )


if __name__ == "__main__":
    main()
