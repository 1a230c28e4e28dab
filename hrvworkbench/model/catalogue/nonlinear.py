"""Entropies and detrended fluctuation analysis."""

from hrvworkbench.model.catalogue.measure import Section

_entropy = Section("Entropy", "50 intervals")
_dfa = Section("Detrended fluctuation", "3 unbroken boxes of the largest size")

MEASURES = (
    _entropy(
        "sample_entropy",
        "Sample entropy",
        "",
        3,
        "−ln of the chance that two runs of m intervals which match within r still match at the "
        "next interval. No run is matched with itself.",
    ),
    _entropy(
        "approximate_entropy",
        "Approximate entropy",
        "",
        3,
        "Mean log share of matching runs of m intervals less that of m + 1, each run matching "
        "itself.",
    ),
    _entropy(
        "multiscale_entropy_short_sum",
        "Multiscale, 1 to 5",
        "",
        2,
        "Sum of the sample entropies of the series averaged over 1 to 5 intervals, with the r of "
        "scale 1.",
        "50 points at scale 5",
    ),
    _entropy(
        "multiscale_entropy_long_sum",
        "Multiscale, from 6",
        "",
        2,
        "The same sum from scale 6 to the largest scale.",
        "50 points at the largest scale",
    ),
    _dfa(
        "dfa_alpha1",
        "DFA α1",
        "",
        3,
        "Slope of log fluctuation against log box size over the short boxes (4 to 12 beats unless "
        "set).",
    ),
    _dfa(
        "dfa_alpha2", "DFA α2", "", 3, "That slope over the long boxes (13 to 64 beats unless set)."
    ),
    _dfa("dfa_alpha", "DFA α overall", "", 3, "That slope from the smallest box to the largest."),
)

_recurrence = Section("Recurrence", "200 to 5,000 intervals")
RECURRENCE = (
    _recurrence(
        "recurrence_rate_pct",
        "Recurrence rate",
        "%",
        2,
        "The share of pairs of runs of m intervals that lie within the radius, each run with "
        "itself included.",
    ),
    _recurrence(
        "determinism_pct",
        "Determinism",
        "%",
        2,
        "The share of those on diagonal lines of 2 or more.",
    ),
    _recurrence("longest_line_count", "Longest line", "beats", 0, "Other than the main diagonal."),
    _recurrence("mean_line_count", "Mean line", "beats", 2, "The mean length of the lines."),
    _recurrence("line_entropy", "Entropy of lines", "", 3, "Shannon's, of their lengths."),
    _recurrence(
        "correlation_dimension",
        "Dimension D2",
        "",
        3,
        "The slope of the log share of close pairs against the log radius, over eight radii from "
        "0.7 to 1.4 times the set one.",
    ),
)
