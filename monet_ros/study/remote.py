"""Makes a study's run on a machine that shares no files with this one."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from monet_ros.domains.user_code import module_of
from monet_ros.search.config import read_config
from monet_ros.search.problem import configured_domain
from monet_ros.study.jobs import Job, Result, perform
from monet_ros.workers.home import FileBundle, Home


class JobFiles(NamedTuple):
    """The files that a job reads."""

    table: bytes | None
    home: FileBundle | None
    algorithm: FileBundle | None
    """The modules of a user's own."""


class Packer:
    """Reads each table and each domain's files once, however many jobs need them."""

    def __init__(self) -> None:
        self._packed: dict[tuple[str, ...], JobFiles] = {}

    def files(self, job: Job) -> JobFiles:
        tasks = job.options["tasks"]
        folder, algorithm = job.options.get("algorithm_folder"), job.options["algorithm"]
        key = job.domain, str(tasks), algorithm if folder else ""
        if key not in self._packed:
            home = configured_domain(read_config(job.options["domain"])).home
            is_described = isinstance(job.options["domain"], dict)  # or it is installed there
            self._packed[key] = JobFiles(
                Path(tasks).read_bytes() if isinstance(tasks, str) else None,
                home.pack() if home and is_described else None,
                Home(Path(folder), modules=(module_of(algorithm),)).pack() if folder else None,
            )
        return self._packed[key]


def perform_remotely(job: Job, files: JobFiles) -> tuple[Result, bytes | None]:
    """The result, and the archive's file if the study keeps it."""
    with tempfile.TemporaryDirectory() as scratch:
        options, archive = dict(job.options), Path(scratch, "archive.h5")
        if files.table is not None:
            options["tasks"] = Path(scratch, "tasks").with_suffix(Path(options["tasks"]).suffix)
            options["tasks"].write_bytes(files.table)
        if files.home:
            options["domain"] = options["domain"] | {
                "folder": files.home.unpack(Path(scratch, "home"))
            }
        if files.algorithm:
            options["algorithm_folder"] = files.algorithm.unpack(Path(scratch, "algorithm"))
        result = perform(job.model_copy(update={"options": options}), archive)
        return result, archive.read_bytes() if job.keeps_archive else None
