"""Real nodes in processes of their own, on a private network, and a client to talk to them."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from monet_ros.nodes.client.blocking import Client
from monet_ros.nodes.client.isolation import private_network
from monet_ros.nodes.client.processes import NodeProcess


class Sandbox:
    """Leaving the context ends every node that was started in it."""

    def __enter__(self) -> "Sandbox":
        self._nodes: list[NodeProcess] = []
        with ExitStack() as stack:
            stack.enter_context(private_network())
            self._logs = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="monet-")))
            os.environ["ROS_LOG_DIR"] = str(self._logs)  # until the network restores it
            self.client = stack.enter_context(Client(self._check))
            stack.callback(self._stop_all)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def start(
        self,
        name: str,
        namespace: str = "",
        remappings: Sequence[str] = (),
        parameter_file: Path | None = None,
        **parameters: object,
    ) -> NodeProcess:
        log = self._logs / f"{len(self._nodes)}-{name}.log"
        self._nodes.append(
            NodeProcess(name, log, parameters, namespace, remappings, parameter_file)
        )
        return self._nodes[-1]

    def _check(self) -> None:
        for node in self._nodes:
            node.check()

    def _stop_all(self) -> None:
        for node in self._nodes:
            node.interrupt()
        for node in self._nodes:
            node.wait()
