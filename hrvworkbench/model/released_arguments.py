"""The arguments with which earlier releases made a `Recording`, which go on working."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from hrvworkbench.model.channel_kinds import ECG, PULSE, RESPIRATION, TRIGGER
from hrvworkbench.model.notices import Code

Class = TypeVar("Class", bound=type)
_POSITIONS = (
    "name", "format", "ecg", "leads", "respiration", "beats", "heart_rate", "gaps", "start",
    "markers", "stored_periods", "understood", "warnings", "sources", "options", "review",
)  # fmt: skip


def with_released_arguments(recording_class: Class) -> Class:
    """They work in `dataclasses.replace` too."""
    make: Callable[..., None] = vars(recording_class)["__init__"]

    @wraps(make)
    def make_from_either(self: object, *values: Any, **named: Any) -> None:
        named = dict(zip(_POSITIONS[: len(values)], values, strict=True), **named)
        if "warnings" in named:
            named["notices"] = tuple(map(Code.FILE_DAMAGED.notice, named.pop("warnings")))
        if named.pop("holds_pulse_intervals", False):
            named["beats_timed_by"] = PULSE
        if named.keys() & {"ecg", "leads", "respiration", "triggers"}:
            _gather_channels(named)
        make(self, **named)

    setattr(recording_class, "__init__", make_from_either)  # noqa: B010 - mypy forbids assigning.
    return recording_class


def _gather_channels(named: dict[str, Any]) -> None:
    channels, place = list(named.get("channels", ())), named.get("main_channel")
    main = named.pop("ecg", None if place is None else channels[place])
    if "respiration" in named:
        named["respiration"] = filter(None, [named["respiration"]])
    for argument, kind in (("leads", ECG), ("respiration", RESPIRATION), ("triggers", TRIGGER)):
        if argument in named:
            given = [item if kind is ECG else item.as_kind(kind) for item in named.pop(argument)]
            channels = [item for item in channels if item.kind is not kind and item not in given]
            channels += given
    if main is not None and main not in channels:
        channels.insert(0, main)
    named.update(channels=tuple(channels), main_channel=main and channels.index(main))
