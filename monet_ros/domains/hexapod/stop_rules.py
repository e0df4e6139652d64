"""When an episode of the paper ends, in PyBullet and in the fast simulator."""

import math

WALKING_STEPS = 720
STOP_ANGLE = math.pi / 8
STOP_SIDEWAYS = 0.5
