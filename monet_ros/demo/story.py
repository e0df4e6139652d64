"""For each archive: measure several cases, play a typical one over ROS, and report both."""

import logging
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from statistics import mean

from monet_ros.archive.archive import Archive
from monet_ros.demo.cases import (
    SECONDS_AFTER,
    SECONDS_BEFORE,
    Case,
    loses_legs,
    measure_cases,
    typical,
)
from monet_ros.demo.scene import Recording, play
from monet_ros.gaits.tables.robot import Robot
from monet_ros.plots.video import Clip, write_gif
from monet_ros.workers.process import Worker

logger = logging.getLogger(__name__)


def tell_all(paths: Sequence[Path], folder: Path, gui: bool) -> str:
    """Leave a GIF for each archive in `folder`, and return the table of distances."""
    archives = [Archive.load(path) for path in paths]
    with closing(Worker()) as second_core:
        logger.info("Measuring old and looked-up gaits on bodies that no archive holds")
        later = [second_core.submit(measure_cases, archive) for archive in archives[1:]]
        measured = [measure_cases(archives[0]), *(cases.result() for cases in later)]
        tables, gifs = [], []
        for path, archive, cases in zip(paths, archives, measured, strict=True):
            change = typical(cases).change
            logger.info("Playing a typical case over ROS 2: %s", change.name)
            kept, recovered = play(path, change, gui)
            gif = folder / ("recovery.gif" if loses_legs(archive) else "new_legs.gif")
            tables.append(
                _table(f"{archive.domain}, {change.name} ({gif.name})", kept, recovered, cases)
            )
            clips = [Clip("Keeps its gait", kept.frames), Clip("Recovers", recovered.frames)]
            gifs.append((gif, Robot.from_description(archive.robot), clips))
        logger.info("Drawing")
        drawings = [second_core.submit(write_gif, *gif) for gif in gifs[1:]]
        write_gif(*gifs[0])
        for drawing in drawings:
            drawing.result()
    return "\n\n".join(tables)


def _table(title: str, kept: Recording, recovered: Recording, cases: list[Case]) -> str:
    rows = {
        f"{SECONDS_BEFORE:g} s before the change": (kept.meters_before, recovered.meters_before),
        f"{SECONDS_AFTER:g} s after it": (kept.meters_after, recovered.meters_after),
        f"mean of {len(cases)} bodies, {SECONDS_AFTER:g} s from a stand": (
            mean(case.kept for case in cases),
            mean(case.recovered for case in cases),
        ),
    }
    lines = [f"{title:<46}{'old gait':>10}{'looked up':>12}"]
    lines += [f"  {label:<44}{old:8.2f} m{new:10.2f} m" for label, (old, new) in rows.items()]
    return "\n".join(lines)
