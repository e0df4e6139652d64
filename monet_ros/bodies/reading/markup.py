"""Parses XML as ROS's tools do, to which an undeclared prefix is no fault."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from monet_ros.errors import InputError
from monet_ros.limits import MOST_URDF_DEPTH


def parse_xml(text: str, name: str) -> Element:
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MOST_URDF_DEPTH:
            raise InputError(f"{name} nests its tags past the limit of {MOST_URDF_DEPTH}")
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{name} declares an XML entity. Use a xacro property in its place")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        line = error.lineno + text[: len(text) - len(text.lstrip())].count("\n")
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}: line {line} is not XML ({cause})") from None
    return builder.close()
