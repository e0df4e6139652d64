"""Draws a robot on tiled ground, with its shadow and its trail, from a camera that follows it."""

import math

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from monet_ros.arrays import Floats
from monet_ros.physics.bullet.camera import Camera, View
from monet_ros.physics.pose import Frame

TRAIL_COLOR = (214, 84, 64)
GROUND_GRAYS = range(144, 241, 12)
"""Enough to draw the tiles, in the light and in shadow."""

_EYE = np.array([0.5, -0.95, 0.55])  # from the point looked at
_LOOK_HEIGHT = 0.08
_DEGREES = 34.0
_OVERSAMPLING = 2

_TILE = 1 / 3
_PALE, _DARK = 240, 216  # greys, which leave most of a GIF's few colours to the robot

_SUN_HEIGHT = 20.0
_SHADOW_SPAN, _SHADOW_PIXELS, _SHADOW_DEPTH = 1.2, 128, 0.3


class Scenery:
    """The camera never turns, so each pixel sees the ground at a fixed offset from the robot."""

    def __init__(self, camera: Camera, size: tuple[int, int]) -> None:
        self._camera = camera
        self._size = size
        self._fine_size = (_OVERSAMPLING * size[0], _OVERSAMPLING * size[1])
        ahead = -_EYE / np.linalg.norm(_EYE)
        right = np.cross(ahead, [0, 0, 1]) / math.hypot(*ahead[:2])
        self._axes = np.array([right, np.cross(ahead, right), ahead])  # right, down, ahead
        self._focal_length = size[1] / 2 / math.tan(math.radians(_DEGREES) / 2)
        self._eye = np.add(_EYE, [0, 0, _LOOK_HEIGHT])

        across, down = np.meshgrid(*(np.arange(pixels) - (pixels - 1) / 2 for pixels in size))
        rays = np.dstack([across, down, np.full(across.shape, self._focal_length)]) @ self._axes
        self._seen = self._eye[:2] - rays[..., :2] * self._eye[2] / rays[..., 2:]

    def draw(self, frame: Frame, center: Floats, trail: Floats) -> Image.Image:
        """The scene round `center` (x, y), with a line through the points (n, 2) of `trail`."""
        ground = self._tiles(center) * (1 - _SHADOW_DEPTH * self._shadow(frame, center))
        scene = Image.fromarray(ground.astype(np.uint8)).convert("RGBA")
        target = np.array([*center, _LOOK_HEIGHT])
        view = View(target + _EYE, target, _DEGREES, self._fine_size)
        robot = Image.fromarray(self._camera.picture(frame, view))
        for layer in (self._line(trail - center), robot):
            scene.alpha_composite(layer.reduce(_OVERSAMPLING))
        return scene.convert("RGB")

    def _tiles(self, center: Floats) -> Floats:
        # Softened edges would double the size of a GIF.
        is_dark = np.floor((self._seen + center) / _TILE).sum(axis=-1) % 2
        return _PALE + is_dark * (_DARK - _PALE)

    def _shadow(self, frame: Frame, center: Floats) -> Floats:
        """From 0 to 1 for each pixel: the robot's outline, seen from straight above."""
        below = np.array([*center, 0.0])
        degrees = math.degrees(_SHADOW_SPAN / _SUN_HEIGHT)
        size = (_SHADOW_PIXELS, _SHADOW_PIXELS)
        view = View(np.add(below, [0, 0, _SUN_HEIGHT]), below, degrees, size, up=(0, 1, 0))
        outline = Image.fromarray(self._camera.picture(frame, view)[..., 3])
        soft = outline.filter(ImageFilter.GaussianBlur(1.2))
        fine = np.asarray(soft.resize((4 * _SHADOW_PIXELS,) * 2, Image.Resampling.BILINEAR)) / 255
        places = (0.5 + self._seen * [1, -1] / _SHADOW_SPAN) * len(fine)
        column, row = np.moveaxis(np.clip(places.astype(int), 0, len(fine) - 1), -1, 0)
        return fine[row, column]

    def _line(self, offsets: Floats) -> Image.Image:
        points = (np.column_stack([offsets, np.zeros(len(offsets))]) - self._eye) @ self._axes.T
        (behind_camera,) = np.nonzero(points[:, 2] < 0.05)
        points = points[behind_camera.max(initial=-1) + 1 :]
        pixels = self._focal_length * points[:, :2] / points[:, 2:] + np.divide(self._size, 2)
        layer = Image.new("RGBA", self._fine_size)
        if len(pixels) > 1:
            line = (_OVERSAMPLING * pixels).ravel().tolist()
            ImageDraw.Draw(layer).line(line, TRAIL_COLOR, width=3 * _OVERSAMPLING, joint="curve")
        return layer
