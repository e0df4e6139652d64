"""What the playground says of its robot: the truth, beside what the walker makes of it."""

import itertools
import math
from html import escape

from monet_ros.bodies.design import PAYLOAD
from monet_ros.control.state_machine import ControlState
from monet_ros.web.play.playground import Playground

_GOOD, _BAD, _QUIET = "#1f7a45", "#c4202c", "#566070"
_SLOW_PACE = 0.9
# Each new status starts these anew, so they take effect only if the server has gone silent.
_STYLE = """<style>
@keyframes vanish { to { visibility: hidden } } @keyframes appear { to { visibility: visible } }
#status { animation: vanish 0s 4s forwards }
#silence { position: absolute; padding: .3em .9em; visibility: hidden;
  animation: appear 0s 4s forwards }
</style>"""
_numbers = itertools.count()


def status_html(playground: Playground, pace: float) -> str:
    broken = "; ".join(map(str, playground.faults))
    rows = [
        ("Broken", broken or "nothing", _BAD if broken else _QUIET),
        ("It has found", *_finding(playground)),
        ("It is", *_activity(playground)),
    ]
    if playground.notice:
        rows.append(("No change", playground.notice, _BAD))
    if pace < _SLOW_PACE:
        rows.append(("Time runs at", f"{pace:.0%}, as the computer is busy", _QUIET))
    cells = "".join(
        f'<span style="color:{_QUIET}">{label}</span><b style="color:{color}">{escape(text)}</b>'
        for label, text, color in rows
    )
    return (
        f'{_STYLE}<b id="silence" style="color:{_BAD}">The server has ended, or is out of reach</b>'
        f'<div id="status" data-pace="{pace:.3f}" data-number="{next(_numbers)}" '
        'style="display:grid;grid-template-columns:6.5em 1fr;gap:.2em .5em;'
        "align-content:start;min-height:7.2em;padding:.3em .9em;font-size:.85em;line-height:1.3;"
        f'overflow-wrap:anywhere">{cells}</div>'
    )


def note_html(text: str) -> str:
    return f'<div style="color:{_QUIET};font-size:.8em;padding:0 1em .4em">{escape(text)}</div>'


def _finding(playground: Playground) -> tuple[str, str]:
    if not playground.adapts:
        return "nothing: adaptation is off", _QUIET
    words = list(map(str, playground.findings))
    if (payload := playground.walker.body.get(PAYLOAD)) is not None:
        words.append(f"a load of {payload:.2g} kg")
    if not words:
        return ("nothing yet; it is not told" if playground.faults else "nothing"), _QUIET
    if playground.named_after is None:
        return (
            ("; ".join(words), _QUIET)
            if playground.is_right
            else (f"{'; '.join(words)}, which is not quite so", _BAD)
        )
    if not playground.named_after:
        return f"{'; '.join(words)}, as it had before", _GOOD
    return f"{'; '.join(words)}, by itself in {playground.named_after:.2f} s", _GOOD


def _activity(playground: Playground) -> tuple[str, str]:
    state = playground.walker.state
    if state is ControlState.FALLEN:
        return "; ".join(["down: it fell", *playground.walker.warnings]), _BAD
    if not playground.walker.can_walk:
        return "waiting: it knows no gait for this body", _BAD
    if state is not ControlState.WALKING:
        return str(state).replace("_", " "), _QUIET
    forward, left, turn = playground.command
    ahead, back, aside, most_turn = playground.walker.top_speeds
    asked = math.hypot(forward, left)
    possible = math.hypot(min(max(forward, -back), ahead), min(abs(left), aside))
    parts = []
    if asked or not turn:
        parts.append(f"walking at {playground.speed:.2f} m/s, of {asked:.2f} asked")
    if possible < 0.95 * asked:
        parts.append(f"this body can do {possible:.2f} that way")
    if turn:
        parts.append(f"turning at {playground.turn_rate:.2f} rad/s, of {turn:.2f} asked")
    if abs(turn) > 1.05 * most_turn:
        parts.append(f"this body can turn at {most_turn:.2f}")
    return "; ".join(parts), _QUIET
