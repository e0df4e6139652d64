import numpy as np

from monet_ros.control.sensing.joint_sampler import JointSample, JointSampler


def test_a_short_gap_is_bridged_and_a_long_one_holds_nothing_up():
    sampler, times = JointSampler(2), np.arange(12) * 0.02
    second = np.where(np.isin(np.arange(12), [0, 3, 4]), times, np.nan)
    samples = (JointSample(t, None, np.array([t, q])) for t, q in zip(times, second, strict=True))
    given = [list(sampler.add(sample)) for sample in samples]
    assert list(map(len, given)) == [1, 0, 0, 3, 1, 0, 0, 0, 4, 1, 1, 1]
    angles = np.array([sample.angles for samples in given for sample in samples])
    np.testing.assert_allclose(angles[:, 1], np.where(times < 0.09, times, np.nan))


def test_joints_that_report_in_turn_give_whole_samples():
    sampler, given = JointSampler(4), []
    for number, time in enumerate(np.arange(40) * 0.005):
        angles = np.where(np.arange(4) == number % 4, time, np.nan)
        given += sampler.add(JointSample(time, None, angles))
    assert len(given) > 10
    for time, _, angles in given[1:]:
        np.testing.assert_allclose(angles, time)
