"""Does Pendulum's archive beat the best single policy on tasks that it never saw?

The single policy is the archive's elite with the best mean on those very tasks, in hindsight.
Both are then also tried from starts that the search never saw.
"""

import argparse

import gymnasium
import numpy as np

import monet_ros

CONFIG, FRESH_STARTS = "examples/pendulum.yaml", 16


def fresh_return(
    archive: monet_ros.Archive, chosen: np.ndarray, task: np.ndarray, seed: int
) -> float:
    """On `task`, of the policy that the archive has for `chosen`."""
    act = archive.policy(archive.space.named(chosen))
    env, total = gymnasium.make("Pendulum-v1").unwrapped, 0.0
    env.m, env.l = task
    for episode in range(FRESH_STARTS):
        observation, _ = env.reset(seed=1000 + FRESH_STARTS * seed + episode)
        for _ in range(200):
            observation, reward, *_ = env.step(act(observation))
            total += reward
    return total / FRESH_STARTS


def report(title: str, looked_up: np.ndarray, single: np.ndarray) -> None:
    gain = np.subtract(looked_up, single)
    print(
        f"{title}: looked up {np.mean(looked_up):.0f}, best single policy {np.mean(single):.0f}, "
        f"gain {gain.mean():.0f} ± {gain.std(ddof=1) / len(gain) ** 0.5:.0f} (standard error)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", help=f"from: monet optimize {CONFIG}")
    parser.add_argument("--tasks", type=int, default=50)
    options = parser.parse_args()
    archive = monet_ros.Archive.load(options.archive)
    space, count = archive.space, options.tasks
    unseen = np.random.default_rng(0).uniform(space.low, space.high, (count, len(space)))
    pairs = np.tile(unseen, (len(archive), 1)), np.repeat(archive.solutions, count, axis=0)
    scores = monet_ros.evaluate(CONFIG, *pairs).reshape(len(archive), count)
    nearest = [archive.lookup(space.named(task)).task_index for task in unseen]
    best = [scores.mean(axis=1).argmax()] * count
    print(archive)
    report("the domain's starts", *(scores[nodes, np.arange(count)] for nodes in (nearest, best)))
    fresh = [
        [fresh_return(archive, archive.tasks[n], unseen[row], row) for row, n in enumerate(nodes)]
        for nodes in (nearest, best)
    ]
    report("fresh starts", *np.array(fresh))


if __name__ == "__main__":
    main()
