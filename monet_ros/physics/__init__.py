"""Where bodies move: PyBullet, MuJoCo, and our own simulator on SIMD lanes."""
