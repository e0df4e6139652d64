"""Finds the domain that can simulate an archive's tasks."""

import weakref

from monet_ros.archive.archive import Archive
from monet_ros.arrays import Floats
from monet_ros.domains.base import Cost, Domain, Scores
from monet_ros.domains.built_in import built_in_names, get_domain
from monet_ros.domains.legged.distributions import stored_distributions
from monet_ros.domains.legged.domain import Legged
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.errors import InputError
from monet_ros.search.config import read_config
from monet_ros.search.problem import configured_domain
from monet_ros.search.scoring.evaluator import Evaluator


def can_simulate(archive: Archive, config: str | None) -> bool:
    return bool(config) or archive.has_legged_robot or archive.domain in built_in_names()


def domain_of(archive: Archive, config: str | None = None) -> Domain:
    """Only `config` can bring in a user's code: never a name that the archive holds."""
    if not can_simulate(archive, config):
        raise InputError(
            f"{archive.domain:.60} is not a built-in domain. To simulate it, give its config or "
            "its registered name with --config, or as the controller's parameter config"
        )
    if config:
        domain = configured_domain(read_config(config))
    else:
        domain = from_archive(archive) if archive.has_legged_robot else get_domain(archive.domain)
    if not domain.space.has_columns_of(archive.space) or domain.genes != archive.solutions.shape[1]:
        raise InputError(f"the archive's parameters or genes are not those of {domain.name}")
    if config and isinstance(domain, Legged) and archive.has_legged_robot:
        conditions, design = stored_distributions(archive.conditions), domain.robots.design
        return Legged(domain.name, design, domain.space, conditions, archive.residual_policy)
    if domain.network:
        domain.network = archive.network or domain.network  # its genes mean what they meant then
    return domain


def callable_here(domain: Domain) -> Domain:
    """The domain, such that this process can call its `evaluate`."""
    return _InWorkers(domain) if domain.is_users else domain


class _InWorkers(Domain):
    def __init__(self, domain: Domain) -> None:
        self.name, self.space, self.genes = domain.name, domain.space, domain.genes
        self._evaluator = Evaluator(domain)
        weakref.finalize(self, self._evaluator.close)
        self.cost = Cost.SLOW if self._evaluator.rows_per_call == 1 else Cost.LIGHT

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        scores = self._evaluator.evaluate(tasks, solutions)
        self._evaluator.failures.warn()
        return scores
