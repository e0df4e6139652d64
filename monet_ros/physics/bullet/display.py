"""PyBullet's window."""

import ctypes
import os
import platform
import sys
from functools import cache

from monet_ros.errors import InputError, MonetError
from monet_ros.physics.bullet.client import STDOUT, pybullet, silenced
from monet_ros.physics.pose import Vector


def open_window(distance: float = 1.0) -> int:
    # PyBullet ends the whole process when it finds no display.
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise InputError("there is no display to open a window on. Set DISPLAY, or run without gui")
    _mute_printf()
    with silenced(STDOUT):
        client = pybullet.connect(pybullet.GUI)
        if client < 0:
            raise MonetError("PyBullet could not open its window. Run without gui")
        pybullet.configureDebugVisualizer(pybullet.COV_ENABLE_GUI, 0, physicsClientId=client)
        pybullet.resetDebugVisualizerCamera(distance, 35, -25, (0, 0, 0.1), client)
    return client


def look_at(client: int, target: Vector) -> None:
    """Point the window's camera, keeping the angle that the user chose."""
    *_, yaw, pitch, distance, _ = pybullet.getDebugVisualizerCamera(client)
    pybullet.resetDebugVisualizerCamera(distance, yaw, pitch, target, client)


@cache
def _mute_printf() -> None:
    """The window's thread prints when it likes, so C's `stdout` goes nowhere from now on.

    Python writes to the descriptor itself, and is still heard.
    """
    name = "__stdoutp" if sys.platform == "darwin" else "stdout"
    if sys.platform == "darwin" or platform.libc_ver()[0] == "glibc":  # elsewhere it is constant
        libc = ctypes.CDLL(None)
        libc.fopen.restype = ctypes.c_void_p
        libc.fflush(None)
        ctypes.c_void_p.in_dll(libc, name).value = libc.fopen(os.devnull.encode(), b"w")
