"""Doubts which way a robot faces, where its joints' names disagree. Names never decide."""

import re

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.chain import Chain
from monet_ros.bodies.reading.frames import across, unit

_SIDES = {
    "front": r"front|fore|f[lr]|[lr]f",
    "hind": r"rear|hind|back|[rhb][lr]|[lr][hb]|lr",
    "left": r"left|[fhb]l|l[fhbr]|rl",
    "right": r"right|[fhbr]r|r[fhb]",
}


def named_direction(legs: list[Chain], start: str, end: str, up: Floats) -> Floats | None:
    """From the legs whose names say `start`, such as hind, to those that say `end`."""
    hips = [[leg.hip for leg in legs if _says(leg, side)] for side in (start, end)]
    if min(map(len, hips)) < 2 or any(_says(leg, start) and _says(leg, end) for leg in legs):
        return None
    way = across(np.mean(hips[1], axis=0) - np.mean(hips[0], axis=0), up)
    return unit(way) if np.linalg.norm(way) > 0.1 * legs[0].span() else None


def _says(leg: Chain, side: str) -> bool:
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", leg.names[0])
    return any(re.fullmatch(_SIDES[side], word.lower()) for word in words)
