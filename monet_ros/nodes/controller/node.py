"""monet_controller: serves an archive, and streams the right gait to a robot."""

import math
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn
from std_srvs.srv import Trigger

from monet_ros.archive.archive import Archive, Match
from monet_ros.arrays import Floats
from monet_ros.control.adaptation.selection import Selection
from monet_ros.control.health import Health
from monet_ros.control.streaming.command_stream import CommandStream
from monet_ros.control.streaming.controller_core import ControllerCore, LoadedArchive
from monet_ros.errors import InputError, MonetError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.gaits.trajectory import Trajectory
from monet_ros.msg import Controller as ControllerMessage
from monet_ros.msg import Morphology
from monet_ros.nodes.common import messages
from monet_ros.nodes.common.declaration import Parameters, check_names
from monet_ros.nodes.common.diagnostics import Diagnostics
from monet_ros.nodes.common.joint_commands import CommandPublisher
from monet_ros.nodes.common.ports import LATCHED, Ports
from monet_ros.nodes.common.runtime import Runnable, completion, control_clock
from monet_ros.nodes.common.settings import ControllerSettings
from monet_ros.nodes.controller import command_topics, lifecycle, lookup_service, sensor_topics
from monet_ros.nodes.controller.adapt_action import AdaptServer
from monet_ros.nodes.controller.either_type import EitherType
from monet_ros.nodes.controller.hand_over import HandOver
from monet_ros.nodes.controller.navigation import NavigationPublishers
from monet_ros.srv import LookupController, SetMorphology

_SUCCESS, _FAILURE = TransitionCallbackReturn.SUCCESS, TransitionCallbackReturn.FAILURE
_MAY_CHANGE = ("archive", "config", "spare", "get_up_unasked", "take_over_on_fault")
_FLOOD_BODIES, _FLOOD_SECONDS = 10, 0.25


class ControllerNode(Runnable, LifecycleNode):
    def __init__(self) -> None:
        LifecycleNode.__init__(
            self, "monet_controller", automatically_declare_parameters_from_overrides=True
        )
        self._controller: ControllerCore | None = None
        self._failure: MonetError | None = None
        self._is_active = False
        self._announced: Match | None = None
        self._announced_body: Floats | None = None
        self._changed_at = deque([-math.inf], maxlen=_FLOOD_BODIES)
        self._loader = ThreadPoolExecutor(1)
        check_names(self, ControllerSettings)
        self._settings = Parameters(
            self,
            ControllerSettings,
            may_change=lambda name: name in _MAY_CHANGE or self._controller is None,
            apply=self._on_settings,
        )
        self._publisher = CommandPublisher(self, self._settings.read().command_type)
        self._topics: list[EitherType] = []
        self._navigation = NavigationPublishers(self)
        self._hand_over = HandOver(self, self._now, self._tick)
        self._active = self.create_publisher(ControllerMessage, "~/active", LATCHED)
        self._body = self.create_publisher(Morphology, "~/body", LATCHED)
        diagnostics = Diagnostics(self, self._health)
        lifecycle.refuse_invalid_requests(self, diagnostics)
        self._ports = Ports(self, diagnostics)
        self._ports.offer(LookupController, "~/lookup", self._lookup)
        self._ports.offer(SetMorphology, "~/set_morphology", self._set_morphology)
        self._ports.offer(Trigger, "~/stop", self._stop)
        self._ports.offer(Trigger, "~/start", self._start)
        self._ports.offer(Trigger, "~/sit", self._sit)
        self._ports.offer(Trigger, "~/get_up", self._get_up)
        self._ports.offer(Trigger, "~/take_over", self._take_over)
        self._ports.offer(Trigger, "~/reload", self._reload)
        self._adapt = AdaptServer(self, self._active_stream, self._now)

    def begin(self) -> None:
        if self._settings.read().autostart:
            if self.trigger_configure() != _SUCCESS:
                raise self._failure or MonetError("the controller could not be configured")
            self.trigger_activate()

    def close(self) -> None:
        self.on_shutdown(None)
        self._publisher.close()

    def on_configure(self, _: Any) -> TransitionCallbackReturn:
        settings = self._settings.read()
        try:
            loaded = _load(settings)
            controller = ControllerCore(
                loaded,
                obeys=settings.drive == "cmd_vel",
                refines=settings.refine,
                adapts=settings.adapt,
                memory=Path(settings.memory) if settings.memory else None,
                by_points=settings.command_type != "trajectory",
                angle_noise=settings.angle_noise,
                clock=self._now,
            )
            try:
                _apply(settings, controller)
            except InputError:
                controller.close()
                raise
        except MonetError as error:
            self._failure = error
            if not settings.autostart:  # or else the command line says it
                self.get_logger().error(f"cannot configure: {error}")
            return _FAILURE
        self._failure = None
        self._control_clock = control_clock(self)
        self._controller = controller
        self._ports.listen_to_state(Morphology, "morphology", self._on_morphology)
        if settings.command_type != self._publisher.command_type:
            self._publisher.close()
            self._publisher = CommandPublisher(self, settings.command_type)
        if stream := controller.stream:
            sensor_topics.listen(self._ports, stream, self._now)
            self._topics = command_topics.listen(self, self._ports, stream, settings, self._now)
            root = stream.loop.playback.root_pose
            self._navigation.configure(root.link, settings.frame_prefix, settings.publish_tf)
            self._hand_over.configure(settings, stream)
        period = stream.period if stream else TICK_SECONDS
        self._timer = self.create_timer(period, self._tick, clock=self._control_clock)
        self.get_logger().info(f"serving {settings.archive}: {loaded.archive!r}")
        return _SUCCESS

    def on_activate(self, _: Any) -> TransitionCallbackReturn:
        self._is_active = True
        return _SUCCESS

    def on_deactivate(self, _: Any) -> TransitionCallbackReturn:
        if self._is_active and self._controller and self._controller.stream:
            self._send(self._controller.stream.park(self._now()))
        self._is_active = False
        self._adapt.update()
        return _SUCCESS

    def on_cleanup(self, _: Any) -> TransitionCallbackReturn:
        if self._controller:
            self.destroy_timer(self._timer)
            while self._topics:
                self._topics.pop().close()
            self._hand_over.close()
            self._ports.stop_listening()
            self._controller.close()
            self._controller = None
        return _SUCCESS

    def on_shutdown(self, state: Any) -> TransitionCallbackReturn:
        self.on_deactivate(state)
        return self.on_cleanup(state)

    def _on_settings(self, settings: ControllerSettings) -> None:
        _apply(settings, self._controller)
        self._hand_over.apply(settings)

    def _now(self) -> float:
        return self._control_clock.now().nanoseconds * 1e-9

    def _tick(self) -> None:
        if self._hand_over.is_switching:  # or the manager's answer would wait, with the legs held
            return
        controller = self._configured()
        if self._publisher.has_new_subscriber() and controller.stream:
            controller.stream.loop.start_pose.check()
        self._send(controller.step(self._now(), self._is_active))
        if controller.stream and self._is_active:
            self._hand_over.update(controller.stream)
            self._navigation.publish(controller.stream.loop)
        self._adapt.update()
        self._announce(controller.selection)
        # Last, as a worker that is woken competes for the processor.
        if controller.tend_refinement():
            self._tick()

    def _announce(self, selection: Selection) -> None:
        if selection.match is not None and selection.match is not self._announced:
            self._announced = selection.match
            self._active.publish(messages.controller(selection.match, selection.archive.space))
        if selection.body is not None and selection.body is not self._announced_body:
            self._announced_body = selection.body
            stamp = self.get_clock().now().to_msg()
            body = selection.archive.space.as_numbers(selection.departures)
            self._body.publish(messages.morphology(body, stamp))

    def _send(self, trajectory: Trajectory | None) -> None:
        if trajectory is not None:
            joint_names = self._active_stream().loop.playback.joint_names
            self._publisher.publish(joint_names, trajectory)

    def _on_morphology(self, message: Morphology) -> None:
        self._report(message, messages.seconds(message.header.stamp))

    def _set_morphology(self, request: SetMorphology.Request, _: Any) -> str:
        self._report(request, stamp=0.0)
        selection = self._configured().selection
        assert selection.match is not None
        return selection.range_warning or f"using task {selection.match.task_index}"

    def _report(self, body: Morphology | SetMorphology.Request, stamp: float) -> None:
        selection = self._configured().selection
        row = selection.archive.space.row_from_pairs(body.names, body.values)
        now = self.get_clock().now().nanoseconds * 1e-9
        if not selection.report(row, stamp, now, insists=not isinstance(body, Morphology)):
            return
        self._changed_at.append(time.monotonic())
        if self._changed_at[-1] - self._changed_at[0] > _FLOOD_SECONDS:
            self._tick()
        else:  # fitting a gait to each would leave no time for the stream, so the timer does it
            self._announce(selection)

    async def _lookup(self, request: Any, response: Any) -> str:
        return await lookup_service.answer(self, self._configured(), request, response)

    def _stop(self, *_: Any) -> str:
        self._stream().stop()
        self._tick()
        return "holding the pose"

    def _start(self, *_: Any) -> str:
        self._active_stream().start(self._now())
        return "started"

    def _sit(self, *_: Any) -> str:
        self._active_stream().sit()
        return "sitting down"

    def _get_up(self, *_: Any) -> str:
        self._active_stream().get_up()
        return "getting up"

    async def _take_over(self, *_: Any) -> str:
        await self._hand_over.take_over(self._active_stream())
        return "taking over"

    async def _reload(self, *_: Any) -> str:
        self._configured()
        settings = self._settings.read()
        loaded = (await completion(self, self._loader.submit(_load, settings))).result()
        self._configured().reload(loaded)
        self._tick()
        return f"serving {settings.archive}: {loaded.archive!r}"

    def _configured(self) -> ControllerCore:
        if self._controller is None:
            raise InputError("the controller is not configured; configure and activate it")
        return self._controller

    def _stream(self) -> CommandStream:
        stream = self._configured().stream
        if stream is None:
            raise InputError("this archive drives no robot; use one such as hexapod_damage")
        return stream

    def _active_stream(self) -> CommandStream:
        stream = self._stream()
        if not self._is_active:
            raise InputError("the controller is inactive; activate it")
        return stream

    def _health(self) -> Health:
        if self._controller:
            health = self._controller.health(self._now(), self._is_active)
            for topic in self._topics:
                topic.describe(health)
            self._navigation.describe(health)
            self._hand_over.describe(health)
            return health
        return Health("not configured", errors=[str(self._failure)] if self._failure else [])


def _apply(settings: ControllerSettings, controller: ControllerCore | None) -> None:
    """Those that take effect at once."""
    shares = settings.by_joint("spare")
    if controller and controller.stream:
        controller.stream.loop.spare(shares)
        controller.stream.loop.gets_up_unasked = settings.get_up_unasked


def _load(settings: ControllerSettings) -> LoadedArchive:
    figures = map(settings.by_joint, ("zero_offsets", "directions"))
    return LoadedArchive.of(
        Archive.load(settings.archive), settings.config, settings.imu_frame, *figures
    )
