import os
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest
from command import wait_until

from monet_ros import InputError
from monet_ros.domains.built_in import get_domain
from monet_ros.workers.pool import LocalPool, call_again_if_lost
from monet_ros.workers.process import Worker, WorkerLost


@pytest.fixture
def worker():
    worker = Worker()
    yield worker
    worker.close()


def test_a_worker_is_a_fresh_process_without_ros(worker):
    assert worker.call(os.getpid) != os.getpid()
    assert not {"rclpy", "pytest"} & set(worker.call(eval, "list(__import__('sys').modules)"))


def test_errors_come_back_and_the_worker_goes_on(worker):
    with pytest.raises(InputError, match="unknown domain"):
        worker.call(get_domain, "none")
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        worker.call(divmod, 1, 0)
    assert worker.submit(divmod, 7, 2).result() == (3, 1)


def test_a_crashed_or_hung_worker_is_replaced(worker):
    with pytest.raises(WorkerLost, match="status 3"):
        worker.call(os._exit, 3)
    with pytest.raises(WorkerLost, match="no answer within"):
        worker.call(time.sleep, 600, timeout=0.1)
    assert worker.call(abs, -1) == 1


def test_a_pool_gives_a_lost_call_one_more_try(tmp_path):
    mark = repr(str(tmp_path / "tried"))
    dies_once = f"import os\nif not os.path.exists({mark}): os.mkdir({mark}); os._exit(1)"
    with closing(LocalPool(1)) as pool:
        pool.run(call_again_if_lost, partial(exec, dies_once, {}))
        assert (tmp_path / "tried").exists()
        with pytest.raises(WorkerLost):
            pool.run(call_again_if_lost, partial(os._exit, 1))


def test_a_busy_worker_does_not_outlive_a_killed_parent():
    script = (
        "import os, time; from monet_ros.workers.process import Worker; worker = Worker();"
        "print(worker.call(os.getpid), flush=True); worker.call(time.sleep, 600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    wait_until(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)


def test_what_a_hung_worker_started_ends_with_it(worker):
    start = "__import__('subprocess').Popen(['sleep', '600']).pid"
    child = psutil.Process(worker.call(eval, start))
    with pytest.raises(WorkerLost):
        worker.call(time.sleep, 600, timeout=0.1)
    wait_until(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)
