"""Opens a log by what its file is."""

from collections.abc import Sequence
from pathlib import Path

from monet_ros.errors import InputError
from monet_ros.logs.bag import BagLog
from monet_ros.logs.base import RobotLog
from monet_ros.logs.table import TableLog
from monet_ros.logs.topics import TopicChoices

_BAG_SUFFIXES = (".mcap", ".db3", ".bag")


def open_log(path: Path, joints: Sequence[str], topics: TopicChoices | None = None) -> RobotLog:
    """Of a robot with these joints. A bag is its folder, or any file in that."""
    path = path.parent if path.name == "metadata.yaml" else path
    if not path.exists():
        raise InputError(f"there is no log at {path}")
    if path.is_dir() and not (path / "metadata.yaml").exists():
        files = [file for file in path.iterdir() if file.suffix in _BAG_SUFFIXES]
        if len(files) != 1:
            raise InputError(
                f"{path} has no metadata.yaml, so it is no bag. If its recorder was killed, "
                "`ros2 bag reindex` writes one"
            )
        path = files[0]
    if path.is_dir() or path.suffix in _BAG_SUFFIXES:
        return BagLog(path, joints, topics or TopicChoices())
    if topics and any(topics):
        raise InputError(f"{path} is a table, and only a bag has topics to choose among")
    return TableLog(path, joints)
