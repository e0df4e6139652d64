"""The kinds of controller that an archive may hold. A new kind is one more class here."""

from abc import ABC, abstractmethod

from monet_ros.archive.archive import Archive
from monet_ros.control.adaptation.selection import Selection
from monet_ros.control.playback.base import Playback
from monet_ros.control.playback.tables import TablePlayback
from monet_ros.control.recovery.base import Recovery, RecoverySettings
from monet_ros.control.recovery.speed_based import SpeedBasedRecovery
from monet_ros.gaits.tables.robot_description import Robot


class ControllerKind(ABC):
    searches = False
    """Whether its recovery finds better gaits than the nearest, so that none need be refined."""

    @abstractmethod
    def plays(self, archive: Archive) -> bool: ...

    @abstractmethod
    def playback(self, archive: Archive) -> Playback: ...

    @abstractmethod
    def recovery(
        self, selection: Selection, playback: Playback, settings: RecoverySettings
    ) -> Recovery: ...


class FootGaits(ControllerKind):
    """Its parts are imported when they are needed, as they load Numba."""

    searches = True

    def plays(self, archive: Archive) -> bool:
        return archive.has_legged_robot

    def playback(self, archive: Archive) -> Playback:
        from monet_ros.control.playback.feet import FeetPlayback

        return FeetPlayback(archive)

    def recovery(
        self, selection: Selection, playback: Playback, settings: RecoverySettings
    ) -> Recovery:
        from monet_ros.control.playback.feet import FeetPlayback
        from monet_ros.control.recovery.model_based import ModelBasedRecovery

        assert isinstance(playback, FeetPlayback)
        return ModelBasedRecovery(selection, playback, settings)


class TableGaits(ControllerKind):
    def plays(self, archive: Archive) -> bool:
        return True  # and refuses one that drives no robot

    def playback(self, archive: Archive) -> Playback:
        return TablePlayback(Robot.from_description(archive.robot))

    def recovery(
        self, selection: Selection, playback: Playback, settings: RecoverySettings
    ) -> Recovery:
        return SpeedBasedRecovery(selection, playback, settings)


_KINDS = FootGaits(), TableGaits()


def kind_of(archive: Archive) -> ControllerKind:
    return next(kind for kind in _KINDS if kind.plays(archive))


def playback_of(archive: Archive) -> Playback:
    return kind_of(archive).playback(archive)
