import json
import shutil
import subprocess
import sys

import pytest
from made_up_archives import arm_archive, paper_archive, walking_archive
from PIL import Image

from monet_ros.domains.hexapod.paper import Hexapod


@pytest.fixture
def walk(tmp_path):
    def run(archive, *arguments, under=()):
        archive.save(tmp_path / "a.h5")
        command = [*under, sys.executable, "-m", "monet_ros", "walk", "a.h5", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_a_walk_prints_only_json_and_writes_its_video(walk, tmp_path):
    done = walk(walking_archive(), "tibia_0=0.1", "--seconds", "1.2", "--json", "--video", "a.gif")
    outcome = json.loads(done.stdout)
    assert (outcome["task_index"], outcome["fell"], outcome["seconds"]) == (2, False, 1.2)
    assert outcome["x"] > 0.1
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == 16


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs a virtual display: xvfb-run")
def test_a_window_adds_nothing_to_standard_output(walk):
    done = walk(walking_archive(), "--gui", "--seconds", "0.3", "--json", under=["xvfb-run", "-a"])
    assert json.loads(done.stdout)["seconds"] == 0.3


def test_a_held_gait_walks_as_it_was_scored(walk):
    archive = paper_archive()
    archive.solutions[:, ::3] *= 0.2  # gentle enough to cross no stop rule
    scored = Hexapod().evaluate(archive.tasks[:1], archive.solutions[:1]).fitness[0]
    assert json.loads(walk(archive, "--json").stdout)["x"] == scored


@pytest.mark.parametrize(
    ("archive", "arguments", "named"),
    [
        (arm_archive, [], "drive no robot"),
        (walking_archive, ["--seconds", "0"], "--seconds is 0"),
        (walking_archive, ["tibia_0=140"], "millimetres"),
    ],
)
def test_bad_input_gets_one_message(walk, archive, arguments, named):
    done = walk(archive(), *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr
