"""What is left of a body that has faults."""

import numpy as np
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.bodies.assembly import Assembly, Part
from monet_ros.bodies.body import Body, Link, Point, Shape
from monet_ros.bodies.faults import Faults


def assemble(body: Body, faults: Faults) -> Assembly:
    """The links of one body, with its payload, without those that are lost."""
    parts, first = [], 0
    for leg_number, leg in enumerate(body.legs):
        for depth, hinge in enumerate(leg.hinges):
            number, link = first + depth, hinge.link
            if faults.lost[number]:
                break
            if depth == len(leg.hinges) - 1:
                link = shortened(link, leg.foot, float(faults.length[number]))
            elif faults.lost[number + 1] and not link.shapes:
                stump = ball(leg.hinges[depth + 1].position, leg.knee_radius)
                link = link.model_copy(update={"shapes": (stump,)})
            parts.append(
                Part(
                    hinge.model_copy(update={"link": link}),
                    number,
                    parent=number - 1 if depth else None,
                    leg=leg_number,
                    strength=float(faults.strength[number]),
                    locked_at=float(faults.angle[number]) if faults.locked[number] else None,
                )
            )
        first += len(leg.hinges)
    trunk = body.trunk.model_copy(update={"mass": body.trunk.mass + body.payload})
    return Assembly(trunk, tuple(parts), np.array(faults.angle), body.leg_length)


def ball(center: Point, radius: float) -> Shape:
    return Shape(kind="sphere", position=center, half_size=(radius, radius, radius))


def shortened(link: Link, foot: Point, share: float) -> Link:
    """A last link whose foot is at `share` of its offset. It is as thick as it was."""
    if share == 1:
        return link
    along = np.divide(foot, np.linalg.norm(foot))
    squeeze = np.eye(3) - (1 - share) * np.outer(along, along)
    spread = np.trace(link.inertia) / 2 * np.eye(3) - link.inertia  # the mass's second moments
    spread = share * squeeze @ spread @ squeeze
    return Link(
        name=link.name,
        mass=share * link.mass,
        center=(squeeze @ link.center).tolist(),
        inertia=(np.trace(spread) * np.eye(3) - spread).tolist(),
        shapes=tuple(_shortened_shape(shape, np.array(foot), share) for shape in link.shapes),
    )


def _shortened_shape(shape: Shape, foot: Floats, share: float) -> Shape:
    def moved(points: Floats) -> Floats:
        """What lies beyond the foot's centre moves as that does, so the foot keeps its form."""
        return points - (1 - share) * np.outer((points @ foot / (foot @ foot)).clip(0, 1), foot)

    axes = Rotation.from_quat(shape.orientation).as_matrix()
    if shape.kind == "hull":
        points = moved(np.array(shape.points) @ axes.T + shape.position)
        return Shape(kind="hull", points=points.tolist())
    half_size, center = list(shape.half_size), np.array(shape.position)
    lengthwise = int(np.abs(foot @ axes).argmax())
    if shape.kind == "box" or (shape.kind != "sphere" and lengthwise == 2):
        ends = moved(center + np.outer([-1, 1], half_size[lengthwise] * axes[:, lengthwise]))
        center = ends.mean(axis=0)
        half_size[lengthwise] = float((ends[1] - center) @ axes[:, lengthwise])
    else:
        (center,) = moved(center[None])
    return shape.model_copy(
        update={"position": tuple(center.tolist()), "half_size": tuple(half_size)}
    )
