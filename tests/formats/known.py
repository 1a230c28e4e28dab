"""One recording of known truth, and the ways in which loggers write it."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg

INTERVALS_MS = resting_intervals(240, 780).round()
ENDS_S = np.cumsum(INTERVALS_MS) / 1000
BEATS_S = np.r_[0.5, 0.5 + ENDS_S[:50]]
FINE_HZ = 2000
FINE_MV = simulate_ecg(Beats.unlabelled(BEATS_S), FINE_HZ)
UNIX_S = 1_700_000_000


def ecg_at(times_s):
    return np.interp(times_s, np.arange(len(FINE_MV)) / FINE_HZ, FINE_MV)


def even_times_s(rate_hz=250):
    return np.arange(int(len(FINE_MV) / FINE_HZ * rate_hz)) / rate_hz


SAMPLES = ecg_at(even_times_s())


def table(header, *columns, separator=","):
    rows = (separator.join(map(str, cells)) for cells in zip(*columns, strict=True))
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def whole(values):
    return np.round(values).astype(np.int64)


def stamps(times_s, start=datetime(2024, 5, 6, 9, 0)):
    moments = (start + timedelta(seconds=float(time_s)) for time_s in times_s)
    return [moment.isoformat(" ", "milliseconds") for moment in moments]


def assert_has_the_beats(recording, least_share=1.0, within_ms=2.0):
    """Every interval that is used is a true one, in its place, and few are missing."""
    stretch = hw.analyze(recording, only=[]).details[0]
    series, true_ms = stretch.nn, 1000 * np.diff(BEATS_S)
    nearest = abs(BEATS_S[1:, None] - series.times_s).argmin(axis=0)
    assert series.values_ms == pytest.approx(true_ms[nearest], abs=within_ms)
    assert len(series) >= least_share * len(true_ms)
