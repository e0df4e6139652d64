"""Plays gaits from Python, a tick at a time, alike to the last digit on every machine."""

import copy

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.bodies.body import MOST_HINGES, MOST_LEGS
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.skeleton import Skeleton
from monet_ros.gaits.feet.plan import plan_gaits
from monet_ros.gaits.feet.records import Feeling, Motion, Pivot, Rhythm, Stride, Twist
from monet_ros.gaits.feet.tick import TICKS_TO_SETTLE, advanced, aim
from monet_ros.simd.compiling import in_groups, kernel
from monet_ros.simd.lanes import FLOAT64, leaves
from monet_ros.simd.memory import gather, record_type, scatter, stack

_RHYTHM, _STRIDE, _PIVOT, _MOTION, _TWIST, _FEELING = (
    record_type(record, FLOAT64) for record in (Rhythm, Stride, Pivot, Motion, Twist, Feeling)
)
_ALL_HINGES = MOST_LEGS * MOST_HINGES


class FeetPlayer:
    """A batch of gaits, each on its own body. It starts standing."""

    def __init__(self, bodies: Skeleton, faults: Faults, solutions: Floats, speed: float) -> None:
        count = len(solutions)
        self._plan = plan_gaits(bodies, faults, solutions, speed, FLOAT64)
        self._groups = in_groups(np.arange(count))
        self._motions = np.zeros((count, len(leaves(_MOTION))))
        self.targets: Floats = faults.angle.astype(np.float32).astype(float)
        """(gaits, hinges)."""
        for _ in range(TICKS_TO_SETTLE):
            self.tick(1.0, np.zeros((count, 3)), np.zeros((count, len(leaves(_FEELING)))))
        self.stand = self.targets
        self.phases[:] = 0

    @property
    def phases(self) -> Floats:
        """How far each gait is through its cycle. They may be written to."""
        return self._motions[:, Motion._fields.index("phase")]

    @property
    def is_walking(self) -> bool:
        return bool(self._motions[:, Motion._fields.index("vigour")].any())

    def tick(self, seconds: float, wishes: Floats, feelings: Floats) -> Floats:
        """The next targets, from a `Twist` (gaits, 3) and a `Feeling` (gaits, 5) for each gait."""
        self.targets = self.targets.copy()
        _tick(*self._plan, self._motions, self.targets, wishes, feelings, self._groups, seconds)
        return self.targets

    def carry_on(self, other: "FeetPlayer") -> None:
        """Take over in mid-stride: in step, at the same speed and on the same heading."""
        self._motions = other._motions.copy()

    def fork(self) -> "FeetPlayer":
        """A player that can run ahead, and leave this one where it is."""
        ahead = copy.copy(self)
        ahead.carry_on(self)
        return ahead


def feeling(orientation: Floats, angular_velocity: Floats, turned: float) -> list[float]:
    """A row for `tick`, from the trunk's quaternion and its rates about its own axes."""
    x, y, z, w = orientation.tolist()
    roll_rate, pitch_rate, _ = angular_velocity.tolist()
    return [2 * (x * z - y * w), 2 * (y * z + x * w), -pitch_rate, roll_rate, turned]


@kernel("the gait player")
def _tick(
    firsts: Ints,
    rhythms: Floats,
    strides: Floats,
    pivots: Floats,
    motions: Floats,
    targets: Floats,
    wishes: Floats,
    feelings: Floats,
    groups: Ints,
    seconds: float,
) -> None:
    own_strides, own_pivots = stack(_STRIDE, MOST_LEGS), stack(_PIVOT, _ALL_HINGES)
    angles = stack(FLOAT64, _ALL_HINGES)
    for rows in groups:
        for leg in range(len(firsts) - 1):
            own_strides[leg] = gather(_STRIDE, strides, rows, leg)
        for hinge in range(firsts[-1]):
            own_pivots[hinge] = gather(_PIVOT, pivots, rows, hinge)
            angles[hinge] = gather(FLOAT64, targets, rows, hinge)
        rhythm, felt = gather(_RHYTHM, rhythms, rows, 0), gather(_FEELING, feelings, rows, 0)
        motion, wish = gather(_MOTION, motions, rows, 0), gather(_TWIST, wishes, rows, 0)
        motion = advanced(motion, rhythm, wish, felt, seconds)
        aim(motion, felt.tilt, rhythm, own_strides, own_pivots, firsts, angles, seconds)
        scatter(motion, motions, rows, 0)
        for hinge in range(firsts[-1]):
            scatter(angles[hinge], targets, rows, hinge)
