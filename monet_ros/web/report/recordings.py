"""The walks of a report, with the bodies that made them, in the form that its script plays."""

import base64
import json
import shlex
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.physics.build import Build
from monet_ros.physics.robots import build, joint_names
from monet_ros.web.meshes import Mesh
from monet_ros.web.report.footfalls import footfalls
from monet_ros.web.report.getting_up import NODE, GetUpSection
from monet_ros.web.report.survey import Survey, TaskResult
from monet_ros.web.report.walks import FRAME_SECONDS, Walk
from monet_ros.web.visual_model import FAULT_COLOR, Limb, VisualModelBuilder

_WIDEST = 32_000  # of the 16-bit numbers that tracks and meshes are kept in


def recordings(
    survey: Survey, visuals: VisualModelBuilder, archive_name: str, getting_up: GetUpSection | None
) -> dict[str, Any]:
    """Bodies share most of their limbs, and limbs their meshes, so each is written once."""
    limbs: dict[str, int] = {}
    meshes: dict[Mesh, int] = {}
    gaits: dict[int, dict[str, Any]] = {}
    for case in survey.walked:
        space, robot = survey.archive.space, survey.robot
        task = space.named(space.row(case.task))
        names, built = joint_names(robot, task), build(robot, task)
        texts = [json.dumps(_limb(limb, meshes)) for limb in visuals.build(task)]
        walks = {"adapted": case.adapted, "unadapted": case.unadapted}
        gaits[case.node] = {
            "title": case.title,
            "command": _command(survey, case, archive_name),
            "limbs": [limbs.setdefault(text, len(limbs)) for text in texts],
            "hurt": [names.index(fault.joint) for fault in case.faults],
            **{key: walk and _walk(survey, task, built, walk) for key, walk in walks.items()},
        }
    whole = build(survey.robot, survey.whole.task)
    if getting_up:
        shown = _walk(survey, survey.whole.task, whole, walk := getting_up.recording)
        seconds = len(walk.track) * FRAME_SECONDS
        shown["verdict"] = "gives up" if walk.fell else f"stands after {seconds:.1f} s"
        words = {"title": "the whole robot gets up", "command": "", "unadapted": None}
        gaits[NODE] = gaits[survey.whole.node] | words | {"adapted": shown}
    centers, radii = whole.assembly.outline(whole.assembly.idle)
    return {
        "gaits": gaits,
        "first": _typical(survey).node,
        "limbs": [json.loads(text) for text in limbs],
        "meshes": [_mesh(mesh) for mesh in meshes],
        "radius": float(np.max(np.linalg.norm(centers, axis=1) + radii)),
        "center": _trunk_origin(whole).tolist(),
        "seconds": survey.course.seconds,
        "frameSeconds": FRAME_SECONDS,
        "faultColor": FAULT_COLOR,
    }


def _typical(survey: Survey) -> TaskResult:
    """The page opens on the fault at which adapting gains the median."""
    gains = {
        number: survey.kept(case.adapted) - survey.kept(case.unadapted)
        for number, case in enumerate(survey.walked)
        if case.faults and case.adapted and case.unadapted
    }
    ranked = sorted(gains, key=gains.__getitem__)
    return survey.walked[ranked[len(ranked) // 2]] if ranked else survey.whole


def _command(survey: Survey, case: TaskResult, archive_name: str) -> str:
    space, course = survey.archive.space, survey.course
    values = [f"{name}={value!r}" for name, value in space.departures(space.row(case.task)).items()]
    flags = ["--physics", course.engine, "--seconds", f"{course.seconds:g}"]
    return shlex.join(["monet", "walk", archive_name, *values, *flags])


def _walk(survey: Survey, task: dict[str, float], built: Build, walk: Walk) -> dict[str, Any]:
    verdict = f"{walk.speed:.2f} m/s, {survey.kept(walk):.0%}"
    if walk.fell or walk.dragged:
        seconds = (len(walk.track) - 1) * FRAME_SECONDS
        verdict = f"falls after {seconds:.1f} s" if walk.fell else "drags its trunk"
    return {
        "verdict": verdict,
        "track": _packed(walk.track),
        "feet": [
            [leg, np.flatnonzero(np.diff(is_down, prepend=False, append=False)).tolist()]
            for leg, is_down in footfalls(survey.robot, task, built, walk.track)
        ],
    }


def _limb(limb: Limb, meshes: dict[Mesh, int]) -> dict[str, Any]:
    pieces = [
        [meshes.setdefault(mesh, len(meshes)), color, _rounded(pose[:3])]
        for mesh, pose, color in limb.pieces
    ]
    arrays = {"position": _rounded(limb.position), "axis": _rounded(limb.axis)}
    return limb._asdict() | arrays | {"pieces": pieces}


def _mesh(mesh: Mesh) -> dict[str, Any]:
    return {"points": _packed(mesh.points), "faces": _base64(mesh.faces.astype("<u2"))}


def _trunk_origin(built: Build) -> Floats:
    """In the root link's frame."""
    return -Rotation.from_quat(built.root_orientation).apply(built.root_position, inverse=True)


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.4g}") if abs(value) > 1e-9 else 0 for value in values.ravel().tolist()]


def _packed(rows: Floats) -> dict[str, Any]:
    rows = np.nan_to_num(rows)
    steps = [float(f"{top / _WIDEST:.3g}") or 1.0 for top in np.abs(rows).max(axis=0).tolist()]
    return {"steps": steps, "data": _base64(np.rint(rows / steps).astype("<i2"))}


def _base64(array: np.ndarray) -> str:
    return base64.b64encode(array.tobytes()).decode()
