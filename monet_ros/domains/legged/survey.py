"""Reads a legged robot's files into a `Design`. This runs their code, so it is for workers."""

from collections.abc import Mapping
from typing import NamedTuple

from monet_ros.bodies.abilities import TerrainLimits, fitting_terrain
from monet_ros.bodies.body import Body
from monet_ros.bodies.design import PAYLOAD, Design, Variable
from monet_ros.bodies.reading.choices import Choices
from monet_ros.bodies.reading.morphology_inference import infer_morphology
from monet_ros.bodies.reading.notes import Notes
from monet_ros.bodies.reading.servo_figures import ESTIMATE, FILE
from monet_ros.bodies.urdf_samples import SampledUrdf
from monet_ros.domains.forms import LeggedForm, TerrainChoice
from monet_ros.domains.parameter_keys import Range
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.mesh_files import MeshFiles
from monet_ros.inputs.robot_files.sampling import (
    CLOSE_ENOUGH,
    lone_choice,
    possible_values,
    sample_urdfs,
)
from monet_ros.inputs.robot_files.xacro_file import XacroFile, as_text
from monet_ros.physics.staircase import HIGHEST_RISE

_HEAVIEST_PAYLOAD = 10  # times the robot


class Reading(NamedTuple):
    design: Design
    notes: Notes
    servo_sources: dict[str, dict[str, str]]
    """Where each joint's figures came from."""

    def has_estimated_servo(self, joint: str) -> bool:
        """Whether the config says nothing of it."""
        return set(self.servo_sources[joint].values()) <= {FILE, ESTIMATE}


def survey(form: LeggedForm, file: XacroFile) -> Reading:
    middle = {name: sum(given.range) / 2 for name, given in form.parameters.items()}
    file.read_arguments(middle, added=(PAYLOAD,))
    variables = {name: _variable(name, given, file) for name, given in form.parameters.items()}
    arguments = {name: variable for name, variable in variables.items() if name in file.arguments}
    nominal = {name: variable.nominal for name, variable in arguments.items()}
    urdf, meshes = as_text(file.robot(nominal)), MeshFiles(file.packages)
    choices = Choices(**{key: getattr(form, key) for key in Choices.__dataclass_fields__})
    try:
        layout, body, speed, notes, servo_sources = infer_morphology(urdf, meshes.hull, choices)
    except InputError as error:
        raise InputError(". Also, ".join([str(error), *file.doubts(), *meshes.doubts()])) from None
    if PAYLOAD in variables.keys() - arguments.keys():
        payload = variables[PAYLOAD]
        most = max(_HEAVIEST_PAYLOAD * body.mass, payload.high, payload.nominal)
        variables[PAYLOAD] = payload._replace(possible=(0, most))
        body = body.model_copy(update={"payload": payload.nominal})
    design = Design(
        speed=speed,
        terrain=_terrain(form.terrain, body, choices.has_policy(body)),
        residual_policy=choices.has_policy(body),
        variables=variables,
        nominal=body.model_copy(update={"delay": form.delay}),
        layout=layout,
        template=_template(file, arguments, notes) if arguments else urdf,
        hulls={name: hull.tolist() for name, hull in meshes.hulls.items() if hull is not None},
    )
    _try_the_ends(design)
    notes.doubts += file.doubts() + meshes.doubts()
    notes.remarks += meshes.remarks()
    return Reading(design, notes, servo_sources)


def _terrain(given: TerrainChoice | None, body: Body, has_policy: bool) -> TerrainLimits | None:
    if not (given or has_policy):
        return None
    usual = fitting_terrain(body) if has_policy else TerrainLimits(step=0, slope=0)
    terrain = usual.model_copy(update=given.model_dump(exclude_none=True) if given else {})
    if terrain.step > (highest := HIGHEST_RISE * body.leg_length):
        raise InputError(
            f"terrain: step is {terrain.step:g} m, and legs of {body.leg_length:.2g} m can be "
            f"tried on at most {highest:.2g} m. Is it in centimetres?"
        )
    return terrain


def _variable(name: str, given: Range, file: XacroFile) -> Variable:
    (low, high), is_payload = given.range, name not in file.arguments
    nominal = 0.0 if is_payload else (low + high) / 2
    nominal = next(n for n in (given.nominal, file.default(name), nominal) if n is not None)
    if is_payload and min(low, nominal) < 0:
        raise InputError("parameters: a payload cannot be under 0 kg")
    unit = given.unit or ("kg" if is_payload else "")
    return Variable(low, high, nominal, unit, possible_values(low, high, nominal))


def _template(file: XacroFile, arguments: Mapping[str, Variable], notes: Notes) -> SampledUrdf:
    spans = {name: (variable.low, variable.high) for name, variable in arguments.items()}
    nominal = {name: variable.nominal for name, variable in arguments.items()}
    samples = sample_urdfs(lambda task: as_text(file.robot(task)), spans, nominal)
    choices = (lone_choice(file, name, span, nominal) for name, span in spans.items())
    if len(samples.template.structures) > 1 or any(choice is not None for choice in choices):
        raise InputError(
            "its parameters add or remove parts, and may change only numbers. Set such a switch "
            "under `arguments`. A lost leg needs none: it is one of the `faults`"
        )
    if samples.error > CLOSE_ENOUGH:
        notes.doubts.append(
            f"it does not change smoothly with its `parameters`, so bodies other than the nominal "
            f"one are off by up to {samples.error:.0%} in some number. Narrow their ranges"
        )
    return samples.template


def _try_the_ends(design: Design) -> None:
    for end in ("low", "high"):
        try:
            design.body({name: getattr(v, end) for name, v in design.variables.items()})
        except InputError as error:
            raise InputError(f"with its `parameters` at their {end} ends, {error}") from None
