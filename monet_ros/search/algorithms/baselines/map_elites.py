"""MAP-Elites (Mouret and Clune, 2015)."""

from pydantic import Field

from monet_ros.arrays import Floats, Ints
from monet_ros.inputs.schema import Count
from monet_ros.search.algorithms import operators
from monet_ros.search.algorithms.baselines.mtmb_me import BehaviorSettings, MultiTaskMultiBehavior


class MapElitesSettings(BehaviorSettings):
    cells: Count = Field(256, ge=1, le=100_000, description="Behaviour cells for each task.")


class MapElites(MultiTaskMultiBehavior):
    """One task's map of behaviours. Given several tasks, their maps exchange nothing."""

    Settings = MapElitesSettings
    one_task_by_default = True

    def parents_for(self, nodes: Ints) -> Ints:
        cells = self.settings.cells
        filled = self.maps.fitness.reshape(-1, cells)[nodes] > -float("inf")
        return nodes * cells + (filled * self.rng.random(filled.shape)).argmax(axis=1)

    def breed(self, parents: Floats, mates: Floats) -> Floats:
        return operators.gaussian(parents, 0.05, self.rng)
