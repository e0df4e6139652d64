"""MONET on changing draws: each task learns alone, and now and then tries its neighbours' gaits."""

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.domains.base import Domain, Scores
from monet_ros.inputs.schema import BadOption
from monet_ros.search.algorithms import graph
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.algorithms.robust.lines import Lines
from monet_ros.search.algorithms.robust.strategies import GROUP, Strategies
from monet_ros.search.algorithms.robust.turns import AUDITION, Lessons, Turns
from monet_ros.search.elites import NO_NODE, Candidates

_DEGREE = 32
_BATCH_SIZE = 2048
_LESSON = 8  # groups
_MOST_TURNS = 2048  # a larger batch makes its turns longer
_MOST_COPIES = 4  # turns of one line in a batch, unless the user asks for larger batches
_MOST_BODIES = 16  # in a turn
_MOST_ALONE = 200  # groups between auditions, for a line that does not lag
_ROOT_SHARE, _MOST_FOR_ROOT = 0.3, 16_000
_LONGEST_ROOT_TURN = 16  # lessons
_LEAST_GAIN = 0.015
_LAST_EAGERNESS = 0.15
_MEMORY = 0.85


class Robust(Algorithm):
    """The task nearest to the nominal one is solved first, and all others start from its solution.

    A batch is made of turns, each of one line. In lessons the line learns from samples round its
    mean. In an audition it tries other lines' means, and takes one that is clearly better.
    """

    persistent = (
        *("strategies", "_fitness", "_asked", "has_branched", "_credit", "_alone", "_origins"),
        *("_turn_lines", "_rivals", "_lessons", "_groups", "_eagerness", "_seed"),
    )

    def __init__(self, domain: Domain, tasks: Floats, settings: Settings, seed: int) -> None:
        super().__init__(domain, tasks, settings, seed)
        self.batch_size = settings.batch_size or _BATCH_SIZE
        self._graph = graph.closest(self.points, _DEGREE)
        self._lines = lines = Lines(domain, tasks)
        self._surroundings = domain.surroundings(tasks)
        from_nominal = self.points - domain.space.ranking_coordinates(domain.space.middle())
        self._root = int(lines.of_node[np.linalg.norm(from_nominal, axis=1).argmin()])
        wrapped = np.isin(np.arange(domain.genes), domain.hints.wrapped)
        self.strategies = Strategies.around(np.full((len(lines), domain.genes), 0.5), wrapped)
        self._fitness = np.full(len(lines), np.nan)
        """The running mean of each line's samples."""
        self._asked, self.has_branched = 0, False
        self._credit, self._alone = np.zeros((2, len(lines)))
        self._origins = np.full(len(lines), lines.nodes[self._root])
        self._turn_lines: Ints = np.empty(0, dtype=int)
        self._rivals = np.empty((0, GROUP), dtype=int)  # nodes, or NO_NODE in a turn of lessons
        self._lessons, self._groups, self._eagerness, self._seed = 1, _LESSON, 1.0, 0
        self._publish()

    @property
    def has_spread(self) -> bool:
        return self.has_branched and bool(self.elites.filled.all())

    @property
    def has_plan(self) -> bool:
        return bool(len(self._turn_lines))

    def ask(self, count: int, spent: float) -> Candidates:
        """Only for the end of a budget, too little for a group. All else goes by `plan`."""
        nodes = self.random_nodes(count)
        return Candidates.founding(
            np.full(count, NO_NODE), self.elites.tasks[nodes], self.elites.solutions[nodes]
        )

    def plan(self, count: int, spent: float) -> None:
        """Choose turns of at most `count` trials. Lines that lag get more, and more auditions."""
        if not self.has_branched and (spent > _ROOT_SHARE or self._asked > _MOST_FOR_ROOT):
            self._branch()
        groups, needs = count // GROUP, self._needs()
        judged = self._due_for_audition(groups)
        groups -= AUDITION * len(judged)
        self._groups = min(_LESSON, groups)
        learning = self._next_in_line(groups // self._groups, needs)
        self._lessons = groups // (self._groups * len(learning))
        if not self.has_branched:
            self._lessons = min(self._lessons, _LONGEST_ROOT_TURN)
        elif not self.settings.batch_size:
            self._lessons = 1
        self._alone[judged] = 0
        np.add.at(self._alone, learning, self._lessons * self._groups * needs[learning])

        self._turn_lines = np.concatenate([judged, learning])
        self._rivals = np.full((len(self._turn_lines), GROUP), NO_NODE)
        for turn, line in enumerate(judged):
            self._rivals[turn] = self._rivals_of(line)
        self._eagerness = 1 - (1 - _LAST_EAGERNESS) * spent**1.5
        self._seed = int(self.rng.integers(2**62))

    def turns(self) -> Turns:
        """Those of the last `plan`, the same each time, so that a resumed run repeats them."""
        lines, rng = self._turn_lines[:, None], np.random.default_rng(self._seed)
        shape = len(lines), int(np.clip(self._lessons * self._groups, AUDITION, _MOST_BODIES))
        flipped: Mask = self._lines.has_twin[lines] & (rng.random(shape) < 0.5)
        nodes = np.where(flipped, self._lines.twins[lines], self._lines.nodes[lines])
        is_rival = self._rivals[..., None] != NO_NODE
        symmetry = self.domain.hints.symmetry
        return Turns(
            self.strategies.rows(self._turn_lines),
            np.where(is_rival, self.elites.solutions[self._rivals], np.nan),
            self._surroundings[nodes, rng.integers(self._surroundings.shape[1], size=shape)],
            flipped,
            rng.integers(2**62, size=len(lines)),
            self._lessons,
            self._groups,
            self._eagerness,
            symmetry.mirror_solutions if symmetry else None,
        )

    def learn(self, turns: Turns, lessons: Lessons) -> None:
        taught = np.isfinite(lessons.fitness)
        lines = self._turn_lines[taught]
        copies = np.bincount(lines, minlength=len(self._lines))
        # Short turns of one line add up as one larger lesson. Long ones have each gone the way.
        shares = np.maximum(1 / copies[lines], 1 / np.sqrt(copies[lines] * self._lessons))
        ends = Strategies(lessons.means, lessons.steps, self.strategies.wrapped).rows(taught)
        self.strategies = self.strategies.merged(lines, ends, shares)

        seen = copies > 0
        new = np.bincount(lines, lessons.fitness[taught], len(copies))[seen] / copies[seen]
        old, kept = self._fitness[seen], _MEMORY**self._lessons
        self._fitness[seen] = np.where(np.isnan(old), new, kept * old + (1 - kept) * new)

        for turn in np.flatnonzero(np.isfinite(lessons.auditions).all(axis=(1, 2))).tolist():
            self._judge(turn, turns.rivals[turn], lessons.auditions[turn])
        self._asked += int(turns.trials.sum())
        self._turn_lines = self._turn_lines[:0]
        self._publish()

    def adopt(self, candidates: Candidates, scores: Scores) -> None:
        own = candidates.rows(~self._lines.is_image[candidates.nodes])
        lines = self._lines.of_node[own.nodes]
        self._restart(lines, own.solutions)
        self._origins[lines] = own.nodes

    def neighbors(self) -> Ints:
        return self._graph

    def _check_batch_size(self) -> None:
        if self.batch_size < GROUP:
            raise BadOption(
                f"batch_size is {self.batch_size}, but here candidates are compared in groups of "
                f"{GROUP}; give {GROUP} or more",
                "batch_size",
            )

    def _branch(self) -> None:
        others = np.delete(np.arange(len(self._lines)), self._root)
        self._restart(others, self.strategies.means[self._root])

    def _restart(self, lines: Ints, means: Floats) -> None:
        self.strategies.restart(lines, means)
        self._fitness[lines], self.has_branched = np.nan, True
        self._publish()

    def _due_for_audition(self, groups: int) -> Ints:
        """Those that have waited longest, in no more than half of a batch."""
        if not self.has_branched or len(self._lines) == 1:
            return np.empty(0, dtype=int)
        due = np.flatnonzero(self._alone >= _MOST_ALONE)
        room = max(groups // (2 * AUDITION), int(groups > AUDITION))
        return due[np.argsort(-self._alone[due], kind="stable")[:room]]

    def _next_in_line(self, most: int, needs: Floats) -> Ints:
        """The line of each turn of lessons."""
        if not self.has_branched:
            return np.full(min(most, _MOST_COPIES), self._root)
        count = min(most, _MOST_TURNS if self.settings.batch_size else _MOST_COPIES * len(needs))
        self._credit += needs / needs.sum() * count
        rounds = 1 + int(np.ceil(count * needs.max() / needs.sum()))
        claims = (self._credit[:, None] - np.arange(rounds)).ravel()
        lines = np.argsort(-claims, kind="stable")[:count] // rounds
        np.subtract.at(self._credit, lines, 1)
        return lines

    def _needs(self) -> Floats:
        """From 1 for the best line to 5 for one far behind it."""
        known = self._fitness[~np.isnan(self._fitness)]
        if not len(known):
            return np.ones(len(self._fitness))
        lags = (known.max() - self._fitness) / (known.std() + 1e-9)
        lags = np.nan_to_num(lags, nan=2).clip(0, 4)
        lags[self._root] = lags.max()  # a robot spends most of its life whole
        return 1 + lags

    def _rivals_of(self, line: int) -> Ints:
        """Its own node, and then others, the nearest being the likeliest."""
        node = self._lines.nodes[line]
        near = self._graph[node]
        waits = self.rng.exponential(size=len(near)) * np.sqrt(1 + np.arange(len(near)))
        far = self.random_nodes(GROUP)
        return np.concatenate([[node], near[np.argsort(waits)[: GROUP - 2]], far])[:GROUP]

    def _judge(self, turn: int, solutions: Floats, fitness: Floats) -> None:
        gains = fitness - fitness[:, :1]
        sure_gains = gains.mean(axis=0) - 1.5 * gains.std(axis=0) / np.sqrt(len(gains))
        if sure_gains[best := sure_gains.argmax()] > _LEAST_GAIN:
            line = self._turn_lines[turn]
            self.strategies.means[line] = solutions[best]
            self._origins[line] = self._origins[self._lines.of_node[self._rivals[turn, best]]]

    def _publish(self) -> None:
        lines, elites = self._lines, self.elites
        elites.solutions[:] = lines.mirrored(self.strategies.means[lines.of_node], lines.is_image)
        elites.fitness[:] = np.nan_to_num(self._fitness, nan=-np.inf)[lines.of_node]
        elites.origins[:] = self._origins[lines.of_node]
