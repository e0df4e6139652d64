"""The docs and the shipped ROS configs agree with the code."""

from pathlib import Path

import pytest
import yaml

from monet_ros.domains.hexapod.robot import walking_robot
from monet_ros.nodes.common.settings import ControllerSettings, OptimizerSettings, SimulatorSettings
from monet_ros.resources import shipped
from monet_ros.search.config import RunConfig

MANUAL = Path(__file__).parents[3] / "docs" / "ros.md"


@pytest.mark.parametrize(
    ("heading", "schema"),
    [
        ("Controller", ControllerSettings),
        ("Simulator", SimulatorSettings),
        ("Optimiser", OptimizerSettings),
    ],
)
def test_the_manual_lists_each_parameter(heading, schema):
    section = MANUAL.read_text(encoding="utf-8").split(f"\n## {heading}\n")[1]
    table = section.split("| parameter |")[1].split("\n\n")[0]
    assert [row.split("`")[1] for row in table.splitlines()[2:]] == list(schema.model_fields)


def test_the_ros2_control_config_names_the_joints_that_are_streamed():
    config = yaml.safe_load((shipped("config") / "ros" / "hexapod_controllers.yaml").read_text())
    assert config["/**/legs"]["ros__parameters"]["joints"] == walking_robot().joint_names


@pytest.mark.parametrize(
    "schema", [ControllerSettings, SimulatorSettings, OptimizerSettings, RunConfig]
)
def test_no_parameter_needs_a_list_which_parameter_files_mishandle(schema):
    assert "list[" not in str([field.annotation for field in schema.model_fields.values()])
