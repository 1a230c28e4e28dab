"""The summary, the reflex tests and sinus arrhythmia."""

from hrvworkbench.model.catalogue.measure import Section

# The measures that are placed among other people's and against the subject's own, by their stem.
PLACED = {"hr": "Heart rate", "rmssd": "RMSSD", "sdnn": "SDNN"}
_norm = Section("Among other people", "a length, posture and age that have a norm")
_index = Section("Autonomic indices", "1 minute at rest")
_own = Section("Against earlier recordings", "an earlier recording of the subject")
_INDEX = "An approximation of Kubios's index of {} activity, in SDs from the average adult."

SUMMARY = (
    *(
        _norm(
            f"{stem}_percentile",
            name,
            "percentile",
            0,
            "The share of the norm's people below; or of studies' means, where a caution says so.",
        )
        for stem, name in PLACED.items()
    ),
    _index("pns_index", "PNS index", "", 2, _INDEX.format("parasympathetic")),
    _index("sns_index", "SNS index", "", 2, _INDEX.format("sympathetic")),
    _own(
        "earlier_count", "Earlier recordings", "", 0, "Those of a like length, posture and signal."
    ),
    *(
        _own(f"{stem}_change_pct", f"{name}, change", "%", 0, "From their geometric mean.")
        for stem, name in PLACED.items()
    ),
    *(
        _own(
            f"{stem}_change_sd",
            f"{name}, in own SDs",
            "SD",
            1,
            "That change over the SD of the earlier values, both in logarithms.",
            "3 earlier recordings",
        )
        for stem, name in PLACED.items()
    ),
)

_deep = Section("Deep breathing", "a period of deep breathing")
_other = Section("Strain and posture", "a period or marker of that test")
REFLEXES = (
    _deep(
        "deep_breathing_bpm",
        "Swing in rate",
        "bpm",
        1,
        "The mean over the breaths of the highest less the lowest heart rate.",
    ),
    _deep("ei_ratio", "E:I ratio", "", 2, "The breaths' mean longest over mean shortest interval."),
    _other(
        "valsalva_ratio",
        "Valsalva ratio",
        "",
        2,
        "The longest interval after release over the shortest in or just after the strain.",
    ),
    _other(
        "standing_30_15_ratio",
        "30:15 ratio",
        "",
        2,
        "The longest of beats 21 to 39 after standing up over the shortest of beats 6 to 24.",
    ),
    *(
        _other(
            f"{stem}_rise_bpm",
            f"Rise {words}",
            "bpm",
            0,
            "The highest median of a minute within ten minutes, less that of the time before.",
        )
        for stem, words in (("standing", "on standing"), ("tilt", "on tilt"))
    ),
)

_rsa = Section("Sinus arrhythmia", "30 seconds")
SINUS_ARRHYTHMIA = (
    _rsa(
        "rsa_peak_trough_ms",
        "Peak to trough",
        "ms",
        1,
        "The mean over the breaths of the longest interval in breathing out less the shortest in "
        "breathing in.",
    ),
    _rsa(
        "rsa_porges_ln_ms2",
        "Porges–Bohrer",
        "ln ms²",
        2,
        "The mean over 30 s epochs of the log variance in the band of breathing.",
    ),
    _rsa("rsa_breath_count", "Breaths", "", 0, "Those that went into peak to trough."),
    _rsa("rsa_breaths_per_min", "Breathing rate", "/min", 1, "From the mean length of those."),
)
