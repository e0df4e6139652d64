from pathlib import Path

import pytest

from monet_ros import InputError
from monet_ros.bodies.named_servos import NAMED_SERVOS
from monet_ros.domains.forms import read_domain
from monet_ros.search.config import read_config


def form(**keys):
    return read_config({"legged": "a.urdf"} | keys).domain


@pytest.mark.parametrize("name", ["a1.urdf", Path("robots/a1.urdf.XACRO")])
def test_a_robots_file_is_a_config_of_ten_minutes(name):
    config = read_config(name, {"servo": "AX12A"})
    assert (config.domain_name, config.time_limit) == ("a1", 600)
    assert config.domain.servo == {"*": {"name": "ax-12a"}}
    assert config.domain.faults == ("locked", "weak", "lost", "short")
    assert read_config(name, {"evaluations": 100}).time_limit is None


def test_a_named_servo_follows_from_its_stall_torque_and_speed():
    servo = NAMED_SERVOS["mx-28"].servo
    assert (servo.stiffness, servo.damping, servo.friction) == pytest.approx((12.5, 0, 0.075))
    assert servo.drag == pytest.approx(2.5 / 5.8)


def test_every_key_survives_being_sent_as_plain_values():
    sent = form(
        servo={
            "Torque": "3",
            "*_knee": "MX 28",
            "head": {"name": "sts3215", "speed": 2, "feedback": "no"},
        },
        faults="lost, Weak",
        most_faults={"lost": 2},
        arguments={"camera": False, "size": 2},
        packages={"eyes": "../eyes"},
        legs=["a, b", [1, 2]],
        up="-Y",
        delay="0.04",
        limits={"*": [-1, 1]},
        parameters={"payload": [0, 2]},
    )
    assert list(sent.servo) == ["*", "*_knee", "head"]
    assert (sent.faults, sent.up, sent.legs) == (
        ("weak", "lost"),
        (0, -1, 0),
        [["a", "b"], ["1", "2"]],
    )
    assert sent.servo["head"]["feedback"] is False
    assert sent.delay == (0.04, 0.04)
    assert sent.arguments == {"camera": "false", "size": "2"}
    assert read_domain(sent.as_config()).identity() == sent.identity()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"servo": "ax-12b"}, "Did you mean 'ax-12a'"),
        ({"servo": {"torqe": 2}}, "Did you mean 'torque'"),
        ({"servo": {"torque": 0}}, "torque is 0; give a number above 0"),
        ({"servo": {"name": "mg996r", "slop": "0.03"}}, "'slop'. Did you mean 'backlash'"),
        ({"servo": {"name": "mg996r", "gears": "3e2"}}, "figure 'gears'.* Known: .*backlash"),
        ({"servo": {"backlash": 2}}, "backlash is 2; give radians"),
        ({"servo": {"encoder": "false"}}, "figure 'encoder'.* Known: .*feedback"),
        ({"servo": {"feedback": "maybe"}}, "give true or false"),
        ({"servo": [1]}, "give a name"),
        ({"faults": ["lokced"]}, "Did you mean 'locked'"),
        ({"most_faults": {"lost": 9}}, "a count from 0 to 4"),
        ({"up": "north"}, "an axis of the root link"),
        *(
            ({"delay": delay}, "delay is .*; give seconds from 0 to 0.12")
            for delay in (40, -0.01, "soon", [0.06, 0.02], [0, 0.01, 0.02], [])
        ),
        ({"speed": -1}, "speed is -1"),
    ],
)
def test_a_bad_value_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        form(**keys)


def test_only_a_legged_robot_takes_a_servo():
    with pytest.raises(InputError, match="a servo is for a URDF"):
        read_config("arm", {"servo": "ax-12a"})
