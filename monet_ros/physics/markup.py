"""Numbers as they go into an engine's XML."""

from collections.abc import Iterable


def numbers(values: Iterable[float]) -> str:
    """Rounded, so that the last bits of one machine's arithmetic do not change a score."""
    return " ".join(f"{round(float(value), 12) + 0.0:.7g}" for value in values)
