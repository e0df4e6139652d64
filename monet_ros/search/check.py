"""Tries a domain on random rows, and tells its author what is wrong with it."""

import re

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.reading import prove, read_unproven
from monet_ros.errors import InputError, WrongShape
from monet_ros.search.config import RunConfig
from monet_ros.search.problem import configured_domain
from monet_ros.search.scoring.evaluator import Evaluator
from monet_ros.search.scoring.guarded import CRASH, HANG
from monet_ros.workers.home import SENDING_HINT

_FEW, _MANY = 4, 64
_ODD_BATCH = 7  # unlike most counts of genes or parameters, so that a wrong axis shows
_MOST_ROUNDS, _MOST_COSTLY_ROUNDS = 8, 2


def check_config(config: RunConfig) -> list[str]:
    if isinstance(form := config.domain, LeggedForm):  # its trials are ours, and sound
        prove(form, reading := read_unproven(form))
        return reading.notes.doubts
    with Evaluator(configured_domain(config), config.workers, config.scheduler) as evaluator:
        return check_domain(evaluator)


def check_domain(evaluator: Evaluator) -> list[str]:
    """The doubts that it has. A fault that leaves nothing to optimise is an error."""
    domain = evaluator.domain
    tasks, solutions, fitness = _rows_that_work(evaluator)
    if domain.rows_per_call is None and evaluator.rows_per_call > 1:
        rows = np.arange(_ODD_BATCH) % len(tasks)
        evaluator.evaluate_at_once(tasks[rows], solutions[rows])
    doubts = list(domain.doubts)
    for failure in evaluator.failures.take_new():
        if failure.cause == WrongShape.__name__ and failure.task is None:
            raise InputError(f"{domain.name}: {failure.message}")
        doubts.append(evaluator.failures.describe(failure))

    def change(other_tasks: Floats, other_solutions: Floats) -> float:
        """The most that a score moves. One that now fails counts as having moved."""
        scores = evaluator.evaluate(other_tasks, other_solutions).fitness
        return float(np.nan_to_num(np.abs(scores - fitness), nan=np.inf).max())

    noise = _noise(evaluator, tasks, solutions, fitness)
    if noise > domain.tolerance * max(1, np.abs(fitness).max()):
        doubts.append(
            f"the same task and solution scored {noise:.3g} apart in two calls. Seed all "
            "randomness, and let no row affect another, or lucky scores will be kept"
        )
    elif not change(tasks, np.random.default_rng(1).random(solutions.shape)):
        doubts.append(
            f"the solution changed nothing in {len(tasks)} trials: either the genes are not "
            "used, or random ones all score alike"
        )
    else:
        doubts += [
            f"the parameter {name} changed nothing in {len(tasks)} trials; is it used?"
            for column, name in enumerate(domain.space.names)
            if not change(_moved(evaluator, tasks, column), solutions)
        ]
    return doubts + [evaluator.failures.describe(f) for f in evaluator.failures.take_new()]


def _rows_that_work(evaluator: Evaluator) -> tuple[Floats, Floats, Floats]:
    domain, rng = evaluator.domain, np.random.default_rng(0)
    count = _FEW if evaluator.rows_per_call == 1 else _MANY
    tasks = domain.spread_tasks(count * _MOST_ROUNDS)
    solutions = rng.random((len(tasks), domain.genes))
    fitness = np.full(len(tasks), np.nan)
    for done, rows in enumerate(np.split(np.arange(len(tasks)), _MOST_ROUNDS), 1):
        fitness[rows] = evaluator.evaluate(tasks[rows], solutions[rows]).fitness
        working = np.isfinite(fitness)
        is_varied = working.sum() >= _FEW and np.ptp(fitness[working]) > 0
        is_costly = evaluator.failures.has(HANG) or evaluator.failures.has(CRASH)
        if is_varied or (is_costly and done >= _MOST_COSTLY_ROUNDS):
            break
    if not working.any():
        evaluator.failures.take_new()
        cause = evaluator.failures.commonest()
        hint = f". {SENDING_HINT}" if re.search("(File|Module)NotFoundError", cause) else ""
        raise InputError(
            f"{domain.name}: all {done * count} trials failed. Most often, {cause}{hint}"
        )
    return tasks[working], solutions[working], fitness[working]


def _noise(evaluator: Evaluator, tasks: Floats, solutions: Floats, fitness: Floats) -> float:
    """Scores the rows again in reverse, and the first alone."""
    again = evaluator.evaluate(tasks[::-1], solutions[::-1]).fitness[::-1]
    alone = evaluator.evaluate(tasks[:1], solutions[:1]).fitness
    return float(np.nan_to_num(np.abs(np.append(again - fitness, alone - fitness[0]))).max())


def _moved(evaluator: Evaluator, tasks: Floats, column: int) -> Floats:
    """With one parameter at the farther end of its range."""
    parameter, moved = evaluator.domain.space.parameters[column], tasks.copy()
    is_high = tasks[:, column] > (parameter.low + parameter.high) / 2
    moved[:, column] = np.where(is_high, parameter.low, parameter.high)
    return moved
