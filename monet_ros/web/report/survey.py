"""What each task's gait is worth: which are walked for a report, and what became of them."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.bodies.words import Fault, build_of, faults_in, settings_in_words
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.robots import AnyRobot
from monet_ros.web.report.walks import Walk, WalkProtocol, WalkRequest, walk_all, walked_row

LEGGED_GAITS, OTHER_GAITS = 400, 24
"""How many are walked, unless the user says."""
SLOWEST = 0.25
"""Of the whole robot's speed. Anything less is not walking."""
MOST_FALLS = 0.5
"""Of a gait's stored trials."""
ENGINE_NAMES = {"mujoco": "MuJoCo", "pybullet": "PyBullet"}

_STILL = 0.01  # m/s
_SECOND_OPINIONS = 12, 32  # the fewest and the most


@dataclass
class TaskResult:
    """One of an archive's tasks."""

    node: int
    task: dict[str, float]
    faults: list[Fault]
    build: list[str]
    """In words: how else its body differs from the nominal one."""
    fitness: float
    stored_speed: float
    stored_falls: float
    """Both are NaN where the archive does not have them."""
    adapted: Walk | None = None
    unadapted: Walk | None = None
    second_opinion: Walk | None = None
    """`adapted`, in the other engine."""

    @property
    def has_gait(self) -> bool:
        return not math.isnan(self.fitness)

    @property
    def title(self) -> str:
        return " and ".join(map(str, self.faults)) or self.brief_build or "the whole robot"

    @property
    def brief_build(self) -> str:
        return ", ".join(self.build[:3]) + ", …" * (len(self.build) > 3)


@dataclass
class Survey:
    archive: Archive
    robot: AnyRobot
    cases: list[TaskResult]
    """Every task of a legged robot; of another, those that were walked."""
    whole: TaskResult
    """The one whose gait the nominal body gets."""

    @classmethod
    def of(
        cls,
        archive: Archive,
        robot: AnyRobot,
        gaits: int | None,
        workers: int | None,
        show_progress: Callable[[float], None],
    ) -> "Survey":
        nominal = archive.nearest(archive.space.full(archive.space.middle()), 1)[0].task_index
        if isinstance(robot, Robot):
            ranked = np.argsort(-archive.fitness)[: archive.filled.sum()].tolist()
            nodes = dict.fromkeys([nominal, *_spread(ranked, (gaits or OTHER_GAITS) - 1)])
            cases = walked = [_case(archive, node) for node in nodes]
        else:
            cases = [_case(archive, node) for node in range(len(archive))]
            walked = _most_telling(cases, nominal)[: gaits or LEGGED_GAITS]

        course = WalkProtocol.of(robot)
        doubted = {
            case.node for case in _spread(walked, np.clip(len(walked) // 4, *_SECOND_OPINIONS))
        }
        orders = [WalkRequest(node, course.other_engine) for node in sorted(doubted)]
        for case in walked:
            orders.append(WalkRequest(case.node, course.engine))
            if case.faults or (isinstance(robot, Robot) and case.node != nominal):
                orders.append(WalkRequest(case.node, course.engine, is_adapted=False))
        walks = walk_all(archive, orders, workers, show_progress)
        for case in walked:
            case.adapted = walks[WalkRequest(case.node, course.engine)]
            case.unadapted = walks.get(WalkRequest(case.node, course.engine, is_adapted=False))
            case.second_opinion = walks.get(WalkRequest(case.node, course.other_engine))
        return cls(archive, robot, cases, walked[0])

    @property
    def course(self) -> WalkProtocol:
        return WalkProtocol.of(self.robot)

    @cached_property
    def walked(self) -> list[TaskResult]:
        return [case for case in self.cases if case.adapted]

    @cached_property
    def whole_walks(self) -> bool:
        """Whether there is a whole robot's walk to hold the others against."""
        walk = self.whole.adapted
        return bool(walk and walk.speed > _STILL and not (walk.fell or self.whole.faults))

    @cached_property
    def full_speed(self) -> float:
        """What counts as 100%: the whole robot's, or failing that what gaits are asked for."""
        if self.whole_walks and self.whole.adapted:
            return self.whole.adapted.speed
        if not isinstance(self.robot, Robot):
            return self.robot.speed
        return max(_STILL, *(case.adapted.speed for case in self.walked if case.adapted))

    def kept(self, walk: Walk) -> float:
        """The share of the full speed. A robot that is down keeps none."""
        return 0.0 if walk.fell or walk.dragged else max(walk.speed / self.full_speed, 0.0)

    def failure(self, walk: Walk) -> str:
        """Empty if it counts as walking."""
        if walk.fell or walk.dragged:
            return "falls" if walk.fell else "drags its trunk"
        return f"keeps only {self.kept(walk):.0%} of its speed" * (self.kept(walk) < SLOWEST)

    def why_not_walking(self, case: TaskResult) -> str:
        if case.adapted and (failure := self.failure(case.adapted)):
            return f"{failure} on flat ground"
        if case.stored_falls >= MOST_FALLS:
            return f"fell in {case.stored_falls:.0%} of its stored trials"
        if case.stored_speed < SLOWEST * self.full_speed:
            return f"made only {case.stored_speed:.2f} m/s in its stored trials"
        return ""

    def doubt(self, case: TaskResult) -> str:
        """About a gait that does walk."""
        if case.second_opinion and (failure := self.failure(case.second_opinion)):
            return f"{failure} in {ENGINE_NAMES[self.course.other_engine]}"
        return f"fell in {case.stored_falls:.0%} of its stored trials" * (case.stored_falls > 0)


def _case(archive: Archive, node: int) -> TaskResult:
    space, task = archive.space, archive.space.named(walked_row(archive, node))
    traits = dict(zip(archive.trait_names, archive.traits[node].tolist(), strict=False))
    return TaskResult(
        node,
        task,
        faults_in(space, task),
        settings_in_words(space, build_of(space, task)),
        float(archive.fitness[node]),
        traits.get("speed", math.nan),
        traits.get("falls", math.nan),
    )


def _most_telling(cases: list[TaskResult], nominal: int) -> list[TaskResult]:
    """The whole robot; then each set of faults at its worst, then at its next worst, and so on."""
    seen: Counter[tuple] = Counter()
    ranks = {}
    for case in sorted((case for case in cases if case.has_gait), key=lambda case: case.fitness):
        faults = tuple((fault.joint, fault.kind) for fault in case.faults)
        ranks[case.node] = (case.node != nominal, seen[faults], len(faults))
        seen[faults] += 1
    return [cases[node] for node in sorted(ranks, key=ranks.__getitem__)]


def _spread(items: list, count: int) -> list:
    """From the first to the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items)))
    return [items[place] for place in places.round().astype(int)]
