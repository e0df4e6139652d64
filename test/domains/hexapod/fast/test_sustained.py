import numpy as np
import pytest

from monet_ros.domains.hexapod.damage import HexapodDamage

pytest.importorskip("numba")

DOMAIN = HexapodDamage()
TASKS = DOMAIN.spread_tasks(36)[22:]
SOLUTIONS = np.random.default_rng(0).uniform(0.4, 0.6, (len(TASKS), DOMAIN.genes))


def test_it_agrees_with_pybullet():
    fast = DOMAIN.fast_model().evaluate(TASKS, SOLUTIONS)
    reference = DOMAIN.evaluate(TASKS, SOLUTIONS)
    assert np.ptp(reference.fitness) > 0.3
    assert np.median(np.abs(fast.fitness - reference.fitness)) < 0.03
    assert np.median(np.abs(fast.traits - reference.traits), axis=0).max() < 0.05


def test_a_score_does_not_depend_on_the_rest_of_the_batch():
    model = DOMAIN.fast_model()
    alone = model.evaluate(TASKS[5:6], SOLUTIONS[5:6]).fitness
    assert alone == pytest.approx(model.evaluate(TASKS, SOLUTIONS).fitness[5], abs=1e-12)


def test_a_margin_counts_against_tilted_walks():
    model = DOMAIN.fast_model()
    model.prepare()
    plain, wary = (model.evaluate(TASKS, SOLUTIONS, margin).fitness for margin in (0, 1))
    assert model.is_ready()
    assert (wary <= plain).all()
    assert (wary < plain).any()
