import xml.etree.ElementTree as ElementTree

import pytest

from monet_ros.domains.hexapod.robot import paper_robot


def parsed(task):
    return ElementTree.fromstring(paper_robot().urdf(task))


def test_legs_are_written_in_the_solvers_order():
    names = [joint.get("name") for joint in parsed({}).findall("joint")]
    assert names[::3] == [f"body_leg_{leg}" for leg in (2, 3, 0, 5, 1, 4)]
    assert sorted(names) == sorted(paper_robot().joint_names)


def test_a_lost_leg_has_no_links_and_no_joints():
    missing = {e.get("name") for e in parsed({})} - {e.get("name") for e in parsed({"lost_3": 1})}
    assert missing == {"body_leg_3", "leg_3_1", "leg_3_1_2", "leg_3_2", "leg_3_2_3", "leg_3_3"}


def test_a_tibia_has_its_length_its_foot_and_a_bars_inertia():
    link = parsed({"tibia_4": 0.1}).find("link[@name='leg_4_3']")
    for kind in ("collision", "visual"):
        origins = [origin.get("xyz") for origin in link.findall(f"{kind}/origin")]
        assert origins == ["0.0125 -0.05 0", "0.0125 -0.0875 0"]
        assert link.find(f"{kind}/geometry/box").get("size") == "0.025 0.025 0.1"
    inertia = [float(link.find("inertial/inertia").get(axis)) for axis in ("ixx", "iyy", "izz")]
    assert inertia == pytest.approx([3.5417e-5, 3.5417e-5, 4.1667e-6], rel=1e-4)
