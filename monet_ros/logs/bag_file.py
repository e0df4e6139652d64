"""A ROS 2 bag's messages, read without ROS. Whatever is wrong with the file is one error."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

from monet_ros.errors import InputError


class Message(NamedTuple):
    topic: str
    received: float
    """Seconds, by the recorder's clock."""
    content: Any


class BagFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self._reader() as reader:
            self.types = {
                each.topic: each.msgtype.rpartition("/")[2] for each in reader.connections
            }
            """Each topic's, without its package."""

    def messages(
        self, topics: Collection[str], is_wanted: Callable[[str, float], bool] | None = None
    ) -> Iterator[Message]:
        """One that is not wanted, by its topic and when it was received, is not even decoded."""
        with self._reader() as reader:
            connections = [each for each in reader.connections if each.topic in topics]
            promised, found = sum(each.msgcount for each in connections), 0
            for connection, nanoseconds, raw in reader.messages(connections) if topics else ():
                found += 1
                if is_wanted is None or is_wanted(connection.topic, 1e-9 * nanoseconds):
                    content = reader.deserialize(raw, connection.msgtype)
                    yield Message(connection.topic, 1e-9 * nanoseconds, content)
            if found < promised:
                raise ValueError(f"it has {found:,} of the {promised:,} messages that it lists")

    @contextmanager
    def _reader(self) -> Iterator[AnyReader]:
        try:
            with AnyReader([self.path], default_typestore=get_typestore(Stores.LATEST)) as reader:
                yield reader
        except Exception as error:  # a damaged file fails in the ways of several libraries
            cause = " ".join(str(error).split()) or type(error).__name__
            raise InputError(
                f"{self.path} is cut short or is no bag ({cause:.200}). If its recorder was "
                "killed, `mcap recover` or `ros2 bag reindex` may mend it"
            ) from None
