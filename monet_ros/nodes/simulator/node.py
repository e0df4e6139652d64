"""monet_simulator: a simulated robot that plays joint_trajectory and publishes its sensors."""

import math
from typing import Any

import numpy as np
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.time import Time
from rosgraph_msgs.msg import Clock as ClockMessage
from std_msgs.msg import String
from std_srvs.srv import Trigger

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.bodies.templated import PHYSICS_STEP
from monet_ros.control.adaptation.selection import range_warning
from monet_ros.control.controller_kinds import playback_of
from monet_ros.control.health import Health
from monet_ros.control.streaming.trajectory_follower import TrajectoryFollower
from monet_ros.errors import unknown_name
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.inputs.assignments import parse_task
from monet_ros.msg import Morphology
from monet_ros.nodes.common import joint_commands
from monet_ros.nodes.common.declaration import Parameters, check_names
from monet_ros.nodes.common.diagnostics import Diagnostics
from monet_ros.nodes.common.ports import LATCHED, Ports
from monet_ros.nodes.common.runtime import Runnable, control_clock
from monet_ros.nodes.common.settings import SimulatorSettings
from monet_ros.nodes.simulator.publishers import SensorPublishers
from monet_ros.physics.robots import base_link, robot_from, urdf
from monet_ros.physics.simulation.opening import open_simulation
from monet_ros.srv import Damage, SetMorphology

_STEPS_PER_TICK = 6
_MOST_STEPS_AT_ONCE = 60
_STREAM_STALE_SECONDS = 1.0


class SimulatorNode(Runnable, Node):
    def __init__(self) -> None:
        Node.__init__(self, "monet_simulator", automatically_declare_parameters_from_overrides=True)
        check_names(self, SimulatorSettings)
        self._settings = settings = Parameters(self, SimulatorSettings).read()
        archive = Archive.load(settings.archive)
        self._space = archive.space
        self._robot = robot_from(archive.robot)
        self._body = self._parse(settings.body)
        self._later_body = self._parse(settings.later_body) if settings.later_body else None
        self._unreported: dict[str, float] = {}

        task = self._space.named(self._body)
        # In a whole robot's pose, one that lacks a leg would topple before its controller starts.
        playback = playback_of(archive)
        self._limits, self._names = playback.limits, playback.joint_names
        playback.play(archive.nearest(self._body, 1)[0].solution, task)
        pose = playback.rest if isinstance(self._robot, Robot) else playback.stand
        self._follower = TrajectoryFollower(self._names, pose, PHYSICS_STEP)
        self._simulation = open_simulation(
            settings.physics, self._robot, task, pose=pose, gui=settings.gui
        )
        self._steps = self._steps_published = 0
        self._first_trajectory, self._last_trajectory = math.inf, -math.inf

        self._ports = Ports(self, Diagnostics(self, self._health))
        self._sensors = SensorPublishers(self, settings.frame_prefix, base_link(self._robot, task))
        self._description = self.create_publisher(String, "robot_description", LATCHED)
        self._morphology = self.create_publisher(Morphology, "morphology", LATCHED)
        self._ports.listen(*joint_commands.TOPICS[settings.command_type], self._on_command)
        self._ports.offer(SetMorphology, "~/set_morphology", self._set_morphology)
        self._ports.offer(Damage, "~/damage", self._damage)
        self._ports.offer(Trigger, "~/reset", self._reset)
        self._report()
        self._keep_time()

    def close(self) -> None:
        self._simulation.close()

    @property
    def _time(self) -> float:
        return self._steps * PHYSICS_STEP

    def _keep_time(self) -> None:
        """Either be the clock, or keep up with the one that there is."""
        is_clock = self._settings.publish_clock
        if is_clock is None:
            is_clock = self.get_parameter("use_sim_time").value
        self._clock_topic = self.create_publisher(ClockMessage, "/clock", 10) if is_clock else None
        self._pace = Clock(clock_type=ClockType.STEADY_TIME) if is_clock else control_clock(self)
        self._paced_at = self._pace.now().nanoseconds
        self._steps_due = 0.0
        period = _STEPS_PER_TICK * PHYSICS_STEP / self._settings.real_time_factor
        self.create_timer(period, self._tick, clock=self._pace)

    def _tick(self) -> None:
        if not self._simulation.is_open:
            self.finished = True
            return
        if self._clock_topic:
            self._simulate(_STEPS_PER_TICK)
        else:
            self._catch_up()
        if self._steps > self._steps_published:
            self._publish()
        if self._time >= self._first_trajectory + self._settings.later_after:
            later, self._later_body = self._later_body, None
            if later is not None:
                self._change_body(later)

    def _catch_up(self) -> None:
        now = self._pace.now().nanoseconds
        elapsed, self._paced_at = max(now - self._paced_at, 0) * 1e-9, now
        due = self._steps_due + elapsed * self._settings.real_time_factor / PHYSICS_STEP
        steps, self._steps_due = divmod(min(due, _MOST_STEPS_AT_ONCE), 1)
        self._simulate(int(steps))

    def _simulate(self, steps: int) -> None:
        for _ in range(steps):
            self._simulation.step(self._limits.clip(self._follower.update(self._time)))
            self._steps += 1

    def _publish(self) -> None:
        own_time = Time(nanoseconds=round(self._time * 1e9))
        stamp = (own_time if self._clock_topic else self.get_clock().now()).to_msg()
        seconds = (self._steps - self._steps_published) * PHYSICS_STEP
        self._steps_published = self._steps
        self._sensors.publish(self._simulation, stamp, seconds)
        if self._clock_topic:
            self._clock_topic.publish(ClockMessage(clock=stamp))
        self._simulation.show()

    def _on_command(self, message: Any) -> None:
        if not self._clock_topic:
            self._catch_up()
        self._follower.accept(*joint_commands.as_trajectory(message, self._names))
        self._first_trajectory = min(self._first_trajectory, self._time)
        self._last_trajectory = self._time

    def _set_morphology(self, request: SetMorphology.Request, _: object) -> str:
        return self._change_body(self._space.row_from_pairs(request.names, request.values))

    def _change_body(self, body: Floats) -> str:
        if not np.array_equal(body, self._body):
            self._rebuild(body, self._unreported)
            self._report()
        differences = [
            f"{name}={value:g}"
            for name, value in self._space.named(body).items()
            if value != self._space.accepted[name].nominal
        ]
        summary = f"the body is now {' '.join(differences) or 'nominal'}"
        self.get_logger().info(summary)
        return range_warning(self._space, body) or summary

    def _damage(self, request: Damage.Request, _: object) -> str:
        self._space.row_from_pairs(request.names, request.values)
        for joint in (*request.jammed, *request.limp):
            if joint not in self._simulation.joint_names:
                raise unknown_name("joint", joint, self._simulation.joint_names)
        self._rebuild(self._body, dict(zip(request.names, request.values, strict=True)))
        self._simulation.harm(request.jammed, request.limp)
        is_harmed = request.jammed or request.limp or request.names
        return "damaged, and not reported" if is_harmed else "repaired"

    def _reset(self, *_: object) -> str:
        self._simulation.set_upright()
        return "upright, with its body and its damage as they were"

    def _rebuild(self, body: Floats, unreported: dict[str, float]) -> None:
        task = self._space.named(body) | unreported
        if task != self._simulation.task:
            self._simulation.change_body(task)
        self._body, self._unreported = body, unreported

    def _report(self) -> None:
        task = self._space.named(self._body)
        self._description.publish(String(data=urdf(self._robot, task)))
        # Unstamped, so that it also wins after a restart has set the simulated time back.
        self._morphology.publish(Morphology(names=list(task), values=list(task.values())))

    def _parse(self, body: str) -> Floats:
        return self._space.row(parse_task(body.split()))

    def _health(self) -> Health:
        health = Health("simulating", values={"seconds": round(self._time, 3)})
        if self._time - self._last_trajectory > _STREAM_STALE_SECONDS:
            _, topic = joint_commands.TOPICS[self._settings.command_type]
            health.warnings.append(f"no {topic}: holding the pose")
        if self._simulation.is_open and self._simulation.is_tipped:
            health.errors.append("the robot has fallen")
        return health
