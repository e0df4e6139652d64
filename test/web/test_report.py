import html
import json
import re
import shlex
from dataclasses import replace

import made_up_archives
import numpy as np
import pytest
from browser import count_of, needs_chromium, opened, pixels
from command import monet, refusal

from monet_ros import Archive
from monet_ros.web.report import write_report

MARKUP = "</script><img id=smuggled src=x>"


def report_of(archive, folder, gaits=None):
    archive.save(folder / "a.h5")
    write_report(folder / "a.h5", folder / "a.html", gaits=gaits, workers=1)
    return folder / "a.html"


@pytest.fixture(scope="module")
def dog(tmp_path_factory):
    """Its least fit gaits, which a report walks first, are of the joint with the odd name."""
    archive = made_up_archives.dog_with_a_joint_named(MARKUP)
    names, fitness = archive.space.names, archive.fitness.copy()
    for rank, field in enumerate(("lost", "locked")):
        fitness[np.flatnonzero(archive.tasks[:, names.index(f"{MARKUP}.{field}")])[0]] = rank - 2
    return report_of(replace(archive, fitness=fitness), tmp_path_factory.mktemp("dog"), gaits=4)


@needs_chromium
def test_a_legged_report_draws_the_robot_and_plays_the_gait_that_is_clicked(dog):
    with opened(dog.as_uri()) as page:
        for section in ("joints", "failing", "speeds", "servos", "engines"):
            assert page.locator(f"#{section} h2").is_visible()
        page.get_by_text("Whole, it walks").click()
        assert page.inner_text("#gait-title") == "the whole robot"
        whole = pixels(page.locator("#viewport"))
        assert count_of(whole, 0) == 0
        assert (whole.max(axis=-1) < 170).mean() > 0.02
        page.wait_for_timeout(300)
        assert (pixels(page.locator("#viewport")) != whole).mean() > 0.01

        page.get_by_role("button", name="locked", exact=True).click()
        page.locator('[data-layer=locked] .joint[data-walk="adapted"]', has_text=MARKUP).click()
        assert page.inner_text("#gait-title").startswith(f"{MARKUP} locked at")
        assert count_of(pixels(page.locator("#viewport")), 0) > 100
        assert page.locator("#smuggled").count() == 0

        page.get_by_text("Watch the whole robot do it").click()
        assert "stands after" in page.inner_text("#adapted")


def test_the_speeds_are_those_of_the_walks(dog):
    text = dog.read_text("utf-8")
    assert float(re.search(r"it walks</button> at (\S+) m/s", text)[1]) == pytest.approx(0.5, 0.1)
    own, whole = map(float, re.findall(r"gt; lost, with [a-z ]+: (\S+) m/s", text)[:2])
    assert own > 0.35 > whole


def test_its_figures_are_those_of_info_and_of_the_walk_that_it_says_to_repeat(dog):
    text = html.unescape(dog.read_text("utf-8"))
    motors = json.loads(monet("info", dog.with_suffix(".h5"), "--json").stdout)["motors"]
    row = re.search(r"(?s)<td>RL_hip_joint</td>.*?</tr>", text[text.index('id="servos"') :])[0]
    shown = [float(cell) for cell in re.findall(r"<td>([\d.]+)</td>", row)[1:]]
    stored = [motors["RL_hip_joint"][key] for key in ("rms_torque", "peak_torque", "torque_limit")]
    assert shown == pytest.approx(stored, rel=0.01)
    assert re.search(r"overloaded.*torque_share", text)

    data = re.search(r'(?s)type="application/json">(.*?)</script>', dog.read_text("utf-8"))[1]
    gait = next(g for g in json.loads(data)["robot"]["gaits"].values() if "locked" in g["title"])
    printed = monet(*shlex.split(gait["command"])[1:]).stdout
    assert f"{gait['adapted']['verdict'].partition(',')[0]} after the first second" in printed


def test_the_costliest_faults_lead_and_every_count_is_of_the_same_faults(dog):
    text = html.unescape(dog.read_text("utf-8"))
    assert re.search(r"<td>1\. <button[^>]*>(.*?)</button>", text)[1] == f"{MARKUP} lost"
    walking, held = map(int, re.search(r"walks with (\d+) of (\d+) faults", text).groups())
    failing = re.search(r'(?s)id="failing">.*?(<h3>|<p class="note">)', text)[0]
    assert (held, held - walking) == (len(Archive.load("dog")) - 1, failing.count("<li>"))
    assert "a sample of 3 among the least fit" in text


@needs_chromium
def test_on_a_phone_nothing_scrolls_sideways_and_the_player_comes_to_the_reader(dog):
    with opened(dog.as_uri()) as page:
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.get_by_text("Whole, it walks").click()
        assert page.evaluate("scrollY") == 0
        assert 0 < page.locator("#viewport").bounding_box()["y"] < 600
        page.get_by_role("button", name="Close the player").click()
        assert page.locator("#viewport").bounding_box()["y"] > 800


def test_a_gait_that_does_not_walk_is_listed(tmp_path):
    archive = Archive.load("dog")
    row = archive.lookup({"RL_hip_joint.lost": 1}).task_index
    archive.solutions[row], archive.fitness[row] = archive.solutions[0], -1
    text = report_of(archive, tmp_path, gaits=2).read_text("utf-8")
    failing = re.search(r'(?s)<section id="failing">.*?</ul>', text)[0]
    assert re.search(r"RL_hip_joint lost</button>: (falls|drags|keeps only)", failing)


@needs_chromium
def test_another_domain_gets_its_graph_and_a_task_map(tmp_path):
    archive = replace(made_up_archives.arm_archive(), fitness=np.array([0.1, 0.5, 0.9]))
    with opened(report_of(replace(archive, config=MARKUP), tmp_path).as_uri()) as page:
        assert page.evaluate("document.getElementById('graph').naturalWidth") > 500
        box = page.locator("#map").bounding_box()
        page.mouse.click(box["x"] + box["width"] - 5, box["y"] + 5)
        assert page.inner_text("#map-task").startswith("Task 2: fitness 0.9")
        assert page.locator("#smuggled").count() == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["dog", "-o", "dog.h5"], "FILE.html"),
        (["dog", "-o", "a.html", "--gaits", "0"], "--gaits is 0"),
        (["dog", "-o", "a.html", "--meshes", "nowhere"], "no folder nowhere"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, arguments, cause):
    assert cause in refusal("report", *arguments, cwd=tmp_path)
    assert not list(tmp_path.iterdir())
