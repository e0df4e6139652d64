"""The built-in domains, by name. Each is imported only when asked for."""

import pkgutil

from monet_ros.domains.base import Domain
from monet_ros.errors import unknown_name

_BUILT_IN = {
    "archery": "monet_ros.domains.small.archery:Archery",
    "arm": "monet_ros.domains.small.arm:Arm",
    "cartpole": "monet_ros.domains.small.cartpole:Cartpole",
    "hexapod": "monet_ros.domains.hexapod.paper:Hexapod",
    "hexapod_damage": "monet_ros.domains.hexapod.damage:HexapodDamage",
}


def built_in_names() -> list[str]:
    return list(_BUILT_IN)


def get_domain(name: str) -> Domain:
    if name not in _BUILT_IN:
        raise unknown_name("domain", name, _BUILT_IN)
    return pkgutil.resolve_name(_BUILT_IN[name])()
