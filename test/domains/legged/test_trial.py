"""The same trial in our simulator, in MuJoCo and in PyBullet."""

import numpy as np
import pytest

from monet_ros.archive.distribution import Distribution
from monet_ros.domains.legged import randomization
from monet_ros.domains.legged.distributions import default_distributions
from monet_ros.domains.legged.domain import Legged
from monet_ros.domains.legged.randomization import (
    REFERENCE_SEEDS,
    SEGMENT_SECONDS,
    Conditions,
    TrialCourse,
)
from monet_ros.domains.legged.reference import trial
from monet_ros.domains.legged.rollouts import seeds_on
from monet_ros.domains.legged.score import Log, score

FAULTS = [
    {},
    {"FL_calf_joint.locked": 1, "FL_calf_joint.angle": -2.0},
    {"RR_thigh_joint.strength": 0},
    {"FR_calf_joint.length": 0.6},
    {"RL_calf_joint.lost": 1},
    {"FL_hip_joint.lost": 1},
]
SPEED = 0


def walks(dog, task, solution, count=64):
    rows = np.tile(task, (count, 1)), np.tile(solution, (count, 1))
    return dog.fast_model().evaluate_on(*rows, np.arange(count))


@pytest.mark.parametrize("fault", FAULTS, ids=str)
def test_our_simulator_agrees_with_mujoco(archive, dog, fault):
    task, gait = dog.space.row(fault), archive.lookup(fault).solution
    seeds = seeds_on(np.full(20, TrialCourse.FULL_SPEED), np.random.default_rng(0))
    numbers = randomization.FIRST_FREE_SEED + seeds
    is_sudden = Conditions.of(numbers, 12).with_sudden_faults(numbers).starts_in_stride > 0
    seeds = seeds[~is_sudden][:4]  # as only our simulator has those
    ours = dog.fast_model().evaluate_on(np.tile(task, (4, 1)), np.tile(gait, (4, 1)), seeds)
    theirs = trial(dog.robots, task, gait, randomization.FIRST_FREE_SEED + seeds)
    assert np.nanmedian(ours.traits[:, :3], axis=0) == pytest.approx(
        np.nanmedian(theirs.traits[:, :3], axis=0), abs=0.1
    )
    assert np.nanmedian(theirs.traits[:, SPEED]) > 0.35


def test_a_long_delay_costs_alike_in_our_simulator_and_in_mujoco(archive, dog):
    def scores(seconds):
        calm = {"push": Distribution.uniform(0, 0), "bumps": Distribution.uniform(0, 0)}
        late = Legged("dog", dog.robots.design, dog.space, default_distributions(seconds) | calm)
        task, gait = archive.tasks[0], archive.solutions[0]
        theirs = trial(late.robots, task, gait, randomization.FIRST_FREE_SEED + np.arange(2))
        return np.array([walks(late, task, gait, 2).fitness.mean(), theirs.fitness.mean()])

    early, late = scores((0.04, 0.04)), scores((0.12, 0.12))
    assert (late < early - 0.01).all()
    assert late[0] == pytest.approx(late[1], abs=0.05)


def test_pybullet_plays_the_trial_too(archive, dog):
    scores = trial(dog.robots, archive.tasks[0], archive.solutions[0], np.arange(1), "pybullet")
    assert scores.fitness[0] > 0.75


@pytest.mark.parametrize("fault", FAULTS[2::3], ids=str)
def test_the_whole_robots_gait_does_not_serve_a_grave_fault(archive, dog, fault):
    task = dog.space.row(fault)
    own, whole = (walks(dog, task, archive.lookup(body).solution) for body in (fault, {}))
    assert own.fitness.mean() > whole.fitness.mean() + 0.15


def test_a_fast_score_does_not_depend_on_the_rest_of_its_batch(archive, dog):
    rng, model = np.random.default_rng(0), dog.fast_model()
    tasks, gaits = archive.tasks[::7], rng.random(archive.solutions[::7].shape)
    gaits[::2] = archive.solutions[::14]
    numbers = rng.integers(1000, size=len(tasks))
    together = model.evaluate_on(tasks, gaits, numbers)
    assert np.isfinite(together.fitness).all()
    assert 0 < together.traits[:, 1].mean() < 1
    for size in (1, 7):
        parts = np.array_split(np.arange(len(tasks)), len(tasks) // size)
        apart = [model.evaluate_on(tasks[rows], gaits[rows], numbers[rows]) for rows in parts]
        assert (
            np.concatenate([part.fitness for part in apart]).tolist() == together.fitness.tolist()
        )


@pytest.mark.parametrize("fault", FAULTS[1:], ids=str)
def test_a_mirrored_gait_serves_the_mirrored_fault(archive, dog, fault):
    mirror = dog.hints.symmetry
    task, gait = dog.space.row(fault)[None], archive.lookup(fault).solution[None]
    image, its_gait = mirror.mirror_tasks(task), mirror.mirror_solutions(gait)
    assert mirror.mirror_tasks(image) == pytest.approx(task)
    assert dog.space.departures(image[0]).keys().isdisjoint(fault)
    here, there = walks(dog, task[0], gait[0], 320), walks(dog, image[0], its_gait[0], 320)
    assert there.fitness.mean() == pytest.approx(here.fitness.mean(), abs=0.05)


def test_conditions_span_their_ranges_and_the_references_try_every_direction():
    drawn = Conditions.of(np.arange(100, 1100), 12)
    spans = {"friction": (0.4, 1.1), "bumps": (0, 0.12), "strength": (0.85, 1.1)}
    spans |= {"delay": (0.3, 1.9), "extra_mass": (-0.03, 0.1), "zeros": (-0.03, 0.03)}
    for name, span in spans.items():
        values = getattr(drawn, name)
        assert (values.min(), values.max()) == pytest.approx(span, abs=0.01)
    assert drawn.slope.max() > 0.07
    assert drawn.pushes.any(axis=(1, 2)).all()
    commands = Conditions.of(REFERENCE_SEEDS, 12).commands.reshape(-1, 3)
    assert (commands.min(axis=0) < 0).all()
    assert (commands.max(axis=0) > 0).all()


def test_the_reference_tries_full_speed_and_stairs_and_the_search_also_no_policy(dog):
    reference = Conditions.of(REFERENCE_SEEDS, 12, dog.conditions)
    assert (reference.pace == 1).any()
    assert reference.stair_rise.any()
    assert reference.uses_policy.all()
    drawn = Conditions.of(np.arange(100, 1100), 12, dog.conditions)
    terrain, length = dog.robots.design.terrain, dog.robots.design.nominal.leg_length
    assert drawn.stair_rise.max() * length == pytest.approx(terrain.step, rel=0.02)
    assert np.degrees(np.arctan(drawn.incline.min())) == pytest.approx(-terrain.slope, abs=0.1)
    assert drawn.uses_policy.mean() == pytest.approx(10 / 13, abs=0.02)
    assert drawn.uses_policy[drawn.is_on_terrain].all()


@pytest.mark.parametrize("course", list(TrialCourse))
def test_seeds_can_be_drawn_for_one_course(course):
    seeds = randomization.FIRST_FREE_SEED + seeds_on(np.full(9, course), np.random.default_rng(0))
    assert len(set(seeds)) == 9
    assert (randomization.COURSE_OF_SEED[seeds % 13] == course).all()


def test_obeying_beats_drifting_which_beats_standing_which_beats_falling():
    ahead = np.tile([1.0, 0, 0], (4, randomization.SEGMENTS, 1))
    conditions = Conditions.of(np.arange(4), 12)._replace(commands=ahead)
    seconds = SEGMENT_SECONDS * np.arange(randomization.SEGMENTS)
    log = Log(*np.zeros((len(Log._fields), 4, randomization.SEGMENTS)))
    log.up[:] = 1
    log.x[[0, 1, 3]] = 0.5 * seconds
    log.y[1] = 0.15 * seconds
    log.x[3, 10:] = log.up[3, 10:] = 0
    fitness, traits = score(log, conditions, 0.5)
    assert fitness[0] > 0.97
    assert (np.diff(fitness) < -0.15).all()
    assert traits[:, :2] == pytest.approx(
        np.array([[0.5, 0], [0.5, 0], [0, 0], [0.08, 1]]), abs=0.01
    )
