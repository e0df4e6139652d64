"""The launch files' arguments, and what the nodes are given for them. Needs no `launch`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from monet_ros.errors import InputError, unknown_name

_OF_LAUNCH_ITSELF = (
    "emulate_tty",
    "launch-prefix",
    "launch-prefix-filter",
    "sigkill_timeout",
    "sigterm_timeout",
)
_TRUTHS = {
    **dict.fromkeys(("true", "1", "yes", "on"), True),
    **dict.fromkeys(("false", "0", "no", "off"), False),
}
_MOST_DOMAIN_ID = 232


class Argument(NamedTuple):
    default: str
    description: str


class Values(dict[str, str]):
    """Of every argument. `given` has those that were not left to their defaults."""

    def __init__(self, arguments: Mapping[str, Argument], settings: Mapping[str, str]) -> None:
        self.given = {name: settings[name] for name in arguments if settings.get(name)}
        super().__init__({name: argument.default for name, argument in arguments.items()})
        self.update(self.given)

    def flag(self, name: str) -> bool:
        return _TRUTHS[self.choice(name, _TRUTHS)]

    def choice(self, name: str, choices: Iterable[str]) -> str:
        if (word := self[name].strip().lower()) not in choices:
            raise unknown_name(f"value of {name}:", self[name], choices)
        return word

    def only(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self[name] for name in names}


_ARCHIVE = Argument("hexapod_damage", "An archive's path, or hexapod_damage, hexapod_ax12 or dog")
_DRIVE = "auto walks straight ahead; cmd_vel stands until told to move"

CONTROLLER_PARAMETERS = {
    "archive": _ARCHIVE,
    "config": Argument("", "For an archive of your own domain: its config, needed to refine"),
    "drive": Argument("cmd_vel", _DRIVE),
    "refine": Argument("true", "Whether to simulate a new body to choose its gait"),
    "adapt": Argument("true", "Whether to look for unreported damage, and act on it"),
    "memory": Argument("", "A file that keeps what was found across a restart"),
    "stamped_cmd_vel": Argument("auto", "Whether cmd_vel is a TwistStamped; auto asks its sender"),
    "command_type": Argument("trajectory", "trajectory, positions or joint_state"),
    "imu_frame": Argument("", "The URDF's link that the IMU is on, if not its frame_id"),
    "zero_offsets": Argument("", 'What servos read at the URDF\'s zero, as in "knee=0.05"'),
    "directions": Argument("", 'Servos that turn against the URDF\'s axes, as in "knee=-1"'),
    "spare": Argument("", 'The share of their torque that motors may give, as in "knee=0.4"'),
    "angle_noise": Argument("0.003", "The standard deviation of joint_states, in radians"),
    "mode": Argument("control", "watch sends no command, and judges another controller's robot"),
    "watched_commands": Argument("watched_commands", "The topic of that controller's commands"),
    "take_over_on_fault": Argument("false", "Whether to take over on finding a fault"),
    "take_over_activates": Argument("", "ros2_control's controllers to activate, to take over"),
    "take_over_deactivates": Argument("", "Those to deactivate"),
    "publish_tf": Argument("false", "Whether to publish odom to the root link on /tf"),
    "frame_prefix": Argument("", "Goes before the frames of its odometry"),
    "get_up_unasked": Argument("false", "Whether to get up after a fall without being asked"),
}
CONTROLLER_TOPICS = {
    topic: Argument(topic, f"The topic to use for {topic}")
    for topic in ("joint_trajectory", "joint_commands", "joint_states", "imu", "odom", "cmd_vel")
}
CONTROLLER = {
    "namespace": Argument("", "The robot's namespace"),
    "use_sim_time": Argument("false", "Whether to follow /clock"),
    **CONTROLLER_PARAMETERS,
    **CONTROLLER_TOPICS,
}

DEMO = {
    "archive": _ARCHIVE,
    "drive": Argument("auto", _DRIVE),
    "physics": Argument("pybullet", "pybullet or mujoco"),
    "gui": Argument("false", "Show PyBullet's window"),
    "rviz": Argument("false", "Show the robot in RViz"),
    "damage": Argument("auto", "The body to change to, as in lost_2=1, or none; auto picks one"),
    "damage_after": Argument("8", "Seconds before the damage"),
    "domain_id": Argument("auto", "The ROS_DOMAIN_ID to use; auto takes one that is free"),
}

_SHORT_RUN = "The default is for a hexapod domain with no config and no evaluations"
OPTIMIZE = {
    "config": Argument("", "A run's YAML file. It replaces these defaults, but no given argument"),
    "domain": Argument("hexapod", "A domain's name, or a legged robot's URDF"),
    "tasks": Argument("1000", f"How many tasks, or a table's path. {_SHORT_RUN}"),
    "evaluations": Argument("", "The budget, as in 1e6"),
    "time_limit": Argument("480", f"The budget in seconds. {_SHORT_RUN}"),
    "algorithm": Argument("", "The search algorithm; robust for a legged robot, and else adaptive"),
    "seed": Argument("0", "The same seed gives the same archive"),
    "workers": Argument("all", "How many cores to use"),
    "output": Argument("hexapod.h5", "The archive's path. The default is named after the domain"),
    "start_from": Argument("", "An archive whose solutions seed the run"),
    "overwrite": Argument("false", "Whether to replace an archive that exists"),
    "resume": Argument("false", "Whether to go on from the archive's checkpoint"),
}


def optimizer_parameters(values: Values) -> dict[str, str]:
    given = {
        name: text for name, text in values.given.items() if (name, text) != ("workers", "all")
    }
    if "config" in given:
        return given
    is_short = values["domain"] in ("hexapod", "hexapod_damage") and "evaluations" not in given
    return values.only(["domain", "tasks", "time_limit"] if is_short else ["domain"]) | given


def activated_to_take_over(values: Values, ours: Sequence[str]) -> list[str]:
    """If any are, `ours` are among them, and must until then leave the joints to the other's."""
    named = values["take_over_activates"].split()
    is_watching = values.choice("mode", ("control", "watch")) == "watch"
    if is_watching and (named or values["take_over_deactivates"].split()):
        return list(dict.fromkeys([*ours, *named]))
    return []


def chosen_domain_id(values: Values) -> int | None:
    text = values["domain_id"].strip()
    if text == "auto":
        return None
    if not (text.isdecimal() and int(text) <= _MOST_DOMAIN_ID):
        raise InputError(f"domain_id is {text!r}; give auto, or 0 to {_MOST_DOMAIN_ID}")
    return int(text)


def refuse_unknown(file: Path, known: Iterable[str], command: Sequence[str]) -> None:
    """Only if the command names this file: one that includes it has arguments of its own."""
    if not _is_named(file, command):
        return
    for name, is_assigned, _ in (word.partition(":=") for word in command):
        if is_assigned and not name.startswith("-") and name not in (*known, *_OF_LAUNCH_ITSELF):
            raise unknown_name("argument", name, known)


def _is_named(file: Path, command: Sequence[str]) -> bool:
    """By its path, or by a package and its name."""
    return any(
        Path(word).resolve() == file.resolve()
        or (word == file.name and f"/share/{before}/" in file.as_posix())
        for before, word in zip(["", *command], command, strict=False)
        if word.endswith(".py") and ":=" not in word
    )
