"""The phases of a stress test, the recovery after it, and the α1 thresholds."""

from hrvworkbench.model.catalogue.measure import Measure, Section

HRR_DELAYS_S = (30, 60, 120)
THRESHOLDS = {
    "alpha1_threshold_1": "First",
    "alpha1_threshold_2": "Second",
    "threshold_1": "Combined",
}
THRESHOLD_LOADS = (("w", "power", "W", 0), ("kmh", "speed", "km/h", 1))

_test = Section("Stress test", "a rise of 25 bpm that lasts 30 s")
_fall = Section("Heart rate recovery", "a recovery")
_fit = Section("Recovery fit, intervals", "30 s of recovery")
_rate_fit = Section("Recovery fit, heart rate", "30 s of recovery")
_rest = Section("Rest before exercise", "1 minute of single beats at rest")
_threshold = Section("α1 thresholds", "single beats under a load that rises for some minutes")


def _time_constant(entry: Section, prefix: str) -> list[Measure]:
    limit = "{} 95 % confidence limit of τ, allowing for correlated residuals."
    return [
        entry(f"{prefix}_tau_s", "Time constant τ", "s", 1, "−1/B: the time to recover by 63 %."),
        entry(f"{prefix}_tau_low_s", "τ, lower limit", "s", 1, limit.format("Lower")),
        entry(f"{prefix}_tau_high_s", "τ, upper limit", "s", 1, limit.format("Upper")),
        entry(f"{prefix}_r_squared", "R²", "", 3, "Share of the variance that the curve explains."),
    ]


MEASURES = (
    _test("exercise_start_s", "Exercise starts", "s", 0, "Where the exercise phase begins."),
    _test("exercise_duration_s", "Exercise lasts", "s", 0, "Length of the exercise phase."),
    _test("peak_hr_bpm", "Peak heart rate", "bpm", 0, "Highest 5 s median of the test."),
    _test(
        "peak_hr_predicted_pct",
        "Of predicted maximum",
        "%",
        0,
        "Peak heart rate as a share of the maximum predicted from age.",
        "the age",
    ),
    _fall(
        "recovery_start_s",
        "Recovery starts",
        "s",
        0,
        "Where the load is taken to end: just before the sustained fall in heart rate begins.",
    ),
    _fall("recovery_duration_s", "Recovery lasts", "s", 0, "Length of the recovery phase."),
    _fall(
        "recovery_start_hr_bpm",
        "Heart rate at its start",
        "bpm",
        0,
        "The 5 s median from which the falls are measured.",
    ),
    *(
        _fall(
            f"hrr_{delay_s}s_bpm",
            f"Fall after {delay_s} s",
            "bpm",
            1,
            f"Heart rate at the start of recovery less that {delay_s} s later, as 5 s medians.",
            f"{delay_s} s of recovery",
        )
        for delay_s in HRR_DELAYS_S
    ),
    *_time_constant(_fit, "recovery"),
    _fit(
        "recovery_fit_s",
        "Length fitted",
        "s",
        0,
        "How much of the recovery both fits cover. Compare τ only at equal lengths.",
    ),
    _fit(
        "recovery_exponent_per_s",
        "Exponent B",
        "1/s",
        4,
        "B of y = 1 − A·exp(B·t) + C, fitted to the intervals of the recovery scaled from 0 to 1.",
    ),
    _fit("recovery_amplitude", "Amplitude A", "", 3, "A of that curve: the whole of its rise."),
    _fit("recovery_offset", "Offset C", "", 3, "C of that curve, which levels off at 1 + C."),
    *_time_constant(_rate_fit, "recovery_hr"),
    _rate_fit(
        "recovery_hr_exponent_per_s",
        "Exponent B",
        "1/s",
        4,
        "B of heart rate = level + amplitude·exp(B·t), fitted to the recovery.",
    ),
    _rate_fit("recovery_hr_amplitude_bpm", "Amplitude", "bpm", 1, "The whole fall of that curve."),
    _rate_fit("recovery_hr_level_bpm", "Final level", "bpm", 1, "Where that curve levels off."),
    _rest("rest_hr_bpm", "Resting heart rate", "bpm", 0, "Median of the rest phase.", "a rest"),
    _rest("rest_hf_ms2", "Resting HF power", "ms²", 1, "Welch HF power of the rest phase."),
    _rest(
        "rest_peak_per_min",
        "Breathing peak",
        "/min",
        1,
        "Where the resting spectrum peaks in the HF band, widened if need be to hold the paced "
        "rate.",
    ),
    _rest(
        "rest_clean_s",
        "Clean rest",
        "s",
        0,
        "Time in uncorrected intervals, in the longest part of the rest without a long gap.",
    ),
    _threshold(
        "alpha1_threshold_1_bpm",
        "First threshold",
        "bpm",
        0,
        "Heart rate at which the line of DFA α1 against heart rate crosses 0.75. A rough estimate "
        "of the first ventilatory threshold, which tends to read high.",
    ),
    _threshold(
        "alpha1_threshold_2_bpm",
        "Second threshold",
        "bpm",
        0,
        "Heart rate at which that line crosses 0.5. A rough estimate of the second ventilatory "
        "threshold.",
    ),
    _threshold(
        "alpha1_line_r_squared", "R² of the line", "", 2, "How closely α1 follows that line."
    ),
    _threshold(
        "threshold_1_bpm",
        "First, combined",
        "bpm",
        0,
        "Midway between 75 % of the peak heart rate and the rate at which α1 is halfway from its "
        "early level to 0.5. A closer estimate of the first ventilatory threshold.",
        "a test to exhaustion",
    ),
    *(
        _threshold(
            f"{stem}_{ending}",
            f"{label}, {load}",
            unit,
            decimals,
            f"The {load} at which heart rate reached that threshold.",
            f"{load} in the file",
        )
        for ending, load, unit, decimals in THRESHOLD_LOADS
        for stem, label in THRESHOLDS.items()
    ),
)
