import dataclasses

import numpy as np
import pytest

from monet_ros import InputError
from monet_ros.archive.history import History
from monet_ros.tasks.space import Parameter, TaskSpace

QUERY = {"max_angle": 0.4, "length": 0.9}


def test_matches_come_nearest_first(archive):
    distances = np.linalg.norm(archive.tasks - [0.4, 0.9], axis=1)
    matches = archive.nearest(QUERY, 5)
    assert [match.task_index for match in matches] == np.argsort(distances)[:5].tolist()
    assert [match.distance for match in matches] == pytest.approx(np.sort(distances)[:5])
    best = archive.lookup(QUERY)
    assert best.fitness == archive.fitness[best.task_index]
    assert (best.solution == archive.solutions[best.task_index]).all()
    assert not best.out_of_range


def test_empty_nodes_are_passed_over(archive):
    fitness = np.where(np.arange(len(archive)) == 7, archive.fitness, np.nan)
    sparse = dataclasses.replace(archive, fitness=fitness)
    assert [match.task_index for match in sparse.nearest(QUERY, 3)] == [7]
    with pytest.raises(InputError, match="no solution yet"):
        dataclasses.replace(archive, fitness=fitness * np.nan).lookup(QUERY)


def test_a_query_outside_the_ranges_is_answered_and_flagged(archive):
    assert archive.lookup({"max_angle": 0.4, "length": 1.5}).out_of_range


def test_equal_switches_come_before_any_distance(archive):
    space = TaskSpace((Parameter("size", 0, 1), Parameter("lost", 0, 1, switch=True)))
    tasks = np.tile([1.0, 0.0], (len(archive), 1))
    tasks[3] = 0, 1
    switched = dataclasses.replace(archive, space=space, tasks=tasks)
    match = switched.lookup({"size": 5, "lost": 1})
    assert (match.task_index, match.distance) == (3, 5)


def test_auc_is_the_average_height_from_the_origin():
    curve = History(evaluations=np.array([10.0, 40.0]), mean_fitness=np.array([2.0, 4.0]))
    assert curve.auc == (10 * 1 + 30 * 3) / 40
