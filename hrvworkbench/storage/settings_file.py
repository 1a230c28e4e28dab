"""Settings as TOML, with one table a section."""

import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import METHOD_OPTIONS, Settings
from hrvworkbench.model.settings.presets import preset
from hrvworkbench.storage.outputs import output_path

FORMAT_VERSION = 3  # Earlier ones lack some settings, which then have their standard values.


def save_settings(settings: Settings, target: Path) -> None:
    """Every setting is written, so that the file means the same if a default ever changes.

    Of the details, only those that are given are.
    """
    document: dict[str, Any] = {"version": FORMAT_VERSION}
    for key, value in settings.as_dict().items():
        if key in METHOD_OPTIONS or key in dict(settings.details):
            section, name = key.split(".")
            document.setdefault(section, {})[name] = value
    with output_path(target) as scratch:
        scratch.write_text(tomli_w.dumps(document), encoding="utf-8")


def load_settings(path: Path) -> tuple[Settings, list[str]]:
    """From our TOML or from HRVAS's .mat, with notes on anything that could not be carried over.

    Keys that a TOML file leaves out come from the preset that it names, or from `standard`.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from error
    if content.startswith(b"MATLAB"):
        from hrvworkbench.storage.hrvas_settings import import_hrvas_settings

        return import_hrvas_settings(path)
    try:
        is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        document = tomllib.loads(content.decode("utf-16" if is_utf16 else "utf-8-sig", "replace"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not a settings file: {error}.") from error
    if not document:
        raise InputError(f"{path.name} holds no settings.")
    if document.pop("version", FORMAT_VERSION) not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"{path.name} comes from a newer version of the program.")
    name = str(document.pop("preset", "standard"))
    return preset(name, _flattened(document)), []


def _flattened(document: dict[str, Any]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for section, content in document.items():
        if isinstance(content, dict):
            changes |= {f"{section}.{name}": value for name, value in content.items()}
        else:
            changes[section] = content
    return changes
