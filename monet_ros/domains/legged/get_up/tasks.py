"""The bodies that get motions of their own, and the graph along which they share them."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.legged.mirror import symmetry, twin_hinges
from monet_ros.domains.legged.robots import Robots
from monet_ros.domains.legged.task_set import TaskSet
from monet_ros.gaits.get_up.motions import MIRRORED_LYING, Lying
from monet_ros.gaits.get_up.sequence import RestPoses
from monet_ros.tasks.fault_space import ANY_KIND

_WIDEST_SWING = 2.6  # radians from standing, for a joint with no limits
_NEAR_STOP = 0.05


class GetUpTasks:
    """The whole robot, which is first, and each single fault, on the nominal build.

    Task number 4 · body + way is that body, lying that way.
    """

    def __init__(self, robots: Robots) -> None:
        space, body = robots.space, robots.design.nominal
        self.robots, self.bodies = robots, _single_faults(robots)
        limits = np.array([(hinge.lower, hinge.upper) for hinge in body.hinges]).T
        inside = np.minimum(_NEAR_STOP, np.ptp(limits, axis=0) / 4) * [[1], [-1]]
        self.ranges: Floats = (limits + inside).clip(*(body.stand + _WIDEST_SWING * np.c_[-1, 1].T))
        """(2, hinges), of key poses."""

        points = space.ranking_coordinates(self.bodies)
        tree, numbers = KDTree(points), np.arange(len(points))
        self.neighbors: Ints = tree.query(points, k=numbers + 1)[1]
        """For each body, all bodies from itself to the least like it."""
        self._twin_hinges, twins = twin_hinges(body), numbers
        has_twin = np.zeros(len(points), dtype=bool)
        if mirror := symmetry(body, space):
            twins = tree.query(space.ranking_coordinates(mirror.mirror_tasks(self.bodies)))[1]
            has_twin = twins[twins] == numbers
        images = len(Lying) * twins[:, None] + MIRRORED_LYING
        own = np.arange(images.size).reshape(images.shape)
        self.twins: Ints = np.where(has_twin[:, None], images, own).ravel()
        """Each task's mirror image, or else itself."""
        self.twin_bodies: Ints = np.where(has_twin, twins, numbers)

    def __len__(self) -> int:
        return len(self.twins)

    @cached_property
    def rest(self) -> RestPoses:
        """Each has a row for each body."""
        from monet_ros.gaits.feet.sitting import rest_poses  # which loads Numba

        return rest_poses(self.robots.design.nominal, self.robots.batch(self.bodies)[1])

    def random_poses(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.uniform(self.ranges[0], self.ranges[1], (count, self.ranges.shape[1]))

    def for_twin(self, key_poses: Floats) -> Floats:
        """All motions of one body, for its mirror image."""
        return self.mirrored(key_poses[MIRRORED_LYING])

    def mirrored(self, poses: Floats) -> Floats:
        """Angles (..., hinges) with left and right exchanged, if the robot's sides are alike."""
        if self._twin_hinges is None:
            return poses
        (twins, signs), stand = self._twin_hinges, self.robots.design.nominal.stand
        return (stand + signs * (poses - stand)[..., twins]).clip(*self.ranges)


def _single_faults(robots: Robots) -> Floats:
    """The likeliest first, for a run that has no time for all."""
    space = robots.space
    singles = TaskSet(replace(space, most_faults={ANY_KIND: 1}), ())
    bodies = singles.spread(singles.default_count)
    faults = robots.batch(bodies)[1]
    swing = np.abs(faults.angle - robots.design.nominal.stand)
    rarity = faults.is_hurt * np.where(faults.locked, 1 + swing, 1 + 4 * faults.strength)
    return bodies[np.argsort(rarity.max(axis=1), kind="stable")]
