"""The controller's action ~/adapt."""

from collections.abc import Callable
from dataclasses import dataclass

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future

from monet_ros.action import Adapt
from monet_ros.control.adaptation.trials.base import Trials
from monet_ros.control.streaming.command_stream import CommandStream
from monet_ros.errors import MonetError
from monet_ros.nodes.common import messages
from monet_ros.tasks.space import TaskSpace


@dataclass
class _Running:
    goal: ServerGoalHandle
    stream: CommandStream
    trials: Trials
    ended: Future
    reported: int = 0


class AdaptServer:
    def __init__(
        self, node: Node, stream: Callable[[], CommandStream], now: Callable[[], float]
    ) -> None:
        """`stream` raises while there is no robot to walk."""
        self._node, self._stream, self._now = node, stream, now
        self._running: _Running | None = None
        ActionServer(
            node, Adapt, "~/adapt", self._serve, cancel_callback=lambda _: CancelResponse.ACCEPT
        )

    def update(self) -> None:
        """Pass on what has happened since the last call, in both directions."""
        running = self._running
        if running is None:
            return
        trials = running.trials
        for number, trial in enumerate(trials.done[running.reported :], running.reported + 1):
            feedback = Adapt.Feedback(
                trial=number,
                task_index=trial.match.task_index,
                speed=trial.speed,
                best_speed=trials.best.speed if trials.best else 0.0,
            )
            running.goal.publish_feedback(feedback)
            running.reported = number
        if running.goal.is_cancel_requested:
            running.stream.loop.recovery.end_trials("cancelled")
        if trials.candidate is None:
            self._running = None
            running.ended.set_result(None)

    async def _serve(self, goal: ServerGoalHandle) -> Adapt.Result:
        request = goal.request
        try:
            stream = self._stream()
            trials = stream.adapt(self._now(), request.max_trials, request.trial_seconds)
        except MonetError as error:
            self._node.get_logger().warning(f"refused a goal for ~/adapt: {error}")
            goal.abort()
            return Adapt.Result(message=str(error))
        self._running = _Running(goal, stream, trials, Future(executor=self._node.executor))
        await self._running.ended
        result = _result(trials, stream.loop.selection.archive.space)
        if goal.is_cancel_requested:
            goal.canceled()
        elif result.success:
            goal.succeed()
        else:
            goal.abort()
        return result


def _result(trials: Trials, space: TaskSpace) -> Adapt.Result:
    result = Adapt.Result(trials=len(trials.done))
    best = trials.best
    if best is None:
        result.message = trials.interruption or "no gait moved the robot forward"
        return result
    result.success = not trials.interruption
    result.message = trials.interruption or f"task {best.match.task_index} did best"
    result.controller, result.speed = messages.controller(best.match, space), best.speed
    return result
