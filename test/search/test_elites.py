import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from monet_ros.domains.base import Scores
from monet_ros.search.elites import NO_NODE, Elites


def offer(elites, nodes, fitness, **options):
    """Each candidate's only gene is its place in the batch."""
    candidates = elites.candidates(np.array(nodes), np.arange(len(nodes), dtype=float)[:, None])
    return elites.offer(candidates, Scores.of(np.array(fitness, dtype=float)), **options)


def empty():
    return Elites(np.zeros((3, 1)), genes=1, traits=0)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(NO_NODE, 2), st.sampled_from([-1, 0, 1, 2, np.nan, np.inf])),
        min_size=1,
    )
)
def test_a_batch_ends_as_if_its_candidates_had_come_one_by_one(batch):
    elites = empty()
    offer(elites, *zip(*batch, strict=True))
    best = {}
    for place, (node, fitness) in enumerate(batch):
        if node != NO_NODE and np.isfinite(fitness) and fitness >= best.get(node, (-9,))[0]:
            best[node] = fitness, place
    held = np.flatnonzero(elites.filled)
    assert {node: (elites.fitness[node], elites.solutions[node, 0]) for node in held} == best


def test_an_equal_candidate_replaces_the_elite_unless_replacement_is_strict():
    elites = empty()
    offer(elites, [0], [1])
    assert offer(elites, [0], [1]).tolist() == [True]
    assert offer(elites, [0], [1], strict=True).tolist() == [False]
