"""One tick of a gait: from a wish and the IMU to joint targets.

The fast simulator and the player both compile this, so what was searched is what runs.
"""

import math

from monet_ros.arrays import Ints
from monet_ros.bodies.body import MOST_HINGES
from monet_ros.gaits.feet.reach import reach
from monet_ros.gaits.feet.records import Feeling, Motion, Reflex, Rhythm, Stride, Tilt, Twist
from monet_ros.gaits.feet.timing import WISH_SECONDS
from monet_ros.simd.compiling import inlined
from monet_ros.simd.functions import clip, fraction, sine_cosine
from monet_ros.simd.lanes import select
from monet_ros.simd.memory import Stack, stack
from monet_ros.simd.vectors import Vector

TICKS_TO_SETTLE = 8
"""Long ticks with no wish, which take any angles to the standing pose."""

_SETTING_OFF_SECONDS = 0.3
_RATE_SECONDS = 0.03  # keeps the jolt of a footfall out of the reflexes
_MOST_TILT, _MOST_RATE = 0.5, 3.0
_MOST_HEADING_ERROR = 0.5  # a robot that is held back does not make it all up afterwards
_MOST_TRIM = 1.0
_ROUNDS = 2


@inlined
def advanced(
    motion: Motion, rhythm: Rhythm, wish: Twist, feeling: Feeling, seconds: float
) -> Motion:
    is_asked = abs(wish.ahead) + abs(wish.left) + abs(wish.turn) > 0.0
    ramp = seconds / _SETTING_OFF_SECONDS
    vigour = clip(select(is_asked, motion.vigour + ramp, motion.vigour - ramp), 0.0, 1.0)
    softened = motion.wish + (wish - motion.wish) * (seconds / (seconds + WISH_SECONDS))
    error = motion.heading_error + softened.turn * seconds - feeling.turned
    error = select(vigour > 0.0, clip(error, -_MOST_HEADING_ERROR, _MOST_HEADING_ERROR), 0.0)
    trim = clip(motion.trim + rhythm.trim_gain * error * seconds, -_MOST_TRIM, _MOST_TRIM)
    rate = clip(feeling.rate, -_MOST_RATE, _MOST_RATE)
    return Motion(
        fraction(motion.phase + rhythm.frequency * seconds),
        vigour,
        softened,
        error,
        select(vigour > 0.0, trim, 0.0),
        motion.rate + (rate - motion.rate) * (seconds / (seconds + _RATE_SECONDS)),
    )


@inlined
def aim(
    motion: Motion,
    tilt: Tilt,
    rhythm: Rhythm,
    strides: Stack,
    pivots: Stack,
    firsts: Ints,
    targets: Stack,
    seconds: float,
) -> None:
    """Move `targets` on, no faster than the servos can follow."""
    tilt = clip(tilt, -_MOST_TILT, _MOST_TILT)
    twist, level = _compensated(motion, rhythm), _response(rhythm.level, tilt, motion.rate)
    shift = _shift(motion, rhythm, _response(rhythm.catch, tilt, motion.rate))
    before = stack(motion.phase, MOST_HINGES)
    for leg in range(len(firsts) - 1):
        stride, first, end = strides[leg], firsts[leg], firsts[leg + 1]
        walking = _on_path(stride, motion, rhythm, twist, level) + shift
        goal = stride.standing + (walking - stride.standing) * motion.vigour
        for hinge in range(first, end):
            before[hinge - first] = targets[hinge]
        for _ in range(_ROUNDS):
            reach(stride, pivots, targets, first, end, goal, rhythm.leg_length)
        for hinge in range(first, end):
            last, room = before[hinge - first], pivots[hinge].speed * seconds
            targets[hinge] = clip(targets[hinge], last - room, last + room)


@inlined
def _compensated(motion: Motion, rhythm: Rhythm) -> Twist:
    """What the strides must be made for, for the robot to do as wished."""
    wish = motion.wish
    gain = select(wish.ahead > 0.0, rhythm.gains.ahead, rhythm.backward_gain)
    steering = rhythm.heading_gain * motion.heading_error + motion.trim
    scaled = Twist(
        wish.ahead * gain, wish.left * rhythm.gains.left, wish.turn * rhythm.gains.turn + steering
    )
    return scaled + rhythm.creep + rhythm.veer * wish.ahead


@inlined
def _response(reflex: Reflex, tilt: Tilt, rate: Tilt) -> Tilt:
    return reflex.on_tilt * tilt + reflex.on_rate * rate


@inlined
def _shift(motion: Motion, rhythm: Rhythm, catch: Tilt) -> Vector:
    """Of all the feet together, which moves the trunk the other way."""
    sine, cosine = sine_cosine(math.pi * (motion.phase - 0.5))
    sway = rhythm.sway_sine * (2.0 * sine * cosine) + rhythm.sway_cosine * (1.0 - 2.0 * sine * sine)
    lean = rhythm.lean * motion.wish.ahead
    return Vector(sway.x + lean - catch.pitch, sway.y - catch.roll, sway.z)


@inlined
def _on_path(stride: Stride, motion: Motion, rhythm: Rhythm, twist: Twist, level: Tilt) -> Vector:
    """On the ground, a foot moves as the ground does under it. That serves every direction."""
    home, phase = stride.home, fraction(motion.phase + stride.phase)
    is_down = phase < stride.duty
    part = select(is_down, phase / stride.duty, (phase - stride.duty) / (1.0 - stride.duty))
    along = select(is_down, 0.5 - part, part * part * (3.0 - 2.0 * part) - 0.5)
    seconds = along * stride.duty / rhythm.frequency
    arch = 4.0 * part * (1.0 - part)
    return select(is_down, 0.0, stride.lift * arch) + Vector(
        home.x + (twist.ahead - twist.turn * home.y) * stride.gain_ahead * seconds,
        home.y + (twist.left + twist.turn * home.x) * stride.gain_left * seconds,
        home.z
        + level.pitch * home.x
        + level.roll * home.y
        - select(is_down, stride.push * arch, 0.0),
    )
