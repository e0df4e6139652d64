"""config/examples/pwm_servos.py, through the makers' libraries, on a simulated I²C bus."""

import math
import runpy
import struct
from types import SimpleNamespace

import numpy as np
import pytest

import monet_ros
from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.physics.simulation.rig import Rig
from monet_ros.resources import shipped

EXAMPLES = shipped("config") / "examples"
PCA9685, MPU6050 = 0x40, 0x68
GYRO_BIAS = np.array([0.02, -0.015, 0.01])


class Bus:
    """Both chips' registers. The robot moves only while the example sleeps."""

    def __init__(self, rig):
        self.rig, self.places, self.meanwhile = rig, [], lambda: None
        self.registers = {PCA9685: bytearray(256), MPU6050: bytearray(256)}
        self.registers[MPU6050][0x75] = MPU6050
        self.sense()

    try_lock = unlock = lambda self: True

    def writeto(self, chip, data, start=0, end=None):
        if data := bytes(data[start:end]):
            self.registers[chip][data[0] : data[0] + len(data) - 1] = data[1:]
            self.registers[MPU6050][0x6B] &= 0x7F  # a reset is over at once

    def writeto_then_readfrom(self, chip, out, into, out_start, out_end, in_start, in_end):
        first = out[out_start]
        into[in_start:in_end] = self.registers[chip][first : first + in_end - in_start]

    def pulses(self):
        """In microseconds, by channel. 0 for one that is off."""
        registers = self.registers[PCA9685]
        ends = np.frombuffer(registers[6:54], "<u2")[1::2]
        return np.where(ends & 0x1000, 0, ends * (registers[0xFE] + 1) / 25)

    def sleep(self, _):
        """The servos are mounted as the example says: those on the right are mirrored."""
        targets = {}
        for channel, pulse in enumerate(self.pulses().tolist()):
            leg, joint = ("FL", "FR", "RL", "RR")[channel // 3], channel % 3
            turn = (pulse - 1500) * math.pi / 2000 * (-1 if joint and leg[1] == "R" else 1)
            name = f"{leg}_{('hip', 'thigh', 'calf')[joint]}_joint"
            targets |= {name: (0, 0.8, -1.6)[joint] + turn} if pulse else {}
        self.rig.tick(targets)
        self.places.append(self.rig.position)
        self.sense()
        self.meanwhile()

    def sense(self):
        readings, registers = self.rig.readings(), self.registers[MPU6050]
        felt = np.divide(readings["linear_acceleration"], 9.80665) * (
            16384 >> (registers[0x1C] >> 3)
        )
        spin = (
            np.degrees(readings["angular_velocity"] + GYRO_BIAS) * 131 / 2 ** (registers[0x1B] >> 3)
        )
        counts = np.concatenate([felt, [0], spin]).clip(-32768, 32767).astype(int)
        registers[0x3B:0x49] = struct.pack(">7h", *counts)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pwm")
    whole = (EXAMPLES / "pwm_dog.yaml").read_text().replace("  speed", "  faults: []\n  speed")
    (folder / "whole.yaml").write_text(whole)
    monet_ros.optimize(folder / "whole.yaml", evaluations=6000, workers=1, output=folder / "a.h5")
    return folder / "a.h5"


@pytest.fixture
def bus(archive):
    body = Design.from_description(monet_ros.Archive.load(archive).robot).nominal
    with Rig("mujoco", body, Faults.of(body, {}), noise_seed=0) as rig:
        rig.has_accelerometer = True
        yield Bus(rig)


def run_example(bus, archive):
    main = runpy.run_path(str(EXAMPLES / "pwm_servos.py"))["main"]
    main.__globals__["time"] = SimpleNamespace(monotonic=lambda: bus.rig.seconds, sleep=bus.sleep)
    main(bus, archive)


def test_it_walks_straight_on_a_raw_imu_sits_and_switches_off(bus, archive):
    run_example(bus, archive)
    ahead, aside, _ = (bus.places[440] - bus.places[140]) / 6
    assert (ahead, aside) == pytest.approx((0.2, 0), abs=0.035)
    assert (bus.rig.fell, bus.rig.world.trunk_touches()) == (False, True)
    assert not bus.pulses().any()


def test_its_servos_are_switched_off_after_a_fall(bus, archive):
    bus.meanwhile = lambda: len(bus.places) == 150 and bus.rig.push([0, 3, 0.5])
    with pytest.raises(SystemExit, match="fallen"):
        run_example(bus, archive)
    assert bus.rig.fell
    assert len(bus.places) < 220
    assert not bus.pulses().any()
