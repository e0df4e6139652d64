"""Moves records of lanes to and from NumPy arrays, and keeps short lists of them on the stack.

A record is a lane value or a named tuple of records. In an array each simulation has a row, and
the row holds its records one after the other, field by field.
"""

import operator
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, get_type_hints

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from monet_ros.simd.lanes import FLOAT32, WIDTH, LaneType, NumbaType, intrinsic, is_tuple, leaves

Stack: TypeAlias = Any
"""In annotations: what `stack` returns."""


def record_type(record: type, lanes: LaneType = FLOAT32) -> types.Type:
    """The Numba type of a NamedTuple whose fields are lanes or other such tuples."""
    fields = [
        record_type(field, lanes) if hasattr(field, "_fields") else lanes
        for field in get_type_hints(record).values()
    ]
    return types.BaseTuple.from_types(fields, record)


def packed(record: Any, lanes: LaneType = FLOAT32) -> np.ndarray:
    """What `gather` reads, from a record whose fields are arrays that broadcast to one shape.

    Values are rounded to float32 either way, which hides the last digits that NumPy's functions
    owe to the processor.
    """
    fields = list(_arrays(record))
    rows = np.empty((*np.broadcast_shapes(*map(np.shape, fields)), len(fields)), np.float32)
    for index, field in enumerate(fields):
        rows[..., index] = field
    return rows.astype(lanes.scalar.name, copy=False)


def _arrays(record: Any) -> Iterator[Any]:
    for field in record:
        yield from _arrays(field) if isinstance(field, tuple) else (field,)


class _StackType(types.Type):
    def __init__(self, record: types.Type) -> None:
        super().__init__(f"stack({record})")
        self.record = record


@register_model(_StackType)
class _StackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _StackType) -> None:
        super().__init__(manager, kind, manager.lookup(kind.record).get_value_type().as_pointer())


@intrinsic(prefer_literal=True)
def stack(_: Any, record: Any, length: Any) -> Any:
    """Room for a constant number of records, unset, which lasts until the caller returns.

    `record` is their type, or one of them.
    """
    if not isinstance(length, types.IntegerLiteral):
        return None
    item = getattr(record, "instance_type", record)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.get_value_type(item)
        with builder.goto_entry_block():
            return builder.alloca(kind, size=length.literal_value)

    return _StackType(item)(record, length), generate


@type_callable(operator.getitem)
def _type_of_item(_: Any) -> Any:
    return lambda records, index: records.record if isinstance(records, _StackType) else None


@type_callable(operator.setitem)
def _type_of_assignment(_: Any) -> Any:
    def typer(records: types.Type, index: types.Type, value: types.Type) -> Any:
        if isinstance(records, _StackType):
            return types.none(records, types.intp, records.record)
        return None

    return typer


@lower_builtin(operator.getitem, _StackType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.return_type
    fields = _fields_at(builder, builder.gep(values[0], [values[1]]), kind)
    return _assemble(context, builder, kind, map(builder.load, fields))


@lower_builtin(operator.setitem, _StackType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[2]
    fields = _fields_at(builder, builder.gep(values[0], [values[1]]), kind)
    for vector, field in zip(_flatten(builder, values[2], kind), fields, strict=True):
        builder.store(vector, field)
    return context.get_dummy_value()


@intrinsic
def gather(_: Any, record: Any, array: Any, rows: Any, index: Any) -> Any:
    """Record number `index` of WIDTH `rows` of an array, one row in each lane."""
    kind = record.instance_type
    if not _can_hold(array, kind):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = [cgutils.alloca_once(builder, leaf.vector) for leaf in leaves(kind)]
        for in_array, in_lane in _pair_up(context, builder, (array, rows), values[1:], vectors):
            builder.store(builder.load(in_array), in_lane)
        return _assemble(context, builder, kind, map(builder.load, vectors))

    return kind(record, array, rows, types.intp), generate


@intrinsic
def scatter(_: Any, value: Any, array: Any, rows: Any, index: Any) -> Any:
    """Write a record to where `gather` would read it."""
    if not _can_hold(array, value):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        fields = _flatten(builder, values[0], value)
        vectors = [cgutils.alloca_once_value(builder, field) for field in fields]
        for in_array, in_lane in _pair_up(context, builder, (array, rows), values[1:], vectors):
            builder.store(builder.load(in_lane), in_array)

    return types.none(value, array, rows, types.intp), generate


def _can_hold(array: types.Array, record: types.Type) -> bool:
    return array.layout == "C" and all(leaf.scalar == array.dtype for leaf in leaves(record))


def _pair_up(
    context: Any, builder: Any, kinds: Any, values: Any, vectors: list[Any]
) -> Iterator[tuple[Any, Any]]:
    """Inside a loop over the lanes, where each field lies in the array and in its vector."""
    array, rows = (
        context.make_array(kind)(context, builder, value)
        for kind, value in zip(kinds, values, strict=False)
    )
    number = cgutils.intp_t
    first_field = builder.mul(values[2], number(len(vectors)))
    row_bytes = builder.extract_value(array.strides, 0)
    with cgutils.for_range(builder, number(WIDTH)) as lane:
        row = builder.load(builder.gep(rows.data, [lane.index]))
        start = cgutils.pointer_add(builder, array.data, builder.mul(row, row_bytes))
        for field, vector in enumerate(vectors):
            yield (
                builder.gep(start, [builder.add(first_field, number(field))]),
                builder.gep(builder.bitcast(vector, array.data.type), [lane.index]),
            )


def _fields_at(builder: Any, address: Any, kind: NumbaType) -> Iterator[Any]:
    return _descend(lambda at, index: cgutils.gep_inbounds(builder, at, 0, index), address, kind)


def _flatten(builder: Any, value: Any, kind: NumbaType) -> Iterator[Any]:
    return _descend(builder.extract_value, value, kind)


def _descend(part_of: Callable[[Any, int], Any], whole: Any, kind: NumbaType) -> Iterator[Any]:
    if is_tuple(kind):
        for index, field in enumerate(kind):
            yield from _descend(part_of, part_of(whole, index), field)
    else:
        yield whole


def _assemble(context: Any, builder: Any, kind: NumbaType, vectors: Iterator[Any]) -> Any:
    if not is_tuple(kind):
        return next(vectors)
    fields = [_assemble(context, builder, field, vectors) for field in kind]
    return context.make_tuple(builder, kind, fields)
