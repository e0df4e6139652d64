"""The errors that users see, and help in wording them."""

import difflib
import traceback
from collections.abc import Iterable
from pathlib import Path

_MOST_NAMES_LISTED = 30


class MonetError(Exception):
    """A failure whose message is complete without a traceback."""


class InputError(MonetError, ValueError):
    """Bad input. The message names the cause and, where there is one, the fix."""


class WrongShape(InputError):
    """A user's function gave something other than one number for each row."""


def describe_exception(error: BaseException) -> tuple[str, str]:
    """For an error in a user's code: its kind and place, and a line that also has its message."""
    kind, text = type(error).__name__, " ".join(str(error).split())[:300]
    if isinstance(error, MonetError):
        return kind, text
    frames = traceback.extract_tb(error.__traceback__)
    libraries = ("site-packages", "dist-packages", "<frozen", str(Path(traceback.__file__).parent))
    theirs = [
        frame
        for frame in frames
        if not any(library in frame.filename for library in libraries)
        and not Path(frame.filename).is_relative_to(Path(__file__).parent)
    ]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return kind + place, f"{kind}: {text}{place}"


def closest_name(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` most likely misspells."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    close = difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[close[0]] if close else None


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the likely one suggested."""
    known = list(known)
    guess = closest_name(str(name)[:100], known)
    suggestion = f" Did you mean {guess!r}?" if guess else ""
    listed = ", ".join(known[:_MOST_NAMES_LISTED]) or "none"
    more = ", ..." if len(known) > _MOST_NAMES_LISTED else ""
    return InputError(f"unknown {kind} {str(name)[:100]!r}.{suggestion} Known: {listed}{more}")
