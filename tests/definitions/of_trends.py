"""Windows through an evening and a night."""

import math

import numpy as np
import pytest

from hrvworkbench.simulate.rhythm import intervals_following
from tests.definitions.by_the_book import dfa_slope, time_measures
from tests.definitions.cases import case
from tests.measuring import result_of

NIGHT_FROM_S = 5400  # The recording starts at 21:30.
RHYTHMS = {"day": (700, 40, 20), "night": (900, 30, 45)}  # Mean, and amplitudes of LF and HF.


def _interval_ms(time_s):
    mean, lf, hf = RHYTHMS["day" if time_s < NIGHT_FROM_S else "night"]
    interval_ms = mean
    for _ in range(4):  # A spectrum places each interval at its end, so the tones hold there.
        end_s = time_s + interval_ms / 1000
        interval_ms = mean + lf * math.sin(0.2 * np.pi * end_s) + hf * math.sin(0.4 * np.pi * end_s)
    return interval_ms


VALUES = intervals_following(_interval_ms, 2 * NIGHT_FROM_S)
ENDS_S = np.cumsum(VALUES) / 1000
WINDOWS = [VALUES[number == ENDS_S // 300] for number in range(36)]


@case("trends")
def another_rhythm_by_night():
    rates = [np.mean(60000 / window) for window in WINDOWS]
    expected = {"trend_min_hr_bpm": min(rates), "trend_max_hr_bpm": max(rates)}
    parts = {"day": VALUES[ENDS_S < NIGHT_FROM_S], "night": VALUES[ENDS_S >= NIGHT_FROM_S]}
    for part, windows in (("day", WINDOWS[:18]), ("night", WINDOWS[18:])):
        _, lf, hf = RHYTHMS[part]
        values = {
            **time_measures(parts[part]),
            "average_hr_bpm": 60000 / parts[part].mean(),
            "lf_ms2": pytest.approx(lf**2 / 2, rel=0.02),
            "hf_ms2": pytest.approx(hf**2 / 2, rel=0.02),
            "lf_hf_ratio": pytest.approx(lf**2 / hf**2, rel=0.02),
            "dfa_alpha1": np.mean([dfa_slope(window, 4, 12) for window in windows]),
        }
        expected |= {f"{part}_{key}": value for key, value in values.items()}
    expected["night_day_nn_difference_ms"] = parts["night"].mean() - parts["day"].mean()
    return result_of(VALUES, ["trends"], {"trends.start_time_h": 21.5}).measures, expected


@case("trends")
def one_window_loses_over_half_and_another_under_half():
    lost = np.flatnonzero((abs(ENDS_S - 450) < 80) | (abs(ENDS_S - 1050) < 70))
    measures = result_of(VALUES, ["trends"], excluded=lost).measures
    return measures, {"trend_window_count": 36, "trend_empty_window_count": 1}
