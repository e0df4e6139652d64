"""GIFs of recorded robots, one alone or several side by side."""

import bisect
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter1d

from monet_ros.errors import InputError
from monet_ros.gaits.tables.robot import Robot
from monet_ros.physics.bullet.camera import Camera
from monet_ros.physics.pose import Frame
from monet_ros.physics.robots import AnyRobot, build
from monet_ros.physics.terrain import Terrain
from monet_ros.physics.world import FLAT, Ground
from monet_ros.plots.floor import GROUND_GRAYS
from monet_ros.plots.scenery import TRAIL_COLOR, Framing, Scenery

FRAME_SECONDS = 0.08
LONGEST_SECONDS = 120.0
"""A GIF is held in memory whole while it is written."""

_WIDTH, _SCENE_HEIGHT, _BAR, _GAP, _MARGIN = 440, 280, 34, 4, 12
_BAR_COLOR, _TEXT_COLOR, _QUIET_COLOR = (34, 40, 49), (255, 255, 255), (176, 186, 199)
_COLORS = 32
_LAST_FRAME_SECONDS = 1.0
_CAMERA_SMOOTHING_SECONDS = 0.25
_MOST_LAG = 0.2  # metres at a scale of 1; a robot that slides downhill must stay in view


class Clip(NamedTuple):
    title: str
    frames: Sequence[Frame]
    """In order of time, at any rate."""
    ground: Ground = FLAT
    bearing: float = 0.0
    """The direction in which its distance is shown, from x towards y."""


def check_gif_path(path: Path) -> None:
    """Refuse a path before the work of recording starts."""
    if path.suffix.lower() != ".gif":
        raise InputError(f"videos are GIFs, and {path} is not named as one. End its name in .gif")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}. Make it, or choose another file")


def write_gif(path: Path, robot: AnyRobot, clips: Sequence[Clip]) -> None:
    """Show clips side by side, each from its own first frame. One that ends early stays still."""
    check_gif_path(path)
    seconds = max(clip.frames[-1].time - clip.frames[0].time for clip in clips)
    count = 1 + round(seconds / FRAME_SECONDS)
    framing = Framing.of(build(robot, clip.frames[0].task).assembly for clip in clips)
    rows = zip(*(_panels(robot, clip, count, framing) for clip in clips), strict=True)
    # Red faults take so many of the few colours that the bars would be tinted.
    exact = [] if isinstance(robot, Robot) else [*_BAR_COLOR, *_QUIET_COLOR, *TRAIL_COLOR]
    pictures: list[Image.Image] = []
    for picture in map(_side_by_side, rows):
        # One palette throughout, or flat colours would flicker.
        palette = pictures[0] if pictures else _palette(picture, exact)
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    durations = [1000 * FRAME_SECONDS] * (count - 1) + [1000 * _LAST_FRAME_SECONDS]
    try:
        pictures[0].save(
            path, save_all=True, append_images=pictures[1:], duration=durations, loop=0
        )
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another file") from None


def _palette(picture: Image.Image, exact: list[int]) -> Image.Image:
    """The colours of a picture, and exact greys, without which shadows would be tinted."""
    palette = picture.quantize(_COLORS, Image.Quantize.MAXCOVERAGE)
    colors = (palette.getpalette() or [])[: 3 * _COLORS]
    palette.putpalette(colors + exact + np.repeat(GROUND_GRAYS, 3).tolist())
    return palette


def _panels(robot: AnyRobot, clip: Clip, count: int, framing: Framing) -> Iterator[Image.Image]:
    times = [frame.time - clip.frames[0].time for frame in clip.frames]
    shown = [
        clip.frames[bisect.bisect(times, (number + 0.25) * FRAME_SECONDS) - 1]
        for number in range(count)
    ]
    start = build(robot, shown[0].task)
    track = np.array([start.trunk_position(frame)[:2] for frame in shown])
    smoothing = _CAMERA_SMOOTHING_SECONDS / FRAME_SECONDS
    centers = gaussian_filter1d(track, smoothing, axis=0, mode="nearest")
    centers = centers.clip(track - _MOST_LAG * framing.scale, track + _MOST_LAG * framing.scale)
    with closing(Camera(robot)) as camera:
        terrain = Terrain(clip.ground, start.assembly.leg_length)
        scenery = Scenery(camera, (_WIDTH, _SCENE_HEIGHT), framing, terrain)
        for number, frame in enumerate(shown):
            panel = Image.new("RGB", (_WIDTH, _SCENE_HEIGHT + 2 * _BAR), _BAR_COLOR)
            panel.paste(scenery.draw(frame, centers[number], track[: number + 1]), (0, _BAR))
            panel.paste(TRAIL_COLOR, (0, _BAR - 2, _WIDTH, _BAR))  # so the first palette has it
            ahead = (track[number] - track[0]) @ (np.cos(clip.bearing), np.sin(clip.bearing))
            _write_bar(panel, 0, clip.title, f"{round(ahead, 2) + 0:.2f} m", "bold")
            clock = f"{frame.time - clip.frames[0].time:.1f} s"
            _write_bar(panel, _BAR + _SCENE_HEIGHT, frame.caption, clock, "normal")
            yield panel


def _write_bar(panel: Image.Image, top: int, text: str, figure: str, weight: str) -> None:
    """A text on the left, cut short if need be, and a figure on the right."""
    draw, font, middle = ImageDraw.Draw(panel), _font(weight), top + _BAR / 2
    color = _TEXT_COLOR if weight == "bold" else _QUIET_COLOR
    while font.getlength(text) > _WIDTH - 3 * _MARGIN - font.getlength(figure):
        text = text[:-2] + "…"
    draw.text((_MARGIN, middle), text, color, font, anchor="lm")
    draw.text((_WIDTH - _MARGIN, middle), figure, color, font, anchor="rm")


def _side_by_side(panels: Sequence[Image.Image]) -> Image.Image:
    size = (len(panels) * (_WIDTH + _GAP) - _GAP, panels[0].height)
    picture = Image.new("RGB", size, _BAR_COLOR)
    for number, panel in enumerate(panels):
        picture.paste(panel, (number * (_WIDTH + _GAP), 0))
    return picture


@cache
def _font(weight: str) -> ImageFont.FreeTypeFont:
    wanted = font_manager.FontProperties(family="DejaVu Sans", weight=weight)
    return ImageFont.truetype(str(font_manager.findfont(wanted)), 15 if weight == "bold" else 13)
