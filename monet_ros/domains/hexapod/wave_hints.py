"""What a search may know about the hexapod's genes: phases, waves and the left-right mirror."""

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.domains.base import Hints, Symmetry

_LEGS, _WAVES, _SAMPLES = 6, 12, 100
_GENES = 3 * _WAVES
_HIP, _PHASE, _DUTY = 0, 1, 2


def mirror_bodies(tasks: Floats) -> Floats:
    """Swap left and right. Parameters come in blocks of six, and leg n faces leg 5 - n."""
    return tasks.reshape(*tasks.shape[:-1], -1, _LEGS)[..., ::-1].reshape(tasks.shape)


def mirror_gaits(solutions: Floats) -> Floats:
    """Swap left and right. Both sides' hips turn about +z, so their waves change sign too."""
    legs = solutions.reshape(-1, _LEGS, 2, 3)[:, ::-1].copy()
    hips = legs[:, :, _HIP]
    # A negated wave is high where the original is low. Whole samples keep that exact.
    high = np.ceil(_SAMPLES * hips[..., _DUTY]) / _SAMPLES
    hips[..., _PHASE] = (hips[..., _PHASE] - high) % 1
    hips[..., _DUTY] = np.clip(1 - 2 * high + hips[..., _DUTY], 0, 1)
    return legs.reshape(solutions.shape)


def symmetrize_gaits(solutions: Floats) -> Floats:
    """Let the right side do what the left does, half a period later."""
    later = mirror_gaits(solutions)
    later[..., _PHASE::3] = (later[..., _PHASE::3] + 0.5) % 1
    return np.concatenate([solutions[..., : _GENES // 2], later[..., _GENES // 2 :]], axis=-1)


HINTS = Hints(
    wrapped=tuple(range(_PHASE, _GENES, 3)),
    groups=tuple((first, first + 1, first + 2) for first in range(0, _GENES, 3)),
    symmetry=Symmetry(mirror_bodies, mirror_gaits, tuple(range(_GENES // 2)), symmetrize_gaits),
)
