"""Makes any domain: built in, registered by a package, or described in a config."""

import pkgutil
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from monet_ros.domains.base import Domain
from monet_ros.domains.built_in import built_in_names, get_domain
from monet_ros.domains.forms import (
    Form,
    FunctionForm,
    GymnasiumForm,
    LeggedForm,
    RobotForm,
    read_domain,
)
from monet_ros.errors import InputError, describe_exception, unknown_name
from monet_ros.resources import shipped

ENTRY_POINTS = "monet_ros.domains"

# Each is imported only when asked for.
_CLASSES: dict[type[Form], str] = {
    FunctionForm: "monet_ros.domains.function:FunctionDomain",
    GymnasiumForm: "monet_ros.domains.environment.domain:EnvironmentDomain",
    LeggedForm: "monet_ros.domains.legged.from_config:legged_domain",
    RobotForm: "monet_ros.domains.sine_robot.domain:RobotDomain",
}


def domain_names() -> list[str]:
    return [*built_in_names(), *_registered()]


def make_domain(source: str | Form) -> Domain:
    if source in built_in_names():
        return get_domain(str(source))
    form = _registered_form(source) if isinstance(source, str) else source
    return pkgutil.resolve_name(_CLASSES[type(form)])(form)


def _registered() -> dict[str, metadata.EntryPoint]:
    return {entry.name.lower(): entry for entry in metadata.entry_points(group=ENTRY_POINTS)}


def _unknown_domain(name: str) -> InputError:
    """An included archive goes by its bare name, so users try that for its config too."""
    if name in (path.stem for path in shipped("config").glob("*.yaml")):
        return InputError(f"{name} is an included config, not a domain. Give {name}.yaml")
    return unknown_name("domain", name, domain_names())


def _registered_form(name: str) -> Form:
    if not (entry := _registered().get(name)):
        raise _unknown_domain(name)
    try:
        values = entry.load()
        values = values() if callable(values) else values
        if not isinstance(values, Mapping):
            raise InputError("it should be a mapping with function, gymnasium, legged or robot")
        beside = Path(str(pkgutil.resolve_name(entry.module).__file__)).parent
        form = read_domain(
            ({"folder": beside} if {"robot", "legged"} & set(values) else {})
            | {**values, "name": name}
        )
    except Exception as error:  # it is another package's code
        raise InputError(
            f"the domain {name}, from {entry.value}: {describe_exception(error)[1]}"
        ) from None
    assert isinstance(form, Form)
    return form
