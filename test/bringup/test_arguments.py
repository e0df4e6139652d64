import subprocess
import sys
from pathlib import Path

import pytest

from monet_ros import InputError
from monet_ros.bringup import arguments
from monet_ros.bringup.arguments import DEMO, OPTIMIZE, Values, optimizer_parameters, refuse_unknown
from monet_ros.nodes.common.settings import ControllerSettings, SimulatorSettings
from monet_ros.search.config import RunConfig, read_config

FILE = Path("/ws/install/share/monet_ros/launch/optimize.launch.py")


@pytest.mark.parametrize("named", [["monet_ros", FILE.name], [str(FILE)]])
def test_an_unknown_argument_is_refused(named):
    command = ["ros2", "launch", *named, "output:=a:=b.py", "launch-prefix:=gdb"]
    refuse_unknown(FILE, OPTIMIZE, command)
    with pytest.raises(InputError, match="Did you mean 'evaluations'"):
        refuse_unknown(FILE, OPTIMIZE, [*command, "evaluation:=1e4"])
    with pytest.raises(InputError, match="unknown argument 'theirs'"):
        refuse_unknown(FILE, OPTIMIZE, [*command, "theirs:=1"])
    # A file of the same name that includes ours has its own arguments.
    refuse_unknown(FILE, OPTIMIZE, ["ros2", "launch", "their_robot", FILE.name, "theirs:=1"])


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ({}, {"domain": "hexapod", "tasks": "1000", "time_limit": "480"}),
        ({"evaluations": "1e4"}, {"domain": "hexapod", "evaluations": "1e4"}),
        ({"domain": "arm", "workers": "all", "theirs": "1"}, {"domain": "arm"}),
        ({"config": "c.yaml", "seed": "0"}, {"config": "c.yaml", "seed": "0"}),
    ],
)
def test_defaults_never_override_a_config_or_a_budget(given, passed):
    assert optimizer_parameters(Values(OPTIMIZE, given)) == passed


def test_the_defaults_that_are_shown_are_those_in_force():
    def run(given):
        passed = optimizer_parameters(Values(OPTIMIZE, given))
        return read_config(passed.pop("domain"), passed).with_default_output()

    shown = {name: argument.default for name, argument in OPTIMIZE.items()}
    assert run(shown) == run({})
    assert OPTIMIZE.keys() - RunConfig.model_fields.keys() == {"config"}

    shown = Values(arguments.CONTROLLER_PARAMETERS, {})
    assert ControllerSettings.read(shown, "parameter") == ControllerSettings(drive="cmd_vel")
    demo = Values(DEMO, {})
    shown = demo.only(["archive", "physics", "gui"]) | {"later_after": demo["damage_after"]}
    assert SimulatorSettings.read(shown, "parameter") == SimulatorSettings()


def test_values_that_no_node_checks_are_checked():
    assert Values(DEMO, {"rviz": "True"}).flag("rviz")
    assert arguments.chosen_domain_id(Values(DEMO, {"domain_id": "0"})) == 0
    assert arguments.chosen_domain_id(Values(DEMO, {})) is None
    with pytest.raises(InputError, match=r"rviz.*Did you mean 'true'"):
        Values(DEMO, {"rviz": "ture"}).flag("rviz")
    with pytest.raises(InputError, match="domain_id is '300'"):
        arguments.chosen_domain_id(Values(DEMO, {"domain_id": "300"}))


def test_what_launch_files_import_needs_none_of_our_libraries():
    script = "import monet_ros.bringup.arguments, monet_ros.nodes.client.isolation"
    without_site_packages = [sys.executable, "-S", "-c", script]
    subprocess.run(without_site_packages, cwd=Path(arguments.__file__).parents[2], check=True)


@pytest.mark.parametrize(
    ("given", "waiting"),
    [
        ({"mode": "watch", "take_over_deactivates": "policy"}, ["legs", "leg_kp"]),
        ({"mode": "Watch", "take_over_activates": "lamp legs"}, ["legs", "leg_kp", "lamp"]),
        ({"mode": "watch"}, []),
        ({"take_over_deactivates": "policy"}, []),
    ],
)
def test_our_controllers_leave_the_joints_to_another_until_a_take_over(given, waiting):
    values = Values(arguments.CONTROLLER, given)
    assert arguments.activated_to_take_over(values, ["legs", "leg_kp"]) == waiting
