import json

import h5py
import numpy as np
import pytest
from command import monet, refusal

import monet_ros
from monet_ros import Archive, InputError
from monet_ros.domains.forms import read_domain

KINDS = ["left", "=right", "7"]
DOMAIN = {
    "function": lambda tasks, genes: -np.abs(genes[:, 0] - tasks[:, 0] / 4 - tasks[:, 1] / 10),
    "genes": 1,
    "parameters": {"kind": {"choices": KINDS}, "size": [0, 1]},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("choices")
    monet_ros.optimize(DOMAIN, tasks=30, evaluations=3000, workers=1, output=folder / "a.h5")
    return folder


def test_a_function_gets_the_index_and_a_lookup_keeps_to_its_choice(folder):
    archive = Archive.load(folder / "a.h5")
    assert np.bincount(archive.tasks[:, 0].astype(int)).tolist() == [10, 10, 10]
    for index, kind in enumerate(KINDS):
        match = archive.lookup({"kind": kind, "size": 0.5})
        assert match.solution[0] == pytest.approx(index / 4 + 0.05, abs=0.03)
        far = archive.nearest({"kind": kind, "size": 1e9}, 30)
        assert [found.task["kind"] for found in far] == [kind] * 10
    assert archive.lookup({"kind": 7, "size": 0}).task["kind"] == "7"
    with pytest.raises(InputError, match="Did you mean 'left'"):
        archive.lookup({"kind": "lft", "size": 0})
    with h5py.File(folder / "a.h5") as file:
        assert file.attrs["format_version"] == 3


def test_a_choice_with_no_solution_gets_none_of_anothers():
    archive = monet_ros.optimize(DOMAIN, tasks=[["left", 0.5]], evaluations=10, workers=1)
    with pytest.raises(InputError, match="no solution with kind=7"):
        archive.lookup({"kind": "7", "size": 0.5})
    with pytest.raises(InputError, match="3 combinations"):
        monet_ros.optimize(DOMAIN, tasks=2)


def test_the_command_line_and_tables_take_and_give_names(folder):
    [match] = json.loads(
        monet("lookup", "a.h5", "kind=left", "size=1", "--json", cwd=folder).stdout
    )
    assert match["task"]["kind"] == "left"
    exported = monet("export", "a.h5", cwd=folder).stdout
    assert [line.split(",")[0] for line in exported.splitlines()[:4]] == [
        "kind",
        "left",
        "'=right",
        "7",
    ]
    (folder / "all.csv").write_text(exported)
    answers = monet("lookup", "a.h5", "--tasks", "all.csv", cwd=folder).stdout.splitlines()[1:]
    assert [int(line.split(",")[3]) for line in answers] == list(range(30))
    (folder / "bad.csv").write_text("kind,size\nmiddle,0.5\n")
    assert "line 2: unknown choice" in refusal("lookup", "a.h5", "--tasks", "bad.csv", cwd=folder)


def test_choices_alone_give_one_task_for_each_combination():
    parameters = {"kind": {"choices": "a b c"}, "size": {"choices": ["s", "l"]}}
    archive = monet_ros.optimize(DOMAIN | {"parameters": parameters}, evaluations=900, workers=1)
    assert len(archive) == 6
    assert archive.lookup({"kind": "c", "size": "l"}).solution[0] == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize(
    ("keys", "given", "message"),
    [
        ({"function": "a:b", "genes": 1}, ["a", "A"], "a name of its own"),
        ({"function": "a:b", "genes": 1}, ["a"], "at least 2"),
        ({"legged": "a.urdf"}, ["a", "b"], "a robot's parameters are ranges"),
    ],
)
def test_odd_choices_are_refused(keys, given, message):
    with pytest.raises(InputError, match=message):
        read_domain(keys | {"parameters": {"kind": {"choices": given}}})
