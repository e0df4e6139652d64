"""When a screened run verifies, on a made-up clock."""

import numpy as np
import pytest

from monet_ros.search.budget import Budget
from monet_ros.search.run.progress import Estimate, Progress
from monet_ros.search.screening.schedule import VerificationSchedule

SPEEDUP = 20


def course(nodes, seconds, episode, by_count=False, spreads_at=0.0):
    """The share of the run at which each verification ends, and the share that goes to search."""
    evaluations = int((seconds / episode - 2.2 * nodes) * SPEEDUP) if by_count else None
    budget = Budget(evaluations, None if by_count else seconds)
    schedule, ends = VerificationSchedule(nodes, SPEEDUP, 128), []
    while not budget.exhausted:
        if count := schedule.due(budget, schedule.search_spent(budget) >= spreads_at):
            schedule.begin(budget)
            budget._seconds += count * episode
            budget.reference += count
            schedule.end(budget, count)
            ends += [budget.seconds] * count
        else:
            count = int(min(128, schedule.room_to_search(budget)))
            budget._seconds += count * episode / SPEEDUP
            budget.fast += count
    return np.array(ends) / budget.seconds, budget.fast * episode / SPEEDUP / budget.seconds


@pytest.mark.parametrize("by_count", [False, True])
@pytest.mark.parametrize(("nodes", "seconds"), [(500, 300), (2000, 900), (200, 600), (20, 1800)])
def test_every_node_is_verified_well_before_halfway_and_again_at_the_end(nodes, seconds, by_count):
    ends, searched = course(nodes, seconds, 0.09, by_count)
    assert ends[nodes - 1] < 0.42
    assert (ends > 0.72).sum() > nodes
    assert searched > min(0.89, 0.99 - 2.2 * nodes * 0.09 / seconds)


def test_a_long_run_verifies_sooner_but_waits_for_the_algorithm():
    assert course(20, 1800, 0.09)[0][19] < 0.06
    assert 0.18 < course(20, 1800, 0.09, spreads_at=0.2)[0][19] < 0.22
    assert course(20, 1800, 0.09, spreads_at=0.9)[0][19] < 0.42


def test_a_run_that_can_afford_one_pass_keeps_it_for_the_end():
    ends, searched = course(2000, 300, 0.09)
    assert (ends > 0.3).sum() > 2000
    assert searched > 0.29


def test_an_early_pass_that_was_never_made_does_not_count_as_work_to_come():
    budget = Budget(200_000, None)
    budget.fast, budget.reference = 198_400, 800
    spent = VerificationSchedule(1370, 500, 2048).effort_spent(budget)
    assert spent == pytest.approx((198_400 + 500 * 800) / (198_400 + 500 * 1600), abs=0.001)


@pytest.mark.parametrize(
    ("stored", "estimate", "shown"),
    [
        ((0.74, 0.097), None, "mean fitness 0.74 m on 9% of tasks"),
        ((0.74, 0.9999), None, "mean fitness 0.74 m on 99% of tasks"),
        ((0.01, 0.002), Estimate(0.9, 1), "estimated mean 0.9 m on all tasks, under 1% saved"),
        ((np.nan, 0), Estimate(np.nan, 0), "no solution yet, 0% saved"),
    ],
)
def test_progress_gives_one_mean_with_its_coverage_and_the_length_of_the_run(
    stored, estimate, shown
):
    progress = Progress(1000, 60.0, 0.2, 240.0, *stored, "m", estimate)
    assert str(progress) == f"{shown}, 04:00 left of 05:00"
