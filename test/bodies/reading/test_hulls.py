import numpy as np
import pytest
import trimesh

from monet_ros import InputError
from monet_ros.bodies.reading.hulls import hull_of_file, simplified


@pytest.mark.parametrize("suffix", ["stl", "OBJ", "dae"])
def test_a_detailed_mesh_becomes_a_close_hull_of_few_points(tmp_path, suffix):
    path, sphere = tmp_path / f"ball.{suffix}", trimesh.creation.icosphere(4)
    sphere.export(path, suffix.lower())
    hull = hull_of_file(path)
    assert len(hull) == 64
    assert (sphere.vertices @ hull.T).max(axis=1).min() > 0.93


def test_collada_is_read_in_its_own_unit_whatever_its_up_axis(tmp_path):
    text = trimesh.creation.box([100, 200, 300]).export(file_type="dae").decode()
    unit = '<unit name="millimeter" meter="0.001"/><up_axis>'
    (tmp_path / "box.dae").write_text(text.replace("<up_axis>", unit))
    assert np.ptp(hull_of_file(tmp_path / "box.dae"), axis=0) == pytest.approx([0.1, 0.2, 0.3])


def test_a_flat_mesh_gets_a_volume():
    square = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], dtype=float)
    assert 0 < np.ptp(simplified(square)[:, 2]) < 0.01


@pytest.mark.parametrize("name", ["a.stl", "a.dae", "a.obj", "a.step"])
def test_what_is_no_mesh_is_refused(tmp_path, name):
    (tmp_path / name).write_text("version https://git-lfs.github.com/spec/v1")
    with pytest.raises(InputError, match=r"damaged|not one of"):
        hull_of_file(tmp_path / name)
