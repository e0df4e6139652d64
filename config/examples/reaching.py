"""A KUKA LBR iiwa that reaches a point in front of it, whichever of its seven joints is locked."""

import math

import numpy as np
import pybullet
import pybullet_data

pybullet.connect(pybullet.DIRECT)
ARM = pybullet.loadURDF(f"{pybullet_data.getDataPath()}/kuka_iiwa/model.urdf")
JOINTS = range(pybullet.getNumJoints(ARM))
LOWER, UPPER = np.array([pybullet.getJointInfo(ARM, joint)[8:10] for joint in JOINTS]).T
READY = np.array([0, 0.4, 0, -1.5, 0, 0.8, 0])


def angles(task: np.ndarray, solution: np.ndarray) -> np.ndarray:
    """`locked` comes as the index of its choice: 0 for none, and 1 for the first joint."""
    locked, offset, _ = task
    wanted = LOWER + solution * (UPPER - LOWER)
    return np.where(np.arange(1, 8) == locked, READY + offset, wanted)


def score(task: np.ndarray, solution: np.ndarray) -> float:
    """Minus the flange's distance from the point, in metres."""
    pybullet.resetJointStatesMultiDof(ARM, JOINTS, angles(task, solution)[:, None].tolist())
    flange = pybullet.getLinkState(ARM, JOINTS[-1], computeForwardKinematics=True)[4]
    return -math.dist(flange, [0.55, 0.1, task[2]])
