"""Norms, reflex tests, sinus arrhythmia and recurrence on series of known truth."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats
from scipy.spatial.distance import cdist

import hrvworkbench as hw
from hrvworkbench.simulate.rhythm import intervals_following, resting_intervals
from tests.definitions.cases import case

RAW = {"artefacts.detect": []}
REST_MS = resting_intervals(300, 900)


def analyzed(values_ms, group, changes=None, periods=(), **options):
    recording = replace(hw.from_intervals(values_ms), stored_periods=tuple(periods))
    return hw.analyze(recording, hw.preset(changes=RAW | (changes or {})), [group], **options)


def log_normal(mean, sd):
    shape = np.sqrt(np.log(1 + (sd / mean) ** 2))
    return stats.lognorm(shape, scale=mean / np.exp(shape**2 / 2))


@case("summary")
def a_woman_of_fifty_with_three_earlier_recordings():
    scales = np.array([0.7, 0.8, 0.9])
    earlier = [analyzed(scale * REST_MS, "time") for scale in scales]
    subject = {"subject.age_years": 50, "subject.sex": "female"}
    change, sd = -np.log(scales).mean(), np.log(scales).std(ddof=1)
    rmssd = np.sqrt(np.mean(np.diff(REST_MS) ** 2))
    return analyzed(REST_MS, "summary", subject, earlier=earlier).measures, {
        "hr_percentile": 100 * log_normal(926, 90).sf(REST_MS.mean()),
        "rmssd_percentile": 100 * log_normal(26.3, 13.6).cdf(rmssd),
        "sdnn_percentile": 100 * log_normal(36.9, 13.8).cdf(REST_MS.std(ddof=1)),
        "earlier_count": 3,
        "hr_change_pct": 100 * np.expm1(-change),
        "hr_change_sd": -change / sd,
        **{f"{stem}_change_pct": 100 * np.expm1(change) for stem in ("rmssd", "sdnn")},
        **{f"{stem}_change_sd": change / sd for stem in ("rmssd", "sdnn")},
    }


@case("summary")
def indices_of_a_quick_wave_that_detrending_leaves_alone():
    values = intervals_following(lambda t: 900 + 60 * np.sin(1.3 * t), 300)
    rmssd, mean_ms = np.sqrt(np.mean(np.diff(values) ** 2)), values.mean()
    sd1 = rmssd / 2**0.5
    share = 100 * sd1 / (sd1 + np.sqrt(2 * values.var() - sd1**2))
    near = 100 * np.mean(abs(values - np.median(values)) < 25)
    stress = np.sqrt(near / (2 * np.median(values) * np.ptp(values) / 1e6))
    pns = -5.63574 + 0.00445634 * mean_ms + 0.0266919 * rmssd + 0.0121433 * share
    sns = -6.39494 + 0.0631846 * 60000 / mean_ms + 0.154721 * stress + 0.0118455 * (100 - share)
    return analyzed(values, "summary").measures, {
        "pns_index": pytest.approx(pns, abs=0.02),
        "sns_index": pytest.approx(sns, abs=0.1),
    }


# Seconds and milliseconds: a Valsalva from 200 s, standing up at 400 s, a tilt at 1300 s.
_KNOTS = (
    *((0, 900), (200, 900), (214, 600), (218, 600), (223, 1140), (227, 1140), (240, 900)),
    *((400, 900), (406, 640), (412, 640), (419, 800), (424, 800), (440, 750), (1000, 750)),
    *((1020, 900), (1300, 900), (1400, 625), (1900, 625), (1920, 900), (2000, 900)),
)
TESTS = (
    hw.Period("Deep breathing", 60, 120),
    hw.Period("Valsalva", 200, 215),
    hw.Period("Standing", 400, 1000),
    hw.Period("Tilt", 1300, 1900),
)


def reflex_intervals():
    def curve_ms(t):
        deep = 150 * np.clip(2 * np.sin(0.2 * np.pi * t), -1, 1) * ((t > 50) & (t < 130))
        calm = ((t > 250) & (t < 390)) | (t > 450)
        return np.interp(t, *np.transpose(_KNOTS)) + deep + 15 * np.sin(1.7 * t) * calm

    values = intervals_following(curve_ms, 2000)
    return values + np.random.default_rng(0).normal(0, 1, len(values))


@case("reflexes")
def four_tests_with_level_extremes():
    return analyzed(reflex_intervals(), "reflexes", periods=TESTS).measures, {
        "deep_breathing_bpm": pytest.approx(60000 / 750 - 60000 / 1050, abs=0.4),
        "ei_ratio": pytest.approx(1050 / 750, abs=0.01),
        "valsalva_ratio": pytest.approx(1140 / 600, abs=0.015),
        "standing_30_15_ratio": pytest.approx(800 / 640, abs=0.01),
        "standing_rise_bpm": pytest.approx(80 - 60000 / 900, abs=0.7),
        "tilt_rise_bpm": pytest.approx(96 - 60000 / 900, abs=0.7),
    }


@case("rsa")
def breathing_of_known_depth():
    values = intervals_following(lambda t: 700 + 30 * np.sin(0.4 * np.pi * t), 300)
    return analyzed(values, "rsa").measures, {
        "rsa_peak_trough_ms": pytest.approx(60, rel=0.04),
        "rsa_porges_ln_ms2": pytest.approx(np.log(30**2 / 2), abs=0.08),
        "rsa_breath_count": pytest.approx(59, abs=1),
        "rsa_breaths_per_min": pytest.approx(12, abs=0.05),
    }


@case("recurrence")
def from_the_whole_matrix_of_distances():
    runs, radius = sliding_window_view(REST_MS, 10), REST_MS.std(ddof=1)
    distances, count = cdist(runs, runs, "chebyshev"), len(runs)
    diagonals = (np.diagonal(distances < radius, lag) for lag in range(1 - count, count))
    words = " ".join("".join(np.where(diagonal, "x", " ")) for diagonal in diagonals)
    lengths = np.array(list(map(len, words.split())))
    lines, radii = lengths[lengths > 1], radius * np.geomspace(0.7, 1.4, 8)
    shares = [np.mean(distances[np.triu_indices(count, 11)] < r) for r in radii]
    return analyzed(REST_MS, "recurrence").measures, {
        "recurrence_rate_pct": 100 * np.mean(distances < radius),
        "determinism_pct": 100 * lines.sum() / lengths.sum(),
        "longest_line_count": int(np.sort(lines)[-2]),
        "mean_line_count": lines.mean(),
        "line_entropy": stats.entropy(np.bincount(lines)),
        "correlation_dimension": stats.linregress(np.log(radii), np.log(shares)).slope,
    }
