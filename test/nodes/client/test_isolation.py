import os

from monet_ros.nodes.client.isolation import private_network, reserve_domain


def test_a_private_network_is_local_whatever_the_shell_says(monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "0")
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    monkeypatch.setenv("ROS_STATIC_PEERS", "localhost")
    before = dict(os.environ)
    with private_network():
        assert os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
        assert os.environ["ROS_DOMAIN_ID"] != "0"
        assert "ROS_STATIC_PEERS" not in os.environ
    assert os.environ == before


def test_a_domain_is_given_out_once_at_a_time():
    domains, locks = zip(*(reserve_domain() for _ in range(40)), strict=True)
    for lock in locks:
        lock.close()
    assert len(set(domains)) == 40
