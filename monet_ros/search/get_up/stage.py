"""Takes a share of a run's budget, in its middle, to search and verify motions for getting up."""

from functools import cached_property, partial

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.legged.get_up.fast import GetUpTrials, MotionScores
from monet_ros.domains.legged.get_up.reference import DROPS, verify
from monet_ros.domains.legged.get_up.tasks import GetUpTasks
from monet_ros.domains.legged.robots import Robots
from monet_ros.gaits.get_up.motions import KEY_POSES, GetUpMotions, Lying
from monet_ros.resumable import Resumable
from monet_ros.search.algorithms.jobs import LearningRound
from monet_ros.search.budget import Budget
from monet_ros.search.get_up.racing import TRIALS_A_RACE, Racing
from monet_ros.workers.pool import ParallelMap

_BEGINS, _SEARCH_ENDS, _ENDS = 0.4, 0.47, 0.53  # shares of the budget
_MOTIONS_A_TRIAL = 4  # which take about as long to simulate as one walk
_ROWS_A_CALL, _BODIES_A_ROUND = 192, 4


class GetUpStage(Resumable):
    persistent = ("_racing", "_key_poses", "_seconds")

    def __init__(self, robots: Robots, seed: int) -> None:
        self._tasks, self._seed = GetUpTasks(robots), seed
        self._racing, bodies = Racing(self._tasks, seed), len(self._tasks.bodies)
        self._key_poses: Floats = np.empty((0, len(Lying), KEY_POSES, len(robots.space.hinges)))
        """Empty until the search is over."""
        self._seconds = np.full((bodies, len(DROPS)), np.nan)

    @property
    def motions(self) -> GetUpMotions | None:
        """Of the bodies that have been verified."""
        if not (rows := ~np.isnan(self._seconds[:, 0])).any():
            return None
        return GetUpMotions(self._tasks.bodies[rows], self._key_poses[rows], self._seconds[rows])

    def prepare(self) -> None:
        """Compile, and drop the robots."""
        _ = self._trials

    def is_under_way(self, budget: Budget) -> bool:
        return _BEGINS <= budget.spent < _ENDS and bool(len(self._unverified()))

    def next_round(self, budget: Budget) -> LearningRound | None:
        if not self.is_under_way(budget):
            return None
        is_searching = budget.spent < _SEARCH_ENDS and not len(self._key_poses)
        if is_searching and len(tasks := self._racing.due(self._trials.counts > 0)):
            return LearningRound(partial(self._race, tasks))
        return LearningRound(self._verify)

    @cached_property
    def _trials(self) -> GetUpTrials:
        return GetUpTrials(self._tasks, self._seed)

    def _unverified(self) -> Ints:
        """One of each mirror pair."""
        numbers = np.arange(len(self._seconds))
        return numbers[np.isnan(self._seconds[:, 0]) & (numbers <= self._tasks.twin_bodies)]

    def _race(self, tasks: Ints, in_parallel: ParallelMap) -> int:
        def score(*columns: np.ndarray) -> MotionScores:
            def part(first: int) -> MotionScores:
                return self._trials.score(*(c[first : first + _ROWS_A_CALL] for c in columns))

            parts = in_parallel(part, range(0, len(columns[0]), _ROWS_A_CALL))
            return MotionScores(*map(np.concatenate, zip(*parts, strict=True)))

        self._racing.race(tasks, score)
        return len(tasks) * TRIALS_A_RACE // _MOTIONS_A_TRIAL

    def _verify(self, in_parallel: ParallelMap) -> int:
        tasks, bodies = self._tasks, self._unverified()[:_BODIES_A_ROUND].tolist()
        if not len(self._key_poses):
            self._key_poses = self._racing.found.reshape(-1, *self._key_poses.shape[1:])
        verdicts = list(in_parallel(partial(verify, tasks, self._key_poses), bodies))
        for body, (key_poses, seconds) in zip(bodies, verdicts, strict=True):
            twin = tasks.twin_bodies[body]
            self._key_poses[twin], self._seconds[twin] = tasks.for_twin(key_poses), seconds[::-1]
            self._key_poses[body], self._seconds[body] = key_poses, seconds
        return len(bodies) * len(DROPS)
