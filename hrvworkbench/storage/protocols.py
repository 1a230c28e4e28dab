"""Protocols that the user keeps under a name, in the user's own folder."""

import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.details import PROTOCOL_KEYS
from hrvworkbench.storage.writing import atomic_path, user_folder

_FORMAT_VERSION = 1
# By the keys in `PROTOCOL_KEYS`, each of them.
ProtocolValues = dict[str, Any]


def saved_protocols() -> dict[str, ProtocolValues]:
    """By name. Raises InputError if their file is damaged, so that it is never written over."""
    if not _place().exists():
        return {}
    try:
        document = tomllib.loads(_place().read_text(encoding="utf-8"))
        if document["version"] <= _FORMAT_VERSION:
            named = document["protocols"].items()
            return {name: protocol_in(Settings().changed(values)) for name, values in named}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, InputError) as error:
        raise InputError(f"The saved protocols in {_place()} cannot be read.") from error
    raise InputError(f"{_place()} was saved by a newer version of this program.")


def protocol_in(settings: Settings) -> ProtocolValues:
    return {key: settings[key] for key in PROTOCOL_KEYS}


NO_PROTOCOL = protocol_in(Settings())


def save_protocol(name: str, settings: Settings) -> None:
    """The protocol among these settings' details, in place of any of that name."""
    _write(saved_protocols() | {name: protocol_in(settings)})


def forget_protocol(name: str) -> None:
    _write({other: values for other, values in saved_protocols().items() if other != name})


def _write(protocols: dict[str, ProtocolValues]) -> None:
    with suppress(OSError):  # The writing then says what is wrong.
        _place().parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(_place()) as scratch:
        document = {"version": _FORMAT_VERSION, "protocols": dict(sorted(protocols.items()))}
        scratch.write_text(tomli_w.dumps(document), encoding="utf-8")


def _place() -> Path:
    return user_folder() / "protocols.toml"
