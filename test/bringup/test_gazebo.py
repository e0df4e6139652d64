"""What Gazebo needs of the world's files. benchmarks/walking/gazebo.py runs them."""

import itertools

import numpy as np
from made_up_bodies import quadruped

from monet_ros.bodies.body import Shape
from monet_ros.bringup.gazebo import WORLD, gazebo_files


def test_each_face_of_a_hull_has_its_outward_normal():
    cube, body = Shape(kind="hull", points=itertools.product((-0.1, 0.1), repeat=3)), quadruped()
    body = body.model_copy(update={"trunk": body.trunk.model_copy(update={"shapes": (cube,)})})
    files = gazebo_files(body, "base")
    [name] = [name for name in files if name.endswith(".obj")]
    assert f"<uri>{name}</uri>" in files[WORLD]
    rows = [line.split() for line in files[name].splitlines()]
    points, normals = (np.array([r[1:] for r in rows if r[0] == k], float) for k in ("v", "vn"))
    corners = np.array([c.split("//") for r in rows if r[0] == "f" for c in r[1:]], int) - 1
    assert len(corners) >= 36
    heights = (points[corners[:, 0]] * normals[corners[:, 1]]).sum(axis=1)
    np.testing.assert_allclose(heights, 0.1)
