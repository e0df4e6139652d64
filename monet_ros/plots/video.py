"""GIFs of recorded robots, one alone or several side by side."""

import bisect
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Point
from monet_ros.errors import InputError
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.physics.build import Build
from monet_ros.physics.pose import Frame
from monet_ros.physics.robots import AnyRobot, build
from monet_ros.physics.terrain import Terrain
from monet_ros.physics.viewing.camera import Camera
from monet_ros.physics.world import FLAT, Ground
from monet_ros.plots.floor import GROUND_GRAYS
from monet_ros.plots.scenery import TRAIL_COLOR, Framing, Scenery

FRAME_SECONDS = 0.08
_EARLINESS = 0.25  # the share of that by which a frame may be shown before its time
LONGEST_SECONDS = 120.0
"""A GIF is held in memory whole while it is written."""

WIDTH, MARGIN = 440, 12
BAR_COLOR, TEXT_COLOR, QUIET_COLOR = (34, 40, 49), (255, 255, 255), (176, 186, 199)
Color = tuple[int, int, int]

_SCENE_HEIGHT, _BAR, _GAP = 280, 34, 4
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
    marks: Sequence[Point] = ()
    """Places in the trunk's frame to ring, once the body is not that of the first frame."""


class Shot(NamedTuple):
    frame: Frame
    picture: Image.Image
    rings: Floats
    """(n, 2): the pixels at their centres."""
    ahead: float
    """Metres since the first frame."""


def check_gif_path(path: Path) -> None:
    """Refuse a path before the work of recording starts."""
    if path.suffix.lower() != ".gif":
        raise InputError(f"videos are GIFs, and {path} is not named as one. End its name in .gif")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}. Make it, or choose another file")


def write_gif(path: Path, robot: AnyRobot, clips: Sequence[Clip]) -> None:
    """Show clips side by side, each from its own first frame. One that ends early stays still."""
    check_gif_path(path)
    pictures = (side_by_side(list(map(_panel, clips, row))) for row in shoot(robot, clips))
    first = next(pictures)
    # Red faults take so many of the few colours that the bars would be tinted.
    exact = [] if isinstance(robot, Robot) else [BAR_COLOR, QUIET_COLOR, TRAIL_COLOR]
    save_gif(path, chain([first], pictures), palette_of(first, exact))


def shoot(robot: AnyRobot, clips: Sequence[Clip]) -> Iterator[tuple[Shot, ...]]:
    """A shot of each clip, every `FRAME_SECONDS`. The last is of its last frame."""
    seconds = max(clip.frames[-1].time - clip.frames[0].time for clip in clips)
    count = 1 + math.ceil(seconds / FRAME_SECONDS - _EARLINESS)
    framing = Framing.of(build(robot, clip.frames[0].task).assembly for clip in clips)
    return zip(*(_shots(robot, clip, count, framing) for clip in clips), strict=True)


def save_gif(
    path: Path,
    pictures: Iterable[Image.Image],
    palette: Image.Image,
    last_seconds: float = _LAST_FRAME_SECONDS,
) -> None:
    """With one palette throughout, or flat colours would flicker."""
    first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
    durations = [1000 * FRAME_SECONDS] * len(rest) + [1000 * last_seconds]
    try:
        first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another file") from None


def palette_of(picture: Image.Image, exact: Iterable[Color]) -> Image.Image:
    """The colours of a picture, and exact greys, without which shadows would be tinted."""
    palette = picture.quantize(_COLORS, Image.Quantize.MAXCOVERAGE)
    colors = (palette.getpalette() or [])[: 3 * _COLORS]
    palette.putpalette([*colors, *chain(*exact), *np.repeat(GROUND_GRAYS, 3).tolist()])
    return palette


def side_by_side(panels: Sequence[Image.Image]) -> Image.Image:
    size = (len(panels) * (WIDTH + _GAP) - _GAP, panels[0].height)
    picture = Image.new("RGB", size, BAR_COLOR)
    for number, panel in enumerate(panels):
        picture.paste(panel, (number * (WIDTH + _GAP), 0))
    return picture


@cache
def font_of(size: int, weight: str = "normal") -> ImageFont.FreeTypeFont:
    wanted = font_manager.FontProperties(family="DejaVu Sans", weight=weight)
    return ImageFont.truetype(str(font_manager.findfont(wanted)), size)


def shortened(text: str, font: ImageFont.FreeTypeFont, pixels: float) -> str:
    while font.getlength(text) > pixels and len(text) > 1:
        text = text[:-2] + "…"
    return text


def _shots(robot: AnyRobot, clip: Clip, count: int, framing: Framing) -> Iterator[Shot]:
    times = [frame.time - clip.frames[0].time for frame in clip.frames]
    shown = [
        clip.frames[bisect.bisect(times, (number + _EARLINESS) * FRAME_SECONDS) - 1]
        for number in range(count)
    ]
    start = build(robot, shown[0].task)
    track = np.array([start.trunk_position(frame)[:2] for frame in shown])
    smoothing = _CAMERA_SMOOTHING_SECONDS / FRAME_SECONDS
    centers = gaussian_filter1d(track, smoothing, axis=0, mode="nearest")
    centers = centers.clip(track - _MOST_LAG * framing.scale, track + _MOST_LAG * framing.scale)
    with closing(Camera(robot)) as camera:
        terrain = Terrain(clip.ground, start.assembly.leg_length)
        scenery = Scenery(camera, (WIDTH, _SCENE_HEIGHT), framing, terrain)
        drawn = None
        for number, frame in enumerate(shown):
            marks = np.reshape(clip.marks if frame.task != shown[0].task else (), (-1, 3))
            marks = start.trunk_position(frame) + marks @ _trunk_axes(start, frame).T
            view = [*frame.position, *frame.joint_positions, *centers[number]], frame.task
            if view != drawn:  # a robot that lies still is drawn once
                picture, rings = scenery.draw(frame, centers[number], track[: number + 1], marks)
            drawn = view
            ahead = (track[number] - track[0]) @ (np.cos(clip.bearing), np.sin(clip.bearing))
            yield Shot(frame, picture, rings, ahead)


def _trunk_axes(start: Build, frame: Frame) -> Floats:
    root = Rotation.from_quat(start.root_orientation)
    return (Rotation.from_quat(frame.orientation) * root.inv()).as_matrix()


def _panel(clip: Clip, shot: Shot) -> Image.Image:
    panel = Image.new("RGB", (WIDTH, _SCENE_HEIGHT + 2 * _BAR), BAR_COLOR)
    panel.paste(shot.picture, (0, _BAR))
    panel.paste(TRAIL_COLOR, (0, _BAR - 2, WIDTH, _BAR))  # so the first palette has it
    _write_bar(panel, 0, clip.title, f"{round(shot.ahead, 2) + 0:.2f} m", "bold")
    clock = f"{shot.frame.time - clip.frames[0].time:.1f} s"
    _write_bar(panel, _BAR + _SCENE_HEIGHT, shot.frame.caption, clock, "normal")
    return panel


def _write_bar(panel: Image.Image, top: int, text: str, figure: str, weight: str) -> None:
    """A text on the left, cut short if need be, and a figure on the right."""
    draw, middle = ImageDraw.Draw(panel), top + _BAR / 2
    color, size = (TEXT_COLOR, 15) if weight == "bold" else (QUIET_COLOR, 13)
    font = font_of(size, weight)
    text = shortened(text, font, WIDTH - 3 * MARGIN - font.getlength(figure))
    draw.text((MARGIN, middle), text, color, font, anchor="lm")
    draw.text((WIDTH - MARGIN, middle), figure, color, font, anchor="rm")
