"""A domain made of a Gymnasium environment. A solution is a small network that acts in it."""

import inspect
import math
import pkgutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import gymnasium
import numpy as np

from monet_ros.archive.network import Network
from monet_ros.arrays import Floats
from monet_ros.domains.base import Scores
from monet_ros.domains.environment.attributes import set_attribute
from monet_ros.domains.environment.spaces import action_fields, input_fields
from monet_ros.domains.forms import GymnasiumForm
from monet_ros.domains.user_code import READING_TIMEOUTS, UserDomain, import_users
from monet_ros.errors import InputError, unknown_name
from monet_ros.inputs.numbers import typed
from monet_ros.limits import MOST_GENES

_DEFAULT_STEPS = 1000
_LOOKS = 50


class EnvironmentDomain(UserDomain):
    libraries = ("gymnasium",)

    def __init__(self, form: GymnasiumForm) -> None:
        super().__init__(form)
        self._form = form
        self.home = replace(self.home, modules=(form.gymnasium.rpartition(":")[0],))
        timeout = READING_TIMEOUTS * form.evaluation_timeout
        network, doubts = self._survey(self._design_network, timeout=timeout)
        self.genes, self.network, self.doubts = network.genes, network.as_json(), tuple(doubts)
        if self.genes > MOST_GENES:
            raise InputError(
                f"a network of sizes {list(network.sizes)} has {self.genes:,} weights; "
                f"the limit is {MOST_GENES:,}. Make hidden smaller"
            )

    def load(self) -> None:
        self._network = Network.model_validate_json(self.network)
        self._find_environment()

    def _find_environment(self) -> None:
        module, _, name = self._form.gymnasium.rpartition(":")
        if module:
            import_users(module)
        if name not in gymnasium.registry:
            raise unknown_name("environment", name, gymnasium.registry)
        self._spec = gymnasium.spec(name)
        creator: Any = self._spec.entry_point
        signature = inspect.signature(
            pkgutil.resolve_name(creator) if isinstance(creator, str) else creator
        )
        self._constructor_takes = {*signature.parameters, *self._spec.kwargs}
        self._arguments = {key: typed(value) for key, value in self._form.arguments.items()}

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        pairs = zip(tasks, solutions, strict=True)
        return Scores.of(np.array([self._mean_return(*pair) for pair in pairs]))

    def _mean_return(self, task: Floats, solution: Floats) -> float:
        act, total = self._network.policy(solution), 0.0
        with self._make(self.space.named(task)) as environment:
            for seed in range(self._form.episodes):
                observation, _ = environment.reset(seed=seed)
                ended = cut_off = False
                while not (ended or cut_off):
                    observation, reward, ended, cut_off, _ = environment.step(act(observation))
                    total += float(reward)
        return total / self._form.episodes

    def _make(self, named: Mapping[str, float | str]) -> gymnasium.Env:
        task = {name: typed(value) for name, value in named.items()}
        given = {name: value for name, value in task.items() if name in self._constructor_takes}
        environment = gymnasium.make(
            self._spec,
            max_episode_steps=self._form.steps or self._spec.max_episode_steps or _DEFAULT_STEPS,
            disable_env_checker=True,
            **self._arguments | given,
        )
        for name in [name for name in task if name not in given]:
            set_attribute(environment.unwrapped, name, task[name], self._constructor_takes)
        return environment

    def _design_network(self) -> tuple[Network, list[str]]:
        """With doubts."""
        self._find_environment()
        with self._make(self.space.named(self.space.middle())) as environment:
            observations, actions = environment.observation_space, environment.action_space
            if not isinstance(observations, gymnasium.spaces.Box):
                raise InputError(
                    f"its observations are {observations}; only a Box is supported. Wrap it in "
                    "gymnasium.wrappers.FlattenObservation"
                )
            doubts: list[str] = []
            outputs, fields = action_fields(actions, self._form.actions, doubts)
            fields |= input_fields(observations, _some_observations(environment))
        for end in (self.space.low, self.space.high):
            with suppress(Exception), self._make(self.space.named(end)) as other:  # trials tell
                if other.action_space != actions and not self._form.actions:
                    doubts.append(
                        f"its actions change with its parameters, from {actions} to "
                        f"{other.action_space}, and the network's keep to the first. Give a range "
                        "that suits every task as `actions: [low, high]`"
                    )
                    break
        sizes = (math.prod(observations.shape or ()), *self._form.hidden, outputs)
        return Network(sizes=sizes, **fields), doubts


def _some_observations(environment: gymnasium.Env) -> Floats:
    """Under random actions. If it fails, the trials will say so."""
    seen = [np.zeros(math.prod(environment.observation_space.shape or ()))]
    environment.action_space.seed(0)
    with suppress(Exception):
        observation, has_ended = environment.reset(seed=0)[0], False
        while len(seen) < _LOOKS:
            seen.append(np.reshape(observation, seen[0].shape))
            if has_ended:
                observation, has_ended = environment.reset(seed=len(seen))[0], False
            else:
                observation, _, *ends, _ = environment.step(environment.action_space.sample())
                has_ended = any(ends)
    return np.nan_to_num(seen)
