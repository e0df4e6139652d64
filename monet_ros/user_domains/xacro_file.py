"""Expands a user's xacro or URDF for a task. This runs the file's code, so it is for workers."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any
from xml.dom import minidom
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.errors import InputError, unknown_name
from monet_ros.inputs.text import decode, read_bytes
from monet_ros.limits import MOST_MACRO_CALLS, MOST_URDF_BYTES
from monet_ros.user_domains.packages import Packages

_ABSENT = "/package-not-found/"
"""Stands for a package that is not there, which matters only if something in it is needed."""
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

    @classmethod
    def at(
        cls, path: Path, home: Path, fixed: Mapping[str, str], packages: Mapping[str, Path]
    ) -> "XacroFile":
        """For a process whose working folder is `home`."""
        if not os.path.isfile(home / path):  # noqa: PTH113 (Path's raises on long names)
            raise InputError(f"there is no robot file {home / path}")
        for name, folder in packages.items():
            if not os.path.isdir(home / folder):  # noqa: PTH112
                raise InputError(f"packages: {name} is at {home / folder}, which is no folder")
        relative = os.path.relpath(home / path, home)
        folders = {name: os.path.relpath(home / folder, home) for name, folder in packages.items()}
        return cls(relative, Packages(relative, folders), dict(fixed))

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
        text = "".join(read_text(Path(file)) for file in [self.path, *sorted(self.includes)])
        mentioned = re.findall(
            r"""\barg[ (]+['"]?([\w.-]+)[)'"]|:arg\s[^>]*?name=['"]([^'"]+)""", text
        )
        self.arguments = {used or declared: "" for used, declared in mentioned}
        known = {name: str(value) for name, value in defaults.items() if name not in self.fixed}
        self.arguments |= known | dict.fromkeys(lacking, "")
        for name in sorted({*self.fixed, *(task.keys() - set(added))} - self.arguments.keys()):
            choices = [*self.arguments, *(added if name in task else ())]
            raise unknown_name(f"argument of {Path(self.path).name},", name, choices)

    def robot(self, task: Mapping[str, float]) -> Element:
        """Its links, joints and materials. Parameters that are not its arguments are ignored."""
        given = {name: repr(value) for name, value in task.items() if name in self.arguments}
        urdf = self._expand(self.fixed | given)
        # So that a mesh has one name on every machine.
        urdf = re.sub(f'"(file://)?{_ABSENT}', '"package://', urdf)
        for package in self.packages.folders:
            folder = re.escape(str(self.packages.folder(package)))
            urdf = re.sub(f'"(file://)?{folder}/', f'"package://{package}/', urdf)
        return ElementTree.fromstring(urdf)

    def _expand(self, arguments: dict[str, str]) -> str:
        import xacro

        try:
            with _patched(xacro, self._find):
                document = xacro.process_file(self.path, mappings=arguments)
        except InputError:
            raise
        except Exception as error:  # xacro lets through whatever an expression raises
            raise self._explained(error) from None
        self.includes.update(os.path.relpath(file) for file in xacro.all_includes)
        # Other tools' tags mean nothing here, and often hold this machine's paths.
        for node in list(document.documentElement.childNodes):
            if node.nodeName not in _KEPT:
                document.documentElement.removeChild(node)
        if len(urdf := document.toxml()) > MOST_URDF_BYTES:
            raise InputError(f"{self.path} expands past the limit of {MOST_URDF_BYTES / 1e6:g} MB")
        return urdf

    def _find(self, package: str) -> str:
        return str(self.packages.folder(package) or _ABSENT + package)

    def _explained(self, error: Exception) -> InputError:
        text = " ".join(str(error).split())
        if absent := re.search(f"{_ABSENT}([^/ ]+)/?([^ ']*)", text):
            return InputError(
                f"{self.path} needs {absent[2]}, but there is no package {absent[1]}. Source the "
                "workspace that has it, give its folder under `packages`, or turn that part off "
                "under `arguments`"
            )
        if undefined := re.search(r"Undefined substitution argument (\S+)", text):
            return _Undefined(self.path, undefined[1])
        if "recursion" in text:
            return InputError(f"{self.path}: a macro or an include uses itself without end")
        return InputError(f"{self.path}: {text:.400}")


class _Undefined(InputError):
    def __init__(self, path: str, name: str) -> None:
        super().__init__(f"{path}: the argument {name} has no default. Give it under `arguments`")
        self.name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (str(self),)


def read_text(path: Path) -> str:
    return decode(read_bytes(path, MOST_URDF_BYTES), path)


@contextmanager
def _patched(xacro: Any, find: Any) -> Iterator[None]:
    """Its own $(find) needs a sourced workspace, it reads only the locale's encoding, and it
    expands macros for as long as there is memory.
    """
    from xacro import substitution_args

    def parse(given: object, filename: str | None = None) -> Any:
        if given is None and filename and Path(filename).is_file():
            return minidom.parseString(_well_formed(read_text(Path(filename)), filename))
        return own_parse(given, filename)

    def call_macro(*arguments: Any) -> bool:
        if arguments[0].tagName.startswith("xacro:") and next(calls) > MOST_MACRO_CALLS:
            raise ValueError(f"its macros are called past the limit of {MOST_MACRO_CALLS:,} times")
        return own_call(*arguments)

    substitution_args._eval_find = substitution_args._eval_dict["find"] = find
    own_parse, own_call, calls = xacro.parse, xacro.handle_macro_call, count(1)
    xacro.parse, xacro.handle_macro_call = parse, call_macro
    try:
        yield
    finally:
        xacro.parse, xacro.handle_macro_call = own_parse, own_call


@lru_cache(64)
def _well_formed(text: str, name: str) -> str:
    """Without comments, and with every prefix declared, as old files leave them out."""
    root = parse_xml(text, name)
    if root.tag in ("sdf", "mujoco"):
        raise InputError(f"{name} holds <{root.tag}>, not a URDF's <robot>. Export it as URDF")
    names = [name for tag in root.iter() for name in (tag.tag, *tag.attrib) if ":" in name]
    for prefix in sorted({name.partition(":")[0] for name in names} - {"xml", "xmlns"}):
        root.attrib.setdefault(f"xmlns:{prefix}", f"http://www.ros.org/wiki/{prefix}")
    root.attrib.pop("xmlns", None)
    for tag in root.iter():  # xacro refuses these even if the argument is given
        tag[:] = [child for child in tag if child.tag != "xacro:arg" or "default" in child.attrib]
    return ElementTree.tostring(root, encoding="unicode")


def as_text(robot: Element) -> str:
    ElementTree.indent(robot)
    return ElementTree.tostring(robot, encoding="unicode") + "\n"
