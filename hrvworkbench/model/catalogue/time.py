"""Time-domain and geometric measures."""

from hrvworkbench.model.catalogue.measure import Section

_level = Section("Intervals and heart rate", "1 interval")
_spread = Section("Variability", "2 intervals")
_shape = Section("Geometric", "100 intervals")
_reflex = Section("Capacity and turbulence", "20 anchor beats")
_PAIR = "2 neighbouring intervals"
_VENTRICULAR = "5 isolated ventricular beats"

AVERAGE_RATE = _level(
    "average_hr_bpm",
    "Average heart rate",
    "bpm",
    1,
    "All beats, ectopic ones too, over the readable time, pauses included.",
)
MEASURES = (
    AVERAGE_RATE,
    _level("mean_nn_ms", "Mean NN", "ms", 1, "Mean of the normal-to-normal intervals."),
    _level("median_nn_ms", "Median NN", "ms", 1, "Median of the NN intervals."),
    _level("min_nn_ms", "Shortest NN", "ms", 1, "The shortest NN interval."),
    _level("max_nn_ms", "Longest NN", "ms", 1, "The longest NN interval."),
    _level(
        "mean_hr_bpm",
        "Mean NN rate",
        "bpm",
        1,
        "Mean of 60000 / NN, or 60000 / mean NN if so set. It leaves out ectopy and pauses.",
    ),
    _level(
        "sd_hr_bpm",
        "SD of heart rate",
        "bpm",
        2,
        "Standard deviation of the heart rate.",
        "2 intervals",
    ),
    _level(
        "min_hr_bpm",
        "Lowest NN rate",
        "bpm",
        1,
        "The rate of the longest NN interval, or the lowest mean of several if that is set.",
    ),
    _level(
        "max_hr_bpm",
        "Highest NN rate",
        "bpm",
        1,
        "The rate of the shortest NN interval, or the highest mean of several if that is set.",
    ),
    _spread("sdnn_ms", "SDNN", "ms", 1, "Standard deviation of the NN intervals, with N − 1."),
    _spread(
        "rmssd_ms",
        "RMSSD",
        "ms",
        1,
        "Root mean square of the differences between neighbouring NN intervals.",
        _PAIR,
    ),
    _spread("ln_rmssd", "ln RMSSD", "ln ms", 2, "Natural logarithm of RMSSD in ms.", _PAIR),
    _spread(
        "sdsd_ms",
        "SDSD",
        "ms",
        1,
        "Standard deviation of the successive differences, with N − 1.",
        "2 differences",
    ),
    _spread(
        "nnx_count",
        "NNx",
        "",
        0,
        "Successive differences strictly greater than x, which is 50 ms unless set.",
        _PAIR,
    ),
    _spread("pnnx_pct", "pNNx", "%", 2, "NNx as a share of all successive differences.", _PAIR),
    _spread(
        "sdann_ms",
        "SDANN",
        "ms",
        1,
        "Standard deviation of the mean NN of each segment (5 minutes unless set). Segments that "
        "are mostly missing are left out.",
        "2 segments",
    ),
    _spread(
        "sdnn_index_ms", "SDNN index", "ms", 1, "Mean of the SDNN of those segments.", "1 segment"
    ),
    _shape(
        "triangular_index",
        "Triangular index",
        "",
        2,
        "Number of NN intervals over the height of their histogram, in bins of 1/128 s.",
    ),
    _shape(
        "tinn_ms",
        "TINN",
        "ms",
        1,
        "Base of the triangle that best fits that histogram, by least squares.",
    ),
    _shape(
        "differential_index_ms",
        "Differential index",
        "ms",
        1,
        "Width of the histogram of successive differences at a height of 1,000 pairs a day, less "
        "its width at 10,000.",
        "20 minutes",
    ),
    _shape(
        "logarithmic_index_per_ms",
        "Logarithmic index",
        "1/ms",
        4,
        "The rate φ of k·exp(−φ·d) fitted to the histogram of absolute successive differences d.",
    ),
    _shape(
        "stress_index",
        "Stress index",
        "",
        1,
        "Baevsky's index, not rooted: the percentage of intervals in the fullest 50 ms bin, over "
        "twice the product of that bin's centre and the range of NN, both in seconds.",
    ),
    _shape(
        "root_stress_index",
        "Root of stress index",
        "",
        2,
        "Square root of Baevsky's index, the form that Kubios reports.",
    ),
    _reflex(
        "deceleration_capacity_ms",
        "Deceleration capacity",
        "ms",
        2,
        "(X₀ + X₁ − X₋₁ − X₋₂) / 4, averaged around intervals X₀ up to 5 % longer than the one "
        "before.",
    ),
    _reflex(
        "acceleration_capacity_ms",
        "Acceleration capacity",
        "ms",
        2,
        "The same around intervals up to 5 % shorter than the one before.",
    ),
    _reflex(
        "turbulence_onset_pct",
        "Turbulence onset",
        "%",
        2,
        "Mean change from the two intervals before a ventricular beat to the two after its pause.",
        _VENTRICULAR,
    ),
    _reflex(
        "turbulence_slope_ms_per_beat",
        "Turbulence slope",
        "ms/beat",
        2,
        "Steepest rise over 5 of the 15 averaged intervals after the pause.",
        _VENTRICULAR,
    ),
)
