"""config/examples/servos.py, through the makers' library, on simulated AX-12As."""

import math
import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from dynamixel_sdk import PortHandler

from monet_ros import Archive
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.simulation.rig import Rig
from monet_ros.resources import shipped

STEP = math.radians(300) / 1023
READ, SYNC_WRITE = 0x02, 0x83


class Bus(PortHandler):
    """Speaks Dynamixel's protocol 1. The robot moves only while the example sleeps."""

    def __init__(self, rig):
        super().__init__("simulated")
        self.rig, self.joints = rig, [hinge.name for hinge in rig.body.hinges]
        self.answer, self.goals, self.places = b"", [], []
        self.meanwhile, self.alarms = lambda: None, {}
        self.angles = rig.readings()["joints"]

    def sleep(self, _):
        self.rig.tick(self.goals[-1] if self.goals else {})
        self.angles = self.rig.readings()["joints"]
        self.places.append(self.rig.position[0])
        self.meanwhile()

    def writePort(self, packet):
        number, _, instruction, address, size, *data, _ = packet[2:]
        if instruction == SYNC_WRITE:
            assert (address, size) == (30, 2)
            rows = np.reshape(data, (-1, 3)).tolist()
            self.goals.append(
                {self.joints[n - 1]: (lo + 256 * hi - 512) * STEP for n, lo, hi in rows}
            )
        elif (angle := self.angles.get(self.joints[number - 1])) is not None:
            assert (instruction, address, size) == (READ, 36, 2)
            status = [
                number,
                4,
                self.alarms.get(number, 0),
                *(512 + round(angle / STEP)).to_bytes(2, "little"),
            ]
            self.answer = bytes([255, 255, *status, ~sum(status) & 255])
        return len(packet)

    def readPort(self, length):
        read, self.answer = self.answer[:length], self.answer[length:]
        return read

    def clearPort(self):
        self.answer = b""

    def isPacketTimeout(self):
        return not self.answer


@pytest.fixture
def bus():
    body = Design.from_description(Archive.load("hexapod_ax12").robot).nominal
    crouched = np.array([hinge.stand for hinge in body.hinges]) + np.tile([0, 0.5, -0.5], 6)
    with Rig("mujoco", body, Faults.of(body, {}), pose=crouched) as rig:
        yield Bus(rig)


def run_example(bus):
    main = runpy.run_path(str(shipped("config") / "examples" / "servos.py"))["main"]
    clock = SimpleNamespace(monotonic=lambda: bus.rig.seconds, sleep=bus.sleep)
    main.__globals__.update(time=clock)
    main(bus)


def test_it_rises_gently_walks_and_stands(bus, capsys):
    start = list(bus.angles.values())
    run_example(bus)
    goals = np.array([start, *(list(goal.values()) for goal in bus.goals)])
    speeds = np.abs(np.diff(goals, axis=0)).max(axis=1) / TICK_SECONDS
    assert speeds[1:15].max() < 2
    assert np.abs(goals[1] - start).max() < 0.1  # it sags a little before it is first read
    assert speeds.max() <= 6.2 + STEP / TICK_SECONDS
    assert (bus.places[400] - bus.places[150]) / (250 * TICK_SECONDS) == pytest.approx(
        0.15, abs=0.04
    )
    assert abs(bus.places[-1] - bus.places[-25]) < 0.01
    assert not bus.rig.fell
    assert capsys.readouterr().out == "faults found: none\n"


def test_it_finds_a_locked_joint_and_walks_on_though_another_is_silent(bus, capsys):
    def go_wrong():
        if len(bus.goals) == 120:
            lock = {"leg_2_1_2.locked": 1, "leg_2_1_2.angle": bus.angles["leg_2_1_2"]}
            bus.rig.change(bus.rig.body, Faults.of(bus.rig.body, lock))
        if len(bus.goals) >= 60:
            del bus.angles["leg_5_2_3"]

    bus.meanwhile = go_wrong
    run_example(bus)
    assert "'leg_2_1_2.locked': 1" in capsys.readouterr().out
    assert bus.places[400] - bus.places[250] > 0.3
    assert not bus.rig.fell


def test_an_overload_alarm_is_read_and_its_joint_is_reported_limp(bus, capsys):
    def overload():
        if len(bus.goals) == 120:
            bus.alarms[2] = 0x20
            bus.rig.change(bus.rig.body, Faults.of(bus.rig.body, {f"{bus.joints[1]}.strength": 0}))

    bus.meanwhile = overload
    run_example(bus)
    said = capsys.readouterr().out
    assert said.count(f"{bus.joints[1]} reports an overload") == 1
    assert f"'{bus.joints[1]}.strength': 0" in said


def test_it_commands_nothing_unless_every_servo_answers(bus):
    del bus.angles["leg_4_1_2"]
    with pytest.raises(SystemExit, match="no answer from leg_4_1_2;"):
        run_example(bus)
    assert not bus.goals
