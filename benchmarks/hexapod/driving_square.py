"""Drive six-legged bodies round a 2 m square with speed and turn commands alone.

The stream reads the robot's place, as it would from `odom`: it goes straight until it has covered
a side, then turns on the spot until it has made a right angle. It never steers towards a corner.
"""

import argparse
import math

import numpy as np

from benchmarks.hexapod.streamed_robot import Link, StreamedRobot, draw_body
from monet_ros.archive.archive import Archive
from monet_ros.control.choice.refinement.ranking import refine
from monet_ros.domains.hexapod.damage import HexapodDamage
from monet_ros.physics.bullet.stage import Stage

SIDE, SPEED, TURN_RATE = 2.0, 0.25, 0.6
LONGEST_SECONDS = 120.0


def drive_square(robot: StreamedRobot) -> None:
    def command(speed: float, turn_rate: float) -> bool:
        robot.stream.command(robot.now, speed, turn_rate)
        robot.play_window()
        return robot.now < LONGEST_SECONDS and not robot.fell

    for corner in range(1, 5):
        start = robot.pose.position[:2]
        while math.dist(start, robot.pose.position[:2]) < SIDE and command(SPEED, 0):
            pass
        while (left := math.remainder(corner * math.pi / 2 - robot.pose.yaw, math.tau)) > 0.03:
            if not command(0, min(TURN_RATE, 0.1 + left)):
                break


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--archive", default="hexapod_damage")
    parser.add_argument("--bodies", type=int, default=10, help="the first is the nominal one")
    options = parser.parse_args()
    archive, domain, rng = Archive.load(options.archive), HexapodDamage(), np.random.default_rng(0)
    if fast_model := domain.fast_model():
        fast_model.prepare()

    misses = []
    for number in range(options.bodies):
        body = draw_body(archive, (), rng) if number else archive.space.row({})
        with Stage() as world:
            robot = StreamedRobot(world, archive, body, body, Link.draw(rng), obeys=True)
            robot.selection.offer_refined(refine(archive, domain, body)[0])
            drive_square(robot)
        misses.append(math.hypot(*robot.pose.position[:2]))
        fell = ", fell" if robot.fell else ""
        print(f"body {number}: {misses[-1]:.3f} m from its start after {robot.now:.0f} s{fell}")
    print(f"median {np.median(misses):.3f} m, worst {max(misses):.3f} m")


if __name__ == "__main__":
    main()
