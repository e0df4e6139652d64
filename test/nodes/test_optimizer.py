"""The optimiser as a real process."""

import re
import shlex
from pathlib import Path

import pytest
import yaml
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient

from monet_ros.action import Optimize
from monet_ros.archive.archive import Archive
from monet_ros.msg import Progress
from monet_ros.nodes import UNDER_LAUNCH
from monet_ros.nodes.client.remote import RemoteHealth
from monet_ros.nodes.common.ports import LATCHED


@pytest.mark.parametrize(("evaluations", "time_limit"), [(2e3, 600), ("2_000", "6e2")])
def test_it_runs_its_parameters_in_any_spelling_and_exits(
    sandbox, tmp_path, evaluations, time_limit
):
    config = tmp_path / "run.yaml"
    config.write_text("domain: arm\ntasks: 50\nevaluations: 1e9\nalgorithm: monet\noutput: a.h5\n")
    budget = {"evaluations": evaluations, "time_limit": time_limit}
    node = sandbox.start("optimizer", config=config, **budget, **{"settings.p_ind": 1})
    assert node.wait() == 0
    assert str(tmp_path / "a.h5") in node.output
    archive = Archive.load(tmp_path / "a.h5")
    assert (len(archive), archive.evaluations) == (50, 2000)
    assert "p_ind: 1" in archive.config


def test_ctrl_c_leaves_a_checkpoint(sandbox, client, tmp_path):
    progress = client.record(Progress, "/monet_optimizer/progress", LATCHED)
    output = tmp_path / "arm.h5"
    node = sandbox.start("optimizer", domain="arm", tasks=50, evaluations=1e12, output=output)
    client.wait_for(lambda: progress and progress[-1].evaluations, "progress")
    node.interrupt()
    assert node.wait() == 130
    assert "Traceback" not in node.output
    checkpoint = Archive.load(output)
    assert not checkpoint.finished
    assert checkpoint.evaluations >= progress[-1].evaluations


def test_bad_input_gets_one_message_and_exit_2(sandbox):
    node = sandbox.start("optimizer", domain="hexapd")
    assert node.wait() == 2
    assert node.output.count("Did you mean 'hexapod'?") == 1
    assert "Traceback" not in node.output


@pytest.mark.parametrize(
    ("is_launched", "advice"),
    [(False, "with -p overwrite:=true,"), (True, "with overwrite:=true,")],
)
def test_advice_is_in_the_callers_syntax(sandbox, monkeypatch, tmp_path, is_launched, advice):
    if is_launched:
        monkeypatch.setenv(UNDER_LAUNCH, "1")
    (tmp_path / "arm.h5").touch()
    node = sandbox.start("optimizer", domain="arm", tasks=5, output=tmp_path / "arm.h5")
    assert node.wait() == 2
    assert advice in node.output


def example_goal():
    """The manual's, which is sent to an optimiser that was started with no parameters."""
    manual = (Path(__file__).parents[2] / "docs" / "ros.md").read_text(encoding="utf-8")
    line = re.search(r"(?m)^monet node optimizer &\n(ros2 action send_goal .*)", manual)[1]
    return Optimize.Goal(**yaml.safe_load(shlex.split(line)[-1]))


def test_goals_are_run_refused_and_cancelled(sandbox, client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sandbox.start("optimizer")
    health = RemoteHealth(client, "/monet_optimizer")
    health.says("waiting for a goal")
    action = ActionClient(client.node, Optimize, "/monet_optimizer/optimize")
    client.wait_for(action.server_is_ready, "the action")
    feedback = []

    def send(name, *overrides):
        goal = Optimize.Goal(config="arm", overrides=[f"output={tmp_path / name}", *overrides])
        return client.result(action.send_goal_async(goal, feedback.append), "acceptance")

    def end_of(goal):
        return client.result(goal.get_result_async(), "the result")

    assert "Did you mean 'tasks'" in end_of(send("bad.h5", "taks=3")).result.message

    endless = send("endless.h5", "tasks=50", "evaluations=1e12")
    client.wait_for(lambda: feedback, "feedback")
    assert re.search(r"mean fitness \S+ on .* tasks", health.says("mean fitness").message)
    assert "another run" in end_of(send("second.h5")).result.message
    endless.cancel_goal_async()
    assert end_of(endless).status == GoalStatus.STATUS_CANCELED
    assert not Archive.load(tmp_path / "endless.h5").finished

    assert "overrides: [overwrite=true]" in end_of(send("endless.h5", "tasks=5")).result.message

    end = end_of(client.result(action.send_goal_async(example_goal()), "acceptance"))
    assert (end.status, end.result.success) == (GoalStatus.STATUS_SUCCEEDED, True)
    assert re.search(r"mean fitness \S+ on all tasks$", end.result.message)
    assert end.result.progress.mean_fitness == pytest.approx(
        Archive.load(end.result.archive).mean_fitness
    )
    action.destroy()
