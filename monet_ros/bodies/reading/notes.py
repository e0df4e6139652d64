"""What the reader has to say beside its result."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_LISTED = 4


@dataclass
class Notes:
    sources: dict[str, str] = field(default_factory=dict)
    """Where each finding came from, by the key that overrides it."""
    remarks: list[str] = field(default_factory=list)
    """Oddities of the file that do no harm."""
    doubts: list[str] = field(default_factory=list)
    """Guesses that the robot's owner should look at. Each names the key that settles it."""
    walks_sideways: bool = False
    scale: str = ""
    """The doubt that it is drawn too large, which would explain whatever else is wrong."""
    oversized: list[str] = field(default_factory=list)
    """The links with a shape that is far larger than the robot."""


def listed(names: Iterable[str]) -> str:
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(f"{name:.120}" for name in names[:_MOST_LISTED]) + more


def no_limits_doubt(joints: Iterable[str]) -> str:
    return (
        f"{listed(joints)}: the file gives no range, so targets may be up to half a turn away. "
        "Give the real ones under `limits`"
    )
