"""A Kalman filter over what no model gets right. Its innovations are the evidence of faults."""

import numpy as np

from monet_ros.arrays import Floats, clipped
from monet_ros.control.estimation.small_matrices import add_to_diagonal, solve_definite, whitened
from monet_ros.control.estimation.wrench_residual import SHARED, Residual

WINDOWS = np.array([0.07, 0.35, 1.5])
"""Time constants, in seconds. A grave fault shows in the first, and a slight one in the last."""
JUMP_SIGMAS = np.array([0.3, 0.08, 0.08, 0.05])
"""By which the mass, its centre in x and y, and the delay may change at once."""

_PRIOR_SIGMAS = {"mass": 0.15, "center_x": 0.04, "center_y": 0.04, "delay": 0.03, "damping": 0.4}
_PRIOR_SIGMAS |= {"armature": 0.3, "armature_in_link": 0.6, "friction": 1.2, "backlash": 0.015}
_GAIN_SIGMA, _ZERO_SIGMA = 0.12, 0.015  # of each hinge
_OWN_GAINS = 0.75, 1.33  # beyond which a joint is at fault
_FIRST_SECONDS, _LATER_SHARE = (
    1.5,
    0.2,
)  # after which each joint's own figures move that much slower
_DELAY = SHARED.index("delay")
_LEAST_WEIGHT, _WEIGHT_SECONDS = 0.33, 3.0
_DRIFT_SECONDS = 200.0  # in which a parameter may drift by its prior sigma
_SMOOTHING_SECONDS, _TORQUE_ERROR_SECONDS = 0.045, 0.25
_AIRBORNE = 0.6  # of the weight, not borne by the feet
_SCATTER_SECONDS, _FIRST_SCATTER, _LEAST_SCATTER = 3.0, 0.7, 0.05


class InnovationStatistics:
    """Moving averages of the products of the whitened columns, one for each of `WINDOWS`.

    The columns are those of the faults, those of the jumps, and last the innovation.
    """

    def __init__(self, faults: int) -> None:
        size = faults + len(JUMP_SIGMAS) + 1
        self.products = np.zeros((len(WINDOWS), size, size))
        self.seconds = 0.0

    def add(self, columns: Floats, seconds: float, is_striding: bool) -> None:
        rates = (seconds / (seconds + WINDOWS))[:, None, None]
        rates[1:] *= is_striding  # standing could only tell of a grave fault
        self.products += rates * (columns.T @ columns - self.products)
        self.seconds += seconds


class ParameterFilter:
    """The parameters are those of `Residual.of_parameters`."""

    def __init__(self, hinges: int, legs: int) -> None:
        sigmas = [_PRIOR_SIGMAS[name] for name in SHARED]
        self._prior = np.append(sigmas, np.repeat([_GAIN_SIGMA, _ZERO_SIGMA], hinges)) ** 2
        self._own_gains, self._usual_weight, self._weighed_for = np.ones(hinges), 1.0, 0.0
        self._of_gains = slice(len(SHARED), len(SHARED) + hinges)
        self.parameters, self._covariance = np.zeros(len(self._prior)), np.diag(self._prior)
        self._scatter = np.full(6, _FIRST_SCATTER)
        self._faults, self._torque_errors, self._airborne_for = hinges + legs, np.ones(hinges), 0.0
        self.seconds = 0.0
        """Of evidence, ever."""
        self.restart()

    @property
    def shows_weight(self) -> bool:
        """Whether the servos' errors tell of torques at all."""
        return self._usual_weight > _LEAST_WEIGHT

    @property
    def common_gain(self) -> float:
        """That at which the feet bear the robot's weight, on average.

        The filter would make it too small, as that also shrinks every error of timing.
        """
        return 1 / max(self._usual_weight, _LEAST_WEIGHT)

    @property
    def gains(self) -> Floats:
        """Times each servo's stiffness, so far as it has learnt. The next residual uses them."""
        return self.common_gain * self._own_gains

    @property
    def apparent_weight(self) -> float:
        """The multiple of its weight that the robot just seemed to have, by its model's stiffness.

        It is not the filter's mass: in a steady gait that is traded against gains, without end.
        """
        assert self._smooth is not None
        upward = self._smooth.of_parameters[2]
        of_gains = upward[self._of_gains].sum() * (1 / self.common_gain - 1)
        return float(1 - self._smooth.wrench[2] + of_gains)

    @property
    def misfit(self) -> float:
        """The innovations' recent variance, over what the model expects. A good one has 0.3."""
        return float(self._scatter.sum()) / len(self._scatter)

    @property
    def torque_errors(self) -> Floats:
        """Each hinge's, squared and over its variance: about 1 if sound. NaN in the air."""
        return self._torque_errors * (np.nan if self._airborne_for > _TORQUE_ERROR_SECONDS else 1)

    def restart(self) -> None:
        """Forget the innovations, and keep the parameters."""
        self._smooth: Residual | None = None
        self.statistics = InnovationStatistics(self._faults)

    def allow_a_jump(self) -> None:
        jumping = slice(len(JUMP_SIGMAS))
        self._covariance[jumping, jumping] += np.diag(self._prior[jumping])
        self.restart()

    def take_delay(self) -> float:
        """Seconds by which the targets came later than was assumed. From now on, assume so."""
        delay, self.parameters[_DELAY] = float(self.parameters[_DELAY]), 0.0
        return delay

    def update(
        self, residual: Residual, seconds: float, is_striding: bool, is_all_read: bool = True
    ) -> Floats | None:
        """The feet's loads; None while they do not carry the robot, which then tells nothing."""
        share, last = seconds / (seconds + _SMOOTHING_SECONDS), self._smooth or residual
        pairs = zip(last, residual, strict=True)
        self._smooth = Residual(*(old + share * (new - old) for old, new in pairs))
        if is_all_read:  # or the weight on an unread joint would seem to be missing
            self._weigh(seconds * (1 if is_striding else 0.3))
        smooth = self._smooth
        if not smooth.wrench[2] < _AIRBORNE:
            self._airborne_for += seconds
            return None
        self._airborne_for = 0.0
        unexplained = smooth.wrench - smooth.of_parameters @ self.parameters
        blocks = smooth.of_faults, smooth.of_parameters, unexplained[:, None]
        columns = whitened(smooth.covariance, np.concatenate(blocks, axis=1))
        columns /= np.sqrt(self._scatter)[:, None]
        innovation = columns[:, -1]
        self._correct(columns[:, self._faults : -1], innovation, seconds, is_striding)

        of_torques = columns[:, -1 - len(self._torque_errors) : -1]  # as a zero's error gives
        errors = (innovation @ of_torques) ** 2 / ((of_torques**2).sum(axis=0) + 1e-9)
        rate = seconds / (seconds + _TORQUE_ERROR_SECONDS)
        self._torque_errors += rate * (errors - self._torque_errors)
        suspects = columns[:, : self._faults + len(JUMP_SIGMAS)]
        self.statistics.add(
            np.concatenate([suspects, columns[:, -1:]], axis=1), seconds, is_striding
        )
        self.seconds += seconds
        return smooth.foot_loads

    def _weigh(self, seconds: float) -> None:
        before, weight = self.gains, min(max(self.apparent_weight, -1), 3 * self._usual_weight + 1)
        self._weighed_for += seconds
        share = seconds / min(self._weighed_for + 0.05, _WEIGHT_SECONDS)
        self._usual_weight += share * (weight - self._usual_weight)
        self._follow_gains(before)

    def _take_gains(self) -> None:
        before, own = self.gains, self._own_gains * (1 + self.parameters[self._of_gains])
        own *= len(own) / own.sum()
        self._own_gains = clipped(own, *_OWN_GAINS)
        self.parameters[self._of_gains] = 0
        self._follow_gains(before)

    def _follow_gains(self, before: Floats) -> None:
        """They go into the model, as its noise and the feet's loads are only right near them."""
        assert self._smooth is not None
        changes = self.gains / before - 1
        self._smooth.wrench[:] -= self._smooth.of_parameters[:, self._of_gains] @ changes

    def _correct(
        self, columns: Floats, innovation: Floats, seconds: float, is_striding: bool
    ) -> None:
        """Standing teaches little: nothing changes, and dry friction can hold any torque."""
        drift = is_striding * seconds / _DRIFT_SECONDS
        covariance = add_to_diagonal(self._covariance, self._prior * drift)
        # Smoothed residuals repeat each other, and a large innovation is a fault's, not ours.
        noise = (0.2 if is_striding else 20) / seconds
        noise *= max(1.0, float(innovation @ innovation) / 9)
        spread = columns @ covariance
        gain = solve_definite(add_to_diagonal(spread @ columns.T, noise), spread).T
        if self.seconds > _FIRST_SECONDS:  # or a weak joint with little load would be learnt away
            gain[len(SHARED) :] *= _LATER_SHARE
        self.parameters += gain @ innovation
        self._take_gains()
        covariance = covariance - gain @ spread  # and then Joseph's form, which holds for any gain
        covariance -= (covariance @ columns.T - noise * gain) @ gain.T
        self._covariance = (covariance + covariance.T) / 2
        growth = is_striding * (np.minimum(innovation**2, 6) - 1)
        self._scatter = np.maximum(
            self._scatter * (1 + growth * seconds / _SCATTER_SECONDS), _LEAST_SCATTER
        )
