"""Small archives for the controller's tests, made up rather than optimised."""

from dataclasses import replace
from html import escape

import numpy as np

from monet_ros.archive.archive import Archive
from monet_ros.domains.built_in import get_domain
from monet_ros.gaits.tables.robot_description import Robot
from monet_ros.gaits.tables.sine_waves import SinePattern

BODIES = [{}, {"lost_2": 1}, {"tibia_0": 0.1}, {"tibia_3": 0.17}, {"femur_1": 0.06}, {"lost_4": 1}]
"""The tasks of `walking_archive`, in order."""
SPEED = 0.25


def made_up(domain_name, tasks, solutions):
    domain = get_domain(domain_name)
    rows = np.array([domain.space.row(task)[: len(domain.space)] for task in tasks])
    count = len(rows)
    traits = np.random.default_rng(0).uniform(0.3, 0.7, (count, len(domain.traits)))
    traits[:, [name == "speed" for name in domain.traits]] = SPEED
    return Archive(
        domain=domain.name,
        space=domain.space,
        tasks=rows,
        solutions=np.array(solutions, dtype=float),
        fitness=np.full(count, SPEED),
        traits=traits,
        trait_names=domain.traits,
        neighbors=np.array([np.delete(np.arange(count), i) for i in range(count)], dtype=np.int32),
        robot=domain.robot_description(),
    )


def walking_archive(seed=0):
    """Tripod gaits, each a little different, for `BODIES`."""
    genes = get_domain("hexapod_damage").genes
    solutions = np.random.default_rng(seed).uniform(0.45, 0.55, (len(BODIES), genes))
    return made_up("hexapod_damage", BODIES, solutions)


def own_robot_archive(seed=0):
    """As `robot:` makes them: sines that outrun some slow joints, and a leg that is held."""
    archive = walking_archive()
    robot = Robot.from_description(archive.robot)
    joints = [
        joint.model_copy(update={"velocity": 2.0 + number % 5, "rest": 0.1, "unless": None})
        for number, joint in enumerate(robot.joints)
    ]
    pattern = SinePattern(rests=(0.1,) * 15, swings=(0.6,) * 15, frequencies=(1.0, 2.0))
    changes = {"joints": tuple(joints[:15]), "parked": tuple(joints[15:]), "pattern": pattern}
    solutions = np.random.default_rng(seed).random((len(BODIES), pattern.genes))
    return replace(
        archive, robot=robot.model_copy(update=changes).description(), solutions=solutions
    )


def paper_archive():
    """Random gaits of the paper's kind: task 1 has a short tibia_0."""
    return made_up("hexapod", [{}, {"tibia_0": 0.1}], np.random.default_rng(0).random((2, 36)))


def arm_archive():
    """Task 0 has both parameters at 0.2, task 1 at 0.5 and task 2 at 0.9."""
    tasks = [{"max_angle": value, "length": value} for value in (0.2, 0.5, 0.9)]
    return made_up("arm", tasks, np.random.default_rng(0).random((3, 10)))


def dog_with_a_joint_named(name, old="FR_calf_joint"):
    archive = Archive.load("dog")

    def renamed(parameters):
        return tuple(replace(p, name=p.name.replace(old, name)) for p in parameters)

    space = archive.space
    legs = tuple(tuple(joint.replace(old, name) for joint in leg) for leg in space.legs)
    space = replace(
        space, parameters=renamed(space.parameters), held=renamed(space.held), legs=legs
    )
    text = archive.robot["legged"].replace(f'\\"{old}\\"', f'\\"{escape(name)}\\"')
    robot = {"legged": text.replace(old, name)}
    joints = tuple(joint.replace(old, name) for joint in archive.motors.joints)
    return replace(archive, space=space, robot=robot, motors=archive.motors._replace(joints=joints))
