"""A user's own algorithm, as one of ours. docs/algorithms.md says what its class must offer."""

import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from pydantic import ConfigDict

from monet_ros.arrays import Floats
from monet_ros.domains.base import Domain, Scores
from monet_ros.domains.user_code import users_callable
from monet_ros.errors import InputError, MonetError, describe_exception
from monet_ros.inputs.given_arrays import shaped
from monet_ros.inputs.schema import BadOption
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.elites import NO_NODE, Candidates


class OpenSettings(Settings):
    model_config = ConfigDict(extra="allow")


class UsersAlgorithm(Algorithm):
    """A checkpoint holds no code, so after one a new instance is told the elites so far."""

    Settings = OpenSettings
    source: ClassVar[str]
    kind: ClassVar[type]

    def __init__(self, domain: Domain, tasks: Floats, settings: OpenSettings, seed: int) -> None:
        super().__init__(domain, tasks, settings, seed)
        self._is_new = True
        with self._blaming("__init__", InputError):
            own = settings.model_extra or {}
            self._own = self.kind(tasks.copy(), domain.genes, self.rng, **own)

    def ask(self, count: int, spent: float) -> Candidates:
        self._catch_up()
        with self._blaming("ask"):
            answer = self._own.ask(count)
        try:
            return self._checked(answer, count)
        except InputError as error:
            raise MonetError(f"{self.source}.ask({count}): {error}") from None

    def tell(self, batch: Candidates, results: Scores, /) -> None:
        self.adopt(batch, results)

    def adopt(self, candidates: Candidates, scores: Scores) -> None:
        self._catch_up()
        self.elites.offer(candidates, scores)
        rows = candidates.nodes != NO_NODE
        with self._blaming("tell"):
            self._own.tell(candidates.nodes[rows], candidates.solutions[rows], scores.fitness[rows])

    def _catch_up(self) -> None:
        is_new, self._is_new = self._is_new, False
        if is_new and len(nodes := np.flatnonzero(self.elites.filled)):
            with self._blaming("tell"):
                self._own.tell(nodes, self.elites.solutions[nodes], self.elites.fitness[nodes])

    def _checked(self, answer: Any, count: int) -> Candidates:
        if not (isinstance(answer, tuple | list) and len(answer) == 2):
            raise InputError(f"it returned {answer!r:.60}; return task indices and solutions")
        nodes = shaped("indices", answer[0], (None,))
        solutions = shaped("solutions", answer[1], (len(nodes), self.domain.genes))
        if not 1 <= len(nodes) <= count:
            raise InputError(f"it returned {len(nodes)} solutions; return 1 to {count}")
        if (nodes != nodes.round().clip(0, len(self.elites) - 1)).any():
            raise InputError(f"indices must be whole numbers from 0 to {len(self.elites) - 1}")
        if np.abs(solutions - 0.5).max() > 0.5:
            raise InputError("a gene is outside 0 to 1; clip it")
        return self.elites.candidates(nodes.astype(int), solutions)

    @contextmanager
    def _blaming(self, method: str, kind: type[MonetError] = MonetError) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = describe_exception(error)[1]
            raise kind(f"{self.source}.{method} failed with {cause}") from error


@cache
def users_algorithm(source: str, folder: Path) -> type[UsersAlgorithm]:
    """It runs in this process, which from now on looks for modules in `folder` and here too."""
    sys.path[:0] = [place for place in map(str, (folder, Path.cwd())) if place not in sys.path]
    try:
        kind = users_callable(source, "class")
    except InputError as error:
        raise BadOption(f"algorithm: {error}", "algorithm") from None
    for method in ("ask", "tell"):
        if not callable(getattr(kind, method, None)):
            raise BadOption(f"algorithm: {source} has no method {method}", "algorithm")
    return type("UsersAlgorithm", (UsersAlgorithm,), {"source": source, "kind": kind})


def source_code(algorithm: type[Algorithm]) -> bytes:
    """Of the module of a user's algorithm, by which a study sees that it has changed."""
    file = issubclass(algorithm, UsersAlgorithm) and inspect.getsourcefile(algorithm.kind)
    return Path(file).read_bytes() if file else b""
