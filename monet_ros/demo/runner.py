"""The demo from start to end, and which of its steps share the processor."""

import itertools
import logging
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TypeVar

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import find_archive
from monet_ros.demo import broken_joints, course, new_bodies
from monet_ros.demo.cases import Case, Change, Outcome, typical
from monet_ros.demo.episode import Episode
from monet_ros.demo.film import write_course_film, write_film
from monet_ros.demo.quadruped import URDF, read_quadruped
from monet_ros.demo.settings import DemoSettings
from monet_ros.demo.side_by_side import play
from monet_ros.physics.robots import robot_from
from monet_ros.search.config import RunConfig
from monet_ros.workers.pool import LocalPool
from monet_ros.workers.process import Worker

logger = logging.getLogger(__name__)

_T = TypeVar("_T")
Job = Callable[[], _T]

ARCHIVE, TABLE, PLOT, REPORT = "demo.h5", "distances.txt", "demo.png", "report.html"

_HEXAPOD, _DOG, _COURSE = "hexapod_damage", "dog", "course.gif"
_MOST_PARTS = 4  # each needs a process
_QUIET = partial(logging.disable, logging.WARNING)  # or each case would log its finding


class DemoRunner:
    """Each demo leaves its files in `folder`, and returns its tables."""

    def __init__(self, folder: Path, settings: DemoSettings, gui: bool = False) -> None:
        self._folder, self._settings, self._gui = folder, settings, gui
        self._own = folder / ARCHIVE
        self._pool = LocalPool(set_up=_QUIET)
        self._steps, self._step_count = itertools.count(1), 0
        self.files: dict[str, str] = {}
        """What each holds, by its name."""

    def close(self) -> None:
        self._pool.close()

    def run_whole(self, optimize: Callable[[RunConfig], Archive]) -> str:
        self._step_count, hexapod = 7, find_archive(_HEXAPOD)
        walks = self._course_walks()
        early = len(walks) // 2
        with closing(Worker(_QUIET)) as beside:
            # The first run's search waits for the compiler, which leaves a core idle.
            (job,) = self._measuring(Archive.load(hexapod), parts=1)
            hexapod_cases, early_walks = beside.submit(job), [*map(beside.submit, walks[:early])]
            self._announce(f"Reading {URDF}")
            config = read_quadruped(self._own, self._settings)
            self._announce("Searching gaits for it: whole, and with any joint locked, weak or lost")
            dog_cases = self._measure(optimize(config))
            cases, walked = hexapod_cases.result(), [walk.result() for walk in early_walks]
        dog = self._play("A quadruped", self._own, dog_cases)
        paper = self._play("The paper's hexapod", hexapod, cases)
        self._announce(f"The archive {_DOG}, which has a policy, on stairs and under a push")
        walked += self._side_by_side(walks[early:])
        return self._write({"recovery.gif": dog, "hexapod.gif": paper}, walked)

    def _course_walks(self) -> list[Job[course.CourseCase]]:
        archive = Archive.load(_DOG)
        changes = broken_joints.changes(archive)[: self._settings.most_cases]
        return [partial(course.run_case, archive, change) for change in changes]

    def run_on(self, archive: Archive) -> str:
        self._step_count = 3
        robot_from(archive.robot)  # refuses one that drives no robot
        archive.save(self._own)
        episode = self._play(archive.domain, self._own, self._measure(archive))
        is_damage = any(parameter.switch for parameter in archive.space.parameters)
        return self._write(
            {"recovery.gif" if is_damage or archive.has_legged_robot else "new_legs.gif": episode}
        )

    def _announce(self, step: str) -> None:
        logger.info("[%d/%d] %s", next(self._steps), self._step_count, step)

    def _measuring(self, archive: Archive, parts: int) -> list[Job[list[Case]]]:
        kind = broken_joints if archive.has_legged_robot else new_bodies
        changes = kind.changes(archive)[: self._settings.most_cases]
        shares = (changes[part::parts] for part in range(min(parts, len(changes))))
        return [partial(kind.measure, archive, share, self._settings) for share in shares]

    def _measure(self, archive: Archive) -> list[Case]:
        doing = (
            "Breaking the joints of one side" if archive.has_legged_robot else "Trying new bodies"
        )
        self._announce(f"{doing} in turn, to find a typical case")
        jobs = self._measuring(archive, min(len(self._pool), _MOST_PARTS))
        return [case for cases in self._side_by_side(jobs) for case in cases]

    def _play(self, name: str, path: Path, cases: list[Case]) -> Episode:
        """Nothing else runs meanwhile, as the simulators do not wait for a late controller."""
        archive = Archive.load(path)
        change, falls = typical(cases, partial(self._at_other_moments, archive))
        self._announce(f"{name}, twice, over ROS 2: {change.name}")
        recordings = play(path, change, self._settings, self._gui)
        robot = robot_from(archive.robot)
        return Episode(name, robot, self._settings, cases, change, falls, recordings)

    def _at_other_moments(self, archive: Archive, change: Change) -> list[Outcome]:
        moments = self._settings.moments if archive.has_legged_robot else 1
        walk = partial(broken_joints.measure_later, archive, change, self._settings)
        return self._side_by_side([partial(walk, n / moments) for n in range(1, moments)])

    def _write(self, episodes: dict[str, Episode], cases: Sequence[course.CourseCase] = ()) -> str:
        own = [course.course_table(cases)] if cases else []
        tables = "\n\n".join([*own, *(episode.table() for episode in episodes.values())])
        (self._folder / TABLE).write_text(f"{tables}\n", encoding="utf-8")
        self._announce("Drawing, and writing the report")
        films = [partial(write_film, self._folder / name, e) for name, e in episodes.items()]
        if cases:
            dog = robot_from(Archive.load(_DOG).robot)
            pace = self._settings.course_pace
            films.insert(0, partial(write_course_film, self._folder / _COURSE, dog, cases, pace))
            self.files[_COURSE] = "Stairs, a joint that fails, and getting up"
        self._side_by_side([partial(_describe, self._own, self._settings.most_gaits), *films])
        self.files |= {name: episode.title for name, episode in episodes.items()} | {
            ARCHIVE: "The archive",
            REPORT: "A page on that archive, for a browser",
            PLOT: "Its learning curve and task graph",
            TABLE: "The figures above",
        }
        return tables

    def _side_by_side(self, jobs: Sequence[Job[_T]]) -> list[_T]:
        finished = self._pool.stream(Worker.call, jobs)
        results = dict(itertools.chain.from_iterable(finished))
        return [results[index] for index in range(len(jobs))]


def _describe(path: Path, gaits: int) -> None:
    from monet_ros.plots.archives import plot_archives
    from monet_ros.web.report import write_report

    archive = Archive.load(path)
    plot_archives({archive.domain: archive}, path.with_name(PLOT))
    # The films have the other cores.
    write_report(path, path.with_name(REPORT), gaits=gaits, workers=1)
