"""Periods from a protocol, from markers, from a trigger channel or from a table of events."""

from dataclasses import replace
from functools import lru_cache

from hrvworkbench.formats.events import events_beside, read_events, trigger_events
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.protocol import protocol_periods
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.clinical import PeriodSettings
from hrvworkbench.model.spans import Period

_MOST_PERIODS, _NOTABLE_CUT = 200, 0.05
_trigger_events = lru_cache(maxsize=2)(trigger_events)


def with_ruled_periods(recording: Recording, settings: Settings) -> Recording:
    """What cannot be laid on the recording is said, and stops nothing else."""
    rule = settings.periods
    try:
        wanted = _wanted(recording, rule, settings) if rule != PeriodSettings() else []
    except InputError as error:
        return replace(
            recording, ruled_periods=(), period_notes=(Code.NO_PERIODS_MADE.notice(str(error)),)
        )
    (first_s, last_s), periods, cut, lost = recording.span, [], [], []
    for period in wanted:
        inside = Period(period.name, max(period.start_s, first_s), min(period.end_s, last_s))
        if (length_s := inside.span.duration_s) <= 0:
            lost.append(period.name)
            continue
        periods.append(inside)
        if length_s < (1 - _NOTABLE_CUT) * period.span.duration_s:
            cut.append(
                Code.PERIOD_CUT_SHORT.notice(
                    f"{period.name} has only {format_duration(length_s)} in the recording."
                )
            )
    outside = [
        Code.PERIOD_OUTSIDE.notice(f"Outside the recording, and left out: {', '.join(lost[:9])}.")
    ] * bool(lost)
    return replace(recording, ruled_periods=tuple(periods), period_notes=(*cut[:3], *outside))


def _wanted(recording: Recording, rule: PeriodSettings, settings: Settings) -> list[Period]:
    if rule.events == "none":
        return protocol_periods(rule.protocol, rule.offset_s)
    events = sorted(_events(recording, rule.events, settings), key=lambda event: event.time_s)
    words = [word.strip().casefold() for word in rule.named.split(",") if word.strip()] or [""]
    ends_s = [*(event.time_s for event in events[1:]), recording.span.end_s]
    chosen = [
        (event, end_s)
        for event, end_s in zip(events, ends_s, strict=False)
        if any(word in event.text.casefold() for word in words)
    ]
    if not chosen:
        named = f" named {rule.named}" * bool(rule.named)
        raise InputError(f"No event{named} was found, so the rule made no periods.")
    if rule.protocol:
        return protocol_periods(rule.protocol, chosen[0][0].time_s + rule.offset_s)
    if len(chosen) > _MOST_PERIODS:
        raise InputError(f"There are {len(chosen):,} events; name at most {_MOST_PERIODS} of them.")
    periods = []
    for event, next_s in chosen:
        start_s = event.time_s + rule.offset_s
        end_s = event.time_s + event.duration_s if event.duration_s else next_s
        end_s = start_s + rule.length_s if rule.length_s else end_s
        periods.append(Period(event.text or "Event", start_s, end_s))
    return periods


def _events(recording: Recording, source: str, settings: Settings) -> tuple[Marker, ...]:
    if source == "markers":
        return recording.markers
    if source == "trigger":
        return _trigger_events(recording.triggers)
    table = recording.event_table or (recording.path and events_beside(recording.path))
    if table is None:
        stem = recording.path.stem if recording.path else "NAME"
        raise InputError(f"There is no table {stem}_events.csv, so the rule made no periods.")
    return read_events(table, recording.clock_start(settings))
