"""The summary group, which is made from the findings of other groups."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.requirements import need_duration, need_variation
from hrvworkbench.analysis.summary import norms
from hrvworkbench.analysis.summary.change import COMPARED, Change, measure_changes
from hrvworkbench.analysis.summary.indices import measure_indices
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings.measures import TimeSettings
from hrvworkbench.model.table import Column, Table
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.preprocessing.stretch import Stretch

_MEANINGS = {
    "average_hr_bpm": ("Heart rate", "All beats over the readable time"),
    "rmssd_ms": ("RMSSD", "Change from beat to beat, mostly vagal"),
    "sdnn_ms": ("SDNN", "All variation together"),
    "welch_hf_ms2": ("HF power", "Variation at the pace of breathing"),
    "welch_lf_ms2": ("LF power", "Slower waves, from the baroreflex"),
    "dfa_alpha1": ("DFA α1", "Order in the rhythm: about 1 at rest"),
}
_STRIP_S, _FIVE_MINUTES_S, _LONGEST_REST_S, _DAY_S = (8, 15), (240, 450), 3600, (18, 30)
_INDEX_BPM, _HIGHEST_REST_BPM, _RESTING_SWING_BPM = (45, 100), 120, 25
_NO_NORM = "No norm is held for it."
_OF_MEANS = Code.NORM_APPROXIMATE.notice(
    "It is among the means of studies; single people differ more."
)
_COLUMNS = (
    Column("measure", "Measure"),
    *(Column(key, key.title(), "", 2) for key in ("value", "low", "high")),
    Column("unit", "Unit"),
    Column("usual_low", "Usual from"),
    Column("usual_high", "Usual to"),
    Column("percentile", "Percentile", "", 0),
    Column("placed", "In words"),
    Column("among", "Among"),
)


@dataclass(frozen=True)
class Line:
    """One of the measures that matter."""

    key: str
    label: str
    meaning: str
    value: float | None
    range: tuple[float, float] | None
    remark: str  # Why the value is missing, or less sure.
    norm: norms.Norm | None
    no_norm: str
    change: Change | None

    @property
    def may_have_norm(self) -> bool:
        return self.no_norm != _NO_NORM

    @property
    def placed(self) -> str:
        if self.norm is None or self.value is None:
            return ""
        low, high = self.norm.usual
        sides = {(value > high) - (value < low) for value in (self.value, *(self.range or ()))}
        whom = " studies' means" * self.norm.is_of_means
        words = {
            ("Usual", f"Higher than most{whom}", f"Lower than most{whom}")[side] for side in sides
        }
        return words.pop() if len(words) == 1 else "Near the edge of usual"


@dataclass(frozen=True)
class Summary:
    lines: tuple[Line, ...]
    assumes_lying: bool


def analyze_summary(stretch: Stretch, basis: Findings, findings: Findings) -> None:
    """`basis` holds the time, frequency and nonlinear groups."""
    settings, length_s = stretch.settings, stretch.span.duration_s
    is_usable = stretch.once(judge).verdict is not Verdict.UNUSABLE
    values = basis.measures if is_usable else {}
    now = Earlier("", values, length_s, settings.subject.posture, stretch.recording.is_of_pulses)
    changes = measure_changes(now, stretch.recording.earlier, findings)
    with findings.attempt("pns_index", "sns_index"):
        _need_indices(stretch, basis)
        measure_indices(stretch, findings)
        if stretch.recording.is_of_pulses:
            findings.caution(
                ["pns_index", "sns_index"],
                Code.FROM_PULSES.notice("From pulses, and so rougher still."),
            )
    stems = {key: stem for stem, key in COMPARED.items()}
    lines = []
    for key, (label, meaning) in _MEANINGS.items():
        stem, norm, shown = stems.get(key, ""), None, key
        if key == "sdnn_ms" and _FIVE_MINUTES_S[1] < length_s <= _LONGEST_REST_S:
            # SDNN grows with the length, so it is taken over the length that the norms have.
            is_fives = settings.time.segment_s == TimeSettings.segment_s
            if is_fives and "sdnn_index_ms" in basis.measures:
                shown, label, meaning = "sdnn_index_ms", "SDNN, 5 min", f"{meaning}, per 5 minutes"
        with findings.attempt(*[f"{stem}_percentile"] * bool(stem)):
            norm = _norm(stretch, basis, stem, shown) if stem else None
            if norm:
                findings.put(f"{stem}_percentile", norm.percentile(basis.measures[shown]))
                findings.caution([f"{stem}_percentile"] * norm.is_of_means, _OF_MEANS)
        value, own_range = basis.measures.get(shown), basis.ranges.get(key)
        if shown != key and value and own_range:
            own_range = (
                own_range[0] * value / basis.measures[key],
                own_range[1] * value / basis.measures[key],
            )
        remark = basis.missing.get(key) or basis.cautions.get(key, "")
        no_norm = "" if norm else findings.missing.get(f"{stem}_percentile", _NO_NORM)
        lines.append(
            Line(shown, label, meaning, value, own_range, remark, norm, no_norm, changes.get(stem))
        )
    is_assumed = settings.subject.posture == "unknown" and length_s <= _LONGEST_REST_S
    summary = Summary(tuple(lines), is_assumed and any(line.norm for line in lines))
    if summary.assumes_lying:
        keys = [f"{stem}_percentile" for stem in COMPARED]
        findings.caution(
            keys,
            Code.NORM_APPROXIMATE.notice("The norm is for lying at rest, and no posture is given."),
        )
    findings.details.append(summary)
    findings.add_table(_table(summary))


def _need_sound_human(stretch: Stretch) -> None:
    if stretch.once(judge).verdict is Verdict.UNUSABLE:
        raise Unavailable(Code.UNUSABLE_DATA.notice("The recording is unusable."))
    if stretch.settings.beats.is_animal:
        raise Unavailable(Code.NO_NORM.notice("It is known for people only."))


def _need_rest(stretch: Stretch) -> None:
    rate = stretch.heart_rate
    minutes = ((rate.times_s - rate.times_s[0]) // 60).astype(int)
    counts = np.bincount(minutes)
    by_minute = (np.bincount(minutes, rate.bpm) / counts.clip(1))[counts >= counts.max() / 2]
    is_changing = np.ptp(by_minute) > _RESTING_SWING_BPM or by_minute.max() > _HIGHEST_REST_BPM
    if is_changing or stretch.settings.subject.posture == "active":
        raise Unavailable(
            Code.NOT_AT_REST.notice("The heart rate is not that of a steady rest; select one.")
        )


def _need_indices(stretch: Stretch, basis: Findings) -> None:
    _need_sound_human(stretch)
    need_duration(stretch.span.duration_s, 60)
    if stretch.span.duration_s > _LONGEST_REST_S:
        raise Unavailable(Code.NO_NORM.notice("They are for a short rest; select one."))
    need_variation(stretch.nn.values_ms)
    _need_rest(stretch)
    age_years, (low, high) = stretch.settings.recovery.age_years, _INDEX_BPM
    if 0 < age_years < 18 or not low <= basis.measures.get("average_hr_bpm", 0) <= high:
        raise Unavailable(Code.NO_NORM.notice(f"They hold for adults at {low} to {high} bpm only."))


def _norm(stretch: Stretch, basis: Findings, stem: str, key: str) -> norms.Norm:
    settings, length_s = stretch.settings, stretch.span.duration_s
    if key not in basis.measures:
        raise Unavailable(basis.reasons.get(key, Code.NO_NORM.notice("It was not measured.")))
    _need_sound_human(stretch)
    if stretch.recording.is_of_pulses and stem != "hr":
        raise Unavailable(
            Code.FROM_PULSES.notice("The norms are from the ECG, and do not hold for pulses.")
        )
    if (
        stem == "sdnn"
        and settings.detrend.method != "none"
        and settings.detrend.applies_to == "all"
    ):
        raise Unavailable(Code.NO_NORM.notice("The norm is without detrending, which lowers SDNN."))
    find: Callable[[str, float, str], norms.Norm] = norms.resting_norm
    if _DAY_S[0] <= length_s / 3600 <= _DAY_S[1]:
        return norms.day_norm(stem, settings.recovery.age_years, settings.subject.sex)
    if _STRIP_S[0] <= length_s <= _STRIP_S[1]:
        find = norms.strip_norm
    elif (
        not _FIVE_MINUTES_S[0]
        <= length_s
        <= (_FIVE_MINUTES_S[1] if key == "sdnn_ms" else _LONGEST_REST_S)
    ):
        raise Unavailable(
            Code.NO_NORM.notice(
                "The norms are for ten seconds, five minutes of rest, or a whole day."
            )
        )
    if settings.subject.posture not in ("unknown", "supine"):
        raise Unavailable(Code.NOT_AT_REST.notice("The norms are for people who lie at rest."))
    _need_rest(stretch)
    return find(stem, settings.recovery.age_years, settings.subject.sex)


def _table(summary: Summary) -> Table:
    rows = [
        (
            *(line.label, line.value, *(line.range or (None, None)), MEASURES[line.key].unit),
            *(line.norm.usual if line.norm else (None, None)),
            line.norm.percentile(line.value) if line.norm and line.value is not None else None,
            line.placed or (line.remark if line.value is None else line.no_norm),
            line.norm.people if line.norm else None,
        )
        for line in summary.lines
    ]
    return Table("summary", "Summary", _COLUMNS, rows)
