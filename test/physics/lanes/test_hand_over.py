"""Training episodes in which another controller drives until the fault is named."""

import numpy as np

from monet_ros import Archive
from monet_ros.bodies.design import Design
from monet_ros.domains.legged.randomization import TICKS_A_SEGMENT, Conditions
from monet_ros.domains.legged.robots import Robots
from monet_ros.domains.legged.walk_setup import walks_of
from monet_ros.gaits.feet.policy.residual_policy import for_kernels
from monet_ros.physics.lanes.walks import walk

DOG = Archive.load("dog")
ROBOTS = Robots(Design.from_description(DOG.robot), DOG.space)


def test_the_policy_is_off_from_the_strike_until_the_switch_and_only_then():
    one = np.ones(2)
    drawn = Conditions.drawn(np.random.default_rng(0), 1, 12, ROBOTS.distributions)
    conditions = Conditions._make(np.repeat(field, 2, axis=0) for field in drawn)._replace(
        uses_policy=one,
        senses_tilt=one,
        starts_in_stride=one,
        commands=np.tile([1.0, 0, 0], (2, 14, 1)),
        pushes=np.zeros((2, 14, 3)),
        strike_ticks=4 * TICKS_A_SEGMENT * one,
        reaction_ticks=6 * TICKS_A_SEGMENT * one,
        is_handed_over=np.array([0.0, 1.0]),
    )
    whole = DOG.solutions[[0, 0]]
    walks = walks_of(
        *ROBOTS.batch(DOG.tasks[[0, 0]]), whole, conditions, ROBOTS.design.speed, whole_gait=whole
    )
    ours, handed_over = walk(walks, TICKS_A_SEGMENT, for_kernels(DOG.residual_policy))[0].residual
    assert np.array_equal(ours[:4], handed_over[:4])
    assert handed_over[9] < 0.01 * ours[9]
    assert handed_over[-1] > 0.2 * ours[-1]
