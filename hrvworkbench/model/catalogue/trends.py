"""Summaries of the trends."""

from hrvworkbench.model.catalogue.measure import Section
from hrvworkbench.model.table import Column

# What is followed through time, per window, hour, day and night.
TRENDED = (
    Column("average_hr_bpm", "Average heart rate", "bpm", 1),
    Column("mean_hr_bpm", "Mean NN rate", "bpm", 1),
    Column("sdnn_ms", "SDNN", "ms", 1),
    Column("rmssd_ms", "RMSSD", "ms", 1),
    Column("pnnx_pct", "pNNx", "%", 2),
    Column("lf_ms2", "LF power", "ms²", 1),
    Column("hf_ms2", "HF power", "ms²", 1),
    Column("lf_hf_ratio", "LF/HF", "", 2),
    Column("dfa_alpha1", "DFA α1", "", 3),
)
_HOW = {
    "lf_ms2": "the mean over its windows",
    "hf_ms2": "the mean over its windows",
    "lf_hf_ratio": "mean LF over mean HF",
    "dfa_alpha1": "the mean over its windows",
}
_NEEDS = "the start time, and 1 hour of that part of the day"
_windows = Section("Trend windows", "1 window")

MEASURES = (
    _windows("trend_window_count", "Windows", "", 0, "Windows laid over the stretch."),
    _windows(
        "trend_empty_window_count", "Empty windows", "", 0, "Windows that are mostly missing."
    ),
    _windows(
        "trend_min_hr_bpm", "Slowest window", "bpm", 1, "The lowest mean NN rate of a window."
    ),
    _windows(
        "trend_max_hr_bpm",
        "Fastest window",
        "bpm",
        1,
        "The highest mean NN rate of a window.",
    ),
    *(
        Section(part.title(), _NEEDS)(
            f"{part}_{item.key}",
            item.label,
            item.unit,
            item.decimals,
            f"{item.label} by {part}: {_HOW.get(item.key, 'from all its intervals')}.",
        )
        for part in ("day", "night")
        for item in TRENDED
    ),
    Section("Night", _NEEDS)(
        "night_day_nn_difference_ms",
        "Night less day NN",
        "ms",
        1,
        "Mean NN by night less mean NN by day.",
    ),
)
