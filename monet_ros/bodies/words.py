"""Says in plain words what is the matter with a body, and which leg is which."""

from collections.abc import Mapping
from typing import NamedTuple

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Kind
from monet_ros.tasks.fault_space import FaultSpace
from monet_ros.tasks.space import TaskSpace

_PLACES = {1: [""], 2: ["front ", "rear "], 3: ["front ", "middle ", "rear "]}


class Fault(NamedTuple):
    joint: str
    kind: Kind
    degree: float | None = None
    """The angle of a lock, or the share that is left of a strength or a length."""

    def __str__(self) -> str:
        if self.kind == "lost":
            return f"{self.joint} lost"
        if self.degree is None:
            return f"{self.joint} {self.kind}"
        if self.kind == "locked":
            return f"{self.joint} locked at {round(self.degree, 2) + 0:.2f} rad"
        if self.kind == "short":
            return f"the link of {self.joint} cut to {self.degree:.0%}"
        return (
            f"{self.joint} at {self.degree:.0%} strength" if self.degree else f"{self.joint} limp"
        )


def faults_in(space: TaskSpace, task: Mapping[str, float]) -> list[Fault]:
    """From the first leg's first joint on. Only a legged robot's tasks have any."""
    if not isinstance(space, FaultSpace):
        return []
    odd, faults = space.departures(space.row(task)), []
    for joint in space.hinges:
        if f"{joint}.lost" in odd:
            faults.append(Fault(joint, "lost"))
        if f"{joint}.locked" in odd:
            faults.append(Fault(joint, "locked", odd[f"{joint}.angle"]))
        if f"{joint}.strength" in odd:
            faults.append(Fault(joint, "weak", odd[f"{joint}.strength"]))
        if f"{joint}.length" in odd:
            faults.append(Fault(joint, "short", odd[f"{joint}.length"]))
    return faults


def body_in_words(space: TaskSpace, task: Floats) -> str:
    return " and ".join(map(str, faults_in(space, space.named(task)))) or "the whole robot"


def build_of(space: TaskSpace, task: Mapping[str, float]) -> dict[str, float]:
    """Where a body is not nominal, its faults apart."""
    odd = space.departures(space.row(task))
    if not isinstance(space, FaultSpace):
        return odd
    names = list(space.accepted)
    return {names[c]: odd[names[c]] for c in space.build_columns if names[c] in odd}


def settings_in_words(space: TaskSpace, values: Mapping[str, float]) -> list[str]:
    """Switches come first, as they matter most."""
    names = sorted(values, key=lambda name: not space.accepted[name].switch)
    return [f"{name} {values[name]:.3g} {space.accepted[name].unit}".rstrip() for name in names]


def leg_names(body: Body) -> list[str]:
    """By where the feet stand, as "front left"."""
    names = [""] * len(body.legs)
    for side, is_left in (("left", True), ("right", False)):
        own = [n for n, leg in enumerate(body.legs) if (leg.tip[1] > 0) == is_left]
        own.sort(key=lambda n: -body.legs[n].tip[0])
        for rank, number in enumerate(own):
            places = _PLACES.get(len(own))
            names[number] = places[rank] + side if places else f"{side} {rank + 1}"
    return names
