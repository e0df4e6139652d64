import subprocess
import sys

import numpy as np
import pytest
from published import oracle

from monet_ros.domains.hexapod.paper import Hexapod

DOMAIN = Hexapod()
NOMINAL = DOMAIN.space.row({})[None, :12]
TRIPOD = np.array(
    [
        [0.9, (0.75 + leg % 2 / 2 + leg // 3 / 2) % 1, 0.5, 0.3, (0.5 + leg % 2 / 2) % 1, 0.5]
        for leg in range(6)
    ]
).reshape(1, 36)


@pytest.mark.parametrize("table", ["hexapod-published", "hexapod-computed"])
def test_every_third_score_of_the_oracle_is_matched(table):
    tasks, solutions, expected = (column[::3] for column in oracle(table, DOMAIN))
    assert DOMAIN.evaluate(tasks, solutions).fitness == pytest.approx(expected, abs=1e-6)


def test_a_tripod_gait_walks_with_each_foot_down_part_of_the_time():
    fitness, contacts = DOMAIN.evaluate(NOMINAL, TRIPOD)
    assert fitness[0] == pytest.approx(0.532109382, abs=1e-6)
    assert ((contacts > 0) & (contacts <= 0.5)).all()  # sent down for half of it, and it bounces


def test_a_score_does_not_depend_on_what_ran_before():
    tasks = np.vstack([NOMINAL, DOMAIN.spread_tasks(2), NOMINAL])
    solutions = np.vstack([TRIPOD, np.random.default_rng(0).random((2, 36)), TRIPOD])
    fitness = DOMAIN.evaluate(tasks, solutions).fitness
    assert fitness[0] == fitness[-1]


@pytest.mark.parametrize("gene", [-0.01, 1.01, np.nan])
def test_a_gene_out_of_bounds_scores_zero(gene):
    assert DOMAIN.evaluate(NOMINAL, np.where(np.arange(36) == 7, gene, TRIPOD)).fitness == [0]


def test_a_lost_leg_is_simulated_and_flagged():
    row = DOMAIN.space.row({"lost_2": 1})
    assert DOMAIN.space.out_of_range(row)
    standing = DOMAIN.evaluate(row[None], np.zeros((1, 36)))
    assert list(standing.traits[0] > 0)[1:5] == [True, False, True, True]


def test_naming_the_domains_loads_no_simulator():
    code = (
        "import sys, monet_ros.domains.hexapod.paper as b, monet_ros.domains.hexapod.damage as d;"
        "b.Hexapod(), d.HexapodDamage();"
        "print({'pybullet', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
