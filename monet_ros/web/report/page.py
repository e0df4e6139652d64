"""Puts a report's sections, data, style and script into one file."""

import base64
import hashlib
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import OutputFile, find_archive
from monet_ros.archive.servo_heat import heat_verdict, joint_heats
from monet_ros.domains.legged.from_archive import from_archive
from monet_ros.errors import InputError
from monet_ros.extras import require_numba
from monet_ros.physics.robots import robot_from
from monet_ros.web.meshes import MeshFinder
from monet_ros.web.report import run_section, survey
from monet_ros.web.report.agreement import Agreement
from monet_ros.web.report.fault_sections import FaultSections
from monet_ros.web.report.getting_up import NODE, GetUpSection
from monet_ros.web.report.joint_map import JointMap
from monet_ros.web.report.recordings import recordings
from monet_ros.web.visual_model import VisualModelBuilder

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("raster.js", "viewport.js", "player.js", "task_map.js", "page.js")
_TRIANGLES_A_MESH = 4_000


def write_report(
    archive_path: Path,
    output: Path,
    *,
    gaits: int | None = None,
    meshes: Path | None = None,
    workers: int | None = None,
    show_progress: Callable[[float], None] = lambda _: None,
) -> None:
    """`archive_path` may also be a shipped archive's name. At most `gaits` are walked.

    `meshes` is the folder of the robot's meshes, and `show_progress` gets the share of walks done.
    """
    if output.suffix.lower() not in (".html", ".htm") or output.is_dir():
        raise InputError(f"a report is a web page, and {output} is not one. Give a FILE.html")
    path = find_archive(archive_path)
    archive = Archive.load(path)
    finder = MeshFinder(archive, path, meshes, _TRIANGLES_A_MESH)
    to_type = str(archive_path.absolute() if archive_path.is_file() else archive_path)
    with OutputFile(output) as file:
        values: dict[str, Any] = {"archive": archive, "name": archive_path.name, "survey": None}
        data: dict[str, Any] = {"lookup": shlex.join(["monet", "lookup", to_type])}
        if archive.robot and archive.filled.any():
            found = _surveyed(archive, gaits, workers, show_progress)
            values |= _robot_sections(found)
            data["robot"] = recordings(
                found,
                VisualModelBuilder(found.robot, finder),
                to_type,
                values["getting_up"],
            )
            finder.warn_of_missing()
        if not archive.has_legged_robot:
            data["tasks"] = run_section.task_map(archive, data.get("robot", {}).get("gaits", ()))
        values["curve"] = run_section.curve_picture(archive, archive_path.name)
        values["graph"] = run_section.graph_picture(archive)
        file.replace(_render(values | {"data": data}).encode(errors="replace"))


def _surveyed(
    archive: Archive, gaits: int | None, workers: int | None, show: Callable[[float], None]
) -> survey.Survey:
    if archive.has_legged_robot:  # refuse here what each worker would
        require_numba()
        from_archive(archive)
    return survey.Survey.of(archive, robot_from(archive.robot), gaits, workers, show)


def _robot_sections(found: survey.Survey) -> dict[str, Any]:
    values: dict[str, Any] = {"survey": found, "agreement": Agreement.of(found), "faults": None}
    values["getting_up"] = GetUpSection.of(found.archive)
    if found.archive.has_legged_robot:
        design = from_archive(found.archive).robots.design
        values |= {
            "body": design.nominal,
            "faults": FaultSections(found),
            "joint_map": JointMap.of(design.nominal),
            "servos": (heats := joint_heats(found.archive, found.whole.node)),
            "verdict": heats and heat_verdict(heats),
        }
    return values


def _render(values: dict[str, Any]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {"percent": "{:.0%}".format, "grouped": "{:,}".format}
    environment.globals |= {
        "ENGINES": survey.ENGINE_NAMES,
        "GETTING_UP": NODE,
        "SLOWEST": survey.SLOWEST,
        "MOST_FALLS": survey.MOST_FALLS,
    }
    script = "\n".join((_ASSETS / name).read_text("utf-8") for name in _SCRIPTS)
    return environment.get_template("page.html.jinja").render(
        values,
        style=Markup((_ASSETS / "style.css").read_text("utf-8")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
