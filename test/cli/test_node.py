import subprocess
import sys
from importlib.util import find_spec

import pytest

from monet_ros.nodes.client.isolation import private_network

WITHOUT_ROS = "import sys; sys.modules['rclpy'] = None; from monet_ros.cli.main import main; main()"


@pytest.mark.parametrize("command", [["node", "controller"], ["demo"]])
def test_without_ros_it_explains(command):
    ended = subprocess.run(
        [sys.executable, "-c", WITHOUT_ROS, *command], capture_output=True, text=True
    )
    assert (ended.returncode, ended.stdout) == (1, "")
    assert "colcon" in ended.stderr
    assert "Traceback" not in ended.stderr


@pytest.mark.skipif(not find_spec("ros_wheels_bootstrapper"), reason="needs the ROS wheels")
def test_it_starts_under_a_parent_from_another_environment(monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/another/environment/lib")
    with private_network():
        command = [
            sys.executable,
            "-m",
            "monet_ros",
            "node",
            "optimizer",
            "--ros-args",
            "-p",
            "domain:=ar",
        ]
        ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 2
    assert "Did you mean 'arm'?" in ended.stderr
