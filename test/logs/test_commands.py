"""`monet walk --log`, `monet diagnose` and `monet calibrate`, as users run them."""

import json

import numpy as np
import pytest
import yaml
from command import monet, refusal
from made_up_logs import KNEE, STRUCK_AT, plain_messages, walk_with_a_lock, write_bag, write_table
from walking_dog import BODY, NAMES, dog_with

from monet_ros.bodies.design import Design
from monet_ros.bodies.faults import Faults
from monet_ros.domains.legged.reading import read_unproven
from monet_ros.physics.simulation.rig import Rig
from monet_ros.search.config import read_config

FIGURES = ["torque", "speed", "stiffness", "damping", "drag", "armature", "friction", "backlash"]
SERVO = BODY.hinges[0].servo


def test_a_lock_in_a_bag_is_named_with_its_time_and_drawn(tmp_path):
    write_bag(tmp_path / "bag", plain_messages(walk_with_a_lock()))
    done = monet("diagnose", "dog", "bag", "--json", "--picture", "found.png", cwd=tmp_path)
    [change] = json.loads(done.stdout)
    assert change.keys() == {"time", "body"}
    assert STRUCK_AT < change["time"] < STRUCK_AT + 0.6
    assert change["body"].keys() == {f"{KNEE}.locked", f"{KNEE}.angle"}
    assert (tmp_path / "found.png").stat().st_size > 10_000


def test_a_sound_log_has_no_finding_and_what_it_lacks_is_named(tmp_path):
    rows = [(t, q, {"joints": read["joints"]}) for t, q, read in walk_with_a_lock()[:140]]
    lines = write_table(tmp_path / "log.csv", rows).read_text().splitlines()
    (tmp_path / "log.csv").write_text("".join(",".join(x.split(",")[:24]) + "\n" for x in lines))
    done = monet("diagnose", "dog", "log.csv", cwd=tmp_path)
    assert done.stdout.startswith("found nothing wrong in 3 s")
    assert f"no angles of {NAMES[-1]}" in done.stderr
    assert "no IMU" in done.stderr
    assert "`legged`" in refusal("diagnose", "hexapod_damage", "log.csv", cwd=tmp_path)


@pytest.mark.slow
def test_a_walk_gives_the_stiffness_the_damping_and_the_delay(tmp_path):
    hidden = {"stiffness": 0.7 * SERVO.stiffness, "damping": 1.3 * SERVO.damping}
    dog_with(delay=(0.035, 0.035), **hidden).save(tmp_path / "real.h5")
    monet("walk", "real.h5", "--physics", "mujoco", "--seconds", 17, "--log", "a.csv", cwd=tmp_path)
    (tmp_path / "dog.yaml").write_text("domain: {legged: dog.urdf.xacro, speed: 0.5}\nseed: 3\n")
    done = monet("calibrate", "dog.yaml", "a.csv", "-o", "new/dog.yaml", cwd=tmp_path)
    written = yaml.safe_load((tmp_path / "new" / "dog.yaml").read_text())
    assert (written["seed"], written["domain"]["speed"]) == (3, 0.5)
    assert written["domain"]["delay"] == pytest.approx(0.035, rel=0.15)
    assert list(written["domain"]["servo"]) == NAMES
    for figures in written["domain"]["servo"].values():
        assert list(figures) == FIGURES
        assert {name: figures[name] for name in hidden} == pytest.approx(hidden, rel=0.15)
        assert (figures["armature"], figures["torque"]) == (SERVO.armature, SERVO.torque)
    assert "were: torque, speed, drag, armature, friction, backlash\n" in done.stdout
    assert "no better" not in done.stdout
    true = {"legged": "dog.urdf.xacro", "delay": 0.035, "servo": hidden}
    (tmp_path / "true.yaml").write_text(yaml.safe_dump({"domain": true}))
    assert (
        "no better" in monet("calibrate", "true.yaml", "a.csv", "-o", "b.yaml", cwd=tmp_path).stdout
    )
    again = read_unproven(read_config(tmp_path / "new" / "dog.yaml").domain).design.nominal
    assert again.hinges[0].servo.stiffness == pytest.approx(hidden["stiffness"], rel=0.15)


def held_rows(seconds, **figures):
    """The trunk is made too heavy to move, and to fall."""
    body = Design.from_description(dog_with(delay=(0.012, 0.012), **figures).robot).nominal
    trunk = body.trunk.model_copy(
        update={"mass": 1e5, "inertia": tuple(map(tuple, 1e5 * np.eye(3)))}
    )
    body = body.model_copy(update={"trunk": trunk})
    with Rig("mujoco", body, Faults.of(body, {}), noise_seed=0) as rig:
        rig.world.data.qpos[2], rig.world.data.xfrc_applied[2, 2] = 5, 9.81 * body.mass
        while (time := rig.seconds) < seconds:
            sweep = 0.25 * np.sin(time * (1 + 1.5 * time) + np.arange(12) ** 2)
            yield (
                time,
                (targets := dict(zip(NAMES, BODY.stand + sweep, strict=True))),
                rig.readings(),
            )
            rig.tick(targets)


def test_a_held_robot_gives_its_gears_and_keeps_the_gains_that_it_was_told(tmp_path):
    hidden = {"armature": 2 * SERVO.armature, "friction": 3 * SERVO.friction, "drag": 0.2}
    write_table(tmp_path / "a.csv", held_rows(13, stiffness=20, damping=0.5, **hidden))
    config = (
        "domain: {legged: dog.urdf.xacro, torque_share: 0.5, servo: {stiffness: 20, damping: 0.5}}"
    )
    (tmp_path / "dog.yaml").write_text(config)
    options = "--held", "-o", "dog.yaml", "--picture", "fit.png"
    done = monet("calibrate", "dog.yaml", "a.csv", *options, cwd=tmp_path)
    domain = yaml.safe_load((tmp_path / "dog.yaml").read_text())["domain"]
    assert domain["delay"] == pytest.approx(0.012, abs=0.002)
    for figures in domain["servo"].values():
        assert {name: figures[name] for name in hidden} == pytest.approx(hidden, rel=0.3)
        assert [figures[name] for name in FIGURES[:4]] == [SERVO.torque, SERVO.speed, 20, 0.5]
    assert "not fitted" in done.stdout
    assert (tmp_path / "fit.png").stat().st_size > 10_000


def test_too_short_a_log_is_refused_and_the_config_stays(tmp_path):
    write_table(tmp_path / "a.csv", walk_with_a_lock())
    (tmp_path / "dog.yaml").write_text(config := "domain: {legged: dog.urdf.xacro}")
    assert "Give 9 s" in refusal("calibrate", "dog.yaml", "a.csv", "-o", "dog.yaml", cwd=tmp_path)
    assert (tmp_path / "dog.yaml").read_text() == config
