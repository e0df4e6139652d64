"""Decides, from a `robot` domain's nominal body, what to put right in its file."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from monet_ros.bodies import meshes
from monet_ros.bodies.named_servos import NAMED_SERVOS
from monet_ros.bodies.reading.choices import by_joint, matches
from monet_ros.bodies.reading.masses import (
    LIGHT_SHARE,
    NEGLIGIBLE_SHARE,
    TRUNK_SHARE,
    find_mass_correction,
)
from monet_ros.bodies.reading.model import millimetres_doubt
from monet_ros.bodies.reading.notes import Notes, listed
from monet_ros.bodies.reading.servo_figures import SLOWEST
from monet_ros.bodies.reading.tags import HINGES
from monet_ros.bodies.reading.tree import Tree
from monet_ros.domains.forms import RobotForm
from monet_ros.domains.sine_robot.urdf import DEFAULT_EFFORT, RobotFile
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.mesh_files import MeshFiles
from monet_ros.limits import MOST_MESH_BYTES
from monet_ros.physics.markup import hull_file

_PLACEHOLDER_MASS = 1e-4  # kg
_QUICK_BYTES, _SMALL_BYTES = 1_000_000, 20_000  # of all meshes, which each trial loads; of one
_LARGEST_MESH, _LARGEST_SHARE = 5.0, 50  # m; times the skeleton
_MILLIMETRE = 1e-3


def mend_joints(file: RobotFile, form: RobotForm, tree: Tree, notes: Notes) -> None:
    file.torque_share = form.torque_share or 1.0
    for name, (lower, upper) in by_joint("limits", form.limits, tree.movable).items():
        file.limits[name] = {"lower": lower, "upper": upper}
    for name, choices in matches("servo", form.servo, tree.movable).items():
        figures: dict[str, float | str] = {}
        for choice in choices:
            if unused := choice.keys() - {"name", "torque", "speed"}:
                raise InputError(
                    f"servo: `robot` has ideal motors, with no {min(unused)}. Give only torque "
                    "and speed, or use `legged` in place of `robot`"
                )
            figures |= (
                NAMED_SERVOS[str(choice["name"])].servo.model_dump() if "name" in choice else {}
            )
            figures |= choice
        for figure, key in (("torque", "effort"), ("speed", "velocity")):
            if figure in figures:
                file.limits.setdefault(name, {})[key] = float(figures[figure])
    for name, joint in tree.movable.items():
        effort = max(file.limits.get(name, {}).get("effort", joint.effort), 0) or DEFAULT_EFFORT
        # It was tuned to calm Gazebo, and makes PyBullet shake.
        if joint.kind in HINGES and joint.damping * SLOWEST >= effort:
            file.undamped.add(name)
    if file.undamped:
        names = listed(name for name in tree.movable if name in file.undamped)
        notes.remarks.append(f"{names}: the damping would stall the motor, so it is left out")


def mend_shapes(file: RobotFile, tree: Tree, last_hinges: Iterable[str], notes: Notes) -> None:
    """A robot needs shapes, and so does the end of each leg."""
    ends = [tree.carried(tree.joints[hinge].child, ()) for hinge in last_hinges]
    for part in (list(tree.links), *ends):
        if not any(tree.links[name].collisions for name in part):
            file.drawn |= {name for name in part if tree.links[name].visuals}
    if file.drawn:
        names = listed(name for name in tree.links if name in file.drawn)
        notes.remarks.append(f"{names}: no collision shape, so the visual is used")
    solid = file.drawn | {name for name, link in tree.links.items() if link.collisions}
    if bare := [part[0] for part in ends if solid.isdisjoint(part)]:
        notes.doubts.append(f"{listed(bare)}: a leg's end has no shape. Give it a <collision>")


def mend_masses(file: RobotFile, form: RobotForm, tree: Tree, leg: float, notes: Notes) -> None:
    """`leg` is the length of a leg, or a guess at it."""
    filed = {name: tree.links[name].mass for name in tree.carried(tree.root, ())}
    total = sum(filed.values())
    solid = [name for name in filed if tree.links[name].collisions or name in file.drawn]
    fixed = tree.carried(tree.root, tree.movable)
    if total <= _PLACEHOLDER_MASS * len(filed) and solid:
        if weight := form.mass or find_mass_correction(total, leg, None, notes).total:
            trunk = next((name for name in fixed if name in solid), tree.root)
            others = {*solid, *(joint.child for joint in tree.movable.values())} - {trunk}
            file.masses = {name: (1 - TRUNK_SHARE) * weight / len(others) for name in others}
            file.masses[trunk] = TRUNK_SHARE * weight
        return
    file.mass_scale = form.mass / total if form.mass and total else 1.0
    if sum(filed[name] for name in fixed) < NEGLIGIBLE_SHARE * total and set(fixed) & set(solid):
        notes.doubts.append(f"the trunk, {tree.root}, has no mass. Give it an <inertial>")
    light = LIGHT_SHARE * file.mass_scale * total
    for joint in tree.movable.values():
        # PyBullet cannot move a joint that carries next to nothing.
        if sum(filed[name] for name in tree.carried(joint.child, ())) < NEGLIGIBLE_SHARE * total:
            file.masses[joint.child] = light
    if file.masses:
        notes.remarks.append(f"{listed(file.masses)}: no mass, so {light:.2g} kg is used")


def pack_meshes(
    file: RobotFile, bodies: list[Element], found: MeshFiles, size: float, notes: Notes
) -> dict[str, str]:
    """The collision meshes by name, with hulls for those that PyBullet is slow or unable to read.

    `size` is that of the robot's skeleton.
    """
    uses = [
        [(link.get("name", ""), mesh) for link in body for mesh in link.findall("collision//mesh")]
        for body in bodies
    ]
    paths = {mesh.get("filename", ""): Path() for body in uses for _, mesh in body}
    for name in paths:
        if not (path := found.path(name)):
            raise InputError(
                f"the collision mesh {name} is not at that path. Mend it, or say where under "
                "`packages`"
            )
        paths[name] = path
    sizes = {name: path.stat().st_size for name, path in paths.items()}
    is_slow = sum(sizes[mesh.get("filename", "")] for _, mesh in uses[0]) > _QUICK_BYTES
    contents = {}
    for name, path in sorted(paths.items()):
        if (is_slow and sizes[name] > _SMALL_BYTES) or not _suits_pybullet(path):
            if (hull := found.hull(name)) is None:
                raise InputError(f"the collision mesh {name} is of no use, as {found.fault(name)}")
            file.mesh_names[name] = f"{name}.obj"
            contents[f"{name}.obj"] = hull_file(hull).encode()
        else:
            contents[name] = path.read_bytes()
            if found.hull(name) is None:
                notes.doubts.append(f"the mesh {name} may be of no use, as {found.fault(name)}")
    if sum(map(len, contents.values())) > MOST_MESH_BYTES:
        raise InputError(f"its collision meshes pass the limit of {MOST_MESH_BYTES / 1e6:g} MB")
    if file.mesh_names:
        names = listed(paths[name].name for name in file.mesh_names)
        notes.remarks.append(f"{names}: replaced by a convex hull, which loads quickly")
    _scale_millimetres(file, uses[0], found, size, notes)
    return {name: meshes.pack(content) for name, content in contents.items()}


def _scale_millimetres(
    file: RobotFile, uses: list[tuple[str, Element]], found: MeshFiles, size: float, notes: Notes
) -> None:
    links = []
    for link, mesh in uses:
        name, scale = mesh.get("filename", ""), mesh.get("scale", "")
        if (hull := found.hull(name)) is not None:
            extent = np.ptp(hull * np.array(scale.split() or 1, dtype=float), axis=0).max()
            if extent > max(_LARGEST_MESH, _LARGEST_SHARE * size):
                file.mesh_scales[name, scale] = _MILLIMETRE
                links.append(link)
    if links:
        notes.doubts.append(millimetres_doubt(links))


def _suits_pybullet(path: Path) -> bool:
    """It reads STL only in the binary form, whose size follows from its count of triangles."""
    if path.suffix.lower() != ".stl":
        return path.suffix.lower() in (".obj", ".dae")
    with path.open("rb") as stream:
        triangles = int.from_bytes(stream.read(84)[80:], "little")
    return path.stat().st_size == 84 + 50 * triangles
