"""The tasks of a legged robot: its faults, and how it is built. Like faults are near each other."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from monet_ros.arrays import Floats, Ints, Mask
from monet_ros.tasks.space import TaskSpace

ANY_KIND = "any"

_FIELDS = ("locked", "angle", "strength", "lost", "length")
# Having a fault outweighs how bad it is, and that outweighs how the body is built.
_FAULT_WEIGHT, _ANGLE_WEIGHT = 1e3, 1e2


@dataclass(frozen=True)
class FaultSpace(TaskSpace):
    """Every hinge has all its parameters, such as `JOINT.locked`, either varied or held."""

    legs: tuple[tuple[str, ...], ...] = ()
    """The names of each leg's hinges, from the trunk outwards."""
    most_faults: Mapping[str, int] = field(default_factory=dict, hash=False)
    """On one body: of `ANY_KIND`, and all of one kind."""

    def __post_init__(self) -> None:
        names = {*self.accepted, *(f"{hinge}.length" for hinge in self.hinges)}
        wanted = [f"{hinge}.{name}" for hinge in self.hinges for name in _FIELDS]
        if not (self.legs and all(self.legs) and names.issuperset(wanted)):
            raise ValueError("its legs and its parameters do not fit each other")

    @cached_property
    def hinges(self) -> tuple[str, ...]:
        return tuple(hinge for leg in self.legs for hinge in leg)

    @cached_property
    def nominal(self) -> Floats:
        return self.full(self.middle())

    @cached_property
    def build_columns(self) -> Ints:
        """Of a full row: the parameters that are not faults."""
        return np.setdiff1d(np.arange(len(self.accepted)), np.hstack([*self.columns.values()]))

    @cached_property
    def columns(self) -> dict[str, Ints]:
        """Of a full row: each field's, hinge by hinge. `length` has one for each leg."""
        places = {name: place for place, name in enumerate(self.accepted)}
        lasts = [leg[-1] for leg in self.legs]
        return {
            name: np.array(
                [
                    places[f"{hinge}.{name}"]
                    for hinge in (lasts if name == "length" else self.hinges)
                ]
            )
            for name in _FIELDS
        }

    def meaningful(self, tasks: Floats) -> Floats:
        rows, columns = self.full(tasks).copy(), self.columns
        gone = self._gone(rows)
        locked = (rows[..., columns["locked"]] == 1) & ~gone
        after_a_cut = np.zeros_like(gone)
        after_a_cut[..., 1:] = gone[..., :-1]
        after_a_cut[..., self._firsts[:-1]] = False
        meaningless = {
            "locked": gone,
            "angle": ~locked,
            "strength": gone | locked,
            "lost": after_a_cut,
            "length": gone[..., self._firsts[1:] - 1],
        }
        for name, where in meaningless.items():
            at = columns[name]
            rows[..., at] = np.where(where, self.nominal[at], rows[..., at])
        return rows

    def faults(self, tasks: Floats) -> dict[str, Mask]:
        """By kind: which hinges have one; for `short`, which legs."""
        return self._faults(self.meaningful(tasks))

    def _faults(self, rows: Floats) -> dict[str, Mask]:
        columns = self.columns
        return {
            "locked": rows[..., columns["locked"]] == 1,
            "weak": rows[..., columns["strength"]] < 1,
            "lost": rows[..., columns["lost"]] == 1,
            "short": rows[..., columns["length"]] < 1,
        }

    def departures(self, task: Floats) -> dict[str, float]:
        """A locked hinge has its angle, even if that is the standing one."""
        row = self.meaningful(task)
        differs = row != self.nominal
        differs[self.columns["angle"]] |= differs[self.columns["locked"]]
        pairs = zip(self.named(row).items(), differs, strict=True)
        return {name: value for (name, value), is_kept in pairs if is_kept}

    def each_fault(self, task: Floats) -> list[Floats]:
        """For each hinge that has a fault in one task: that task with the others mended."""
        row, alone = self.meaningful(task), []
        for hinge in self.hinges:
            own = [f"{hinge}.{name}" for name in _FIELDS]
            is_own = np.isin(list(self.accepted), own)
            if (row != self.nominal)[is_own].any():
                is_own[self.build_columns] = True
                alone.append(np.where(is_own, row, self.nominal))
        return alone

    def ranking_coordinates(self, tasks: Floats) -> Floats:
        rows, columns = self.meaningful(tasks), self.columns
        has, gone = self._faults(rows), self._gone(rows)
        is_hurt = np.logical_or.reduceat(has["locked"] | has["weak"] | gone, self._firsts[:-1], -1)
        faults: list[np.ndarray] = [
            has["locked"],
            has["weak"] * (1.2 - 0.8 * rows[..., columns["strength"]]),
            1.5 * gone,
            has["short"] * (1.4 - rows[..., columns["length"]]),
            is_hurt | has["short"],
        ]
        turns = (rows[..., columns["angle"]] - self.nominal[columns["angle"]]).clip(-np.pi, np.pi)
        builds = self._scaled(rows)[..., self.build_columns[self.build_columns < len(self)]]
        parts = [*(_FAULT_WEIGHT * fault for fault in faults), _ANGLE_WEIGHT * turns]
        return np.concatenate([*parts, builds.clip(-10, 10)], axis=-1)

    def allows(self, counts: Mapping[str, Ints]) -> Mask:
        """Whether one body may have so many faults of each kind."""
        total = sum(counts.values())
        allowed = np.less_equal(total, self.most_faults.get(ANY_KIND, 1))
        for kind, count in counts.items():
            allowed |= (count == total) & (total <= self.most_faults.get(kind, 0))
        return allowed

    def _too_many_switches(self, rows: Floats) -> Mask:
        return ~self.allows({kind: has.sum(axis=-1) for kind, has in self._faults(rows).items()})

    def _why_too_many(self, row: Floats) -> str:
        counts = Counter({kind: int(has.sum()) for kind, has in self.faults(row).items()})
        found = ", ".join(f"{count} {kind}" for kind, count in (+counts).items())
        held = " or ".join(
            f"{most} of any kind" if kind == ANY_KIND else f"{most} {kind}"
            for kind, most in self.most_faults.items()
        )
        return f"it has {counts.total()} faults ({found}), but a body may have {held}"

    @cached_property
    def _firsts(self) -> Ints:
        return np.cumsum([0, *map(len, self.legs)])

    def _gone(self, rows: Floats) -> Mask:
        return (rows[..., self.columns["lost"]] == 1) @ self._carries

    @cached_property
    def _carries(self) -> Mask:
        """Whether the hinge of a row is that of a column, or nearer to the trunk on its leg."""
        leg = np.repeat(np.arange(len(self.legs)), np.diff(self._firsts))
        return np.triu(leg[:, None] == leg)
