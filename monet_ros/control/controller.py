"""All that the controller node does, with no ROS in it: select, refine and walk."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from monet_ros.archive.archive import Archive
from monet_ros.control.driver import Driver
from monet_ros.control.health import Health
from monet_ros.control.memory import Memory
from monet_ros.control.mounting import Mounting
from monet_ros.control.playback.base import Playback
from monet_ros.control.playback.opening import playback_of
from monet_ros.control.refinement import Refinement
from monet_ros.control.refiner import Refiner
from monet_ros.control.selection import Selection
from monet_ros.errors import InputError
from monet_ros.gaits.tables.player import Window
from monet_ros.legged.stored import is_legged
from monet_ros.search.archive_domain import can_simulate, domain_of


class Loaded(NamedTuple):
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
    ) -> "Loaded":
        """Do all slow work and all checks now, so that none falls to the control thread."""
        best = archive.nearest(archive.space.full(archive.tasks[0]), 1)[0]
        if config:
            domain_of(archive, config)
        if not archive.robot:
            return cls(archive, None, None, config)
        playback = playback_of(archive)
        playback.rehearse(best.solution, best.task)
        return cls(archive, playback, Mounting(playback, imu_frame, zero_offsets), config)


class Controller:
    def __init__(
        self,
        loaded: Loaded,
        *,
        obeys: bool,
        refines: bool,
        adapts: bool,
        memory: Path | None = None,
        by_points: bool = False,
        clock: Callable[[], float] | None = None,
    ) -> None:
        self.selection = Selection(loaded.archive)
        self._memory = Memory(memory, self.selection) if memory else None
        self.driver: Driver | None = None
        if loaded.playback:
            parts = loaded.playback, self.selection, obeys, adapts, refines
            self.driver = Driver(*parts, mounting=loaded.mounting, by_points=by_points, clock=clock)
        self._refines = refines
        self._start_refiner(loaded)

    def step(self, now: float, is_active: bool) -> Window | None:
        """The targets to send now, if any."""
        if self.driver is None or not is_active:
            return None
        is_refining = self._refinement is not None and self._refinement.is_pending
        return self.driver.step(now, is_gait_final=not is_refining)

    def tend_refinement(self) -> bool:
        """Take answers and ask questions, without waiting. Says whether the gait has changed."""
        before = self.selection.match
        self.refiner.tidy()
        if self._memory:
            self._memory.keep()
        if self._refinement:
            self._refinement.update()
        return self.selection.match is not before

    def reload(self, loaded: Loaded) -> None:
        """Go on with another archive, or refuse it and change nothing."""
        before = self.selection.archive
        playback = self.driver.pilot.playback if self.driver else None
        if _kind(loaded.playback) != _kind(playback):
            raise InputError("that archive is for another robot; clean up and configure again")
        self.selection.use(loaded.archive)
        if self.driver:
            is_changed = loaded.archive.robot != before.robot
            self.driver.reload(loaded.playback if is_changed else None, loaded.mounting)
        self.refiner.close()
        self._start_refiner(loaded)

    def health(self, now: float, is_active: bool) -> Health:
        health = Health("serving lookups" if is_active else "inactive: serving lookups only")
        self.selection.describe(health)
        if self._refinement:
            self._refinement.describe(health)
        if self.driver and is_active:
            self.driver.describe(health, now)
        return health

    def close(self) -> None:
        self.refiner.close()
        if self.driver:
            self.driver.close()
        if self._memory:
            self._memory.close()

    def _start_refiner(self, loaded: Loaded) -> None:
        self.refiner = Refiner(loaded.archive, loaded.config)
        refines = self._refines and can_simulate(loaded.archive, loaded.config)
        refines &= not is_legged(loaded.archive)  # whose driver searches instead
        self._refinement = Refinement(self.refiner, self.selection) if refines else None


def _kind(playback: Playback | None) -> tuple[type, list[str]]:
    return type(playback), playback.joint_names if playback else []
