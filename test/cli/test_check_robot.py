import re

from command import monet
from PIL import Image


def test_check_says_where_values_came_from_and_draws_even_a_robot_that_falls(tmp_path):
    told = monet("check", "dog.urdf.xacro", cwd=tmp_path).stdout
    for line in ("legs +4 of 3 hinges, 0.400 m", "front left +FL_hip_joint", "30 N·m +the file"):
        assert re.search(line, told)
    assert told.endswith("found nothing wrong\n")

    flags = ("--servo", "mg996r", "--picture", "dog.png")
    refused = monet("check", "dog.urdf.xacro", *flags, cwd=tmp_path, status=2)
    assert re.search("1.08 N·m +mg996r", refused.stdout)
    assert re.fullmatch("error: dog.urdf.xacro cannot stand: .*`servo`.*\n", refused.stderr)
    assert len(Image.open(tmp_path / "dog.png").getcolors(10**6)) > 100
