"""One limb as lines in space, with the measures of it that no frame, sign or zero can change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.feet import Foot, find_foot, line_of
from monet_ros.bodies.reading.frames import across, turning
from monet_ros.bodies.reading.model import Model
from monet_ros.bodies.reading.tags import UrdfJoint

_PARALLEL = 0.95
_UPRIGHT = 0.7


@dataclass(frozen=True, eq=False)
class Chain:
    joints: tuple[UrdfJoint, ...]
    origins: Floats
    axes: Floats
    foot: Foot
    foot_link: str | None = None
    """If the config names it."""

    @classmethod
    def of(
        cls,
        model: Model,
        names: Sequence[str],
        poses: Mapping[str, Floats],
        foot_link: str | None = None,
    ) -> "Chain | None":
        """None if nothing shows where it ends."""
        joints = tuple(model.tree.joints[name] for name in names)
        links = model.tree.carried(joints[-1].child, ())
        if (foot := find_foot(model, names[-1], links, poses, foot_link)) is None:
            return None
        origins, axes = zip(*(line_of(model, name, poses) for name in names), strict=True)
        return cls(joints, np.array(origins), np.array(axes), foot, foot_link)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(joint.name for joint in self.joints)

    @property
    def hip(self) -> Floats:
        return self.origins[0]

    @cached_property
    def anchors(self) -> Floats:
        """On each axis, the point that is nearest to the next anchor; the last is the foot."""
        points = [self.foot.center]
        for origin, axis in zip(self.origins[::-1], self.axes[::-1], strict=True):
            points.append(points[-1] - across(points[-1] - origin, axis))
        return np.array(points[::-1])

    def span(self, first: int = 0) -> float:
        """From a hinge to the foot, stretched."""
        return float(np.linalg.norm(np.diff(self.anchors[first:], axis=0), axis=1).sum())

    def are_parallel(self, first: int, second: int) -> bool:
        return bool(abs(self.axes[first] @ self.axes[second]) > _PARALLEL)

    def is_sprawled(self, up: Floats) -> bool:
        """Whether its first hinge swings it about the vertical, as an insect's does."""
        return bool(abs(self.axes[0] @ up) > _UPRIGHT)

    def thigh(self, up: Floats) -> int:
        """The first hinge that lifts the foot. One before it swings the leg's whole plane."""
        if self.is_sprawled(up):
            hinges = range(1, len(self.joints))
            return next((n for n in hinges if not self.are_parallel(0, n)), 1)
        return int(len(self.joints) > 2 and self.are_parallel(1, 2) and not self.are_parallel(0, 1))

    def bent(self, turns: Floats) -> Floats:
        """The anchors (n, hinges + 1, 3), after the hinges turn by (n, hinges)."""
        points = np.tile(self.anchors, (len(turns), 1, 1))
        for n in reversed(range(len(self.joints))):
            rotation = turning(self.axes[n], turns[:, n]).swapaxes(1, 2)
            points[:, n + 1 :] = (points[:, n + 1 :] - self.origins[n]) @ rotation + self.origins[n]
        return points
