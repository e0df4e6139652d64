"""Runs training episodes in the fast simulator."""

from collections.abc import Callable
from functools import partial

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.base import Experience
from monet_ros.domains.legged.mirror import twin_hinges
from monet_ros.domains.legged.randomization import TICKS_A_SEGMENT, Conditions
from monet_ros.domains.legged.robots import Robots
from monet_ros.domains.legged.training import curriculum
from monet_ros.domains.legged.training.bodies import TrainingBodies
from monet_ros.domains.legged.training.curriculum import Challenge, FaultCase
from monet_ros.domains.legged.training.reward import RewardScales, rewards_of
from monet_ros.domains.legged.training.scenarios import SEGMENTS, conditions_of
from monet_ros.domains.legged.walk_setup import walks_of
from monet_ros.gaits.feet.policy import inputs
from monet_ros.gaits.feet.policy.residual_policy import KernelPolicy, ResidualPolicy, for_kernels
from monet_ros.physics.lanes.privileged import FootTruth, TrunkTruth
from monet_ros.physics.lanes.walk_records import Walks
from monet_ros.physics.lanes.walks import walk
from monet_ros.physics.simulation.rig import ANGLE_NOISE, GYRO_NOISE

_EPISODES, _EPISODES_A_PART = 256, 32
_TICKS = SEGMENTS * TICKS_A_SEGMENT
_SHARES = np.array(  # by `FaultCase`, then by `Challenge`
    [(0.26, 0.44, 0.14, 0.16), (0.5, 0.38, 0.05, 0.07), (0.8, 0.2, 0, 0), (1, 0, 0, 0)]
)
_REACTION_TICKS = 6, 24  # from a fault until it is named
_HANDED_OVER, _OTHERS_GENE_SIGMA = 0.35, 0.12  # of the single sudden faults; from our own stride
_NOISIEST = 1.7  # times the noise of the test conditions
_FLIP = np.array([1, -1, 1], np.float32)
_MOST_DRIFT = 0.35  # of the command, in an episode that succeeds


class WalkingEnvironment:
    episodes_a_round = _EPISODES
    first_levels = curriculum.FIRST_LEVELS
    next_levels = staticmethod(curriculum.next_levels)

    def __init__(self, robots: Robots, tasks: Floats) -> None:
        body = robots.design.nominal
        self._robots, self._bodies = robots, TrainingBodies(robots, tasks)
        self._legs, self._hinges = len(body.legs), len(body.hinges)
        self._scales = RewardScales.of(robots.design)
        self.inputs = len(inputs.input_names(self._legs, self._hinges))
        self.actions = inputs.ACTIONS_A_LEG * self._legs
        privileged = len(TrunkTruth._fields) + self._legs * len(FootTruth._fields)
        self.observations = self.inputs + privileged
        twins, no_mirror = twin_hinges(body), (np.empty(0, int), np.empty(0))
        self.mirror = inputs.mirrored_inputs(self._legs, *twins) if twins else no_mirror

    def episodes(
        self, policy: ResidualPolicy, sigma: float, solutions: Floats, levels: Floats, seed: int
    ) -> list[Callable[[], Experience]]:
        rng = np.random.default_rng(seed)
        shares = self._bodies.shares[:, None] * _SHARES
        kinds = rng.choice(shares.size, _EPISODES, p=shares.ravel())
        # Stairs cost all the lanes of a group their time, so those episodes go together.
        kinds = kinds[np.argsort(kinds % len(Challenge) != Challenge.STAIRS, kind="stable")]
        case, challenge = np.divmod(kinds, len(Challenge))
        bodies, faults, gaits, whole_gait = self._bodies.draw(case, solutions, rng)
        conditions = conditions_of(self._robots, challenge, levels[case, challenge], rng)
        conditions = _with_sudden_faults(conditions, case, rng)
        others = _OTHERS_GENE_SIGMA * rng.standard_normal(gaits.shape)
        openings = (whole_gait + conditions.is_handed_over[:, None] * others).clip(0, 1)
        speed = self._robots.design.speed
        walks = walks_of(bodies, faults, gaits, conditions, speed, whole_gait=openings)
        run = partial(self._run, for_kernels(policy), sigma)
        parts = (slice(at, at + _EPISODES_A_PART) for at in range(0, _EPISODES, _EPISODES_A_PART))
        return [
            partial(run, walks.rows(rows), case[rows], challenge[rows], rng.integers(2**62))
            for rows in parts
        ]

    def in_words(self, levels: Floats) -> str:
        return f"policy at {levels[FaultCase.WHOLE].mean():.0%} of its course"

    def _run(
        self, policy: KernelPolicy, sigma: float, walks: Walks, case: Ints, kind: Ints, seed: int
    ) -> Experience:
        rng, shape = np.random.default_rng(seed), (len(case), _TICKS)
        sensors = np.append(np.full(self._hinges, ANGLE_NOISE), [GYRO_NOISE] * 2)
        sensors = sensors * rng.uniform(0, _NOISIEST, (len(case), 1))
        sigmas = np.hstack([sensors, np.full((len(case), self.actions), sigma)], dtype=np.float32)
        noise = rng.standard_normal((*shape, sigmas.shape[1]), np.float32)
        recording = np.zeros((*shape, self.observations + self.actions), np.float32)
        walk(walks, TICKS_A_SEGMENT, policy, noise * sigmas[:, None], recording)

        observations, means = recording[..., : self.observations], recording[..., -self.actions :]
        noise = noise[..., -self.actions :]
        seen = inputs.of_trunk_and_hinges(observations[..., : self.inputs], self._hinges)
        truth = np.moveaxis(observations[..., self.inputs :], -1, 0).copy()
        trunk = TrunkTruth(*truth[: len(TrunkTruth._fields)])
        of_feet = truth[len(trunk) :].reshape(self._legs, -1, *shape)
        feet = FootTruth(*np.moveaxis(of_feet, 0, -1))
        actions = (means + sigma * noise).reshape(*shape, self._legs, -1)
        is_mirrored = trunk.is_mirrored[..., None, None] > 0
        actions = np.where(is_mirrored, actions[:, :, ::-1] * _FLIP, actions)
        rewards = rewards_of(seen, trunk, feet, actions.reshape(*shape, -1), self._scales)

        asked = np.hypot(seen["command_ahead"], seen["command_left"]).mean(axis=1) / 4
        drift = np.hypot(trunk.drift_ahead, trunk.drift_left).mean(axis=1)
        keeps_up = drift < _MOST_DRIFT * np.maximum(asked, self._scales.cruise)
        keeps_up |= kind == Challenge.PUSH
        outcomes = curriculum.outcomes_of(case, kind, keeps_up & (trunk.is_up[:, -1] > 0))
        return Experience(observations, means, noise, trunk.is_up > 0, rewards, outcomes)


def _with_sudden_faults(conditions: Conditions, case: Ints, rng: np.random.Generator) -> Conditions:
    is_sudden, count = case >= FaultCase.SUDDEN_FAULT, len(case)
    return conditions._replace(
        strike_ticks=is_sudden * rng.uniform(25, 100, count).round(),
        reaction_ticks=np.where(is_sudden, rng.integers(*_REACTION_TICKS, count), -1),
        is_handed_over=1.0 * (case == FaultCase.SUDDEN_FAULT) * (rng.random(count) < _HANDED_OVER),
    )
