import pytest

import monet_ros
from monet_ros.search.spelling import LAUNCH


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({}, "with overwrite=True, go on with its run with resume=True,"),
        ({"settings": {"p_ind": 0.5}}, 'algorithm: algorithm="monet"'),
        ({"urdf_dir": "urdfs", "overwrite": True}, "leave urdf_dir out"),
    ],
)
def test_python_is_advised_in_python(tmp_path, options, advice):
    (tmp_path / "arm.h5").touch()
    with pytest.raises(monet_ros.InputError, match=advice):
        monet_ros.optimize("arm", tasks=5, output=tmp_path / "arm.h5", workers=1, **options)


def test_a_path_that_looks_like_a_flag_is_left_alone():
    text = "/runs/--resume/a --resume-2.h5 exists. Go on with "
    assert LAUNCH.of(text + "--resume") == text + "resume:=true"
