import numpy as np
import pytest
from made_up_bodies import design_of, quadruped, scaled
from PIL import Image

from monet_ros.domains.hexapod.robot import walking_robot
from monet_ros.errors import InputError
from monet_ros.physics.pose import Frame
from monet_ros.physics.world import Ground, Stairs
from monet_ros.plots.video import Clip, shoot, write_gif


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


@pytest.mark.parametrize("seconds", [0.03, 0.08, 0.11, 0.19])
def test_the_last_shot_is_of_the_last_frame_so_that_its_figures_are_the_final_ones(seconds):
    first = gliding(0, {}).frames[0]
    frames = [first, first._replace(time=first.time + seconds)]
    *_, (last,) = shoot(walking_robot(), [Clip("", frames)])
    assert last.frame is frames[-1]


@pytest.mark.parametrize(("name", "named"), [("a.mp4", r"\.gif"), ("absent/a.gif", "no folder")])
def test_a_path_that_cannot_take_a_gif_is_refused(tmp_path, name, named):
    with pytest.raises(InputError, match=named):
        write_gif(tmp_path / name, walking_robot(), [gliding(0, {})])


def standing(folder, body, task, **options):
    """The red, green and blue of the scene."""
    position = np.add(body.root_position, (0, 0, body.height))
    frame = Frame(0, task, position, body.root_orientation, body.stand)
    write_gif(folder / "a.gif", design_of(body), [Clip("", [frame], **options)])
    with Image.open(folder / "a.gif") as gif:
        return np.moveaxis(np.array(gif.convert("RGB"), dtype=int)[34:-34], -1, 0)


@pytest.mark.parametrize("factor", [0.1, 1, 10])
def test_a_robot_of_any_size_fills_the_picture_and_stays_within_it(tmp_path, factor):
    red, _, blue = standing(tmp_path, scaled(quadruped(), factor), {})
    rows, columns = np.nonzero(abs(red - blue) > 60)
    assert 15 < rows.min() < 100 < 200 < rows.max() < 265
    assert 40 < columns.min() < 160 < 280 < columns.max() < 400


@pytest.mark.parametrize(
    "task",
    [
        {},
        {"knee_3.locked": 1},
        {"hip_3.strength": 0.5},
        {"hip_1.lost": 1},
        {"knee_3.length": 0.6},
    ],
)
def test_a_fault_is_red(tmp_path, task):
    red, green, _ = standing(tmp_path, quadruped(), task)
    assert (((red > 120) & (green < 50)).sum() > 100) == bool(task)


def test_bumps_are_shaded_and_a_slope_is_tilted(tmp_path):
    grounds = [Ground(), Ground(bumps=0.04), Ground(slope=(1, 0))]
    flat, bumpy, sloping = (standing(tmp_path, quadruped(), {}, ground=g)[0] for g in grounds)
    assert len(np.unique(flat[:40, :100])) == 2
    assert len(np.unique(bumpy[:40, :100])) > 3
    assert len(np.unique(sloping[:40, :100])) == 1  # the sky


def test_stairs_are_drawn_and_hide_what_is_inside_them(tmp_path):
    def blue_and_dark(stairs):
        red, _, blue = standing(tmp_path, quadruped(), {}, ground=Ground(stairs=stairs))
        return (blue > red + 60).sum(), ((blue == 144) & (red == 144)).sum()

    trunk, cut = blue_and_dark(Stairs(0.1, seen_from=(-0.5, 0, 0)))
    assert trunk > 1000
    assert cut > 500
    buried, _ = blue_and_dark(Stairs(0.45, steps=1, seen_from=(-1.5, 0, 0)))
    assert buried == 0
