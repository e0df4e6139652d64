import os
from pathlib import Path

import pytest

from monet_ros import InputError
from monet_ros.inputs.robot_files import xacro_patches
from monet_ros.inputs.robot_files.xacro_file import XacroFile


@pytest.fixture
def expand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def expand(body, **task):
        Path("robot.xacro").write_text(f"<robot>{body}</robot>")
        file = XacroFile.at(Path("robot.xacro"), tmp_path, {}, {})
        file.read_arguments(task, ())
        return [link.get("name") for link in file.robot(task)]

    return expand


def link(expression):
    return f'<link name="${{{expression}}}"/>'


def doubled(tag):
    """Forty levels, each twice the one before."""
    return "".join(tag.format(n + 1, n) for n in range(40))


@pytest.mark.parametrize(
    "body",
    [
        link("9**9**9"),
        link("1 &lt;&lt; 10**10"),
        link("'a' * 10**10"),
        link("python.sum(python.range(10**12))"),
        link("factorial(10**8)"),
        link("len([0 for a in range(99999) for b in range(99999)])"),
        '<link name="$(eval 9**9**9)"/>',
        '<xacro:property name="p0" value="ab"/>'
        + doubled('<xacro:property name="p{0}" value="${{p{1}}}${{p{1}}}"/>')
        + link("p40"),
        link("xacro.load_yaml('aliases.yaml')"),
    ],
    ids=range(9),
)
def test_a_huge_expression_is_refused(expand, body):
    Path("aliases.yaml").write_text("a0: &a0 [1]\n" + doubled("a{0}: &a{0} [*a{1}, *a{1}]\n"))
    with pytest.raises(InputError, match="an expression passes the limit"):
        expand(body)


def test_usual_expressions_keep_their_values_and_print_nothing(expand, capfd):
    body = '<xacro:property name="pi" value="3"/><link name="$(eval 2 * 3)"/>'
    assert expand(body + link("[2**x * pi + 1 for x in python.range(3)][2]")) == ["6", "13"]
    assert capfd.readouterr() == ("", "")


def test_an_expansion_without_end_is_cut_short(expand, monkeypatch):
    monkeypatch.setattr(xacro_patches, "MOST_XACRO_SECONDS", 0.3)
    for n in range(40):
        include = f'<xacro:include filename="{n + 1}.xacro"/>'
        Path(f"{n}.xacro").write_text(f"<robot>{2 * include}</robot>")
    Path("40.xacro").write_text("<robot/>")
    with pytest.raises(InputError, match=r"longer than the limit of 0\.3 s"):
        expand('<xacro:include filename="0.xacro"/>')


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("robot.xacro", "uses itself without end"),
        ("absent.xacro", r"needs absent\.xacro, which is not there"),
        ("pipe", "is not a file"),
        ("entities.xacro", "declares an XML entity"),
    ],
)
def test_an_include_that_cannot_be_read_is_named(expand, name, message):
    os.mkfifo("pipe")
    Path("entities.xacro").write_text('<!DOCTYPE robot [<!ENTITY a "b">]><robot/>')
    with pytest.raises(InputError, match=message):
        expand(f'<xacro:include filename="{name}"/>')


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1251"])
def test_includes_and_yaml_read_the_same_in_any_encoding(expand, encoding):
    part = '<?xml version="1.0" encoding="windows-1251"?>\r\n<robot><link name="нога"/></robot>'
    Path("part.xacro").write_bytes(part.encode(encoding))
    Path("sizes.yaml").write_bytes("# нога\r\nshin: 0.1\r\n".encode(encoding))
    body = '<xacro:include filename="part.xacro"/>' + link("xacro.load_yaml('sizes.yaml').shin")
    assert expand(body) == ["нога", "0.1"]


def test_an_argument_whose_default_is_a_truth_gets_one(expand):
    body = '<xacro:arg name="tail" default="true"/><link name="tail_$(arg tail)"/>'
    assert expand(body, tail=0.0) == ["tail_false"]


def test_what_only_other_tools_need_does_not_matter(expand):
    needs = "$(env NOT_SET) $(arg port) ${xacro.load_yaml('$(find absent)/a.yaml')}"
    body = f'<gazebo>{needs}</gazebo><ros2_control name="{needs}"/>'
    body += '<gazebo><xacro:property name="kept" value="7"/></gazebo>'
    assert expand(body + link("kept")) == ["7"]


def test_a_cause_is_given_once_and_without_a_class(expand):
    with pytest.raises(InputError) as refusal:
        expand('<link name="$(eval 1 / 0)"/>')
    assert str(refusal.value) == "robot.xacro: division by zero"
