"""What the kernel is told of a batch of walks, and what it gives back."""

from typing import NamedTuple

import numpy as np

from monet_ros.gaits.feet.gene_decoding import Plan
from monet_ros.gaits.feet.state import PlanarTwist
from monet_ros.physics.lanes.model import Models
from monet_ros.physics.lanes.stairs import StairProfile
from monet_ros.physics.lanes.terrain import ProceduralTerrain
from monet_ros.simd.lanes import Lanes, LaneTuple
from monet_ros.simd.vectors import Quaternion, Vector


class Setting(LaneTuple):
    """What holds throughout one walk. A flag is 1 or 0."""

    terrain: ProceduralTerrain
    stairs: StairProfile
    delay: Lanes
    """Ticks that targets wait, up to `LONGEST_WAIT`, before they are approached over one more."""
    senses_tilt: Lanes
    """Or else its IMU gives only its heading."""
    uses_policy: Lanes
    first_orientation: Quaternion
    first_phase: Lanes
    starts_in_stride: Lanes
    strike_tick: Lanes
    """Before it, all joints are sound. At 0 they have their faults from the start."""
    switch_tick: Lanes
    """At which it takes up its second gait. At -1 it has no first."""
    entry_phase: Lanes
    """At which it does so."""
    is_handed_over: Lanes
    """Then the policy is off from the strike until the switch."""


class SegmentInput(LaneTuple):
    """For one segment of a walk."""

    command: PlanarTwist
    push: Vector
    """Added to the robot's velocity as the segment begins."""


class SegmentLog(LaneTuple):
    """Where a segment ended, then means over its ticks. All is zero from a fall on."""

    x: Lanes
    y: Lanes
    yaw: Lanes
    up: Lanes
    tilt: Lanes
    """Its sine, squared."""
    load: Lanes
    """The share of a servo's torque, squared; the mean of the hinges."""
    knees_down: Lanes
    crowding: Lanes
    residual: Lanes
    """The mean square of the policy's actions, once they are averaged over about a stride."""
    crouch: Lanes
    """By how many leg lengths the belly is lower than its `fair_clearance`."""


class Walks(NamedTuple):
    """Each field has a row for each walk."""

    plan: Plan
    """Of two gaits side by side: one for the first ticks, and one for the rest."""
    models: Models
    sound_link_models: np.ndarray
    settings: np.ndarray
    zeros: np.ndarray
    inputs: np.ndarray

    def rows(self, rows: slice) -> "Walks":
        plan = Plan(self.plan.firsts, *(field[rows] for field in self.plan[1:]))
        models = Models._make(field[rows] for field in self.models)
        return Walks(plan, models, *(field[rows] for field in self[2:]))
