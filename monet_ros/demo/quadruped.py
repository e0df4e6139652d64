"""The run that the demo makes: from the URDF of `dog`, for those faults that it goes on to show."""

import logging
from pathlib import Path

import numpy as np

from monet_ros.demo.settings import DemoSettings
from monet_ros.domains.legged.domain import Legged
from monet_ros.resources import shipped
from monet_ros.search.config import RunConfig, read_config
from monet_ros.search.problem import configured_domain

logger = logging.getLogger(__name__)

URDF = "dog.urdf.xacro"

# A task's gait is searched on all the bodies that a lookup would answer with it. Without a weak
# task beside it, the limp one would have to serve every strength.
_FAULTS = (("locked", 1.0), ("strength", 0.0), ("strength", 0.35), ("lost", 1.0))
_KINDS = ["locked", "weak", "lost"]


def read_quadruped(output: Path, settings: DemoSettings) -> RunConfig:
    form = {"legged": shipped("urdf") / URDF, "speed": 0.5, "faults": _KINDS}
    form |= {"residual_policy": False, "get_up": False}  # they take longer than the demo lasts
    domain = configured_domain(read_config(form))
    assert isinstance(domain, Legged)
    body, space = domain.robots.design.nominal, domain.space
    logger.info(
        f"It has {len(body.legs)} legs of {body.leg_length:.2f} m, "
        f"{len(body.hinges)} joints and {body.mass:.3g} kg"
    )
    faults = [{f"{hinge}.{field}": value} for field, value in _FAULTS for hinge in space.hinges]
    tasks = np.array([space.row(task)[: len(space)] for task in [{}, *faults]])
    budget = {"tasks": tasks, "evaluations": settings.evaluations}
    return read_config(form, budget | {"output": output, "overwrite": True})
