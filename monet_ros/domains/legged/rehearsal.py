"""Short walks in our simulator, for a robot that thinks while it walks."""

from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats, Ints
from monet_ros.domains.legged.draws import FIRST_FREE_DRAW, Conditions
from monet_ros.domains.legged.fast import TICKS_A_STRETCH, walks_of
from monet_ros.domains.legged.robots import Robots
from monet_ros.domains.legged.score import TRAITS, Log, score, velocities

STRETCHES = 22
_SETTLING = 6  # stretches


class Rehearsal(NamedTuple):
    """A row for each walk."""

    bodies: Floats
    believed: Floats
    """The body that the gait is fitted to."""
    solutions: Floats
    draws: Ints
    wishes: Floats
    """(walks, 3): a twist to hold throughout, or NaN for the trial's own course."""

    @classmethod
    def of(cls, body: Floats, solutions: Floats, draws: Ints) -> "Rehearsal":
        bodies = np.tile(body, (len(draws), 1))
        return cls(bodies, bodies, solutions, draws, np.full((len(draws), 3), np.nan))


class Rehearsed(NamedTuple):
    fitness: Floats
    fell: Floats
    signs: Floats
    """(walks, 11): the mean `Sway`, then the speed ahead and to the left as shares of the most."""


def rehearse(robots: Robots, rehearsal: Rehearsal) -> Rehearsed:
    from monet_ros.physics.lanes.walks import walk

    speed, (bones, believed) = robots.design.speed, robots.batch(rehearsal.believed)
    drawn = Conditions.of(FIRST_FREE_DRAW + rehearsal.draws, bones.firsts[-1])
    is_steady = np.isfinite(rehearsal.wishes[:, :1, None])
    steady = rehearsal.wishes[:, None] / (speed, speed, 1)
    drawn = drawn._replace(
        wishes=np.where(is_steady, steady, drawn.wishes[:, :STRETCHES]),
        pushes=drawn.pushes[:, :STRETCHES] * ~is_steady,
        feels_tilt=np.maximum(drawn.feels_tilt, is_steady[:, 0, 0]),
    )
    is_known = np.array_equal(rehearsal.bodies, rehearsal.believed)
    faults = believed if is_known else robots.batch(rehearsal.bodies)[1]
    walks = walks_of(bones, faults, rehearsal.solutions, drawn, speed, believed)
    stretches, sways = walk(walks, TICKS_A_STRETCH)
    log = Log(*stretches)
    fitness, traits = score(log, drawn.twists(speed), speed)
    travel = velocities(log)[:2, :, _SETTLING:].mean(axis=2).T / speed
    signs = np.hstack([sways[:, _SETTLING:].mean(axis=1), travel])
    return Rehearsed(fitness, traits[:, TRAITS.index("falls")], signs)
