"""Merges the inertias of links that move as one, and mends those that no real link could have."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.layout import MassCorrection
from monet_ros.bodies.reading.notes import Notes, listed
from monet_ros.bodies.reading.tags import UrdfLink

# A robot's mass over the cube of its legs' length. Real ones are from 70 to 300 kg/m³.
_USUAL_DENSITY, _LEAST_DENSITY = 200.0, 3.0
_LEAST_USUAL, _MOST_USUAL = 30, 3000
_LONGEST_USUAL = 0.5  # metres of leg
_USUAL_SCALES = 0.1, 0.0254, 0.01, 0.001
TRUNK_SHARE = 0.55
NEGLIGIBLE_SHARE, LIGHT_SHARE = 1e-4, 2e-3  # of the robot's mass


class LumpedMass(NamedTuple):
    """A rigid part of the robot."""

    name: str
    mass: float
    center: Floats
    inertia: Floats
    box: Floats
    """(2, 3): the corners of the room that it takes."""

    @classmethod
    def of(
        cls, name: str, links: list[UrdfLink], poses: Mapping[str, Floats], box: Floats
    ) -> "LumpedMass":
        if not (links := [link for link in links if link.mass]):
            return cls(name, 0.0, box.mean(axis=0), np.zeros((3, 3)), box)
        masses = np.array([link.mass for link in links])
        frames = np.array([poses[link.name] for link in links])
        turns = frames[:, :3, :3]
        centers = np.einsum("nij,nj->ni", turns, [link.center for link in links]) + frames[:, :3, 3]
        center = masses @ centers / masses.sum()
        spread = (centers - center).T * masses @ (centers - center)
        own = (turns @ np.array([link.inertia for link in links]) @ turns.swapaxes(1, 2)).sum(
            axis=0
        )
        inertia = own + np.trace(spread) * np.eye(3) - spread
        return cls(name, float(masses.sum()), center, inertia, box)

    def as_box(self, mass: float, center: Floats | None = None) -> "LumpedMass":
        squares = np.ptp(self.box, axis=0) ** 2
        return self._replace(
            mass=mass,
            center=self.box.mean(axis=0) if center is None else center,
            inertia=np.diag(mass * (squares.sum() - squares) / 12),
        )


def find_mass_correction(
    filed: float, leg_length: float, given: float | None, notes: Notes
) -> MassCorrection:
    notes.sources["mass"] = "the config" if given else "the file"
    known, least = given or filed, _LEAST_DENSITY * leg_length**3
    fitting = (
        s for s in _USUAL_SCALES if _LEAST_USUAL < known / (s * leg_length) ** 3 < _MOST_USUAL
    )
    if known <= least and leg_length > _LONGEST_USUAL and (scale := next(fitting, None)):
        notes.scale = (
            f"its legs are {leg_length:.3g} m long, and it weighs only {known:.3g} kg, so it seems "
            f"too large. If they are {scale * leg_length:.2g} m, give `scale: {scale:g}`"
        )
        notes.doubts.append(notes.scale + ("" if given else "; if not, give its weight as `mass`"))
    if filed > least:
        return MassCorrection(scale=given / filed if given else 1)
    total = given or float(f"{_USUAL_DENSITY * leg_length**3:.2g}")
    if not given:
        notes.sources["mass"] = "a guess from its size"
    if not (given or notes.scale):
        notes.doubts.append(
            f"its links weigh {filed:.2g} kg in all, which cannot be, so it is taken to weigh "
            f"{total:g} kg. Give its weight as `mass`, or `scale` if it is drawn too large"
        )
    return MassCorrection(total=total)


def weighed(
    lumps: list[LumpedMass], weighing: MassCorrection, leg_length: float, notes: Notes
) -> list[LumpedMass]:
    """The trunk comes first."""
    if weighing.total:
        sizes = np.array([np.linalg.norm(np.ptp(lump.box, axis=0)) for lump in lumps[1:]])
        shares = [TRUNK_SHARE, *(1 - TRUNK_SHARE) * sizes / sizes.sum()]
        return [lump.as_box(weighing.total * s) for lump, s in zip(lumps, shares, strict=True)]
    scale, total = weighing.scale, weighing.scale * sum(lump.mass for lump in lumps)
    mended: list[LumpedMass] = []
    weightless, impossible = [], []
    for lump in lumps:
        lump = lump._replace(mass=scale * lump.mass, inertia=scale * lump.inertia)
        if lump.mass < NEGLIGIBLE_SHARE * total and not mended:
            lump = lump.as_box(total)
            notes.doubts.append(
                f"the trunk, {lump.name}, has no mass, so it is taken to weigh as much as the "
                "legs. Give it an <inertial>"
            )
        elif lump.mass < NEGLIGIBLE_SHARE * total:
            lump = lump.as_box(LIGHT_SHARE * total)
            weightless.append(lump.name)
        elif not _is_possible(lump, leg_length):
            lump = lump.as_box(lump.mass, lump.center)
            impossible.append(lump.name)
        mended.append(lump)
    if weightless:
        notes.remarks.append(
            f"{listed(weightless)}: no mass, so {LIGHT_SHARE * total:.2g} kg is used"
        )
    if impossible:
        notes.remarks.append(f"{listed(impossible)}: an impossible inertia, so a box's is used")
    return mended


def _is_possible(lump: LumpedMass, leg_length: float) -> bool:
    least, middle, most = np.linalg.eigvalsh(lump.inertia) / lump.mass
    size = max(leg_length, float(np.linalg.norm(np.ptp(lump.box, axis=0))))
    return bool(
        least > (1e-4 * size) ** 2 and most < 1.5 * (least + middle) and most < (2 * size) ** 2
    )
