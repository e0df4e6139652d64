import subprocess
import sys

from monet_ros.domains.hexapod.robot import paper_robot


def urdf(*arguments):
    command = [sys.executable, "-m", "monet_ros", "urdf", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_body_out_of_range_is_printed_and_flagged():
    done = urdf("tibia_0=0.25", "lost_2=1")
    assert done.stdout == paper_robot().urdf({"tibia_0": 0.25, "lost_2": 1})
    assert "tibia_0 is 0.25" in done.stderr


def test_an_impossible_body_is_refused():
    done = urdf("femur_1=-0.1")
    assert (done.returncode, done.stdout) == (2, "")
    assert "femur_1" in done.stderr
