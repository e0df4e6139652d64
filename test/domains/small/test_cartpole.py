import gymnasium
import numpy as np
import pytest
from published import oracle

from monet_ros.domains.small.cartpole import Cartpole

BALANCING = np.array([0, 0.02, 0.08, 0.9, 0.5] * 2 + [0.5, 0, 0, 0.5, 0.9, 0.9])


def steps_in_gymnasium(task, solution, seed):
    env = gymnasium.make("CartPole-v1", max_episode_steps=1000)
    pole = env.unwrapped
    pole.masspole, pole.length = task
    pole.total_mass, pole.polemass_length = task[0] + pole.masscart, task[0] * task[1]
    seen, _ = env.reset(seed=seed)
    for step in range(1, 1001):
        hidden = np.tanh(solution[:10].reshape(2, 5) @ [1, *seen])
        left, right = solution[10:].reshape(2, 3) @ [1, *hidden]
        seen, _, fell, _, _ = env.step(int(right >= left))
        if fell:
            return step
    return 1000


@pytest.fixture(scope="module")
def candidates():
    """Policies from those that balance to those that fall at once."""
    noise = np.random.default_rng(0).random((12, 16)) * np.geomspace(1e-3, 1, 12)[:, None]
    return Cartpole().spread_tasks(12), np.clip(BALANCING + noise, 0, 1)


def test_scores_equal_those_of_gymnasium(candidates):
    expected = [
        np.mean([steps_in_gymnasium(task, solution, seed) for seed in range(10)])
        for task, solution in zip(*candidates, strict=True)
    ]
    assert min(expected) < 50
    assert max(expected) == 1000
    fitness = Cartpole().evaluate(*candidates).fitness
    assert np.sum(fitness != expected) <= 1  # one wobbles, so a sine's last bit can flip a push
    assert fitness.mean() == pytest.approx(np.mean(expected), rel=0.01)


def test_scores_agree_with_the_oracle():
    tasks, solutions, expected = oracle("cartpole-computed", Cartpole())
    fitness = Cartpole().evaluate(tasks, solutions).fitness
    assert np.mean(fitness == expected) >= 0.94
    assert fitness.mean() == pytest.approx(expected.mean(), rel=0.01)


def test_a_score_does_not_depend_on_the_batch(candidates):
    tasks, solutions = candidates
    rows = np.random.default_rng(1).integers(len(tasks), size=5000)
    alone = [Cartpole().evaluate(tasks[[i]], solutions[[i]]).fitness[0] for i in range(len(tasks))]
    together = Cartpole().evaluate(tasks[rows], solutions[rows]).fitness
    assert np.array_equal(together, np.take(alone, rows))


def test_equal_logits_push_right():
    task, tied = np.array([0.1, 0.5]), np.full(16, 0.3)
    expected = np.mean([steps_in_gymnasium(task, tied, seed) for seed in range(10)])
    assert Cartpole().evaluate(task[None], tied[None]).fitness == [expected]


def test_an_empty_batch_has_no_scores():
    assert Cartpole().evaluate(np.empty((0, 2)), np.empty((0, 16))).fitness.shape == (0,)
