"""Data quality, which every result carries."""

from hrvworkbench.model.catalogue.measure import Section

_entry = Section("Data quality", "any")
_LABELS = "an ECG, or labels in the file"

MEASURES = (
    _entry("duration_s", "Length analysed", "s", 1, "Length of the analysed stretch."),
    _entry("beat_count", "Beats", "", 0, "Beats in the stretch, of any label."),
    _entry("nn_count", "Intervals used", "", 0, "Intervals from which measures are computed."),
    _entry(
        "removed_count",
        "Intervals removed",
        "",
        0,
        "Intervals left out as ectopic, faulty or fibrillation. Gaps and noise are not counted.",
    ),
    _entry(
        "replaced_count",
        "Intervals replaced",
        "",
        0,
        "Intervals that were given an estimated value, split or merged.",
    ),
    _entry(
        "corrected_count",
        "Removed or replaced",
        "",
        0,
        "Intervals removed plus intervals replaced.",
    ),
    _entry(
        "corrected_pct",
        "Share removed or replaced",
        "%",
        2,
        "Removed and replaced intervals as a share of all outside gaps and noise.",
    ),
    _entry(
        "doubtful_count",
        "Intervals in doubt",
        "",
        0,
        "Intervals that may or may not be NN, and are not yet reviewed. They widen the ranges.",
    ),
    _entry(
        "excluded_s",
        "Time excluded",
        "s",
        1,
        "Time that no used interval covers: gaps, noise and removed intervals.",
    ),
    _entry("excluded_pct", "Share of time excluded", "%", 2, "Time excluded over length analysed."),
    _entry("noise_s", "Gaps and noise", "s", 1, "Time not recorded, or marked as noise."),
    _entry("ventricular_count", "Ventricular beats", "", 0, "Beats labelled ventricular.", _LABELS),
    _entry(
        "supraventricular_count",
        "Supraventricular beats",
        "",
        0,
        "Beats labelled supraventricular.",
        _LABELS,
    ),
    _entry("edited_count", "Beats edited", "", 0, "Beats placed, labelled or deleted by the user."),
    _entry(
        "reviewed_count", "Beats accepted", "", 0, "Beats that the user agreed with as they stood."
    ),
)
