"""What the window remembers between runs."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import Settings
from hrvworkbench.storage.protocols import NO_PROTOCOL, protocol_in, save_protocol
from hrvworkbench.storage.settings_file import load_settings, save_settings
from hrvworkbench.storage.writing import user_folder

_RECENT_FILES = 8
_LAST_PROTOCOL = "Last used before version 1.1"


def recall(key: str, default: Any = None) -> Any:
    return _store().value(key, default)


def remember(key: str, value: Any) -> None:
    _store().setValue(key, value)


def recent_files() -> list[Path]:
    return [Path(line) for line in str(recall("recent", "")).splitlines()]


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    remember("recent", "\n".join(map(str, list(paths)[:_RECENT_FILES])))


def last_folder() -> Path:
    recent = recent_files()
    return recent[0].parent if recent else Path.home()


def recall_settings() -> Settings:
    """The method last used, or the standard one."""
    try:
        settings = load_settings(user_folder() / "settings.toml")[0]
    except InputError:
        return Settings()
    if protocol_in(settings) != NO_PROTOCOL:
        # Up to version 2 the file remembered a protocol too, which now waits to be chosen.
        with suppress(InputError):
            save_protocol(_LAST_PROTOCOL, settings)
            remember_settings(settings)
    return settings.method_only()


def remember_settings(settings: Settings) -> None:
    with suppress(OSError, InputError):
        user_folder().mkdir(parents=True, exist_ok=True)
        save_settings(settings.method_only(), user_folder() / "settings.toml")


def _store() -> QSettings:
    return QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)
