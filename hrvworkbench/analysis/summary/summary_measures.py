"""The summary group, which is made from the findings of other groups."""

from dataclasses import dataclass

from hrvworkbench.analysis.requirements import need_duration, need_variation
from hrvworkbench.analysis.summary import norms
from hrvworkbench.analysis.summary.change import COMPARED, Change, compared_values, measure_changes
from hrvworkbench.analysis.summary.fitting_norm import (
    LONGEST_REST_S,
    assumed_for_norms,
    is_by_five_minutes,
    need_rest,
    need_sound_human,
    norm_for,
)
from hrvworkbench.analysis.summary.indices import measure_indices
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.table import Column, Table
from hrvworkbench.preprocessing.stretch import Stretch

_MEANINGS = {
    "average_hr_bpm": ("Heart rate", "All beats over the readable time"),
    "rmssd_ms": ("RMSSD", "Change from beat to beat, mostly vagal"),
    "sdnn_ms": ("SDNN", "All variation together"),
    "welch_hf_ms2": ("HF power", "Variation at the pace of breathing"),
    "welch_lf_ms2": ("LF power", "Slower waves, from the baroreflex"),
    "dfa_alpha1": ("DFA α1", "Order in the rhythm: about 1 at rest"),
}
_INDEX_BPM = 45, 100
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
    no_norm: Notice | None  # Why not, for a measure that has norms.
    change: Change | None

    @property
    def placed(self) -> str:
        if self.norm is None or self.value is None:
            return ""
        low, high = self.norm.usual
        sides = {(value > high) - (value < low) for value in (self.value, *(self.range or ()))}
        whom = " studies' means" if self.norm.is_of_means else ""
        words = {
            ("Usual", f"Higher than most{whom}", f"Lower than most{whom}")[side] for side in sides
        }
        return words.pop() if len(words) == 1 else "Near the edge of usual"


@dataclass(frozen=True)
class Summary:
    lines: tuple[Line, ...]
    assumption: Notice | None  # What was taken for granted, so that the norms apply.


def analyze_summary(stretch: Stretch, basis: Findings, findings: Findings) -> None:
    """`basis` holds the time, frequency and nonlinear groups."""
    changes = measure_changes(compared_values(stretch, basis), stretch.earlier, findings)
    with findings.attempt("pns_index", "sns_index"):
        _need_indices(stretch, basis)
        measure_indices(stretch, findings)
        if stretch.recording.is_of_pulses:
            rough = Code.FROM_PULSES.notice("From pulses, and so rougher still.")
            findings.caution(["pns_index", "sns_index"], rough)
    lines = [_line(stretch, basis, key, changes, findings) for key in _MEANINGS]
    assumption = assumed_for_norms(stretch) if any(line.norm for line in lines) else None
    if assumption:
        findings.caution([f"{stem}_percentile" for stem in COMPARED], assumption)
    summary = Summary(tuple(lines), assumption)
    findings.details.append(summary)
    findings.add_table(_table(summary))


def _line(
    stretch: Stretch, basis: Findings, key: str, changes: dict[str, Change], findings: Findings
) -> Line:
    (label, meaning), shown = _MEANINGS[key], key
    if key == "sdnn_ms" and is_by_five_minutes(stretch) and "sdnn_index_ms" in basis.measures:
        shown, label, meaning = "sdnn_index_ms", "SDNN, 5 min", f"{meaning}, per 5 minutes"
    value, own_range = basis.measures.get(shown), basis.ranges.get(key)
    if shown != key and value and own_range:
        share = value / basis.measures[key]
        own_range = share * own_range[0], share * own_range[1]
    remark = basis.missing.get(key) or basis.caution_on(key)
    stem = next((stem for stem, compared in COMPARED.items() if compared == key), None)
    if stem is None:
        return Line(shown, label, meaning, value, own_range, remark, None, None, None)
    norm, percentile = None, f"{stem}_percentile"
    with findings.attempt(percentile):
        if value is None:
            raise Unavailable(basis.reasons[shown])
        norm = norm_for(stretch, shown)
        findings.put(percentile, norm.percentile(value))
        if norm.is_of_means:
            findings.caution([percentile], _OF_MEANS)
    no_norm = findings.reasons.get(percentile)
    return Line(shown, label, meaning, value, own_range, remark, norm, no_norm, changes.get(stem))


def _need_indices(stretch: Stretch, basis: Findings) -> None:
    need_sound_human(stretch)
    need_duration(stretch.duration_s, 60)
    if stretch.duration_s > LONGEST_REST_S:
        raise Unavailable(Code.NO_NORM.notice("They are for a short rest; select one."))
    need_variation(stretch.nn.values_ms)
    need_rest(stretch)
    age_years, (low, high) = stretch.recording.age_years, _INDEX_BPM
    if 0 < age_years < 18 or not low <= basis.measures.get("average_hr_bpm", 0) <= high:
        raise Unavailable(Code.NO_NORM.notice(f"They hold for adults at {low} to {high} bpm only."))


def _table(summary: Summary) -> Table:
    rows = [
        (
            *(line.label, line.value, *(line.range or (None, None)), MEASURES[line.key].unit),
            *(line.norm.usual if line.norm else (None, None)),
            line.norm.percentile(line.value) if line.norm and line.value is not None else None,
            line.placed or (line.remark if line.value is None else str(line.no_norm or _NO_NORM)),
            line.norm.people if line.norm else None,
        )
        for line in summary.lines
    ]
    return Table("summary", "Summary", _COLUMNS, rows)
