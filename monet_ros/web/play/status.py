"""What the playground says of its robot: the truth, beside what the walker makes of it."""

import math
from html import escape

from monet_ros.bodies.design import PAYLOAD
from monet_ros.control.state_machine import ControlState
from monet_ros.web.play.playground import Playground

_GOOD, _BAD, _QUIET = "#1f7a45", "#c4202c", "#566070"
_SLOW_PACE = 0.9


def status_html(playground: Playground, pace: float) -> str:
    broken = "; ".join(map(str, playground.faults))
    rows = [
        ("Broken", broken or "nothing", _BAD if broken else _QUIET),
        ("It has found", *_finding(playground)),
        ("It is", *_activity(playground)),
    ]
    if pace < _SLOW_PACE:
        rows.append(("Time runs at", f"{pace:.0%}, as the computer is busy", _QUIET))
    cells = "".join(
        f'<span style="color:{_QUIET}">{label}</span><b style="color:{color}">{escape(text)}</b>'
        for label, text, color in rows
    )
    return (
        f'<div id="status" data-pace="{pace:.3f}" '
        'style="display:grid;grid-template-columns:6.5em 1fr;gap:.2em .5em;'
        "align-content:start;min-height:7.2em;padding:.3em .9em;font-size:.85em;line-height:1.3;"
        f'overflow-wrap:anywhere">{cells}</div>'
    )


def _finding(playground: Playground) -> tuple[str, str]:
    if not playground.adapts:
        return "nothing: adaptation is off", _QUIET
    words = list(map(str, playground.findings))
    if (payload := playground.walker.body.get(PAYLOAD)) is not None:
        words.append(f"a load of {payload:.2g} kg")
    if not words:
        return ("nothing yet; it is not told" if playground.faults else "nothing"), _QUIET
    if playground.named_after is None:
        return "; ".join(words), _QUIET
    return f"{'; '.join(words)}, by itself in {playground.named_after:.2f} s", _GOOD


def _activity(playground: Playground) -> tuple[str, str]:
    state = playground.walker.state
    if state is ControlState.FALLEN:
        return "; ".join(["down: it fell", *playground.walker.warnings]), _BAD
    if not playground.walker.can_walk:
        return "waiting: it knows no gait for this body", _BAD
    if state is not ControlState.WALKING:
        return str(state).replace("_", " "), _QUIET
    asked = math.hypot(*playground.command[:2])
    return f"walking at {playground.speed:.2f} m/s, of {asked:.2f} asked", _QUIET
