import numpy as np
import pytest

from monet_ros import InputError
from monet_ros.tasks.space import Parameter, TaskSpace

SPACE = TaskSpace(
    (
        Parameter("shin", 0.1, 0.2, "m", nominal=0.15, possible=(0.01, 2), unless="lost"),
        Parameter("mass", 1, 5, "kg"),
        Parameter("lost", 0, 1, nominal=0, switch=True),
    ),
    held=(Parameter("wet", 0, 0, nominal=0, switch=True),),
)


def test_a_parameter_left_out_is_nominal():
    assert SPACE.row({"mass": 2}).tolist() == [0.15, 2, 0, 0]


@pytest.mark.parametrize(
    ("task", "message"),
    [
        ({}, "mass is missing"),
        ({"mass": 2, "shinn": 0.1}, "Did you mean 'shin'"),
        ({"mass": float("nan")}, "mass is nan; give a finite number"),
        ({"mass": "heavy"}, "give a number"),
        ({"mass": 2, "lost": 0.5}, "give 0 or 1"),
        ({"mass": 2, "shin": 140}, "Is it in millimetres"),
    ],
)
def test_an_impossible_task_is_refused_by_name(task, message):
    with pytest.raises(InputError, match=message):
        SPACE.row(task)


def test_names_and_values_must_pair_up():
    with pytest.raises(InputError, match="2 names but 1 values"):
        SPACE.row_from_pairs(["mass", "shin"], [1.0])
    with pytest.raises(InputError, match="mass is given twice"):
        SPACE.row_from_pairs(["mass", "mass"], [1.0, 2.0])


@pytest.mark.parametrize(
    ("task", "flagged"),
    [
        ({"mass": 5}, False),
        ({"mass": 2, "shin": float(np.float32(0.2))}, False),
        ({"mass": 5.1}, True),
        ({"mass": 2, "wet": 1}, True),
        ({"mass": 2, "shin": 0.5, "lost": 1}, False),
    ],
)
def test_a_possible_task_outside_the_ranges_is_flagged(task, flagged):
    row = SPACE.row(task)
    assert SPACE.out_of_range(row) == flagged
    assert (SPACE.why_out_of_range(row) is not None) == flagged


def test_distance_scales_by_the_ranges_and_ignores_what_is_lost():
    scaled = SPACE.scaled(np.array([[0.2, 2, 0], [0.2, 2, 1]]))
    assert scaled == pytest.approx(np.array([[1, 0.25, 0], [0.5, 0.25, 1]]))
