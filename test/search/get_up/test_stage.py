"""A run finds how a robot gets up, and its archive keeps that."""

import json
import math
import shutil
import threading

import h5py
import numpy as np
import pytest
from command import monet
from scipy.spatial.transform import Rotation
from walking_dog import BODY, DOG

import monet_ros
from monet_ros import Archive, InputError
from monet_ros.archive.files import find_archive
from monet_ros.bodies.assembly import corners_of
from monet_ros.bodies.body import Shape
from monet_ros.bodies.bounding_spheres import bounding_spheres
from monet_ros.bodies.faults import Faults
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.domains.legged.get_up.fast import GetUpTrials
from monet_ros.domains.legged.get_up.tasks import GetUpTasks
from monet_ros.gaits.get_up.motions import Lying
from monet_ros.physics.engines import open_world
from monet_ros.physics.mujoco.overlap import TrunkOverlap
from monet_ros.search.config import read_config
from monet_ros.search.run.start import run

DOMAIN = {"legged": "dog.urdf.xacro", "faults": [], "residual_policy": False, "get_up": True}
OPTIONS = {"tasks": 1, "evaluations": 20_000}


@pytest.mark.slow
def test_a_run_that_is_stopped_and_resumed_finds_the_same_motions(monkeypatch, tmp_path):
    unbroken = monet_ros.optimize(DOMAIN, **OPTIONS, workers=2).get_up
    assert (unbroken.seconds < 20).all()
    monkeypatch.setattr("monet_ros.search.run.loop._PROGRESS_SECONDS", 0)
    saving, stop = (
        OPTIONS | {"output": tmp_path / "a.h5", "resume": True, "workers": 1},
        threading.Event(),
    )
    run(read_config(DOMAIN, saving), lambda now: "get up" in now.stage and stop.set(), stop)
    assert Archive.load(tmp_path / "a.h5").get_up is None
    monet_ros.optimize(DOMAIN, **saving)
    for found, expected in zip(Archive.load(tmp_path / "a.h5").get_up, unbroken, strict=True):
        np.testing.assert_array_equal(found, expected)


def test_the_fast_simulator_tells_a_motion_that_works_from_one_that_does_nothing():
    tasks = GetUpTasks(from_archive(DOG).robots)
    tasks.bodies, tasks.twins = tasks.bodies[:1], tasks.twins[: len(Lying)]
    trials, seeds = GetUpTrials(tasks, 0), 1009 * np.arange(32)
    stored, idle = (
        trials.score(np.full(32, Lying.BACK), np.tile(poses, (32, 1, 1)), seeds).has_succeeded
        for poses in (DOG.get_up.key_poses[0, Lying.BACK], tasks.rest.tuck[[0] * 4])
    )
    assert (stored.mean() > 0.5, idle.any()) == (True, False)


@pytest.mark.parametrize("link", [BODY.trunk, *(hinge.link for hinge in BODY.hinges[:2])])
def test_a_links_spheres_reach_as_far_as_its_shapes(link):
    directions = Rotation.random(200, random_state=0).apply([0, 0, 1])
    spheres, (centers, radii) = bounding_spheres(link, 10), corners_of(link.shapes)
    reach = (directions @ spheres[:, :3].T + spheres[:, 3]).max(axis=1)
    assert reach == pytest.approx((directions @ centers.T + radii).max(axis=1), abs=0.02)


def test_a_shin_in_the_trunk_is_noticed():
    box = Shape(kind="box", half_size=(0.25, 0.105, 0.12))
    deep = BODY.model_copy(update={"trunk": BODY.trunk.model_copy(update={"shapes": (box,)})})
    with open_world("mujoco", deep, Faults.of(BODY, {})) as world:
        overlap, pose = TrunkOverlap(world, 0.008), BODY.stand
        assert not overlap.is_found()
        pose[:3] = -0.6, 0.8, -1.5
        world.put_down(Rotation.from_euler("x", math.pi), pose)
        world.step(pose, 0.005)
        assert overlap.is_found()


def test_info_says_which_bodies_cannot_get_up():
    assert "no way was found" in monet("info", "hexapod_ax12").stdout
    found = json.loads(monet("info", name := "dog", "--json").stdout)["get_up"]
    assert {} not in found["unable"]
    assert (
        len(found["unable"]) == len(Archive.load(name).get_up.cannot_get_up) < found["bodies"] / 2
    )


@pytest.mark.parametrize("name", ["tasks", "key_poses", "seconds"])
def test_motions_that_do_not_fit_the_robot_are_refused(tmp_path, name):
    with h5py.File(path := shutil.copy(find_archive("dog"), tmp_path), "r+") as file:
        changed = file["get_up"].pop(name)[..., 1:]
        file["get_up"][name] = changed
    with pytest.raises(InputError, match="/get_up has no motions of its robot"):
        Archive.load(path)
