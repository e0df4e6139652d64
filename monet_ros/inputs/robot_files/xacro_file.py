"""Expands a robot's xacro, URDF or MJCF into a URDF. This runs its code, so it is for workers."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.bodies.reading.notes import listed
from monet_ros.errors import InputError, unknown_name
from monet_ros.inputs.numbers import parse_real
from monet_ros.inputs.robot_files.mjcf_model import compile_mjcf
from monet_ros.inputs.robot_files.origins import convert_quaternions, unread_attributes
from monet_ros.inputs.robot_files.packages import Packages
from monet_ros.inputs.robot_files.xacro_limits import PastLimit
from monet_ros.inputs.robot_files.xacro_patches import ABSENT, patched_xacro, read_text
from monet_ros.limits import MOST_URDF_BYTES

_TRUTHS = {"false": 0.0, "true": 1.0}
_LENGTHS = {"xyz": ("origin",), "size": ("box",)} | dict.fromkeys(
    ("radius", "length"), ("sphere", "cylinder", "capsule")
)
_KEPT = ("link", "joint", "material")


@dataclass
class XacroFile:
    """Paths count from the working folder, so that the files can move to another machine."""

    path: str
    packages: Packages
    fixed: dict[str, str] = field(default_factory=dict)
    """The arguments that the config sets."""
    arguments: dict[str, str] = field(default_factory=dict)
    """Those that it declares, with their defaults."""
    includes: set[str] = field(default_factory=set)
    left_out: set[str] = field(default_factory=set)
    """Includes from packages that are not there, as PACKAGE/FILE."""
    scale: float = 1.0
    """Metres for each of its units of length."""
    _latest: tuple[dict[str, str], str] | None = field(default=None, init=False, repr=False)
    """An expansion with its arguments. Tasks that differ only in payload share it."""
    _keeps_control: bool = field(default=True, init=False, repr=False)
    """Whether its <ros2_control> tags can be expanded here."""
    _unread: set[str] = field(default_factory=set, init=False, repr=False)
    _mjcf: tuple[str, list[str]] | None = field(default=None, init=False, repr=False)
    """If it is one: its URDF, and what is doubtful about it."""

    @classmethod
    def at(
        cls,
        path: Path,
        home: Path,
        fixed: Mapping[str, str],
        packages: Mapping[str, Path],
        scale: float | None = None,
    ) -> "XacroFile":
        """For a process whose working folder is `home`."""
        if not os.path.isfile(home / path):  # noqa: PTH113 (Path's raises on long names)
            raise InputError(f"there is no robot file {home / path}")
        for name, folder in packages.items():
            if not os.path.isdir(home / folder):  # noqa: PTH112
                raise InputError(f"packages: {name} is at {home / folder}, which is no folder")
        relative = os.path.relpath(home / path, home)
        folders = {name: os.path.relpath(home / folder, home) for name, folder in packages.items()}
        return cls(relative, Packages(relative, folders), dict(fixed), scale=scale or 1.0)

    def read_arguments(self, task: Mapping[str, float], added: tuple[str, ...]) -> None:
        """Learn what the file declares. Refuse a parameter that it lacks, unless it is `added`."""
        if both := task.keys() & self.fixed.keys():
            raise InputError(f"{min(both)} is under both parameters and arguments; keep one")
        defaults, lacking = dict(self.fixed), set[str]()
        while True:
            try:
                self._expand(defaults)  # xacro adds each default, as it computes it
                break
            except _Undefined as error:
                if error.name not in task.keys() - lacking:
                    raise InputError(str(error)) from None
                lacking.add(error.name)
                defaults = self.fixed | {name: repr(task[name]) for name in lacking}
        files = [] if self._mjcf else [self.path, *sorted(self.includes)]
        text = "".join(read_text(Path(file)) for file in files)
        mentioned = re.findall(
            r"""\barg[ (]+['"]?([\w.-]+)[)'"]|:arg\s[^>]*?name=['"]([^'"]+)""", text
        )
        self.arguments = {used or declared: "" for used, declared in mentioned}
        known = {name: str(value) for name, value in defaults.items() if name not in self.fixed}
        self.arguments |= known | dict.fromkeys(lacking, "")
        for name in sorted({*self.fixed, *(task.keys() - set(added))} - self.arguments.keys()):
            choices = [*self.arguments, *(added if name in task else ())]
            raise unknown_name(f"argument of {Path(self.path).name},", name, choices)

    def default(self, name: str) -> float | None:
        """Of an argument, if it is a number or a truth."""
        text = self.arguments.get(name, "").strip().lower()
        with suppress(ValueError):
            return _TRUTHS[text] if text in _TRUTHS else parse_real(text)
        return None

    def doubts(self) -> list[str]:
        doubts = [
            f"{file} is left out with its macros, as there is no package {package}. If it adds "
            "more than a light sensor, give the package's folder under `packages`"
            for package, _, file in (name.partition("/") for name in sorted(self.left_out))
        ]
        if self._unread:
            doubts.append(f"{listed(sorted(self._unread))}: URDF has no such attribute. Mend it")
        return doubts + (self._mjcf[1] if self._mjcf else [])

    def robot(self, task: Mapping[str, float]) -> Element:
        """Its links, joints and materials. Parameters that are not its arguments are ignored."""
        given = {name: self._text(name, task[name]) for name in task if name in self.arguments}
        if not self._latest or self._latest[0] != given:
            self._latest = given, self._expand(self.fixed | given)
        urdf = self._latest[1]
        # So that a mesh has one name on every machine.
        urdf = re.sub(f'"(file://)?{ABSENT}', '"package://', urdf)
        for package in self.packages.folders:
            folder = re.escape(str(self.packages.folder(package)))
            urdf = re.sub(f'"(file://)?{folder}/', f'"package://{package}/', urdf)
        robot = parse_xml(urdf, self.path)
        convert_quaternions(robot)
        self._unread |= unread_attributes(robot)
        if self.scale != 1:
            _rescale(robot, self.scale)
        return robot

    def _text(self, name: str, value: float) -> str:
        """A file may compare a truth as text."""
        default = self.arguments[name].strip()
        if default.lower() not in _TRUTHS:
            return repr(value)
        return str(value >= 0.5) if default.istitle() else str(value >= 0.5).lower()

    def _expand(self, arguments: dict[str, str]) -> str:
        self._mjcf = self._mjcf or self._read_as_mjcf()
        if self._mjcf:
            return self._mjcf[0]
        try:
            with patched_xacro(self.path, self._find, self.left_out, self._keeps_control) as xacro:
                document = xacro.process_file(self.path, mappings=arguments)
                # Other tools' tags mean nothing here, and often hold this machine's paths.
                root = document.documentElement
                for node in [node for node in root.childNodes if not _is_kept(node)]:
                    root.removeChild(node)
                urdf = root.toxml()
        except InputError:
            raise
        except PastLimit as error:
            raise InputError(f"{self.path}: {error}") from None
        except Exception as error:  # xacro lets through whatever an expression raises
            if self._keeps_control:  # such a tag may need a workspace, and is only nice to have
                self._keeps_control = False
                return self._expand(arguments)
            raise self._explained(error) from None
        self.includes.update(map(os.path.relpath, filter(os.path.isfile, xacro.all_includes)))
        if len(urdf) > MOST_URDF_BYTES:
            raise InputError(f"{self.path} expands past the limit of {MOST_URDF_BYTES / 1e6:g} MB")
        return urdf

    def _read_as_mjcf(self) -> tuple[str, list[str]] | None:
        text = read_text(Path(self.path))
        if "<mujoco" not in text or (root := parse_xml(text, self.path)).tag != "mujoco":
            return None
        from monet_ros.inputs.robot_files.mjcf_robot import urdf_of

        try:
            compiled = compile_mjcf(root, self.packages)
        except PastLimit as error:
            raise InputError(f"{self.path}: {error}") from None
        self.includes |= compiled.sources
        return as_text(urdf_of(compiled)), compiled.doubts

    def _find(self, package: str) -> str:
        return str(self.packages.folder(package) or ABSENT + package)

    def _explained(self, error: Exception) -> InputError:
        text = " ".join(str(error).split())[:2000]
        text = re.sub(r"<class '[\w.]+'>: (?:(.+) (?=\1))?", "", text)  # xacro says it twice
        if undefined := re.search(r"Undefined substitution argument (\S+)", text):
            return _Undefined(self.path, undefined[1])
        skipped = " ".join(ABSENT + name for name in sorted(self.left_out))
        if absent := re.search(f"{ABSENT}([^/ ]+)/?([^ ']*)", f"{text} {skipped}"):
            return InputError(
                f"{self.path} needs {absent[2]}, but there is no package {absent[1]}. Source the "
                "workspace that has it, give its folder under `packages`, or turn that part off "
                "under `arguments`"
            )
        if missing := re.search(r"No such file or directory: '(.*?)'", text):
            return InputError(f"{self.path} needs {missing[1]:.300}, which is not there")
        if isinstance(getattr(error, "exc", error), MemoryError):
            return InputError(f"{self.path}: an expression needs more memory than there is")
        if "recursion" in text:
            return InputError(f"{self.path}: a macro or an include uses itself without end")
        return InputError(f"{self.path}: {text or type(error).__name__:.400}")


class _Undefined(InputError):
    def __init__(self, path: str, name: str) -> None:
        super().__init__(f"{path}: the argument {name} has no default. Give it under `arguments`")
        self.name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (str(self),)


def _is_kept(node: Any) -> bool:
    return node.nodeName in _KEPT or (node.nodeName == "ros2_control" and node.hasChildNodes())


def multiply(tag: Element, key: str, factor: float, default: str = "") -> None:
    """Each number of an attribute. What is no number is left for the reader to refuse."""
    with suppress(ValueError):
        if words := tag.get(key, default).split():
            tag.set(key, " ".join(f"{float(word) * factor:.12g}" for word in words))


def _rescale(robot: Element, scale: float) -> None:
    for tag in robot.iter():
        for key in (key for key, tags in _LENGTHS.items() if tag.tag in tags):
            multiply(tag, key, scale)
    for mesh in robot.iter("mesh"):
        multiply(mesh, "scale", scale, default="1 1 1")
    for inertia in robot.iter("inertia"):
        for key in inertia.attrib:
            multiply(inertia, key, scale**2)
    for limit in robot.findall("joint[@type='prismatic']/limit"):
        for key in ("lower", "upper", "velocity"):
            multiply(limit, key, scale)


def as_text(robot: Element) -> str:
    ElementTree.indent(robot)
    return ElementTree.tostring(robot, encoding="unicode") + "\n"
