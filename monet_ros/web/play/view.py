"""The playground's 3D scene. The ground moves under the robot, so the user keeps the camera."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import viser
from scipy.spatial.transform import Rotation

from monet_ros.arrays import Floats
from monet_ros.physics.pose import Frame
from monet_ros.physics.staircase import Staircase
from monet_ros.physics.terrain import Terrain
from monet_ros.web.meshes import Color, Mesh, joined
from monet_ros.web.play.playground import Playground
from monet_ros.web.visual_model import FAULT_COLOR, Limb, VisualModelBuilder

_CHOSEN_COLOR = (20, 170, 60)
_GROUND_COLORS = np.linspace((120, 130, 146), (225, 229, 236), 6).astype(int)  # by height
_STEP_COLORS = (214, 202, 178), (176, 164, 142)  # in turn, so that each step shows
_EYE = np.array([0.55, -0.75, 0.36])
_FOLLOWING = 0.15  # of the way to the robot, in each frame
_NARROW = 0.7  # width over height
_WXYZ = [3, 0, 1, 2]


class _Drawn(NamedTuple):
    limb: Limb
    frame: viser.FrameHandle
    meshes: list[tuple[viser.MeshHandle, Color]]
    """Each with the colour that it has while it is neither broken nor chosen."""


class View:
    def __init__(
        self,
        server: viser.ViserServer,
        playground: Playground,
        visuals: VisualModelBuilder,
        choose: Callable[[str], None],
    ) -> None:
        """`choose` gets the name of the joint whose link was clicked."""
        self._scene, self._playground, self._choose = server.scene, playground, choose
        body = playground.design.nominal
        self._joints = [hinge.name for hinge in body.hinges]
        reach = max(np.linalg.norm(leg.tip) for leg in body.legs)
        self._target, self._eye = np.array([0, 0, 0.5 * body.height]), 4.6 * reach * _EYE
        server.initial_camera.look_at = self._target
        server.initial_camera.position = self._target + self._eye
        server.initial_camera.fov = 0.75
        self._server, self._phones = server, set[int]()
        # The usual lighting takes seconds a frame where a browser has no graphics card.
        self._scene.configure_environment_map(None)
        self._scene.add_light_hemisphere("/sky", ground_color=(150, 150, 150), intensity=1.6)
        self._world = self._scene.add_frame("/world", show_axes=False)
        self._center = np.zeros(3)
        self._terrain: Terrain | None = None
        self._limbs = self._add_limbs(visuals.build({}))
        self._marks: dict[str, viser.IcosphereHandle] = {}

    def show(self, chosen: str) -> None:
        playground = self._playground
        frame, terrain = playground.rig.frame(playground.task), playground.rig.world.terrain
        if terrain is not self._terrain:
            self._scene.remove_by_name("/world/ground")
            self._terrain, self._ground = terrain, self._add_ground(terrain)
            self._scene.remove_by_name("/world/stairs")
            if terrain.staircase:
                self._add_stairs(terrain.staircase)
        below = terrain.on_plane(playground.rig.position[:2])
        if terrain.staircase:
            below[2] += terrain.staircase.ramp_height(below)
        self._center += _FOLLOWING * (below - self._center)
        self._world.position = -self._center
        self._ground.position = terrain.patch_center(self._center)
        self._pose(frame)
        self._paint(chosen)
        self._make_room_for_the_panel()

    def _make_room_for_the_panel(self) -> None:
        """On a phone it covers the lower three fifths, so the camera backs off and looks down."""
        for number, client in self._server.get_clients().items():
            if number not in self._phones and client.camera.aspect < _NARROW:
                self._phones.add(number)
                client.camera.position = self._target + 2 * self._eye
                client.camera.look_at = self._target - (0, 0, 0.5 * np.linalg.norm(self._eye))

    def _add_limbs(self, limbs: list[Limb]) -> list[_Drawn]:
        paths: dict[int | None, str] = {None: "/world/robot"}
        drawn = []
        for limb in limbs:
            if limb.joint is not None:  # by number, as a user's names may hold a slash
                paths[limb.joint] = f"{paths[limb.parent]}/{limb.joint}"
            path = paths[limb.joint]
            frame = self._scene.add_frame(path, show_axes=False, position=limb.position)
            meshes = [
                (self._add_mesh(f"{path}/mesh{number}", mesh, color, limb.joint), color)
                for number, (color, mesh) in enumerate(_by_color(limb).items())
            ]
            drawn.append(_Drawn(limb, frame, meshes))
        return drawn

    def _add_mesh(self, path: str, mesh: Mesh, color: Color, joint: int | None) -> viser.MeshHandle:
        handle = self._scene.add_mesh_simple(
            path, mesh.points, mesh.faces, color=color, flat_shading=True, side="double"
        )
        if joint is not None:
            handle.on_click(lambda _: self._choose(self._joints[joint]))
        return handle

    def _add_ground(self, terrain: Terrain) -> viser.SceneNodeHandle:
        if terrain.bumps:
            ground, mesh = self._scene.add_frame("/world/ground", show_axes=False), _bumps(terrain)
            levels = len(_GROUND_COLORS) * mesh.points[mesh.faces, 2].mean(axis=1) // terrain.bumps
            for level, color in enumerate(_GROUND_COLORS):
                part = f"{ground.name}/{level}", mesh.points, mesh.faces[levels == level]
                self._scene.add_mesh_simple(*part, color=color, flat_shading=True)
            return ground
        return self._scene.add_grid(
            "/world/ground",
            width=4 * terrain.tile_size,
            height=4 * terrain.tile_size,
            cell_size=2 * terrain.spacing,
            section_size=8 * terrain.spacing,
            section_color=(170, 178, 190),
            fade_distance=terrain.tile_size,
            shadow_opacity=0.25,
        )

    def _add_stairs(self, staircase: Staircase) -> None:
        stairs = self._scene.add_frame("/world/stairs", show_axes=False)
        for number, (center, half_size) in enumerate(staircase.boxes()):
            # Only what is above the ground, as the grid hides nothing.
            top = center[2] + half_size[2]
            self._scene.add_box(
                f"{stairs.name}/{number}",
                _STEP_COLORS[number % 2],
                (2 * half_size[0], 2 * half_size[1], staircase.rise),
                position=(center[0], center[1], top - staircase.rise / 2),
                wxyz=staircase.turn.as_quat()[_WXYZ],
            )

    def _pose(self, frame: Frame) -> None:
        (_, trunk, _), *others = self._limbs
        trunk.position, trunk.wxyz = frame.position, np.take(frame.orientation, _WXYZ)
        turns = [d.limb.axis * (frame.joint_positions[d.limb.joint] - d.limb.rest) for d in others]
        for drawn, turn in zip(others, Rotation.from_rotvec(turns).as_quat(), strict=True):
            drawn.frame.wxyz = turn[_WXYZ]

    def _paint(self, chosen: str) -> None:
        """viser sends only what has changed."""
        faults, broken = self._playground.rig.faults, {f.joint for f in self._playground.faults}
        for limb, frame, meshes in self._limbs:
            if limb.joint is None:
                continue
            name = self._joints[limb.joint]
            paint = FAULT_COLOR if name in broken else _CHOSEN_COLOR if name == chosen else None
            for mesh, color in meshes:
                mesh.color, mesh.visible = paint or color, not faults.lost[limb.joint]
            if name in broken and name not in self._marks:
                radius = 0.08 * self._playground.design.nominal.leg_length
                self._marks[name] = self._scene.add_icosphere(
                    f"{frame.name}/mark", radius, FAULT_COLOR, subdivisions=2
                )
            elif name in self._marks and name not in broken:
                self._marks.pop(name).remove()


def _by_color(limb: Limb) -> dict[Color, Mesh]:
    groups: dict[Color, list[Mesh]] = {}
    for mesh, pose, color in limb.pieces:
        points = mesh.points @ pose[:3, :3].T + pose[:3, 3]
        groups.setdefault(color, []).append(Mesh(points, mesh.faces))
    return {color: joined(meshes) for color, meshes in groups.items()}


def _bumps(terrain: Terrain) -> Mesh:
    heights: Floats = terrain.bumps * terrain.patch()
    side = len(heights)
    x, y = np.meshgrid(*[terrain.spacing * (np.arange(side) - side // 2)] * 2)
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1, 1)
    faces = corners + np.array([[0, 1, side + 1], [0, side + 1, side]])
    return Mesh(np.dstack([x, y, heights]).reshape(-1, 3), faces.reshape(-1, 3))
