from dataclasses import replace
from types import SimpleNamespace

import gymnasium
import h5py
import mujoco
import numpy as np
import pytest
from gymnasium.spaces import Box, Discrete, MultiBinary, MultiDiscrete

import monet_ros
from monet_ros import InputError
from monet_ros.archive.network import Network
from monet_ros.domains.environment.attributes import set_attribute
from monet_ros.domains.environment.spaces import action_fields, input_fields
from monet_ros.search.archive_domain import domain_of
from monet_ros.search.verify import verify

OWN = """
import gymnasium, numpy as np

class Choice(gymnasium.Env):
    observation_space = gymnasium.spaces.Box(-np.inf, np.inf, (2, 1))
    action_space = gymnasium.spaces.Discrete(3, start=4)

    def __init__(self, wanted, scale):
        self.goal, self.scale = wanted, scale

    def reset(self, seed=None, options=None):
        return np.ones((2, 1), np.float32), {}

    def step(self, action):
        return self.reset()[0], -self.scale * abs(action - self.goal), False, False, {}

gymnasium.register("Choice-v0", Choice)
"""


def test_the_stored_fitness_is_the_return_of_the_loaded_policy(tmp_path):
    parameters = {"m": [0.5, 2], "g": [5, 10]}
    domain = {"gymnasium": "Pendulum-v1", "parameters": parameters, "episodes": 1}
    monet_ros.optimize(domain, tasks=3, evaluations=30, workers=1, output=tmp_path / "a.h5")
    archive = monet_ros.Archive.load(tmp_path / "a.h5")
    match = archive.lookup({"m": 1, "g": 7})
    act, env = archive.policy(match.task), gymnasium.make("Pendulum-v1", g=match.task["g"])
    env.unwrapped.m = match.task["m"]
    observation, total = env.reset(seed=0)[0], 0
    for _ in range(200):
        action = act(observation)
        assert env.action_space.contains(action)
        observation, reward, *_ = env.step(action)
        total += reward
    assert total == pytest.approx(match.fitness, abs=1e-9)


def test_an_own_environment_with_discrete_actions_and_constructor_arguments(tmp_path):
    (tmp_path / "choosing.py").write_text(OWN)
    (tmp_path / "choice.yaml").write_text(
        "domain: {gymnasium: 'choosing:Choice-v0', parameters: {wanted: [4, 6]}, steps: 2,\n"
        "  episodes: 1, hidden: [], arguments: {scale: 10}}"
    )
    tasks = np.array([[4.1], [5], [6]])
    archive = monet_ros.optimize(tmp_path / "choice.yaml", tasks=tasks, evaluations=300, workers=1)
    assert [archive.policy({"wanted": w})([[1], [1]]) for w in (4, 5, 6)] == [4, 5, 6]
    assert archive.fitness == pytest.approx([-2, 0, 0])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gymnasium": "Pendulun-v1"}, "Did you mean 'Pendulum-v1'"),
        ({"parameters": {"max_torgue": [1, 2]}}, "Did you mean 'max_torque'"),
        ({"gymnasium": "FrozenLake-v1", "parameters": {"nrow": [1, 2]}}, "only a Box"),
        ({"hidden": [100, 100]}, "Make hidden smaller"),
    ],
)
def test_an_unfit_environment_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        monet_ros.check({"gymnasium": "Pendulum-v1", "parameters": {"m": [1, 2]}} | keys)


def actions_of(space, wanted=None):
    """Of random linear networks, from the middle of their range to far past its ends."""
    doubts, rng = [], np.random.default_rng(0)
    outputs, fields = action_fields(space, wanted, doubts)
    network = Network(sizes=(1, outputs), input_middle=[0], input_reach=[1], **fields)
    network = Network.model_validate_json(network.as_json())
    policies = [network.policy(rng.random(network.genes)) for _ in range(30)]
    return [act([signal]) for act in policies for signal in (0, 0.3, -99, 99)], doubts


@pytest.mark.parametrize(
    ("space", "low", "high"),
    [
        (Box(0, 20000, (2,)), 0, 20000),
        (Box(-3e6, -1e5, ()), -3e6, -1e5),
        (Box(0.1, 0.7, (2, 3), np.float64), 0.1, 0.7),
        (Box(0.1, 0.7, (2,), np.float16), 0.1, 0.7),
        (Box(np.float32([0, 0]), np.float32([0, 1])), 0, 1),
        (Box(-3, 4, (2,), np.int64), -3, 4),
        (Box(0, 255, (2, 1), np.uint8), 0, 255),
        (Discrete(3, start=-1), -1, 1),
        (MultiDiscrete([[3, 2]], start=[[-1, 5]]), -1, 6),
        (MultiBinary([2, 2]), 0, 1),
    ],
    ids=str,
)
def test_actions_lie_in_their_space_and_reach_its_ends(space, low, high):
    actions, doubts = actions_of(space)
    assert all(map(space.contains, actions))
    assert (np.min(actions), np.max(actions)) == pytest.approx((low, high), rel=1e-3)
    assert not doubts


@pytest.mark.parametrize(
    "space",
    [
        Box(-np.inf, np.inf, (2,)),
        Box(5, np.inf, (1,), np.float64),
        Box(-np.inf, 30, (1,), np.int32),
        Box(0, np.finfo(np.float32).max, (1,)),
    ],
    ids=str,
)
def test_a_missing_bound_is_a_doubt_that_actions_settles(space):
    actions, (doubt,) = actions_of(space)
    assert all(map(space.contains, actions))
    assert "`actions: [low, high]`" in doubt
    actions, doubts = actions_of(space, (10, 20))
    assert (np.min(actions), np.max(actions), doubts) == (10, 20, [])


def test_wide_bounds_on_observations_count_if_they_are_used():
    space = Box(np.float32([0, -1e10, -np.inf]), np.float32([20000, 1e10, np.inf]))
    assert input_fields(space, np.array([[7000, 3, 3]]))["input_reach"] == [10000, 1, 1]


def test_a_stored_network_outlives_a_change_in_how_networks_are_designed(tmp_path):
    domain = "{gymnasium: Pendulum-v1, parameters: {m: [1, 2]}, episodes: 1, steps: 20%s}"
    old, new = tmp_path / "old.yaml", tmp_path / "new.yaml"
    old.write_text("domain: " + domain % ", actions: [0, 1]")
    new.write_text("domain: " + domain % "")
    archive = monet_ros.optimize(old, tasks=1, evaluations=3, workers=1)
    assert verify(archive, domain_of(archive, str(new)), workers=1) == 1

    fields = action_fields(Box(0, 1, (1,), np.int8), None, [])[1]
    typed = Network.model_validate_json(archive.network).model_copy(update=fields)
    for network, version in ((archive.network, 1), (typed.as_json(), 2)):
        replace(archive, network=network).save(tmp_path / "a.h5")
        with h5py.File(tmp_path / "a.h5") as file:
            assert file.attrs["format_version"] == version
            assert ("action_type" in file.attrs["network"]) == (version == 2)


def test_other_archives_have_no_policy():
    with pytest.raises(InputError, match="not a Gymnasium"):
        monet_ros.Archive.load("hexapod_damage").policy({})


def test_a_parameter_may_be_nested_or_an_entry_of_an_array():
    text = '<mujoco><worldbody><body><geom size="1"/></body><body><geom size="1"/></body>'
    model = mujoco.MjModel.from_xml_string(f"{text}</worldbody></mujoco>")
    environment = SimpleNamespace(model=model, config={"wind": 0})
    values = {
        "model.opt.gravity": -3,
        "model.opt.wind.1": 2,
        "model.body_mass.1": 5,
        "config.wind": 1,
    }
    for path, value in values.items():
        set_attribute(environment, path, value, ())
    assert [*model.opt.gravity, *model.opt.wind] == [0, 0, -3, 0, 2, 0]
    assert (model.body_mass[1], environment.config["wind"]) == (5, 1)
    for path, message in {
        "model.opt.gravty": "Did you mean 'gravity'",
        "model.body_mass": "as in model.body_mass.0",
        "model.body_mass.9": "has no entry 9",
    }.items():
        with pytest.raises(InputError, match=message):
            set_attribute(environment, path, 1, ())


def test_nested_parameters_and_choices_reach_an_environment():
    parameters = {"unwrapped.gravity": [1, 20], "kinematics_integrator": {"choices": "euler other"}}
    domain = {"gymnasium": "CartPole-v1", "parameters": parameters, "hidden": [], "episodes": 1}
    assert monet_ros.check(domain, workers=1) == []
