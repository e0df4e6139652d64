"""The run loop. Budgets, checkpoints, progress and workers live here, and in no algorithm."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TypeVar

from threadpoolctl import threadpool_limits

from monet_ros.archive import hdf5
from monet_ros.archive.archive import Archive
from monet_ros.archive.files import OutputFile
from monet_ros.errors import InputError, MonetError
from monet_ros.inputs.config import RunConfig
from monet_ros.search.check import check_domain
from monet_ros.search.evaluators import Evaluator
from monet_ros.search.failures import FailureRate
from monet_ros.search.problem import Problem
from monet_ros.search.progress import Progress
from monet_ros.search.resume import resume
from monet_ros.search.search import Search
from monet_ros.search.urdf_export import write_urdfs

logger = logging.getLogger(__name__)

_T = TypeVar("_T")

CHECKPOINT_SECONDS = 20.0
_PROGRESS_SECONDS = 0.25


def run(
    config: RunConfig,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    began: float | None = None,
) -> Archive:
    """Optimise, and keep `config.output` up to date if it is set.

    Setting `stop` ends the run at once, with an archive that is not `finished` and can be resumed.
    The time limit counts from `began`, a monotonic time, or else from now.
    """
    began, stop = began or time.monotonic(), stop or threading.Event()
    problem = Problem.of(config)
    if config.resume and not config.output:
        raise InputError("resume needs the output to go on from; give one")
    with ExitStack() as stack:
        # Small matrices gain nothing from threads, and their sums would depend on the count.
        stack.enter_context(threadpool_limits(1))
        output = stack.enter_context(OutputFile(config.output)) if config.output else None
        saved = _saved_run(output.path, config) if output else None
        evaluator = stack.enter_context(Evaluator(problem.domain, config.workers, config.scheduler))
        fast_model = evaluator.fast_model if problem.screening else None
        search = Search(problem, fast_model)
        if output and saved is not None:
            resume(search, saved, output.path)
            if search.budget.exhausted:
                logger.info("%s is finished; there is nothing to resume", output.path)
                return saved
        if problem.domain.is_users:
            for doubt in _unless_stopped(partial(check_domain, evaluator), stop) or ():
                logger.warning("%s", doubt)
        problem.warn_of_low_coverage()
        if config.urdf_dir:
            write_urdfs(problem.domain, problem.tasks, config.urdf_dir)

        loop = _Loop(search, evaluator, output, on_progress, stop)
        if fast_model:
            _unless_stopped(fast_model.prepare, stop)
        search.budget.start(began)
        return loop.run()


def _unless_stopped(work: Callable[[], _T], stop: threading.Event) -> _T | None:
    """So that Ctrl-C need not wait for a compiler, nor for a user's code."""
    outcome: Future[_T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    while not (outcome.done() or stop.is_set()):
        wait([outcome], _PROGRESS_SECONDS)
    return outcome.result() if outcome.done() else None


def _saved_run(path: Path, config: RunConfig) -> Archive | None:
    if not path.exists():
        return None
    if config.resume:
        return Archive.load(path)
    if not config.overwrite:
        raise InputError(
            f"{path} exists. Replace it with --overwrite, go on with its run with --resume, "
            "or choose another output"
        )
    return None


class _Loop:
    def __init__(
        self,
        search: Search,
        evaluator: Evaluator,
        output: OutputFile | None,
        on_progress: Callable[[Progress], None] | None,
        stop: threading.Event,
    ) -> None:
        self._search, self._evaluator, self._output = search, evaluator, output
        self._on_progress, self._stop = on_progress, stop
        self._failure_rate = FailureRate()
        self._last_progress = self._last_checkpoint = search.budget.seconds

    def run(self) -> Archive:
        search = self._search
        while not (search.budget.exhausted or self._stop.is_set()):
            try:
                self._score_batch()
            except MonetError:  # such as a lost cluster
                self._checkpoint()
                raise
            if search.scored.all() or search.budget.out_of_time:
                self._close_batch()
        if self._on_progress:
            self._on_progress(search.progress())
        return self._checkpoint()

    def _score_batch(self) -> None:
        search = self._search
        rows, (_, tasks, solutions, _) = search.pending()
        margin, draws = search.protocol.margin, search.protocol.draws
        draws = None if draws is None else draws[rows]
        with closing(self._evaluator.stream(tasks, solutions, margin, draws)) as stream:
            for finished in stream:
                for part, scores in finished:
                    search.record(rows[part], scores)
                search.budget.tick()
                if self._stop.is_set() or search.budget.out_of_time:
                    return
                self._keep_house()

    def _close_batch(self) -> None:
        budget, rate = self._search.budget, self._failure_rate
        made, failed = budget.evaluations, budget.failed
        self._search.close_batch()
        rate.add(budget.evaluations - made, budget.failed - failed)
        if rate.is_hopeless(budget.exhausted):
            self._checkpoint()
            raise MonetError(
                f"stopped, as {rate.failed:,} of the last {rate.made:,} evaluations failed. "
                f"Most often, {self._evaluator.failures.commonest()}"
            )

    def _keep_house(self) -> None:
        self._evaluator.failures.warn()
        now = self._search.budget.seconds
        if self._on_progress and now - self._last_progress >= _PROGRESS_SECONDS:
            self._last_progress = now
            self._on_progress(self._search.progress())
        if self._output and now - self._last_checkpoint >= CHECKPOINT_SECONDS:
            self._last_checkpoint = now
            self._checkpoint()

    def _checkpoint(self) -> Archive:
        archive = self._search.archive()
        # A run stopped before its first result has nothing worth replacing an old file with.
        if self._output and (archive.filled.any() or not self._output.path.exists()):
            self._output.replace(hdf5.encode(archive))
        return archive
