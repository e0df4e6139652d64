"""The lane type: a SIMD register that Numba code uses as if it were one number.

Each lane holds a different simulation, and no operation mixes lanes. Arithmetic and comparisons
work lane by lane, and plain numbers are repeated across the lanes. A comparison gives a mask, and
`select` stands in for `if`. Named tuples of lanes, such as vectors, add and scale field by field.
LLVM picks the instructions, so this runs on any processor.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, models, register_model, type_callable

Lanes: TypeAlias = Any
"""In annotations: a number in each lane. Such values exist only inside compiled code."""
LaneMask: TypeAlias = Any
"""In annotations: true or false in each lane."""
LaneTuple: Any = NamedTuple
"""The base of named tuples of lanes. It keeps type checkers from reading + as joining tuples."""
NumbaType: TypeAlias = Any
intrinsic: Any = extending.intrinsic  # Numba's own annotations count the hidden first argument

_PROCESSOR_FEATURES = cpu_target.target_context.codegen().magic_tuple()[2]
WIDTH = 16 if "+avx512f" in _PROCESSOR_FEATURES else 8
"""How many simulations advance together. A lane's result does not depend on the other lanes."""


class LaneType(types.Type):
    """Numba's type for WIDTH floats, or booleans, in an LLVM vector."""

    def __init__(self, scalar: types.Type, element: ir.Type, suffix: str) -> None:
        super().__init__(f"{scalar}x{WIDTH}")
        self.scalar = scalar
        self.vector = ir.VectorType(element, WIDTH)
        self.suffix = f"v{WIDTH}{suffix}"  # how LLVM's intrinsics name this type


FLOAT32 = LaneType(types.float32, ir.FloatType(), "f32")
FLOAT64 = LaneType(types.float64, ir.DoubleType(), "f64")
MASK = LaneType(types.boolean, ir.IntType(1), "i1")


@register_model(LaneType)
class _LaneModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lane_type: LaneType) -> None:
        super().__init__(manager, lane_type, lane_type.vector)


def is_tuple(kind: NumbaType) -> bool:
    return isinstance(kind, types.BaseNamedTuple)


def leaves(kind: NumbaType) -> list[NumbaType]:
    """The types at the bottom of a nest of named tuples, in order."""
    return [leaf for field in kind for leaf in leaves(field)] if is_tuple(kind) else [kind]


def _result_type(*operands: types.Type) -> types.Type | None:
    """The one tuple type among the operands, or else their lane type; None if they do not mix."""
    found = {leaf for operand in operands for leaf in leaves(operand)}
    lanes = {leaf for leaf in found if not isinstance(leaf, types.Number)}
    tuples = {operand for operand in operands if is_tuple(operand)}
    if len(lanes) != 1 or len(tuples) > 1 or not all(isinstance(x, LaneType) for x in lanes):
        return None
    return (tuples or lanes).pop()


def _as_lanes(context: Any, builder: Any, value: Any, kind: types.Type, lanes: LaneType) -> Any:
    if isinstance(kind, LaneType):
        return value
    number = context.cast(builder, value, kind, lanes.scalar)
    first = builder.insert_element(lanes.vector(None), number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, WIDTH)(None))


def _field_by_field(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator that applies `emit(builder, lane_type, *vectors)` throughout tuples."""

    def apply(context: Any, builder: Any, result: NumbaType, operands: list[Any]) -> Any:
        if isinstance(result, LaneType):
            lanes = next((k for _, k in operands if k in (FLOAT32, FLOAT64)), result)
            vectors = (_as_lanes(context, builder, value, kind, lanes) for value, kind in operands)
            return emit(builder, lanes, *vectors)
        fields = []
        for index, field in enumerate(result):
            parts = [
                (builder.extract_value(value, index), field) if kind == result else (value, kind)
                for value, kind in operands
            ]
            fields.append(apply(context, builder, field, parts))
        return context.make_tuple(builder, result, fields)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = list(zip(values, signature.args, strict=True))
        return apply(context, builder, signature.return_type, operands)

    return generate


def _instruction(name: str) -> Callable[..., Any]:
    def emit(builder: Any, lanes: LaneType, *vectors: Any) -> Any:
        # Float32 is for speed, so a product and a sum may fuse. Float64 rounds as NumPy does.
        return getattr(builder, name)(*vectors, flags=["contract"] if lanes == FLOAT32 else [])

    return emit


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, lanes: LaneType, vector: Any) -> Any:
        kind = ir.FunctionType(lanes.vector, [lanes.vector])
        function = cgutils.get_or_insert_function(builder.module, kind, f"{name}.{lanes.suffix}")
        return builder.call(function, [vector])

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, _, left, right: builder.fcmp_ordered(sign, left, right)


def _winner(sign: str) -> Callable[..., Any]:
    return lambda builder, _, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _define_binary(function: Any, emit: Callable[..., Any], result: LaneType | None = None) -> None:
    def typer(left: types.Type, right: types.Type) -> types.Type | None:
        common = _result_type(left, right)
        return None if common is None else result or common

    type_callable(function)(lambda _: typer)
    for ours in (LaneType, types.BaseNamedTuple):
        for other in (LaneType, types.BaseNamedTuple, types.Number):
            lower_builtin(function, ours, other)(_field_by_field(emit))
        lower_builtin(function, types.Number, ours)(_field_by_field(emit))


def _define_unary(function: Any, emit: Callable[..., Any]) -> None:
    type_callable(function)(lambda _: lambda value: _result_type(value))
    for ours in (LaneType, types.BaseNamedTuple):
        lower_builtin(function, ours)(_field_by_field(emit))


for _name, _operators in {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub, operator.isub),
    "fmul": (operator.mul, operator.imul),
    "fdiv": (operator.truediv, operator.itruediv),
}.items():
    for _operator in _operators:
        _define_binary(_operator, _instruction(_name))
_define_binary(operator.lt, _comparison("<"), MASK)
_define_binary(operator.le, _comparison("<="), MASK)
_define_binary(operator.gt, _comparison(">"), MASK)
_define_binary(operator.ge, _comparison(">="), MASK)
_define_binary(operator.and_, lambda builder, _, left, right: builder.and_(left, right))
_define_binary(operator.or_, lambda builder, _, left, right: builder.or_(left, right))
_define_unary(operator.neg, _instruction("fneg"))
_define_unary(abs, _llvm_function("llvm.fabs"))


@intrinsic
def sqrt(_: Any, value: Any) -> Any:
    return value(value), _field_by_field(_llvm_function("llvm.sqrt"))


@intrinsic
def floor(_: Any, value: Any) -> Any:
    return value(value), _field_by_field(_llvm_function("llvm.floor"))


@intrinsic
def minimum(_: Any, left: Any, right: Any) -> Any:
    """The lesser; `right` where either is NaN."""
    result = _result_type(left, right)
    return None if result is None else (result(left, right), _field_by_field(_winner("<")))


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    """The greater; `right` where either is NaN."""
    result = _result_type(left, right)
    return None if result is None else (result(left, right), _field_by_field(_winner(">")))


@intrinsic
def select(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen if mask else otherwise`, in each lane. Only one of them may be a plain number."""
    result = _result_type(chosen, otherwise)
    if result is None:
        return None
    generate = _field_by_field(lambda builder, _, *vectors: builder.select(*vectors))
    return result(mask, chosen, otherwise), generate


@intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    """Whether the mask is true anywhere. Use it only to skip work that would change no lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), generate


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """A plain number in every lane of a float32 register."""
    return FLOAT32(number), _field_by_field(lambda builder, _, vector: vector)


@intrinsic
def round_to_float32(_: Any, value: Any) -> Any:
    """Float64 lanes, each rounded to the nearest float32."""

    def emit(builder: Any, lanes: LaneType, vector: Any) -> Any:
        return builder.fpext(builder.fptrunc(vector, FLOAT32.vector), lanes.vector)

    return value(value), _field_by_field(emit)
