"""Says how a sound robot has turned out to differ from its model."""

from monet_ros.control.estimation.dynamics_estimator import LEARNING_SECONDS, DynamicsEstimator

_SOFT, _STIFF, _LATE = 0.78, 1.3, 0.03  # times the model's stiffness; and seconds
_CURE = ". That is no fault, and `monet calibrate` would fit the model to it"


def model_warnings(dynamics: DynamicsEstimator, has_payload: bool) -> list[str]:
    if dynamics.has_stridden_for < LEARNING_SECONDS:
        return []
    if not dynamics.filter.shows_weight:
        return [
            "its joints show none of its weight, so only locked and limp ones can be found. Its "
            "feet are in the air, or its servos follow a rigid position law"
        ]
    found, gain = [], dynamics.filter.common_gain
    if gain < _SOFT and not has_payload:
        found.append(
            f"its joints give way {1 / gain:.1f} times as far as its model's: its servos are "
            f"softer, its battery is low or it is heavier{_CURE}"
        )
    if gain > _STIFF:
        found.append(f"its servos are about {gain:.1f} times as stiff as its model's{_CURE}")
    if (delay := dynamics.history.extra_delay) > _LATE:
        found.append(
            f"its targets take {round(1e3 * delay, -1):.0f} ms longer than its model's{_CURE}"
        )
    return found
