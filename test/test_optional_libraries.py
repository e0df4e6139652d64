"""What works where a library is absent: on a robot's own computer, and on macOS."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def run_without(modules, code):
    blocking = f"import sys; sys.modules.update(dict.fromkeys({modules!r}))\n"
    return subprocess.run([sys.executable, "-c", blocking + code], capture_output=True, text=True)


def test_a_walker_finds_and_searches_with_the_robots_requirements_alone():
    kept = re.findall(r"^\w+", (ROOT / "requirements-robot.txt").read_text(), re.MULTILINE)
    listed = (ROOT / "pyproject.toml").read_text().split("dependencies = [")[1].split("\n]")[0]
    others = {*re.findall(r'^  "(\w+)', listed, re.MULTILINE), "PIL", "rclpy"} - {*kept}
    assert {"mujoco", "pybullet", "viser"} <= others
    done = run_without(
        sorted(others),
        """
from monet_ros import Walker
for archive, body in (("dog", {"FL_calf_joint.lost": 1}), ("hexapod_damage", {"lost_1": 1})):
    walker = Walker(archive)
    walker.report(body)
    walker.drive(0.2)
    for _ in range(60):
        walker.step(0.02, (0, 0, 0, 1), (0, 0, 0), walker.stand)
    print(walker.state)
""",
    )
    assert done.stdout.split() == ["walking"] * 2, done.stderr


def test_the_command_says_that_the_small_install_lacks_it():
    done = run_without(["click", "rich"], "from monet_ros.cli.main import main; main()")
    assert done.stderr.startswith("error: the monet command needs click")


def test_without_pybullet_a_legged_robot_walks_and_the_rest_says_what_it_needs():
    def monet(*arguments):
        code = f"sys.argv[1:] = {arguments!r}\nfrom monet_ros.cli.main import main; main()"
        return run_without(["pybullet", "pybullet_data"], code)

    assert monet("walk", "dog", "--seconds", "0.2").stdout.startswith("walked")
    refused = monet("walk", "hexapod_damage", "--physics", "pybullet")
    assert refused.stderr.startswith("error: this needs PyBullet")
