"""What sets each baseline apart. test_run.py holds them all to resuming and to workers."""

import numpy as np
import pytest
from command import csv_rows, monet
from scipy.spatial import KDTree

import monet_ros
from monet_ros.domains.base import Scores
from monet_ros.domains.small.arm import Arm
from monet_ros.search.algorithms import ALGORITHMS
from monet_ros.search.algorithms.baselines.tournament import TournamentSize

ARM = Arm()


def started(name, tasks=100, **settings):
    algorithm = ALGORITHMS[name]
    return algorithm(ARM, ARM.spread_tasks(tasks), algorithm.Settings(**settings), seed=0)


def step(algorithm, fitness_of, rounds=1):
    for _ in range(rounds):
        batch = algorithm.ask(200, 0)
        traits = ARM.evaluate(batch.tasks, batch.solutions).traits
        algorithm.tell(batch, Scores(fitness_of(batch), traits))
    return batch


def fill(algorithm, genes):
    """Give each node an elite of fitness 1 whose genes all have that node's value."""
    nodes = np.arange(len(genes))
    batch = algorithm.elites.candidates(nodes, np.tile(genes[:, None], 10))
    algorithm.adopt(batch, Scores(np.ones(len(nodes)), np.zeros((len(nodes), 2))))


def test_ucb1_tries_every_size_and_then_prefers_the_one_that_replaces():
    tournament, chosen = TournamentSize((1, 10, 50)), []
    for _ in range(100):
        chosen.append(tournament.choose())
        tournament.reward(np.full(5, chosen[-1] == 10))
    assert chosen[:3] == [1, 10, 50]
    assert 80 < chosen.count(10) < 98


def test_mt_me_sends_children_nearer_home_in_larger_tournaments_and_replaces_strictly():
    algorithm = started("mt_me", init_fraction=0)
    fill(algorithm, np.full(100, 0.5))
    batches = [step(algorithm, lambda batch: np.ones(batch.size)) for _ in range(5)]
    points = algorithm.points
    trips = [np.linalg.norm(points[b.nodes] - points[b.donors], axis=1).mean() for b in batches]
    assert trips == sorted(trips, reverse=True)
    assert trips[0] == pytest.approx(0.52, abs=0.05)  # between two uniform points of a square
    assert (algorithm.elites.solutions == 0.5).all()


def test_pt_me_scores_fresh_tasks_and_each_cell_keeps_one_of_its_own():
    algorithm = started("pt_me")
    centers = step(algorithm, lambda batch: np.zeros(batch.size)).tasks
    tasks = np.vstack([step(algorithm, lambda batch: batch.tasks[:, 0]).tasks for _ in range(5)])
    assert len(np.unique(tasks, axis=0)) == 1000
    assert (KDTree(centers).query(algorithm.elites.tasks)[1] == np.arange(100)).all()
    assert (algorithm.elites.tasks[:, 0] > centers[:, 0]).mean() > 0.9


@pytest.mark.parametrize(("name", "shared"), [("map_elites", False), ("mtmb_me", True)])
def test_only_mtmb_me_takes_parents_from_other_tasks(name, shared):
    algorithm = started(name, tasks=2)
    fill(algorithm, np.array([0.1, 0.9]))
    batch = algorithm.ask(400, 0)
    assert (batch.solutions[batch.nodes == 0] > 0.7).any() == shared


def test_map_elites_fills_many_behaviors_of_one_task():
    archive = monet_ros.optimize("arm", algorithm="map_elites", evaluations=5000)
    assert archive.tasks.tolist() == [[0.5, 0.5]]
    assert len(archive.cells.cell) == len(set(archive.cells.cell)) > 5
    assert archive.fitness[0] == archive.cells.fitness.max()


def test_behavior_cells_are_saved_looked_up_exported_and_plotted(tmp_path):
    path = tmp_path / "cells.h5"
    archive = monet_ros.optimize(
        "arm", algorithm="mtmb_me", tasks=[[1, 1], [0.9, 0.6]], evaluations=3000, output=path
    )
    matches = monet_ros.Archive.load(path).nearest({"max_angle": 1, "length": 1}, 3)
    assert [match.task_index for match in matches] == [0, 0, 0]
    assert archive.fitness[0] == matches[0].fitness > matches[1].fitness > matches[2].fitness
    exported = csv_rows(monet("export", path).stdout)
    assert [row["fitness"] for row in exported] == archive.cells.fitness.tolist()
    monet("plot", path, "-o", tmp_path / "cells.svg")
    assert "tip_x" in (tmp_path / "cells.svg").read_text()


def test_a_domain_without_behaviors_is_refused():
    with pytest.raises(monet_ros.InputError, match="archery measures no behaviour"):
        monet_ros.optimize("archery", algorithm="map_elites")


def test_mmkt_combines_elites_of_one_group_only():
    algorithm = started("mmkt", groups=4, init_fraction=0)
    fill(algorithm, 0.2 + 0.2 * algorithm.group_of)
    batch = algorithm.ask(400, 0)
    assert np.abs(batch.solutions - 0.2 - 0.2 * algorithm.group_of[batch.nodes, None]).max() < 0.06


def test_agco_learns_which_sources_help():
    algorithm = started("agco", groups=1, init_fraction=0)
    fill(algorithm, np.full(100, 0.5))
    for round_ in range(2, 20):
        batch = step(algorithm, lambda batch, best=round_: np.where(batch.donors < 10, best, 0.0))
    assert (batch.donors < 10).mean() > 0.3  # by chance it would be 0.1


def test_cma_es_solves_an_ill_conditioned_problem_of_each_task():
    algorithm, scales = started("cma_es", tasks=20), np.logspace(0, 2, 10)

    def fitness(batch):
        offsets = batch.solutions - 0.3 - 0.4 * batch.tasks[:, :1]
        return -((scales * offsets.cumsum(axis=1)) ** 2).sum(axis=1)

    step(algorithm, fitness, rounds=600)
    assert algorithm.elites.fitness.min() > -1e-8


@pytest.mark.parametrize("name", ["random", "cma_es"])
def test_searches_without_transfer_share_the_budget_equally(name):
    algorithm = started(name, tasks=7)
    batches = [step(algorithm, lambda batch: batch.solutions[:, 0]) for _ in range(5)]
    assert np.ptp(np.bincount(np.concatenate([batch.nodes for batch in batches]))) <= 1
    assert (algorithm.elites.origins == np.arange(7)).all()


def test_lines_of_descent_spread_only_by_social_learning():
    options = {"tasks": 100, "evaluations": 5000, "algorithm": "monet"}
    alone, social = (monet_ros.optimize("arm", **options, settings={"p_ind": p}) for p in (1, 0.3))
    assert (alone.origins == np.arange(100)).all()
    assert len(set(social.origins)) < 50
