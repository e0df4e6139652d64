"""Which algorithm a config gets, and with what settings."""

import logging

from monet_ros.domains.base import Domain
from monet_ros.inputs.numbers import typed
from monet_ros.inputs.schema import BadOption
from monet_ros.search.algorithms import ALGORITHMS, algorithm_class
from monet_ros.search.algorithms.base import Algorithm, Settings
from monet_ros.search.algorithms.users import users_algorithm
from monet_ros.search.config import RunConfig

logger = logging.getLogger(__name__)

_DEFAULT, _DEFAULT_IF_RANDOMIZED = "adaptive", "robust"


def choose_algorithm(config: RunConfig, domain: Domain, own_loop: bool) -> tuple[str, Settings]:
    """With `own_loop` the user scores the candidates, so no fast model does."""
    name = config.algorithm or _DEFAULT
    settings = _settings(name, config)
    obstacle = _why_not_randomized(domain, settings, own_loop)
    if name == _DEFAULT and not obstacle:
        name = _DEFAULT_IF_RANDOMIZED
        if config.algorithm:  # configs that name it must not get a worse search
            logger.info("%s randomises its trials, so %s runs as %s", domain.name, _DEFAULT, name)
    if obstacle and class_of(name, config).needs_randomized_trials:
        raise BadOption(
            f"{name} needs a fast model with randomised trials, as a legged robot has, but "
            f"{obstacle}. Choose another algorithm, such as --algorithm {_DEFAULT}",
            "algorithm",
        )
    return name, _settings(name, config)


def class_of(name: str, config: RunConfig) -> type[Algorithm]:
    return users_algorithm(name, config.module_folder) if ":" in name else algorithm_class(name)


def _why_not_randomized(domain: Domain, settings: Settings, own_loop: bool) -> str:
    if not domain.randomizes_trials:
        return f"{domain.name} has none"
    if own_loop:
        return "an Optimizer's candidates are scored by you"
    return "" if settings.screening else "the setting screening is false"


def _settings(algorithm: str, config: RunConfig) -> Settings:
    schema = class_of(algorithm, config).Settings
    if ":" in algorithm:
        shared = {
            key: config.settings[key] for key in config.settings.keys() & Settings.model_fields
        }
        own = {key: typed(value) for key, value in config.settings.items() if key not in shared}
        return schema(**Settings.read(shared, "setting").model_dump(), **own)
    for key in config.settings.keys() - schema.model_fields.keys():
        if owners := [name for name, a in ALGORITHMS.items() if key in a.Settings.model_fields]:
            raise BadOption(
                f"{key} is a setting of {owners[0]}, not of {algorithm}. "
                f"Choose that algorithm: --algorithm {owners[0]}",
                key,
            )
    return schema.read(config.settings, "setting")
