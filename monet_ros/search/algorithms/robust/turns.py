"""The work that lines send out. Samples are drawn, scored and learnt from where the model runs,
so a turn costs the run's own process the same however many trials it makes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.domains.base import FastModel, VariedModel
from monet_ros.search.algorithms.robust.strategies import GROUP, Strategies

AUDITION = 12
"""Groups."""


class Lessons(NamedTuple):
    """What came of some turns, a row for each."""

    means: Floats
    steps: Floats
    fitness: Floats
    """Of the last lesson's samples, on average."""
    auditions: Floats
    """(turns, AUDITION, GROUP): the rivals' scores."""
    failed: Ints

    @classmethod
    def join(cls, parts: Sequence[tuple[Ints, "Lessons"]]) -> "Lessons":
        """From parts in any order, each with the rows of its turns."""
        rows, lessons = zip(*parts, strict=True)
        order = np.argsort(np.concatenate(rows))
        return cls(*(np.concatenate(field)[order] for field in zip(*lessons, strict=True)))


@dataclass(frozen=True)
class Turns:
    """A row for each turn, whose outcome does not depend on the others."""

    strategies: Strategies
    rivals: Floats
    """(turns, GROUP, genes): the solutions of an audition. NaN in a turn of lessons."""
    bodies: Floats
    """(turns, some, parameters): the tasks that its groups take in rotation."""
    flipped: Mask
    """(turns, some): whether each of those takes the mirror image of a solution."""
    seeds: Ints
    lessons: int
    groups: int
    """In each lesson."""
    eagerness: float
    mirror: Callable[[Floats], Floats] | None

    @property
    def is_audition(self) -> Mask:
        return ~np.isnan(self.rivals[:, 0, 0])

    @property
    def trials(self) -> Ints:
        return GROUP * np.where(self.is_audition, AUDITION, self.lessons * self.groups)

    def rows(self, rows: Ints) -> "Turns":
        fields = {name: getattr(self, name)[rows] for name in ("rivals", "bodies", "flipped")}
        return replace(
            self, strategies=self.strategies.rows(rows), seeds=self.seeds[rows], **fields
        )

    def take(self, model: FastModel) -> Lessons:
        assert isinstance(model, VariedModel)
        count, genes = self.strategies.means.shape
        learning, judged = np.flatnonzero(~self.is_audition), np.flatnonzero(self.is_audition)
        generators = [np.random.default_rng(seed) for seed in self.seeds]
        learners = self.strategies.rows(learning)
        outcome = Lessons(
            self.strategies.means.copy(),
            self.strategies.steps.copy(),
            np.full(count, np.nan),
            np.full((count, AUDITION, GROUP), np.nan),
            np.zeros(count, dtype=int),
        )
        for lesson in range(self.lessons if len(learning) else 1):
            noise = np.empty((len(learning), self.groups, GROUP // 2, genes))
            for turn, own in zip(learning, noise, strict=True):
                generators[turn].standard_normal(out=own)
            samples = learners.sample(noise)
            on_trial = judged[:0] if lesson else judged  # they share the first lesson's call
            turns = np.concatenate([learning.repeat(self.groups), on_trial.repeat(AUDITION)])
            solutions = np.concatenate(
                [samples.reshape(-1, GROUP, genes), self.rivals[on_trial].repeat(AUDITION, axis=0)]
            )
            places = lesson * self.groups + np.concatenate(
                [
                    np.tile(range(self.groups), len(learning)),
                    np.tile(range(AUDITION), len(on_trial)),
                ]
            )
            draws = np.array([generators[turn].integers(2**31) for turn in turns])
            fitness = self._scores(model, turns, places, solutions, draws)
            np.add.at(outcome.failed, turns, (~np.isfinite(fitness)).sum(axis=1))

            of_samples, of_rivals = np.split(fitness, [len(learning) * self.groups])
            of_samples = of_samples.reshape(samples.shape[:3])
            learners = learners.taught(samples, of_samples, self.eagerness)
            outcome.fitness[learning] = np.ma.masked_invalid(of_samples).mean((1, 2)).filled(np.nan)
            outcome.auditions[on_trial] = of_rivals.reshape(-1, AUDITION, GROUP)
        outcome.means[learning], outcome.steps[learning] = learners.means, learners.steps
        return outcome

    def _scores(
        self, model: VariedModel, turns: Ints, places: Ints, solutions: Floats, draws: Ints
    ) -> Floats:
        """(groups, GROUP), for a turn, a place in its rotation and a draw for each group."""
        where = turns, places.astype(int) % self.bodies.shape[1]
        rows = solutions.reshape(-1, solutions.shape[2])
        if self.mirror and (flipped := self.flipped[where].repeat(GROUP)).any():
            rows[flipped] = self.mirror(rows[flipped])
        tasks = self.bodies[where].repeat(GROUP, axis=0)
        return model.evaluate_on(tasks, rows, draws.repeat(GROUP)).fitness.reshape(-1, GROUP)
