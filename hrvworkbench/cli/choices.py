"""From the options about reading and settings to a recipe."""

import sys
import tomllib
from argparse import Namespace
from typing import Any

from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.protocol import protocol_periods
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.settings import OPTIONS, Settings, option_named
from hrvworkbench.model.settings.option import Kind
from hrvworkbench.model.settings.presets import preset
from hrvworkbench.pipeline.recipe import Recipe

_SHORT = (
    ("age", "subject.age_years"),
    *((name, f"subject.{name}") for name in ("code", "sex", "posture")),
)
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def recipe_from(options: Namespace) -> Recipe:
    settings = base_settings(options)
    changes = _protocol(getattr(options, "protocol", None)) | parse_changes(options.set)
    if only := getattr(options, "only", None):
        changes["report.groups"] = checked_groups(only)
    changes |= {key: given for name, key in _SHORT if (given := getattr(options, name, None))}
    if getattr(options, "events", None):
        changes["periods.events"] = "table"
    settings.changed(changes)  # A bad value is found now, and not once for every file.
    return Recipe(
        settings,
        saved_settings_win=options.preset is None and options.settings is None,
        changes=changes,
        options=ReadOptions(options.channel, options.rate, options.unit, options.part),
        use_reviews=not options.no_review,
    )


def _protocol(given: str | None) -> dict[str, Any]:
    """By the name under which it was saved, or in words."""
    if not given:
        return {}
    from hrvworkbench.storage.protocols import saved_protocols

    try:
        protocol_periods(given)
    except InputError as error:
        problem = error
    else:
        return {"periods.protocol": given}
    saved = saved_protocols()
    for name, values in saved.items():
        if name.casefold() == given.strip().casefold():
            return values
    if saved:
        raise InputError(f"{problem} Or name a saved protocol: {', '.join(saved)}.")
    raise problem


def base_settings(options: Namespace) -> Settings:
    """The preset, and over it whatever a settings file has other than the standard values."""
    settings = preset((options.preset or "standard").lower())
    if options.settings is None:
        return settings
    from hrvworkbench.storage.settings_file import load_settings

    loaded, notes = load_settings(options.settings)
    for note in notes:
        print(note, file=sys.stderr)
    own = {key: loaded[key] for key, item in OPTIONS.items() if loaded[key] != item.default}
    return settings.changed(own)


def checked_groups(names: list[str]) -> list[str]:
    if unknown := [name for name in names if name not in GROUPS and name != "all"]:
        raise InputError(f"There is no group {unknown[0]}; choose from {', '.join(GROUPS)} or all.")
    return [name for name in GROUPS if name in names or "all" in names]


def parse_changes(assignments: list[str]) -> dict[str, Any]:
    changes = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"--set needs KEY=VALUE, not {assignment}.")
        changes[key] = _value(option_named(key).kind, text)
    return changes


def _value(kind: Kind, text: str) -> Any:
    """TOML, or the same without the quotes and brackets that shells tend to eat."""
    if kind is Kind.TEXT:
        return text
    if kind is Kind.SWITCH:
        return _SWITCHES.get(text.lower(), text)
    if kind in (Kind.NUMBER, Kind.CHOICE):
        return _item(text, kind)
    items = text.strip("[]()").replace(",", " ").split()
    return [] if items == ["none"] else [_item(item, kind) for item in items]


def _item(text: str, kind: Kind) -> Any:
    if kind in (Kind.CHOICE, Kind.CHOICES):
        return text.strip("\"'")
    try:
        return tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
    except ValueError:
        return text  # The setting's own check says what it takes.
