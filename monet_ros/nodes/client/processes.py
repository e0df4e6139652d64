"""Starts nodes as processes of their own, as a launch file would, where there is no launch."""

import json
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from monet_ros.errors import MonetError

_SECONDS_TO_EXIT = 60


class NodeProcess:
    """`monet node NAME`, with its output in a file. It does not outlive this process."""

    def __init__(
        self,
        name: str,
        log: Path,
        parameters: Mapping[str, object],
        namespace: str = "",
        remappings: Sequence[str] = (),
        parameter_file: Path | None = None,
    ) -> None:
        self.name = name
        self._log = log
        self._may_end = False
        command = [sys.executable, "-m", "monet_ros", "node", "--end-with-stdin", name]
        command.append("--ros-args")
        if parameter_file:
            command += ["--params-file", str(parameter_file)]
        for key, value in parameters.items():
            command += ["-p", f"{key}:={json.dumps(value, default=str, ensure_ascii=False)}"]
        for rule in (f"__ns:=/{namespace}", *remappings):
            command += ["-r", rule]
        with log.open("wb") as file:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=file, stderr=subprocess.STDOUT
            )

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    def check(self) -> None:
        """Raise if the node has failed, and no one expected it to end."""
        if not self._may_end and self.process.poll() not in (None, 0):
            last_lines = "\n".join(self.output.splitlines()[-20:])
            raise MonetError(f"the {self.name} node has ended. It said:\n{last_lines}")

    def interrupt(self, number: int = signal.SIGINT) -> None:
        """Send Ctrl-C, or another signal."""
        self._may_end = True
        self.process.send_signal(number)

    def wait(self) -> int:
        """The exit status. A node that does not end in good time is killed."""
        self._may_end = True
        try:
            self.process.wait(_SECONDS_TO_EXIT)
        except subprocess.TimeoutExpired:
            self.process.kill()
        assert self.process.stdin is not None
        self.process.stdin.close()
        return self.process.wait()
