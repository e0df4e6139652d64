import re
import subprocess
import sys
from importlib.util import find_spec

import made_up_archives
import pytest
from click.testing import CliRunner
from PIL import Image

from monet_ros.archive.archive import Archive
from monet_ros.demo.settings import DemoSettings

pytestmark = pytest.mark.skipif(not find_spec("rclpy"), reason="needs ROS")


def demo(*arguments):
    command = [sys.executable, "-m", "monet_ros", "demo", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.slow
def test_the_whole_story_on_a_short_script(tmp_path, monkeypatch):
    """The shipped dog stands in for the search, which the legged domain's tests cover."""
    from monet_ros.cli.commands import demo

    def shipped_dog(config):
        assert len(config.tasks) == 1 + 12 * 4
        (archive := Archive.load("dog")).save(config.output)
        return archive

    monkeypatch.setattr(demo, "_optimize", shipped_dog)
    monkeypatch.setattr(
        demo,
        "DemoSettings",
        lambda: DemoSettings(
            1, 1.6, 1.6, most_cases=1, moments=2, most_gaits=2, pace=0.7, course_pace=20
        ),
    )
    ended = CliRunner().invoke(
        demo.command, ["--out", str(tmp_path / "new")], catch_exceptions=False
    )
    tables = (tmp_path / "new" / "distances.txt").read_text()
    assert tables in ended.output
    course, dog, hexapod = tables.split("\n\n")
    assert re.search(r"get over the stairs +[01] +1", course)
    assert Image.open(tmp_path / "new" / "course.gif").n_frames > 10
    assert "locks, and no controller is told" in dog
    assert 0 < float(re.search(r"named it after, median +(\S+) s", dog)[1]) < 1.6
    assert re.search(r"through a stride\n +\w+ locks +0 of 2", dog)
    for table, film in ((dog, "recovery.gif"), (hexapod, "hexapod.gif")):
        before, after, _ = re.findall(r"(\S+) m +(\S+) m", table)
        assert min(map(float, (*before, after[1]))) > 0.05
        assert Image.open(tmp_path / "new" / film).n_frames > 30
    assert "Whole, it walks" in (tmp_path / "new" / "report.html").read_text("utf-8")
    assert Image.open(tmp_path / "new" / "demo.png").width > 500


def test_an_archive_without_a_robot_is_refused_before_anything_is_written(tmp_path):
    made_up_archives.arm_archive().save(tmp_path / "arm.h5")
    ended = demo("--archive", tmp_path / "arm.h5", "--out", tmp_path / "new")
    assert ended.returncode == 2
    assert "drive no robot" in ended.stderr
    assert not (tmp_path / "new").exists()


def test_a_joint_that_breaks_off_keeps_its_place_in_the_frames():
    from monet_ros.nodes.client.remote import RemoteSimulator
    from monet_ros.nodes.client.sandbox import Sandbox

    frames, lost = [], {"FR_thigh_joint.lost": 1.0}
    with Sandbox() as sandbox:
        simulator = RemoteSimulator(sandbox, "one", {}, frames.append, archive="dog")
        sandbox.client.wait_for(lambda: frames, "a frame")
        simulator.change_body(lost, reported=False)
        sandbox.client.wait_for(lambda: sum(f.task == lost for f in frames) > 10, "later frames")
    assert {len(frame.joint_positions) for frame in frames} == {12}
