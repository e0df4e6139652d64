"""The robot of a compiled MJCF, as a URDF.

What a URDF cannot say of a joint goes into an <mjcf> tag there: its servo, and its home angle.
"""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.reading.frames import turning
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.mjcf_model import CompiledMjcf
from monet_ros.physics.markup import numbers, roll_pitch_yaw_of

_JOINT, _GEOM, _EQUALITY = mujoco.mjtJoint, mujoco.mjtGeom, mujoco.mjtEq
_HOME_KEYS = ("home", "stand", "standing")


@np.errstate(all="ignore")  # a number that is not finite is refused by name
def urdf_of(compiled: CompiledMjcf) -> Element:
    """Of the body with the most joints under it. The floor and other objects are left out."""
    model = compiled.model
    if not model.njnt:
        raise InputError("it has no <joint>. Is it a part that another file includes?")
    root = int(np.bincount(model.body_rootid[model.jnt_bodyid]).argmax())
    robot, frames = Element("robot", name=model.body(root).name or "robot"), dict[int, Floats]()
    for body in np.flatnonzero(model.body_rootid == root).tolist():
        # A URDF's link has its origin on its joint's axis.
        frames[body] = np.eye(4) if body == root else _add_joints(robot, model, body, frames)
        _add_link(robot, compiled, body, _inverse(frames[body]))
    _couple(robot, model, set(frames))
    return robot


def _add_joints(robot: Element, model: Any, body: int, frames: dict[int, Floats]) -> Floats:
    """Returns its link's frame in the body's. Each joint but the last gets a link of its own."""
    parent, link = int(model.body_parentid[body]), _link_name(model, body)
    placed = _inverse(frames[parent]) @ _pose(model.body_pos[body], model.body_quat[body])
    joints, above = np.flatnonzero(model.jnt_bodyid == body).tolist(), _link_name(model, parent)
    if not joints:
        _add_joint(robot, f"{link} weld", "fixed", above, link, placed)
    frame = np.eye(4)
    for joint in joints:
        name, kind = _joint_name(model, joint), int(model.jnt_type[joint])
        if kind not in (int(_JOINT.mjJNT_HINGE), int(_JOINT.mjJNT_SLIDE)):
            raise InputError(f"{name:.100} is a ball joint. Give a hinge for each of its motors")
        child = link if joint == joints[-1] else f"{name} link"
        if child != link:
            SubElement(robot, "link", name=child)
        frame, at_zero = _pose(model.jnt_pos[joint]), np.eye(4)
        axis, drawn_at = model.jnt_axis[joint], model.qpos0[model.jnt_qposadr[joint]]
        if kind == int(_JOINT.mjJNT_SLIDE):
            urdf_kind, at_zero[:3, 3] = "prismatic", -drawn_at * axis
        else:
            urdf_kind = "revolute" if model.jnt_limited[joint] else "continuous"
            at_zero[:3, :3] = turning(axis, -drawn_at)
        tag = _add_joint(robot, name, urdf_kind, above, child, placed @ frame @ at_zero)
        SubElement(tag, "axis", xyz=numbers(axis))
        _add_drive(tag, model, joint)
        placed, above = _inverse(frame), child
    return frame


def _add_joint(
    robot: Element, name: str, kind: str, parent: str, child: str, origin: Floats
) -> Element:
    tag = SubElement(robot, "joint", name=name, type=kind)
    SubElement(tag, "parent", link=parent)
    SubElement(tag, "child", link=child)
    _add_origin(tag, origin)
    return tag


def _add_drive(tag: Element, model: Any, joint: int) -> None:
    dof, is_direct = model.jnt_dofadr[joint], model.actuator_trntype <= 1  # of a joint
    actuators = np.flatnonzero(is_direct & (model.actuator_trnid[:, 0] == joint)).tolist()
    torque, stiffness, damping = sum((_servo(model, n) for n in actuators), np.zeros(3))
    if model.jnt_actfrclimited[joint]:
        torque = min(torque or np.inf, np.abs(model.jnt_actfrcrange[joint]).min())
    limits = {"effort": torque if np.isfinite(torque) else 0, "velocity": 0}
    if model.jnt_limited[joint]:
        limits |= dict(zip(("lower", "upper"), model.jnt_range[joint], strict=True))
    figures = {
        "torque": limits["effort"],
        "armature": model.dof_armature[dof],
        "drag": model.dof_damping[dof],
        "friction": model.dof_frictionloss[dof],
    }
    figures = {name: value for name, value in figures.items() if value > 0}
    # With neither kind of damping, it relied on the simulator's own, and gets our estimate.
    if stiffness > 0:
        figures |= {"stiffness": stiffness}
        figures |= {"damping": max(damping, 0)} if damping > 0 or "drag" in figures else {}
    if model.nkey:
        keys = [model.key(number) for number in range(model.nkey)]
        if key := next((k for k in keys if k.name.lower() in _HOME_KEYS), None):
            figures["home"] = key.qpos[model.jnt_qposadr[joint]]
    if model.nu and not len(actuators):
        figures["passive"] = 1
    for name, values in (("limit", limits), ("mjcf", figures)):
        SubElement(tag, name, {key: numbers([value]) for key, value in values.items()})


def _servo(model: Any, actuator: int) -> Floats:
    """Its torque, stiffness and damping at the joint."""
    gear, (_, by_angle, by_speed) = (
        model.actuator_gear[actuator, 0],
        model.actuator_biasprm[actuator, :3],
    )
    is_servo = model.actuator_biastype[actuator] == int(mujoco.mjtBias.mjBIAS_AFFINE)
    force = np.inf
    if model.actuator_ctrllimited[actuator] and not is_servo:
        force = (
            abs(model.actuator_gainprm[actuator, 0])
            * np.abs(model.actuator_ctrlrange[actuator]).min()
        )
    if model.actuator_forcelimited[actuator]:
        force = min(force, np.abs(model.actuator_forcerange[actuator]).min())
    torque = force * abs(gear) if gear else 0
    return np.array([torque, -by_angle * gear**2 * is_servo, -by_speed * gear**2 * is_servo])


def _couple(robot: Element, model: Any, bodies: set[int]) -> None:
    joints = {tag.get("name"): tag for tag in robot.findall("joint")}
    for number in np.flatnonzero(model.eq_active0):
        kind, first, second = (
            int(a[number]) for a in (model.eq_type, model.eq_obj1id, model.eq_obj2id)
        )
        if kind == int(_EQUALITY.mjEQ_JOINT) and _joint_name(model, first) in joints:
            other = _joint_name(model, second) if second >= 0 else ""
            SubElement(joints[_joint_name(model, first)], "mimic", joint=other)
        elif kind in (int(_EQUALITY.mjEQ_CONNECT), int(_EQUALITY.mjEQ_WELD)):
            if hasattr(model, "eq_objtype") and model.eq_objtype[number] == int(
                mujoco.mjtObj.mjOBJ_SITE
            ):
                first, second = model.site_bodyid[[first, second]]
            if {first, second} <= bodies:
                raise InputError(
                    f"an <equality> joins {_link_name(model, first)} to {_link_name(model, second)}"
                    ". A closed linkage cannot be simulated: describe each leg as one chain"
                )


def _add_link(robot: Element, compiled: CompiledMjcf, body: int, from_body: Floats) -> None:
    model = compiled.model
    link = SubElement(robot, "link", name=_link_name(model, body))
    if mass := model.body_mass[body]:
        inertial = SubElement(link, "inertial")
        _add_origin(inertial, from_body @ _pose(model.body_ipos[body], model.body_iquat[body]))
        SubElement(inertial, "mass", value=numbers([mass]))
        moments = zip(
            ("ixx", "iyy", "izz", "ixy", "ixz", "iyz"),
            [*model.body_inertia[body], 0, 0, 0],
            strict=True,
        )
        SubElement(inertial, "inertia", {name: numbers([value]) for name, value in moments})
    geoms = np.flatnonzero(model.geom_bodyid == body).tolist()
    paired = {*model.pair_geom1, *model.pair_geom2}
    solid = [g for g in geoms if model.geom_contype[g] or model.geom_conaffinity[g] or g in paired]
    for role, own in (
        ("collision", solid),
        ("visual", [g for g in geoms if g not in solid] or solid),
    ):
        for geom in own:
            for pose, kind, sizes in _shape(compiled, geom):
                tag = SubElement(link, role)
                _add_origin(
                    tag, from_body @ _pose(model.geom_pos[geom], model.geom_quat[geom]) @ pose
                )
                SubElement(SubElement(tag, "geometry"), kind, sizes)
                if role == "visual":
                    material = model.geom_matid[geom]
                    color = model.geom_rgba[geom] if material < 0 else model.mat_rgba[material]
                    paint = SubElement(tag, "material", name=f"color {numbers(color)}")
                    SubElement(paint, "color", rgba=numbers(color))


def _shape(compiled: CompiledMjcf, geom: int) -> Iterator[tuple[Floats, str, dict[str, str]]]:
    """In the geom's frame. An ellipsoid, or a mesh that has no file, becomes the box around it."""
    model, here = compiled.model, np.eye(4)
    kind, size, mesh = (
        _GEOM(int(model.geom_type[geom])),
        model.geom_size[geom],
        model.geom_dataid[geom],
    )
    if kind == _GEOM.mjGEOM_SPHERE:
        yield here, "sphere", {"radius": numbers(size[:1])}
    elif kind in (_GEOM.mjGEOM_CAPSULE, _GEOM.mjGEOM_CYLINDER):
        yield here, "cylinder", {"radius": numbers(size[:1]), "length": numbers(2 * size[1:2])}
        for end in (-1, 1) if kind == _GEOM.mjGEOM_CAPSULE else ():  # a URDF has no capsule
            yield _pose([0, 0, end * size[1]]), "sphere", {"radius": numbers(size[:1])}
    elif kind == _GEOM.mjGEOM_MESH and (file := compiled.mesh_files.get(model.mesh(mesh).name)):
        as_filed = _inverse(_pose(model.mesh_pos[mesh], model.mesh_quat[mesh]))
        yield as_filed, "mesh", {"filename": file, "scale": numbers(model.mesh_scale[mesh])}
    elif kind != _GEOM.mjGEOM_PLANE:
        center, half_size = model.geom_aabb[geom].reshape(2, 3)
        yield _pose(center), "box", {"size": numbers(2 * half_size)}


def _add_origin(tag: Element, pose: Floats) -> None:
    if not np.isfinite(pose).all():
        raise InputError("a position or an orientation in it is not finite")
    angles = roll_pitch_yaw_of(Rotation.from_matrix(pose[:3, :3]))
    SubElement(tag, "origin", xyz=numbers(pose[:3, 3]), rpy=numbers(angles))


def _pose(position: Any, wxyz: Any = (1, 0, 0, 0)) -> Floats:
    pose, turn = np.eye(4), np.zeros(9)
    mujoco.mju_quat2Mat(turn, np.asarray(wxyz, dtype=float))
    pose[:3, :3], pose[:3, 3] = turn.reshape(3, 3), position
    return pose


def _inverse(pose: Floats) -> Floats:
    inverse = np.eye(4)
    inverse[:3, :3], inverse[:3, 3] = pose[:3, :3].T, -pose[:3, 3] @ pose[:3, :3]
    return inverse


def _link_name(model: Any, body: int) -> str:
    return model.body(body).name or f"body_{body}"


def _joint_name(model: Any, joint: int) -> str:
    return model.joint(joint).name or f"joint_{joint}"
