"""Respiratory sinus arrhythmia: by Grossman et al. 1990, and by Porges and Bohrer 1990."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from hrvworkbench.analysis.breathing_rate import breathing_rate
from hrvworkbench.analysis.breathing_rate.waveforms import from_respiration
from hrvworkbench.analysis.requirements import need_count, need_duration, need_variation
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.resampling import spline_at
from hrvworkbench.preprocessing.stretch import Stretch

_EPOCH_S, _MOST_BRIDGED, _LONGEST_S = 30.0, 0.2, 4 * 3600
_POLYNOMIAL_CYCLES, _FILTER_CYCLES = 1.26, 8  # Of the band's slowest rhythm: 10.5 s for adults.
_SAMPLES_A_BREATH, _LAG_SHARE, _FEWEST_BREATHS = 40, 0.2, 5
_UNSURE_CONFIDENCE, _MOST_OUTSIDE = 0.25, 0.25
_BY_BREATH = ("rsa_peak_trough_ms", "rsa_breath_count", "rsa_breaths_per_min")


@dataclass(frozen=True, eq=False)
class BreathSwings:
    times_s: Floats  # The middle of each breath.
    swings_ms: Floats


@dataclass(frozen=True, eq=False)
class BandPassed:
    times_s: Floats
    values_ms: Floats


def analyze_sinus_arrhythmia(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    need_duration(stretch.duration_s, _EPOCH_S)
    need_variation(stretch.nn.values_ms)
    with findings.attempt("rsa_porges_ln_ms2"):
        _measure_log_variance(stretch, findings)
    progress(0.3)
    if stretch.span.duration_s > _LONGEST_S:
        raise Unavailable(
            Code.TOO_MUCH_DATA.notice(
                "Single breaths are followed for up to 4 hours; select a part."
            )
        )
    breathing, (low_hz, high_hz) = stretch.once(breathing_rate), stretch.settings.rsa.band_hz
    own = ~stretch.breaks.contains(breathing.times_s)
    rates_hz, confidence = breathing.rate_hz[own], breathing.confidence[own]
    _measure_breaths(stretch, rates_hz, findings)
    if stretch.recording.respiration is None and confidence.mean() < _UNSURE_CONFIDENCE:
        findings.caution(
            _BY_BREATH,
            Code.BREATHING_UNCLEAR.notice(f"Breathing is hard to make out in {breathing.source}."),
        )
    elif np.mean((rates_hz < low_hz) | (rates_hz > high_hz)) > _MOST_OUTSIDE:
        per_min = 60 * np.median(rates_hz)
        outside = f"Breathing, at about {per_min:.0f} a minute, is often outside the band."
        findings.caution(
            ["rsa_porges_ln_ms2"], Code.OUTSIDE_BAND.notice(f"{outside} It reads low.")
        )


def _measure_log_variance(stretch: Stretch, findings: Findings) -> None:
    even, (low_hz, high_hz) = stretch.even, stretch.settings.rsa.band_hz
    if high_hz >= 0.45 * even.rate_hz:
        raise Unavailable(
            Code.SETTING_UNSUITED.notice("The band reaches half the resampling rate.")
        )
    taps, size = _filter(even.rate_hz, low_hz, high_hz), round(_EPOCH_S * even.rate_hz)
    passed_ms, logs = np.full(len(even), np.nan), []
    is_bridged = even.holes.contains(even.times_s)
    for first, stop in zip(*even.runs, strict=True):
        if stop - first >= 0.9 * size:
            values_ms = even.values_ms[first:stop] - even.values_ms[first:stop].mean()
            padded_ms = np.pad(values_ms, len(taps) // 2, "reflect")
            passed_ms[first:stop] = scipy.signal.fftconvolve(padded_ms, taps, "valid")
            epochs = np.array_split(np.arange(first, stop), max((stop - first) // size, 1))
            sound = (e[~is_bridged[e]] for e in epochs if is_bridged[e].mean() <= _MOST_BRIDGED)
            logs += [np.log(np.mean(passed_ms[epoch] ** 2) + 1e-12) for epoch in sound]
    need_count(len(logs), 1, "epoch of 30 s with few gaps")
    findings.details.append(BandPassed(even.times_s, passed_ms))
    findings.put("rsa_porges_ln_ms2", np.mean(logs))


def _filter(rate_hz: float, low_hz: float, high_hz: float) -> Floats:
    """A moving cubic is subtracted; the band-pass that follows also levels the cubic's ripple."""
    cubic, count = (
        2 * round(n / low_hz * rate_hz / 2) + 1 for n in (_POLYNOMIAL_CYCLES, _FILTER_CYCLES)
    )
    residual = -scipy.signal.savgol_coeffs(max(cubic, 5), 3)
    residual[len(residual) // 2] += 1
    hz = np.linspace(0, rate_hz / 2, 2049)
    gains = abs(scipy.signal.freqz(residual, worN=hz, fs=rate_hz)[1]).clip(0.5)
    wanted = ((hz >= 0.9 * low_hz) & (hz <= high_hz + 0.1 * low_hz)) / gains
    return np.convolve(residual, scipy.signal.firwin2(count, hz, wanted, fs=rate_hz))


def _measure_breaths(stretch: Stretch, rates_hz: Floats, findings: Findings) -> None:
    series = stretch.nn
    slow_hz, fast_hz = np.quantile(rates_hz, [0.1, 0.9])
    rate_hz = _SAMPLES_A_BREATH * fast_hz
    times_s = np.arange(series.times_s[0], series.times_s[-1], 1 / rate_hz)
    need_count(len(times_s) // _SAMPLES_A_BREATH, _FEWEST_BREATHS, "breaths")
    # Beats seldom fall on the very top of a breath, so the extremes are read between them.
    curve_ms = guide = spline_at(series.times_s, series.values_ms, times_s)
    if stretch.recording.respiration is not None and stretch.settings.breathing.source != "rr":
        belt = from_respiration(stretch)
        guide = np.interp(times_s, belt.times_s, belt.values[0])
    band = scipy.signal.butter(2, (0.6 * slow_hz, 1.5 * fast_hz), "band", fs=rate_hz, output="sos")
    guide = scipy.signal.sosfiltfilt(band, guide)
    crossings = np.flatnonzero(np.diff(guide > 0)) + 1
    turns = [first + int(abs(guide[first:stop]).argmax()) for first, stop in pairwise(crossings)]
    lost = Spans(series.times_s[:-1][~series.joined], series.starts_s[1:][~series.joined])
    # A belt may be wired either way up, and the heart follows it only one way.
    ways = [_swings(times_s, curve_ms, np.array(turns[first:], int), lost) for first in (0, 1)]
    need_count(min(len(way[0].times_s) for way in ways), _FEWEST_BREATHS, "breaths without a gap")
    swings, lengths_s = max(ways, key=lambda way: way[0].swings_ms.mean())
    findings.details.append(swings)
    findings.put("rsa_peak_trough_ms", swings.swings_ms.mean())
    findings.put("rsa_breath_count", len(lengths_s))
    findings.put("rsa_breaths_per_min", 60 / lengths_s.mean())


def _swings(
    times_s: Floats, curve_ms: Floats, turns: np.ndarray, lost: Spans
) -> tuple[BreathSwings, Floats]:
    """With the length of each breath. Every other turn begins a breath in."""
    rows = []
    for start, top, end in zip(turns[::2], turns[1::2], turns[2::2], strict=False):
        lag = round(_LAG_SHARE * (end - start))
        shortest_ms = curve_ms[start + lag : max(top, start + 1) + lag].min(initial=np.inf)
        longest_ms = curve_ms[top + lag : end + lag].max(initial=0)
        rows.append((times_s[start], times_s[end], max(longest_ms - shortest_ms, 0)))
    starts_s, ends_s, swings_ms = np.array(rows, float).reshape(-1, 3).T
    kept = ~lost.widened(0.5).overlaps(starts_s, ends_s)
    return BreathSwings((starts_s + ends_s)[kept] / 2, swings_ms[kept]), (ends_s - starts_s)[kept]
