"""Finding rest, standing, exercise and recovery from heart rate and any load."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hrvworkbench.exercise.bouts import Bout, find_bouts
from hrvworkbench.exercise.falls import falls_after, lowest_after, only_eases, share_recovered
from hrvworkbench.exercise.loads import LoadCurve, work_of
from hrvworkbench.exercise.rate_curve import RateCurve, rate_curve
from hrvworkbench.exercise.recovery.marks import valid_phases
from hrvworkbench.exercise.recovery.onset import load_start, standing_start
from hrvworkbench.model.activities import PeriodKind
from hrvworkbench.model.exercise_marks import EXERCISE, PHASE_NAMES
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.periods import Period
from hrvworkbench.model.protocol import Protocol
from hrvworkbench.model.settings.exercise import RecoverySettings
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import Stretch

_BRUCE_STAGE_S = 180.0
_SHORTEST_PHASE_S = 20
_EDGE_S = 3.0
_LONGEST_REST_S = 1200
_LONGEST_PAUSE_S = 600  # Between bouts of the same exercise.
_FULL_EFFORT = 0.85  # Of the highest bout's height.
_CLEAR_SHARE, _LOAD_REACH_S = 0.3, 60
_RENEWED_RISE_BPM = 15.0


@dataclass(frozen=True, eq=False)
class Phases:
    """The heart rate of a stretch with its phases, of which there are none without exercise."""

    curve: RateCurve
    periods: tuple[Period, ...]
    by_hand: bool = False
    bout_count: int = 0  # Within the exercise phase; not counted where it was set by hand.
    no_recovery: Notice | None = None  # Why not, where heart rate does fall.

    def span_of(self, name: str) -> Span | None:
        return next((period.span for period in self.periods if period.name == name), None)


def phases_of(stretch: Stretch) -> Phases:
    """The user's phases cut to the stretch, or else those found. Use through `stretch.once`."""
    curve = rate_curve(stretch.heart_rate)
    marked = stretch.recording.review.exercise.phases
    if marked is not None:
        return Phases(curve, valid_phases(marked, stretch.span), by_hand=True)
    return find_phases(curve, stretch.span, stretch.settings.recovery, work_of(stretch))


def find_phases(
    curve: RateCurve, span: Span, settings: RecoverySettings, work: LoadCurve | None = None
) -> Phases:
    """Of several bouts, recovery follows the last that is about as hard as the hardest."""
    bouts = find_bouts(curve, settings.least_rise_bpm, 0.8 * settings.least_rise_bpm)
    if not (bouts := bouts or _bout_by_load(curve, work)):
        return Phases(curve, ())
    first, last = _exercise_bouts(curve, bouts)
    earliest, latest = max(bouts[first].rise - _LONGEST_REST_S, 0), len(curve) - 1
    if first:
        earliest = max(earliest, _lowest_between(curve, *bouts[first - 1 : first + 1]))
    if last + 1 < len(bouts):
        latest = _lowest_between(curve, *bouts[last : last + 2])

    load = load_start(curve, earliest, bouts[first])
    before_peak = Span(*curve.times_s[[earliest, bouts[first].peak]])
    if work is not None and (start_s := work.start_s(before_peak)) is not None:
        # A load that was recorded from part-way through says nothing of where it began.
        load = curve.index(start_s) if work.is_recorded_at(curve.times_s[load]) else load
    stand = earliest + standing_start(curve.calm_bpm[earliest:load])
    stop = end = latest
    found, no_recovery = _stop(curve, bouts[last], latest, lag_s := round(settings.lag_s), work)
    if found is not None:
        stop = max(found, load)
        end = _recovery_end(
            curve, min(found + lag_s, latest), min(latest, stop + round(settings.longest_s))
        )
    if stop - load < _SHORTEST_PHASE_S / 2:
        earliest = stand = load = stop

    times_s = curve.times_s[[earliest, stand, load, stop, end]]
    # The curve runs from reading to reading, a little short of the stretch at both ends.
    for edge_s in span:
        times_s[abs(times_s - edge_s) <= _EDGE_S] = edge_s
    borders_s = times_s.tolist()
    periods = tuple(map(Period, PHASE_NAMES, borders_s, borders_s[1:]))
    return Phases(curve, valid_phases(periods, span), False, last - first + 1, no_recovery)


def lay_stages(phases: Phases, protocol: Protocol) -> tuple[Period, ...]:
    """The protocol's stages from the start of exercise. A last scrap joins the stage before."""
    exercise = phases.span_of(EXERCISE)
    if exercise is None or protocol.stages == "none":
        return ()
    stage_s = _BRUCE_STAGE_S if protocol.stages == "bruce" else protocol.stage_s
    count = max(int(np.ceil((exercise.duration_s - _SHORTEST_PHASE_S / 2) / stage_s)), 1)
    borders_s = [*(exercise.start_s + stage_s * number for number in range(count)), exercise.end_s]
    return tuple(
        Period(f"Stage {n}", *span, PeriodKind.EXERCISE)
        for n, span in enumerate(pairwise(borders_s), 1)
    )


def _exercise_bouts(curve: RateCurve, bouts: list[Bout]) -> tuple[int, int]:
    """Which bouts are the first and the last of the exercise."""
    tops_bpm = curve.calm_bpm[[bout.peak for bout in bouts]]
    margin_bpm = (1 - _FULL_EFFORT) * bouts[int(tops_bpm.argmax())].prominence_bpm
    first = last = int(np.flatnonzero(tops_bpm >= tops_bpm.max() - margin_bpm)[-1])
    while first and _run_together(curve, bouts[first - 1], bouts[first]):
        first -= 1
    return first, last


def _run_together(curve: RateCurve, earlier: Bout, later: Bout) -> bool:
    """Whether the pause between two bouts is short, or spent nearer to effort than to rest."""
    if later.rise - earlier.fall <= _LONGEST_PAUSE_S:
        return True
    bpm = curve.sustained_bpm
    rest_bpm = bpm[max(earlier.rise - _LONGEST_REST_S, 0) : later.rise].min()
    return bool(np.median(bpm[earlier.fall : later.rise]) > (rest_bpm + bpm[earlier.peak]) / 2)


def _lowest_between(curve: RateCurve, earlier: Bout, later: Bout) -> int:
    return earlier.peak + int(curve.calm_bpm[earlier.peak : later.peak].argmin())


def _stop(
    curve: RateCurve, bout: Bout, latest: int, lag_s: int, work: LoadCurve | None
) -> tuple[int | None, Notice | None]:
    """Where the load ends; or else why there is no recovery, if there is anything to say."""
    falls = falls_after(curve, bout.peak, bout.rise, latest)
    real = [fall for fall in falls if not only_eases(curve, fall, latest)]
    shares = [share_recovered(curve, fall, latest) for fall in real]
    # An early surge, or a drift downwards, comes before the fall that ends the exercise.
    clear = [fall for fall, share in zip(real, shares, strict=True) if share >= _CLEAR_SHARE]
    fall = clear[0] if clear else real[int(np.argmax(shares))] if real else None
    if work is not None and work.is_recorded_at(curve.times_s[fall or bout.peak]):
        stops = [n for n in map(curve.index, work.stops_s()) if bout.rise < n < latest]
        stops = [n for n in stops if n >= bout.peak - _LOAD_REACH_S]
        if stops:
            return min(stops, key=lambda stop: abs(stop - (fall or bout.peak))), None
        if work.is_recorded_at(curve.times_s[fall or bout.peak] + _LOAD_REACH_S / 2):
            return None, Code.NO_EXERCISE.notice(
                f"The {work.kind.label.lower()} does not drop, so there is no recovery."
            )
    if fall is not None:
        return fall - lag_s, None
    if not falls:
        return None, None
    low_bpm = lowest_after(curve, falls[0], latest)
    return None, Code.NO_EXERCISE.notice(
        f"Heart rate only eases to {low_bpm:.0f} bpm, so the exercise seems to go on."
    )


def _bout_by_load(curve: RateCurve, work: LoadCurve | None) -> list[Bout]:
    """For a heart that hardly answers its load."""
    start_s = work.start_s(Span(*curve.times_s[[0, -1]])) if work else None
    if work is None or start_s is None:
        return []
    stop = curve.index(max([*work.stops_s(), start_s]))
    return [Bout(curve.index(start_s), stop, stop, 1.0, 1.0)] if stop > curve.index(start_s) else []


def _recovery_end(curve: RateCurve, fall: int, latest: int) -> int:
    """At `latest`, or at the low before heart rate climbs again."""
    bpm = curve.sustained_bpm[fall : max(latest, fall) + 1]
    climbing = np.flatnonzero(bpm - np.minimum.accumulate(bpm) > _RENEWED_RISE_BPM)
    return fall + int(bpm[: climbing[0]].argmin()) if len(climbing) else latest
