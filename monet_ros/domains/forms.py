"""The forms in which a config describes a user's own domain."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, ConfigDict, Field, PlainValidator

from monet_ros.bodies.abilities import STEEPEST_SLOPE
from monet_ros.bodies.faults import KINDS, Kind
from monet_ros.domains import robot_keys
from monet_ros.domains.built_in import built_in_names
from monet_ros.domains.parameter_keys import Choice, Range, Span, read_parameters, read_ranges
from monet_ros.errors import unknown_name
from monet_ros.inputs.config_file import UserPath
from monet_ros.inputs.schema import BadOption, Count, Listed, Real, Schema
from monet_ros.limits import MOST_GENES


def _function(value: object) -> str | Callable[..., Any]:
    if callable(value) or (isinstance(value, str) and re.fullmatch(r"[^:]+:[\w.]+", value)):
        return value
    raise ValueError("give module:function, as in my_module:score")


def _name(value: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,59}", value):
        fitting = re.sub(r"[^\w-]+", "_", value).strip("_-")[:60] or "my_robot"
        raise ValueError(
            f"use at most 60 letters, digits, hyphens and underscores, as in {fitting}"
        )
    return value


class Form(Schema):
    """What the forms share."""

    parameters: Annotated[Mapping[str, Range | Choice], PlainValidator(read_parameters)] = Field(
        description="Each as `[low, high]`, as `{range: [low, high], nominal: X, unit: U}`, or as "
        "`{choices: [a, b, c], nominal: a}`."
    )
    name: Annotated[str, AfterValidator(_name)] | None = Field(
        None,
        description="For the archive; by default the module's, environment's or file's.",
    )
    evaluation_timeout: Real = Field(
        60, gt=0, le=1e6, description="Seconds after which an evaluation counts as failed."
    )
    folder: UserPath = Field(
        Path(), description="Where modules and files are looked for first; the config's folder."
    )
    files: Listed[str] = Field([], description="Further files to send to a cluster, as globs.")

    _OPERATIONAL: ClassVar = {"evaluation_timeout", "folder", "files", "rows_per_call", "packages"}

    @property
    def domain_name(self) -> str:
        """Never a built-in domain's, or its archive would be taken for one of those."""
        name = self.name or re.sub(r"[^\w-]", "_", self._default_name()).strip("_-") or "custom"
        return f"my_{name}" if name in built_in_names() else name

    def as_config(self) -> dict[str, Any]:
        """Plain values that read as this form again, from any folder."""
        values = {key: getattr(self, key) for key in type(self).model_fields}
        given = {key: value for key, value in values.items() if key in self.model_fields_set}
        return _plain(given | {"folder": self.folder.absolute()})

    def identity(self) -> dict[str, Any]:
        """Without where and how it runs."""
        keys = [key for key in type(self).model_fields if key not in self._OPERATIONAL]
        return _plain({key: getattr(self, key) for key in keys if getattr(self, key) is not None})

    def _default_name(self) -> str:
        raise NotImplementedError


class FunctionForm(Form):
    function: Annotated[str | Callable[..., Any], PlainValidator(_function)] = Field(
        description="As module:function; from Python, also the function itself."
    )
    genes: Count = Field(ge=1, le=MOST_GENES, description="How many numbers a solution has.")
    batched: bool = Field(True, description="If false, it gets one task and one solution.")
    rows_per_call: Count | None = Field(
        None, ge=1, le=100_000, description="The most that it gets at once; measured if not given."
    )

    def _default_name(self) -> str:
        if isinstance(self.function, str):
            return Path(self.function.partition(":")[0].removesuffix(".py")).name
        return getattr(self.function, "__name__", "")


class GymnasiumForm(Form):
    gymnasium: str = Field(description="Its id; module:id first imports a module of yours.")
    parameters: Annotated[
        dict[str, Range | Choice],
        PlainValidator(lambda value: read_parameters(value, may_nest=True)),
    ]
    hidden: Listed[Annotated[Count, Field(ge=1, le=MOST_GENES)]] = Field(
        [8], description="The sizes of the network's hidden layers; [] for a linear policy."
    )
    episodes: Count = Field(3, ge=1, le=1000, description="Fitness is their mean return.")
    steps: Count | None = Field(
        None, ge=1, description="The longest episode; the environment's limit, or else 1,000."
    )
    arguments: dict[str, Any] = Field({}, description="For the constructor, on every task.")
    actions: Span | None = Field(
        None, description="`[low, high]` for every action, where its bounds are wider or absent."
    )

    def _default_name(self) -> str:
        return self.gymnasium.rpartition(":")[2]


_Arguments = Annotated[
    dict[str, str],
    PlainValidator(robot_keys.xacro_arguments),
    Field(description="Fixed xacro arguments, of any type."),
]
_Packages = Annotated[
    dict[str, UserPath],
    Field(description="The folders of ROS packages that the file names, if they are not found."),
]
_Servos = Annotated[robot_keys.ServoChoices, PlainValidator(robot_keys.servos)]
_TorqueShare = Annotated[
    Annotated[Real, Field(ge=0.01, le=1)] | None,
    Field(description="How much of the servos' torque gaits may use; all of it."),
]
_Limits = Annotated[
    dict[str, Span],
    Field(description="`[lower, upper]` in radians, by joint or glob, in place of the file's."),
]
_Mass = Annotated[
    Annotated[Real, Field(ge=1e-3, le=1e4)] | None,
    Field(description="Its weight in kg, if the file's masses are wrong."),
]
_Scale = Annotated[
    Annotated[Real, Field(ge=1e-6, le=1e3)] | None,
    Field(description="Metres for each of the file's units of length, if it is not drawn to size."),
]
_Direction = Annotated[tuple[float, ...] | None, PlainValidator(robot_keys.direction)]


class RobotForm(Form):
    model_config = ConfigDict(coerce_numbers_to_str=True)  # some robots number their joints

    robot: UserPath = Field(description="A URDF, xacro or MJCF file.")
    parameters: Annotated[dict[str, Range], PlainValidator(read_ranges)] = Field(
        {"friction": Range(range=(0.5, 1))},
        description="Ranges of xacro arguments, `payload` and `friction`; that from 0.5 to 1.",
    )
    joints: Listed[str] | None = Field(
        None, min_length=1, description="Those that the gait moves; all if not given."
    )
    stand: dict[str, Real] = Field(
        {}, description="Standing angles, by joint or glob; 0, or mid-range where 0 is out of it."
    )
    left: Listed[str] = Field([], description="Joints whose swing is a stride, on the left.")
    right: Listed[str] = Field([], description="The same on the right. With both, it can steer.")
    swing: Real = Field(
        0.5,
        gt=0,
        le=3.2,
        description="The largest amplitude, in radians; π/4 is a prismatic joint's whole range.",
    )
    frequency: Span = Field((1.0, 2.5), description="The range of the gait's frequency, in hertz.")
    seconds: Real = Field(4, ge=0.5, le=600, description="How long a trial walks.")
    arguments: _Arguments = Field({})
    packages: _Packages = Field({})
    servo: _Servos = Field(
        {}, description="A name, or `torque` and `speed`, for all joints or by glob; the file's."
    )
    torque_share: _TorqueShare = Field(None)
    limits: _Limits = Field({})
    mass: _Mass = Field(None)
    scale: _Scale = Field(None)

    def identity(self) -> dict[str, Any]:
        """A run from before there were these keys is still the same run."""
        newer = ("arguments", "servo", "limits")
        return {k: v for k, v in super().identity().items() if k not in newer or v}

    def _default_name(self) -> str:
        return self.robot.name.partition(".")[0]


class TerrainChoice(Schema):
    step: Real | None = Field(None, ge=0)
    slope: Real | None = Field(None, ge=0, le=STEEPEST_SLOPE)


def _terrain(value: object) -> TerrainChoice | None:
    if value is None or isinstance(value, TerrainChoice):
        return value
    if not isinstance(value, Mapping):
        raise ValueError("give metres and degrees, as in {step: 0.15, slope: 20}")
    return TerrainChoice.read(value, "key of terrain")


class LeggedForm(Form):
    model_config = ConfigDict(coerce_numbers_to_str=True)  # some robots number their joints

    legged: UserPath = Field(description="A URDF, xacro or MJCF file, as its makers publish it.")
    servo: _Servos = Field(
        {}, description="A name, figures, or either for each glob of joint names."
    )
    torque_share: _TorqueShare = Field(None)
    delay: Annotated[tuple[float, float] | None, PlainValidator(robot_keys.delay)] = Field(
        None, description="Seconds that a target waits, or `[low, high]`; 0.006 to 0.038."
    )
    speed: Real | None = Field(
        None, gt=0, le=20, description="The fastest that it will be asked to go, in m/s."
    )
    terrain: Annotated[TerrainChoice | None, PlainValidator(_terrain)] = Field(
        None, description="The worst that it should meet, as `{step: METRES, slope: DEGREES}`."
    )
    residual_policy: bool | None = Field(
        None, description="Whether to learn one; by default, if the servos report their angles."
    )
    get_up: bool | None = Field(
        None,
        description="Whether to find how it gets up; by default, in a run of a minute or more.",
    )
    faults: Annotated[tuple[Kind, ...], PlainValidator(robot_keys.fault_kinds)] = Field(
        KINDS, description="The kinds of fault; [] for the whole robot alone."
    )
    most_faults: Annotated[int | dict[Kind, int], PlainValidator(robot_keys.fault_counts)] = Field(
        1, description="On one body; or by kind, as `{lost: 2}`: two of that kind, or any one."
    )
    parameters: Annotated[
        dict[str, Range], PlainValidator(lambda value: {} if value == {} else read_ranges(value))
    ] = Field({}, description="Ranges of `payload`, in kg on the trunk, and of xacro arguments.")
    arguments: _Arguments = Field({})
    packages: _Packages = Field({})
    trunk: str | None = Field(None, description="The link from which the legs hang.")
    legs: list[Annotated[Listed[str], Field(min_length=1)]] = Field(
        [], description="A list of joints or globs for each leg. Other joints are held still."
    )
    hold: Listed[str] = Field([], description="Joints or globs to hold still, such as wheels.")
    feet: Listed[str] = Field([], description="The link at the end of each leg.")
    up: _Direction = Field(None, description="An axis of the root link, as `-y`, or a vector.")
    forward: _Direction = Field(None, description="The same for the way that it faces.")
    stand: dict[str, Real] = Field(
        {}, description="Standing angles in radians, by joint or glob. The rest are fitted to them."
    )
    limits: _Limits = Field({})
    mass: _Mass = Field(None)
    scale: _Scale = Field(None)

    def identity(self) -> dict[str, Any]:
        """A run from before there was `hold` is still the same run."""
        return {key: value for key, value in super().identity().items() if key != "hold" or value}

    def _default_name(self) -> str:
        return self.legged.name.partition(".")[0]


FORMS: dict[str, type[Form]] = {
    "function": FunctionForm,
    "gymnasium": GymnasiumForm,
    "robot": RobotForm,
    "legged": LeggedForm,
}


def read_domain(value: object) -> str | Form:
    """A config's `domain`: a name, or one of the forms."""
    if isinstance(value, Form):
        return value
    if isinstance(value, str):
        return value.strip().lower()
    if not isinstance(value, Mapping):
        raise ValueError("give a name, or a mapping with function, gymnasium, robot or legged")
    keys = [str(key).lower() for key in value]
    kinds = [kind for kind in FORMS if kind in keys]
    if len(kinds) == 1:
        return FORMS[kinds[0]].read(value, f"key of a {kinds[0]} domain")
    known = dict.fromkeys(key for form in FORMS.values() for key in form.model_fields)
    for key in keys:
        if key not in known:
            raise BadOption(str(unknown_name("key of a domain", key, known)), key)
    raise BadOption("a domain needs exactly one of function, gymnasium, robot and legged", "domain")


def name_of(domain: str | Form) -> str:
    return domain if isinstance(domain, str) else domain.domain_name


def _plain(value: Any) -> Any:
    if isinstance(value, Range):
        given = value.model_dump(exclude_defaults=True)
        return _plain(given if len(given) > 1 else value.range)
    if isinstance(value, TerrainChoice | Choice):
        return value.model_dump(exclude_none=True)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if callable(value):
        return f"{value.__module__}:{getattr(value, '__qualname__', type(value).__name__)}"
    return value if isinstance(value, str | int | float | None) else repr(value)
