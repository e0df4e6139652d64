"""Shows a run's progress on standard error: a bar on a terminal, plain lines elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from monet_ros.search.run.progress import Progress

_FIRST_LINE_SECONDS, _LINE_SECONDS = 2.0, 10.0


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield _Lines().show
        return
    with _bar() as show:
        yield lambda now: show(now.fraction, _describe(now))


@contextmanager
def share_display(doing: str) -> Iterator[Callable[[float], None]]:
    """For work that is too short for lines: only a terminal sees it."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    with _bar() as show:
        yield lambda share: show(share, f"{share:4.0%}  {doing}")


@contextmanager
def _bar() -> Iterator[Callable[[float, str], None]]:
    from rich import progress as bars  # only a terminal needs it
    from rich.console import Console

    columns = bars.BarColumn(bar_width=None), bars.TextColumn("{task.description}", markup=False)
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=1)
        yield lambda share, text: bar.update(task, completed=share, description=text)


class _Lines:
    def __init__(self) -> None:
        self._next = _FIRST_LINE_SECONDS

    def show(self, progress: Progress) -> None:
        if progress.seconds >= self._next or progress.fraction >= 1:
            self._next = progress.seconds + _LINE_SECONDS
            counts = f"{progress.evaluations:,} evaluations"
            print(f"{_describe(progress)} ({counts})", file=sys.stderr, flush=True)


def _describe(progress: Progress) -> str:
    return f"{progress.fraction:4.0%}  {progress}"
