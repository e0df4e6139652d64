import subprocess
import sys

import psutil
import pytest
from command import monet, wait_until
from own_function import write_domain
from toy_domains import same_search

from monet_ros import Archive

HASTY = (
    "import monet_ros.search.run.loop as r; r.CHECKPOINT_SECONDS = 0;"
    "r._MOST_CHECKPOINT_SHARE = 1e9;"
    "from monet_ros.cli.main import main; main()"
)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_killed_run_leaves_a_whole_file_and_no_worker_and_resumes_exactly(tmp_path):
    options = [write_domain(tmp_path), "--evaluations", "20000", "--resume", "-o"]
    output, done = tmp_path / "killed.h5", 0
    for _ in range(3):
        command = [sys.executable, "-c", HASTY, "optimize", *options, output]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:
            wait_until(lambda: output.exists() and Archive.load(output).evaluations > done + 200)  # noqa: B023
            workers = psutil.Process(run.pid).children()
            run.kill()
        assert workers
        wait_until(lambda: all(map(is_gone, workers)))  # noqa: B023
        done = Archive.load(output).evaluations
    assert done < 20000
    for name in ("killed.h5", "unbroken.h5"):
        monet("optimize", *options, tmp_path / name)
    assert same_search(Archive.load(output), Archive.load(tmp_path / "unbroken.h5"))
    assert not list(tmp_path.glob(".*"))
