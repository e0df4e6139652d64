"""Works out which ways are up and forward, and with them the standing pose."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.chain import Chain
from monet_ros.bodies.reading.choices import Choices
from monet_ros.bodies.reading.frames import across, length, perpendiculars, unit
from monet_ros.bodies.reading.leg_names import named_direction
from monet_ros.bodies.reading.notes import Notes, listed
from monet_ros.bodies.reading.solids import Solid, reach
from monet_ros.bodies.reading.stance import Stance, TrunkFrame, find_stance
from monet_ros.errors import InputError

_X, _Y, _Z = np.eye(3)
_NEARLY = 0.94  # the cosine of 20°
_CLEARLY_EASIER = 0.25


class UprightPose(NamedTuple):
    """In the axes of the root link."""

    up: Floats
    forward: Floats
    stand: dict[str, float]


def find_upright_pose(
    legs: list[Chain],
    trunk: list[Solid],
    given: Mapping[str, float],
    choices: Choices,
    notes: Notes,
) -> UprightPose:
    hips = np.array([leg.hip for leg in legs])
    center = hips.mean(axis=0)

    def stance(up: Floats, given: Mapping[str, float]) -> Stance:
        belly = -float(reach(trunk, -up[None])[0]) if trunk else float(center @ up)
        lengthwise = _lengthwise(legs, up, _forward(legs, up, choices)[0])
        return find_stance(legs, TrunkFrame(center, up, lengthwise, belly, given))

    if choices.up is not None:
        up, notes.sources["up"] = unit(np.array(choices.up, dtype=float)), "the config"
        standing = stance(up, given)
    else:
        up = _vertical(legs, hips - center)
        up = up if _hints(legs, trunk, center, up) >= 0 else -up
        standing, flipped = stance(up, given), stance(-up, given)
        notes.sources["up"] = "across the plane of the hips"
        if flipped.strain < standing.strain - _CLEARLY_EASIER:
            up, standing = -up, flipped
        elif flipped.strain < standing.strain + _CLEARLY_EASIER and up @ _Z < _NEARLY:
            notes.remarks.append(
                f"its legs bend as well either way up. If it is upside down, set `up` to "
                f"{axis_name(-up)}"
            )
    forward, notes.sources["forward"] = _forward(legs, up, choices)
    lengthwise = _lengthwise(legs, up, forward)
    steps_any_way = legs[0].is_sprawled(up) and len(legs[0].joints) > 2
    if choices.forward is None and lengthwise @ forward < _NEARLY and not steps_any_way:
        notes.walks_sideways = True
        notes.doubts.append(
            f"its legs swing along {axis_name(lengthwise)}, so with forward along the root link's "
            f"x it walks like a crab. Set `forward` to {axis_name(lengthwise)} or to "
            f"{axis_name(-lengthwise)}, or to x to keep it so"
        )
    elif choices.forward is None:
        _compare_with_names(legs, up, forward, choices, notes)
    if standing.guessed:
        notes.doubts.append(
            f"{listed(standing.guessed)}: the limits let a knee bend either way, so the way that "
            "it points is a guess. Give the robot's own standing angles under `stand`"
        )
    return UprightPose(up, forward, standing.angles)


def _compare_with_names(
    legs: list[Chain], up: Floats, forward: Floats, choices: Choices, notes: Notes
) -> None:
    ahead, left = (
        named_direction(legs, *way, up) for way in (("hind", "front"), ("right", "left"))
    )
    if ahead is not None and ahead @ forward < 0.5:
        nearest = np.eye(3)[np.abs(ahead).argmax()] * np.sign(ahead[np.abs(ahead).argmax()])
        way = axis_name(nearest if nearest @ ahead > _NEARLY else ahead)
        notes.doubts.append(
            f"by its joints' names it faces {way}, and it is taken to face {axis_name(forward)}. "
            f"Give `forward: {way}`, or `forward: {axis_name(forward)}` to keep it so"
        )
    elif left is not None and left @ np.cross(up, forward) < -0.5 and choices.up is None:
        notes.doubts.append(
            "by its joints' names its left is taken for its right. Give `forward` if it faces the "
            f"other way, or `up`, which is now {axis_name(up)}"
        )


def axis_name(direction: Floats) -> str:
    index = int(np.abs(direction).argmax())
    if abs(direction[index]) > 1 - 1e-5:
        return "-" * bool(direction[index] < 0) + "xyz"[index]
    return f"[{', '.join(f'{value:.3g}' for value in direction.round(3) + 0.0)}]"


def _vertical(legs: list[Chain], hips: Floats) -> Floats:
    """Up or down."""
    _, spreads, directions = np.linalg.svd(hips)
    if spreads[1] <= 0.02 * spreads[0]:  # hips in a row lie in every plane
        return unit(across(_Z if abs(directions[0] @ _Z) < _NEARLY else _Y, directions[0]))
    normal = directions[2]
    nearest = np.eye(3)[np.abs(normal).argmax()]
    slants = np.abs([leg.axes[0] @ normal for leg in legs])
    is_square = np.minimum(slants, np.sqrt(np.abs(1 - slants**2))).max() < 1e-3
    # Front and hind hips may be at different heights; then the root's axes know better.
    is_slanted_by_little = abs(normal @ nearest) > (1 - 1e-6 if is_square else _NEARLY)
    return nearest if is_slanted_by_little else normal


def _hints(legs: list[Chain], trunk: list[Solid], center: Floats, up: Floats) -> float:
    """For legs that bend as well either way: above 0 if custom says that `up` is up."""
    size = np.mean([leg.span() for leg in legs])
    convention = 1.0 * (up @ _Z) + 0.35 * (up @ _Y)
    drops = np.array([(leg.hip - leg.foot.center) @ up for leg in legs]) / size
    hanging = 0.9 * (int(drops.min() > 0.3) - int(drops.max() < -0.3))
    top, bottom = reach(trunk, np.array([up, -up])) if trunk else (center @ up, -center @ up)
    bulk = 0.5 * np.clip(((top - bottom) / 2 - center @ up) / (0.05 * size), -1, 1)
    return float(convention + hanging + bulk)


def _forward(legs: list[Chain], up: Floats, choices: Choices) -> tuple[Floats, str]:
    if choices.forward is not None:
        level = across(unit(np.array(choices.forward, dtype=float)), up)
        if length(level) < 0.5:
            raise InputError(f"`forward` must be about level, and up is {axis_name(up)}")
        return unit(level), "the config"
    if length(level := across(_X, up)) > 0.7:
        return unit(level), "the root link's x"
    guess = unit(across(_Z + 0.5 * _Y, up))
    return _lengthwise(legs, up, guess), "along the trunk, as the root link's x is not level"


def _lengthwise(legs: list[Chain], up: Floats, forward: Floats) -> Floats:
    """The way that the legs are built to go; of its two senses, the one nearer to `forward`."""
    plane = perpendiculars(up)
    if legs[0].is_sprawled(up):
        hips = np.array([leg.hip for leg in legs])
        _, spreads, directions = np.linalg.svd((hips - hips.mean(axis=0)) @ plane.T)
        if spreads[1] > 0.9 * spreads[0]:
            return forward
    else:  # along a hinge that rolls the leg, or across one that swings it
        ways = [leg.axes[0] if leg.thigh(up) else np.cross(up, leg.axes[0]) for leg in legs]
        _, spreads, directions = np.linalg.svd(np.array(ways) @ plane.T)
        if spreads[1] > 0.9 * spreads[0]:
            return forward
    way = directions[0] @ plane
    return way if way @ (forward + 1e-3 * (_Z + 0.5 * _Y)) >= 0 else -way
