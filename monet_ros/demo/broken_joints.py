"""Cases for a `legged` robot: a joint locks, goes limp or breaks off, and nobody is told."""

import math
from collections.abc import Sequence

from monet_ros.archive.archive import Archive
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.templated import Task
from monet_ros.control.walker import Walker
from monet_ros.demo.cases import Case, Change, Outcome
from monet_ros.demo.settings import DemoSettings
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Engine

ENGINE: Engine = "mujoco"

_KINDS = (("locked", 1.0, "locks"), ("strength", 0.0, "goes limp"), ("lost", 1.0, "breaks off"))
_STRIDE = 1.7  # roughly, in √(leg length / g)
_STATES = {"locked": "locked", "strength": "weak", "lost": "lost", "length": "short"}


def changes(archive: Archive) -> list[Change]:
    """At every joint of the side in view. A kind that the archive lacks is a last resort."""
    body = Design.from_description(archive.robot).nominal
    held = [k for k in _KINDS if f"{body.hinges[0].name}.{k[0]}" in archive.space.names]
    return [
        Change(f"{hinge.name} {verb}", {}, {f"{hinge.name}.{field}": value}, is_told=False)
        for leg in [leg for leg in body.legs if leg.tip[1] < 0] or body.legs
        for hinge in leg.hinges
        for field, value, verb in held or _KINDS
    ]


def measure(archive: Archive, changes: Sequence[Change], settings: DemoSettings) -> list[Case]:
    """In mid-walk, on flat ground, with the delay and the noise of the test conditions."""
    design = Design.from_description(archive.robot)
    return [
        Case(c, *(_walk(archive, design, c.after, settings, adapt) for adapt in (False, True)))
        for c in changes
    ]


def measure_later(
    archive: Archive, change: Change, settings: DemoSettings, strides: float
) -> Outcome:
    """Of the robot that adapts, if the change comes that much later."""
    design = Design.from_description(archive.robot)
    before = settings.before + strides * _STRIDE * math.sqrt(design.nominal.leg_length / GRAVITY)
    return _walk(archive, design, change.after, settings._replace(before=before), adapt=True)


def faulty_joints(body: Task) -> set[str]:
    """Of a body that is given by where it is not nominal."""
    return {name.rpartition(".")[0] for name in body} - {""}


def locked_joints(body: Task) -> list[str]:
    return [name.removesuffix(".locked") for name in body if name.endswith(".locked")]


def in_words(body: Task) -> str:
    """Its faulty joints, as in "knee is limp"; empty if it has none."""
    faults = ((*name.rpartition(".")[::2], value) for name, value in body.items())
    return ", ".join(
        f"{joint} is {'limp' if (field, value) == ('strength', 0) else _STATES[field]}"
        for joint, field, value in faults
        if joint and field in _STATES
    )


def _walk(
    archive: Archive, design: Design, fault: Task, settings: DemoSettings, adapt: bool
) -> Outcome:
    body, walker = design.nominal, Walker(archive, adapt, thinking=0)
    walker.drive(design.speed)
    with Rig(ENGINE, body, Faults.of(body, {}), noise_seed=0, pose=walker.stand) as rig:
        for _ in range(round(settings.before / TICK_SECONDS)):
            rig.tick(walker.step(TICK_SECONDS, **rig.readings()))
        angles = zip(body.hinges, rig.world.state().angles.tolist(), strict=True)
        rig.change(body, Faults.of(body, {f"{h.name}.angle": q for h, q in angles} | dict(fault)))
        start, broke, named_after = rig.position[0], rig.seconds, math.inf
        while rig.seconds - broke < settings.after - TICK_SECONDS / 2 and not rig.fell:
            rig.tick(walker.step(TICK_SECONDS, **rig.readings()))
            if faulty_joints(walker.body) == faulty_joints(fault):
                named_after = min(named_after, rig.seconds - broke)
        return Outcome(rig.position[0] - start, rig.fell, named_after)
