import dataclasses
import json
import shutil
import signal
import subprocess

import h5py
import numpy as np
import pytest
from command import MONET, csv_rows, monet, refusal
from PIL import Image

from monet_ros import Archive


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("commands")
    done = monet("optimize", "arm", "--tasks", "50", "--evaluations", "5e3", cwd=folder)
    assert "mean fitness" in done.stdout
    assert "100%  mean fitness" in done.stderr
    return folder


def test_info_describes_and_verifies(folder):
    info = json.loads(monet("info", "arm.h5", "--json", "--verify", cwd=folder).stdout)
    expected = {"domain": "arm", "algorithm": "adaptive", "tasks": 50, "evaluations": 5000}
    assert info.items() >= (expected | {"coverage": 1, "verified": 50}).items()
    assert 0 < info["auc"] < info["mean_fitness"] < 1


def test_info_gives_no_mean_for_a_checkpoint_without_solutions(folder, tmp_path):
    archive = Archive.load(folder / "arm.h5")
    dataclasses.replace(archive, fitness=np.full(50, np.nan)).save(tmp_path / "empty.h5")
    assert "mean fitness  no solution yet" in monet("info", tmp_path / "empty.h5").stdout


def test_verify_fails_on_a_wrong_score(folder, tmp_path):
    with h5py.File(shutil.copy(folder / "arm.h5", tmp_path), "r+") as file:
        file["fitness"][7] += 1e-4
    assert "Task 7 holds" in monet("info", tmp_path / "arm.h5", "--verify", status=1).stderr


def test_an_export_evaluates_to_itself(folder, tmp_path):
    exported = monet("export", folder / "arm.h5").stdout
    (tmp_path / "arm.csv").write_text(exported)
    assert monet("evaluate", "arm", tmp_path / "arm.csv").stdout == exported
    fitness = [row["fitness"] for row in csv_rows(exported)]
    assert fitness == Archive.load(folder / "arm.h5").fitness.tolist()


def test_lookup_answers_a_task_or_a_table(folder, tmp_path):
    arguments = "lookup", folder / "arm.h5", "max_angle=0.4", "length=1.2"
    done = monet(*arguments, "--count", "2", "--json")
    first, second = json.loads(done.stdout)
    assert first.keys() == {"task_index", "task", "distance", "fitness", "solution", "out_of_range"}
    assert first["distance"] < second["distance"]
    assert first["out_of_range"]
    assert "length is 1.2" in done.stderr

    (tmp_path / "query.csv").write_text("length,max_angle\n1.2,0.4\n")
    (row,) = csv_rows(monet(*arguments[:2], "--tasks", tmp_path / "query.csv").stdout)
    assert (row["length"], row["gene_3"]) == (1.2, first["solution"][3])
    assert (row["task_index"], row["task_distance"]) == (first["task_index"], first["distance"])


def test_plot_draws_two_parameters_and_more(folder, tmp_path):
    monet("plot", folder / "arm.h5", "hexapod_damage", "-o", tmp_path / "plot.png")
    pixels = np.asarray(Image.open(tmp_path / "plot.png").convert("RGB"))
    assert len(np.unique(pixels.reshape(-1, 3), axis=0)) > 500


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("optimise arm", "Did you mean 'optimize'"),
        ("optimize arms", "Did you mean 'arm'"),
        ("optimize arm", "--overwrite"),
        ("optimize arm --algorithm monet --set p_indd=1", "Did you mean 'p_ind'"),
        ("optimize arm --evaluations many", "give a whole number"),
        ("optimize arm -o new.h5 --urdf-dir urdf", "arm has no robot"),
        ("lookup arm.h5 max_angle=nan length=1", "finite"),
        ("lookup arm.h5 length=1", "max_angle is missing"),
        ("info absent.h5", "no archive file"),
        ("evaluate arm absent.csv", "cannot read"),
        ("plot arm.h5 -o plot.txt", ".png"),
    ],
)
def test_bad_input_gets_one_message(folder, arguments, message):
    assert message in refusal(*arguments.split(), cwd=folder)


def test_ctrl_c_leaves_a_checkpoint_and_no_traceback(tmp_path):
    arguments = [*MONET, "optimize", "arm", "--evaluations", "1e12"]
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
        assert any("mean fitness" in line for line in run.stderr)
        run.send_signal(signal.SIGINT)
        run.send_signal(signal.SIGINT)
        assert run.stderr.read().strip().splitlines()[-1].startswith("Stopped, with")
    assert run.returncode == 130
    assert not Archive.load(tmp_path / "arm.h5").finished


def test_the_hexapod_is_screened_verified_and_written_as_urdf(tmp_path):
    options = "--tasks", "3", "--evaluations", "600", "--urdf-dir", "urdf"
    assert "disagreement" in monet("optimize", "hexapod", *options, cwd=tmp_path).stdout
    (tmp_path / "gaits.csv").write_text(monet("export", "hexapod.h5", cwd=tmp_path).stdout)
    scored = monet("evaluate", "hexapod", tmp_path / "gaits.csv").stdout
    assert scored == (tmp_path / "gaits.csv").read_text()
    assert len({file.read_text() for file in (tmp_path / "urdf").iterdir()}) == 3
