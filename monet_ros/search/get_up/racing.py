"""MONET on the tasks of getting up. Each keeps one motion, which others must race against.

A task's challengers are mutants of its own motion, those of other tasks, and crosses of the two.
All run one trial. The best few then run several more beside the elite, and the winner stays.
"""

from collections.abc import Callable

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.domains.legged.get_up.fast import MotionScores
from monet_ros.domains.legged.get_up.tasks import GetUpTasks
from monet_ros.gaits.get_up.motions import KEY_POSES, Lying
from monet_ros.resumable import Resumable

Score = Callable[[Ints, Floats, Ints], MotionScores]

_CHALLENGERS, _FINALISTS, _FINAL_TRIALS = 48, 5, 8
TRIALS_A_RACE = _CHALLENGERS + (_FINALISTS + 1) * _FINAL_TRIALS
_RACES = 16  # in a round
_ROOT_RACES = 30  # of each of the whole robot's tasks, before any other
_SOLVED, _MEMORY = 0.88, 0.5
_LEAST_STEP, _MOST_STEP = 0.03, 0.4  # of a joint's range


class Racing(Resumable):
    persistent = ("key_poses", "success", "races", "_rng")

    def __init__(self, tasks: GetUpTasks, seed: int) -> None:
        self._tasks, self._rng = tasks, np.random.default_rng([seed, 4])
        self.key_poses = np.zeros((len(tasks), KEY_POSES, len(tasks.robots.space.hinges)))
        """(tasks, KEY_POSES, hinges)."""
        self.success, self.races = np.zeros(len(tasks)), np.zeros(len(tasks), dtype=int)
        """The share of its recent trials in which each elite succeeded; and its races so far."""
        body = tasks.robots.design.nominal
        self._leg_of = np.repeat(np.arange(len(body.legs)), np.diff(body.firsts))

    @property
    def found(self) -> Floats:
        """`key_poses`, with NaN for a task that has none that ever worked."""
        return np.where((self.success > 0)[:, None, None], self.key_poses, np.nan)

    def due(self, can_occur: Mask) -> Ints:
        """The tasks that are to race next: none once all are solved. One of each mirror pair."""
        numbers = np.arange(len(self._tasks))
        is_open = can_occur & (numbers <= self._tasks.twins) & (self.success < _SOLVED)
        is_root = can_occur & (numbers <= self._tasks.twins) & (numbers < len(Lying))
        if (roots := is_root & (self.races < _ROOT_RACES * (1 + 2 * is_open))).any():
            return numbers[roots]
        # A task that hardly ever succeeds gets its turn too, but may well be impossible.
        turns = (self.races + self._rng.random(len(numbers))) / (1.1 - self.success)
        return numbers[is_open][np.argsort(turns[is_open])[:_RACES]]

    def race(self, tasks: Ints, score: Score) -> None:
        def trials(poses: Floats, count: int) -> MotionScores:
            """Arrays (tasks, motions, count), on seeds that a task's motions share."""
            shape = *poses.shape[:2], count
            seeds = np.broadcast_to(self._rng.integers(2**30, size=(len(tasks), 1, count)), shape)
            rows = poses.reshape(-1, *poses.shape[2:]).repeat(count, axis=0)
            scores = score(tasks.repeat(shape[1] * count), rows, seeds.ravel())
            return MotionScores._make(field.reshape(shape) for field in scores)

        each, new = np.arange(len(tasks)), tasks[self.races[tasks] == 0]
        self.key_poses[new] = self._tasks.rest.straight_rise()[:, new // len(Lying)].swapaxes(0, 1)
        challengers = np.array([self._challengers(task) for task in tasks.tolist()])
        best = np.argsort(-trials(challengers, 1).fitness[..., 0], axis=1)[:, :_FINALISTS]
        finalists = np.hstack([self.key_poses[tasks, None], challengers[each[:, None], best]])
        fitness, has_succeeded = trials(finalists, _FINAL_TRIALS)
        winners = fitness.mean(axis=2).argmax(axis=1)
        # The best of several flatters, so a winner must also win the next race to count as sure.
        success = has_succeeded[each, winners].mean(axis=1)
        success = _MEMORY * np.maximum(self.success[tasks], 0.7 * success) + (1 - _MEMORY) * success
        poses, twins = finalists[each, winners], self._tasks.twins[tasks]
        self.key_poses[twins] = self._tasks.mirrored(poses)
        self.key_poses[tasks] = poses
        self.success[twins] = self.success[tasks] = success
        self.races[twins] = self.races[tasks] = self.races[tasks] + 1

    def _challengers(self, task: int) -> Floats:
        rng, own, shape = self._rng, self.key_poses[task], (_CHALLENGERS, 1, 1)
        others = self._motions_of_others(task)
        is_new = not self.races[task]
        kind = rng.choice(3, shape, p=(0.1, 0.8, 0.1) if is_new else (0.6, 0.2, 0.2))
        legs = (rng.random((_CHALLENGERS, 1, self._leg_of[-1] + 1)) < 0.5)[..., self._leg_of]
        poses = np.where((kind == 1) | ((kind == 2) & legs), others, own)
        is_mutated = (kind == 0) | (others == own).all(axis=(1, 2), keepdims=True)
        steps = (
            _LEAST_STEP
            * (_MOST_STEP / _LEAST_STEP) ** rng.random(shape)
            * np.ptp(self._tasks.ranges, axis=0)
        )
        where = np.where(rng.random(shape) < 0.5, legs, rng.random(poses.shape) < 0.3)
        # Half of the noise is common to all key poses, as a leg that helps does so for long.
        noise = (rng.standard_normal(poses.shape) + rng.standard_normal(poses[:, :1].shape)) * 0.7
        return (poses + is_mutated * where * steps * noise).clip(*self._tasks.ranges)

    def _motions_of_others(self, task: int) -> Floats:
        """Distinct ones, the likeliest being those that work, on the nearest bodies."""
        body, way = divmod(task, len(Lying))
        near = len(Lying) * self._tasks.neighbors[body]
        weights = 1 / (2 + np.arange(len(near))) ** 0.7
        ways = [way, Lying.LEFT_SIDE, Lying.RIGHT_SIDE] if way == Lying.BACK else [way]
        sources = np.concatenate([near + other for other in ways])
        weights = np.concatenate([weights * (1 if other == way else 0.15) for other in ways])
        weights *= (self.races[sources] > 0) * (0.05 + self.success[sources])
        waits = self._rng.exponential(size=len(sources)) / (weights + 1e-12)
        sources = sources[np.argsort(waits)][: np.count_nonzero(weights)]
        motions = {poses.tobytes(): poses for poses in self.key_poses[sources[: 2 * _CHALLENGERS]]}
        chosen = np.array([*motions.values(), *[self.key_poses[task]] * _CHALLENGERS])[
            :_CHALLENGERS
        ]
        is_mirrored = (way == Lying.BACK) & (self._rng.random((_CHALLENGERS, 1, 1)) < 0.3)
        return np.where(is_mirrored, self._tasks.mirrored(chosen), chosen)
