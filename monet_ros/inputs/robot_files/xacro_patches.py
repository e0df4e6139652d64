"""Makes xacro fit for a stranger's file on a machine with no workspace.

As it comes, its $(find) needs a sourced workspace, it reads only the locale's encoding, it warns at
every expansion, and it expands for as long as there is memory.
"""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any
from xml.dom import minidom
from xml.etree import ElementTree

from monet_ros.bodies.reading.markup import parse_xml
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.xacro_limits import PastLimit, bounded_eval, time_limit
from monet_ros.inputs.text import decode, read_bytes
from monet_ros.limits import MOST_MACRO_CALLS, MOST_URDF_BYTES, MOST_XACRO_SECONDS

ABSENT = "/package-not-found/"
"""Stands for the folder of a package that is not there."""

_OF_OTHER_TOOLS = ("gazebo", "transmission")
_NO_SUBSTITUTION = re.compile(r"(?<!\$)\$(?=\((?!(find|arg|env|optenv|eval) |cwd\)|dirname\)))")
_NO_EXPRESSION = re.compile(r"(?<!\$)\$(?=\{\w*\})")
_DEFINITIONS = ("xacro:arg", "xacro:include", "xacro:macro", "xacro:property")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")


@contextmanager
def patched_xacro(
    path: str, find: Callable[[str], str], left_out: set[str], keeps_control: bool
) -> Iterator[Any]:
    """Includes from absent packages are skipped with their macros, and noted in `left_out`."""
    import xacro
    from xacro import substitution_args

    own_parse, own_call, own_text = xacro.parse, xacro.handle_macro_call, xacro.eval_text
    calls, characters = count(1), 0

    def parse(given: object, filename: str | None = None) -> Any:
        if given is None and filename and filename.startswith(ABSENT):
            left_out.add(filename.removeprefix(ABSENT))
            return minidom.parseString("<robot/>")
        if given is None and filename and Path(filename).exists():
            text = read_text(Path(filename))
            return minidom.parseString(
                _well_formed(text, filename, filename == path, keeps_control)
            )
        return own_parse(given, filename)

    def call_macro(node: Any, *scopes: Any) -> bool:
        if node.tagName.startswith("xacro:") and next(calls) > MOST_MACRO_CALLS:
            raise PastLimit(f"its macros are called past the limit of {MOST_MACRO_CALLS:,} times")
        try:
            return own_call(node, *scopes)
        except xacro.XacroException as error:
            if not (left_out and str(error) == f"unknown macro name: {node.tagName}"):
                raise
            node.parentNode.removeChild(node)
            return True

    def eval_text(text: str, symbols: Any) -> Any:
        nonlocal characters
        value = own_text(text, symbols)
        if (characters := characters + len(str(value))) > MOST_URDF_BYTES:
            raise PastLimit(f"it expands past the limit of {MOST_URDF_BYTES / 1e6:g} MB")
        return value

    changes = {
        "parse": parse,
        "handle_macro_call": call_macro,
        "eval_text": eval_text,
        "safe_eval": _eval_without_builtins,
        "open": lambda name: io.StringIO(read_text(Path(name))),  # for load_yaml
        "warning": lambda *_, **__: None,
        "print_location": lambda *_: None,
    }
    with (
        _changed(vars(xacro), changes),
        _changed(vars(substitution_args), {"_eval_find": find, "eval": bounded_eval}),
        _changed(substitution_args._eval_dict, {"find": find}),
        time_limit(MOST_XACRO_SECONDS),
    ):
        yield xacro


def read_text(path: Path) -> str:
    if not path.exists():
        path.stat()  # xacro lets an optional include be absent if this is the error
    if not path.is_file():  # a pipe would never answer
        raise InputError(f"{path} is not a file")
    data = read_bytes(path, MOST_URDF_BYTES)
    # Editors save as UTF-8 and leave the declaration as it was, so that counts only second.
    if (declared := _DECLARED_ENCODING.match(data)) and "\ufffd" in data.decode(errors="replace"):
        with suppress(LookupError, ValueError):
            if codecs.encode("<?xml", declared[1].decode()) == b"<?xml":
                data = data.decode(declared[1].decode()).encode()
    return decode(data, path)


def _eval_without_builtins(source: str, names: dict[str, Any], local_names: Any = None) -> Any:
    dict.update(names, __builtins__={})
    return bounded_eval(source, names, local_names)


@contextmanager
def _changed(names: dict[str, Any], changes: dict[str, Any]) -> Iterator[None]:
    with ExitStack() as undo:
        for name, value in changes.items():
            if name in names:
                undo.callback(names.__setitem__, name, names[name])
            else:
                undo.callback(names.pop, name)
            names[name] = value
        yield


@lru_cache(64)
def _well_formed(text: str, name: str, is_first: bool, keeps_control: bool) -> str:
    """Without comments, and with every prefix declared, as old files leave them out."""
    root = parse_xml(text, name)
    if root.tag == "sdf":
        raise InputError(f"{name} is SDF, which cannot be read. Export it as URDF or MJCF")
    if is_first and root.tag.rpartition(":")[2] != "robot" and root.find("link") is None:
        raise InputError(f"{name} holds <{root.tag:.60}>, and neither a <robot> nor a <mujoco>")
    names = [name for tag in root.iter() for name in (tag.tag, *tag.attrib) if ":" in name]
    if is_first and not any(name.startswith("xacro:") for name in names):
        _keep_dollars(root)
    for prefix in sorted({name.partition(":")[0] for name in names} - {"xml", "xmlns"}):
        root.attrib.setdefault(f"xmlns:{prefix}", f"http://www.ros.org/wiki/{prefix}")
    root.attrib.pop("xmlns", None)
    for tag in root.iter():  # xacro refuses these even if the argument is given
        tag[:] = [child for child in tag if child.tag != "xacro:arg" or "default" in child.attrib]
    # These are dropped later, so what they need of a workspace or an environment must not matter.
    for tag in root.findall(".//ros2_control//*"):
        tag[:] = [child for child in tag if child.tag != "param"]
    dropped = _OF_OTHER_TOOLS if keeps_control else (*_OF_OTHER_TOOLS, "ros2_control")
    for tag in [tag for tag in root.iter() if tag.tag in dropped]:
        if not any(inner.tag in _DEFINITIONS for inner in tag.iter()):
            tag.clear()
    return ElementTree.tostring(root, encoding="unicode")


def _keep_dollars(root: ElementTree.Element) -> None:
    """In a plain URDF they are part of a name, but for the substitutions that exporters leave."""
    for tag in root.iter():
        for key, text in tag.items():
            text = _NO_SUBSTITUTION.sub("$$", text)
            tag.set(
                key, _NO_EXPRESSION.sub("$$", text) if key in ("name", "link", "joint") else text
            )
