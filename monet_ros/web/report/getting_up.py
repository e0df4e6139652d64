"""What a report says of getting up, and a recording of it."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.archive.archive import Archive
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.words import body_in_words
from monet_ros.control.walker import Walker
from monet_ros.gaits.get_up.sequence import LAST_TRY_SECONDS
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.web.report.walks import FRAME_SECONDS, Walk

NODE = -1
"""Under which the page keeps the recording, among those of the tasks."""


class GetUpSection(NamedTuple):
    bodies: int
    unable: list[str]
    median_seconds: float
    """Of the drops that ended in a stand."""
    recording: Walk
    """Of the whole robot, from its back. It `fell` if it did not get up."""

    @classmethod
    def of(cls, archive: Archive) -> "GetUpSection | None":
        if not (motions := archive.get_up):
            return None
        unable = [
            body_in_words(archive.space, task) for task in motions.tasks[motions.cannot_get_up]
        ]
        seconds = motions.seconds[np.isfinite(motions.seconds)]
        median = float(np.median(seconds)) if len(seconds) else math.nan
        return cls(len(motions.tasks), unable, median, _from_its_back(archive))


@contextmanager
def _without_warning_of_the_fall() -> Iterator[None]:
    log = logging.getLogger(Walker.__module__)
    log.disabled = True
    try:
        yield
    finally:
        log.disabled = False


def _from_its_back(archive: Archive) -> Walk:
    body, walker = Design.from_description(archive.robot).nominal, Walker(archive, adapt=False)
    rows: list[list[float]] = []
    with Rig("mujoco", body, Faults.of(body, {})) as rig, _without_warning_of_the_fall():
        rig.put_down(Rotation.from_euler("x", 0.95 * math.pi), walker.stand)
        walker.get_up()
        while not rows or (walker.state.is_down and rig.seconds < LAST_TRY_SECONDS):
            for _ in range(round(FRAME_SECONDS / TICK_SECONDS)):
                rig.tick(walker.step(TICK_SECONDS, **rig.readings()))
            frame = rig.frame({})
            rows.append([*frame.position, *frame.orientation, *frame.joint_positions])
    return Walk(0.0, walker.state.is_down, False, np.array(rows))
