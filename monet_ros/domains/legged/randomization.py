"""Domain randomisation: from a seed to all that a trial varies, so that a gait holds up."""

from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from monet_ros.archive.distribution import Distribution
from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.faults import Faults
from monet_ros.domains.legged.distributions import CONDITIONS, Distributions, default_distributions
from monet_ros.domains.legged.random_numbers import uniforms
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.staircase import TREADS

SEGMENT_SECONDS = 0.2
TICKS_A_SEGMENT = round(SEGMENT_SECONDS / TICK_SECONDS)
SEGMENTS = 40
TURN_RATE = 0.5
"""rad/s."""

REFERENCE_SEEDS = np.arange(4)
"""Those of the stored fitness, which no search sees."""
FIXED_SEEDS = np.arange(4, 6)
"""For an algorithm that needs the same score each time."""
FIRST_FREE_SEED = 100

_STANDING, _FORWARD, _TURNING = 2, 20, 8  # segments; the manoeuvre takes the rest
_MANOEUVRES = np.array(
    [(0, 0.45, 0), (-0.6, 0, 0), (0, -0.45, 0), (0, 0, 0), (0.5, 0, 0), (1, 0, 0)]
)
_MANOEUVRE_OF_SEED = np.array([0, 1, 2, 3, 0, 1, 2, 4, 0, 2, 5])
_PUSHES = 2
_STEPS, _APPROACH = 5, 1.2  # the second in leg lengths, so that a trial has time for the stairs
_HURT_RISE = 0.55  # of a whole robot's
_SPARE_FRICTION = 0.4  # beyond what it takes to stand on an incline
_OF_EVERY_TRIAL = {
    **dict.fromkeys(("first_phase", "terrain_seed", "order"), Distribution.uniform(0, 1)),
    "push_time": Distribution.uniform(5, SEGMENTS),
}


class TrialCourse(IntEnum):
    """What a trial is about. All but the first are at the `pace` of its conditions."""

    FULL_SPEED = 0
    PACED = 1
    STAIRS = 2
    INCLINE = 3
    WITHOUT_POLICY = 4


COURSE_OF_SEED = np.array([0, 2, 1, 0, 0, 1, 4, 2, 1, 3, 0, 4, 4])


class Conditions(NamedTuple):
    """A row for each seed. Lengths are in units of leg length."""

    friction: Floats
    bumps: Floats
    slope: Floats
    """(seeds, 2): the rise along x and along y."""
    extra_mass: Floats
    """On the trunk, as a share of the whole robot's."""
    mass_shift: Floats
    """(seeds, 3): of the trunk's centre of mass."""
    strength: Floats
    zeros: Floats
    """(seeds, hinges): radians by which each servo misses its targets."""
    delay: Floats
    """In ticks."""
    first_phase: Floats
    senses_tilt: Floats
    terrain_seed: Floats
    armature_in_link: Floats
    """The share of each armature that turns with its link, as all of it does in PyBullet."""
    damping: Floats
    """Times the servos' own. Only our simulator varies this, the last and the next two."""
    stiffness: Floats
    extra_backlash: Floats
    uses_policy: Floats
    pace: Floats
    """The share of the robot's speed that the trial is about."""
    incline: Floats
    """A rise along x, to which the robot starts parallel."""
    stair_rise: Floats
    stair_steps: Floats
    stair_tread: Floats
    stair_approach: Floats
    """To the first riser. NaN for a start on the landing."""
    stair_yaw: Floats
    starts_in_stride: Floats
    strike_ticks: Floats
    """Until its joints lock or weaken."""
    reaction_ticks: Floats
    """Where the fault strikes a trotting robot: the ticks until it takes up its gait. Else -1."""
    is_handed_over: Floats
    """1 where another controller drives in those ticks, so that the policy cannot help."""
    commands: Floats
    """(seeds, segments, 3): forward and left as shares of the speed at `pace`, and rad/s."""
    pushes: Floats
    """(seeds, segments, 3), in √(g · leg length)."""

    @classmethod
    def of(
        cls, seeds: Ints, hinges: int, distributions: Distributions | None = None
    ) -> "Conditions":
        """With the default `distributions`, if none are given."""
        distinct, rows = np.unique(seeds, return_inverse=True)
        distributions = distributions or default_distributions()
        values = _sample(partial(uniforms, distinct), hinges, distributions)
        return cls._make(field.round(4)[rows] for field in _conditions(distinct, values))

    @classmethod
    def drawn(
        cls, rng: np.random.Generator, count: int, hinges: int, distributions: Distributions
    ) -> "Conditions":
        """Quickly, for walks that need not be repeated. All are on the course `FULL_SPEED`."""
        values = _sample(lambda names: rng.random((count, len(names))), hinges, distributions)
        return _conditions(np.zeros(count, dtype=int), values)

    @property
    def is_on_terrain(self) -> Mask:
        return (self.stair_rise > 0) | (self.incline != 0)

    def without_terrain(self) -> "Conditions":
        level = np.zeros(len(self.pace))
        return self._replace(stair_rise=level, incline=level)

    def for_bodies(self, faults: Faults) -> "Conditions":
        is_hurt = faults.is_hurt.any(axis=-1)
        return self._replace(stair_rise=self.stair_rise * np.where(is_hurt, _HURT_RISE, 1))

    def with_sudden_faults(self, seeds: Ints) -> "Conditions":
        """With the fault striking mid-trot in some of the walks that begin by going ahead."""
        is_sudden = (self.commands[:, _STANDING] == (1, 0, 0)).all(axis=1) & (seeds // 2 % 5 < 3)
        is_sudden &= ~self.is_on_terrain
        commands = self.commands.copy()
        commands[is_sudden, :_STANDING, 0] = 1
        return self._replace(
            reaction_ticks=np.where(is_sudden, 6.0 + seeds // 10 % 13, -1),
            starts_in_stride=is_sudden.astype(float),
            commands=commands,
        )

    def push_velocities(self, leg_length: Floats) -> Floats:
        return self.pushes * np.sqrt(GRAVITY * leg_length)[:, None, None]

    def twists(self, speed: float) -> Floats:
        speeds = speed * self.pace
        return self.commands * np.column_stack([speeds, speeds, np.ones_like(speeds)])[:, None]


def _sample(
    uniform: Callable[[tuple[str, ...]], Floats], hinges: int, distributions: Distributions
) -> dict[str, Floats]:
    """By name: (seeds,), or (seeds, some) for a condition of which a trial has several."""
    counts = {"slope": 2, "zero_offset": hinges, "push": 2 * _PUSHES, "push_time": _PUSHES}
    every = {**distributions, **_OF_EVERY_TRIAL}
    names, columns, ends = _layout(tuple(every.items()), tuple(counts.items()))
    low, high, start, stop = ends
    values = (start + (stop - start) * uniform(names)).clip(low, high)
    off = {name: np.full(len(values), float(c.off)) for name, c in CONDITIONS.items()}
    return off | {name: values[:, at] for name, at in columns.items()}


@lru_cache(16)
def _layout(
    distributions: tuple[tuple[str, Distribution], ...], counts: tuple[tuple[str, int], ...]
) -> tuple[tuple[str, ...], dict[str, int | slice], Floats]:
    """The name of each random number, where each condition's are, and their distributions."""
    names: list[str] = []
    columns: dict[str, int | slice] = {}
    ends: list[Distribution] = []
    for name, distribution in distributions:
        count = dict(counts).get(name)
        columns[name] = len(names) if count is None else slice(len(names), len(names) + count)
        names += [name] if count is None else [f"{name}.{index}" for index in range(count)]
        ends += [distribution] * (len(names) - len(ends))
    return tuple(names), columns, np.array(ends, dtype=float).T


def _conditions(seeds: Ints, value: dict[str, Floats]) -> Conditions:
    course, none = COURSE_OF_SEED[seeds % len(COURSE_OF_SEED)], np.zeros(len(seeds))
    rise = value["stair_rise"] * (course == TrialCourse.STAIRS)
    incline = value["incline"] * (course == TrialCourse.INCLINE)
    is_on_terrain, has_policy = (rise > 0) | (incline != 0), value["lacks_joint_readings"] > 0
    uses_policy = has_policy & (course != TrialCourse.WITHOUT_POLICY)
    commands = _commands(seeds, value["arc_speed"], value["turn_share"], value["order"])
    commands[is_on_terrain, _STANDING:] = 1, 0, 0
    return Conditions(
        friction=np.maximum(value["friction"], (np.abs(incline) + _SPARE_FRICTION) * is_on_terrain),
        bumps=value["bumps"] * ~is_on_terrain,
        slope=value["slope"] * (value["slope_share"] * ~is_on_terrain)[:, None],
        extra_mass=value["extra_mass"],
        mass_shift=np.column_stack([value[f"mass_shift_{axis}"] for axis in "xyz"]),
        strength=value["strength"],
        zeros=value["zero_offset"],
        delay=value["delay"],
        first_phase=value["first_phase"],
        senses_tilt=((value["senses_tilt"] > 0) | uses_policy).astype(float),
        terrain_seed=value["terrain_seed"],
        armature_in_link=value["armature_in_link"],
        damping=value["damping"],
        stiffness=value["stiffness"],
        extra_backlash=value["extra_backlash"],
        uses_policy=uses_policy.astype(float),
        pace=np.where(course == TrialCourse.FULL_SPEED, 1, value["pace"]),
        incline=incline,
        stair_rise=rise,
        stair_steps=none + _STEPS,
        stair_tread=np.interp(value["terrain_seed"], (0, 1), TREADS),
        stair_approach=none + _APPROACH,
        stair_yaw=none,
        starts_in_stride=none,
        strike_ticks=none,
        reaction_ticks=none - 1,
        is_handed_over=none,
        commands=commands,
        pushes=_pushes(value["push_time"], value["push"].reshape(-1, _PUSHES, 2)),
    )


def _commands(seeds: Ints, arc_speed: Floats, turn_share: Floats, order: Floats) -> Floats:
    """Stand; then go forward, turn and run a manoeuvre, starting with any of the three."""
    commands = np.zeros((len(seeds), SEGMENTS - _STANDING, 3))
    turning = slice(_FORWARD, _FORWARD + _TURNING)
    commands[:, :_FORWARD, 0] = 1
    commands[:, turning, 0] = arc_speed.round(2)[:, None]
    commands[:, turning, 2] = (TURN_RATE * turn_share.round(2) * (1 - seeds % 2 * 2))[:, None]
    commands[:, turning.stop :] = _MANOEUVRES[
        _MANOEUVRE_OF_SEED[seeds % len(_MANOEUVRE_OF_SEED)], None
    ]
    first = np.array([0, 0, turning.start, turning.stop])[(4 * order).astype(int)]
    rolled = (first[:, None] + np.arange(commands.shape[1])) % commands.shape[1]
    course = np.zeros((len(seeds), SEGMENTS, 3))
    course[:, _STANDING:] = commands[np.arange(len(seeds))[:, None], rolled]
    return course


def _pushes(segments: Floats, velocities: Floats) -> Floats:
    pushes = np.zeros((len(segments), SEGMENTS, 3))
    for push in range(_PUSHES):
        pushes[np.arange(len(pushes)), segments[:, push].astype(int), :2] = velocities[:, push]
    return pushes
