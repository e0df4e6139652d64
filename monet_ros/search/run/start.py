"""Sets a run up from its config: the output, the workers, and the state to go on from."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TypeVar

from threadpoolctl import threadpool_limits

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import OutputFile
from monet_ros.errors import InputError
from monet_ros.search.check import check_domain
from monet_ros.search.config import RunConfig
from monet_ros.search.problem import Problem
from monet_ros.search.run.loop import Loop
from monet_ros.search.run.progress import Progress
from monet_ros.search.run.resume import resume
from monet_ros.search.run.state import RunState
from monet_ros.search.run.urdf_export import write_urdfs
from monet_ros.search.scoring.evaluator import Evaluator
from monet_ros.search.scoring.fast_workers import AMPLE_JOB, LARGEST_CALL

logger = logging.getLogger(__name__)

_T = TypeVar("_T")

_WAKING_SECONDS = 0.25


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
        state = RunState(problem, fast_model)
        if output and saved is not None:
            resume(state, saved, output.path)
            if state.budget.exhausted:
                logger.info("%s is finished; there is nothing to resume", output.path)
                return saved
        if problem.domain.is_users:
            for doubt in _unless_stopped(partial(check_domain, evaluator), stop) or ():
                logger.warning("%s", doubt)
        problem.warn_of_low_coverage()
        if config.urdf_dir:
            write_urdfs(problem.domain, problem.tasks, config.urdf_dir)

        loop = Loop(state, evaluator, output, on_progress, stop)
        if fast_model:
            if config.scheduler:
                _warn_of_idle_workers(state.protocol.algorithm.batch_size, evaluator.workers)
            _unless_stopped(evaluator.estimator.prepare, stop)
        if state.get_up:
            _unless_stopped(state.get_up.prepare, stop)
        state.budget.start(began)
        return loop.run()


def _warn_of_idle_workers(batch_size: int, threads: int) -> None:
    if batch_size < threads * LARGEST_CALL / 8:
        logger.warning(
            f"batches of {batch_size:,} will leave most of the cluster's {threads} threads idle. "
            f"Set batch_size to about {threads * AMPLE_JOB:,}"
        )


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
        wait([outcome], _WAKING_SECONDS)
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
