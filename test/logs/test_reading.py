"""Tables and bags give the same ticks however they are laid out, or one clear error."""

import numpy as np
import pytest
from made_up_logs import (
    imu,
    joint_state,
    plain_messages,
    trajectory,
    walk_with_a_lock,
    write_bag,
    write_table,
)
from walking_dog import NAMES

from monet_ros import InputError
from monet_ros.logs.opening import open_log
from monet_ros.logs.ticks import ticks
from monet_ros.logs.topics import TopicChoices


def assert_is_the_walk(path, topics=None):
    found, rows = list(ticks(open_log(path, NAMES, topics).entries(0.004))), walk_with_a_lock()
    assert len(found) == len(rows) - 1
    for tick, (time, targets, readings) in list(zip(found, rows, strict=False))[5:]:
        assert tick.time == pytest.approx(time, abs=0.003)
        assert tick.angles == pytest.approx(readings["joints"], abs=1e-4)
        assert tick.targets == pytest.approx(targets, abs=0.04)
        assert tick.imu.angular_velocity == pytest.approx(readings["angular_velocity"], abs=1e-4)


def leg_by_leg(rows):
    for time, targets, readings in rows:
        for leg in range(4):
            own = {name: readings["joints"][name] for name in NAMES[3 * leg : 3 * leg + 3]}
            yield "/joint_states", time + 1e-4 * leg, joint_state(9 + time, own)
        yield "/imu", time + 0.001, imu(9 + time, readings)
        yield "/legs", time + 0.002, trajectory(0, {0.02: targets, 0.5: dict.fromkeys(NAMES, 0.0)})


def unstamped(rows):
    for time, targets, readings in rows:
        yield "/joint_commands", time, joint_state(0, targets)
        yield "/arm", time, joint_state(0, {"elbow": 1.0})
        yield "/joint_states", time, joint_state(0, readings["joints"])
        yield "/relayed/joint_states", time, joint_state(0, readings["joints"])
        yield "/imu", time, imu(0, readings)


@pytest.mark.parametrize(
    ("layout", "storage"),
    [
        (plain_messages, "mcap"),
        (lambda rows: plain_messages(rows, commands="/b", states="/a"), "sqlite"),
        (leg_by_leg, "mcap"),
        (unstamped, "sqlite"),
    ],
)
def test_a_bags_topics_are_found_by_type_and_by_which_leads(tmp_path, layout, storage):
    bag = write_bag(tmp_path / "bag", layout(walk_with_a_lock()), storage)
    assert_is_the_walk(bag)
    (bag / "metadata.yaml").unlink()
    assert_is_the_walk(bag)


def test_topics_that_cannot_be_told_apart_are_named(tmp_path):
    bag = write_bag(tmp_path / "bag", plain_messages(walk_with_a_lock()[:2]))
    with pytest.raises(InputError, match="which of /b, /a has the commands"):
        open_log(bag, NAMES)
    assert list(open_log(bag, NAMES, TopicChoices(["a"])).topics.states) == ["/b"]
    with pytest.raises(InputError, match="Known: /b, /a"):
        open_log(bag, NAMES, TopicChoices(["/c"]))


@pytest.mark.parametrize(
    ("kept", "joints", "words"),
    [("/b/c", NAMES, "but no commands"), ("/c", NAMES, "no JointState"), ("/a/b", ["x"], "FL_hip")],
)
def test_what_a_bag_lacks_is_named(tmp_path, kept, joints, words):
    messages = (each for each in plain_messages(walk_with_a_lock()) if each[0] in kept)
    with pytest.raises(InputError, match=words):
        open_log(write_bag(tmp_path / "bag", messages), joints)


@pytest.mark.parametrize("storage", ["mcap", "sqlite"])
@pytest.mark.parametrize("share", [0, 0.02, 0.6])
def test_a_bag_that_is_cut_short_is_refused(tmp_path, storage, share):
    bag = write_bag(tmp_path / "bag", plain_messages(walk_with_a_lock()), storage)
    [file] = (path for path in bag.iterdir() if path.name != "metadata.yaml")
    file.write_bytes((data := file.read_bytes())[: int(share * len(data))])
    with pytest.raises(InputError, match="is cut short or is no bag"):
        list(open_log(bag, NAMES).entries())


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (str, "utf-8"),
        (
            lambda text: "# my robot\n" + text.replace("\n", "\r\n").replace("time", "Time (s)"),
            "utf-16",
        ),
        (lambda text: text.replace(",", "\t") + "4.5\t0.1", "utf-8-sig"),
        (lambda text: text.replace(",", ";").replace("0.", "0,"), "cp1252"),
    ],
)
def test_a_table_is_read_however_it_was_saved(tmp_path, change, encoding):
    table = write_table(tmp_path / "log.csv", walk_with_a_lock())
    table.write_bytes(change(table.read_text()).encode(encoding))
    assert_is_the_walk(table)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is no log"),
        ("time,a.target,a.position\n", "no rows"),
        ("time,b.target,b.position\n", "such as a.target, and has b.target"),
        ("time,a.target\n0,1\n", "no position"),
        ("time,a.target,a.position,orientation.x\n", "lacks the column orientation.y"),
        ("time,a.target,a.position\n1,0,0\n0,0,0\n", "line 3: time is '0', after 1"),
        ("time,a.target,a.position\n0,0,x\n", "line 2: a.position is 'x'"),
        ("time,a.target,a.position\n0,0\n1,0,0\n", "line 2: 2 cells"),
        ("time,a.target,a.position\n0,0,85\n", "in degrees"),
        (
            "time,a.target,a.position\n" + "".join(f"{20 * n},0,0\n" for n in range(30)),
            "in seconds",
        ),
    ],
)
def test_a_bad_table_is_refused_by_its_cause(tmp_path, text, words):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        list(open_log(tmp_path / "log.csv", ["a"]).entries())


def test_fast_targets_are_averaged_over_each_tick(tmp_path):
    rows = "".join(f"{n / 1000},{n % 2},{n / 1000}\n" for n in range(101))
    (tmp_path / "log.csv").write_text("time,a.target,a.position\n" + rows)
    found = list(ticks(open_log(tmp_path / "log.csv", ["a"]).entries()))
    assert [tick.angles["a"] for tick in found] == pytest.approx([tick.time for tick in found])
    assert [tick.targets["a"] for tick in found] == pytest.approx(np.full(5, 0.5), abs=0.04)
