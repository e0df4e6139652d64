"""Numbers as they go into an engine's XML."""

import warnings
from collections.abc import Iterable

from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import hull_faces


def numbers(values: Iterable[float]) -> str:
    """Rounded, so that the last bits of one machine's arithmetic do not change a score."""
    return " ".join(f"{round(float(value), 12) + 0.0:.7g}" for value in values)


def roll_pitch_yaw_of(turn: Rotation) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of gimbal lock, in which the angles are still right
        return turn.as_euler("xyz")


def hull_file(points: Floats) -> str:
    """In the OBJ format."""
    lines = [f"v {numbers(point)}" for point in points]
    lines += [f"f {a} {b} {c}" for a, b, c in hull_faces(points) + 1]
    return "\n".join(lines) + "\n"
