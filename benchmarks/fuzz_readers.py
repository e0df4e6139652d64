"""Fuzz a reader of users' files. Anything but a result or an InputError is a finding.

Needs atheris.
Usage: python -m benchmarks.fuzz_readers table|config|archive|urdf|xacro|mjcf -max_total_time=120
"""

import io
import logging
import os
import random
import re
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris
import gymnasium
import numpy as np
import openpyxl

FUZZED = [
    f"monet_ros.{name}" for name in ("inputs", "archive", "bodies", "domains", "search.config")
]

with atheris.instrument_imports(include=FUZZED):
    from monet_ros import Archive, InputError, optimize
    from monet_ros.bodies.reading.choices import Choices
    from monet_ros.bodies.reading.morphology_inference import infer_morphology
    from monet_ros.bodies.reading.tree import Tree
    from monet_ros.domains.built_in import get_domain
    from monet_ros.domains.sine_robot.urdf import RobotFile
    from monet_ros.inputs.robot_files.xacro_file import XacroFile, as_text
    from monet_ros.inputs.tables import read_table
    from monet_ros.resources import shipped
    from monet_ros.search.config import read_config

SPACE = get_domain("archery").space
ODD_WORDS = (
    b"0 0 0 1 -1 1e-300 1e-9 1e11 -1e11 inf nan 3.14159265 fixed prismatic ${1/0} $(".split()
)


def table_samples(_: Path) -> list[bytes]:
    array, sheet, book = io.BytesIO(), io.BytesIO(), openpyxl.Workbook()
    np.save(array, np.array([[10.0, 1], [20, -2]]))
    for row in (["distance", "wind"], [10, 1]):
        book.active.append(row)
    book.save(sheet)
    texts = [
        "distance,wind\n10,1\n20,-2\n",
        'Shots\n;"Distance (m)";wind\n0;10,5;1\n',
        "# distance wind\n1e1 2\n",
    ]
    return [
        array.getvalue(),
        sheet.getvalue(),
        *(t.encode(e) for t in texts for e in ("utf-8", "utf-16")),
    ]


def config_samples(_: Path) -> list[bytes]:
    return [path.read_bytes() for path in shipped("config").glob("[ep]*/*.yaml")]


def archive_samples(scratch: Path) -> list[bytes]:
    optimize("archery", tasks=5, evaluations=50, algorithm="monet").save(scratch)
    return [scratch.read_bytes()]


def xacro_samples(_: Path) -> list[bytes]:
    files = [*shipped("urdf").glob("*.xacro"), *shipped("config").glob("*/*.xacro")]
    return [path.read_text().encode(encoding) for path in files for encoding in ("utf-8", "utf-16")]


def urdf_samples(_: Path) -> list[bytes]:
    return [as_text(opened(path).robot({})).encode() for path in shipped("urdf").glob("*.xacro")]


def mjcf_samples(_: Path) -> list[bytes]:
    ant = Path(gymnasium.__file__).parent / "envs/mujoco/assets/ant.xml"
    return [ant.read_text().encode(encoding) for encoding in ("utf-8", "utf-16")]


def read_mjcf(path: Path) -> None:
    infer_morphology(as_text(opened(path).robot({})), {}.get, Choices())


def opened(path: Path) -> XacroFile:
    file = XacroFile.at(path, Path.cwd(), {}, {})
    file.read_arguments({}, ())
    return file


def read_xacro(path: Path) -> None:
    file = opened(path)
    Tree(as_text(file.robot({})))
    RobotFile(file).urdf({"payload": 1})


def read_urdf(path: Path) -> None:
    infer_morphology(path.read_text(errors="replace"), {}.get, Choices())


def mutate_values(sound: list[bytes], data: bytes, most: int, seed: int) -> bytes:
    """Mostly of attributes and whole lines, as random bytes seldom leave the XML whole."""
    rng = random.Random(seed)
    if rng.random() < 0.2:
        return atheris.Mutate(data, most)
    data = rng.choice([data, *sound])
    values = re.findall(rb'="([^"]*)"', data)
    if not values or rng.random() < 0.2:
        return b"".join(line for line in data.splitlines(True) if rng.random() > 0.005)
    old = rng.choice(values)
    words = [rng.choice(ODD_WORDS) if rng.random() < 0.7 else word for word in old.split()]
    new = rng.choice([b" ".join(words), b" ".join(words), rng.choice(values)])
    return data.replace(b'"%s"' % old, b'"%s"' % new, rng.choice([1, 2, -1]))[:most]


READERS = {
    "urdf": (urdf_samples, read_urdf),
    "xacro": (xacro_samples, read_xacro),
    "mjcf": (mjcf_samples, read_mjcf),
    "table": (table_samples, lambda path: read_table(path, SPACE)),
    "config": (config_samples, read_config),
    "archive": (
        archive_samples,
        lambda path: Archive.load(path).lookup({"distance": 9, "wind": 0}),
    ),
}


def main() -> None:
    logging.disable()
    samples, read = READERS[sys.argv[1]]
    corpus = Path(tempfile.mkdtemp())
    scratch = Path(f"/proc/self/fd/{os.memfd_create('input')}")
    for number, sample in enumerate(sound := samples(corpus / "0")):
        (corpus / str(number)).write_bytes(sample)

    def try_one(data: bytes) -> None:
        scratch.write_bytes(data)
        with suppress(InputError):
            read(scratch)

    is_xml = sys.argv[1] in ("urdf", "xacro", "mjcf")
    mutator = {"custom_mutator": partial(mutate_values, sound)} if is_xml else {}
    flags = ["-seed=1", "-timeout=10", *["-cross_over=0"] * is_xml, *sys.argv[2:]]
    atheris.Setup([sys.argv[0], str(corpus), *flags], try_one, **mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
