import numpy as np
import pytest
from published import published

import monet_ros
from monet_ros.domains.base import Scores
from monet_ros.domains.small.arm import Arm
from monet_ros.search.algorithms.monet import Monet, MonetSettings

PAIR = np.array([[0.2, 0.2], [0.8, 0.8]])


def monet_with(filled, tasks=PAIR, **settings):
    """Node n, if filled, holds genes that are all 0.3 + 0.4 n."""
    monet = Monet(Arm(), tasks, MonetSettings(init_fraction=0, **settings), seed=0)
    nodes = np.array(filled, dtype=int)
    held = monet.elites.candidates(nodes, np.tile(0.3 + 0.4 * nodes[:, None], 10))
    monet.tell(held, Scores(np.ones(len(nodes)), np.zeros((len(nodes), 2))))
    return monet


def genes_for(node, candidates):
    return candidates.solutions[candidates.nodes == node]


def test_alone_a_filled_node_mutates_and_an_empty_one_starts_at_random():
    candidates = monet_with([0], p_ind=1).ask(400, 0)
    assert genes_for(0, candidates).mean() == pytest.approx(0.3, abs=0.01)
    assert genes_for(0, candidates).std() == pytest.approx(0.05, abs=0.005)
    assert genes_for(1, candidates).std() == pytest.approx(12**-0.5, abs=0.02)


def test_an_empty_node_copies_its_neighbor_and_a_filled_one_skips_an_empty_neighbor():
    candidates = monet_with([0], p_ind=0).ask(400, 0)
    assert (candidates.nodes == 1).all()
    assert (candidates.solutions == 0.3).all()


def test_two_empty_nodes_start_at_random():
    assert monet_with([], p_ind=0).ask(400, 0).solutions.std() == pytest.approx(12**-0.5, abs=0.02)


def test_two_filled_nodes_cross():
    genes = genes_for(0, monet_with([0, 1], p_ind=0).ask(400, 0))
    assert np.quantile(genes, [0.25, 0.75]) == pytest.approx([0.3, 0.7], abs=0.01)


def test_a_lone_task_learns_alone():
    candidates = monet_with([0], tasks=PAIR[:1], p_ind=0).ask(100, 0)
    assert candidates.solutions.std() == pytest.approx(0.05, abs=0.005)


def test_the_start_scores_a_share_of_the_tasks():
    monet = Monet(Arm(), Arm().spread_tasks(300), MonetSettings(), seed=0)
    assert monet.ask(500, 0).size == 30


@pytest.mark.parametrize(
    "settings",
    [
        {"neighborhood": "random"},
        {"neighborhood": "distance_proportional"},
        *({"strategy": name} for name in ("random", "fitness_proportional", "least_similar")),
        {"mutation": "polynomial"},
        *({"crossover": name} for name in ("iso_line", "regression", "copy")),
        {"batch_size": 1},
    ],
    ids=str,
)
def test_each_setting_changes_the_search_and_still_learns(settings):
    options = {"tasks": 100, "evaluations": 3000, "algorithm": "monet"}
    changed = monet_ros.optimize("arm", settings=settings, **options)
    assert changed.mean_fitness != monet_ros.optimize("arm", **options).mean_fitness
    assert changed.mean_fitness > 0.63  # a straight arm scores 0.56


@pytest.mark.parametrize(
    ("domain", "final", "auc"), [("archery", 0.996, 0.976), ("arm", 0.77, 0.763)]
)
def test_the_defaults_reproduce_the_paper(domain, final, auc):
    archive = monet_ros.optimize(domain, tasks=published(f"tasks/{domain}.csv"), algorithm="monet")
    assert archive.mean_fitness == pytest.approx(final, abs=0.003)
    assert archive.auc == pytest.approx(auc, abs=0.005)
