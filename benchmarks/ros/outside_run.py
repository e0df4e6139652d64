"""The controller node drives a robot that another program simulates in real time."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import xacro
from geometry_msgs.msg import Twist, Vector3

from benchmarks.walking.judge import PUBLIC_ROBOTS, loaded, public_urdf
from monet_ros.nodes.client.remote import RemoteController
from monet_ros.resources import shipped

SIMULATOR = Path(__file__).with_name("outside_legged.py")
ROBOTS = (*PUBLIC_ROBOTS, "dog")

_FOLDER = tempfile.TemporaryDirectory()


def urdf_of(robot: str) -> Path:
    if robot in PUBLIC_ROBOTS:
        return public_urdf(robot)
    path = Path(_FOLDER.name, f"{robot}.urdf")
    path.write_text(xacro.process_file(str(shipped("urdf") / f"{robot}.urdf.xacro")).toxml())
    return path


def setup_of(robot: str, archive: str) -> dict:
    body = loaded(archive)[1].nominal
    joints = {hinge.name: vars(hinge.servo) | {"stand": hinge.stand} for hinge in body.hinges}
    return {
        "urdf": str(urdf_of(robot)),
        "leg": body.leg_length,
        "joints": joints,
        "namespace": "",
    }


def drive(controller: RemoteController, setup: dict, speed: float) -> dict:
    """What the simulator made of it. The controller must obey `cmd_vel`."""
    client = controller.client
    commands = client.node.create_publisher(Twist, "cmd_vel", 1)
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(setup, file)
        file.flush()
        controller.health.says("compiling=False")
        with subprocess.Popen(
            [sys.executable, SIMULATOR, file.name], stdout=subprocess.PIPE
        ) as robot:
            try:
                client.wait_for(lambda: client.node.count_publishers("imu"), "the simulator")
                client.spin(1)
                while robot.poll() is None:
                    commands.publish(Twist(linear=Vector3(x=float(speed))))
                    client.spin(0.2)
                return json.loads(robot.communicate()[0].splitlines()[-1])
            finally:
                robot.kill()
