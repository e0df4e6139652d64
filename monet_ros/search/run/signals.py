"""Lets a run save its work before Ctrl-C or a batch system's SIGTERM takes effect."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# One key press can arrive twice, from the terminal and from a parent that passes it on.
_SAME_PRESS_SECONDS = 2.0


@contextmanager
def deferred_interrupts() -> Iterator[threading.Event]:
    """A signal sets the event, and is delivered at the context's end. A later one is not held."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    received: list[tuple[int, float]] = []

    def defer(number: int, frame: object) -> None:
        received.append((number, time.monotonic()))
        stop.set()
        if received[-1][1] - received[0][1] > _SAME_PRESS_SECONDS:
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, defer) for number in _SIGNALS}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    if received:
        signal.raise_signal(received[0][0])
        raise KeyboardInterrupt  # where the signal is ignored, as in a shell's background job
