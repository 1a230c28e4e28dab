"""The reflex group: each test that is found, and the mean of each kind."""

from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
import scipy

from hrvworkbench.analysis.reflexes import extremes
from hrvworkbench.analysis.reflexes.extremes import Extreme, Pair
from hrvworkbench.analysis.reflexes.limits import against_limits
from hrvworkbench.analysis.trust.rhythm_faults import rhythm_faults
from hrvworkbench.model.activities import PeriodKind
from hrvworkbench.model.catalogue import GROUPS, MEASURES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code, Notice, Weight, paragraph_of
from hrvworkbench.model.periods import LONGEST_STRAIN_S, Origin, Period, merged_where_upright
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.review import MovedExtreme
from hrvworkbench.model.spans import Span
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import ABSENT_PERIOD, Stretch

NO_TEST = Code.NO_TEST.notice(
    "No period or marker is of a test: deep breathing, Valsalva, standing or tilt."
)
_KEYS: dict[PeriodKind, list[tuple[str, ...]]] = {
    PeriodKind.DEEP_BREATHING: [("deep_breathing_bpm", "ei_ratio")],
    PeriodKind.VALSALVA: [("valsalva_ratio",)],
    PeriodKind.STANDING: [("standing_30_15_ratio",), ("standing_rise_bpm",)],
    PeriodKind.TILT: [("tilt_rise_bpm",)],
}
_CLEAR_SWING_BPM, _PACE_TOLERANCE = 8.0, 1.3
_COLUMNS = (
    Column("name", "Period"),
    Column("start_s", "Start", "s", 0),
    Column("test", "Test"),
    Column("value", "Value", "", 2),
    Column("finding", "Finding"),
    Column("limits", "Limits"),
    Column("note", "Note"),
)


@dataclass(frozen=True, eq=False)
class Reflex:
    """One test. Without pairs, `notices` say why; with them, why it is less sure."""

    period: Period
    keys: tuple[str, ...]
    pairs: tuple[Pair, ...] = ()
    notices: tuple[Notice, ...] = ()
    is_moved: bool = False

    @property
    def note(self) -> str:
        return paragraph_of(self.notices)

    @property
    def is_outside(self) -> bool:
        return any(notice.code is Code.PERIOD_OUTSIDE for notice in self.notices)

    @property
    def is_of_levels(self) -> bool:
        return self.keys[0].endswith("rise_bpm")

    @property
    def extremes(self) -> list[Extreme]:
        """In the order by which a moved one is known."""
        return [extreme for pair in self.pairs for extreme in (pair.shortest, pair.longest)]

    @property
    def values(self) -> dict[str, float]:
        if not self.pairs:
            return {}
        short_ms, long_ms = np.reshape([e.interval_ms for e in self.extremes], (-1, 2)).T
        swing_bpm, ratio = (
            np.mean(60000 / short_ms - 60000 / long_ms),
            long_ms.mean() / short_ms.mean(),
        )
        return {key: float(swing_bpm if key.endswith("bpm") else ratio) for key in self.keys}

    def owns(self, moved: MovedExtreme) -> bool:
        return moved.key == self.keys[0] and abs(moved.start_s - self.period.start_s) < 0.01


@dataclass(frozen=True, eq=False)
class Reflexes:
    tests: tuple[Reflex, ...]
    beats: NNSeries


def analyze_reflexes(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    if not (periods := _test_periods(stretch)):
        raise Unavailable(NO_TEST)
    beats = extremes.measured_beats(stretch)
    tests = [_test(stretch, beats, item, keys) for item in periods for keys in _KEYS[item.kind]]
    findings.details.append(Reflexes(tuple(tests), beats))
    rows: list[tuple[Cell, ...]] = []
    for test in tests:
        for key in test.keys:
            value, judged = test.values.get(key), ("", "")
            if value is not None:
                judged = against_limits(key, value, stretch.recording.age_years)
            note = f"{test.note} Set by hand.".strip() if test.is_moved else test.note
            if value is not None and test not in _averaged(tests, key):
                note += " Not in the mean."
            title = MEASURES[key].heading
            rows.append((test.period.name, test.period.start_s, title, value, *judged, note))
    findings.add_table(Table("reflexes", "Reflex tests", _COLUMNS, rows))
    for key in GROUPS["reflexes"].keys:
        own = sorted((test for test in tests if key in test.keys), key=lambda t: t.is_outside)
        if used := _averaged(tests, key):
            findings.put(key, fmean(test.values[key] for test in used))
            for notice in used[0].notices:
                findings.caution([key], notice)
        findings.lack(
            [key],
            own[0].notices[0]
            if own and not used
            else Code.NO_TEST.notice("No period or marker is of this test."),
        )


def _averaged(tests: list[Reflex], key: str) -> list[Reflex]:
    """The sure ones, if there are any."""
    done = [test for test in tests if key in test.keys and test.pairs]
    return [test for test in done if not test.notices] or done


def _test_periods(stretch: Stretch) -> list[Period]:
    """Each span of each test."""
    laid = [item for item in stretch.own_periods if item.kind.is_test]
    if whole := [item for item in laid if item.origin is Origin.STRETCH]:
        return whole
    spanned = [
        replace(
            item,
            start_s=start_s,
            end_s=end_s,
            breaks=(),
            missed_s=item.missed_s if start_s == item.start_s else 0,
        )
        for item in laid
        for start_s, end_s in item.spans
    ]
    return merged_where_upright([*spanned, *(item for item in laid if not item.spans)])


def _need_its_start(stretch: Stretch, period: Period) -> None:
    if stretch.of_period(period).is_absent:
        raise Unavailable(ABSENT_PERIOD)
    first_s, last_s = stretch.span
    if not (first_s - 1 <= period.start_s < last_s):
        outside = "It begins outside the selection; analyse the whole recording for it."
        raise Unavailable(Code.PERIOD_OUTSIDE.notice(outside))
    if period.missed_s and period.kind is not PeriodKind.DEEP_BREATHING:
        raise Unavailable(Code.PERIOD_CUT_SHORT.notice("The test began before the recording did."))


def _test(stretch: Stretch, beats: NNSeries, period: Period, keys: tuple[str, ...]) -> Reflex:
    test = Reflex(period, keys)
    try:
        _need_its_start(stretch, period)
        _need_sinus_rhythm(stretch, test.period.span)
        test = _found(stretch, beats, test)
        return _with_moves(test, beats, stretch.recording.review.reflex_extremes)
    except Unavailable as reason:
        return replace(test, pairs=(), notices=(reason.notice,))


def _need_sinus_rhythm(stretch: Stretch, span: Span) -> None:
    around = stretch.within(Span(span.start_s - 30, span.end_s + 30))
    assert around.cleaned is not None
    for fault in rhythm_faults(around, around.cleaned):
        if fault.weight is Weight.UNUSABLE:
            raise Unavailable(fault)


def _found(stretch: Stretch, beats: NNSeries, test: Reflex) -> Reflex:
    settings, span, notes = stretch.settings.reflexes, test.period.span, []
    if test.is_of_levels:
        pairs = [extremes.sustained_rise(beats, span)]
        if span.duration_s < 0.95 * extremes.UPRIGHT_S:
            notes.append(
                Code.TEST_IRREGULAR.notice(
                    f"Upright for {format_duration(span.duration_s)} of the usual 10 min."
                )
            )
    elif test.keys[0] == "valsalva_ratio":
        pairs = [extremes.valsalva(beats, span, settings.strain_s)]
        if span.duration_s > LONGEST_STRAIN_S:
            notes.append(
                Code.TEST_IRREGULAR.notice(
                    "The strain is not marked, so this is the largest ratio: check its beats."
                )
            )
    elif test.keys[0] == "standing_30_15_ratio":
        pairs = [extremes.thirty_fifteen(stretch, beats, span.start_s)]
    else:
        pairs = extremes.breaths(beats, span, settings.breaths_per_min)
        swing_bpm = replace(test, pairs=tuple(pairs)).values["deep_breathing_bpm"]
        notes += _off_pace(beats.ending_in(span), settings.breaths_per_min, swing_bpm)
    if not all(pair.is_sure for pair in pairs):
        notes.append(
            Code.DATA_LOST.notice(
                "Some beats are missing or ectopic, and an extreme may be among them."
            )
        )
    return replace(test, pairs=tuple(pairs), notices=tuple(notes))


def _off_pace(beats: NNSeries, per_min: float, swing_bpm: float) -> list[Notice]:
    tried = np.geomspace(per_min / 2, 4 * per_min, 100)
    values_ms = scipy.signal.detrend(beats.values_ms)
    found = tried[scipy.signal.lombscargle(beats.times_s, values_ms, tried / 30 * np.pi).argmax()]
    if swing_bpm < _CLEAR_SWING_BPM or 1 / _PACE_TOLERANCE < found / per_min < _PACE_TOLERANCE:
        return []
    return [
        Code.BREATHING_UNCLEAR.notice(
            f"The rate swings {found:.0f} times a minute, not at the pace of {per_min:g}."
        )
    ]


def _with_moves(test: Reflex, beats: NNSeries, moves: tuple[MovedExtreme, ...]) -> Reflex:
    points = test.extremes
    if not (own := [move for move in moves if test.owns(move) and move.number < len(points)]):
        return test
    for move in own:
        near = int(abs(beats.times_s - move.time_s).argmin())
        beat = Extreme(float(beats.times_s[near]), float(beats.values_ms[near]))
        points[move.number] = extremes.level_at(beats, move.time_s) if test.is_of_levels else beat
    return replace(test, pairs=tuple(map(Pair, points[::2], points[1::2])), is_moved=True)
