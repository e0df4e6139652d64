"""Controller and simulator as real processes, on simulated time, so that load changes little."""

import signal

import made_up_archives
import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Pose, Twist
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from ros_talk import JOINTS, WatchedController, assert_meets_the_rules, is_still
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from monet_ros import Archive
from monet_ros.action import Adapt
from monet_ros.msg import Morphology
from monet_ros.nodes.client.remote import pairs
from monet_ros.nodes.common.messages import seconds
from monet_ros.nodes.common.ports import LATCHED
from monet_ros.srv import Damage, SetMorphology


def wait_to_walk(client, odometry, meters):
    client.wait_for(lambda: odometry, "odometry")
    goal = odometry[-1].pose.pose.position.x + meters
    client.wait_for(lambda: odometry[-1].pose.pose.position.x > goal, f"{meters} m of walking")


def test_the_robot_walks_loses_a_leg_gets_two_answers_and_walks_on(sandbox, client, walking):
    odometry = client.record(Odometry, "odom")
    controller = WatchedController(sandbox, archive=walking, refine=True, use_sim_time=True)
    controller.health.says("nothing publishes /clock")
    sandbox.start("simulator", archive=walking, use_sim_time=True, real_time_factor=2)
    controller.health.says("choice=refined")
    wait_to_walk(client, odometry, 0.2)

    before = len(controller.active)
    client.call(SetMorphology, "/monet_simulator/set_morphology", **pairs(lost_4=1))

    def answers():
        return [found for found in controller.active[before:] if found.task_values[-2]]

    nearest = client.wait_for(answers, "the nearest gait")[0]
    assert (nearest.task_index, nearest.distance) == (5, 0)
    client.wait_for(lambda: controller.active[-1].fitness != nearest.fitness, "the refined gait")
    wait_to_walk(client, odometry, 0.2)
    for trajectory in controller.trajectories:
        assert_meets_the_rules(trajectory)


def test_joint_state_commands_walk_a_robot_whose_held_joints_are_in_both_streams(
    sandbox, client, tmp_path
):
    made_up_archives.own_robot_archive().save(tmp_path / "own.h5")
    shared = {"archive": tmp_path / "own.h5", "use_sim_time": True, "command_type": "joint_state"}
    commands, states = (client.record(JointState, t) for t in ("joint_commands", "joint_states"))
    WatchedController(sandbox, **shared)
    sandbox.start("simulator", **shared)
    client.wait_for(lambda: commands and states and abs(states[-1].position[0]) > 0.3, "a stride")
    assert set(commands[-1].name) == set(states[-1].name) == JOINTS
    assert list(commands[-1].position[-3:]) == pytest.approx([0.1] * 3, abs=0.05)


def test_each_survives_the_others_restart_and_the_clock_going_back(sandbox, client, walking):
    shared = {"archive": walking, "use_sim_time": True}
    odometry = client.record(Odometry, "odom")
    simulator = sandbox.start("simulator", body="tibia_0=0.1", **shared)
    client.wait_for(lambda: odometry, "the simulator")
    first = WatchedController(sandbox, **shared)
    wait_to_walk(client, odometry, 0.1)

    first.node.interrupt(signal.SIGKILL)
    first.node.wait()
    second = WatchedController(sandbox, **shared)
    second.wait_for_task(2)
    wait_to_walk(client, odometry, 0.1)

    simulator.interrupt()
    assert simulator.wait() == 130
    client.spin(0.2)
    ended_at = seconds(odometry[-1].header.stamp)
    odometry.clear()
    sandbox.start("simulator", body="tibia_3=0.17", **shared)
    second.wait_for_task(3)
    wait_to_walk(client, odometry, 0.1)
    assert min(seconds(message.header.stamp) for message in odometry) < ended_at


def test_two_robots_in_two_namespaces_do_not_cross(sandbox, client, walking):
    left, right = (WatchedController(sandbox, name, archive=walking) for name in ("left", "right"))
    sandbox.start("simulator", "left", archive=walking, body="lost_2=1")
    sandbox.start("simulator", "right", archive=walking, body="tibia_0=0.1")
    left.wait_for_task(1)
    right.wait_for_task(2)
    left.wait_until_walking()
    left.trigger("stop")
    left.wait_for_trajectory(is_still)
    wait_to_walk(client, client.record(Odometry, "/right/odom"), 0.1)
    assert is_still(left.trajectories[-1])
    assert (len(left.active), len(right.active)) == (1, 1)


def test_the_adapt_action_runs_trials_and_can_be_cancelled(sandbox, client, walking):
    controller = WatchedController(sandbox, archive=walking, drive="cmd_vel", use_sim_time=True)
    action = ActionClient(client.node, Adapt, "/monet_controller/adapt")
    client.wait_for(action.server_is_ready, "the action")
    feedback = []

    def send(**goal):
        return client.result(action.send_goal_async(Adapt.Goal(**goal), feedback.append), "a goal")

    def end_of(goal):
        return client.result(goal.get_result_async(), "the result")

    assert "odom" in end_of(send()).result.message
    sandbox.start("simulator", archive=walking, use_sim_time=True, real_time_factor=2)
    controller.wait_for_task(0)
    client.wait_for(lambda: "odom" not in controller.health.says("standing").message, "odom")
    controller.next_trajectories(10)

    end = end_of(send(max_trials=2, trial_seconds=0.7))
    assert end.status == GoalStatus.STATUS_SUCCEEDED, end.result.message
    client.wait_for(lambda: len(feedback) == end.result.trials, "all feedback")
    assert end.result.speed == feedback[-1].feedback.best_speed
    assert end.result.speed >= max(message.feedback.speed for message in feedback) > 0.05
    controller.health.says("choice=adapted")
    controller.wait_for_task(end.result.controller.task_index)

    long = send(trial_seconds=60.0)
    controller.health.says("adapting: trial 1")
    long.cancel_goal_async()
    assert end_of(long).status == GoalStatus.STATUS_CANCELED
    controller.wait_for_trajectory(is_still)
    action.destroy()


def test_a_legged_robot_goes_sideways_by_cmd_vel_and_keeps_going_over_a_reload(sandbox, client):
    shared = {"archive": "dog", "use_sim_time": True}
    odometry = client.record(Odometry, "odom")
    controller = WatchedController(sandbox, drive="cmd_vel", adapt=False, **shared)
    sandbox.start("simulator", body="RL_thigh_joint.strength=0.3", **shared)
    twist, publisher = Twist(), client.publisher(Twist, "cmd_vel")
    twist.linear.y = 0.2

    def has_come(meters):
        publisher.publish(twist)
        return odometry and odometry[-1].pose.pose.position.y > meters

    client.wait_for(lambda: has_come(0.2), "a walk to the left")
    assert controller.trigger("reload").success
    client.wait_for(lambda: has_come(0.4), "more of it")
    assert abs(odometry[-1].pose.pose.position.x) < 0.25
    assert {len(trajectory.joint_names) for trajectory in controller.trajectories} == {12}
    assert controller.trigger("stop").success
    controller.wait_for_trajectory(is_still)


def test_a_legged_robot_names_its_jammed_joint_and_remembers_it(sandbox, client, tmp_path):
    shared = {"archive": "dog", "use_sim_time": True}
    odometry = client.record(Odometry, "odom")
    bodies = client.record(Morphology, "/monet_controller/body", LATCHED)
    controller = WatchedController(sandbox, memory=tmp_path / "dog.json", **shared)
    sandbox.start("simulator", physics="mujoco", real_time_factor=0.7, **shared)
    wait_to_walk(client, odometry, 0.5)
    assert client.call(Damage, "/monet_simulator/damage", jammed=["RR_calf_joint"]).success
    controller.health.says("found that RR_calf_joint is locked")
    client.wait_for(lambda: "RR_calf_joint.locked" in bodies[-1].names, "the body")

    goals = ActionClient(client.node, Adapt, "/monet_controller/adapt")
    client.wait_for(goals.server_is_ready, "the action")
    sent = goals.send_goal_async(Adapt.Goal(trial_seconds=1.0))
    client.wait_for(sent.done, "the goal")
    outcome = sent.result().get_result_async()
    client.wait_for(outcome.done, "the trials")
    assert outcome.result().result.success
    assert outcome.result().result.speed > 0.25

    assert controller.trigger("stop").success
    remembered = (tmp_path / "dog.json").read_text()
    assert "RR_calf_joint.locked" in remembered
    (tmp_path / "copy.json").write_text(remembered)
    WatchedController(sandbox, "other", archive="dog", memory=tmp_path / "copy.json")
    recalled = client.record(Morphology, "/other/monet_controller/body", LATCHED)
    assert "RR_calf_joint.locked" in client.wait_for(lambda: recalled, "the memory")[0].names


def test_a_legged_robot_sits_rises_crouches_spares_a_knee_and_is_set_upright(sandbox, client):
    shared = {"archive": "dog", "use_sim_time": True}
    odometry = client.record(Odometry, "odom")
    controller = WatchedController(sandbox, drive="cmd_vel", adapt=False, **shared)
    sandbox.start("simulator", physics="mujoco", real_time_factor=2, **shared)
    controller.health.says("state=standing")

    def wait_for_height(low, high, meanwhile=lambda: None):
        def is_there():
            meanwhile()
            return odometry and low < odometry[-1].pose.pose.position.z < high

        client.wait_for(is_there, f"a height of {low} to {high} m")

    def spare(text):
        parameter = Parameter("spare", value=text).to_parameter_msg()
        service = "/monet_controller/set_parameters"
        return client.call(SetParameters, service, parameters=[parameter]).results[0]

    wait_for_height(0.25, 0.35)
    assert controller.trigger("sit").success
    wait_for_height(0, 0.07)
    assert controller.trigger("get_up").success
    wait_for_height(0.27, 0.35)
    crouch, publisher = Pose(), client.publisher(Pose, "body_pose")
    crouch.position.z = -0.08
    wait_for_height(0.18, 0.23, lambda: publisher.publish(crouch))

    assert "FL_calf_joint" in spare("FL_calf=0.4").reason
    assert spare("FL_calf_joint=0.35").successful
    controller.wait_for_task(
        Archive.load("dog").lookup({"FL_calf_joint.strength": 0.35}).task_index
    )
    assert spare("").successful
    controller.wait_for_task(0)

    gone = {"names": ["FL_hip_joint.lost", "RL_hip_joint.lost"], "values": [1.0, 1.0]}
    assert client.call(Damage, "/monet_simulator/damage", **gone).success
    wait_for_height(0, 0.15)
    assert controller.trigger("stop").success
    assert client.call(Damage, "/monet_simulator/damage").success
    assert client.call(Trigger, "/monet_simulator/reset").success
    wait_for_height(0.15, 0.35)
    client.wait_for(lambda: controller.trigger("start").success, "an upright robot")
    controller.health.says("state=standing")


def test_a_watching_node_gives_odometry_names_a_fault_and_takes_over(sandbox, client):
    shared = {"archive": "dog", "use_sim_time": True, "refine": False}
    theirs = WatchedController(sandbox, adapt=False, **shared)
    watching = {"mode": "watch", "watched_commands": "theirs", "take_over_on_fault": True}
    renamed = ["__node:=guard", "theirs:=joint_trajectory", "joint_trajectory:=ours"]
    sandbox.start("controller", remappings=renamed, **watching, **shared)
    in_control = client.record(Bool, "/guard/in_control", LATCHED)
    bodies, ours = (
        client.record(Morphology, "/guard/body", LATCHED),
        client.record(JointTrajectory, "ours"),
    )
    truth, estimates = client.record(Odometry, "odom"), client.record(Odometry, "/guard/odom")
    client.wait_for(lambda: client.node.count_subscribers("/joint_trajectory") > 1, "the watcher")
    sandbox.start(
        "simulator", archive="dog", physics="mujoco", use_sim_time=True, real_time_factor=0.5
    )
    theirs.health.says("state=walking")
    wait_to_walk(client, truth, 1)
    # On a busy machine the watcher lags, and may miss the first steps.
    client.wait_for(lambda: estimates and estimates[-1].pose.pose.position.x > 0.7, "its odometry")
    assert estimates[-1].pose.pose.position.x < truth[-1].pose.pose.position.x + 0.25
    assert estimates[-1].pose.covariance[0] > 0
    assert (ours, [message.data for message in in_control]) == ([], [False])

    assert client.call(Damage, "/monet_simulator/damage", limp=["FR_calf_joint"]).success
    client.wait_for(lambda: in_control[-1].data and ours, "the take-over")
    client.wait_for(lambda: any("FR_calf_joint.strength" in b.names for b in bodies), "the finding")
