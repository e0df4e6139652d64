"""An episode as a GIF that explains itself: what broke, who knew when, and how typical it is."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from monet_ros.bodies.body import Point
from monet_ros.demo import course
from monet_ros.demo.cases import mean_meters
from monet_ros.demo.episode import SIDES, Episode
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.robots import AnyRobot, build
from monet_ros.plots.scenery import RING_COLOR, RING_PIXELS, TRAIL_COLOR
from monet_ros.plots.video import (
    BAR_COLOR,
    MARGIN,
    QUIET_COLOR,
    TEXT_COLOR,
    WIDTH,
    Clip,
    Color,
    Shot,
    font_of,
    palette_of,
    save_gif,
    shoot,
    shortened,
    side_by_side,
)

_LEAD_IN_SECONDS, _LAST_FRAME_SECONDS = 1.4, 3.0
_HEAD, _TITLE, _CAPTION, _ROW, _FOOT = 36, 28, 30, 20, 30
_GAUGE = 140, 290  # from and to, in pixels
_SIDE_COLORS = (96, 106, 120), (22, 134, 84)
_EXACT_COLORS = BAR_COLOR, QUIET_COLOR, TEXT_COLOR, RING_COLOR, TRAIL_COLOR, *_SIDE_COLORS

_Gauge = tuple[str, float, str, Color]
"""Its label, the share that it is filled, its figure, and their ink."""


def write_film(path: Path, episode: Episode) -> None:
    clips = [
        Clip("", [f for f in take.frames if f.time >= -_LEAD_IN_SECONDS], marks=_lost_hips(episode))
        for take in episode.recordings
    ]
    pictures = [_picture(episode, *shots) for shots in shoot(episode.robot, clips)]
    save_gif(path, pictures, palette_of(pictures[-1], _EXACT_COLORS), _LAST_FRAME_SECONDS)


def write_course_film(
    path: Path, robot: AnyRobot, cases: Sequence[course.CourseCase], pace: float
) -> None:
    shown = course.typical_case(cases)
    clips = [
        Clip("", [f._replace(time=f.time / pace) for f in run.frames], course.STAIRS)
        for run in shown.runs
    ]
    foot = (
        f"In MuJoCo, at {pace:g} times real speed. The bars count {len(cases)} faults, of "
        "which this one is the nearest to what usually happens."
    )
    pictures = []
    for shots in shoot(robot, clips):
        seconds = pace * shots[-1].frame.time
        label = shown.change.name if course.FAILS_AT < seconds < course.FAILS_AT + 5 else ""
        panels = []
        for side, shot in enumerate(shots):
            gauges = [
                (words, count / len(cases), f"{count} of {len(cases)}", QUIET_COLOR)
                for words, count in course.tallies(cases, side).items()
            ]
            panels.append(_panel(shot, side, course.SIDES[side], label, gauges, indent=50))
        title = "Stairs, a joint that fails untold, and a push"
        pictures.append(_framed(panels, title, f"{seconds:.0f} s", foot))
    on_the_stairs = pictures[round(len(pictures) * (course.FAILS_AT + 1) / course.SECONDS)]
    save_gif(path, pictures, palette_of(on_the_stairs, _EXACT_COLORS), _LAST_FRAME_SECONDS)


def _lost_hips(episode: Episode) -> list[Point]:
    """A legged robot's faults are ringed anyway."""
    robot, change = episode.robot, episode.change
    if not isinstance(robot, Robot):
        return []
    lost = np.flatnonzero(robot.absent_joints(change.after))
    parts = build(robot, change.before).assembly.parts
    return [part.hinge.position for part in parts if part.parent is None and part.number in lost]


def _picture(episode: Episode, *shots: Shot) -> Image.Image:
    time = shots[-1].frame.time
    label = episode.change.name if time > 0 else ""
    panels = [
        _panel(shot, side, SIDES[side].capitalize(), label, _gauges(episode, side, shot.frame.time))
        for side, shot in enumerate(shots)
    ]
    foot = (
        f"Metres in the {episode.settings.after:g} s after the change. Of {episode.of_all}, "
        "this one came near the means; here it is simulated again, over ROS 2."
    )
    clock = f"{abs(time):.1f} s {'after' if time > 0 else 'before'}"
    return _framed(panels, episode.title, clock, foot)


def _gauges(episode: Episode, side: int, time: float) -> list[_Gauge]:
    recording = episode.recordings[side]
    means, falls = mean_meters(episode.cases), sum(o.fell for o in episode.outcomes[side])
    longest = max(*means, *(take.outcome.meters for take in episode.recordings), 1e-3)
    meters = recording.meters_at(max(time, 0))
    rows = (
        ("this run", meters, ", then fell" if time >= recording.fell_at else "", TEXT_COLOR),
        (f"mean of {episode.of_all}", means[side], f", {falls or 'none'} fell", QUIET_COLOR),
    )
    return [
        (label, m / longest, f"{round(m, 2) + 0:.2f} m{end}", ink) for label, m, end, ink in rows
    ]


def _framed(panels: Sequence[Image.Image], title: str, clock: str, foot: str) -> Image.Image:
    both = side_by_side(panels)
    width, height = both.width, _HEAD + both.height + _FOOT
    picture = Image.new("RGB", (width, height), BAR_COLOR)
    picture.paste(both, (0, _HEAD))
    draw, title = ImageDraw.Draw(picture), shortened(title, font_of(16, "bold"), width - 140)
    draw.text((MARGIN, _HEAD / 2), title, TEXT_COLOR, font_of(16, "bold"), anchor="lm")
    draw.text((width - MARGIN, _HEAD / 2), clock, TEXT_COLOR, font_of(15), anchor="rm")
    draw.text((MARGIN, height - _FOOT / 2), foot, QUIET_COLOR, font_of(12), anchor="lm")
    return picture


def _panel(
    shot: Shot, side: int, title: str, label: str, gauges: Sequence[_Gauge], indent: int = 0
) -> Image.Image:
    below, color = _TITLE + shot.picture.height, _SIDE_COLORS[side]
    panel = Image.new("RGB", (WIDTH, below + _CAPTION + len(gauges) * _ROW), BAR_COLOR)
    panel.paste(color, (0, 0, WIDTH, _TITLE))
    panel.paste(_labelled(shot, label) if label else shot.picture, (0, _TITLE))
    draw, bold, plain = ImageDraw.Draw(panel), font_of(15, "bold"), font_of(14)
    draw.text((MARGIN, _TITLE / 2), title, TEXT_COLOR, bold, anchor="lm")
    caption = shortened(shot.frame.caption, plain, WIDTH - 2 * MARGIN)
    draw.text((MARGIN, below + _CAPTION / 2), caption, TEXT_COLOR, plain, anchor="lm")
    left, right = (edge + indent for edge in _GAUGE)
    for row, (words, share, figure, ink) in enumerate(gauges):
        middle = below + _CAPTION + (row + 0.5) * _ROW
        end = left + (right - left) * min(max(share, 0), 1)
        draw.text((MARGIN, middle), words, ink, font_of(13), anchor="lm")
        draw.rectangle((left, middle - 6, end, middle + 6), color)
        draw.text((end + MARGIN / 2, middle), figure, ink, font_of(13), anchor="lm")
    return panel


def _labelled(shot: Shot, label: str) -> Image.Image:
    """With a tag that points to each ring."""
    picture, font = shot.picture.copy(), font_of(14, "bold")
    draw, label = ImageDraw.Draw(picture), shortened(label, font, WIDTH - 4 * MARGIN)
    right, bottom = 2 * MARGIN + font.getlength(label), MARGIN + 24
    start = np.array([(MARGIN + right) / 2, bottom])
    for ring in shot.rings:
        end = ring + (start - ring) * RING_PIXELS / max(math.dist(start, ring), RING_PIXELS)
        draw.line([*start, *end], RING_COLOR, width=2)
    draw.rectangle((MARGIN, MARGIN, right, bottom), RING_COLOR)
    draw.text((start[0], (MARGIN + bottom) / 2), label, TEXT_COLOR, font, anchor="mm")
    return picture
