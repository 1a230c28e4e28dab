"""Simulated stress tests and sessions of exercise cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.exercise_marks import EXERCISE, RECOVERY, REST, STANDING, CycleMarks
from hrvworkbench.model.periods import Period

_RATE_HZ = 10.0
_RESTING_MS = 850.0  # The interval at which the variability has its resting size.
_JITTER_MS = 1.2
_STANDING_RISE_BPM = 12.0
_FIRST_LOAD_SHARE = 0.25  # Of the rise from standing to the peak.
_PEAK_BREATHING_HZ = 0.7


@dataclass(frozen=True, eq=False)
class SimulatedStressTest:
    """The intervals, and the truth behind them. The curves are sampled at `times_s`."""

    intervals_ms: Floats
    phases: tuple[Period, ...]
    tau_s: float  # Of the intervals, not of heart rate.
    times_s: Floats
    bpm: Floats  # Without variability.
    breathing_hz: Floats


@dataclass(frozen=True, eq=False)
class SimulatedCycles:
    """Each cycle starts with its burst, peaks as the burst ends, and ends with its rest."""

    intervals_ms: Floats
    cycles: tuple[CycleMarks, ...]
    times_s: Floats
    bpm: Floats  # Without variability.


def stress_test(
    *,
    rest_s: float = 240.0,
    standing_s: float = 90.0,
    exercise_s: float = 720.0,
    recovery_s: float = 360.0,
    rest_bpm: float = 68.0,
    peak_bpm: float = 178.0,
    tau_s: float = 60.0,
    lag_s: float = 5.0,
    rest_breathing_hz: float = 0.2,
    variability: float = 1.0,
    artefact_share: float = 0.0,
    seed: int = 0,
) -> SimulatedStressTest:
    """Rest with paced breathing, standing, a rising load, and recovery.

    Heart rate holds for `lag_s` after the load ends. The intervals then lengthen exponentially,
    towards a rate that is still a quarter of the rise above rest.
    """
    borders_s = np.cumsum([0, rest_s, standing_s, exercise_s, recovery_s]).tolist()
    _, stand_s, load_s, stop_s, end_s = borders_s
    times_s = np.arange(0, end_s, 1 / _RATE_HZ)

    bpm = rest_bpm + bool(standing_s) * _STANDING_RISE_BPM * _approach(times_s - stand_s, 5)
    ramp = ((times_s - load_s) / exercise_s).clip(0, 1)
    load = _FIRST_LOAD_SHARE * _approach(times_s - load_s, 15) + (1 - _FIRST_LOAD_SHARE) * ramp
    bpm += (peak_bpm - bpm) * load
    recovered = _approach(times_s - stop_s - lag_s, tau_s)
    settled_ms = 60000 / (rest_bpm + (peak_bpm - rest_bpm) / 4)
    bpm = 60000 / (60000 / bpm * (1 - recovered) + settled_ms * recovered)

    effort = load**1.5 * (1 - 0.85 * _approach(times_s - stop_s, 70))
    breathing_hz = rest_breathing_hz + (_PEAK_BREATHING_HZ - rest_breathing_hz) * effort
    intervals_ms = _intervals(bpm, breathing_hz, variability, artefact_share, seed)
    phases = map(Period, (REST, STANDING, EXERCISE, RECOVERY), borders_s, borders_s[1:])
    lasting = tuple(phase for phase in phases if phase.span.duration_s)
    return SimulatedStressTest(intervals_ms, lasting, tau_s, times_s, bpm, breathing_hz)


def cycles_session(
    peaks_bpm: Sequence[float] = (112.0, 125.0, 137.0, 148.0, 158.0),
    *,
    burst_s: float = 60.0,
    rest_s: float = 210.0,
    rest_bpm: float = 72.0,
    fall_tau_s: float = 30.0,
    variability: float = 1.0,
    artefact_share: float = 0.0,
    seed: int = 0,
) -> SimulatedCycles:
    """Two quiet minutes, then for each peak a burst with an S-shaped rise and a rest."""
    starts_s = 120 + (burst_s + rest_s) * np.arange(len(peaks_bpm) + 1)
    times_s = np.arange(0, starts_s[-1], 1 / _RATE_HZ)
    bpm = np.full(len(times_s), rest_bpm, float)
    cycles = []
    for start_s, peak_bpm in zip(starts_s.tolist(), peaks_bpm, strict=False):
        rise = _s_curve(times_s - start_s, min(burst_s / 5, 15))
        rise = (rise / np.interp(start_s + burst_s, times_s, rise)).clip(max=1)
        fall = _s_curve(times_s - start_s - burst_s, fall_tau_s, fall_tau_s / 5)
        bpm += rise * (peak_bpm + (rest_bpm - peak_bpm) * fall - bpm)
        cycles.append(CycleMarks(start_s, start_s + burst_s, start_s + burst_s + rest_s))
    breathing_hz = 0.25 + 0.003 * (bpm - rest_bpm)
    intervals_ms = _intervals(bpm, breathing_hz, variability, artefact_share, seed)
    return SimulatedCycles(intervals_ms, tuple(cycles), times_s, bpm)


def bouts_session(
    plateaus_bpm: Sequence[float] = (135.0, 150.0, 165.0),
    *,
    work_s: float = 300.0,
    rest_s: float = 240.0,
    rest_bpm: float = 80.0,
    on_tau_s: float = 30.0,
    off_tau_s: float = 45.0,
    drift_bpm_per_min: float = 0.0,
    variability: float = 1.0,
    artefact_share: float = 0.0,
    seed: int = 0,
) -> SimulatedCycles:
    """Two quiet minutes, then bouts of constant work, each followed exponentially both ways."""
    starts_s = 120 + (work_s + rest_s) * np.arange(len(plateaus_bpm) + 1)
    times_s = np.arange(0, starts_s[-1], 1 / _RATE_HZ)
    bpm, cycles = np.full(len(times_s), rest_bpm, float), []
    for start_s, plateau_bpm in zip(starts_s.tolist(), plateaus_bpm, strict=False):
        stop_s, first_bpm = start_s + work_s, np.interp(start_s, times_s, bpm)
        worked_s = (times_s - start_s).clip(0, work_s)
        up_bpm = first_bpm + (plateau_bpm - first_bpm) * _approach(worked_s, on_tau_s)
        up_bpm += drift_bpm_per_min * worked_s / 60
        own_bpm = up_bpm + (rest_bpm - up_bpm) * _approach(times_s - stop_s, off_tau_s)
        bpm = np.where(times_s < start_s, bpm, own_bpm)
        cycles.append(CycleMarks(start_s, stop_s, stop_s + rest_s))
    breathing_hz = 0.25 + 0.003 * (bpm - rest_bpm)
    intervals_ms = _intervals(bpm, breathing_hz, variability, artefact_share, seed)
    return SimulatedCycles(intervals_ms, tuple(cycles), times_s, bpm)


def _approach(elapsed_s: Floats, tau_s: float) -> Floats:
    """0 until the start, then exponentially towards 1."""
    return -np.expm1(-elapsed_s.clip(0) / tau_s)


def _s_curve(elapsed_s: Floats, slow_s: float, fast_s: float | None = None) -> Floats:
    """The step response of two lags in a row."""
    fast_s = fast_s or 0.7 * slow_s
    lags = slow_s * _approach(elapsed_s, slow_s) - fast_s * _approach(elapsed_s, fast_s)
    return lags / (slow_s - fast_s)


def _intervals(
    bpm: Floats, breathing_hz: Floats, variability: float, artefact_share: float, seed: int
) -> Floats:
    """Beats that follow a heart rate, with variability that fades as the rate rises.

    Drift and the LF wave fade fastest. Of the breathing wave, 2 ms stay under any load.
    A `variability` of 1 gives an SDNN of about 45 ms at rest.
    """
    random = np.random.default_rng(seed)
    frequencies_hz = np.fft.rfftfreq(len(bpm), 1 / _RATE_HZ)

    def noise(gain: Floats) -> Floats:
        series = np.fft.irfft(np.fft.rfft(random.normal(size=len(bpm))) * gain, len(bpm))
        return (series - series.mean()) / series.std()

    calm = np.minimum(60000 / bpm / _RESTING_MS, 1.1)
    drift = noise((frequencies_hz + 0.003) ** -0.75)
    lf_wave = noise(np.exp(-(((frequencies_hz - 0.09) / 0.025) ** 2)))
    breath = np.sin(2 * np.pi * np.cumsum(breathing_hz) / _RATE_HZ)
    variation_ms = 22 * calm**3.5 * (drift + lf_wave) + (2 + 32 * calm**5) * breath
    curve_ms = 60000 / bpm + variability * variation_ms

    beat_number = np.r_[0, np.cumsum(1000 / curve_ms[:-1])] / _RATE_HZ
    beats_s = np.interp(np.arange(beat_number[-1]), beat_number, np.arange(len(bpm)) / _RATE_HZ)
    beats_s[1:] += random.normal(0, _JITTER_MS / 1000 / np.sqrt(2), len(beats_s) - 1)
    return 1000 * np.diff(_with_artefacts(beats_s, artefact_share, random))


def _with_artefacts(beats_s: Floats, share: float, random: np.random.Generator) -> Floats:
    """Premature, missed and false beats in equal numbers. The clock is kept."""
    count = round(share * len(beats_s))
    chosen = random.choice(np.arange(2, len(beats_s) - 2), count, replace=False)
    early, missed, doubled = np.array_split(chosen, 3)
    moved_s = beats_s.copy()
    moved_s[early] -= 0.3 * (beats_s[early] - beats_s[early - 1])
    false_s = beats_s[doubled] + 0.4 * (beats_s[doubled + 1] - beats_s[doubled])
    return np.sort(np.r_[np.delete(moved_s, missed), false_s])
