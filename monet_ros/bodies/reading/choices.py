"""What a robot's owner says about it. All that is left out is worked out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import TypeVar

from monet_ros.bodies.body import Body
from monet_ros.errors import InputError, unknown_name

_T = TypeVar("_T")

ServoChoice = Mapping[str, float | str]
"""Some of a `Servo`'s figures, and perhaps the `name` of one that gives the rest."""


@dataclass(frozen=True)
class Choices:
    """Named as the config's keys are. Mappings are by joint name or glob."""

    trunk: str | None = None
    legs: Sequence[Sequence[str]] = ()
    hold: Sequence[str] = ()
    feet: Sequence[str] = ()
    up: Sequence[float] | None = None
    forward: Sequence[float] | None = None
    stand: Mapping[str, float] = field(default_factory=dict)
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    servo: Mapping[str, ServoChoice] = field(default_factory=dict)
    torque_share: float | None = None
    mass: float | None = None
    speed: float | None = None
    residual_policy: bool | None = None

    def has_policy(self, body: Body) -> bool:
        """By default, wherever the legs' servos report their angles."""
        silent = [hinge.name for hinge in body.hinges if not hinge.servo.feedback]
        if self.residual_policy and silent:
            raise InputError(
                f"residual_policy needs the angle of every leg joint, and the servo of {silent[0]} "
                "reports none. Leave the key out, or give `feedback: true` under `servo`"
            )
        return not silent if self.residual_policy is None else self.residual_policy


def matches(key: str, globs: Mapping[str, _T], joints: Iterable[str]) -> dict[str, list[_T]]:
    """For each joint that some glob matches, their values, with the most specific last."""
    joints, found = list(joints), dict[str, list[_T]]()
    for glob in sorted(globs, key=lambda glob: (glob in joints, len(glob.replace("*", "")))):
        if not (names := [name for name in joints if name == glob or fnmatchcase(name, glob)]):
            raise InputError(f"{key}: {unknown_name('movable joint', glob, joints)}")
        for name in names:
            found.setdefault(name, []).append(globs[glob])
    return found


def by_joint(key: str, globs: Mapping[str, _T], joints: Iterable[str]) -> dict[str, _T]:
    return {name: values[-1] for name, values in matches(key, globs, joints).items()}
