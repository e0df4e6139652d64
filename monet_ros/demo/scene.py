"""Two robots side by side over ROS, each with a controller and a simulator of its own."""

from pathlib import Path
from typing import NamedTuple

from monet_ros.demo.cases import SECONDS_AFTER, SECONDS_BEFORE, Change
from monet_ros.nodes.remote import RemoteController, RemoteSimulator
from monet_ros.nodes.sandbox import Sandbox
from monet_ros.physics.pose import Frame


class Recording(NamedTuple):
    frames: list[Frame]
    meters_before: float
    meters_after: float


class _Actor:
    """A robot that walks, meets the change, and walks on, all by its own simulated clock."""

    def __init__(
        self, sandbox: Sandbox, archive: Path, change: Change, reports: bool, gui: bool
    ) -> None:
        namespace = "recovers" if reports else "keeps_its_gait"
        shared = {"archive": archive, "use_sim_time": True, "remappings": ["/clock:=clock"]}
        self._controller = RemoteController(sandbox, namespace, adapt=False, **shared)
        self._start_simulator = lambda: RemoteSimulator(
            sandbox, namespace, change.before, self._take, gui=gui, **shared
        )
        self._change, self._reports = change, reports
        self._is_filming = False
        self._frames: list[Frame] = []
        self._frames_before = self._gaits_before = 0

    def stand(self) -> None:
        """Stopped before the simulator tells it of a body, the controller does not set off."""
        self._controller.trigger("stop")
        self._simulator = self._start_simulator()

    def wait_until_ready(self) -> None:
        self._controller.client.wait_for(lambda: self._controller.active, "the first gait")
        self._controller.wait_until_settled()

    def set_off(self) -> None:
        self._controller.trigger("start")
        self._is_filming = True

    def act(self) -> bool:
        """Make the change once it is due, and say whether the scene is over."""
        seconds = self._frames[-1].time - self._frames[0].time if self._frames else 0.0
        if seconds >= SECONDS_BEFORE and not self._frames_before:
            self._frames_before, self._gaits_before = (
                len(self._frames),
                len(self._controller.active),
            )
            self._simulator.change_body(self._change.after, self._reports)
        self._is_filming = seconds < SECONDS_BEFORE + SECONDS_AFTER
        return not self._is_filming

    def recording(self) -> Recording:
        start, change, end = (self._frames[i].position[0] for i in (0, self._frames_before - 1, -1))
        return Recording(self._frames, change - start, end - change)

    def _take(self, frame: Frame) -> None:
        if self._is_filming:
            self._frames.append(frame._replace(caption=self._caption()))

    def _caption(self) -> str:
        if not self._frames_before:
            return "walking"
        answers = len(self._controller.active) - self._gaits_before
        gait = ("old gait", "nearest task's gait", "refined gait")[min(answers, 2)]
        return f"{self._change.name}: {gait}"


def play(archive: Path, change: Change, gui: bool) -> tuple[Recording, Recording]:
    """The robot that keeps its gait, and the one that recovers."""
    with Sandbox() as sandbox:
        kept, recovered = actors = [
            _Actor(sandbox, archive, change, reports, gui) for reports in (False, True)
        ]
        for stage in (_Actor.stand, _Actor.wait_until_ready, _Actor.set_off):
            for actor in actors:
                stage(actor)
        sandbox.client.wait_for(lambda: kept.act() & recovered.act(), "the robots to finish")
    return kept.recording(), recovered.recording()
