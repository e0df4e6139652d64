from importlib.util import find_spec

import made_up_archives
import pytest

collect_ignore_glob = [] if find_spec("rclpy") else ["test_*.py"]


@pytest.fixture
def sandbox():
    """A localhost-only ROS domain of this test's own."""
    from monet_ros.nodes.client.sandbox import Sandbox

    with Sandbox() as opened:
        yield opened


@pytest.fixture
def client(sandbox):
    return sandbox.client


@pytest.fixture
def walking(tmp_path):
    made_up_archives.walking_archive().save(tmp_path / "walking.h5")
    return tmp_path / "walking.h5"


@pytest.fixture
def arm(tmp_path):
    made_up_archives.arm_archive().save(tmp_path / "arm.h5")
    return tmp_path / "arm.h5"
