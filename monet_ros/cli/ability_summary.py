"""What a legged run was asked for, and what its whole robot reached in MuJoCo."""

import math
from typing import Any

from monet_ros.archive.archive import Archive
from monet_ros.bodies.design import Design
from monet_ros.bodies.words import body_in_words

_UNITS = {"speed": "{:.3g} m/s", "step": "steps of {:.3g} m", "slope": "slopes of {:g}°"}

_MOST_NAMED = 8

Abilities = dict[str, dict[str, float]]


def abilities_of(archive: Archive) -> Abilities:
    """Under `asked`, and `reached` once the whole robot has been scored."""
    if not archive.has_legged_robot:
        return {}
    design = Design.from_description(archive.robot)
    asked = {"speed": design.speed, **(design.terrain.model_dump() if design.terrain else {})}
    is_whole = (archive.tasks == archive.space.middle()).all(axis=1) & archive.filled
    if not is_whole.any():
        return {"asked": asked}
    traits = dict(zip(archive.trait_names, archive.traits[is_whole][0].tolist(), strict=True))
    reached = {name: traits[name] for name in asked if math.isfinite(traits.get(name, math.nan))}
    return {"asked": asked, "reached": reached}


def getting_up_of(archive: Archive) -> dict[str, Any]:
    """How many bodies were dropped in MuJoCo, and which of them gave up."""
    if not (motions := archive.get_up):
        return {}
    unable = [archive.space.departures(task) for task in motions.tasks[motions.cannot_get_up]]
    return {"get_up": {"bodies": len(motions.tasks), "unable": unable}}


def describe_getting_up(archive: Archive) -> str:
    if not (motions := archive.get_up):
        return "not searched: that takes a run of a minute or more"
    if len(motions.cannot_get_up) == len(motions.tasks):
        return "no way was found, even for the whole robot"
    unable = [body_in_words(archive.space, task) for task in motions.tasks[motions.cannot_get_up]]
    shown = "; ".join(
        [*unable[:_MOST_NAMED], *["and more, which --json lists"] * (len(unable) > _MOST_NAMED)]
    )
    count = f"{len(motions.tasks) - len(unable)} of {len(motions.tasks)} bodies can"
    return f"{count}. These cannot: {shown}" if unable else count


def in_words(figures: dict[str, float]) -> str:
    return ", ".join(_UNITS[name].format(value) for name, value in figures.items())


def describe_policy(archive: Archive) -> str:
    if not (policy := archive.residual_policy):
        return "none: the gaits play alone"
    if not policy.last.any():
        return "not learnt yet: the run was too short"
    sizes = [len(policy.first) - 1, *(layer.shape[1] for layer in policy.layers)]
    return f"a residual network of {' → '.join(map(str, sizes))}"
