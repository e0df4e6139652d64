import shutil

import pytest
from command import monet, refusal

import monet_ros
from monet_ros import Archive, MonetError
from monet_ros.resources import shipped

EXAMPLES = shipped("config") / "examples"
BROKEN = """
class Idle:
    def __init__(self, tasks, genes, rng): pass
    def ask(self, count): return [0], [[0.5, 0.5]]
    def tell(self, *scored): pass
class Wide(Idle):
    def ask(self, count): return [0], [[0.5, 2]]
class Lost(Idle):
    def ask(self, count): return [-1], [[0.5, 0.5]]
class Greedy(Idle):
    def ask(self, count): return [0] * 999, [[0.5, 0.5]] * 999
class Deaf(Idle):
    def tell(self, *scored): 1 / 0
class Mute: pass
"""


def test_it_runs_by_name_with_its_settings_and_is_told_where_a_run_starts_from(tmp_path):
    shutil.copy(EXAMPLES / "climbing.py", tmp_path)
    run = "optimize", "arm", "--tasks", "20", "--algorithm", "climbing:Climber", "--evaluations"
    monet(*run, "4000", "--set", "step=0.1", cwd=tmp_path)
    archive = Archive.load(tmp_path / "arm.h5")
    blind = monet_ros.optimize("arm", tasks=20, evaluations=4000, algorithm="random")
    assert (archive.algorithm, archive.evaluations) == ("climbing:Climber", 4000)
    assert archive.mean_fitness > blind.mean_fitness
    monet(
        *run, "4000", "--set", "step=0.002", "--start-from", "arm.h5", "-o", "on.h5", cwd=tmp_path
    )
    assert Archive.load(tmp_path / "on.h5").mean_fitness > archive.mean_fitness
    assert "'stp'" in refusal(*run, "9", "--set", "stp=1", "-o", "no.h5", cwd=tmp_path)


def test_a_study_finds_it_beside_its_config_and_runs_it_again_once_it_has_changed(tmp_path):
    (home := tmp_path / "home").mkdir()
    shutil.copy(EXAMPLES / "climbing.py", home)
    config = "domains: arm\nalgorithms: [climbing:Climber]\ntasks: 9\nevaluations: 99\nseeds: 1\n"
    (home / "study.yaml").write_text(config)
    for count in (1, 2):
        monet("study", "compare", "home/study.yaml", "-o", "out", cwd=tmp_path)
        assert len(list(tmp_path.glob("out/**/arm-climbing.Climber-0-*.json"))) == count
        (home / "climbing.py").write_text((home / "climbing.py").read_text() + "\n")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Wide", "outside 0 to 1"),
        ("Lost", "whole numbers from 0 to 4"),
        ("Greedy", "returned 999 solutions"),
        ("Deaf", "Deaf.tell failed with ZeroDivisionError"),
        ("Mute", "has no method ask"),
        ("Greedi", "Did you mean 'Greedy'"),
    ],
)
def test_what_it_does_wrong_is_named(tmp_path, name, message):
    (tmp_path / "broken_algorithms.py").write_text(BROKEN)
    with pytest.raises(MonetError, match=message):
        monet_ros.optimize(
            "archery",
            tasks=5,
            evaluations=50,
            algorithm=f"broken_algorithms:{name}",
            algorithm_folder=tmp_path,
        )
