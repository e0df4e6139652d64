"""The fast model of the `hexapod` domain. Importing it loads no Numba."""

import threading
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Scores
from monet_ros.domains.hexapod.batches import score_in_chunks
from monet_ros.domains.hexapod.genes import WAVES
from monet_ros.domains.hexapod.robot import CONTACT_TRAITS
from monet_ros.tasks.space import TaskSpace

if TYPE_CHECKING:
    from monet_ros.domains.hexapod.fast.episode import SettledBodies

_MOST_AT_ONCE = 512  # bounds the memory that joint targets take


class FastHexapod:
    """Scores gaits in the SIMD simulator. A row's score does not depend on the other rows."""

    speedup = 200.0

    _ready = threading.Event()  # compiled code belongs to the process, not to one model

    def __init__(self, space: TaskSpace) -> None:
        self._space = space
        self._settled: SettledBodies | None = None

    def is_ready(self) -> bool:
        return self._ready.is_set()

    def prepare(self) -> None:
        self.evaluate(self._space.row({})[None], np.zeros((1, WAVES.genes)))

    def evaluate(self, tasks: Floats, solutions: Floats, margin: float = 0.0) -> Scores:
        return self._in_chunks(tasks, solutions, margin, roughly=False)

    def evaluate_roughly(self, tasks: Floats, solutions: Floats, margin: float) -> Scores:
        return self._in_chunks(tasks, solutions, margin, roughly=True)

    def _in_chunks(self, tasks: Floats, solutions: Floats, margin: float, roughly: bool) -> Scores:
        score = partial(self._score, margin=margin, roughly=roughly)
        return score_in_chunks(score, tasks, solutions, len(CONTACT_TRAITS), _MOST_AT_ONCE)

    def _score(self, tasks: Floats, solutions: Floats, margin: float, roughly: bool) -> Scores:
        from monet_ros.domains.hexapod.fast.episode import SettledBodies, walk

        if self._settled is None:
            self._settled = SettledBodies()
        robots = self._settled(self._space.full(tasks.astype(float)))
        scores = walk(robots, solutions, margin, roughly)
        self._ready.set()
        return scores
