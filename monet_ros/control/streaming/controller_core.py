"""All that the controller node does, with no ROS in it: select, refine and walk."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from monet_ros.archive.archive import Archive
from monet_ros.control.adaptation.memory_file import MemoryFile
from monet_ros.control.adaptation.refinement.background import BackgroundRefinement
from monet_ros.control.adaptation.refinement.workers import RefinementWorkers
from monet_ros.control.adaptation.selection import Selection
from monet_ros.control.controller_kinds import kind_of, playback_of
from monet_ros.control.health import Health
from monet_ros.control.playback.base import Playback
from monet_ros.control.recovery.base import RecoverySettings
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.control.sensing.readings import USUAL_ANGLE_NOISE
from monet_ros.control.streaming.command_stream import CommandStream
from monet_ros.errors import InputError
from monet_ros.gaits.trajectory import Trajectory
from monet_ros.search.archive_domain import can_simulate, domain_of


class LoadedArchive(NamedTuple):
    """An archive that is ready to serve, and the robot that it drives, if any."""

    archive: Archive
    playback: Playback | None
    mounting: Mounting | None
    config: str
    """Brings in a user's domain, to refine with."""

    @classmethod
    def of(
        cls,
        archive: Archive,
        config: str = "",
        imu_frame: str = "",
        zero_offsets: Mapping[str, float] | None = None,
        directions: Mapping[str, float] | None = None,
    ) -> "LoadedArchive":
        """Do all slow work and all checks now, so that none falls to the control thread."""
        best = archive.nearest(archive.space.full(archive.tasks[0]), 1)[0]
        if config:
            domain_of(archive, config)
        if not archive.robot:
            return cls(archive, None, None, config)
        playback = playback_of(archive)
        playback.check_gait(best.solution, best.task)
        figures = imu_frame, zero_offsets, directions
        mounting = Mounting(playback.joint_names, playback.link_axes(), *figures)
        return cls(archive, playback, mounting, config)


class ControllerCore:
    def __init__(
        self,
        loaded: LoadedArchive,
        *,
        obeys: bool,
        refines: bool,
        adapts: bool,
        memory: Path | None = None,
        by_points: bool = False,
        angle_noise: float = USUAL_ANGLE_NOISE,
        clock: Callable[[], float] | None = None,
    ) -> None:
        self.selection = Selection(loaded.archive)
        self._memory = MemoryFile(memory, self.selection, _dimensions(loaded)) if memory else None
        self.stream: CommandStream | None = None
        if loaded.playback and loaded.mounting:
            settings = RecoverySettings(detects=adapts, searches=refines, angle_noise=angle_noise)
            parts = self.selection, loaded.playback, loaded.mounting, settings
            self.stream = CommandStream(*parts, obeys=obeys, by_points=by_points, clock=clock)
        self._refines = refines
        self._start_refining(loaded)

    def step(self, now: float, is_active: bool) -> Trajectory | None:
        """The targets to send now, if any."""
        if self.stream is None or not is_active:
            return None
        self.selection.is_provisional = bool(self._refinement and self._refinement.is_pending)
        return self.stream.step(now)

    def tend_refinement(self) -> bool:
        """Take answers and ask questions, without waiting. Says whether the gait has changed."""
        before = self.selection.match
        self.refinement_workers.tidy()
        if self._memory:
            self._memory.keep()
        if self._refinement:
            self._refinement.update()
        return self.selection.match is not before

    def reload(self, loaded: LoadedArchive) -> None:
        """Go on with another archive, or refuse it and change nothing."""
        before = self.selection.archive
        playback = self.stream.loop.playback if self.stream else None
        if _kind(loaded.playback) != _kind(playback):
            raise InputError("that archive is for another robot; clean up and configure again")
        self.selection.use(loaded.archive)
        if self._memory:
            self._memory.dimensions = _dimensions(loaded)
        if self.stream and loaded.mounting:
            is_changed = loaded.archive.robot != before.robot
            if not is_changed and loaded.playback:
                self.stream.loop.playback.take_archive_of(loaded.playback)
            self.stream.reload(loaded.playback if is_changed else None, loaded.mounting)
        self.refinement_workers.close()
        self._start_refining(loaded)

    def health(self, now: float, is_active: bool) -> Health:
        health = Health("serving lookups" if is_active else "inactive: serving lookups only")
        self.selection.describe(health)
        if self._refinement:
            self._refinement.describe(health)
        if self.stream and is_active:
            self.stream.describe(health, now)
        return health

    def close(self) -> None:
        self.refinement_workers.close()
        if self.stream:
            self.stream.close()
        if self._memory:
            self._memory.close()

    def _start_refining(self, loaded: LoadedArchive) -> None:
        self.refinement_workers = RefinementWorkers(loaded.archive, loaded.config)
        refines = self._refines and can_simulate(loaded.archive, loaded.config)
        refines &= not kind_of(loaded.archive).searches
        self._refinement = (
            BackgroundRefinement(self.refinement_workers, self.selection) if refines else None
        )


def _dimensions(loaded: LoadedArchive) -> list[float]:
    return loaded.playback.dimensions() if loaded.playback else []


def _kind(playback: Playback | None) -> tuple[type, list[str]]:
    return type(playback), playback.joint_names if playback else []
