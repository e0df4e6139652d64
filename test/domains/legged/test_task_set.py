import numpy as np
import pytest
from scipy.spatial import KDTree

from monet_ros import InputError
from monet_ros.bodies.faults import KINDS
from monet_ros.domains.legged.domain import Legged
from monet_ros.domains.legged.task_set import fault_space


def variant(dog, kinds=KINDS, most_faults=1):
    design = dog.robots.design
    return Legged("dog", design, fault_space(design, kinds, most_faults))


def cases(space, tasks):
    return [tuple(row) for row in np.hstack(list(space.faults(tasks).values())).tolist()]


@pytest.mark.parametrize(
    ("kinds", "most_faults", "count"),
    [
        (KINDS, 1, 1 + 3 * 12 + 4),
        ((), 1, 1),
        (("lost",), {"lost": 2}, 1 + 12 + 6 * 9),
        (("lost", "short"), {"lost": 2}, 1 + 12 + 6 * 9 + 4),
        (("locked", "weak"), 2, 1 + 24 + 24 * 23 // 2 - 12),
    ],
)
def test_every_set_of_faults_has_a_task(dog, kinds, most_faults, count):
    domain = variant(dog, kinds, most_faults)
    for tasks in map(domain.spread_tasks, (count, domain.default_tasks)):
        assert len(set(cases(domain.space, tasks))) == count
        assert domain.space.departures(tasks[0]) == {}
        assert not domain.space.out_of_range(tasks).any()


@pytest.mark.parametrize("count", [41, 42, 100, 137, 500])
def test_a_count_of_tasks_is_met_with_no_repeats(dog, count):
    assert len(np.unique(dog.spread_tasks(count), axis=0)) == count


def test_too_few_tasks_and_too_many_faults_are_refused(dog):
    with pytest.raises(InputError, match=r"40 tasks are too few.* 41\."):
        dog.spread_tasks(40)
    with pytest.raises(InputError, match="most_faults allows some"):
        variant(dog, most_faults=5).spread_tasks(10**6)


def test_a_query_is_answered_with_its_own_fault_however_odd_its_numbers(dog):
    space, tasks = dog.space, dog.spread_tasks(dog.default_tasks)
    queries = [
        {f"{joint}.{name}": value for name, value in fault.items()} | {"payload": 30}
        for joint in space.hinges
        for fault in (
            *({"locked": 1, "angle": angle} for angle in (-50, -1, 0, 0.7, 3)),
            *({"strength": strength, "angle": 2} for strength in (0, 0.5, 0.999)),
            {"locked": 1, "strength": 0},
            {"lost": 1, "locked": 1, "strength": 0.5},
        )
    ] + [{f"{leg[-1]}.length": share} for leg in space.legs for share in (0.5, 0.999)]
    rows = np.array([space.row(query) for query in queries])
    _, found = KDTree(space.ranking_coordinates(tasks)).query(space.ranking_coordinates(rows))
    assert cases(space, tasks[found]) == cases(space, rows)


def test_a_locked_joint_gets_the_nearest_angle(archive):
    name = "FL_calf_joint.angle"
    stored = np.unique(archive.tasks[:, archive.space.names.index(name)])
    for angle in (-2.25, -1.9, -1.1):
        match = archive.lookup({"FL_calf_joint.locked": 1, name: angle})
        assert match.task[name] == stored[np.abs(stored - angle).argmin()]
        assert not match.out_of_range


def test_more_faults_than_the_archive_holds_get_the_graver_ones_gait_and_a_flag(archive):
    query = {"RL_thigh_joint.lost": 1, "FR_hip_joint.strength": 0.6}
    match = archive.lookup(query)
    assert match.out_of_range
    assert match.task["RL_thigh_joint.lost"] == 1
    assert "2 faults (1 weak, 1 lost)" in archive.space.why_out_of_range(archive.space.row(query))


def test_what_lies_beyond_a_lost_joint_is_no_further_fault(archive):
    lost = {"RL_thigh_joint.lost": 1}
    match = archive.lookup(lost | {"RL_calf_joint.lost": 1, "RL_calf_joint.length": 0.6})
    assert (match.task_index, match.distance) == (archive.lookup(lost).task_index, 0)
    assert not match.out_of_range


def test_a_kind_that_was_left_out_can_be_asked_for_and_is_flagged(dog):
    space = variant(dog, ("locked",)).space
    assert space.out_of_range(space.row({"FL_hip_joint.lost": 1}))
    assert not space.out_of_range(space.row({"FL_hip_joint.locked": 1}))


def test_each_gait_is_searched_on_the_queries_that_it_will_answer(dog):
    space, tasks = dog.space, dog.spread_tasks(dog.default_tasks)
    around = dog.surroundings(tasks)
    _, found = KDTree(space.ranking_coordinates(tasks)).query(space.ranking_coordinates(around))
    assert (found == np.arange(len(tasks))[:, None]).all()
    column = space.names.index("FL_hip_joint.angle")
    angles = np.sort(around[..., column].ravel())
    assert np.diff([space.low[column], *angles, space.high[column]]).max() < 0.05
