"""Plays `go2_cts_150k.pt` of github.com/wty-yy/go2_rl_gym (MIT), a blind policy for the Go2.

It gets what suits it best: its own gains, true joint speeds, a heading hold, and no delay. The file
is TorchScript, so this needs `pip install torch`.
"""

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.bodies.body import Body
from monet_ros.physics.simulation.rig import Rig

_LEGS = {"FL": (0.1, 0.8), "FR": (-0.1, 0.8), "RL": (0.1, 1.0), "RR": (-0.1, 1.0)}
STAND = {
    f"{leg}_{part}_joint": angle
    for leg, angles in _LEGS.items()
    for part, angle in zip(("hip", "thigh", "calf"), (*angles, -1.5), strict=True)
}
_GAINS = {"stiffness": 20.0, "damping": 0.5}
_SPIN_SCALE, _SPEED_SCALE, _COMMAND_SCALES, _ACTION_SCALE = 0.25, 0.05, (2, 2, 0.25), 0.25
_HEADING_GAIN = 2.0


def as_it_was_trained(body: Body) -> Body:
    described = body.model_dump()
    for leg in described["legs"]:
        for hinge in leg["hinges"]:
            hinge["servo"] |= _GAINS
    return Body.model_validate(described | {"delay": (0, 0)})


class PublicPolicy:
    def __init__(self, path: str, speed: float) -> None:
        import torch

        torch.set_num_threads(1)
        torch.set_grad_enabled(False)
        self._network, self._as_tensor = torch.jit.load(path), torch.tensor
        self._speed, self._action = speed, np.zeros(len(STAND))

    def step(self, rig: Rig, readings: dict | None = None) -> dict[str, float]:
        readings, stand = readings or rig.readings(), np.array(list(STAND.values()))
        names = [hinge.name for hinge in rig.body.hinges]
        command = self._speed, 0, np.clip(-_HEADING_GAIN * rig.yaw, -1, 1)
        inputs = [
            _SPIN_SCALE * np.array(readings["angular_velocity"]),
            Rotation.from_quat(readings["orientation"]).apply([0, 0, -1], inverse=True),
            np.multiply(command, _COMMAND_SCALES),
            [readings["joints"][name] for name in STAND] - stand,
            _SPEED_SCALE * rig.world.joint_speeds()[[names.index(name) for name in STAND]],
            self._action,
        ]
        outputs = self._network(self._as_tensor(np.concatenate(inputs, dtype=np.float32)[None]))
        self._action = (outputs[0] if isinstance(outputs, tuple) else outputs).numpy().ravel()
        return dict(zip(STAND, stand + _ACTION_SCALE * self._action, strict=True))
