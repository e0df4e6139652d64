"""Makes the Go2's archive for `abilities`, and measures that run's time and memory."""

import argparse
from pathlib import Path

import yaml

from benchmarks.measured_run import measured_run
from benchmarks.walking.judge import public_urdf

SERVO = {"torque": 23.7, "speed": 15, "drag": 0, "armature": 0.01, "friction": 0.2}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1200)
    parser.add_argument("--evaluations", type=int, help="a budget in place of the time")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stiffness", type=float, default=40)
    parser.add_argument("--damping", type=float, default=1)
    parser.add_argument("--defaults", action="store_true", help="for its speed and terrain")
    options = parser.parse_args()
    gains = {"stiffness": options.stiffness, "damping": options.damping}
    domain = {"legged": str(public_urdf("go2")), "servo": SERVO | gains}
    if not options.defaults:
        domain |= {"speed": 1.5, "terrain": {"step": 0.15, "slope": 20}}
    Path("go2.yaml").write_text(yaml.safe_dump({"domain": domain}))
    trials = options.evaluations
    budget = ("--evaluations", trials) if trials else ("--time-limit", options.seconds)
    flags = *budget, "--seed", options.seed, "--workers", options.workers
    run = measured_run(Path("go2.h5"), "go2.yaml", *flags)
    print(
        f"go2.h5: {run.archive.evaluations:,} trials in {run.seconds:.0f} s, {run.megabytes:.0f} MB"
    )


if __name__ == "__main__":
    main()
