"""Watching and taking over under ros2_control, with the test in its controllers' place."""

from types import SimpleNamespace

import pytest
from rcl_interfaces.msg import ParameterValue
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.task import Future
from ros_talk import WatchedController
from std_msgs.msg import Bool, Float64MultiArray

from monet_ros import InputError
from monet_ros.control.health import Health
from monet_ros.control.state_machine import ControlState
from monet_ros.control.streaming.watched_commands import WatchedCommands
from monet_ros.nodes.client.blocking import Client
from monet_ros.nodes.common.ports import LATCHED, Ports
from monet_ros.nodes.common.settings import ControllerSettings
from monet_ros.nodes.controller import controller_switch, hand_over
from monet_ros.nodes.controller.watched_topic import WatchedTopic


class Manager:
    """Its service and a client of it, as controller_manager_msgs has no wheel."""

    srv_name = "controller_manager/switch_controller"

    class Request(SimpleNamespace):
        STRICT = 2

    def __init__(self, executor):
        self.is_up, self.calls, self._executor = True, [], executor

    def service_is_ready(self):
        return self.is_up

    def call_async(self, request):
        self.calls.append((request, Future(executor=self._executor)))
        return self.calls[-1][1]

    def answer(self, **fields):
        self.calls[-1][1].set_result(SimpleNamespace(**fields))


class Rig:
    def __init__(self, client, monkeypatch):
        self.client, node = client, client.node
        self.manager, self.from_last_command = Manager(node.executor), []
        create = node.create_client
        monkeypatch.setattr(controller_switch, "SwitchController", Manager)
        monkeypatch.setattr(controller_switch, "_PATIENCE", 60)
        monkeypatch.setattr(
            node, "create_client", lambda t, name: self.manager if t is Manager else create(t, name)
        )
        node.create_service(SetParameters, "legs/set_parameters", self._set)
        recovery = SimpleNamespace(has_found_a_fault=False)
        self.stream = stream = SimpleNamespace(
            loop=SimpleNamespace(state=ControlState.WATCHING, recovery=recovery),
            watched=WatchedCommands(["knee"]),
            take_over=lambda: setattr(stream, "is_watching", False),
        )
        self.hand_over = hand_over.HandOver(node, lambda: 0.0, self.tick)
        switch = {"take_over_activates": "legs", "take_over_deactivates": "policy"}
        settings = ControllerSettings(mode="watch", take_over_on_fault=True, **switch)
        self.hand_over.configure(settings, stream)
        self.in_control = client.record(Bool, "~/in_control", LATCHED)
        client.wait_for(lambda: all(c.service_is_ready() for c in node.clients), "discovery")

    def tick(self):
        if not self.hand_over.is_switching:
            self.hand_over.update(self.stream)

    def find_a_fault(self):
        calls = len(self.manager.calls)
        self.stream.loop.recovery.has_found_a_fault = True
        self.client.wait_for(lambda: self.tick() or len(self.manager.calls) > calls, "the switch")

    def errors(self):
        self.hand_over.describe(health := Health(""))
        return " ".join(health.errors)

    def _set(self, request, response):
        self.from_last_command.append(request.parameters[0].value.bool_value)
        return response


@pytest.fixture
def other(sandbox):
    with Client() as opened:
        yield opened


@pytest.fixture
def rig(client, monkeypatch):
    return Rig(client, monkeypatch)


def test_it_commands_only_once_the_joints_are_its_own_and_from_their_last_command(rig, client):
    rig.stream.watched.add(0.0, ["knee"], [0.0], [[1.0]])
    rig.find_a_fault()
    request = rig.manager.calls[0][0]
    assert (request.activate_controllers, request.deactivate_controllers) == (["legs"], ["policy"])
    assert rig.from_last_command == [True]
    assert rig.stream.is_watching
    rig.manager.answer(ok=True)
    client.wait_for(lambda: rig.in_control and rig.in_control[-1].data, "the take-over")
    client.wait_for(lambda: rig.from_last_command == [True, False], "the setting to be put back")


def test_after_a_refusal_it_goes_on_watching_and_tries_again(rig, client, monkeypatch):
    rig.find_a_fault()
    rig.manager.answer(ok=False, message="no such controller")
    client.wait_for(lambda: "no such controller" in rig.errors(), "the refusal")
    assert rig.stream.is_watching
    assert not any(message.data for message in rig.in_control)
    assert rig.from_last_command == []  # the other has sent nothing
    monkeypatch.setattr(hand_over, "_RETRY_SECONDS", 0.5)
    rig.find_a_fault()
    rig.manager.answer(ok=True)
    client.wait_for(lambda: not rig.stream.is_watching, "the take-over")
    assert not rig.errors()


def test_a_switch_that_is_never_confirmed_leaves_no_joint_idle(rig, client, monkeypatch):
    monkeypatch.setattr(controller_switch, "_PATIENCE", 0.05)
    rig.find_a_fault()
    client.wait_for(lambda: not rig.stream.is_watching, "the take-over")


def test_a_missing_manager_is_named_before_it_is_needed(rig):
    rig.manager.is_up = False
    assert "nothing serves controller_manager/" in rig.errors()
    with pytest.raises(InputError, match="nothing serves"):
        rig.hand_over.take_over(rig.stream).send(None)
    assert rig.stream.is_watching


def test_a_forward_controller_is_asked_for_its_order_of_joints(client, other):
    node, commands = client.node, WatchedCommands(["hip", "knee"])
    topic = WatchedTopic(node, Ports(node, None), "policy/commands", commands, lambda: 0.0)
    publisher = other.node.create_publisher(Float64MultiArray, "policy/commands", 1)
    node.create_timer(0.02, lambda: publisher.publish(Float64MultiArray(data=[1.0, 2.0])))

    def warnings():
        topic.describe(health := Health(""))
        return " ".join(health.warnings)

    client.wait_for(lambda: "name no joints" in warnings(), "a warning")
    values = [ParameterValue(string_array_value=["knee", "hip"]), ParameterValue()]
    answer = GetParameters.Response(values=values)
    node.create_service(GetParameters, "policy/get_parameters", lambda *_: answer)
    heard = client.wait_for(lambda: commands.take(0.0), "a command")
    assert heard.positions[-1].tolist() == [2.0, 1.0]
    assert not warnings()


@pytest.mark.parametrize("deactivates", ["", "policy"])
def test_the_node_takes_over_unless_a_switch_cannot_be_made(sandbox, client, walking, deactivates):
    switch = {"take_over_deactivates": deactivates} if deactivates else {}
    controller = WatchedController(sandbox, archive=walking, mode="watch", **switch)
    in_control = client.record(Bool, f"{controller.name}/in_control", LATCHED)
    client.wait_for(lambda: in_control, "the watcher")
    answer = controller.trigger("take_over")
    assert answer.success is (not deactivates), answer.message
    client.wait_for(lambda: in_control[-1].data is answer.success, "its word")
