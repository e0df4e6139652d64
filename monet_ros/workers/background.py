"""A worker that a control loop never waits for: not for the processor, and not for its end."""

import os
import threading
from collections.abc import Callable
from typing import Any

from monet_ros.workers.process import Worker

_NICENESS = 10


class BackgroundWorker(Worker):
    def __init__(self, initializer: Callable[..., object], *arguments: Any) -> None:
        super().__init__(_give_way, initializer, *arguments)

    def close(self) -> None:
        threading.Thread(target=super().close).start()  # at its priority it may be slow to die


def _give_way(initializer: Callable[..., object], *arguments: Any) -> None:
    os.nice(_NICENESS)
    initializer(*arguments)
