"""A log as a ROS 2 bag, in MCAP or SQLite."""

import heapq
import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from monet_ros.control.sensing.readings import Imu
from monet_ros.errors import InputError
from monet_ros.logs.bag_file import BagFile, Message
from monet_ros.logs.base import Entry, RobotLog, check_radians
from monet_ros.logs.topics import TRAJECTORY, TopicChoices, find_topics, joint_values

_SAME_CLOCK = 1.0  # seconds between a stamp and its arrival, beyond which it is another clock's
_DISORDER = 0.3  # seconds by which one topic's stamps may come after another's
_RAMP_STEP = 0.02  # seconds, in which a slow move to a trajectory's point is laid out


class BagLog(RobotLog):
    def __init__(self, path: Path, joints: Sequence[str], chosen: TopicChoices) -> None:
        self.path, self._bag = path, BagFile(path)
        self.topics = topics = find_topics(self._bag, joints, chosen)
        self.commanded = set().union(*topics.commands.values())
        self.measured = set().union(*topics.states.values())
        self.has_imu, self.imu_frame = topics.imu is not None, topics.imu_frame

    def entries(self, spacing: float = 0.0) -> Iterator[Entry]:
        start, last = math.nan, -math.inf
        for entry in _in_order(self._stamped(spacing)):
            start, last = entry.time if math.isnan(start) else start, max(last, entry.time)
            yield entry._replace(time=last - start)

    def _stamped(self, spacing: float) -> Iterator[Entry]:
        topics, clock = self.topics, _Clock()
        players = {topic: _TrajectoryPlayer() for topic in topics.commands}
        last_read = dict.fromkeys([*topics.states, *filter(None, [topics.imu])], -math.inf)

        def is_wanted(topic: str, received: float) -> bool:
            if topic not in last_read or topic in topics.in_parts:
                return True
            if is_due := not 0 <= received - last_read[topic] < spacing:
                last_read[topic] = received
            return is_due

        for message in self._bag.messages([*players, *last_read], is_wanted):
            if message.topic in topics.states:
                clock.follow(message)
            if clock.offset is not None:
                for player in players.values():
                    yield from player.due(message.received + clock.offset)
                yield from self._read(message, clock.time_of(message), players)

    def _read(
        self, message: Message, time: float, players: dict[str, "_TrajectoryPlayer"]
    ) -> Iterator[Entry]:
        topics, topic = self.topics, message.topic
        if topic == topics.imu:
            yield Entry(time, {}, {}, _imu(message.content))
        elif topic in topics.states:
            yield Entry(time, {}, self._checked(message, topics.states[topic]))
        elif targets := self._checked(message, topics.commands[topic]):
            if self._bag.types[topic] == TRAJECTORY:
                players[topic].replace(time, message.content, topics.commands[topic])
            else:
                yield Entry(time, targets, {})

    def _checked(self, message: Message, joints: set[str]) -> dict[str, float]:
        values = joint_values(self._bag.types[message.topic], message.content)
        ours = {name: value for name, value in values if name in joints and math.isfinite(value)}
        try:
            check_radians("an angle", max(ours.values(), key=abs, default=0.0))
        except InputError as error:
            raise InputError(f"{self.path}, {message.topic}: {error}") from None
        return ours


class _Clock:
    """That of the joints' stamps, which may be simulated, or zero. It goes on across a reset."""

    def __init__(self) -> None:
        self.offset: float | None = None
        """From the recorder's clock."""
        self._shift, self._last = 0.0, -math.inf

    def follow(self, state: Message) -> None:
        stamp = _seconds(state.content.header.stamp) or state.received
        if stamp + self._shift < self._last - _SAME_CLOCK:
            self._shift = self._last - stamp + _SAME_CLOCK
        self._last = stamp + self._shift
        self.offset = self._last - state.received

    def time_of(self, message: Message) -> float:
        assert self.offset is not None
        stamp, arrival = _seconds(message.content.header.stamp), message.received + self.offset
        is_ours = stamp and abs(stamp + self._shift - arrival) < _SAME_CLOCK
        return stamp + self._shift if is_ours else arrival


class _TrajectoryPlayer:
    """Gives each target at the time when the servos set off for it, as a command would come."""

    def __init__(self) -> None:
        self._waiting: deque[Entry] = deque()
        self._given: dict[str, float] = {}

    def due(self, time: float) -> Iterator[Entry]:
        while self._waiting and self._waiting[0].time < time:
            entry = self._waiting.popleft()
            self._given |= entry.targets
            yield entry

    def replace(self, start: float, trajectory: Any, joints: set[str]) -> None:
        while self._waiting and self._waiting[-1].time >= start:
            self._waiting.pop()
        before = self._given | dict(self._waiting[-1].targets if self._waiting else {})
        then = start
        for point in trajectory.points:
            pairs = zip(trajectory.joint_names, point.positions.tolist(), strict=False)
            goal = {name: q for name, q in pairs if name in joints and math.isfinite(q)}
            span = min(max(start + _seconds(point.time_from_start) - then, 0.0), 3600.0)
            steps = max(round(span / _RAMP_STEP), 1)
            for step in range(steps):
                left = 1 - (step + 1) / steps
                targets = {name: q + left * (before.get(name, q) - q) for name, q in goal.items()}
                self._waiting.append(Entry(then + step * span / steps, targets, {}))
            before, then = goal, then + span


def _in_order(entries: Iterable[Entry]) -> Iterator[Entry]:
    heap: list[tuple[float, int, Entry]] = []
    for number, entry in zip(count(), entries):
        heapq.heappush(heap, (entry.time, number, entry))
        while heap[0][0] < entry.time - _DISORDER:
            yield heapq.heappop(heap)[2]
    yield from (entry for _, _, entry in sorted(heap))


def _imu(content: Any) -> Imu:
    """By ROS's convention, a covariance that starts with -1 marks a reading that is not there."""
    readings = []
    for name, axes in zip(Imu._fields, ("xyzw", "xyz", "xyz"), strict=True):
        is_there = getattr(content, f"{name}_covariance")[0] != -1
        readings.append([getattr(getattr(content, name), a) for a in axes] if is_there else None)
    return Imu.lenient(*readings)


def _seconds(stamp: Any) -> float:
    return float(stamp.sec + 1e-9 * stamp.nanosec)
