"""A quiet Ctrl-C, also while libraries load: they swallow it, or report it as a failed import."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STATUS = 130

_received: list[int] = []


def exit_at_once(status: int = STATUS) -> None:
    """For as long as there is nothing to clean up."""
    _handle(lambda *_: os._exit(status))


def unwind() -> None:
    """Raise `KeyboardInterrupt`, as Python does."""

    def interrupt(number: int, _: object) -> None:
        _received.append(number)
        raise KeyboardInterrupt

    _handle(interrupt)


@contextmanager
def never_disguised() -> Iterator[None]:
    try:
        yield
    except Exception:
        if _received:
            raise KeyboardInterrupt from None
        raise


def _handle(handler: Callable[[int, object], None]) -> None:
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:  # as a script's background job has it
        signal.signal(signal.SIGINT, handler)
