"""From a `legged` config to a robot that is known to stand."""

import logging
import os
from pathlib import Path

from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.standing import Standing, stand_up
from monet_ros.domains.legged.survey import Reading, survey
from monet_ros.domains.user_code import READING_TIMEOUTS, call_apart
from monet_ros.errors import InputError
from monet_ros.inputs.robot_files.xacro_file import XacroFile
from monet_ros.resources import shipped

__all__ = ["Reading", "prove", "read_design", "read_unproven"]

logger = logging.getLogger(__name__)


def read_design(form: LeggedForm) -> Reading:
    """Doubts are logged as warnings."""
    reading = read_unproven(form)
    prove(form, reading)
    for remark in reading.notes.remarks:
        logger.info("%s: %s", form.legged.name, remark)
    for doubt in reading.notes.doubts:
        logger.warning("%s: %s", form.legged.name, doubt)
    return reading


def read_unproven(form: LeggedForm) -> Reading:
    """Without standing it up, so that one that cannot stand can still be shown."""
    home = form.folder.resolve()
    file = XacroFile.at(_path(form, home), home, form.arguments, form.packages, form.scale)
    try:
        timeout = READING_TIMEOUTS * form.evaluation_timeout
        return call_apart(home, survey, form, file, timeout=timeout)
    except InputError as error:
        text = str(error).replace(file.path, form.legged.name)
        is_named = text.startswith(form.legged.name)
        raise InputError(text if is_named else f"{form.legged.name}: {text}") from None


def prove(form: LeggedForm, reading: Reading) -> Standing:
    """Stand the nominal robot up, and add what is doubtful about that to the notes."""
    try:
        return stand_up(reading.design.nominal, reading.notes)
    except InputError as error:
        causes = (
            [reading.notes.scale] if reading.notes.scale else [str(error), *reading.notes.doubts]
        )
        raise InputError(f"{form.legged.name} cannot stand: {'. Also, '.join(causes)}") from None


def _path(form: LeggedForm, home: Path) -> Path:
    """A bare name that is not beside the config may be one of the robots that ship."""
    ours = shipped("urdf") / form.legged
    places = [home / form.legged, ours] if len(form.legged.parts) == 1 else []
    return next(filter(os.path.isfile, places), form.legged)
