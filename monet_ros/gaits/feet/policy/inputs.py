"""What the policy reads, by name and in order, and what becomes of that in a mirror."""

import numpy as np

from monet_ros.arrays import Floats, Ints, Singles

# Each has the sign that it takes in a mirror image, which also runs half a cycle later.
OF_TRUNK = {
    **{"pitch": 1, "roll": -1, "pitch_rate": 1, "roll_rate": -1, "yaw_rate": -1},
    **{"command_ahead": 1, "command_left": -1, "command_turn": -1, "heading_error": -1},
    **{"amplitude": 1, "frequency": 1, "phase_sine": -1, "phase_cosine": -1},
}
OF_EACH_LEG = {
    **{"phase_sine": 1, "phase_cosine": 1, "shortening": 1},
    **{"action_ahead": 1, "action_left": -1, "action_up": 1},
    **{"mean_action_ahead": 1, "mean_action_left": -1, "mean_action_up": 1},
}
# Here -1 marks those that follow the direction of the hinge's axis.
OF_EACH_HINGE = {"angle": -1, "speed": -1, "error": -1, "is_fixed": 1, "weakness": 1}

ACTIONS_A_LEG = 3


def input_names(legs: int, hinges: int) -> list[str]:
    return [
        *OF_TRUNK,
        *(f"leg{leg}.{name}" for leg in range(legs) for name in OF_EACH_LEG),
        *(f"hinge{hinge}.{name}" for hinge in range(hinges) for name in OF_EACH_HINGE),
    ]


def of_trunk_and_hinges(rows: Singles, hinges: int) -> dict[str, Floats]:
    """By name, from rows of all inputs. Those of the hinges keep a last axis over them."""
    of_trunk = np.moveaxis(rows[..., : len(OF_TRUNK)], -1, 0).copy()
    of_hinges = rows[..., -hinges * len(OF_EACH_HINGE) :].reshape(*rows.shape[:-1], hinges, -1)
    named = dict(zip(OF_EACH_HINGE, np.moveaxis(of_hinges, -1, 0), strict=True))
    return named | dict(zip(OF_TRUNK, of_trunk, strict=True))


def mirrored_inputs(legs: int, twins: Ints, signs: Floats) -> tuple[Ints, Floats]:
    """Which input each one is in the mirror, and with what sign; from the same of the hinges."""
    of_legs = len(OF_TRUNK) + np.arange(legs * len(OF_EACH_LEG)).reshape(legs, -1)
    of_hinges = of_legs.max() + 1 + np.arange(len(twins) * len(OF_EACH_HINGE))
    sources = np.arange(len(OF_TRUNK)), of_legs[::-1], of_hinges.reshape(len(twins), -1)[twins]
    follows_axis = np.array(list(OF_EACH_HINGE.values())) < 0
    factors = (
        list(OF_TRUNK.values()),
        list(OF_EACH_LEG.values()) * legs,
        np.where(follows_axis, signs[:, None], 1),
    )
    return np.concatenate(sources, axis=None), np.concatenate(factors, axis=None, dtype=np.float32)
