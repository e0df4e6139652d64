"""Finds which of a bag's topics are a robot's commands, its joints' readings and its IMU."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from monet_ros.errors import InputError, unknown_name
from monet_ros.logs.bag_file import BagFile

STATE, TRAJECTORY, IMU = "JointState", "JointTrajectory", "Imu"
CONTROLLER_STATE, ARRAY = "JointTrajectoryControllerState", "Float64MultiArray"

_ENOUGH_MOTION, _LEAST_MOTION = 40.0, 1.0  # radians, summed over joints
_ENOUGH_MESSAGES = 200
_CLEAR_LEAD = 0.3  # of the most that it could be
_COMMAND_WORDS = re.compile("command|cmd|target|desired|goal|setpoint|reference", re.IGNORECASE)


class TopicChoices(NamedTuple):
    """What the user has said."""

    commands: Sequence[str] = ()
    states: Sequence[str] = ()
    imu: str | None = None


class Topics(NamedTuple):
    """The first two give the joints of each topic."""

    commands: dict[str, set[str]]
    states: dict[str, set[str]]
    imu: str | None
    imu_frame: str
    in_parts: set[str]
    """Those whose messages each have only some of their joints."""


def joint_values(kind: str, content: Any) -> Iterator[tuple[str, float]]:
    """A trajectory's first point, and a controller's reference."""
    if kind == STATE:
        return zip(content.name, content.position.tolist(), strict=False)
    if kind == TRAJECTORY:
        positions = content.points[0].positions.tolist() if content.points else []
    else:
        positions = (getattr(content, "reference", None) or content.desired).positions.tolist()
    return zip(content.joint_names, positions, strict=False)


class _Survey:
    """Reads on until the joints have moved enough to tell which topic leads which."""

    def __init__(self, bag: BagFile, topics: list[str], joints: Sequence[str]) -> None:
        self.latest: dict[str, dict[str, float]] = defaultdict(dict)
        self.in_parts: set[str] = set()
        self.frames: dict[str, str] = {}
        self.other_names: list[str] = []
        self._leads: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
        self._motion: dict[str, float] = defaultdict(float)
        known, counts = set(joints), dict.fromkeys(topics, 0)

        def is_wanted(topic: str, _: float) -> bool:
            return topic not in self.frames and (topic in self.latest or counts[topic] < 20)

        for topic, _, content in bag.messages(topics, is_wanted):
            counts[topic] += 1
            if bag.types[topic] == IMU:
                self.frames[topic] = content.header.frame_id
                continue
            values = dict(joint_values(bag.types[topic], content))
            if ours := {n: q for n, q in values.items() if n in known and math.isfinite(q)}:
                self._add(topic, ours)
            self.other_names = self.other_names or [name for name in values if name not in known]
            has_moved = min(self._motion.values(), default=0) > _ENOUGH_MOTION
            if has_moved and len(self.latest) > 1 and counts[topic] > _ENOUGH_MESSAGES:
                break

    def leads(self, topic: str, other: str) -> bool:
        """The one that follows moves towards the one that leads, which moves away from it."""
        (ahead, most), (behind, most_behind) = self._leads[topic, other], self._leads[other, topic]
        if min(self._motion[topic], self._motion[other]) > _LEAST_MOTION:
            return ahead / (most + 1e-12) - behind / (most_behind + 1e-12) > 2 * _CLEAR_LEAD
        return False

    def _add(self, topic: str, values: dict[str, float]) -> None:
        own = self.latest[topic]
        if own and own.keys() != values.keys():
            self.in_parts.add(topic)
        for name in values.keys() & own.keys():
            step, middle = values[name] - own[name], (values[name] + own[name]) / 2
            self._motion[topic] += abs(step)
            for other, theirs in self.latest.items():
                if other != topic and name in theirs:
                    towards, sums = step * (theirs[name] - middle), self._leads[other, topic]
                    sums[0], sums[1] = sums[0] + towards, sums[1] + abs(towards)
        own |= values


def find_topics(bag: BagFile, joints: Sequence[str], chosen: TopicChoices) -> Topics:
    commands, states = (
        [_existing(bag, topic, kinds) for topic in given]
        for given, kinds in (
            (chosen.commands, (STATE, TRAJECTORY, CONTROLLER_STATE)),
            (chosen.states, (STATE,)),
        )
    )
    kinds = STATE, TRAJECTORY, CONTROLLER_STATE, IMU
    survey = _Survey(bag, [topic for topic, kind in bag.types.items() if kind in kinds], joints)
    if not survey.latest:
        raise InputError(_lack_of_joints(bag, joints, survey.other_names))
    of_kind = {k: [topic for topic in survey.latest if bag.types[topic] == k] for k in kinds}
    undecided = [topic for topic in of_kind[STATE] if topic not in (*commands, *states)]
    leading = [a for a, b in permutations(of_kind[STATE], 2) if survey.leads(a, b)]
    following = [b for a, b in permutations(of_kind[STATE], 2) if survey.leads(a, b)]
    if not commands:
        named = [t for t in undecided if _COMMAND_WORDS.search(t) and t not in following]
        firsts = [t for t in undecided if t in leading and t not in following]
        commands = named or of_kind[TRAJECTORY] or of_kind[CONTROLLER_STATE] or firsts
    if not states:
        states = [t for t in undecided if t not in commands and not _COMMAND_WORDS.search(t)]
        states = states or [topic for topic in undecided if topic not in commands]
    if not (commands and states):
        raise InputError(_lack_of_a_side(bag, list(survey.latest), has_commands=bool(commands)))
    imu = _existing(bag, chosen.imu, (IMU,)) if chosen.imu else min(survey.frames, default=None)
    sides = (_once_each(side, survey.latest) for side in (commands, states))
    return Topics(next(sides), next(sides), imu, survey.frames.get(imu or "", ""), survey.in_parts)


def _once_each(topics: list[str], latest: dict[str, dict[str, float]]) -> dict[str, set[str]]:
    """A topic that only repeats the joints of another, as a relay does, is left out."""
    kept: dict[str, set[str]] = {}
    for topic in sorted(topics, key=lambda topic: (-len(latest[topic]), len(topic))):
        if own := set(latest[topic]).difference(*kept.values()):
            kept[topic] = own
    return kept


def _existing(bag: BagFile, topic: str, kinds: Sequence[str]) -> str:
    fitting = [name for name, kind in bag.types.items() if kind in kinds]
    for name in (topic, f"/{topic}"):
        if name in fitting:
            return name
    raise InputError(f"{bag.path}: {unknown_name(' or '.join(kinds) + ' topic', topic, fitting)}")


def _lack_of_joints(bag: BagFile, joints: Sequence[str], others: list[str]) -> str:
    if others:
        return (
            f"{bag.path} has joints such as {others[0]:.60}, and none of this robot's, such as "
            f"{joints[0]}"
        )
    return (
        f"{bag.path} has no JointState with positions. It has "
        f"{', '.join(sorted(set(bag.types.values()))) or 'no topic'!s:.300}"
    )


def _lack_of_a_side(bag: BagFile, topics: list[str], has_commands: bool) -> str:
    found = ", ".join(topics)
    if has_commands:
        return f"{bag.path} has commands ({found}) but no angles; record joint_states too"
    if len(topics) > 1:
        return f"{bag.path}: which of {found} has the commands? Name it with --commands"
    nameless = f". A {ARRAY} names no joints, so it cannot serve" * (ARRAY in bag.types.values())
    return (
        f"{bag.path} has angles ({found}) but no commands; record them too, as {STATE} or "
        f"{TRAJECTORY}{nameless}"
    )
