"""A spawned process that runs functions for its parent.

The standard pools do not serve here. They import the parent's main script again, which loads ROS
under a node and recurses under a script without a main guard; and they cannot end one hung call.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar

from monet_ros.errors import MonetError

_T = TypeVar("_T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_START = (
    "import sys; sys.path[:] = sys.argv[3:]; from monet_ros.workers.process import serve; serve()"
)
_STANDARD_ERROR = 2
_ORPHAN_CHECK_SECONDS = 0.2


class WorkerLost(MonetError):
    """The worker crashed, was killed or ran out of time during a call."""


class OutOfTime(WorkerLost):
    """The worker was ended because a call did not return."""


class WorkerClosed(MonetError):
    """Its owner ended the worker, which says nothing about the call."""


class Worker:
    """Runs one call at a time. It starts when first needed, and anew after it was lost.

    It ends with its parent, hears no Ctrl-C, and prints to standard error only.
    """

    def __init__(self, initializer: Callable[..., object] | None = None, *arguments: Any) -> None:
        self._initializer, self._arguments = initializer, arguments
        self._process: subprocess.Popen[bytes] | None = None
        self._starting = threading.Lock()
        self._closed = False
        self._queue = ThreadPoolExecutor(1, "worker")

    def submit(self, function: Callable[..., _T], *arguments: Any) -> Future[_T]:
        """As `call`, without waiting. Calls run in the order of their submission."""
        return self._queue.submit(self.call, function, *arguments)

    def call(
        self, function: Callable[..., _T], *arguments: Any, timeout: float | None = None
    ) -> _T:
        """The function's result in the worker, or its exception raised here."""
        if self._process is None:
            self._start()
        return self._exchange(function, arguments, timeout)

    def close(self) -> None:
        """End the process now, whatever it is doing."""
        with self._starting:
            self._closed = True
            self._kill()
        self._queue.shutdown(cancel_futures=True)

    def _start(self) -> None:
        with self._starting:
            if self._closed:
                raise WorkerClosed("the worker was closed")
            self._connection, theirs = Pipe()
            with theirs:
                self._process = subprocess.Popen(
                    [
                        sys.executable,
                        "-c",
                        _START,
                        str(theirs.fileno()),
                        str(os.getpid()),
                        *sys.path,
                    ],
                    pass_fds=[theirs.fileno()],
                    stdin=subprocess.DEVNULL,
                    stdout=_STANDARD_ERROR,
                    env=os.environ | _ONE_THREAD,
                    start_new_session=True,
                )
        if self._initializer:
            try:
                self._exchange(self._initializer, self._arguments, None)
            except BaseException:
                self._kill()
                raise

    def _exchange(self, function: Callable[..., Any], arguments: Any, timeout: float | None) -> Any:
        request = pickle.dumps((function, arguments))
        try:
            self._connection.send_bytes(request)
            if not self._connection.poll(timeout):
                self._kill()
                raise OutOfTime(f"no answer within {timeout:g} s")
            succeeded, outcome = self._connection.recv()
        except (EOFError, OSError):
            if self._closed:
                raise WorkerClosed("the worker was closed") from None
            raise WorkerLost(f"the worker process died {_cause(self._kill())}") from None
        if not succeeded:
            raise outcome
        return outcome

    def _kill(self) -> int | None:
        process, self._process = self._process, None
        if process is None:
            return None
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)  # with whatever a user's code has started
        return process.wait()


def _cause(status: int | None) -> str:
    if status is not None and status < 0:
        return f"of signal {-status} ({signal.strsignal(-status)})"
    return f"with status {status}"


def serve() -> None:
    """The worker's side: answer calls until the parent goes."""
    connection, parent = Connection(int(sys.argv[1])), int(sys.argv[2])
    threading.Thread(target=_exit_when_orphaned, args=(parent,), daemon=True).start()
    try:
        while True:
            connection.send_bytes(_answer(connection.recv_bytes()))
    except (EOFError, OSError):
        return


def _answer(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return pickle.dumps((True, function(*arguments)))
    except MonetError as error:
        return pickle.dumps((False, error))
    except Exception:
        return pickle.dumps((False, RuntimeError(f"in a worker:\n{traceback.format_exc()}")))


def _exit_when_orphaned(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_ORPHAN_CHECK_SECONDS)
    os.killpg(0, signal.SIGKILL)
