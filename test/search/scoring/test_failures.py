import numpy as np
import pytest
from command import monet
from own_function import MISS, write_domain

import monet_ros

TASKS = np.column_stack([np.arange(8) / 8, np.zeros(8)])


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("raise KeyError('oops')", "KeyError: 'oops' (mine.py, line 5)"),
        ("raise SystemExit(3)", "SystemExit"),
        ("time.sleep(600)", "no answer within 2 s"),
        ("os.abort()", "died of signal 6"),
    ],
)
def test_a_fault_costs_its_own_row_alone(tmp_path, caplog, fault, message):
    body = f"if 0.25 in tasks[:, 0]: {fault}\nreturn {MISS}"
    config = write_domain(tmp_path, body, evaluation_timeout=2, rows_per_call=8)
    fitness = monet_ros.evaluate(config, TASKS, np.zeros((8, 2)), workers=1)
    np.testing.assert_array_equal(fitness, np.where(TASKS[:, 0] == 0.25, np.nan, -TASKS[:, 0]))
    [warning] = caplog.messages
    assert "on the task a=0.25 b=0" in warning
    assert message in warning


@pytest.mark.parametrize("rows", [1, 8])
def test_a_crash_that_does_not_repeat_costs_nothing(tmp_path, caplog, rows):
    body = f"if not os.path.exists('once'): os.mkdir('once'); os._exit(1)\nreturn {MISS}"
    config = write_domain(tmp_path, body, rows_per_call=rows)
    assert (monet_ros.evaluate(config, TASKS, np.zeros((8, 2)), workers=1) == -TASKS[:, 0]).all()
    assert (tmp_path / "once").exists()
    assert not caplog.messages


def test_a_run_counts_failures_and_shows_their_cause_once(tmp_path, caplog):
    body = f"if solutions.max() > 0.9: raise ValueError(solutions.max())\nreturn {MISS}"
    archive = monet_ros.optimize(write_domain(tmp_path, body))
    assert archive.coverage == 1
    assert archive.solutions.max() <= 0.9
    assert 0 < archive.failed_evaluations < archive.evaluations / 2
    assert sum("ValueError" in message for message in caplog.messages) == 1


def test_a_run_in_which_all_begin_to_fail_stops_and_can_be_resumed(tmp_path):
    counted = "score.rows = getattr(score, 'rows', 0) + len(tasks)\n"
    body = counted + f"if score.rows > 1500: raise OSError('no licence')\nreturn {MISS}"
    command = ["optimize", tmp_path / "mine.yaml", "--evaluations", 5000, "--workers", 1]
    write_domain(tmp_path, body)
    last_line = monet(*command, cwd=tmp_path, status=1).stderr.splitlines()[-1]
    assert last_line.startswith("error: stopped")
    assert "no licence" in last_line
    stopped = monet_ros.Archive.load(tmp_path / "mine.h5")
    assert stopped.coverage == 1
    assert not stopped.finished
    write_domain(tmp_path)
    monet(*command, "--resume", cwd=tmp_path)
    assert monet_ros.Archive.load(tmp_path / "mine.h5").evaluations == 5000
