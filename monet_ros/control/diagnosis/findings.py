"""Changes to what is believed of a body, with their words and their weight."""

from collections.abc import Mapping
from typing import NamedTuple

from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import SHORTEST

_LIMP, _SOUND, _WHOLE = 0.2, 0.78, 0.9  # a model may be 15% off, so nearer than this is no fault


class Finding(NamedTuple):
    """A change of mind."""

    changes: Mapping[str, float]
    """To the task's parameters."""
    words: str
    weight: float
    """Of the evidence, as a multiple of the least that would have been acted on."""

    @property
    def sureness(self) -> float:
        """From 0.5 to 1. It is a score, not a probability."""
        return 1 - 0.5 ** max(self.weight, 1) ** 2


class Findings:
    """Words each kind of finding, by the number of its hinge."""

    def __init__(self, body: Body) -> None:
        self._names = [hinge.name for hinge in body.hinges]

    def locked(self, hinge: int, angle: float, weight: float) -> Finding:
        changes = self._of(hinge, locked=1, angle=round(angle, 3), strength=1)
        return Finding(changes, f"{self._names[hinge]} is locked at {angle:.2f} rad", weight)

    def freed(self, hinge: int) -> Finding:
        return Finding(self._of(hinge, locked=0, lost=0), f"{self._names[hinge]} moves again", 2)

    def lost(self, hinge: int, weight: float) -> Finding:
        return Finding(self._of(hinge, lost=1), f"{self._names[hinge]} is lost", weight)

    def strength(self, hinge: int, share: float, weight: float) -> Finding:
        share = 0.0 if share < _LIMP else 1.0 if share > _SOUND else round(share, 2)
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
