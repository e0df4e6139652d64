"""Keeps a file's expressions from taking the machine's time or memory. It is no sandbox."""

import ast
import math
import operator
import signal
import threading
from collections.abc import Callable, Iterator, Sized
from contextlib import contextmanager
from functools import lru_cache
from itertools import count
from types import CodeType
from typing import Any

from monet_ros.limits import MOST_EXPRESSION_ITEMS

_GRACE = 3
_MOST_BITS = 10_000  # ten times those of the largest float
_COUNTING = {"range": MOST_EXPRESSION_ITEMS, "factorial": 1000, "comb": 1000, "perm": 1000}
"""Functions whose work grows with their arguments, and which no signal can interrupt."""


class PastLimit(BaseException):
    """Not an Exception, which xacro and the readers of meshes would catch."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Of the processor's time, so that a busy machine refuses nothing. For a main thread only.

    Compiled code that heeds no signal gets longer, and then SIGPROF ends the process.
    """

    def stop(*_: object) -> None:
        raise PastLimit(f"reading it takes longer than the limit of {seconds:g} s")

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds / 10)
    signal.setitimer(signal.ITIMER_PROF, _GRACE * seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGVTALRM, handler)


def bounded_eval(source: str, names: dict[str, Any], local_names: Any = None) -> Any:
    """As `eval`, but it refuses to build a huge number, text or list."""
    turns = count(1)

    def take_turn() -> bool:
        if next(turns) > MOST_EXPRESSION_ITEMS:
            raise _too_large()
        return True

    dict.update(names, {_OPERATE: _operate, _CALL: _call, _TURN: take_turn})
    return _small(eval(_guarded(source.strip()), names, local_names))


def _small(value: Any) -> Any:
    """A list may hold another many times over, as through YAML's aliases, so all are counted."""
    parts, size = [value], 0
    while parts:
        part = parts.pop()
        if isinstance(part, dict | list | tuple):
            parts += dict.values(part) if isinstance(part, dict) else part
        size += len(part) if isinstance(part, str) else 1
        if size > MOST_EXPRESSION_ITEMS or (
            isinstance(part, int) and part.bit_length() > _MOST_BITS
        ):
            raise _too_large()
    return value


def _too_large() -> PastLimit:
    return PastLimit(
        f"an expression passes the limit of {MOST_EXPRESSION_ITEMS:,} items or {_MOST_BITS:,} bits"
    )


def _operate(name: str, left: Any, right: Any) -> Any:
    if isinstance(left, int) and isinstance(right, int):
        bits = {"pow": right * math.log2(max(abs(left), 1)), "lshift": right}.get(name, 0)
        if bits > _MOST_BITS:
            raise _too_large()
    for items, times in ((left, right), (right, left)):
        is_repeat = name == "mul" and isinstance(items, Sized) and isinstance(times, int)
        if is_repeat and len(items) * times > MOST_EXPRESSION_ITEMS:
            raise _too_large()
    return _small(getattr(operator, name)(left, right))


def _call(name: str, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    if any(isinstance(number, int) and abs(number) > _COUNTING[name] for number in arguments):
        raise _too_large()
    return function(*arguments, **keywords)


_OPERATE, _CALL, _TURN = "an operation", "a call", "a turn"  # names that no file can spell
_OPERATIONS = {ast.Pow: "pow", ast.LShift: "lshift", ast.Mult: "mul", ast.Add: "add"}


class _Guard(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if (name := _OPERATIONS.get(type(node.op))) is None:
            return node
        arguments = [ast.Constant(name), node.left, node.right]
        return ast.Call(ast.Name(_OPERATE, ast.Load()), arguments, [])

    def visit_comprehension(self, node: ast.comprehension) -> ast.comprehension:
        self.generic_visit(node)
        node.ifs.insert(0, ast.Call(ast.Name(_TURN, ast.Load()), [], []))
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        if (name := getattr(node.func, "id", getattr(node.func, "attr", ""))) not in _COUNTING:
            return node
        arguments = [ast.Constant(name), node.func, *node.args]
        return ast.Call(ast.Name(_CALL, ast.Load()), arguments, node.keywords)


@lru_cache(4096)
def _guarded(source: str) -> CodeType:
    tree = ast.parse(source, "<expression>", "eval")
    for node in ast.walk(tree):
        if (name := getattr(node, "id", getattr(node, "attr", ""))).startswith("__"):
            raise ValueError(f"an expression may not use {name}")  # as in xacro
    return compile(ast.fix_missing_locations(_Guard().visit(tree)), "<expression>", "eval")
