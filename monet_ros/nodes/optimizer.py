"""monet_optimizer: runs a search, and writes its archive."""

import os
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.duration import Duration
from rclpy.node import Node

from monet_ros.action import Optimize
from monet_ros.archive.archive import Archive
from monet_ros.control.health import Health
from monet_ros.errors import InputError, MonetError
from monet_ros.inputs.assignments import parse_assignments
from monet_ros.msg import Progress as ProgressMessage
from monet_ros.nodes import UNDER_LAUNCH
from monet_ros.nodes.common import declaration
from monet_ros.nodes.common.diagnostics import Diagnostics
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.nodes.common.runtime import Runnable, completion
from monet_ros.nodes.common.settings import OptimizerSettings
from monet_ros.search.config import RunConfig, read_config
from monet_ros.search.run.progress import Progress, mean_with_coverage
from monet_ros.search.run.start import run
from monet_ros.search.spelling import GOAL, LAUNCH, ROS_PARAMETER, Spelling

_LOG_PERIOD = 10.0


class OptimizerNode(Runnable, Node):
    def __init__(self) -> None:
        Node.__init__(self, "monet_optimizer", automatically_declare_parameters_from_overrides=True)
        declaration.check_names(self, OptimizerSettings, RunConfig)
        declaration.declare(self, RunConfig, with_defaults=False)
        self._settings = declaration.Parameters(self, OptimizerSettings, lambda n: n == "config")
        self._thread = ThreadPoolExecutor(1)
        self._run: Future[Archive] | None = None
        self._stop = threading.Event()
        self._goal: ServerGoalHandle | None = None
        self._progress = ProgressMessage()
        self._activity = self._failure = ""
        self._publisher = self.create_publisher(ProgressMessage, "~/progress", LATCHED)
        self._diagnostics = Diagnostics(self, self._health)
        ActionServer(self, Optimize, "~/optimize", self._serve, cancel_callback=self._cancel)

    def begin(self) -> None:
        settings = self._settings.read()
        if settings.autostart and (settings.config or declaration.given(self, RunConfig)):
            self.executor.create_task(self._run_once)
        else:
            self.get_logger().info("waiting for a goal on ~/optimize")

    def close(self) -> None:
        self._stop.set()
        if self._run is not None:
            wait([self._run])
        self._publisher.wait_for_all_acked(Duration(seconds=0.1))

    async def _run_once(self) -> None:
        spelling = LAUNCH if UNDER_LAUNCH in os.environ else ROS_PARAMETER
        work = await completion(self, self._start(self._config(), spelling, lambda _: None))
        work.result()
        self.finished = True

    async def _serve(self, goal: ServerGoalHandle) -> Optimize.Result:
        def give_feedback(progress: ProgressMessage) -> None:
            goal.publish_feedback(Optimize.Feedback(progress=progress))

        try:
            config = self._config(goal.request.config, parse_assignments(goal.request.overrides))
            work = self._start(config, GOAL, give_feedback)
            self._goal = goal
            if goal.is_cancel_requested:
                self._stop.set()
            archive = (await completion(self, work)).result()
        except MonetError as error:
            self._diagnostics.refuse("a goal", error)
            goal.abort()
            return Optimize.Result(success=False, message=str(error))
        if goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.succeed()
        return Optimize.Result(
            success=archive.finished,
            message=_verdict(archive, config, GOAL),
            archive=_output(config),
            progress=self._progress,
        )

    def _cancel(self, goal: ServerGoalHandle) -> CancelResponse:
        if goal is self._goal:
            self._stop.set()
        return CancelResponse.ACCEPT

    def _config(self, source: str = "", overrides: Mapping[str, str] | None = None) -> RunConfig:
        """The run that a goal names, or else the one that the parameters describe."""
        values = {} if source else declaration.given(self, RunConfig)
        values.update(overrides or {})
        source = source or self._settings.read().config or values.pop("domain", "")
        if not source:
            raise InputError("no run is named. Give a domain or a config, as in -p domain:=arm")
        return read_config(source, _nested(values)).with_default_output()

    def _start(
        self, config: RunConfig, spelling: Spelling, listener: Callable[[ProgressMessage], None]
    ) -> Future[Archive]:
        if self._is_running():
            raise InputError("another run is under way. Wait for it, or cancel it")

        def report(progress: Progress) -> None:
            self._publish(config, progress)
            listener(self._progress)

        def search() -> Archive:
            try:
                with spelling.in_errors():
                    archive = run(config, on_progress=report, stop=self._stop)
            except MonetError as error:
                self._failure = f"the last run failed: {error}"
                raise
            self.get_logger().info(_verdict(archive, config, spelling))
            return archive

        self._stop.clear()
        self._failure, self._progress = "", ProgressMessage(domain=config.domain_name)
        self._activity = f"optimising {config.domain_name}: starting"
        self._run = self._thread.submit(search)
        return self._run

    def _publish(self, config: RunConfig, progress: Progress) -> None:
        message = ProgressMessage(
            domain=config.domain_name,
            evaluations=int(progress.evaluations),
            fraction=float(progress.fraction),
            seconds=float(progress.seconds),
            mean_fitness=float(progress.mean_fitness),
            coverage=float(progress.coverage),
        )
        message.header.stamp = self.get_clock().now().to_msg()
        self._activity = (
            f"optimising {message.domain}: {progress.fraction:.0%}, "
            f"{progress.evaluations:,} evaluations, {progress}"
        )
        if message.seconds // _LOG_PERIOD > self._progress.seconds // _LOG_PERIOD:
            self.get_logger().info(self._activity)
        self._progress = message
        self._publisher.publish(message)

    def _is_running(self) -> bool:
        return self._run is not None and not self._run.done()

    def _health(self) -> Health:
        activity = self._activity if self._is_running() else "waiting for a goal"
        return Health(activity, errors=[self._failure] if self._failure else [])


def _nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """ROS has no mappings, so a setting comes as `settings.NAME`."""
    if "settings" in values:
        raise InputError("give each setting by itself, as in settings.p_ind:=0.3")
    prefix = "settings."
    settings = {k.removeprefix(prefix): v for k, v in values.items() if k.startswith(prefix)}
    return {k: v for k, v in values.items() if not k.startswith(prefix)} | {"settings": settings}


def _output(config: RunConfig) -> str:
    assert config.output is not None
    return str(config.output.resolve())


def _verdict(archive: Archive, config: RunConfig, spelling: Spelling) -> str:
    mean = mean_with_coverage(archive.mean_fitness, archive.coverage, archive.fitness_unit)
    if not archive.finished:
        advice = spelling.of("Go on with --resume")
        return f"stopped early, with {mean}; the checkpoint is at {_output(config)}. {advice}"
    return f"the archive is at {_output(config)}, with {mean}"
