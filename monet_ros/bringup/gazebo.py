"""A Gazebo world with the robot as it was scored, under the archive's servo law."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import yaml
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import hull_faces
from monet_ros.bodies.body import GRAVITY, Body, Hinge, Link, Shape
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.faulty_body import assemble
from monet_ros.physics.markup import numbers, roll_pitch_yaw_of
from monet_ros.physics.world import FLAT

WORLD, BRIDGE = "gazebo.sdf", "gazebo_bridge.yaml"

_STEP, _SENSOR_RATE = 0.001, 200
_SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
    "imu": "Imu",
}
_TOPICS = {
    "clock": ("rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS"),
    "joint_states": ("sensor_msgs/msg/JointState", "gz.msgs.Model", "GZ_TO_ROS"),
    "imu": ("sensor_msgs/msg/Imu", "gz.msgs.IMU", "GZ_TO_ROS"),
    "joint_trajectory": (
        "trajectory_msgs/msg/JointTrajectory",
        "gz.msgs.JointTrajectory",
        "ROS_TO_GZ",
    ),
}
_COLORS = {"trunk": "0.16 0.42 0.72 1", "leg": "0.27 0.3 0.35 1", "ground": "0.8 0.8 0.8 1"}


def gazebo_files(body: Body, root_link: str) -> dict[str, str]:
    """By name. A shape that is a convex hull gets a file of its own."""
    files: dict[str, str] = {}
    sdf = Element("sdf", version="1.9")
    world = SubElement(sdf, "world", name="flat")
    _add(world, gravity=numbers([0, 0, -GRAVITY]))
    _add(
        SubElement(world, "physics", name="steps", type="ignored"),
        max_step_size=_STEP,
        real_time_factor=1,
    )
    for file, name in _SYSTEMS.items():
        _plugin(world, file, name)
    _add(
        SubElement(world, "light", name="sun", type="directional"),
        direction="-0.4 0.2 -0.9",
        cast_shadows="true",
    )
    _add_ground(world)
    _add_robot(SubElement(world, "model", name="robot"), body, root_link, files)
    indent(sdf)
    keys = ("ros_topic_name", "gz_topic_name", "ros_type_name", "gz_type_name", "direction")
    bridge = [dict(zip(keys, (t, f"/{t}", *rest), strict=True)) for t, rest in _TOPICS.items()]
    return files | {
        WORLD: f'<?xml version="1.0"?>\n{tostring(sdf, encoding="unicode")}\n',
        BRIDGE: yaml.safe_dump(bridge, sort_keys=False),
    }


def _add_ground(world: Element) -> None:
    link = SubElement(
        _add(SubElement(world, "model", name="ground"), static="true"), "link", name="ground"
    )
    for tag in _collision_and_visual(link, "plane", "ground"):
        _add(SubElement(SubElement(tag, "geometry"), "plane"), normal="0 0 1", size="200 200")


def _add_robot(model: Element, body: Body, root_link: str, files: dict[str, str]) -> None:
    _add(model, pose=numbers([0, 0, body.height + 0.01 * body.leg_length, 0, 0, 0]))
    trunk = body.trunk.model_copy(update={"mass": body.trunk.mass + body.payload})
    sensor = SubElement(
        _add_link(model, "trunk", trunk, 0 * np.eye(3), files), "sensor", name="imu", type="imu"
    )
    root = _pose(body.root_position, Rotation.from_quat(body.root_orientation))
    _add(
        sensor,
        pose=root,
        always_on="true",
        update_rate=_SENSOR_RATE,
        topic="/imu",
        gz_frame_id=root_link,
    )
    # Or its orientation would count from how it began, which may not be level.
    _add(SubElement(SubElement(sensor, "imu"), "orientation_reference_frame"), localization="ENU")
    for part in assemble(body, Faults.of(body, {})).parts:
        hinge, name = part.hinge, f"link {part.number}"
        parent = "trunk" if part.parent is None else f"link {part.parent}"
        # SDF has no armature, so a rotor's inertia goes to its link.
        rotor = hinge.servo.armature * (np.eye(3) + np.outer(hinge.axis, hinge.axis)) / 2
        at_zero = _pose(hinge.position, Rotation.from_rotvec(part.placement(0.0)[1]))
        SubElement(
            _add_link(model, name, hinge.link, rotor, files), "pose", relative_to=parent
        ).text = at_zero
        _add_joint(model, hinge, parent, name)
    _add(
        _plugin(model, "joint-state-publisher", "JointStatePublisher"),
        topic="/joint_states",
        update_rate=_SENSOR_RATE,
    )
    servos = _add(
        _plugin(model, "joint-trajectory-controller", "JointTrajectoryController"),
        topic="/joint_trajectory",
    )
    for hinge in body.hinges:
        servo = hinge.servo
        _add(servos, joint_name=hinge.name, initial_position=hinge.stand)
        # With no speeds in a trajectory, the second loop is the damping. The joint caps their sum.
        _add(servos, position_p_gain=servo.stiffness, velocity_p_gain=servo.damping)


def _add_joint(model: Element, hinge: Hinge, parent: str, child: str) -> None:
    joint = _add(
        SubElement(model, "joint", name=hinge.name, type="revolute"), parent=parent, child=child
    )
    axis, servo = _add(SubElement(joint, "axis"), xyz=numbers(hinge.axis)), hinge.servo
    _add(SubElement(axis, "limit"), lower=hinge.lower, upper=hinge.upper, effort=servo.torque)
    _add(SubElement(axis, "dynamics"), damping=servo.drag, friction=servo.friction)


def _add_link(
    model: Element, name: str, link: Link, rotor: Floats, files: dict[str, str]
) -> Element:
    element, inertia = SubElement(model, "link", name=name), np.add(link.inertia, rotor)
    inertial = _add(
        SubElement(element, "inertial"), pose=numbers([*link.center, 0, 0, 0]), mass=link.mass
    )
    moments = {f"i{'xyz'[i]}{'xyz'[j]}": inertia[i, j] for i in range(3) for j in range(i, 3)}
    _add(SubElement(inertial, "inertia"), **moments)
    for number, shape in enumerate(link.shapes):
        if shape.kind == "hull":
            files[f"gazebo_hull_{len(files)}.obj"] = _mesh_file(np.array(shape.points))
        for tag in _collision_and_visual(
            element, str(number), "trunk" if name == "trunk" else "leg"
        ):
            _add(tag, pose=_pose(shape.position, Rotation.from_quat(shape.orientation)))
            _add_geometry(SubElement(tag, "geometry"), shape, next(reversed(files), ""))
    return element


def _mesh_file(points: Floats) -> str:
    """Their convex hull in the OBJ format. Gazebo's physics crashes on one with no normals."""
    faces = hull_faces(points)
    a, b, c = np.moveaxis(points[faces], 1, 0)
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    faces, normals = faces[areas > 0], normals[areas > 0] / areas[areas > 0, None]
    lines = [f"v {numbers(point)}" for point in points] + [f"vn {numbers(n)}" for n in normals]
    lines += [f"f {a}//{n} {b}//{n} {c}//{n}" for n, (a, b, c) in enumerate(faces + 1, 1)]
    return "\n".join(lines) + "\n"


def _collision_and_visual(link: Element, name: str, color: str) -> tuple[Element, Element]:
    collision, visual = (
        SubElement(link, tag, name=f"{tag} {name}") for tag in ("collision", "visual")
    )
    friction = SubElement(SubElement(SubElement(collision, "surface"), "friction"), "ode")
    _add(friction, mu=FLAT.friction, mu2=FLAT.friction)
    _add(SubElement(visual, "material"), ambient=_COLORS[color], diffuse=_COLORS[color])
    return collision, visual


def _add_geometry(geometry: Element, shape: Shape, hull: str) -> None:
    radius, _, half_length = shape.half_size
    if shape.kind == "hull":
        _add(SubElement(geometry, "mesh"), uri=hull)
    elif shape.kind == "box":
        _add(SubElement(geometry, "box"), size=numbers(np.multiply(2, shape.half_size)))
    else:
        length = {} if shape.kind == "sphere" else {"length": 2 * half_length}
        _add(SubElement(geometry, shape.kind), radius=radius, **length)


def _plugin(parent: Element, file: str, name: str) -> Element:
    return SubElement(
        parent, "plugin", filename=f"gz-sim-{file}-system", name=f"gz::sim::systems::{name}"
    )


def _pose(position: tuple[float, ...], turn: Rotation) -> str:
    return numbers([*position, *roll_pitch_yaw_of(turn)])


def _add(element: Element, /, **children: str | float) -> Element:
    for tag, value in children.items():
        SubElement(element, tag).text = value if isinstance(value, str) else numbers([value])
    return element
