"""A robot's config again, with the figures that were fitted."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from monet_ros.inputs.config_file import ConfigFile
from monet_ros.search.config import PATH_KEYS


def rewritten(source: ConfigFile, changes: Mapping[str, Any], destination: Path) -> str:
    """`changes` are keys of its domain. Its paths stay true from the destination's folder."""
    values, folder = dict(source.values), destination.parent.resolve()
    domain = {str(key).lower(): value for key, value in values["domain"].items()}
    if (home := source.folder.resolve()) != folder:
        domain["folder"] = os.path.relpath(home / str(domain.get("folder", "")), folder)
        for key, path in source.with_paths(values, *PATH_KEYS).items():
            if isinstance(path, Path) and not Path(values[key]).is_absolute():
                values[key] = os.path.relpath(path, folder)
    values = _typed(values | {"domain": domain})
    values["domain"] |= changes
    return yaml.safe_dump(
        values, sort_keys=False, default_flow_style=None, width=200, allow_unicode=True
    )


def _typed(value: Any) -> Any:
    """A config's scalars are read as text, and numbers among them need no quotes."""
    if isinstance(value, Mapping):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if not isinstance(value, str):
        return os.fspath(value) if isinstance(value, os.PathLike) else value
    for kind in (int, float):
        try:
            if str(kind(value)) == value:
                return kind(value)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(value, value)
