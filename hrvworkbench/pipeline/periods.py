"""The one place where markers, events, a protocol and phases become periods."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf, isnan
from operator import itemgetter
from pathlib import Path

from hrvworkbench.formats.events import Events, events_beside, read_events, trigger_events
from hrvworkbench.model.activities import PeriodKind, names_an_ending, suggested_by
from hrvworkbench.model.channel_kinds import TRIGGER
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice, listed
from hrvworkbench.model.periods import (
    WHOLE_STRETCHES,
    LaidPeriods,
    Origin,
    Period,
    joined_by_name,
    merged_where_upright,
    numbered_apart,
)
from hrvworkbench.model.protocol import EventSource, Protocol, protocol_periods
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.spans import Span

_MOST_EVENTS, _MOST_TIMED_MARKERS, _MOST_NAMED = 200, 24, 9
_NOTABLE_CUT, _NOTABLE_MISS_S, _SHORTEST_OWN_S = 0.05, 1.0, 10.0
_USUAL_TEST_S = {
    PeriodKind.DEEP_BREATHING: 60.0,
    PeriodKind.STANDING: 600.0,
    PeriodKind.TILT: 600.0,
}
_trigger_events = lru_cache(maxsize=2)(trigger_events)


def lay_periods(recording: Recording, settings: Settings) -> LaidPeriods:
    """Periods are numbered before they are cut to the recording, so a missed one moves no other.

    What cannot be done is said, and stops nothing else.
    """
    examination = recording.examination
    protocol, own = examination.protocol, numbered_apart(recording.periods, WHOLE_STRETCHES)
    if examination.periods is None:
        own = _interpreted([replace(item, origin=Origin.FILE) for item in own], protocol)
    try:
        wanted = _by_protocol(recording, protocol)
    except InputError as error:
        wanted = LaidPeriods((), (Code.NO_PERIODS_MADE.notice(str(error)),))
    planned = _interpreted(numbered_apart(wanted.periods, WHOLE_STRETCHES), protocol)
    cut = [_cut_to(recording.span, item) for item in planned]
    periods = _added(own, (item for item in cut if item not in own))
    periods = _added(periods, _tests(recording, periods, settings))
    return LaidPeriods(periods, (*wanted.notices, *_losses(planned, recording.span)))


def with_phases(
    laid: Sequence[Period], phases: Iterable[Period], protocol: Protocol
) -> tuple[Period, ...]:
    """With the phases and stages of a stress test, which its analysis has found."""
    return _added(
        laid, (protocol.interpreted(replace(item, origin=Origin.PHASE)) for item in phases)
    )


def with_timed_markers(recording: Recording) -> Recording:
    """Markers with a length are the file's own periods, unless it has others.

    Not the hundreds of sleep stages or apnoeas of a night, which would swamp every table.
    """
    timed, whole = [item for item in recording.markers if item.duration_s], recording.span
    if recording.stored_periods or len(timed) > _MOST_EVENTS:
        return recording
    periods = [
        replace(item, origin=Origin.FILE)
        for item in numbered_apart(event_periods(timed, whole.end_s))
        if item.start_s < whole.end_s and item.end_s > whole.start_s
    ]
    if len(periods) > _MOST_TIMED_MARKERS:
        return recording
    return replace(recording, stored_periods=tuple(periods))


def event_periods(events: Sequence[Marker], last_s: float) -> list[Period]:
    """Each event's own length, or else up to the next or to `last_s`, in order of time.

    One without a time gets no length, at the place that its row has.
    """
    places_s: list[float] = []
    for event in events:
        places_s.append(
            event.time_s if not isnan(event.time_s) else places_s[-1] if places_s else -inf
        )
    periods, next_s = [], last_s
    for place_s, event in sorted(zip(places_s, events, strict=True), key=itemgetter(0))[::-1]:
        if isnan(event.time_s):
            span = Span(max(place_s, 0.0), max(place_s, 0.0))
        else:
            span = Span(
                place_s, place_s + event.duration_s if event.duration_s else max(next_s, place_s)
            )
            next_s = place_s
        periods.append(
            Period(
                event.text.strip() or "Event",
                *span,
                origin=Origin.EVENT,
                is_timed=not isnan(event.time_s),
            )
        )
    return periods[::-1]


def periods_to_own(events: Events, recording: Recording, taken: Iterable[str]) -> LaidPeriods:
    """For the user to keep and edit. Those that the recording lacks still take their numbers."""
    whole = recording.span
    planned = numbered_apart(event_periods(events.markers, whole.end_s), (*taken, *WHOLE_STRETCHES))
    present = [_cut_to(whole, item) for item in planned if item.spans.within(whole)]
    notices = [*events.notices, *_losses(planned, whole)]
    if brief := [item.name for item in present if item.duration_s < _SHORTEST_OWN_S]:
        sentence = f"Left out, as under {_SHORTEST_OWN_S:g} s: {listed(brief, most=_MOST_NAMED)}."
        notices.append(Code.EVENT_LEFT_OUT.notice(sentence))
    kept = (
        replace(item, origin=Origin.USER, planned_s=0.0)
        for item in present
        if item.name not in brief
    )
    return LaidPeriods(tuple(kept), tuple(notices))


def events_in_table(path: Path, recording: Recording) -> Events:
    events = read_events(path, recording.clock_start, recording.span.end_s)
    notices = list(events.notices)
    for before, event in zip((None, *events.markers), events.markers, strict=False):
        if isnan(event.time_s):
            sentence = f"{path.name} gives no start for {event.text}, so it was not measured."
            if before is not None and not before.duration_s and not isnan(before.time_s):
                sentence += f" {before.text} runs on to the next event, and may include it."
            notices.append(Code.EVENT_LEFT_OUT.notice(sentence))
    return Events(events.markers, tuple(dict.fromkeys(notices))[:9])


def _by_protocol(recording: Recording, protocol: Protocol) -> LaidPeriods:
    if protocol.events == EventSource.NONE:
        return LaidPeriods(tuple(protocol_periods(protocol.steps, protocol.offset_s)))
    events = _events(recording, protocol.events)
    words = [word.strip().casefold() for word in protocol.named.split(",") if word.strip()] or [""]
    chosen = [
        period
        for period in event_periods(events.markers, recording.span.end_s)
        if any(word in period.name.casefold() for word in words)
    ]
    if not chosen:
        named = f" named {protocol.named}" if protocol.named else ""
        raise InputError(f"No event{named} was found, so the protocol made no periods.")
    if protocol.steps:
        if not chosen[0].is_timed:
            raise InputError(f"{chosen[0].name} has no start, so the protocol made no periods.")
        steps = protocol_periods(protocol.steps, chosen[0].start_s + protocol.offset_s)
        return LaidPeriods(tuple(steps), events.notices)
    if len(chosen) > _MOST_EVENTS and not protocol.joins_repeats:
        raise InputError(f"There are {len(chosen):,} events; name at most {_MOST_EVENTS} of them.")
    return LaidPeriods(tuple(_shifted(item, protocol) for item in chosen), events.notices)


def _shifted(period: Period, protocol: Protocol) -> Period:
    if not period.is_timed:
        return period
    start_s = period.start_s + protocol.offset_s
    end_s = start_s + protocol.length_s if protocol.length_s else max(period.end_s, start_s)
    return replace(period, start_s=start_s, end_s=end_s)


def _events(recording: Recording, source: EventSource) -> Events:
    if source == EventSource.MARKERS:
        return Events(recording.markers)
    if source == EventSource.TRIGGER:
        return Events(_trigger_events(recording.channels_of(TRIGGER)))
    table = recording.examination.event_table or (recording.path and events_beside(recording.path))
    if table is None:
        stem = recording.path.stem if recording.path else "NAME"
        raise InputError(f"There is no table {stem}_events.csv, so the protocol made no periods.")
    return events_in_table(table, recording)


def _interpreted(periods: Iterable[Period], protocol: Protocol) -> tuple[Period, ...]:
    return tuple(
        map(protocol.interpreted, joined_by_name(periods) if protocol.joins_repeats else periods)
    )


def _cut_to(whole: Span, period: Period) -> Period:
    """One that lies outside stays as it is."""
    if not (inside := period.spans.within(whole)):
        return period
    # The clock starts at 0, though the first beat may come later.
    straddling = (span for span in period.spans if span.start_s < whole.start_s < span.end_s)
    missed_s = max((-span.start_s for span in straddling), default=0.0)
    is_short = inside.total_s < (1 - _NOTABLE_CUT) * period.duration_s
    return replace(
        period.over(inside),
        missed_s=missed_s if missed_s > _NOTABLE_MISS_S else 0.0,
        planned_s=period.duration_s if is_short else 0.0,
    )


def _losses(planned: Sequence[Period], whole: Span) -> list[Notice]:
    cut, outside = [], []
    for period in (item for item in planned if item.is_timed):
        kept, kept_s = _cut_to(whole, period), period.spans.within(whole).total_s
        length = format_duration(kept_s)
        if not kept_s:
            outside.append(period.name)
        elif kept.missed_s:
            early = f"began {format_duration(kept.missed_s)} before the recording"
            cut.append(f"{period.name} {early}, and has only {length} in it.")
        elif kept.planned_s:
            cut.append(f"{period.name} has only {length} in the recording.")
    notices = [Code.PERIOD_CUT_SHORT.notice(sentence) for sentence in cut]
    if outside:
        notices.append(
            Code.PERIOD_OUTSIDE.notice(
                f"Outside the recording, and not measured: {listed(outside, most=_MOST_NAMED)}."
            )
        )
    return notices


def _tests(recording: Recording, periods: Sequence[Period], settings: Settings) -> Iterable[Period]:
    """The analysed stretch if that is a test; else markers of the kinds that no period is."""
    examination, whole = recording.examination, recording.review.selection or recording.span
    if kind := examination.reflex_test:
        return [Period(kind.label, *whole, kind, origin=Origin.STRETCH)]
    kinds = {item.kind for item in periods}
    ends_s = [item.time_s for item in recording.markers if names_an_ending(item.text)]
    tests = []
    for marker in recording.markers:
        kind = suggested_by(marker.text)[0]
        if not kind.is_test or kind in kinds:
            continue
        # A marker that is a period already stays what the user has made of that.
        is_period = any(
            item.start_s == marker.time_s and item.stem == marker.text for item in periods
        )
        if not is_period:
            usual_s = marker.duration_s or _USUAL_TEST_S.get(kind, settings.reflexes.strain_s)
            later_s = (time_s for time_s in ends_s if time_s > marker.time_s)
            end_s = min([marker.time_s + usual_s, recording.span.end_s, *later_s])
            tests.append(Period(marker.text, marker.time_s, end_s, origin=Origin.MARKER))
    return map(examination.protocol.interpreted, numbered_apart(merged_where_upright(tests)))


def _added(periods: Sequence[Period], others: Iterable[Period]) -> tuple[Period, ...]:
    """A name that is taken gets its origin and not a number, which would make it another repeat."""
    taken = {item.name.casefold() for item in periods}
    renamed = (
        replace(item, name=f"{item.name} ({item.origin})")
        if item.name.casefold() in taken
        else item
        for item in others
    )
    return numbered_apart((*periods, *renamed))
