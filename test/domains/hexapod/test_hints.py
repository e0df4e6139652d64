import numpy as np

from monet_ros.domains.hexapod.genes import WAVES
from monet_ros.domains.hexapod.wave_hints import mirror_bodies, mirror_gaits, symmetrize_gaits

GAITS = np.random.default_rng(0).random((50, 36))


def targets(gaits):
    return WAVES.gait(gaits).targets.reshape(len(gaits), 100, 6, 3)


def mirrored(joint_targets):
    return joint_targets[:, :, ::-1] * [-1, 1, 1]


def test_a_mirrored_gait_has_the_mirrored_targets():
    assert np.allclose(targets(mirror_gaits(GAITS)), mirrored(targets(GAITS)))


def test_a_symmetric_gait_is_its_own_mirror_image_half_a_period_later():
    symmetric = targets(symmetrize_gaits(GAITS))
    assert np.allclose(mirrored(symmetric), np.roll(symmetric, 50, axis=1))
    assert (symmetric[:, :, :3] == targets(GAITS)[:, :, :3]).all()


def test_mirroring_swaps_the_legs_of_every_block():
    assert mirror_bodies(np.arange(12)).tolist() == [5, 4, 3, 2, 1, 0, 11, 10, 9, 8, 7, 6]
