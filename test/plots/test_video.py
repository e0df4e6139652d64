import numpy as np
import pytest
from PIL import Image

from monet_ros.errors import InputError
from monet_ros.hexapod.robot import walking_robot
from monet_ros.physics.pose import Frame
from monet_ros.plots.video import Clip, write_gif


def gliding(seconds, task):
    times = np.arange(0, seconds + 0.01, 0.04)
    frames = [
        Frame(7 + t, task, (t, 0, 0.15), (0, 0, 0, 1), np.zeros(18), "x" * 200) for t in times
    ]
    return Clip("title", frames)


def test_clips_show_their_own_bodies_side_by_side_on_moving_ground(tmp_path):
    legless = {f"lost_{leg}": 1 for leg in range(6)}
    write_gif(tmp_path / "a.gif", walking_robot(), [gliding(0.32, {}), gliding(0.1, legless)])
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == 5
        first = np.array(gif.convert("RGB"), dtype=int)
        gif.seek(4)
        last = np.array(gif.convert("RGB"), dtype=int)
    red, green, blue = np.moveaxis(first, -1, 0)
    for half, has_shins in zip(
        np.hsplit((red > 180) & (green > 110) & (blue < 70), 2), [True, False], strict=True
    ):
        assert (half.sum() > 500) == has_shins
    assert ((blue > 150) & (red < 70)).sum() > 2000
    assert (first[270:310, :100] != last[270:310, :100]).mean() > 0.1


@pytest.mark.parametrize(("name", "named"), [("a.mp4", r"\.gif"), ("absent/a.gif", "no folder")])
def test_a_path_that_cannot_take_a_gif_is_refused(tmp_path, name, named):
    with pytest.raises(InputError, match=named):
        write_gif(tmp_path / name, walking_robot(), [gliding(0, {})])
