"""Elementary functions of lanes, built from arithmetic alone."""

import math

from monet_ros.simd.compiling import inlined
from monet_ros.simd.lanes import Lanes, floor, maximum, minimum, sqrt

# Taylor series in x², the highest power first.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(1, 7)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(8)))
_ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in reversed(range(8)))
# Lambert's continued fraction for tanh(x) / x, cut off after its 13, as a ratio in x².
_TANH_ABOVE = (1.0, 378.0, 17325.0, 135135.0)
_TANH_BELOW = (28.0, 3150.0, 62370.0, 135135.0)
_TANH_SATURATES = 20.0


@inlined
def clip(value: Lanes, low: Lanes, high: Lanes) -> Lanes:
    return minimum(maximum(value, low), high)


@inlined
def fraction(value: Lanes) -> Lanes:
    """`value % 1`."""
    return value - floor(value)


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    total = coefficients[0] * x + coefficients[1]
    for index in range(2, len(coefficients)):
        total = total * x + coefficients[index]
    return total


@inlined
def sine_cosine(angle: Lanes) -> tuple[Lanes, Lanes]:
    """As exact as float32 within ±2.2 rad, and as float64 within ±0.4 rad."""
    square = angle * angle
    sine = angle + angle * square * _polynomial(_SINE, square)  # the large term last, to round once
    return sine, _polynomial(_COSINE, square)


@inlined
def arctan2(y: Lanes, x: Lanes) -> Lanes:
    """Within 1e-6 rad up to ±3 rad, and within 1e-3 rad nearer to ±π."""
    y = y + 1e-15  # gives the angle π a side
    for _ in range(3):
        x = x + sqrt(x * x + y * y)  # halves the angle
    tangent = y / x
    return 8.0 * tangent * _polynomial(_ARCTANGENT, tangent * tangent)


@inlined
def tanh(value: Lanes) -> Lanes:
    """Within 1e-13 in float64."""
    eighth = 0.125 * clip(value, -_TANH_SATURATES, _TANH_SATURATES)
    square = eighth * eighth
    above, below = eighth * _polynomial(_TANH_ABOVE, square), _polynomial(_TANH_BELOW, square)
    for _ in range(3):
        above, below = 2.0 * above * below, above * above + below * below  # doubles the argument
    return above / below
