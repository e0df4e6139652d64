"""One robot's part of the demo: the cases that were measured, and the one that was played."""

import math
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

from monet_ros.demo.cases import Case, Change, Outcome, mean_meters
from monet_ros.demo.recording import Recording
from monet_ros.demo.settings import DemoSettings
from monet_ros.physics.robots import AnyRobot

SIDES = "does not adapt", "adapts"


class Episode(NamedTuple):
    name: str
    robot: AnyRobot
    settings: DemoSettings
    cases: Sequence[Case]
    change: Change
    falls: Mapping[str, Sequence[bool]]
    """As in `ShownChange`."""
    recordings: tuple[Recording, Recording]
    """In the order of `SIDES`."""

    @property
    def title(self) -> str:
        untold = "" if self.change.is_told else ", and no controller is told"
        return f"{self.name}: {self.change.name}{untold}"

    @property
    def of_all(self) -> str:
        return f"{len(self.cases)} {'bodies' if self.change.is_told else 'faults'}"

    @property
    def outcomes(self) -> tuple[list[Outcome], list[Outcome]]:
        """Of the cases, in the order of `SIDES`."""
        return [case.kept for case in self.cases], [case.recovered for case in self.cases]

    def table(self) -> str:
        before, after = (
            f"{seconds:g} s" for seconds in (self.settings.before, self.settings.after)
        )
        played = [recording.outcome for recording in self.recordings]
        start = "from a stand" if self.change.is_told else "after it"
        rows = [
            ("A case near the means, over ROS 2", *SIDES),
            (f"  {before} before it", *(f"{r.meters_before:.2f} m" for r in self.recordings)),
            (f"  {after} after it", *(f"{outcome.meters:.2f} m" for outcome in played)),
            ("  fell", *("yes" if outcome.fell else "no" for outcome in played)),
            *self._unless_told(("  named the joint after", "", _time([played[1].named_after]))),
            (f"{self.of_all}, without ROS", "", ""),
            (f"  {after} {start}, mean", *(f"{m:.2f} m" for m in mean_meters(self.cases))),
            ("  fell", *(str(sum(o.fell for o in side)) for side in self.outcomes)),
        ]
        times = [outcome.named_after for outcome in self.outcomes[1]]
        rows += self._unless_told(
            ("  named the joint", "", str(sum(map(math.isfinite, times)))),
            ("  named it after, median", "", _time(times)),
            ("Falls, at moments all through a stride", "", ""),
            *((f"  {name}", "", f"{sum(f)} of {len(f)}") for name, f in self.falls.items()),
        )
        lines = (f"  {label:<42}{old:>15}{new:>9}".rstrip() for label, old, new in rows)
        return "\n".join([self.title, *lines])

    def _unless_told(self, *rows: tuple[str, str, str]) -> list[tuple[str, str, str]]:
        return [] if self.change.is_told else list(rows)


def _time(seconds: list[float]) -> str:
    return f"{median(seconds):.2f} s" if math.isfinite(median(seconds)) else "never"
