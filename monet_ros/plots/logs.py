"""Figures of a robot's logs: a calibration's fit, and the findings of a diagnosis."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from monet_ros.arrays import Floats
from monet_ros.plots.figures import plain, tidy

_MOST_LABELS = 8


def draw_fit(
    joints: Sequence[str], legs: int, times: Floats, logged: Floats, before: Floats, after: Floats
) -> Figure:
    """The last three are (times, joints): by how much each angle falls short of its target."""
    columns = math.ceil(len(joints) / legs)
    figure = Figure(figsize=(4 * columns, 1.7 * legs + 0.9), layout="constrained")
    grid = figure.subplots(legs, columns, sharex=True, squeeze=False).ravel()
    for number, (axes, joint) in enumerate(zip(grid, joints, strict=False)):
        axes.plot(times, logged[:, number], color="0.7", linewidth=3, label="the robot")
        axes.plot(times, before[:, number], color="tab:orange", linewidth=1, label="model, before")
        axes.plot(times, after[:, number], color="tab:blue", linewidth=1, label="model, after")
        axes.set_title(plain(joint), fontsize=10)
        tidy(axes)
    for axes in grid[len(joints) :]:
        axes.set_visible(False)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.supxlabel("seconds, of parts of the logs that were not fitted", fontsize=10)
    figure.supylabel("target less angle (rad)", fontsize=10)
    return figure


def draw_tracking(
    joints: Sequence[str], errors: Floats, bin_seconds: float, marks: Sequence[tuple[float, str]]
) -> Figure:
    """`errors` is (bins, joints). Each mark is a time and what was found then."""
    labels = min(len(marks), _MOST_LABELS)
    figure = Figure(figsize=(10, 0.28 * len(joints) + 0.2 * labels + 1.4), layout="constrained")
    axes, known = figure.subplots(), errors[np.isfinite(errors)]
    image = axes.imshow(
        errors.T,
        aspect="auto",
        interpolation="nearest",
        cmap="Blues",
        extent=(0, len(errors) * bin_seconds, len(joints) - 0.5, -0.5),
        vmin=0,
        vmax=np.quantile(known, 0.995) if known.size else 1,
    )
    axes.set_facecolor("0.85")
    axes.set_yticks(range(len(joints)), [plain(joint) for joint in joints], fontsize=9)
    axes.set_xlabel("seconds since the log began")
    figure.colorbar(image, label="distance from its target (rad rms)")
    for time, words in marks:
        axes.axvline(time, color="tab:red", linewidth=1)
        rows = [row for row, joint in enumerate(joints) if joint in words.split()]
        axes.plot([time] * len(rows), rows, "o", color="tab:red")
    lines = [f"{time:.1f} s: {plain(words)}" for time, words in marks[:_MOST_LABELS]]
    lines += [f"and {len(marks) - labels} more"] * (len(marks) > labels)
    axes.set_title("\n".join(lines) or "Nothing was found wrong", loc="left", fontsize=10)
    return figure
