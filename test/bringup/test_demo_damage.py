from dataclasses import replace

import made_up_archives
import numpy as np
import pytest

from monet_ros import Archive
from monet_ros.bringup.demo_damage import demo_damage
from monet_ros.inputs.assignments import parse_task


def kinds(archive):
    fault = parse_task(demo_damage(archive).split())
    assert not archive.lookup(fault).out_of_range
    return {name.rpartition(".")[2] for name in fault}


@pytest.mark.parametrize(
    ("name", "fault"),
    [("dog", {"locked", "angle"}), ("hexapod_ax12", {"lost"}), ("hexapod_damage", {"lost_2"})],
)
def test_each_shipped_archive_gets_a_fault_that_it_holds(name, fault):
    assert kinds(Archive.load(name)) == fault


def test_a_fault_that_the_robot_cannot_walk_with_is_passed_over():
    archive = Archive.load("dog")
    is_weak = archive.space.faults(archive.tasks)["weak"].any(axis=1)
    assert kinds(replace(archive, fitness=np.where(is_weak, 0.9, 0.1))) == {"strength"}


def test_a_robot_that_loses_nothing_changes_its_build():
    assert demo_damage(made_up_archives.own_robot_archive()) == "tibia_0=0.06"
