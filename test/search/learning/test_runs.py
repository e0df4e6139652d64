"""Short runs that learn a policy: on any threads, in any pieces, and true at any moment."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_limits
from toy_domains import same_search

import monet_ros
from monet_ros import Archive
from monet_ros.archive.files import find_archive
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.search.config import read_config
from monet_ros.search.learning.learner import Learner
from monet_ros.search.problem import Problem
from monet_ros.search.run.start import run

DOMAIN = {"legged": "dog.urdf.xacro", "faults": ["short"], "terrain": {"step": 0, "slope": 0}}
OPTIONS = {"tasks": 5, "evaluations": 3000}


def same_policy(one, other):
    return all(map(np.array_equal, one.residual_policy, other.residual_policy))


def scores_as_stored(archive):
    rows = archive.filled
    scores = from_archive(archive).evaluate(archive.tasks[rows][:2], archive.solutions[rows][:2])
    return scores.fitness == pytest.approx(archive.fitness[rows][:2], abs=1e-6)


@pytest.fixture(scope="module")
def unbroken():
    return monet_ros.optimize(DOMAIN, **OPTIONS, workers=2)


def test_the_stored_fitness_is_that_of_the_stored_policy(unbroken):
    assert unbroken.residual_policy.last.any()
    assert (unbroken.coverage, unbroken.evaluations) == (1, 3000)
    assert scores_as_stored(unbroken)


@pytest.mark.slow
def test_stops_and_the_number_of_workers_change_nothing(unbroken, monkeypatch, tmp_path):
    monkeypatch.setattr("monet_ros.search.run.loop._PROGRESS_SECONDS", 0)
    saving = OPTIONS | {"output": tmp_path / "a.h5", "resume": True, "workers": 1}
    for evaluations in (2200, 2990):
        stop = threading.Event()

        def watch(progress, stop=stop, evaluations=evaluations):
            if progress.evaluations >= evaluations:
                stop.set()

        assert not run(read_config(DOMAIN, saving), watch, stop).finished
        assert scores_as_stored(Archive.load(tmp_path / "a.h5"))
    resumed = monet_ros.optimize(DOMAIN, **saving)
    assert same_search(resumed, unbroken)
    assert same_policy(resumed, unbroken)


def test_a_run_starts_from_anothers_policy():
    problem = Problem.of(read_config("dog.yaml", {"start_from": find_archive("dog")}))
    assert all(
        map(np.array_equal, problem.new_algorithm().policy, Archive.load("dog").residual_policy)
    )


@pytest.mark.parametrize("name", ["dog", "hexapod_ax12"])
def test_a_few_rounds_raise_the_reward_over_a_plain_gait(name):
    archive = Archive.load(name)
    tasks, plain = archive.tasks[:1], np.full_like(archive.solutions[:1], 0.5)
    environment = from_archive(archive).fast_model().environment(tasks)
    learner = Learner(environment, 0)

    def reward():
        parts = environment.episodes(learner.policy, 0.01, plain, environment.first_levels, 1)
        return np.mean([(e.rewards * e.is_alive[:, 1:]).mean() for e in (run() for run in parts)])

    before = reward()
    with threadpool_limits(1), ThreadPoolExecutor(2) as threads:
        for _ in range(8):
            learner.learn(plain, 0, threads.map)
    assert reward() > before + 0.02
