import numpy as np
from PIL import Image

from monet_ros import Archive
from monet_ros.plots.archives import plot_archives
from monet_ros.plots.fault_map import fault_positions


def test_every_task_has_a_place_of_its_own_under_its_joint(tmp_path):
    archive = Archive.load("hexapod_ax12")
    positions = fault_positions(archive.space, archive.tasks)
    assert len(np.unique(positions.round(6), axis=0)) == len(archive)
    joint = archive.space.hinges[4]
    assert positions[archive.lookup({f"{joint}.lost": 1}).task_index].tolist() == [4, 3]
    plot_archives({"hexapod": archive}, tmp_path / "map.png")
    assert Image.open(tmp_path / "map.png").width > 1000
