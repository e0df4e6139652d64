import re
import shlex
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("system", "machine", "has_ros"),
    [("linux", "x86_64", True), ("linux", "aarch64", False), ("darwin", "x86_64", False)],
)
def test_pip_asks_for_ros_only_where_it_has_wheels(system, machine, has_ros):
    platform = {"sys_platform": system, "platform_machine": machine, "extra": ""}
    requirements = map(Requirement, metadata.requires("monet_ros"))
    names = {r.name for r in requirements if r.marker is None or r.marker.evaluate(platform)}
    assert ("pybullet" in names) == (system != "darwin")
    assert any(name.startswith("ros-") for name in names) == has_ros


def test_pip_and_colcon_build_the_same_version_and_every_interface():
    version = ElementTree.parse(ROOT / "package.xml").findtext("version")
    assert f'\nversion = "{version}"\n' in (ROOT / "pyproject.toml").read_text()
    built = re.findall(r"(?:msg|srv|action)/\w+\.\w+", (ROOT / "CMakeLists.txt").read_text())
    written = [path for kind in ("msg", "srv", "action") for path in (ROOT / kind).iterdir()]
    assert {ROOT / name for name in built} == set(written)


@pytest.mark.parametrize(
    ("python", "compiler", "complaint"),
    [("python2.1", "c++", "Python 3.10 to 3.13"), (sys.executable, "none++", "A C++ compiler")],
    ids=["python", "compiler"],
)
def test_make_names_a_missing_prerequisite(tmp_path, python, compiler, complaint):
    options = [f"VENV={tmp_path / 'venv'}", f"PYTHON={python}", f"CXX={compiler}"]
    ended = subprocess.run(["make", "demo", *options], cwd=ROOT, capture_output=True, text=True)
    assert ended.returncode != 0
    assert complaint in ended.stderr
    assert not (tmp_path / "venv").exists()


def test_the_colcon_steps_bring_every_library_and_ask_rosdep_for_no_pip_key():
    keys = {tag.text for tag in ElementTree.parse(ROOT / "package.xml").findall("exec_depend")}
    assert not [key for key in keys if key.endswith("-pip")]
    steps = (ROOT / "docs" / "install.md").read_text("utf-8").replace("\\\n", "")
    line = re.search(r"(?m)^pip install (.*)", steps)[1]
    by_pip = {r.name: r for r in map(Requirement, shlex.split(line))}
    by_apt = {key.removeprefix("python3-").replace("yaml", "pyyaml") for key in keys}
    needed = {r.name for r in map(Requirement, metadata.requires("monet_ros")) if not r.marker}
    assert needed - by_apt - by_pip.keys() == set()
    assert "7.4.4" not in by_pip["coverage"].specifier  # colcon's, beside which Numba fails


def test_every_package_that_is_launched_is_declared():
    declared = {tag.text for tag in ElementTree.parse(ROOT / "package.xml").findall("exec_depend")}
    files = [*ROOT.glob("launch/*.py"), *ROOT.glob("config/ros/*")]
    text = "".join(path.read_text("utf-8") for path in files)
    used = {*re.findall(r'node\(\s*"(\w+)"', text), *re.findall(r"type: (\w+)/", text)}
    assert {"rviz2", "joint_trajectory_controller"} <= used - {"monet_ros"} <= declared


def test_nothing_needs_numpy_2_which_would_break_a_distributions_ros():
    [numpy] = [r for r in map(Requirement, metadata.requires("monet_ros")) if r.name == "numpy"]
    assert "1.26.4" in numpy.specifier
    added_in_2 = re.compile(
        r"\.mT\b|np\.(acosh?|asinh?|astype|atan[2h]?|bitwise_count|bool|concat|cumulative_\w+|"
        r"isdtype|matrix_transpose|matvec|permute_dims|pow|strings|trapezoid|unique_\w+|unstack|"
        r"vecdot|vecmat)\b"
    )
    assert not [
        path for path in ROOT.glob("monet_ros/**/*.py") if added_in_2.search(path.read_text())
    ]
