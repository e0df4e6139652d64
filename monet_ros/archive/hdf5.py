"""The archive's file format. docs/archive-format.md describes it."""

import io
import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pydantic import TypeAdapter

from monet_ros.archive import version_2
from monet_ros.archive.checks import (
    Unreadable,
    check_consistent,
    check_self_contained,
    check_string_heaps,
)
from monet_ros.archive.contents import Cells, Contents
from monet_ros.archive.distribution import Distribution
from monet_ros.archive.gene_mapping import with_current_genes
from monet_ros.archive.get_up_checks import check_get_up
from monet_ros.archive.history import History
from monet_ros.archive.motors import Motors, Needs
from monet_ros.archive.network import Network
from monet_ros.archive.policy_checks import check_policy, policy_inputs
from monet_ros.errors import InputError
from monet_ros.gaits.feet.policy.residual_policy import ResidualPolicy
from monet_ros.gaits.get_up.motions import GetUpMotions
from monet_ros.tasks.fault_space import FaultSpace
from monet_ros.tasks.space import Parameter, TaskSpace

FORMAT = "monet_ros"
FORMAT_VERSION = 3
"""The newest that can be read. A file is marked with the oldest version that can hold it."""

_TEXTS = ("domain", "algorithm", "config", "fitness_unit", "network")
_COUNTS = ("seed", "reference_evaluations", "fast_evaluations", "failed_evaluations")
_RANGE = ("low", "high")
_WITH_TEXTS = ("/", "tasks", "traits", "robot", "motors", "genes", "conditions", "policy")
_LARGEST_END = 1e9  # of a range
_LARGEST_COMPACT = 2**12
_LARGEST_COMPRESSED = 2**22  # beyond this many bytes, compression would slow checkpoints


def encode(contents: Contents) -> memoryview:
    """The bytes of the file. Built in memory, so that a full disk cannot upset the library."""
    buffer = io.BytesIO()
    # The 1.8 layout is the oldest that has checksums on its own bookkeeping.
    with h5py.File(buffer, "w", libver=("v108", "v108")) as file:
        version = _oldest_version(contents)
        file.attrs.update(format=FORMAT, format_version=version)
        file.attrs.update({name: getattr(contents, name) for name in _TEXTS + _COUNTS})
        file.attrs.update(evaluations=contents.evaluations, finished=int(contents.finished))
        file.attrs.update({f"version_{name}": v for name, v in contents.versions.items()})
        file.attrs["disagreement"] = json.dumps(dict(contents.disagreement))

        space = contents.space
        _write(file, "tasks", contents.tasks).attrs.update(
            names=list(space.names), low=space.low, high=space.high, space=json.dumps(asdict(space))
        )
        _write(file, "solutions", contents.solutions)
        _write(file, "fitness", contents.fitness)
        _write(file, "graph/neighbors", contents.neighbors.astype(np.int32, copy=False))
        if contents.origins is not None:
            _write(file, "graph/origins", contents.origins.astype(np.int32))
        for path, array in contents.optional_arrays().items():
            _write(file, path, array)
        if contents.motors:
            file["motors"].attrs["joints"] = list(contents.motors.joints)
        if contents.genes:
            _write_legged(file, contents)
        if contents.trait_names:
            _write(file, "traits", contents.traits).attrs["names"] = list(contents.trait_names)
        for name, samples in vars(contents.history).items():
            _write(file, f"history/{name}", samples)
        file["history"].attrs["scored_by"] = "fast" if contents.fast_evaluations else "reference"
        for name, text in contents.robot.items():
            file.require_group("robot").attrs[name] = text
        for name, array in contents.checkpoint.items():
            _write(file, f"checkpoint/{name}", np.atleast_1d(array))
        file.attrs["text_checksum"] = _text_checksum(file)
    return buffer.getbuffer()


def read(path: Path) -> Contents:
    """Read a whole file. One that is foreign, damaged or too new is refused by name."""
    try:
        with path.open("rb") as stream:  # a plain read takes no lock that could block a writer
            if not h5py.is_hdf5(path):
                raise Unreadable("is not an HDF5 file. Archives come from `monet optimize`")
            check_string_heaps(stream)
            with h5py.File(stream, "r") as file:
                contents = _decode(file)
                check_consistent(contents)
                if contents.robot:
                    from monet_ros.archive.robot import check_robot  # slow to import

                    check_robot(contents)
                if contents.genes:
                    contents = _read_by_name(file, contents)
    except Unreadable as error:
        raise InputError(f"{path} {error}") from None
    except PermissionError:
        raise InputError(f"{path} cannot be read: permission denied") from None
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        cause = " ".join(str(error).split())[:150]
        raise InputError(f"{path} is damaged ({cause}). Copy it again from its source") from None
    return contents


def _oldest_version(contents: Contents) -> int:
    if contents.genes or contents.space.choice_columns:
        return 3
    is_typed = contents.network and Network.model_validate_json(contents.network).is_typed
    return 2 if is_typed or isinstance(contents.space, FaultSpace) else 1


def _write(file: h5py.File, name: str, array: np.ndarray) -> h5py.Dataset:
    if not array.size:
        return file.create_dataset(name, data=array)
    if array.nbytes <= _LARGEST_COMPACT:  # it lies in its header, under the header's checksum
        layout = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        layout.set_layout(h5py.h5d.COMPACT)
        return file.create_dataset(name, data=array, dcpl=layout)
    packing = {"compression": 1, "shuffle": True} if array.nbytes < _LARGEST_COMPRESSED else {}
    return file.create_dataset(name, data=array, fletcher32=True, **packing)


def _write_legged(file: h5py.File, contents: Contents) -> None:
    _write_ranges(file, "genes", _RANGE, {name: g.range for name, g in contents.genes.items()})
    _write_ranges(file, "conditions", Distribution._fields, contents.conditions)
    if policy := contents.residual_policy:
        for name, array in policy._asdict().items():
            _write(file, f"policy/{name}", array)
        file["policy"].attrs["inputs"] = policy_inputs(contents.space)
    for name, array in (contents.get_up._asdict() if contents.get_up else {}).items():
        _write(file, f"get_up/{name}", array)


def _write_ranges(
    file: h5py.File, group: str, columns: tuple[str, ...], rows: Mapping[str, tuple[float, ...]]
) -> None:
    for number, column in enumerate(columns):
        _write(file, f"{group}/{column}", np.array([row[number] for row in rows.values()], float))
    file[group].attrs["names"] = np.array(list(rows), dtype=h5py.string_dtype())


def _decode(file: h5py.File) -> Contents:
    _check_format(file.attrs)
    check_self_contained(file)
    if "text_checksum" in file.attrs and file.attrs["text_checksum"] != _text_checksum(file):
        raise ValueError("its text attributes do not match their checksum")

    attributes = dict(file.attrs)
    attributes.setdefault("reference_evaluations", attributes.get("evaluations", 0))
    record: dict[str, Any] = {name: _text(attributes.get(name, "")) for name in _TEXTS}
    record |= {name: int(attributes.get(name, 0)) for name in _COUNTS}
    fitness = _floats(file, "fitness")
    has_traits, space = "traits" in file, _read_space(file["tasks"].attrs)
    return Contents(
        **record,
        space=space,
        residual_policy=_read_policy(file["policy"], space) if "policy" in file else None,
        get_up=_read_get_up(file, space) if "get_up" in file else None,
        tasks=_floats(file, "tasks"),
        solutions=_floats(file, "solutions"),
        fitness=fitness,
        traits=_floats(file, "traits") if has_traits else np.empty((*fitness.shape, 0)),
        trait_names=tuple(map(_text, file["traits"].attrs["names"])) if has_traits else (),
        neighbors=np.asarray(file["graph/neighbors"][()]),
        origins=np.asarray(file["graph/origins"][()]) if "graph/origins" in file else None,
        cells=Cells(*(np.asarray(file["cells"][n][()]) for n in Cells._fields))
        if "cells" in file
        else None,
        motors=_read_motors(file) if "motors" in file else None,
        needs=Needs(*(_floats(file, f"needs/{name}") for name in Needs._fields))
        if "needs" in file
        else None,
        robot={k: _text(v) for k, v in file["robot"].attrs.items()} if "robot" in file else {},
        versions={
            name.removeprefix("version_"): _text(value)
            for name, value in attributes.items()
            if name.startswith("version_")
        },
        history=_read_history(file),
        finished=bool(attributes.get("finished", 1)),
        disagreement={
            name: float(value)
            for name, value in dict(json.loads(attributes.get("disagreement", "{}"))).items()
        },
        checkpoint={name: data[()] for name, data in dict(file.get("checkpoint", {})).items()},
    )


def _check_format(attributes: h5py.AttributeManager) -> None:
    if _text(attributes.get("format", "")) != FORMAT:
        raise Unreadable("is HDF5, but not a monet_ros archive. Those come from `monet optimize`")
    version = int(attributes["format_version"])
    if version > FORMAT_VERSION:
        raise Unreadable(
            f"has format version {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade monet_ros"
        )


def _read_space(attributes: h5py.AttributeManager) -> TaskSpace:
    if "space" not in attributes:  # written by another program, from the required fields alone
        ranges = zip(attributes["names"], attributes["low"], attributes["high"], strict=True)
        return TaskSpace(tuple(Parameter(_text(n), float(lo), float(hi)) for n, lo, hi in ranges))
    kind = FaultSpace if "legs" in json.loads(attributes["space"]) else TaskSpace
    return TypeAdapter(kind).validate_json(attributes["space"])


def _read_by_name(file: h5py.File, contents: Contents) -> Contents:
    """A legged archive, with its conditions and in this release's genes."""
    assert isinstance(contents.space, FaultSpace)
    if int(file.attrs["format_version"]) < 3 and "genes" not in file:
        genes, conditions = version_2.gene_ranges(len(contents.space.legs)), version_2.CONDITIONS
        return with_current_genes(replace(contents, conditions=dict(conditions)), genes)
    genes = {name: (low, high) for name, (low, high) in _read_ranges(file, "genes", _RANGE).items()}
    rows = _read_ranges(file, "conditions", Distribution._fields)
    stored = {name: Distribution(*row) for name, row in rows.items()}
    return with_current_genes(replace(contents, conditions=stored), genes)


def _read_ranges(file: h5py.File, group: str, columns: tuple[str, ...]) -> dict[str, list[float]]:
    """By name. `columns` come in pairs of a low and a high end."""
    if group not in file:
        raise Unreadable(f"is damaged: it lacks /{group}. Copy it again from its source")
    names = [_text(name) for name in file[group].attrs["names"]]
    arrays = [_floats(file, f"{group}/{column}") for column in columns]
    if any(array.shape != (len(set(names)),) for array in arrays) or len(set(names)) < len(names):
        raise Unreadable(f"is inconsistent: /{group} does not give each name one range")
    table = np.array(arrays)
    is_sound = (np.abs(table) < _LARGEST_END).all(axis=0) & (table[::2] <= table[1::2]).all(axis=0)
    for row in np.flatnonzero(~is_sound)[:1]:
        raise Unreadable(f"is inconsistent: in /{group}, {names[row]!r:.60} has no valid range")
    return dict(zip(names, table.T.tolist(), strict=True))


def _read_policy(group: h5py.Group, space: TaskSpace) -> ResidualPolicy:
    policy = ResidualPolicy(*(np.asarray(group[name][()]) for name in ResidualPolicy._fields))
    check_policy(policy, [_text(name) for name in group.attrs["inputs"]], space)
    return policy


def _read_get_up(file: h5py.File, space: TaskSpace) -> GetUpMotions:
    motions = GetUpMotions(*(_floats(file, f"get_up/{name}") for name in GetUpMotions._fields))
    check_get_up(motions, space)
    return motions


def _read_motors(file: h5py.File) -> Motors:
    settings = (_floats(file, f"motors/{name}") for name in Motors._fields[1:])
    return Motors(tuple(map(_text, file["motors"].attrs["joints"])), *settings)


def _read_history(file: h5py.File) -> History:
    unknown = np.full(file["history/evaluations"].shape, np.nan)
    columns = {column.name: f"history/{column.name}" for column in fields(History)}
    return History(**{k: _floats(file, at) if at in file else unknown for k, at in columns.items()})


def _floats(file: h5py.File, name: str) -> np.ndarray:
    return np.asarray(file[name][()], dtype=np.float64)


def _text(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def _text_checksum(file: h5py.File) -> int:
    """HDF5 keeps strings on a heap that its own checksums do not cover."""
    owners = [file[name] for name in _WITH_TEXTS if name in file]
    values = [np.asarray(owner.attrs[key]) for owner in owners for key in sorted(owner.attrs)]
    texts = [_text(text) for value in values if value.dtype.kind in "OU" for text in value.flat]
    return zlib.crc32("\0".join(texts).encode(errors="replace"))
