"""The commands that list settings, presets and measures."""

from argparse import Namespace
from typing import Any

from hrvworkbench.cli.choices import base_settings, checked_groups, parse_changes
from hrvworkbench.cli.printing import print_rows
from hrvworkbench.cli.targets import check_output
from hrvworkbench.model.catalogue import GROUPS, QUALITY
from hrvworkbench.model.settings import OPTIONS, SECTION_TITLES
from hrvworkbench.model.settings.presets import PRESETS
from hrvworkbench.reports.text_files import json_text


def list_settings(options: Namespace) -> None:
    check_output(options.output, (".toml",))
    settings = base_settings(options).changed(parse_changes(options.set))
    if options.output:
        from hrvworkbench.storage.settings_file import save_settings

        save_settings(settings, options.output)
    if options.json:
        print(json_text(settings.as_dict()))
    elif options.output:
        print(f"Saved {options.output}.")
    else:
        for section, title in SECTION_TITLES.items():
            print(title)
            for key in (key for key in OPTIONS if key.startswith(f"{section}.")):
                item = OPTIONS[key]
                unit = f" ({item.unit})" if item.unit else ""
                print(
                    f"  {key}={_as_typed(settings[key])}\n      {item.label}{unit}: {item.allowed}."
                )
            print()


def list_presets(options: Namespace) -> None:
    if options.json:
        print(json_text({name: dict(item.changes) for name, item in PRESETS.items()}))
        return
    for name, item in PRESETS.items():
        print(f"{name}: {item.title}")
        for key, value in item.changes.items():
            print(f"  {key}={_as_typed(value)}")
        print()


def list_measures(options: Namespace) -> None:
    groups = [*(GROUPS[name] for name in checked_groups(options.only or ["all"])), QUALITY]
    if options.json:
        fields = ("label", "unit", "section", "definition", "needs")
        entries = {
            item.key: {"group": group.key, **{name: getattr(item, name) for name in fields}}
            for group in groups
            for item in group.measures
        }
        print(json_text(entries))
        return
    for group in groups:
        print(f"{group.key}: {group.title}")
        print_rows([[f"  {item.key}", item.heading, item.definition] for item in group.measures])
        print()


def _as_typed(value: Any) -> str:
    """In the form that --set takes."""
    if isinstance(value, tuple):
        return ",".join(map(_as_typed, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value).lower()


LISTINGS = {"settings": list_settings, "presets": list_presets, "measures": list_measures}
