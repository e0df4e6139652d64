"""What all figures share. They never use pyplot, so they need no display and leave no state."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from monet_ros.errors import InputError

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def plain(text: str) -> str:
    """A user's label, safe from being read as mathematics or hidden from a legend."""
    return text.replace("$", r"\$").replace("_", "\u200b_", text.startswith("_"))


def with_unit(name: str, unit: str) -> str:
    return plain(f"{name} ({unit})" if unit else name)


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.set_axisbelow(True)


def check_format(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"cannot draw to {path}; end its name with one of {', '.join(_FORMATS)}")


def save(figure: Figure, path: Path) -> None:
    check_format(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=130)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
