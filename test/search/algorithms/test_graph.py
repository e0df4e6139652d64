import numpy as np
import pytest
from scipy.spatial.distance import cdist

from monet_ros import InputError
from monet_ros.search.algorithms import graph
from monet_ros.search.problem import draws_to_visit_all


@pytest.mark.parametrize(
    ("neighbors", "nodes", "count"),
    [
        ("5%", 5000, 250),
        ("7%", 100, 7),
        ("1.5%", 101, 2),
        ("100%", 10, 9),
        (32, 10, 9),
        ("5%", 1, 0),
    ],
)
def test_a_share_rounds_up_and_leaves_out_the_node_itself(neighbors, nodes, count):
    assert graph.neighbor_count(neighbors, nodes) == count


def test_closest_lists_the_nearest_first():
    points = np.random.default_rng(0).random((200, 3))
    assert (graph.closest(points, 7) == cdist(points, points).argsort()[:, 1:8]).all()


def test_a_node_is_not_its_own_neighbor_even_among_repeated_tasks():
    neighbors = graph.closest(np.zeros((20, 2)), 3)
    assert (neighbors != np.arange(20)[:, None]).all()


def test_distance_proportional_weighs_by_distance():
    rng, points = np.random.default_rng(0), np.array([[0.0], [1.0], [5.0]])
    drawn = [graph.distance_proportional(points, 1, rng)[0, 0] for _ in range(2000)]
    assert np.bincount(drawn) / 2000 == pytest.approx([0, 0.75, 0.25], abs=0.03)
    assert graph.distance_proportional(points, 2, rng).tolist() == [[1, 2], [0, 2], [1, 0]]


def test_random_neighbors_are_distinct_uniform_and_new_each_time():
    drawn = graph.random_neighbors(np.full(9000, 4), 10, 3, np.random.default_rng(0))
    assert (np.diff(np.sort(drawn)) > 0).all()
    assert np.bincount(drawn.ravel()) == pytest.approx([3000] * 4 + [0] + [3000] * 5, rel=0.05)


def test_a_graph_that_cannot_fit_is_refused_with_its_size():
    with pytest.raises(InputError, match="would need 50 GB"):
        graph.closest(np.zeros((500_000, 1)), 25_000)


def test_the_coupon_collectors_bound():
    assert [draws_to_visit_all(n, 0.99) for n in (5000, 2000)] == [65_612, 24_413]
