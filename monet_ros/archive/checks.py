"""What an archive from a stranger must pass before it is used."""

import math
import mmap
import struct
from typing import BinaryIO

import h5py
import numpy as np

from monet_ros.archive.contents import Contents
from monet_ros.archive.network import Network
from monet_ros.limits import MOST_ARCHIVE_BYTES, MOST_ARCHIVE_OBJECTS

_STANDARD_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}
_HEAP_MARK = b"GCOL\x01"
_HEAP_HEADER = struct.Struct("<8xQ")  # the heap's size
_HEAP_ENTRY = struct.Struct("<H6xQ")  # an index, which is 0 for the free space, and a size


class Unreadable(Exception):
    """Why a file is refused, worded to follow its name."""


def check_string_heaps(stream: BinaryIO) -> None:
    """HDF5 has no checksum on these, and loops for ever on an entry that takes no room."""
    with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        start = data.find(_HEAP_MARK)
        while 0 <= start <= len(data) - _HEAP_HEADER.size:
            end, at = start + _HEAP_HEADER.unpack_from(data, start)[0], start + _HEAP_HEADER.size
            # The mark may also occur by chance among the numbers, with no likely size after it.
            while at + _HEAP_ENTRY.size <= end <= len(data):
                index, size = _HEAP_ENTRY.unpack_from(data, at)
                room = _HEAP_ENTRY.size + (size + 7) // 8 * 8 if index else size
                if not _HEAP_ENTRY.size <= room <= end - at:
                    raise ValueError("its heap of strings is broken")
                at += room
            start = data.find(_HEAP_MARK, start + 1)


def check_self_contained(file: h5py.File) -> None:
    """Refuse a file whose reading would open other files, load plug-ins or exhaust memory."""
    groups, objects, size = [file], 0, 0
    while groups:
        group = groups.pop()
        for name in group:
            objects += 1
            if objects > MOST_ARCHIVE_OBJECTS:
                raise Unreadable(f"has more than {MOST_ARCHIVE_OBJECTS:,} entries, the limit")
            if not isinstance(group.get(name, getlink=True), h5py.HardLink):
                raise Unreadable(f"holds a link, {name!r}. An archive must be whole in one file")
            member = group[name]
            if isinstance(member, h5py.Group):
                groups.append(member)
            elif isinstance(member, h5py.Dataset):
                size += _size_in_memory(member)
    if size > MOST_ARCHIVE_BYTES:
        raise Unreadable(
            f"would take {size / 1e9:.3g} GB in memory; the limit is {MOST_ARCHIVE_BYTES / 1e9:g}"
        )


def check_consistent(contents: Contents) -> None:
    """Refuse arrays that do not fit each other."""
    _check_shapes(contents)
    space, nodes, elites = contents.space, len(contents), contents.every_elite()
    faults = {
        "parameter names repeat": len(space.accepted) < len(space.parameters + space.held),
        "a range is empty": not (
            np.isfinite(space.high - space.low) & (space.low < space.high)
        ).all(),
        "a parameter depends on one that is absent": any(
            p.unless not in (None, *space.accepted) for p in space.parameters
        ),
        "a choice is not one of its parameter's": any(
            (p.low, p.high + 1) != (0, len(p.choices))
            or not p.is_possible(contents.tasks[:, column]).all()
            for column, p in enumerate(space.parameters)
            if p.choices
        ),
        "a held parameter has no value": any(p.nominal is None for p in space.held),
        "/tasks holds a value that is not finite": not np.isfinite(contents.tasks).all(),
        "a fitness is infinite": np.isinf(contents.fitness).any()
        or not np.isfinite(elites.fitness).all(),
        "a solution holds a gene outside 0 to 1": not all(
            (np.abs(genes - 0.5) <= 0.5).all()
            for genes in (contents.solutions[contents.filled], elites.solutions)
        ),
        "a motor's setting is negative or not finite": contents.motors
        and not all((np.isfinite(column) & (column >= 0)).all() for column in contents.motors[1:]),
        "the network does not fit the genes": contents.network
        and Network.model_validate_json(contents.network).genes != contents.solutions.shape[1],
        "it names a node that does not exist": not (
            _within(contents.neighbors, 0, nodes)
            and _within(elites.task_index, 0, nodes)
            and (contents.origins is None or _within(contents.origins, -1, nodes))
        ),
    }
    for fault, found in faults.items():
        if found:
            raise Unreadable(f"is inconsistent: {fault}")


def _within(indices: np.ndarray, low: int, end: int) -> bool:
    whole = indices.dtype.kind in "iu"
    return whole and (not indices.size or low <= indices.min() <= indices.max() < end)


def _check_shapes(contents: Contents) -> None:
    if contents.tasks.ndim != 2 or not contents.tasks.size:
        raise Unreadable(f"is inconsistent: /tasks has shape {contents.tasks.shape}, not (n, d)")
    nodes, samples = len(contents), contents.history.evaluations.size
    expected: dict[str, tuple[np.ndarray, tuple[object, ...]]] = {
        "tasks": (contents.tasks, (nodes, len(contents.space))),
        "solutions": (contents.solutions, (nodes, *(contents.solutions.shape[1:2] or "m"))),
        "fitness": (contents.fitness, (nodes,)),
        "traits": (contents.traits, (nodes, len(contents.trait_names))),
        "graph/neighbors": (contents.neighbors, (nodes, *(contents.neighbors.shape[1:2] or "k"))),
    } | {f"history/{name}": (array, (samples,)) for name, array in vars(contents.history).items()}
    if contents.origins is not None:
        expected["graph/origins"] = contents.origins, (nodes,)
    if cells := contents.cells:
        widths = {"solutions": contents.solutions.shape[1:], "traits": contents.traits.shape[1:]}
        for name, column in cells._asdict().items():
            expected[f"cells/{name}"] = column, (cells.fitness.size, *widths.get(name, ()))
    joints = len(contents.motors.joints) if contents.motors else "joints of /motors"
    for name, array in contents.optional_arrays().items():
        expected.setdefault(name, (array, (nodes, joints) if "needs/" in name else (joints,)))
    for name, (array, shape) in expected.items():
        if array.shape != shape:
            raise Unreadable(f"is inconsistent: /{name} has shape {array.shape}, not {shape}")


def _size_in_memory(dataset: h5py.Dataset) -> int:
    if dataset.is_virtual or dataset.external:
        raise Unreadable(f"links {dataset.name} to other files. An archive must be whole in one")
    layout = dataset.id.get_create_plist()
    if any(layout.get_filter(i)[0] not in _STANDARD_FILTERS for i in range(layout.get_nfilters())):
        raise Unreadable(f"packs {dataset.name} with a plug-in filter. Repack it with gzip")
    values = max(math.prod(dataset.shape or ()), math.prod(dataset.chunks or ()))
    read_as_floats = not dataset.name.startswith(("/graph/", "/checkpoint/"))
    return values * max(dataset.dtype.itemsize, 8 if read_as_floats else 1)
