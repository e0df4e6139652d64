import numpy as np
import pytest
from scipy import stats

from monet_ros.search.algorithms import operators
from monet_ros.search.algorithms.neighbor_choice import choose_neighbor


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def many(*genes):
    return np.tile(genes, (20_000, 1))


def test_gaussian_moves_every_gene_by_sigma_and_clips(rng):
    children = operators.gaussian(many(0.5, 1.0), 0.05, rng)
    assert children[:, 0].std() == pytest.approx(0.05, rel=0.02)
    assert (children[:, 1] == 1).mean() == pytest.approx(0.5, abs=0.02)


def test_polynomial_steps_follow_debs_distribution(rng):
    children = operators.polynomial(many(0.3), rng)[:, 0]
    # Below the parent, the distribution function is (1 - step)^6, rescaled to the room there is.
    expected = 0.5 * (0.9**6 - 0.7**6) / (1 - 0.7**6)
    assert (children < 0.2).mean() == pytest.approx(expected, abs=0.01)
    assert 0 < children.min() < children.max() < 1


def test_sbx_spreads_as_deb_gives_it_and_keeps_shared_genes(rng):
    children = operators.sbx(many(0.45, 0.7, 0.0), many(0.55, 0.7, 0.4), rng)
    spread = np.abs(children[:, 0] - 0.5) / 0.05
    fit = stats.kstest(spread, lambda q: np.where(q <= 1, q**11 / 2, 1 - q**-11.0 / 2))
    assert fit.pvalue > 0.01
    assert (children[:, 0] < 0.5).mean() == pytest.approx(0.5, abs=0.02)
    assert (children[:, 1] == 0.7).all()
    assert (children[:, 2] > 0).all()  # bounded, so none piles up on the bound


def test_iso_line_shares_one_step_along_the_line(rng):
    steps = operators.iso_line(many(0.5, 0.5, 0.5), many(0.0, 0.0, 0.5), rng) - 0.5
    assert steps[:, 2].std() == pytest.approx(1 / 300, rel=0.02)
    assert np.cov(steps.T)[0, 1] == pytest.approx((0.5 * 20 / 300) ** 2, rel=0.05)


def test_regression_predicts_a_linear_relation_from_usable_sources(rng):
    offsets = np.tile([[0.1], [0.2], [0.3], [0.9]], (20_000, 1, 1))
    solutions = np.where(offsets < 0.5, 0.4 + 0.5 * offsets, np.nan)
    children = operators.regression(offsets, solutions, offsets[..., 0] < 0.5, rng)
    assert children.mean() == pytest.approx(0.4, abs=0.001)
    assert children.std() == pytest.approx(np.std([0.45, 0.5, 0.55]), rel=0.02)


@pytest.mark.parametrize(
    ("strategy", "fitness", "shares"),
    [
        ("best_fitness", [1, 3, -np.inf, 3, 2], [0, 1, 0, 0, 0]),
        ("random", [1, 3, -np.inf, 3, 2], [1, 1, 1, 1, 1]),
        ("fitness_proportional", [1, 3, -np.inf, 3, 2], [1, 3, 0, 3, 2]),
        ("fitness_proportional", [-2, -1, -np.inf, 1, -2], [0, 1, 0, 3, 0]),
        ("fitness_proportional", [-np.inf] * 5, [1, 0, 0, 0, 0]),
        ("most_similar", [1, 3, 0, 3, 2], [1, 1, 1, 0, 0]),
        ("least_similar", [1, 3, 0, 3, 2], [0, 0, 1, 1, 1]),
    ],
)
def test_each_strategy_chooses_its_neighbors(rng, strategy, fitness, shares):
    chosen = choose_neighbor(strategy, many(*range(5)), np.array(fitness, dtype=float), rng)
    expected = np.divide(shares, sum(shares))
    assert np.bincount(chosen, minlength=5) / len(chosen) == pytest.approx(expected, abs=0.015)
