"""From a URDF to an archive, and from the archive alone to all else."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from command import monet
from toy_domains import same_search

import monet_ros
from monet_ros import Archive, InputError, Walker
from monet_ros.archive.files import find_archive
from monet_ros.archive.motors import Needs
from monet_ros.control.adaptation.refinement.ranking import refine
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.resources import shipped
from monet_ros.search.config import read_config
from monet_ros.search.problem import Problem

VERSION_2 = Path(__file__).parents[2] / "archive" / "version_2.h5"


def test_a_short_run_walks_and_its_archive_needs_no_other_file(tmp_path):
    urdf = Path(shutil.copy(shipped("urdf") / "dog.urdf.xacro", tmp_path / "pup.urdf.xacro"))
    domain = {
        "legged": str(urdf),
        "faults": ["short"],
        "servo": {"torque": 30},
        "torque_share": 0.4,
    }
    options = {"tasks": 5, "evaluations": 3000}
    archive = monet_ros.optimize(domain, **options, output=tmp_path / "pup.h5")
    urdf.unlink()
    assert (archive.domain, archive.algorithm, archive.coverage) == ("pup", "robust", 1)
    assert archive.fitness.min() > 0.6
    with h5py.File(tmp_path / "pup.h5") as file:
        assert file.attrs["format_version"] == 3
        assert list(file["traits"].attrs["names"]) == ["speed", "falls", "load", "step", "slope"]
        assert file["motors"].attrs["joints"][0] == "FL_hip_joint"
        assert file["motors/torque_limit"][()] == pytest.approx([12] * 12)
        peak, rms, speed = (file["needs"][name][()] for name in Needs._fields)
    assert peak.shape == (5, 12)
    assert peak.max() == pytest.approx(12)
    assert ((rms > 0.1) & (rms < peak)).all()
    assert ((speed > 0.1) & (speed < 40)).all()
    assert Archive.load(tmp_path / "pup.h5").space == archive.space
    info = json.loads(monet("info", "pup.h5", "--verify", "--json", cwd=tmp_path).stdout)
    assert info["verified"] == 5
    assert info["motors"]["FL_hip_joint"]["rms_torque"] == rms[:, 0].max()


def test_a_lost_or_limp_joint_needs_no_torque_and_a_locked_one_no_speed(archive, dog):
    faults = {"FL_calf_joint.lost": 1, "RL_hip_joint.strength": 0, "RL_calf_joint.locked": 1}
    scores = dog.evaluate(dog.space.row(faults)[None], archive.solutions[:1])
    needs = dog.motors.needs(scores.traits)
    assert np.flatnonzero(needs.peak_torque[0] == 0).tolist() == [2, 3, 5]
    assert np.flatnonzero(needs.peak_speed[0] == 0).tolist() == [2, 5]


def test_the_number_of_workers_changes_nothing():
    domain = {"legged": "dog.urdf.xacro", "faults": [], "residual_policy": False}
    one, two = (monet_ros.optimize(domain, evaluations=200, workers=workers) for workers in (1, 2))
    assert one.coverage == 1
    assert same_search(one, two)


def test_an_algorithm_that_needs_fixed_scores_gets_them(archive, dog):
    first, second = (
        dog.fast_model().evaluate(archive.tasks[:3], archive.solutions[:3]) for _ in "12"
    )
    assert np.array_equal(first.fitness, second.fitness)
    assert first.fitness.min() > 0.5


def test_refining_confirms_in_mujoco_on_the_queried_body(archive, dog):
    row = archive.space.row({"FL_calf_joint.locked": 1, "RR_hip_joint.strength": 0.2})
    dog.fast_model().prepare()
    [best], nearest = refine(archive, dog, row), archive.nearest(row, 1)[0]
    scores = dog.evaluate(np.array([row, row]), np.array([best.solution, nearest.solution]))
    assert best.fitness == scores.fitness[0] >= scores.fitness[1]


@pytest.mark.parametrize("name", ["dog", "hexapod_ax12"])
def test_a_shipped_archive_is_small_full_and_of_its_config(name):
    archive, problem = (
        Archive.load(name),
        Problem.of(read_config(shipped("config") / f"{name}.yaml")),
    )
    assert find_archive(name).stat().st_size < 5e6
    assert archive.coverage == 1
    assert archive.space.names == problem.domain.space.names
    assert archive.tasks == pytest.approx(problem.tasks, abs=1e-5)
    # Another build of MuJoCo moves a score a little; a changed gait or trial moves it more.
    domain = problem.domain.with_policy(archive.residual_policy)
    scores = domain.evaluate(archive.tasks[:1], archive.solutions[:1])
    assert scores.fitness[0] == pytest.approx(archive.fitness[0], abs=0.03)
    motors = problem.domain.motors
    assert archive.motors.joints == motors.joints
    assert np.array_equal(archive.motors[1:], motors[1:])
    # A weak motor that its load drives backwards is heated by its own back-EMF.
    hinges = problem.domain.robots.design.nominal.hinges
    back_emf = [hinge.servo.drag for hinge in hinges] * archive.needs.peak_speed
    assert (archive.needs.rms_torque <= archive.needs.peak_torque + back_emf).all()
    assert (archive.needs.peak_torque <= motors.torque_limit + 1e-6).all()
    assert archive.needs.rms_torque[0] == pytest.approx(
        motors.needs(scores.traits).rms_torque[0], rel=0.3
    )
    assert np.quantile(archive.traits[:, 0], 0.05) > 0.5 * problem.domain.robots.design.speed


def test_a_file_of_format_version_2_opens_and_scores_as_it_did():
    archive = Archive.load(VERSION_2)
    fault = {"FL_calf_joint.length": 0.7}
    assert archive.lookup(fault).task["FL_calf_joint.length"] < 1
    scores = from_archive(archive).evaluate(archive.tasks[:1], archive.solutions[:1])
    assert scores.fitness[0] == pytest.approx(archive.fitness[0], abs=0.03)
    assert len(Walker(archive).step(0.02)) == 12


def test_an_archive_whose_parts_do_not_fit_is_refused(archive):
    other = Archive.load("hexapod_ax12")
    for change, message in (("robot", "tasks are not those"), ("solutions", "not gaits of")):
        with pytest.raises(InputError, match=message):
            Walker(replace(archive, **{change: getattr(other, change)}))
