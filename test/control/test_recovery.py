"""What `Walker` finds on a simulated dog, and what it does about it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from walking_dog import BODY, DOG, NAMES, WITHOUT_POLICY, Outing

from monet_ros import InputError, Walker
from monet_ros.bodies.faults import Faults
from monet_ros.control.adaptation import online_search
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.lanes import walks
from monet_ros.physics.world import Ground


@pytest.mark.parametrize(
    ("engine", "joint"),
    [("mujoco", "FL_hip_joint"), ("mujoco", "RR_thigh_joint"), ("pybullet", "RL_calf_joint")],
)
@pytest.mark.parametrize("locks", [True, False])
def test_a_locked_or_limp_joint_is_named_at_once_and_the_robot_walks_on(engine, joint, locks):
    with Outing(engine) as outing:
        outing.run(1.5)
        fault = outing.harm({f"{joint}.locked": 1} if locks else {f"{joint}.strength": 0})
        outing.run(0.7)
        assert outing.believed == {joint}
        assert outing.run(2.5) > 0.33
        assert (outing.believed, outing.fell) == ({joint}, False)
        if locks:
            angle = f"{joint}.angle"
            assert outing.walker.body[angle] == pytest.approx(fault[angle], abs=0.02)
        else:
            assert outing.walker.body[f"{joint}.strength"] < 0.3


def test_it_follows_a_fault_that_worsens_a_second_one_and_their_repair():
    weak, locked = "RL_thigh_joint.strength", "FR_hip_joint.locked"
    with Outing() as outing:
        outing.run(4)
        outing.harm({weak: 0.5})
        outing.run(4)
        assert outing.walker.body == pytest.approx({weak: 0.5}, abs=0.2)
        outing.harm({weak: 0.1})
        outing.run(2)
        assert outing.walker.body[weak] < 0.25
        outing.harm({weak: 0.1, locked: 1})
        outing.run(1)
        assert {weak, locked} <= outing.walker.body.keys()
        outing.harm({})
        outing.run(5, until=lambda body: not body)
        assert (outing.walker.body, outing.believed) == ({}, {"RL_thigh_joint", "FR_hip_joint"})


@pytest.mark.parametrize(
    ("fault", "seconds", "slack"),
    [
        ({"RL_calf_joint.lost": 1}, 0.6, 0),
        ({"FR_calf_joint.length": 0.7}, 8, 0.15),
        ({"payload": 3}, 6, 0.7),
    ],
)
def test_it_finds_a_lost_leg_a_short_one_and_a_load(fault, seconds, slack):
    with Outing() as outing:
        outing.run(3)
        outing.harm(fault)
        outing.run(seconds)
        assert outing.walker.body == pytest.approx(fault, abs=slack)


@pytest.mark.parametrize(
    ("joint", "strength"), [("FL_thigh_joint", 0), ("RL_calf_joint", 0), ("RL_thigh_joint", 0.35)]
)
def test_it_notices_the_repair_of_a_joint_that_its_gait_spares(joint, strength):
    with Outing() as outing:
        outing.run(1)
        outing.harm({f"{joint}.strength": strength})
        outing.run(4)
        assert outing.walker.body.keys() == {f"{joint}.strength"}
        outing.harm({})
        outing.run(8, until=lambda body: not body)
        assert (outing.walker.body, outing.fell) == ({}, False)


def test_a_long_steady_walk_grows_no_load():
    with Outing() as outing:
        outing.run(25)
        assert outing.believed == set()


def test_a_report_replaces_what_was_found_and_diagnosis_goes_on_from_it():
    with Outing() as outing:
        outing.run(1)
        outing.harm({"FL_thigh_joint.locked": 1})
        outing.run(1)
        outing.walker.report({"payload": 0.5})
        assert outing.walker.body == {"payload": 0.5}
        outing.run(1)
        assert outing.walker.body.keys() == {
            "payload",
            "FL_thigh_joint.locked",
            "FL_thigh_joint.angle",
        }


def test_slopes_pushes_lost_readings_and_a_poor_model_are_no_faults():
    rng = np.random.default_rng(0)

    def spoil(readings):
        joints = {
            name: q if rng.random() > 0.1 else math.nan for name, q in readings["joints"].items()
        }
        if outing.seconds > 4:
            del joints["RR_calf_joint"]
        return {} if rng.random() < 0.05 else readings | {"joints": joints}

    weaker = Faults.of(BODY, {f"{name}.strength": 0.85 for name in NAMES})
    with Outing(ground=Ground(0.6, 0.04, (0.07, -0.05)), faults=weaker) as outing:
        outing.spoil = spoil
        for drive in [(0.5, 0, 0), (0, 0, 0), (0, 0.2, 0), (-0.25, 0, 0.5), (0.5, 0, 0)]:
            outing.walker.drive(*drive)
            outing.run(1)
            outing.push(np.append(rng.uniform(-0.25, 0.25, 2), 0))
            outing.run(1.5)
        assert (outing.believed - {"payload"}, outing.fell) == (set(), False)


@pytest.mark.parametrize("readings", ["in the air", "frozen", "all but frozen"])
def test_a_robot_whose_feet_carry_nothing_or_whose_readings_stall_has_no_fault(readings):
    walker, rng = Walker(DOG, thinking=0), np.random.default_rng(0)
    walker.drive(0.5, 0, 0)
    angles = np.array(list(walker.stand.values()))
    for _ in range(250):
        noisy = angles if readings == "frozen" else rng.normal(angles, 0.003)
        targets = walker.step(
            TICK_SECONDS, (0, 0, 0, 1), (0, 0, 0), dict(zip(NAMES, noisy, strict=True))
        )
        if readings == "in the air":
            angles += 0.4 * (list(targets.values()) - angles)
        assert not walker.body


def test_it_searches_a_gait_for_two_faults_that_the_archive_does_not_hold():
    with Outing(thinking=3) as outing:
        outing.run(1)
        faults = outing.harm({"FL_thigh_joint.locked": 1, "RR_calf_joint.strength": 0})
        outing.walker.report(faults)
        stored = outing.walker.match
        outing.run(5)
        assert stored.out_of_range
        assert not np.array_equal(outing.walker.match.solution, stored.solution)
        assert outing.run(3) > 0.33
        assert not outing.fell


def test_a_gait_that_is_only_lucky_is_not_taken_up(monkeypatch):
    """With no generations the challenger is the best on a few seeds, and no better on new ones."""
    monkeypatch.setattr(online_search, "_GENERATIONS", 0)
    walker = Walker(WITHOUT_POLICY)
    walker.report({"FL_calf_joint.length": 0.875})
    stored = walker.match
    for _ in range(40):
        walker.step(TICK_SECONDS)
    assert walker.match is stored


@pytest.mark.parametrize(
    "body", [{f"{leg}_hip_joint.lost": 1 for leg in ("FL", "RL", "FR")}, {"payload": 60}]
)
def test_a_body_that_cannot_walk_says_so_stands_and_soon_sits(body):
    walker = Walker(DOG)
    walker.drive(0.5, 0, 0)
    walker.report(body)
    for _ in range(80):
        walker.step(TICK_SECONDS)
    assert (walker.can_walk, walker.state) == (False, "standing")
    knees = [walker.step(TICK_SECONDS)["RR_calf_joint"] for _ in range(400)]
    assert (walker.can_walk, walker.state) == (False, "sitting")
    assert np.ptp(knees[-30:]) < 1e-3
    assert knees[-1] < BODY.hinges[2].stand - 0.6
    walker.report({})
    knees = [walker.step(TICK_SECONDS)["RR_calf_joint"] for _ in range(150)]
    assert walker.can_walk
    assert np.ptp(knees[-30:]) > 0.2


def test_with_the_imu_alone_it_finds_the_leg_by_trial_and_error():
    with Outing(thinking=3) as outing:
        outing.spoil = lambda readings: readings | {"joints": None}
        outing.harm({"RL_thigh_joint.locked": 1, "RL_thigh_joint.angle": 1.2})
        outing.run(13)
        assert {name[:2] for name in outing.walker.body} == {"RL"}
        assert outing.run(2) > 0.33


def test_a_search_follows_the_trials(monkeypatch):
    searched = []
    monkeypatch.setattr(online_search.OnlineSearch, "run", lambda s: iter(searched.append(s) or ()))
    with Outing(thinking=3) as outing:
        outing.spoil = lambda readings: readings | {"joints": None}
        outing.harm({"FL_calf_joint.strength": 0})
        outing.run(20, until=lambda body: searched)
        assert {name[:2] for name in outing.walker.body} == {"FL"}
        assert [search.best for search in searched] == [outing.walker.match]


@pytest.mark.parametrize("joint", ["FL_hip_joint", "FL_thigh_joint", "RR_thigh_joint"])
@pytest.mark.parametrize("seconds", [1.5, 1.62])
def test_it_walks_on_when_a_lost_leg_is_reported_back_in_mid_stride(joint, seconds):
    (walker := Walker(DOG, thinking=0)).report(lost := {f"{joint}.lost": 1})
    with Outing(ground=Ground(), faults=Faults.of(BODY, lost), walker=walker) as outing:
        outing.run(seconds)
        outing.harm({})
        outing.walker.report({})
        outing.believed.clear()
        assert outing.run(2) > 0.3
        assert (outing.believed, outing.fell) == (set(), False)


@pytest.mark.parametrize(
    ("body", "can_walk"),
    [
        ({f"{leg}_hip_joint.lost": 1 for leg in ("FL", "RL", "FR")}, False),
        ({f"{leg}_thigh_joint.lost": 1 for leg in ("FL", "RR")}, False),
        ({"payload": 60}, False),
        ({"payload": 5}, True),
        ({"RL_hip_joint.lost": 1}, True),
        ({"FL_thigh_joint.locked": 1, "RR_calf_joint.strength": 0}, True),
    ],
)
def test_with_no_simulation_it_knows_a_body_that_cannot_walk(body, can_walk):
    walker = Walker(DOG, thinking=0)
    walker.drive(0.5)
    walker.report(body)
    assert walker.can_walk == can_walk
    for _ in range(60):
        walker.step(TICK_SECONDS)
    assert walker.state == ("walking" if can_walk else "sitting")


@pytest.mark.parametrize(("trait", "value"), [("falls", 0.75), ("speed", 0.02)])
def test_it_believes_an_archive_that_says_a_gait_falls_or_goes_nowhere(trait, value):
    fault, traits = {"RL_hip_joint.lost": 1}, DOG.traits.copy()
    traits[DOG.lookup(fault).task_index, DOG.trait_names.index(trait)] = value
    walker = Walker(replace(DOG, traits=traits), thinking=0)
    walker.report(fault)
    assert not walker.can_walk
    walker.report({"FL_hip_joint.lost": 1})
    assert walker.can_walk


def test_no_step_simulates_more_than_its_share_and_after_a_burst_most_simulate_nothing(monkeypatch):
    walker, simulate, counts = Walker(DOG), walks.walk, []

    def counted(batch, *rest):
        counts[-1] += len(batch.zeros)
        return simulate(batch, *rest)

    monkeypatch.setattr(walks, "walk", counted)
    walker.report({"FL_thigh_joint.locked": 1, "RR_calf_joint.strength": 0})
    for _ in range(400):
        counts.append(0)
        walker.step(TICK_SECONDS)
    assert max(counts) == 16
    assert np.count_nonzero(counts[:100]) > 60
    assert 15 < np.count_nonzero(counts[-100:]) < 28


def test_a_budget_that_makes_no_sense_is_refused():
    with pytest.raises(InputError, match="thinking is -1"):
        Walker(DOG, thinking=-1)
