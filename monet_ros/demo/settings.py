"""How much of everything the demo does."""

from typing import NamedTuple


class DemoSettings(NamedTuple):
    evaluations: int = 100_000
    """A count and not a time, so that a slow or busy computer gets the same gaits."""
    before: float = 3.0
    after: float = 5.0
    """The seconds for which a robot walks before a change, and after it."""
    most_cases: int = 48
    moments: int = 5
    """Of a stride, at which a fault is tried before it is shown."""
    most_gaits: int = 25
    """That the report walks."""
    pace: float = 1.0
    """Of the scenes over ROS, as a share of real time."""
    course_pace: float = 2.5
    """Of the film of the course, likewise."""
