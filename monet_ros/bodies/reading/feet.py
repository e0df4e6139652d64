"""Finds the ball that stands for a foot, at the far end of a leg's last link."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.frames import across, crossing, length, perpendiculars, unit
from monet_ros.bodies.reading.model import Model
from monet_ros.bodies.reading.solids import Solid, reach

_THINNEST, _USUAL, _THICKEST = 0.03, 0.08, 0.3  # radii, as shares of the link's length
_BEYOND_THE_SHAPES = 1.3
_ROUND = 0.85
_TURNS = np.linspace(0, 2 * np.pi, 360, endpoint=False)
_CIRCLE = np.c_[np.cos(_TURNS), np.sin(_TURNS)]
# The directions in which a foot meets the ground: along the link, and up to 50° from that.
_SOLE = np.array(
    [
        (np.cos(tilt), np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn))
        for tilt in np.radians([10, 30, 50])
        for turn in _TURNS[::30]
    ]
)


class Foot(NamedTuple):
    center: Floats
    radius: float
    source: str
    is_solid: bool = True
    """Whether the file has a shape there."""


def find_foot(
    model: Model, hinge: str, links: list[str], poses: Mapping[str, Floats], named: str | None
) -> Foot | None:
    """`links` are those that the hinge moves. One of them may be `named` as the foot."""
    origin, axis = line_of(model, hinge, poses)
    solids = model.solids([named] if named else links, poses, needed=True)
    frames = [poses[link][:3, 3] for link in ([named] if named else links)]
    frame = max(frames, key=lambda point: length(across(point - origin, axis)))
    distance = length(across(frame - origin, axis))
    if solids:
        rim = _rim(solids, origin, axis)
        if rim.max() * _BEYOND_THE_SHAPES > distance:
            return _on_solids(solids, origin, axis, rim)
    if distance > 1e-6:
        return Foot(frame, _USUAL * distance, "the origin of the last link", is_solid=False)
    link = model.tree.links[links[0]]
    offset = 2 * poses[link.name][:3, :3] @ link.center
    if (distance := length(across(offset, axis))) > 1e-6:
        source = "twice as far as the last link's centre of mass"
        return Foot(origin + offset, _USUAL * distance, source, is_solid=False)
    return None


def is_wheel(model: Model, hinge: str, links: list[str], poses: Mapping[str, Floats]) -> bool:
    if model.tree.joints[hinge].is_limited or not (solids := model.solids(links, poses, True)):
        return False
    rim = _rim(solids, *line_of(model, hinge, poses))
    return bool(rim.min() > _ROUND * rim.max())


def line_of(model: Model, hinge: str, poses: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """A joint's origin and its axis."""
    joint = model.tree.joints[hinge]
    return poses[joint.child][:3, 3], poses[joint.child][:3, :3] @ joint.axis


def _rim(solids: list[Solid], origin: Floats, axis: Floats) -> Floats:
    """How far the solids reach from an axis, all the way round it."""
    directions = _CIRCLE @ perpendiculars(axis)
    return reach(solids, directions) - directions @ origin


def _on_solids(solids: list[Solid], origin: Floats, axis: Floats, rim: Floats) -> Foot:
    far = float(rim.max())

    def falls_short(ball: Solid) -> float:
        return far - length(across(ball.pose[:3, 3] - origin, axis)) - ball.half_size[0]

    ball = min((s for s in solids if s.kind == "sphere"), key=falls_short, default=None)
    if ball is not None and falls_short(ball) < ball.half_size[0] / 2:
        return Foot(ball.pose[:3, 3], float(ball.half_size[0]), "the sphere at each leg's end")
    # A ball reaches centre · direction + radius, so the one that fits best is a linear fit.
    along = _CIRCLE[rim.argmax()] @ perpendiculars(axis)
    end = max(solids, key=lambda solid: solid.reach(along[None])[0])
    # A flat end would be fitted with a ball far wider than itself.
    thickest = min(_THICKEST * far, 0.7 * _width(end, along, axis))
    for _ in range(8):
        directions = _SOLE @ np.array([along, axis, crossing(axis) @ along])
        reaches = reach(solids, directions)
        fit = np.linalg.lstsq(np.c_[directions, np.ones(len(_SOLE))], reaches, rcond=None)[0]
        radius = max(min(float(fit[3]), thickest), _THINNEST * far)
        center = np.linalg.lstsq(directions, reaches - radius, rcond=None)[0]
        along = unit(across(center - origin, axis))
    return Foot(center, radius, "a ball fitted to the far end of each last link")


def _width(solid: Solid, along: Floats, axis: Floats) -> float:
    sides = np.array([axis, crossing(axis) @ along])
    return float((solid.reach(sides) + solid.reach(-sides)).max())
