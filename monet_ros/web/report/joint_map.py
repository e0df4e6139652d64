"""Lays a legged robot out flat, seen from above, so that no joint hides another."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body
from monet_ros.bodies.reading.frames import unit
from monet_ros.bodies.reading.solids import Solid, outline
from monet_ros.bodies.words import leg_names

# In the drawing's own units, of which a joint's circle has a radius of 17.
_TRUNK, _LINK, _FOOT, _APART = 85.0, 40.0, 34.0, 38.0
_MARGIN = np.array([42.0, 34.0])
_SIDEWAYS = np.array([0.9, 0])  # how far legs are turned away from the trunk's length
_TO_PAGE = np.array([[0.0, -1.0], [-1.0, 0.0]])  # forward is up


class FlatLeg(NamedTuple):
    name: str
    joints: dict[str, list[float]]
    line: str
    """From the trunk to the foot, as SVG's points."""
    foot: list[float]
    label: list[float]


class JointMap(NamedTuple):
    view_box: str
    trunk: str
    legs: list[FlatLeg]

    @classmethod
    def of(cls, body: Body) -> "JointMap":
        hips = np.array([leg.hinges[0].position[:2] for leg in body.legs]) @ _TO_PAGE
        shapes = [outline(Solid.of(shape))[:, :2] @ _TO_PAGE for shape in body.trunk.shapes]
        trunk = np.vstack([hips, *shapes])
        scale = _TRUNK / max(np.abs(trunk).max(), 1e-6)
        trunk = scale * trunk[ConvexHull(trunk, qhull_options="QJ").vertices]
        tips = np.array([leg.tip[:2] for leg in body.legs]) @ _TO_PAGE
        ways = np.array([unit(unit(tip) + np.sign(tip) * _SIDEWAYS) for tip in tips])
        lines = _unfolded(scale * hips, ways, [len(leg.hinges) for leg in body.legs])

        legs = []
        for name, leg, line in zip(leg_names(body), body.legs, lines, strict=True):
            places = line.round(1).tolist()
            joints = {hinge.name: at for hinge, at in zip(leg.hinges, places[1:], strict=False)}
            x, y = places[-1]
            legs.append(FlatLeg(name, joints, _points(line), [x, y], [x, y + (-14, 24)[y > 0]]))
        half = np.abs(np.vstack([trunk, *lines])).max(axis=0) + _MARGIN
        return cls(" ".join(f"{n:.0f}" for n in (*-half, *2 * half)), _points(trunk), legs)


def _unfolded(hips: Floats, ways: Floats, counts: list[int]) -> list[Floats]:
    """Each leg's hip, joints and foot, moved outwards until the legs' joints are apart."""
    for start in np.arange(12.0, 200.0, 4.0):
        lines = [
            hip
            + np.outer([0, *(start + _LINK * np.arange(n)), start + _LINK * (n - 1) + _FOOT], way)
            for hip, way, n in zip(hips, ways, counts, strict=True)
        ]
        if pdist(np.vstack([line[1:-1] for line in lines])).min() >= _APART:
            break
    return lines


def _points(points: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
