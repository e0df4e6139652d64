"""Draws a standing body from three sides, as the simulators see it."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon
from scipy.spatial import ConvexHull

from monet_ros.arrays import Floats
from monet_ros.bodies.body import Body, Leg, Link
from monet_ros.bodies.reading.solids import Solid, outline
from monet_ros.bodies.reading.statics import center_of_mass, origins_of
from monet_ros.plots.figures import plain

_INK, _TRUNK = "#22262b", "#8b95a1"
_COLORS = [to_hex(colormaps["tab10"](n)) for n in (0, 1, 2, 3, 4, 5, 6, 9)]


class _View(NamedTuple):
    title: str
    across: int
    upward: int
    nearer: tuple[float, float, float]
    """Towards the eye."""


_VIEWS = (
    _View("from the right", 0, 2, (0, -1, 0)),
    _View("from the front", 1, 2, (1, 0, 0)),
    _View("from above", 0, 1, (0, 0, 1)),
)
_LABELS = ("forward (m)", "left (m)", "up (m)")


def draw_body(body: Body, name: str) -> Figure:
    figure = Figure(figsize=(13, 5.6), layout="constrained")
    solids = [(points, _TRUNK) for points in _outlines(body.trunk, np.zeros(3))]
    legs = list(zip(body.legs, _COLORS, strict=False))
    for leg, color in legs:
        for hinge, origin in zip(leg.hinges, origins_of(leg), strict=True):
            solids += [(points, color) for points in _outlines(hinge.link, origin)]
    everything = np.vstack([*(points for points, _ in solids), [leg.tip for leg in body.legs]])
    middle = (everything.min(axis=0) + everything.max(axis=0)) / 2
    half = 0.58 * np.ptp(everything, axis=0).max()
    for axes, view in zip(figure.subplots(1, 3), _VIEWS, strict=True):
        seen = [view.across, view.upward]
        for points, color in sorted(solids, key=lambda solid: solid[0].mean(axis=0) @ view.nearer):
            axes.add_patch(_silhouette(points[:, seen], fc=color, ec=_INK, lw=0.4, alpha=0.45))
        for leg, color in sorted(legs, key=lambda pair: pair[0].tip @ view.nearer):
            _draw_leg(axes, view, leg, color, body.leg_length)
        _draw_ground(axes, view, body, half)
        axes.plot(*center_of_mass(body)[seen], "P", color=_INK, mec="white", ms=10, zorder=6)
        axes.set(title=view.title, xlabel=_LABELS[view.across], ylabel=_LABELS[view.upward])
        (left, right), (bottom, top) = middle[seen, None] + np.array([-half, half])
        axes.set(aspect="equal", xlim=(left, right), ylim=(bottom, top))
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(plain(f"{name}: {body.mass:.3g} kg, legs of {body.leg_length:.3f} m"))
    figure.legend(handles=_legend(body), loc="outside lower center", ncols=3, frameon=False)
    return figure


def _outlines(link: Link, origin: Floats) -> list[Floats]:
    return [outline(Solid.of(shape)) + origin for shape in link.shapes]


def _silhouette(points: Floats, **style: object) -> Polygon:
    return Polygon(points[ConvexHull(points, qhull_options="QJ").vertices], **style)  # type: ignore[arg-type]


def _draw_leg(axes: Axes, view: _View, leg: Leg, color: str, leg_length: float) -> None:
    seen, origins = [view.across, view.upward], origins_of(leg)
    axes.plot(*np.vstack([origins, leg.tip])[:, seen].T, color=color, lw=2, zorder=3)
    axes.add_patch(Circle(tuple(leg.tip[seen]), leg.foot_radius, fc=color, ec=_INK, zorder=4))
    for hinge, origin in zip(leg.hinges, origins, strict=True):
        ends = origin + 0.08 * leg_length * np.outer([-1, 1], hinge.axis)
        axes.plot(*ends[:, seen].T, color=_INK, lw=1.2, zorder=4)
    axes.plot(*origins[:, seen].T, "o", mfc="white", mec=_INK, ms=5, zorder=5)


def _draw_ground(axes: Axes, view: _View, body: Body, half: float) -> None:
    if view.upward == 2:
        axes.axhspan(-body.height - 2 * half, -body.height, color="#e6e2d8", zorder=0)
    else:
        feet = np.array([leg.tip[:2] for leg in body.legs])
        axes.add_patch(_silhouette(feet, fc="#f1eee7", ec=_TRUNK, ls="--", zorder=0))


def _legend(body: Body) -> list[Line2D]:
    legs = [
        Line2D([], [], color=color, lw=3, label=plain(", ".join(h.name[:30] for h in leg.hinges)))
        for leg, color in zip(body.legs, _COLORS, strict=False)
    ]
    return [
        *legs,
        Line2D([], [], color=_INK, marker="o", mfc="white", label="a hinge and its axis"),
        Line2D([], [], color=_INK, marker="P", ls="", label="the centre of mass"),
    ]
