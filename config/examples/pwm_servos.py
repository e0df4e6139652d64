"""Walks a quadruped on PWM servos behind a PCA9685, with an MPU-6050 for an IMU, and no ROS.

pip install adafruit-circuitpython-pca9685 adafruit-circuitpython-mpu6050
python pwm_servos.py pwm_dog.h5 [hold]
"""

import math
import sys
import time
from typing import Any, NamedTuple

from adafruit_mpu6050 import MPU6050
from adafruit_pca9685 import PCA9685

from monet_ros import Walker

TICK = 0.02
SHORTEST, LONGEST, TRAVEL = 500e-6, 2500e-6, math.radians(180)  # seconds of pulse, and their turn


class Wiring(NamedTuple):
    channel: int
    direction: int
    """-1 if a longer pulse turns the joint against its axis in the URDF."""
    middle: float
    """The joint's angle in the URDF when its servo is in the middle of its travel."""


WIRING = {
    f"{leg}_{joint}_joint": Wiring(3 * number + place, direction, middle)
    for number, (leg, side) in enumerate([("FL", 1), ("FR", -1), ("RL", 1), ("RR", -1)])
    for place, (joint, direction, middle) in enumerate(
        [("hip", 1, 0.0), ("thigh", side, 0.8), ("calf", side, -1.6)]
    )
}


class Servos:
    """Angles count from the middle of a servo's travel."""

    def __init__(self, i2c: Any) -> None:
        self.board = PCA9685(i2c)
        self.board.frequency = 1 / TICK
        self.frequency = self.board.frequency  # the nearest that its clock can make

    def write(self, targets: dict[str, float]) -> None:
        for joint, angle in targets.items():
            pulse = SHORTEST + (LONGEST - SHORTEST) * min(max(0.5 + angle / TRAVEL, 0), 1)
            steps = round(4096 * pulse * self.frequency)
            self.board.channels[WIRING[joint].channel].duty_cycle = steps << 4

    def switch_off(self) -> None:
        """Without pulses a servo lets go. One that strains against the floor soon burns out."""
        for wiring in WIRING.values():
            self.board.channels[wiring.channel].duty_cycle = 0


def run(walker: Walker, servos: Servos, imu: MPU6050, seconds: float) -> None:
    start = last = time.monotonic()
    while last < start + seconds:
        time.sleep(max(last + TICK - time.monotonic(), 0))
        now = time.monotonic()
        step, last = min(now - last, 2 * TICK), now
        targets = walker.step(step, angular_velocity=imu.gyro, linear_acceleration=imu.acceleration)
        if walker.state == "fallen":
            sys.exit("it has fallen, so its servos are switched off")
        servos.write(targets)


def main(i2c: Any, archive: str, holds: bool = False) -> None:
    walker = Walker(
        archive,
        adapt=False,
        directions={joint: wiring.direction for joint, wiring in WIRING.items()},
        zero_offsets={joint: -w.direction * w.middle for joint, w in WIRING.items()},
    )
    servos, imu = Servos(i2c), MPU6050(i2c)
    try:
        if holds:
            servos.write(walker.stand)
            input("It holds its standing pose. Press Enter to let go. ")
            return
        run(walker, servos, imu, 1)
        walker.drive(0.2)
        run(walker, servos, imu, 8)
        walker.sit()
        run(walker, servos, imu, 3)
    finally:
        servos.switch_off()
        print("\n".join(walker.warnings), end="")


if __name__ == "__main__":
    import board

    main(board.I2C(), sys.argv[1], holds=sys.argv[2:] == ["hold"])
