"""Walks a hexapod on Dynamixel AX-12A servos, with no ROS. For others, replace `Servos`.

pip install dynamixel-sdk
python servos.py /dev/ttyUSB0
"""

import math
import sys
import time

from dynamixel_sdk import COMM_SUCCESS, GroupSyncWrite, PacketHandler, PortHandler

from monet_ros import Walker

TICK = 0.02
GOAL_POSITION, PRESENT_POSITION = 30, 36
CENTRE, STEPS_PER_RADIAN = 512, 1023 / math.radians(300)
ALARMS = {0x04: "overheating", 0x20: "an overload"}  # bits of the status byte
MOST_MISSES = 3  # each silent servo holds the bus up, so one that is gone is not asked again


class Servos:
    """IDs count from 1, in the order of `joints`. Each turns as its joint does in the URDF."""

    def __init__(self, port: PortHandler, joints: list[str]) -> None:
        self.port, self.protocol = port, PacketHandler(1.0)
        self.ids = {joint: number for number, joint in enumerate(joints, start=1)}
        self.misses = dict.fromkeys(joints, 0)
        self.alarms: dict[str, str] = {}

    def read(self) -> dict[str, float]:
        """Without those that do not answer."""
        angles = {}
        for joint, number in self.ids.items():
            if self.misses[joint] < MOST_MISSES:
                steps, result, status = self.protocol.read2ByteTxRx(
                    self.port, number, PRESENT_POSITION
                )
                self.misses[joint] = 0 if result == COMM_SUCCESS else self.misses[joint] + 1
                if result == COMM_SUCCESS:
                    angles[joint] = (steps - CENTRE) / STEPS_PER_RADIAN
                    self.note_alarms(joint, status)
        return angles

    def note_alarms(self, joint: str, status: int) -> None:
        """After these a servo sets its own torque limit to 0, until its power is cycled."""
        if joint not in self.alarms and (found := [w for bit, w in ALARMS.items() if status & bit]):
            self.alarms[joint] = " and ".join(found)
            print(f"{joint} reports {self.alarms[joint]}, and has switched itself off")

    def write(self, targets: dict[str, float]) -> None:
        packet = GroupSyncWrite(self.port, self.protocol, GOAL_POSITION, 2)
        for joint, angle in targets.items():
            steps = min(max(CENTRE + round(angle * STEPS_PER_RADIAN), 0), 1023)
            packet.addParam(self.ids[joint], list(steps.to_bytes(2, "little")))
        packet.txPacket()


def run(walker: Walker, servos: Servos, seconds: float) -> None:
    start = last = time.monotonic()
    while last < start + seconds:
        time.sleep(max(last + TICK - time.monotonic(), 0))
        now = time.monotonic()
        # A servo takes each step at once, so a long pause is not made up for.
        step, last = min(now - last, 2 * TICK), now
        # With an IMU, also give orientation= and angular_velocity=.
        angles = servos.read()
        if limp := {f"{j}.strength": 0 for j in servos.alarms}.items() - walker.body.items():
            walker.report(walker.body | dict(limp))
        servos.write(walker.step(step, joints=angles))


def main(port: PortHandler) -> None:
    walker = Walker("hexapod_ax12", thinking=0)  # it finds faults, but searches no new gaits
    servos = Servos(port, list(walker.stand))
    if silent := servos.ids.keys() - servos.read().keys():  # they would jump to the stand
        sys.exit(f"no answer from {', '.join(sorted(silent))}; check the power and the IDs")
    walker.drive(0.15)
    run(walker, servos, 8)
    walker.drive(0)
    run(walker, servos, 2)
    print("faults found:", walker.body or "none")


if __name__ == "__main__":
    bus = PortHandler(sys.argv[1] if len(sys.argv) > 1 else "/dev/ttyUSB0")
    bus.openPort()  # at 1,000,000 baud
    main(bus)
