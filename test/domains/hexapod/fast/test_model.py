import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from published import oracle

from monet_ros.domains.hexapod.paper import Hexapod

HEXAPOD = Hexapod()
NOMINAL = HEXAPOD.space.row({})


def tripod(lift=0.3):
    """Alternate legs step together. The right hips turn the other way."""
    return np.ravel(
        [
            (0.8, (leg / 2 + 0.25 + (leg > 2) / 2) % 1, 0.5, lift, leg / 2 % 1, 0.5)
            for leg in range(6)
        ]
    )


@pytest.fixture(scope="module")
def model():
    return HEXAPOD.fast_model()


@pytest.fixture(scope="module")
def mixed():
    """Bodies with and without lost legs, and gaits that stop at all times or never."""
    rng = np.random.default_rng(0)
    tasks = np.hstack([HEXAPOD.spread_tasks(40), rng.random((40, 6)) < 0.15])
    return tasks, np.where(np.arange(40)[:, None] % 2, tripod(), rng.random((40, 36)))


@pytest.mark.parametrize("table", ["hexapod-published", "hexapod-computed"])
def test_the_median_error_on_the_oracle_is_under_two_centimetres(model, table):
    tasks, solutions, expected = oracle(table, HEXAPOD)
    assert np.median(np.abs(model.evaluate(tasks, solutions).fitness - expected)) < 0.02


def test_most_walks_match_pybullet(model, mixed):
    pairs = [column[:16] for column in mixed]
    fast, reference = model.evaluate(*pairs), HEXAPOD.evaluate(*pairs)
    error = np.median(np.abs(fast.fitness - reference.fitness))
    assert error < 0.1 * np.median(np.abs(reference.fitness))
    assert np.abs(fast.traits - reference.traits).mean() < 0.03 < reference.traits.mean()


def test_a_score_is_the_same_to_the_bit_alone_and_in_any_batch(mixed):
    tasks, solutions = mixed
    order = np.random.default_rng(1).permutation(len(tasks))
    shuffled = HEXAPOD.fast_model().evaluate(tasks[order], solutions[order])
    for place, row in enumerate(order):
        alone = HEXAPOD.fast_model().evaluate(tasks[[row]], solutions[[row]])
        assert alone.fitness[0] == shuffled.fitness[place]
        assert np.array_equal(alone.traits[0], shuffled.traits[place])


def test_threads_and_remembered_bodies_change_no_score(model, mixed):
    expected = HEXAPOD.fast_model().evaluate(*mixed).fitness
    with ThreadPoolExecutor(4) as threads:
        for scores in threads.map(lambda _: model.evaluate(*mixed), range(8)):
            assert np.array_equal(scores.fitness, expected)


def test_the_length_of_a_lost_leg_does_not_matter(model):
    tasks = [HEXAPOD.space.row({"lost_1": 1, "tibia_1": length}) for length in (0.1, 0.9)]
    short, long = model.evaluate(np.array(tasks), np.tile(tripod(), (2, 1))).fitness
    assert short == long


def test_a_margin_ends_only_the_walks_that_come_near_a_limit(model, mixed):
    plain, wary = (model.evaluate(*mixed, margin).fitness for margin in (0, 1))
    assert 0.2 < np.mean(plain != wary) < 0.9
    steady = NOMINAL[None], tripod()[None]
    assert model.evaluate(*steady, 1).fitness == model.evaluate(*steady).fitness


def test_a_margin_does_not_lock_out_a_body_that_starts_near_the_limit(model):
    from monet_ros.domains.hexapod.fast.episode import SettledBodies, walk

    tasks = np.tile(NOMINAL, (64, 1))
    tasks[:, :3], tasks[:, 3:6] = np.linspace(0.2, 0.3, 64)[:, None], 0.1
    robots = SettledBodies()(tasks)
    lean = np.abs(robots.angles).max(axis=1) / (np.pi / 8)
    near = (lean > 0.93) & (lean < 0.97)
    walk(robots, np.zeros((64, 36)), margin=1, roughly=False)
    assert near.any()
    assert robots.running[near].all()


@pytest.mark.parametrize("gene", [-0.01, 1.01, np.nan])
def test_a_gene_outside_its_range_scores_zero(model, gene):
    solutions = np.tile(tripod(), (2, 1))
    solutions[0, 5] = gene
    invalid, valid = model.evaluate(np.tile(NOMINAL, (2, 1)), solutions).fitness
    assert invalid == 0 != valid


def test_bodies_far_outside_the_ranges_get_finite_scores(model):
    rng = np.random.default_rng(0)
    tasks = np.hstack([rng.choice([0.005, 0.14, 0.4], (64, 12)), rng.random((64, 6)) < 0.5])
    tasks[0, 12:] = 1
    assert np.isfinite(model.evaluate(tasks, rng.random((64, 36))).fitness).all()


def test_compiled_code_is_loaded_only_by_preparing(model):
    model.prepare()  # so that the other process finds the code on disk
    script = """
import sys
from monet_ros.domains.hexapod.paper import Hexapod
model = Hexapod().fast_model()
print(model.is_ready(), "monet_ros.simd" in sys.modules)
model.prepare()
print(Hexapod().fast_model().is_ready(), "monet_ros.simd" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["False", "False", "True", "True"]
