"""Walks an archive's robot in the world that `monet bringup --gazebo` writes, whole and broken.

Gazebo steps in lock-step, and is spoken to on the topics that the ROS bridge would use.
It needs its Python bindings: conda-forge's gz-sim-python, gz-math-python, gz-msgs-python and
gz-transport-python, of Gazebo Jetty.
"""

import argparse
import math
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.walking.course import joints_of, stuck_or_limp
from benchmarks.walking.judge import loaded
from monet_ros import Walker
from monet_ros.bringup.folder import files_for_gazebo
from monet_ros.bringup.gazebo import WORLD
from monet_ros.bringup.hardware import hardware_of
from monet_ros.gaits.timing import TICK_SECONDS

LEAD_IN, STEPS_A_TICK = 4.0, 20


class Outcome(NamedTuple):
    speed: float
    fell: bool
    named_after: float
    was_ever_wrong: bool


class Gazebo:
    def __init__(self, world: Path) -> None:
        os.environ |= {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"monet{os.getpid()}"}
        from gz import math as gz_math
        from gz import sim, transport
        from gz.msgs import imu_pb2, joint_trajectory_pb2, model_pb2

        self._sim, self._command = sim, joint_trajectory_pb2.JointTrajectory
        self._range = gz_math.Vector2d
        self.fault: dict[str, float] = {}
        self._locked_at: dict[str, list[float]] = {}
        self._latest: dict[str, Any] = {}
        self._node, self._fixture = transport.Node(), sim.TestFixture(str(world))
        for topic, kind in (("/imu", imu_pb2.IMU), ("/joint_states", model_pb2.Model)):
            self._node.subscribe(kind, topic, partial(self._latest.__setitem__, topic))
        self._publisher = self._node.advertise("/joint_trajectory", self._command)
        self._fixture.on_pre_update(self._harm)
        self._fixture.finalize()
        self._server, self._ticks = self._fixture.server(), 0
        self._step()

    @property
    def x(self) -> float:
        return self._latest["/joint_states"].pose.position.x

    def readings(self) -> dict[str, Any]:
        q, w = self._latest["/imu"].orientation, self._latest["/imu"].angular_velocity
        joints = {joint.name: joint.axis1.position for joint in self._latest["/joint_states"].joint}
        return {
            "orientation": (q.x, q.y, q.z, q.w),
            "angular_velocity": (w.x, w.y, w.z),
            "joints": joints,
        }

    def tick(self, targets: dict[str, float]) -> None:
        message = self._command(joint_names=list(targets))
        message.points.add(positions=list(targets.values()))
        self._publisher.publish(message)
        self._step()

    def _step(self) -> None:
        """Until both sensors' messages for the end of the tick have come."""
        self._server.run(True, STEPS_A_TICK, False)
        self._ticks += 1
        for _ in range(5000):
            stamps = [message.header.stamp for message in list(self._latest.values())]
            if sum(s.sec + s.nsec / 1e9 > self._ticks * TICK_SECONDS - 0.007 for s in stamps) == 2:
                return
            time.sleep(0.001)
        raise TimeoutError("Gazebo's sensors are silent")

    def _harm(self, _: Any, entities: Any) -> None:
        sim = self._sim
        for key in self.fault:
            name, _, kind = key.rpartition(".")
            robot = sim.World(sim.world_entity(entities)).model_by_name(entities, "robot")
            joint = sim.Joint(sim.Model(robot).joint_by_name(entities, name))
            joint.set_force(entities, [0])
            if kind == "locked" and key not in self._locked_at:
                (angle,) = self._locked_at[key] = joint.position(entities)
                joint.set_position_limits(entities, [self._range(angle - 1e-4, angle + 1e-4)])


def walk(options: argparse.Namespace, run: tuple[float, dict[str, float]]) -> Outcome:
    (archive, _), (speed, fault) = loaded(options.archive), run
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files_for_gazebo(hardware_of(archive), archive).items():
            unhurried = data.replace(b"<real_time_factor>1<", b"<real_time_factor>0<")
            Path(folder, name).write_bytes(unhurried)
        gazebo, walker = Gazebo(Path(folder, WORLD)), Walker(archive, thinking=0)
    named_after, was_ever_wrong, start = math.inf, False, 0.0
    for tick in range(-round(LEAD_IN / TICK_SECONDS), round(options.seconds / TICK_SECONDS)):
        walker.drive(speed * (tick * TICK_SECONDS > 1.5 - LEAD_IN))
        if tick == 0:
            gazebo.fault, start = fault, gazebo.x
        gazebo.tick(walker.step(TICK_SECONDS, **gazebo.readings()))
        was_ever_wrong |= bool(joints_of(walker.body) - joints_of(gazebo.fault))
        if gazebo.fault and joints_of(walker.body) == joints_of(fault):
            named_after = min(named_after, tick * TICK_SECONDS)
        if fell := walker.state == "fallen":
            break
    return Outcome((gazebo.x - start) / options.seconds, fell, named_after, was_ever_wrong)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive")
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--every", type=int, default=1, help="try one fault in so many")
    options = parser.parse_args()
    design = loaded(options.archive)[1]
    faults = stuck_or_limp(design.nominal)[:: options.every]
    rows = {
        f"whole, asked for {design.speed:g} m/s": [(design.speed, {})],
        "one untold fault": [(design.cruising_speed, fault) for fault in faults],
    }
    for title, runs in rows.items():
        found = []
        for run in runs:  # a process holds one world
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                found.append(process.submit(walk, options, run).result())
        speeds, fell, named_after, wrong = np.array(found).T
        named = f"{np.isfinite(named_after).sum()} named, in {np.median(named_after):.2f} s; "
        print(
            f"{title}: {speeds.mean():.2f} m/s, {fell.sum():.0f} of {len(runs)} fell; "
            f"{named if runs[0][1] else ''}"
            f"something sound was blamed in {wrong.sum():.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
