"""A URDF with gaps for a task's parameters.

Archives carry such a template, so it is inert: `${...}` holds numbers, parameters and the four
operations of arithmetic, and `<unless switch="NAME">` drops its lines when that parameter is 1.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from monet_ros.errors import InputError, unknown_name

_Formula = Callable[[Mapping[str, float]], float]

_GAP = re.compile(r"\$\{([^{}]{0,200})\}")
_SWITCH = re.compile(r'<unless switch="(\w+)">\n|</unless>\n')
_OPERATIONS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def fill(template: str, task: Mapping[str, float]) -> str:
    """The URDF for a task that gives every parameter."""
    first, *rest = _SWITCH.split(template)
    kept = [
        text
        for switch, text in zip(rest[::2], rest[1::2], strict=True)
        if switch is None or _value(switch, task) != 1
    ]
    return _GAP.sub(lambda gap: _number(gap[1].strip(), task), "".join([first, *kept]))


def _number(source: str, task: Mapping[str, float]) -> str:
    try:
        number = _parse(source)(task)
    except ZeroDivisionError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"the robot's formula {source!r} has no finite value for this task")
    return f"{number:.12g}"  # the published scores depend on the number of digits


def _value(name: str, task: Mapping[str, float]) -> float:
    if name not in task:
        raise unknown_name("parameter in the robot's URDF", name, task)
    return task[name]


@lru_cache(maxsize=1024)
def _parse(source: str) -> _Formula:
    try:
        return _formula(ast.parse(source, mode="eval").body)
    except (SyntaxError, ValueError, MemoryError):  # the last is the parser's "nested too deeply"
        raise InputError(
            f"the robot's formula {source!r} may hold only numbers, parameters and + - * /"
        ) from None


def _formula(node: ast.expr) -> _Formula:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return lambda _: float(number)
        case ast.Name(id=name):
            return lambda task: _value(name, task)
        case ast.UnaryOp(op=ast.USub()):
            negated = _formula(node.operand)
            return lambda task: -negated(task)
        case ast.BinOp() if type(node.op) in _OPERATIONS:
            left, right = _formula(node.left), _formula(node.right)
            operation = _OPERATIONS[type(node.op)]
            return lambda task: operation(left(task), right(task))
    raise ValueError(type(node).__name__)
