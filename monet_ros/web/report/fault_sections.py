"""Sorts a legged robot's cases by fault and joint, for the sections that answer "does it walk?"."""

from statistics import fmean, median
from typing import NamedTuple

from monet_ros.bodies.faults import Kind
from monet_ros.web.report.survey import Survey, TaskResult
from monet_ros.web.report.walks import Walk

_ORDER: tuple[Kind, ...] = ("lost", "locked", "weak", "short")


class Tally(NamedTuple):
    """Of the faults that were walked, with one kind of gait."""

    walked: int
    walking: int
    median_kept: float


class FaultCost(NamedTuple):
    """Of one kind of fault at some joints, in the mean of its tasks' stored trials."""

    title: str
    least_fit: TaskResult
    fitness: float
    speed: float
    falls: float


class Worst(NamedTuple):
    case: TaskResult
    walk: Walk


class FaultSections:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        cases = survey.cases
        self.faulty = [case for case in cases if case.faults]
        self.builds = [case for case in survey.walked if not case.faults]
        self.several = [case for case in survey.walked if len(case.faults) > 1]
        self.empty = [case for case in cases if not case.has_gait]
        self.with_gait = [case for case in self.faulty if case.has_gait]
        self.failing = [case for case in self.with_gait if survey.why_not_walking(case)]
        self.doubtful = [c for c in cases if survey.doubt(c) and not survey.why_not_walking(c)]
        self._singles: dict[tuple[str, Kind], list[TaskResult]] = {}
        for case in self.faulty:
            if len(case.faults) == 1:
                self._singles.setdefault(case.faults[0][:2], []).append(case)
        held = {kind for _, kind in self._singles}
        self.kinds = [kind for kind in _ORDER if kind in held]
        self.absent_kinds = [kind for kind in _ORDER if kind not in held]

    def costliest(self) -> list[FaultCost]:
        groups: dict[str, list[TaskResult]] = {}
        for case in (case for case in self.faulty if case.has_gait):
            words = (
                f"{joint} {'limp' if kind == 'weak' and not degree else kind}"
                for joint, kind, degree in case.faults
            )
            groups.setdefault(" and ".join(words), []).append(case)
        costs = [
            FaultCost(
                title,
                min(cases, key=lambda case: case.fitness),
                fmean(case.fitness for case in cases),
                fmean(case.stored_speed for case in cases),
                fmean(case.stored_falls for case in cases),
            )
            for title, cases in groups.items()
        ]
        return sorted(costs, key=lambda cost: cost.fitness)

    def walked(self, joint: str, kind: Kind) -> list[TaskResult]:
        """By their degree."""
        cases = [case for case in self._singles.get((joint, kind), []) if case.adapted]
        return sorted(cases, key=lambda case: case.faults[0].degree or 0)

    def holds(self, joint: str, kind: Kind) -> bool:
        return (joint, kind) in self._singles

    def worst(self, joint: str, kind: Kind, is_adapted: bool) -> Worst | None:
        pairs = _walks(self.walked(joint, kind), is_adapted)
        return min(pairs, key=lambda pair: self._survey.kept(pair.walk), default=None)

    def tally(self, is_adapted: bool) -> Tally | None:
        """On flat ground alone, so that the two kinds of gait are judged alike."""
        survey, walks = self._survey, [walk for _, walk in _walks(self.faulty, is_adapted)]
        if not walks:
            return None
        walking = sum(not survey.failure(walk) for walk in walks)
        return Tally(len(walks), walking, median(map(survey.kept, walks)))


def _walks(cases: list[TaskResult], is_adapted: bool) -> list[Worst]:
    pairs = ((case, case.adapted if is_adapted else case.unadapted) for case in cases)
    return [Worst(case, walk) for case, walk in pairs if walk]
