"""Walks of the benchmark in which a sound joint is easily blamed."""

from pathlib import Path

import pytest

from monet_ros import Walker


@pytest.mark.parametrize(
    ("archive", "seed", "seconds"),
    [
        pytest.param("dog", 6048, 1, id="it sags on a ramp before its stiffness is learnt"),
        pytest.param("dog", 6070, 2, id="one joint is softer than the soft rest"),
        pytest.param("hexapod_ax12", 6184, 1, id="its delay is not yet learnt"),
        pytest.param("dog", 7010, 13, id="it stands on a ramp, with a knee on its stop"),
    ],
)
def test_a_robot_far_from_its_model_has_no_fault(archive, seed, seconds, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3])
    from benchmarks.walking.odd_robots import outing

    walker = Walker(archive, thinking=0)
    for rig in outing(archive, seed, walker):
        assert not walker.body
        if rig.seconds > seconds:
            break
