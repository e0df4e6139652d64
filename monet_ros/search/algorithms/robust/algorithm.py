"""MONET on changing draws: each task learns alone, and now and then tries its neighbours' gaits."""

import numpy as np

from monet_ros.archive.elites import NO_NODE, Candidates
from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.domains.base import Domain, Scores
from monet_ros.inputs.schema import BadOption
from monet_ros.search import graph
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.algorithms.robust.lines import Lines
from monet_ros.search.algorithms.robust.strategies import GROUP, Strategies

_DEGREE = 32
_BATCH_SIZE = 2048
_LESSON, _LONGEST_LESSON = 8, 32  # groups
_AUDITION = 12  # groups
_MOST_ALONE = 200  # groups between auditions, for a line that does not lag
_ROOT_SHARE, _MOST_FOR_ROOT = 0.3, 16_000
_LEAST_GAIN = 0.015
_LAST_EAGERNESS = 0.15


class Robust(Algorithm):
    """The task nearest to the nominal one is solved first, and all others start from its solution.

    A batch is made of turns, each of one line. In a lesson the line learns from samples round its
    mean. In an audition it tries other lines' means, and takes one that is clearly better.
    """

    persistent = (
        *("strategies", "draws", "_asked", "_spent", "has_branched", "_credit", "_alone"),
        *("_origins", "_turns", "_rivals", "_flipped"),
    )

    def __init__(self, domain: Domain, tasks: Floats, settings: Settings, seed: int) -> None:
        super().__init__(domain, tasks, settings, seed)
        self.batch_size = settings.batch_size or _BATCH_SIZE
        if self.batch_size < GROUP:
            raise BadOption(
                f"batch_size is {self.batch_size}, but here candidates are compared in groups of "
                f"{GROUP}; give {GROUP} or more",
                "batch_size",
            )
        self._graph = graph.closest(self.points, _DEGREE)
        self._lines = lines = Lines(domain, tasks)
        self._surroundings = domain.surroundings(tasks)
        from_nominal = self.points - domain.space.ranking_coordinates(domain.space.middle())
        self._root = int(lines.of_node[np.linalg.norm(from_nominal, axis=1).argmin()])
        self.strategies = Strategies(len(lines), domain)
        self.draws: Ints = np.empty(0, dtype=int)
        self._asked, self._spent, self.has_branched = 0, 0.0, False
        self._credit, self._alone = np.zeros((2, len(lines)))
        self._origins = np.full(len(lines), lines.nodes[self._root])
        self._turns = np.empty((0, 2), dtype=int)  # a line, and how many groups it has
        self._rivals = np.empty((0, GROUP), dtype=int)  # nodes, or NO_NODE in a lesson
        self._flipped: Mask = np.empty(0, dtype=bool)
        self._publish()

    def ask(self, count: int, spent: float) -> Candidates:
        self._spent = spent
        if not self.has_branched and (spent > _ROOT_SHARE or self._asked > _MOST_FOR_ROOT):
            self._branch()
        self._plan_turns(max(1, count // GROUP))
        turns = np.arange(len(self._turns)).repeat(self._turns[:, 1])
        lines, rivals, rng = self._turns[turns, 0], self._rivals[turns], self.rng
        solutions = self.strategies.sample(lines, rng)
        on_trial = rivals[:, 0] != NO_NODE
        solutions[on_trial] = self.elites.solutions[rivals[on_trial]]

        self._flipped = self._lines.has_twin[lines] & (rng.random(len(lines)) < 0.5)
        nodes = np.where(self._flipped, self._lines.twins[lines], self._lines.nodes[lines])
        places = rng.integers(self._surroundings.shape[1], size=len(nodes))
        self.draws = rng.integers(2**31, size=len(nodes)).repeat(GROUP)[:count]
        self._asked += len(self.draws)
        return Candidates.founding(
            np.full(GROUP * len(nodes), NO_NODE),
            self._surroundings[nodes, places].repeat(GROUP, axis=0),
            self._lines.mirrored(np.concatenate(solutions), self._flipped.repeat(GROUP)),
        ).rows(slice(count))

    def tell(self, candidates: Candidates, scores: Scores) -> None:
        if candidates.size < GROUP:
            return
        solutions = self._lines.mirrored(candidates.solutions, self._flipped.repeat(GROUP))
        ends = self._turns[:, 1].cumsum()[:-1]
        eagerness = 1 - (1 - _LAST_EAGERNESS) * self._spent**1.5
        for line, rivals, samples, fitness in zip(
            self._turns[:, 0],
            self._rivals,
            np.split(solutions.reshape(-1, GROUP, self.domain.genes), ends),
            np.split(scores.fitness.reshape(-1, GROUP), ends),
            strict=True,
        ):
            is_scored = np.isfinite(fitness).all(axis=1)
            if is_scored.any() and rivals[0] == NO_NODE:
                self.strategies.learn(line, samples[is_scored], fitness[is_scored], eagerness)
            elif is_scored.all():
                self._judge(line, rivals, samples[0], fitness)
        self._publish()

    def adopt(self, candidates: Candidates, scores: Scores) -> None:
        own = candidates.rows(~self._lines.is_image[candidates.nodes])
        lines = self._lines.of_node[own.nodes]
        self.strategies.restart(lines, own.solutions)
        self._origins[lines], self.has_branched = own.nodes, True
        self._publish()

    def neighbors(self) -> Ints:
        return self._graph

    def _branch(self) -> None:
        others = np.delete(np.arange(len(self._lines)), self._root)
        self.strategies.restart(others, self.strategies.means[self._root])
        self.has_branched = True
        self._publish()

    def _plan_turns(self, groups: int) -> None:
        """Lines take turns. Those that lag get more of them, and look to the others more often."""
        lines, needs = np.array([self._root]), self._needs()
        if self.has_branched:
            self._credit += needs / needs.sum() * min(groups / _LESSON, len(needs))
            lines = np.argsort(-self._credit, kind="stable")
        lesson = int(np.clip(groups // len(lines), _LESSON, _LONGEST_LESSON))
        can_share = self.has_branched and len(self._lines) > 1
        turns: list[tuple[int, int]] = []
        rivals = []
        for line in lines:
            on_trial = can_share and groups >= _AUDITION and self._alone[line] >= _MOST_ALONE
            size = _AUDITION if on_trial else min(lesson, groups)
            if turns and size < _LESSON:
                break
            turns.append((line, size))
            rivals.append(self._rivals_of(line) if on_trial else np.full(GROUP, NO_NODE))
            self._alone[line] = 0 if on_trial else self._alone[line] + size * needs[line]
            self._credit[line] -= self.has_branched
            groups -= size
        self._turns, self._rivals = np.array(turns), np.array(rivals)

    def _needs(self) -> Floats:
        """From 1 for the best line to 5 for one far behind it."""
        fitness = self.strategies.fitness
        known = fitness[~np.isnan(fitness)]
        if not len(known):
            return np.ones(len(fitness))
        lags = np.nan_to_num((known.max() - fitness) / (known.std() + 1e-9), nan=2).clip(0, 4)
        lags[self._root] = lags.max()  # a robot spends most of its life whole
        return 1 + lags

    def _rivals_of(self, line: int) -> Ints:
        """Its own node, and then others, the nearest being the likeliest."""
        node = self._lines.nodes[line]
        near = self._graph[node]
        waits = self.rng.exponential(size=len(near)) * np.sqrt(1 + np.arange(len(near)))
        far = self.random_nodes(GROUP)
        return np.concatenate([[node], near[np.argsort(waits)[: GROUP - 2]], far])[:GROUP]

    def _judge(self, line: int, rivals: Ints, solutions: Floats, fitness: Floats) -> None:
        gains = fitness - fitness[:, :1]
        sure_gains = gains.mean(axis=0) - 1.5 * gains.std(axis=0) / np.sqrt(len(gains))
        if sure_gains[best := sure_gains.argmax()] > _LEAST_GAIN:
            self.strategies.means[line] = solutions[best]
            self._origins[line] = self._origins[self._lines.of_node[rivals[best]]]

    def _publish(self) -> None:
        lines, elites = self._lines, self.elites
        elites.solutions[:] = lines.mirrored(self.strategies.means[lines.of_node], lines.is_image)
        elites.fitness[:] = np.nan_to_num(self.strategies.fitness, nan=-np.inf)[lines.of_node]
        elites.origins[:] = self._origins[lines.of_node]
