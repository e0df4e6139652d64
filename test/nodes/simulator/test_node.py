"""The simulator as a real process, with the test in the controller's place."""

import math

import pytest
from builtin_interfaces.msg import Duration
from ros_talk import JOINTS
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from monet_ros.archive.archive import Archive
from monet_ros.bodies.design import Design
from monet_ros.msg import Morphology
from monet_ros.nodes.client.remote import RemoteHealth, pairs
from monet_ros.nodes.common.messages import seconds
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.srv import Damage, SetMorphology

LEGGED = "dog"


def move(**angles):
    point = JointTrajectoryPoint(
        positions=list(angles.values()), time_from_start=Duration(nanosec=100_000_000)
    )
    return JointTrajectory(joint_names=list(angles), points=[point])


def by_name(message):
    return dict(zip(message.names, message.values, strict=True))


def test_a_late_subscriber_gets_the_body_and_each_reported_change(sandbox, client, walking):
    sandbox.start(
        "simulator",
        archive=walking,
        body="tibia_0=0.1 lost_2=1",
        real_time_factor=1,
        frame_prefix="a/",
    )
    imu = client.record(Imu, "imu")
    client.wait_for(lambda: len(imu) > 20, "the robot to come to rest")
    assert imu[-1].header.frame_id == "a/base_link"
    assert imu[-1].linear_acceleration.z == pytest.approx(9.81, abs=1)

    bodies = client.record(Morphology, "morphology", LATCHED)
    urdfs = client.record(String, "robot_description", LATCHED)
    client.wait_for(lambda: bodies and urdfs, "the latched topics")
    assert (by_name(bodies[0])["tibia_0"], by_name(bodies[0])["lost_2"]) == (0.1, 1)
    assert "body_leg_2" not in urdfs[0].data

    service = "/monet_simulator/set_morphology"
    assert "give 0 or 1" in client.call(SetMorphology, service, **pairs(lost_1=0.5)).message
    assert client.call(SetMorphology, service, **pairs(lost_4=1)).success
    client.wait_for(lambda: len(bodies) == len(urdfs) == 2, "the new body")
    assert (by_name(bodies[1])["tibia_0"], by_name(bodies[1])["lost_2"]) == (0.14, 0)
    assert "body_leg_2" in urdfs[1].data
    assert "body_leg_4" not in urdfs[1].data


def test_it_follows_trajectories_but_for_damaged_joints(sandbox, client, walking):
    sandbox.start("simulator", archive=walking, publish_clock=True, real_time_factor="2")
    states, clock = client.record(JointState, "joint_states"), client.record(Clock, "/clock")
    bodies = client.record(Morphology, "morphology", LATCHED)
    publisher = client.publisher(JointTrajectory, "joint_trajectory")

    def angles_once(joint, angle, trajectory):
        def has_arrived():
            publisher.publish(trajectory)
            count = len(states)
            client.wait_for(lambda: len(states) > count + 4, "joint states")
            angles = dict(zip(states[-1].name, states[-1].position, strict=True))
            return abs(angles[joint] - angle) < 0.02 and angles

        return client.wait_for(has_arrived, f"{joint} to move")

    def damage(**request):
        return client.call(Damage, "/monet_simulator/damage", **request)

    assert "Did you mean 'body_leg_1'" in damage(jammed=["body_leg1"]).message
    assert damage(jammed=["body_leg_1"], **pairs(lost_3=1)).success
    hips = move(body_leg_0=0.3, body_leg_1=0.3, body_leg_3=0.3)
    angles = angles_once("body_leg_0", 0.3, hips)
    assert set(angles) == JOINTS
    assert abs(angles["body_leg_1"]) < 0.02
    assert angles["body_leg_3"] == 0
    assert damage().message == "repaired"
    angles_once("body_leg_1", 0.3, hips)
    angles_once("body_leg_3", 0.3, hips)
    assert [by_name(body)["lost_3"] for body in bodies] == [0]

    health = RemoteHealth(client, "/monet_simulator")
    publisher.publish(move(body_leg_0=math.nan))
    health.says("NaN")
    assert seconds(states[-1].header.stamp) == pytest.approx(seconds(clock[-1].clock), abs=60)


def test_a_legged_robot_takes_faults_reported_or_not_in_mujoco(sandbox, client):
    body = Design.from_description(Archive.load(LEGGED).robot).nominal
    locked, jammed, free, lost = (leg.hinges[-1] for leg in body.legs[:4])
    sandbox.start("simulator", archive=LEGGED, physics="mujoco", body=f"{locked.name}.locked=1")
    states, imu = client.record(JointState, "joint_states"), client.record(Imu, "imu")
    urdfs = client.record(String, "robot_description", LATCHED)
    publisher = client.publisher(JointTrajectory, "joint_trajectory")
    client.wait_for(lambda: states and imu and urdfs, "the first readings")
    assert f'<link name="{imu[-1].header.frame_id}"' in urdfs[0].data
    assert client.call(Damage, "/monet_simulator/damage", jammed=[jammed.name]).success
    count = len(states)
    client.wait_for(lambda: len(states) > count + 4, "the jam")
    before = dict(zip(states[-1].name, states[-1].position, strict=True))

    def has_moved():
        publisher.publish(move(**{h.name: before[h.name] - 0.3 for h in (locked, jammed, free)}))
        angles = dict(zip(states[-1].name, states[-1].position, strict=True))
        return angles[free.name] < before[free.name] - 0.2 and angles

    angles = client.wait_for(has_moved, "the free joint to move")
    assert (angles[locked.name], angles[jammed.name]) == (locked.stand, before[jammed.name])

    loss = pairs(**{f"{lost.name}.lost": 1})
    assert client.call(SetMorphology, "/monet_simulator/set_morphology", **loss).success
    client.wait_for(lambda: len(urdfs) == 2, "the new body")
    assert [f'<joint name="{lost.name}"' in urdf.data for urdf in urdfs] == [True, False]
    client.wait_for(lambda: lost.name not in states[-1].name, "the lost joint to fall silent")
