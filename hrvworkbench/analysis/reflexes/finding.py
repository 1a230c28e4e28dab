"""Which reflex tests a recording holds, by the names of its periods and markers."""

from dataclasses import dataclass

from hrvworkbench.model.manoeuvres import kind_named, names_an_ending
from hrvworkbench.model.settings.clinical import REFLEX_TESTS
from hrvworkbench.model.spans import Period, Span
from hrvworkbench.preprocessing.stretch import Stretch

_LONGEST_S = {"deep_breathing": 60.0, "standing": 600.0, "tilt": 600.0}


@dataclass(frozen=True)
class Manoeuvre:
    kind: str
    period: Period


def find_manoeuvres(stretch: Stretch) -> list[Manoeuvre]:
    settings, (first_s, last_s) = stretch.settings.reflexes, stretch.span
    if settings.test != "named":
        return [Manoeuvre(settings.test, Period(REFLEX_TESTS[settings.test], first_s, last_s))]
    found = [Manoeuvre(k, p) for p in stretch.recording.all_periods if (k := kind_named(p.name))]
    kinds = {item.kind for item in found}
    found += [item for item in _from_markers(stretch) if item.kind not in kinds]
    kept: list[Manoeuvre] = []
    for item in sorted(found, key=lambda item: item.period.start_s):
        start_s, end_s = item.period.span
        # "Tilt begins" and "Tilt complete" are one tilt.
        if (
            kept
            and kept[-1].kind == item.kind
            and start_s <= kept[-1].period.end_s
            and item.kind in ("tilt", "standing")
        ):
            before = kept.pop().period
            item = Manoeuvre(
                item.kind, Period(before.name, before.start_s, max(end_s, before.end_s))
            )
        kept.append(item)
    return [item for item in kept if first_s - 1 <= item.period.start_s < last_s]


def _from_markers(stretch: Stretch) -> list[Manoeuvre]:
    markers, found = stretch.recording.markers, []
    ends_s = [m.time_s for m in markers if names_an_ending(m.text)]
    for marker in markers:
        if kind := kind_named(marker.text):
            usual_s = _LONGEST_S.get(kind, stretch.settings.reflexes.strain_s)
            span = Span(marker.time_s, marker.time_s + (marker.duration_s or usual_s))
            end_s = min([span.end_s, stretch.span.end_s, *(t for t in ends_s if t > span.start_s)])
            found.append(Manoeuvre(kind, Period(marker.text, span.start_s, end_s)))
    return found
