"""Time the compiled cartpole against a Gymnasium loop, on one core.

Both score the same balancing policies, so that nearly every rollout lasts its 1,000 steps.
"""

import time

import gymnasium
import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.small.cartpole import Cartpole

GYMNASIUM_EVALUATIONS, COMPILED_EVALUATIONS = 20, 20_000


def in_gymnasium(task: Floats, solution: Floats) -> float:
    env = gymnasium.make("CartPole-v1", max_episode_steps=1000)
    pole = env.unwrapped
    pole.masspole, pole.length = task
    pole.total_mass = pole.masspole + pole.masscart
    pole.polemass_length = pole.masspole * pole.length
    hidden, output = solution[:10].reshape(2, 5), solution[10:].reshape(2, 3)
    steps = 0
    for seed in range(10):
        seen, done = env.reset(seed=seed)[0], False
        while not done:
            logits = output[:, 0] + output[:, 1:] @ np.tanh(hidden[:, 0] + hidden[:, 1:] @ seen)
            seen, _, fell, timed_out, _ = env.step(int(logits[1] >= logits[0]))
            steps, done = steps + 1, fell or timed_out
    return steps / 10


def main() -> None:
    domain, rng = Cartpole(), np.random.default_rng(0)
    tasks = domain.spread_tasks(COMPILED_EVALUATIONS)
    balancing = [0, 0.02, 0.08, 0.9, 0.5] * 2 + [0.5, 0, 0, 0.5, 0.9, 0.9]
    solutions = balancing + rng.uniform(0, 0.002, (len(tasks), domain.genes))
    domain.evaluate(tasks[:1], solutions[:1])  # compiles

    start = time.process_time()
    steps = domain.evaluate(tasks, solutions).fitness
    compiled = (time.process_time() - start) / len(tasks)
    start = time.process_time()
    expected = [in_gymnasium(tasks[i], solutions[i]) for i in range(GYMNASIUM_EVALUATIONS)]
    loop = (time.process_time() - start) / len(expected)

    agreeing = np.sum(steps[: len(expected)] == expected)
    print(f"Gymnasium  {loop * 1e3:8.1f} ms an evaluation, mean {np.mean(expected):.0f} steps")
    print(f"compiled   {compiled * 1e3:8.4f} ms an evaluation, mean {steps.mean():.0f} steps")
    print(f"ratio      {loop / compiled:8.0f}")
    print(f"equal scores on {agreeing} of {len(expected)}")
    print(f"10^6 such evaluations take {compiled * 1e6:.0f} s of one core")


if __name__ == "__main__":
    main()
