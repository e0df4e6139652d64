"""The demo's course: stairs, on which a joint fails untold, and then a push that topples."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.bodies.body import GRAVITY
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.control.walker import Walker
from monet_ros.demo.broken_joints import ENGINE, in_words
from monet_ros.demo.cases import Change
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.pose import Frame
from monet_ros.physics.simulation.rig import Rig
from monet_ros.physics.world import Ground, Stairs

SIDES = "Does not adapt", "Adapts, and gets up"
STAIRS = Ground(stairs=Stairs(0.08))
FAILS_AT, PUSHED_AT, SECONDS = 3.0, 14.0, 25.0

_TICKS_A_FRAME = 4
_FRAME_SECONDS = _TICKS_A_FRAME * TICK_SECONDS
_LYING_SECONDS = 2.5  # after which one that will not get up has come to rest
_PUSH = 2.5  # in √(g · leg length)


class CourseRun(NamedTuple):
    frames: list[Frame]
    got_over: bool
    """The stairs, before the push and with no fall."""
    walks_on: bool
    """At the end."""

    @property
    def meters(self) -> float:
        """Before the push."""
        return float(self.frames[round(PUSHED_AT / _FRAME_SECONDS) - 1].position[0])


class CourseCase(NamedTuple):
    change: Change
    runs: tuple[CourseRun, CourseRun]
    """In the order of `SIDES`."""


def run_case(archive: Archive, change: Change) -> CourseCase:
    return CourseCase(change, (_run(archive, change, False), _run(archive, change, True)))


def typical_case(cases: Sequence[CourseCase]) -> CourseCase:
    """Of those that end as most do, the one whose distances lie nearest to the means."""
    ends = np.array([[(run.got_over, run.walks_on) for run in case.runs] for case in cases])
    meters = np.array([[run.meters for run in case.runs] for case in cases])
    unusual = (ends != (ends.mean(axis=0) > 0.5)).sum(axis=(1, 2))
    return cases[np.lexsort((np.linalg.norm(meters - meters.mean(axis=0), axis=1), unusual))[0]]


def tallies(cases: Sequence[CourseCase], side: int) -> dict[str, int]:
    runs = [case.runs[side] for case in cases]
    return {
        "get over the stairs": sum(run.got_over for run in runs),
        "walk on after the push": sum(run.walks_on for run in runs),
    }


def course_table(cases: Sequence[CourseCase]) -> str:
    kept, recovered = tallies(cases, 0), tallies(cases, 1)
    rows = [(f"{len(cases)} faults, without ROS", "does not adapt", "adapts")]
    rows += [(f"  {label}", str(kept[label]), str(recovered[label])) for label in kept]
    title = f"dog: a joint fails on stairs of {100 * STAIRS.stairs.rise:g} cm, untold; then a push"
    return "\n".join([title, *(f"  {label:<42}{old:>15}{new:>9}" for label, old, new in rows)])


def _run(archive: Archive, change: Change, recovers: bool) -> CourseRun:
    design, walker = Design.from_description(archive.robot), Walker(archive, recovers, thinking=0)
    body, fault, frames, got_over = design.nominal, dict[str, float](), [], False
    lying_for = 0.0
    walker.drive(design.cruising_speed)
    with Rig(ENGINE, body, Faults.of(body, {}), STAIRS, noise_seed=0, pose=walker.stand) as rig:
        staircase = rig.world.terrain.staircase
        assert staircase
        for tick in range(round(SECONDS / TICK_SECONDS)):
            if tick == round(FAILS_AT / TICK_SECONDS):
                angles = zip(body.hinges, rig.world.state().angles.tolist(), strict=True)
                fault = {f"{hinge.name}.angle": q for hinge, q in angles} | dict(change.after)
                rig.change(body, Faults.of(body, fault))
            if tick == round(PUSHED_AT / TICK_SECONDS):
                got_over = bool(staircase.is_behind(rig.position)) and not rig.fell
                if not walker.state.is_down:
                    rig.push(np.array([0, _PUSH * math.sqrt(GRAVITY * body.leg_length), 0]))
            if recovers and walker.state == "fallen" and not walker.warnings:
                walker.get_up()
            lying_for = (lying_for + TICK_SECONDS) * walker.state.is_down
            if recovers or lying_for < _LYING_SECONDS:
                rig.tick(walker.step(TICK_SECONDS, **rig.readings()))
            if not tick % _TICKS_A_FRAME:
                frame = rig.frame(change.after if fault else {}, _caption(walker, rig))
                frames.append(frame._replace(time=tick * TICK_SECONDS))
    last_second = math.dist(
        frames[-1].position[:2], frames[-round(1 / _FRAME_SECONDS)].position[:2]
    )
    is_walking = walker.state == "walking" and last_second > design.cruising_speed / 2
    return CourseRun(frames, got_over, is_walking)


def _caption(walker: Walker, rig: Rig) -> str:
    if walker.state == "getting_up":
        return "Gets up"
    if walker.state.is_down:
        return "Has fallen"
    if 0 <= rig.seconds - PUSHED_AT < 1:
        return "Is pushed hard"
    if found := in_words(walker.body):
        return f"Has found that {found}"
    return "Walks, blind" if rig.seconds < FAILS_AT else "Has not noticed"
