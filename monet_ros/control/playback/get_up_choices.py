"""Finds the stored motions with which a body is likeliest to get up."""

from collections.abc import Mapping

import numpy as np

from monet_ros.archive.contents import Contents
from monet_ros.arrays import Floats
from monet_ros.gaits.get_up.motions import Lying
from monet_ros.gaits.get_up.sequence import choices_from


def get_up_choices(archive: Contents, task: Mapping[str, float]) -> dict[Lying, list[Floats]]:
    """Those of the nearest bodies first."""
    if not (motions := archive.get_up):
        return {way: [] for way in Lying}
    coordinates = archive.space.ranking_coordinates
    offsets = coordinates(motions.tasks) - coordinates(archive.space.row(task))
    order = np.argsort(np.linalg.norm(offsets, axis=1), kind="stable")
    return choices_from(motions.key_poses[order])
