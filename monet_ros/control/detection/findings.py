"""What is believed of a body, and changes to that with their words and their weight."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from monet_ros.arrays import Mask
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import SHORTEST, Faults

_LIMP, _SOUND, _WHOLE = 0.2, 0.78, 0.9  # a model may be 15% off, so nearer than this is no fault
_RECOVERED = 0.7  # an estimate that rises falls short


class Finding(NamedTuple):
    """A change of belief."""

    changes: Mapping[str, float]
    """To the task's parameters."""
    words: str
    weight: float
    """Of the evidence, as a multiple of the least that would have been acted on."""

    @property
    def confidence(self) -> float:
        """From 0.5 to 1. It is a score, not a probability."""
        return 1 - 0.5 ** max(self.weight, 1) ** 2


class Belief:
    """The faults that a body is taken to have. It words each finding, by its hinge's number."""

    def __init__(self, body: Body, task: Mapping[str, float]) -> None:
        self.faults = Faults.of(body, task)
        self.is_fixed = self.faults.locked | self.faults.lost
        self.lasts = body.lasts
        """Each leg's last hinge."""
        strength, shares = self.faults.strength, self.faults.length[self.lasts]
        self.possible_changes = (
            np.append(-strength, SHORTEST - shares),
            np.append(1 - strength, 1 - shares),
        )
        """The least and the most, of each hinge's strength and then of each leg's length."""
        self._ends = (self.lasts + 1).repeat(np.diff(body.firsts))
        self._names = [hinge.name for hinge in body.hinges]

    def from_hinge_to_foot(self, hinge: int) -> slice:
        return slice(hinge, self._ends[hinge])

    def locked(self, hinge: int, angle: float, weight: float) -> Finding:
        changes = self._of(hinge, locked=1, angle=round(angle, 3), strength=1)
        return Finding(changes, f"{self._names[hinge]} is locked at {angle:.2f} rad", weight)

    def freed(self, hinge: int) -> Finding:
        return Finding(self._of(hinge, locked=0, lost=0), f"{self._names[hinge]} moves again", 2)

    def lost(self, hinge: int, weight: float) -> Finding:
        return Finding(self._of(hinge, lost=1), f"{self._names[hinge]} is lost", weight)

    def strength(self, hinge: int, share: float, weight: float) -> Finding:
        sound = _RECOVERED if share > self.faults.strength[hinge] else _SOUND
        share = 0.0 if share < _LIMP else 1.0 if share > sound else round(share, 2)
        state = {0.0: "is limp", 1.0: "is sound again"}.get(
            share, f"has {share:.0%} of its strength"
        )
        return Finding(self._of(hinge, strength=share), f"{self._names[hinge]} {state}", weight)

    def length(self, hinge: int, share: float, weight: float) -> Finding:
        share = 1.0 if share > _WHOLE else round(max(share, SHORTEST), 2)
        words = f"the link of {self._names[hinge]} has {share:.0%} of its length"
        return Finding(self._of(hinge, length=share), words, weight)

    def _of(self, hinge: int, **fields: float) -> dict[str, float]:
        return {f"{self._names[hinge]}.{name}": float(value) for name, value in fields.items()}


def numbers_of(mask: Mask) -> list[int]:
    return mask.nonzero()[0].tolist()
