import math

import numpy as np
import pytest
from published import oracle

import monet_ros
from monet_ros.domains.built_in import get_domain


@pytest.mark.parametrize(
    ("table", "tolerance"),
    [("archery-published", 0), ("archery-computed", 0), ("arm-published", 1e-12)],
)
def test_scores_match_the_oracle(table, tolerance):
    domain = get_domain(table.split("-")[0])
    tasks, solutions, expected = oracle(table, domain)
    assert np.abs(domain.evaluate(tasks, solutions).fitness - expected).max() <= tolerance


def test_a_level_arrow_drops_by_whole_rings():
    # Over 7, 14 and 35 m it falls 0.049, 0.196 and 1.225 m; a wind of 10 adds 0.05 m sideways.
    tasks = [[7, 0], [14, 0], [35, 0], [7, 10]]
    assert monet_ros.evaluate("archery", tasks, np.full((4, 2), 0.5)).tolist() == [1, 0.7, 0, 0.9]


def test_an_arm_reaches_the_target_by_turning_its_first_joint():
    straight, turned = [0.5] * 10, [1.0] + [0.5] * 9
    fitness = monet_ros.evaluate("arm", [[1, 0.5], [2.5, math.sqrt(0.5)]], [straight, turned])
    assert fitness == pytest.approx([math.exp(-0.5), 1])


def test_spread_tasks_cover_the_ranges_evenly():
    tasks = get_domain("archery").spread_tasks(1024)
    counts, _, _ = np.histogram2d(*tasks.T, bins=4, range=[[5, 40], [-10, 10]])
    assert (counts == 64).all()


def test_a_misspelt_domain_suggests_the_right_one():
    with pytest.raises(monet_ros.InputError, match="Did you mean 'hexapod'"):
        get_domain("hexpod")
