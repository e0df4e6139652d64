"""The playground's controls. viser calls back on its own threads, so they only leave orders."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from queue import SimpleQueue
from typing import Any

import viser

from monet_ros.control.command import Posture
from monet_ros.control.state_machine import ControlState
from monet_ros.web.play.gains import AdaptationGain
from monet_ros.web.play.playground import Harm, Playground
from monet_ros.web.play.status import note_html, status_html

_HARMS: dict[str, Harm] = {"Lock": "lock", "Weaken": "weaken", "Limp": "limp", "Remove": "remove"}
_MOST_LOAD, _MOST_BUMPS = 0.5, 0.2  # of the robot's mass, and of leg length


class Panel:
    def __init__(
        self, gui: viser.GuiApi, playground: Playground, gains: Mapping[str, AdaptationGain]
    ) -> None:
        self._gui, self._playground, self._gains = gui, playground, gains
        self._sliders: list[Any] = []
        self._orders: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._settings: list[tuple[Any, Callable[[Any], None]]] = []
        self._status = gui.add_html("")
        self._get_up = self._button("Get up", lambda: playground.walker.get_up(), "green")
        self._upright = self._button("Set it upright", playground.set_upright, "red")
        self._get_up.visible = self._upright.visible = False
        with gui.add_folder("Break it"):
            self._add_harms()
        with gui.add_folder("Drive it"):
            self._add_driving()
        with gui.add_folder("Make it harder"):
            self._add_hardships()
        with gui.add_folder("Posture", expand_by_default=False):
            self._add_posture()
        self._applied = [control.value for control, _ in self._settings]

    @property
    def chosen(self) -> str:
        return self._joint.value

    def choose(self, joint: str) -> None:
        self._joint.value = joint

    def obey(self) -> None:
        """Settings are read and not heard, so a slider that is dragged makes no queue."""
        for slider in self._sliders:  # a number that is typed may be anything
            if _held(slider) != slider.value:
                slider.value = _held(slider)
        for number, (control, apply) in enumerate(self._settings):
            value = _held(control) if control in self._sliders else control.value
            if value != self._applied[number]:
                self._applied[number] = value
                apply(value)
        while not self._orders.empty():
            self._orders.get()()
        forward, left, turn = map(_held, self._drive)
        self._playground.command = forward, left, turn
        height, pitch, roll = map(_held, self._posture)
        self._playground.posture = Posture(height / 100, math.radians(pitch), math.radians(roll))

    def show(self, pace: float) -> None:
        """`pace` is the simulation's, as a share of real time."""
        self._status.content = status_html(self._playground, pace)
        self._gain.content = note_html(f"If it goes limp: {self._gains[self.chosen]}")
        state = self._playground.walker.state
        self._upright.visible = state.is_down
        self._get_up.visible = state in (ControlState.FALLEN, ControlState.SITTING)

    def _add_harms(self) -> None:
        gui, playground = self._gui, self._playground
        body = playground.design.nominal
        in_view = [hinge.name for leg in body.legs if leg.tip[1] <= 0 for hinge in leg.hinges]
        gained = {name: gain.adapted - gain.unadapted for name, gain in self._gains.items()}
        self._joint: Any = gui.add_dropdown(
            "Joint, in green",
            [hinge.name for hinge in body.hinges],
            initial_value=max(in_view or gained, key=gained.__getitem__),
            hint="Or click a part of a leg",
        )
        self._gain = gui.add_html("")
        harms = gui.add_button_group("Harm", list(_HARMS))
        harms.on_click(
            lambda _: self._orders.put(partial(playground.harm, self.chosen, _HARMS[harms.value]))
        )
        self._button("Mend everything", playground.mend)
        hint = "Off, the robot keeps the gait that was made for it when whole"
        self._settings.append((gui.add_checkbox("Adaptation", True, hint=hint), playground.adapt))

    def _add_driving(self) -> None:
        speed = self._playground.design.speed
        self._drive = [
            self._slider("Forward, m/s", -speed, speed, speed),
            self._slider("Left, m/s", -speed, speed),
            self._slider("Turn left, rad/s", -1, 1),
        ]
        ways = self._gui.add_button_group("", ["Stand", "Straight ahead"])

        @ways.on_click
        def _(_event: object) -> None:
            for slider, value in zip(self._drive, (speed, 0.0, 0.0), strict=True):
                slider.value = 0.0 if ways.value == "Stand" else value

    def _add_hardships(self) -> None:
        playground, body = self._playground, self._playground.design.nominal
        load = self._slider("Load, kg", 0, _MOST_LOAD * body.mass)
        bumps = self._slider("Bumps, cm", 0, 100 * _MOST_BUMPS * body.leg_length)
        self._settings += [(load, playground.load), (bumps, lambda h: playground.roughen(h / 100))]
        stairs = self._slider("Stairs, cm", 0, 100 * playground.highest_rise)
        self._settings.append((stairs, lambda rise: playground.lay_stairs(rise / 100)))
        self._button("Push it sideways", playground.push)
        self._button("Knock it over", playground.knock_over)

    def _add_posture(self) -> None:
        length = 100 * self._playground.design.nominal.leg_length
        self._posture = [
            self._slider("Height, cm", -0.25 * length, 0.12 * length),
            self._slider("Nose down, °", -20, 20),
            self._slider("Left side up, °", -20, 20),
        ]
        self._button("Sit", lambda: self._playground.walker.sit())

    def _button(self, label: str, order: Callable[[], None], color: Any = None) -> Any:
        button = self._gui.add_button(label, color=color)
        button.on_click(lambda _: self._orders.put(order))
        return button

    def _slider(self, label: str, low: float, high: float, value: float = 0.0) -> Any:
        """Its ends are rounded to whole steps, of which there are some tens."""
        step = 10.0 ** math.floor(math.log10(high / 10))
        low, high, value = (round(round(x / step) * step, 9) for x in (low, high, value))
        slider = self._gui.add_slider(label, float(low), float(high), step, float(value), marks=())
        self._sliders.append(slider)
        return slider


def _held(slider: Any) -> float:
    value = slider.value
    return min(max(value, slider.min), slider.max) if math.isfinite(value) else 0.0
