"""A joint locks or goes limp, untold, while another program simulates the robot in real time."""

import argparse

import numpy as np

from benchmarks.ros.outside_run import ROBOTS, drive, setup_of
from benchmarks.ros.rig import Arrivals
from benchmarks.walking.judge import loaded
from monet_ros.msg import Morphology
from monet_ros.nodes.client.remote import RemoteController
from monet_ros.nodes.client.sandbox import Sandbox

SECONDS = 20.0


def suffer(archive: str, setup: dict) -> tuple[float, float, float, float]:
    """m/s, the share of time upright, seconds to name the joint, and the stream's largest gap."""
    with Sandbox() as sandbox:
        client = sandbox.client
        controller = RemoteController(sandbox, archive=archive, drive="cmd_vel")
        stream, bodies = Arrivals(client), Arrivals(client, f"{controller.name}/body", Morphology)
        outcome = drive(controller, setup, loaded(archive)[1].cruising_speed)
    named = (
        when - outcome["harmed_at"]
        for when, body in bodies.read()
        if {name.rpartition(".")[0] for name in body.names} - {""} == {setup["joint"]}
    )
    upright = min(outcome["upright"] / SECONDS, 1)
    return outcome["ahead"] / SECONDS, upright, next(named, np.inf), stream.largest_gap()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("robot", choices=ROBOTS)
    parser.add_argument("archive")
    parser.add_argument(
        "--runs", type=int, default=12, help="joint by joint, locked or limp in turn"
    )
    options = parser.parse_args()
    setup, outcomes = setup_of(options.robot, options.archive), []
    joints = setup["joints"]
    for run in range(options.runs):
        joint, locks = list(joints)[run % len(joints)], (run + run // len(joints)) % 2 == 0
        case = {"seed": run, "after": 4.5 + run / 17, "seconds": SECONDS}
        outcomes.append(suffer(options.archive, setup | case | {"joint": joint, "locks": locks}))
        print(joint, "locked" if locks else "limp", np.round(outcomes[-1], 3), flush=True)
    speed, upright, named, gap = np.transpose(outcomes)
    print(
        f"{speed.mean():.2f} m/s, upright {upright.mean():.0%}, named in {np.median(named):.2f} s; "
        f"the largest gap in the stream was {1e3 * gap.max():.0f} ms"
    )


if __name__ == "__main__":
    main()
