"""A ROS network of one's own, so that a demo or a test never drives a real robot."""

import os
import random
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from monet_ros.errors import MonetError

# Domain 0 is everyone's default, and the ports of those above 101 may be taken by Linux.
_DOMAINS = range(1, 102)
# DDS gives each domain 250 ports. Its first process takes the tenth; the last serves as our lock.
_FIRST_PORT, _PORTS_PER_DOMAIN, _FIRST_PROCESS = 7400, 250, 10
_WAYS_TO_OTHER_HOSTS = (
    "CYCLONEDDS_URI",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "ROS_DISCOVERY_SERVER",
    "ROS_STATIC_PEERS",
)


def local_environment(domain_id: int) -> dict[str, str]:
    """This process's environment, changed to reach only this machine and this domain."""
    environment = {k: v for k, v in os.environ.items() if k not in _WAYS_TO_OTHER_HOSTS}
    environment.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(domain_id))
    if environment.get("ROS_DISTRO") == "humble":  # later releases warn about this one
        environment["ROS_LOCALHOST_ONLY"] = "1"
    return environment


def reserve_domain() -> tuple[int, socket.socket]:
    """A domain that nothing on this machine uses, and a lock that keeps it until closed."""
    for domain_id in random.SystemRandom().sample(_DOMAINS, len(_DOMAINS)):
        first = _FIRST_PORT + _PORTS_PER_DOMAIN * domain_id
        lock = socket.socket(type=socket.SOCK_DGRAM)
        try:
            lock.bind(("127.0.0.1", first + _PORTS_PER_DOMAIN - 1))
            with socket.socket(type=socket.SOCK_DGRAM) as probe:
                probe.bind(("127.0.0.1", first + _FIRST_PROCESS))
        except OSError:
            lock.close()
        else:
            return domain_id, lock
    raise MonetError("every ROS domain from 1 to 101 is in use on this machine; end some nodes")


@contextmanager
def private_network() -> Iterator[None]:
    """Confine the ROS contexts and processes that start in the block to a domain of their own."""
    original = dict(os.environ)
    domain_id, lock = reserve_domain()
    with lock:
        try:
            _set_environment(local_environment(domain_id))
            yield
        finally:
            _set_environment(original)


def _set_environment(environment: dict[str, str]) -> None:
    for name in os.environ.keys() - environment.keys():
        del os.environ[name]
    os.environ.update(environment)
