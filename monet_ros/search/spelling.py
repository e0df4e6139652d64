"""Advice on a run names its options as flags. This rewrites it for those who cannot type one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from monet_ros.errors import InputError
from monet_ros.search.config import RunConfig

_FLAGS = "|".join(key.replace("_", "-") for key in RunConfig.model_fields)
_MENTION = re.compile(rf"(?<= )--(?:algorithm (?P<algorithm>\w+)|(?P<flag>{_FLAGS}))(?![\w/-])")


class Spelling(NamedTuple):
    assignment: str
    """With gaps for a key and its value."""
    true: str = "true"
    text: str = "{}"

    def of(self, advice: str) -> str:
        return _MENTION.sub(self._option, advice)

    @contextmanager
    def in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.args = (self.of(str(error)),)
            raise

    def _option(self, mention: re.Match[str]) -> str:
        if algorithm := mention["algorithm"]:
            return self.assignment.format("algorithm", self.text.format(algorithm))
        key = mention["flag"].replace("-", "_")
        is_switch = RunConfig.model_fields[key].annotation is bool
        return self.assignment.format(key, self.true) if is_switch else key


PYTHON = Spelling("{}={}", "True", '"{}"')
LAUNCH = Spelling("{}:={}")
ROS_PARAMETER = Spelling("-p {}:={}")
GOAL = Spelling("overrides: [{}={}]")
