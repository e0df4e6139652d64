import csv
import re

import numpy as np
import pytest
from command import monet, refusal

import monet_ros
from monet_ros.resources import shipped
from monet_ros.search.config import read_config
from monet_ros.study.config import read_study
from monet_ros.study.folder import StudyFolder

LABEL = "<script>alert(1)</script> $x^$ | =1"
CONFIG = f"""
domains: [archery, {{domain: arm, tasks: pt_me}}]
algorithms: [monet, {{algorithm: random, label: "{LABEL}"}}]
tasks: 20
evaluations: 600
seeds: 4
grid: {{p_ind: [0, 1], neighbors: [2, 50%]}}
trials: 4
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("study")
    (home / "study.yaml").write_text(CONFIG)
    monet("study", "compare", "study.yaml", cwd=home)
    monet("study", "sweep", "study.yaml", "--seeds", "1", cwd=home)
    monet("study", "tune", "study.yaml", "--seeds", "2", "--domains", "archery", cwd=home)
    monet("study", "report", cwd=home)
    return home


def table(home, name):
    with (home / "study" / "tables" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_a_comparison_reports_what_single_runs_give(home):
    options = {"tasks": 20, "evaluations": 600, "algorithm": "monet"}
    finals = [monet_ros.optimize("archery", **options, seed=s).mean_fitness for s in range(4)]
    row = table(home, "summary")[0]
    assert (row["domain"], row["algorithm"], row["seeds"]) == ("archery", "monet", "4")
    assert (float(row["final"]), float(row["final sd"])) == (
        np.mean(finals),
        np.std(finals, ddof=1),
    )


def test_a_task_set_can_come_from_pt_me(home):
    folder = StudyFolder(home / "study")
    job = next(job for job in folder.plan("compare") if job.domain == "arm")
    (source,) = (home / "study" / "runs").glob("arm-pt_me-*.h5")
    used = monet_ros.Archive.load(folder.archive_path(job)).tasks
    assert (used == monet_ros.Archive.load(source).tasks).all()


def test_a_study_goes_on_with_only_the_runs_that_it_lacks(home):
    lost = next((home / "study" / "runs").glob("archery-random-2-*.json"))
    before = lost.read_text()
    lost.unlink()
    assert (
        "15 of 16 runs are done already" in monet("study", "compare", "study.yaml", cwd=home).stderr
    )
    timeless = re.compile(r'"seconds":[^,]*')
    assert timeless.sub("", lost.read_text()) == timeless.sub("", before)


def test_a_sweep_ranks_by_the_mean_of_the_domains_z_scores(home):
    rows = table(home, "ranking")
    scores = np.array([[float(row[key]) for key in ("score", "archery", "arm")] for row in rows])
    assert len(rows) == 4
    assert scores[:, 0] == pytest.approx(np.sort(scores[:, 1:].mean(axis=1))[::-1])
    assert scores.sum(axis=0) == pytest.approx(0, abs=1e-9)
    assert {row["setting"] for row in table(home, "importance")} == {"p_ind", "neighbors"}


def test_tuning_writes_a_config_and_scores_it_on_other_seeds(home):
    config = home / "study" / "archery_tuned.yaml"
    finals = [monet_ros.optimize(config, seed=seed).mean_fitness for seed in range(2, 7)]
    assert float(table(home, "tuning")[0]["final"]) == np.mean(finals)
    assert read_config(config).algorithm == "monet"


def test_the_page_stands_alone_and_labels_stay_text(home):
    page = (home / "study" / "report.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page
    sources = re.findall(r'(?:src|href)="(.{10})', page)
    assert sources == ["data:image"] * len(list((home / "study" / "figures").iterdir()))
    assert len(sources) == 10
    assert r"\<script\>" in (home / "study" / "tables" / "summary.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("compare --algorithms monet,mtme", "Did you mean 'mt_me'"),
        ("compare --algorithms monet,monet", "a label of its own"),
        ("compare --algorithms mtmb_me --domains archery", "no behaviour"),
        ("report", "no finished run"),
    ],
)
def test_a_wrong_study_is_refused_before_any_run(tmp_path, arguments, message):
    assert message in refusal("study", *arguments.split(), cwd=tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_shipped_studies_can_be_read():
    studies = {path.stem: read_study(path, {}) for path in shipped("config").glob("studies/*.yaml")}
    assert np.prod([len(values) for values in studies["paper_sweep"].grid.values()]) == 90
    assert studies["paper_comparison"].seeds == 20
