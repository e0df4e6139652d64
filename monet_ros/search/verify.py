"""Scores an archive's elites again."""

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.domains.base import Domain
from monet_ros.errors import MonetError
from monet_ros.search.run.state import installed_versions
from monet_ros.search.scoring.evaluator import Evaluator


def verify(archive: Archive, domain: Domain, workers: int | None = None) -> int:
    """How many elites there are, if all score as stored. Otherwise an error names the worst."""
    nodes, _, solutions, stored, _ = archive.every_elite()
    with Evaluator(domain, workers) as evaluator:
        scores = evaluator.evaluate(archive.tasks[nodes], solutions).fitness
    errors = np.nan_to_num(np.abs(scores - stored), nan=np.inf)
    if wrong := np.count_nonzero(errors > domain.tolerance):
        worst = errors.argmax()
        changes = [
            f". It was scored with {name} {archive.versions[name]}, and this is {version}"
            for name, version in installed_versions(*domain.libraries).items()
            if archive.versions.get(name, version) != version
        ]
        raise MonetError(
            f"{wrong:,} of {len(nodes):,} elites differ from their stored fitness. Task "
            f"{nodes[worst]} holds {stored[worst]:.9g} and scores "
            f"{scores[worst]:.9g}{''.join(changes)}"
        )
    return len(nodes)
