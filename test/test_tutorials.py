"""Follows each tutorial to the letter, in an empty folder."""

import ast
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from command import monet
from PIL import Image

from monet_ros import Archive

ROOT = Path(__file__).parents[1]


def blocks(page):
    text = (ROOT / "docs" / "tutorials" / page).read_text("utf-8")
    return re.findall(r"```(\w+)(?: title=(\S+))?\n(.*?)```", text, re.DOTALL)


def follow(page, folder):
    """What its Python printed."""
    printed = ""
    for language, title, text in blocks(page):
        if "." in title:
            assert text == (ROOT / "config" / "examples" / title).read_text("utf-8")
            (folder / title).write_text(text)
        elif language == "python":
            (folder / "script.py").write_text(text)
            printed += subprocess.check_output([sys.executable, "script.py"], cwd=folder, text=True)
        elif not title:
            for line in text.splitlines():
                monet(*shlex.split(line)[1:], cwd=folder)
    return printed


def start_nodes(sandbox, page, folder, **more_by_node):
    [commands] = [text for _, title, text in blocks(page) if title == "ros"]
    for line in commands.replace("quadruped.h5", str(folder / "quadruped.h5")).splitlines():
        words = shlex.split(line)
        given = dict(word.split(":=") for word in words if ":=" in word)
        sandbox.start(words[2], **given, **more_by_node.get(words[2], {}))


@pytest.mark.slow
def test_the_function_tutorial(tmp_path):
    printed = follow("function.md", tmp_path)
    assert float(printed.strip("[]\n")) == pytest.approx(0.7, abs=0.02)
    assert Archive.load(tmp_path / "throwing.h5").mean_fitness > -0.01


def test_the_arm_tutorial_reaches_with_any_joint_locked(tmp_path):
    own, unchanged = map(ast.literal_eval, follow("arm.md", tmp_path).splitlines()[-2:])
    assert max(own) < 5 < np.median(unchanged)


@pytest.mark.parametrize(
    ("page", "file"), [("tutorials/pwm.md", "pwm_dog.yaml"), ("algorithms.md", "climbing.py")]
)
def test_an_example_is_quoted_as_it_ships(page, file):
    shipped = (ROOT / "config" / "examples" / file).read_text("utf-8")
    assert shipped in (ROOT / "docs" / page).read_text("utf-8")


def test_the_gymnasium_tutorial(tmp_path):
    assert -2000 < float(follow("gymnasium.md", tmp_path)) < 0
    assert Archive.load(tmp_path / "pendulum.h5").evaluations == 40


@pytest.mark.slow
def test_the_legged_tutorial_recovers_in_python_and_over_ros(tmp_path):
    fault = {"FL_calf_joint.locked": 1, "FL_calf_joint.angle": -2.2}
    assert ast.literal_eval(follow("legged.md", tmp_path)) == fault
    assert Image.open(tmp_path / "three_legs.gif").n_frames > 10
    pytest.importorskip("rclpy")
    from nav_msgs.msg import Odometry

    from monet_ros.msg import Morphology
    from monet_ros.nodes.client.sandbox import Sandbox
    from monet_ros.nodes.common.ports import LATCHED

    with Sandbox() as sandbox:
        client = sandbox.client
        bodies = client.record(Morphology, "/monet_controller/body", LATCHED)
        odometry = client.record(Odometry, "/odom")
        # Other tests fill the processor, and a controller that is late lets the robot fall.
        clocked = {"use_sim_time": True}
        slowed = clocked | {"real_time_factor": 0.4}
        start_nodes(sandbox, "legged.md", tmp_path, simulator=slowed, controller=clocked)
        told = list(fault), list(fault.values())
        client.wait_for(lambda: told in [(b.names, list(b.values)) for b in bodies], "the fault")
        start = odometry[-1].pose.pose.position.x
        client.wait_for(lambda: odometry[-1].pose.pose.position.x > start + 1, "more walking")


@pytest.mark.slow
def test_the_robot_tutorial_walks_over_ros_and_switches_gait(tmp_path):
    follow("robot.md", tmp_path)
    assert Image.open(tmp_path / "quadruped.gif").n_frames > 10
    pytest.importorskip("rclpy")
    from nav_msgs.msg import Odometry
    from trajectory_msgs.msg import JointTrajectory

    from monet_ros.msg import Controller
    from monet_ros.nodes.client.sandbox import Sandbox
    from monet_ros.nodes.common.ports import LATCHED

    archive = Archive.load(tmp_path / "quadruped.h5")
    bodies = {}, {"rear_shin": 0.08, "payload": 0.7}
    expected = [archive.lookup(body).task_index for body in bodies]
    assert len(set(expected)) == 2
    with Sandbox() as sandbox:
        client = sandbox.client
        active = client.record(Controller, "/monet_controller/active", LATCHED)
        trajectories = client.record(JointTrajectory, "/joint_trajectory")
        odometry = client.record(Odometry, "/odom")
        start_nodes(sandbox, "robot.md", tmp_path)
        client.wait_for(lambda: [choice.task_index for choice in active] == expected, "a switch")
        start = odometry[-1].pose.pose.position.x
        assert start > 0.1
        client.wait_for(lambda: odometry[-1].pose.pose.position.x > start + 0.2, "more walking")
    assert {len(trajectory.joint_names) for trajectory in trajectories} == {8}
    assert (
        np.abs(
            [point.positions for trajectory in trajectories for point in trajectory.points]
        ).max()
        <= 0.8
    )
