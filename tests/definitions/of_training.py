"""Bouts, zones and loads whose every value is known."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.signals import OXYGEN, POWER, SPEED, Load
from hrvworkbench.simulate.exercise import bouts_session
from tests.definitions.cases import case
from tests.exercise.sessions import analyzed, rate_only


@case("cycles")
def bouts_with_plateaus():
    session = bouts_session([140, 160], work_s=300, rest_s=400, on_tau_s=25, off_tau_s=40)
    return analyzed(rate_only(session.times_s[::5], session.bpm[::5]), "cycles").measures, {
        "cycle_work_s": pytest.approx(300, abs=2),
        "cycle_plateau_bpm": pytest.approx(150, abs=0.2),
        "cycle_on_tau_s": pytest.approx(25, rel=0.02),
        "cycle_off_tau_s": pytest.approx(40, rel=0.02),
        "cycle_fall_30s_bpm": pytest.approx(70 * (1 - np.exp(-30 / 40)), abs=1),
        "cycle_fall_60s_bpm": pytest.approx(70 * (1 - np.exp(-60 / 40)), abs=1),
        "cycle_flagged_count": 0,
    }


_RATES_BPM, _MINUTES = np.array([80, 110, 130, 150, 170, 190]), np.array([6, 5, 4, 3, 2, 1])
_SHARES = (_RATES_BPM - 60) / 140


def _steps(sex):
    bpm = np.repeat(_RATES_BPM, 60 * _MINUTES)
    times_s = np.arange(len(bpm), dtype=float)
    factors = {POWER: 2, SPEED: 0.1, OXYGEN: 0.02}
    loads = tuple(Load(kind, times_s, factor * bpm) for kind, factor in factors.items())
    subject = {"subject.age_years": 20, "subject.resting_hr_bpm": 60, "subject.sex": sex}
    return analyzed(replace(rate_only(times_s, bpm), loads=loads), "training", subject).measures


@case("training")
def six_steps_of_a_man():
    mean_bpm = np.average(_RATES_BPM, weights=_MINUTES)
    loads = {"power_w": 2, "speed_kmh": 0.1, "vo2": 0.02}
    return _steps("male"), {
        "zone_maximum_bpm": 200,
        **{f"zone_{n}_min": pytest.approx(m, abs=0.02) for n, m in enumerate(_MINUTES)},
        "trimp": pytest.approx(_MINUTES @ (_SHARES * 0.64 * np.exp(1.92 * _SHARES)), rel=0.002),
        "trimp_resting_bpm": 60,
        **{f"mean_{key}": pytest.approx(k * mean_bpm, rel=0.002) for key, k in loads.items()},
        **{f"peak_{key}": k * 190 for key, k in loads.items()},
    }


@case("training")
def six_steps_of_a_woman():
    impulse = _MINUTES @ (_SHARES * 0.86 * np.exp(1.67 * _SHARES))
    return _steps("female"), {"trimp": pytest.approx(impulse, rel=0.002)}


@case("recovery")
def thresholds_as_loads():
    """Power is 3 W and speed 0.1 km/h for each beat a minute. α1 falls by equal steps."""
    random, ramp = np.random.default_rng(0), np.linspace(0, 1, 3000)
    noise = np.zeros(len(ramp))
    for beat, memory in enumerate(0.7 - 1.1 * ramp):
        noise[beat] = memory * noise[beat - 1] + random.normal(0, 3)
    bpm = np.r_[np.full(200, 75), 110 + 75 * ramp, 100 + 85 * np.exp(-np.arange(700) / 150)]
    values = 60000 / bpm + np.r_[random.normal(0, 9, 200), noise, random.normal(0, 3, 700)]
    ends_s, work = np.cumsum(values) / 1000, np.r_[np.zeros(200), bpm[200:-700], np.zeros(700)]
    loads = Load(POWER, ends_s, 3 * work), Load(SPEED, ends_s, 0.1 * work)
    changes = {"artefacts.detect": [], "recovery.alpha1_priors_lambda": 500}
    result = analyzed(replace(hw.from_intervals(values), loads=loads), "recovery", changes)
    found, course = result.measures, result.details[-1].alpha1
    line = np.polyfit(course.alpha1, course.bpm, 1)
    halfway_bpm = np.polyval(line, (course.alpha1[:12].mean() + 0.5) / 2)
    return found, {
        "exercise_start_s": pytest.approx(ends_s[199], abs=1.5),
        "recovery_start_s": pytest.approx(ends_s[-701], abs=1.5),
        "recovery_fit_s": 300,
        "threshold_1_bpm": pytest.approx((halfway_bpm + 0.75 * 185) / 2, abs=4),
        **{
            f"{stem}_{unit}": pytest.approx(factor * found[f"{stem}_bpm"], rel=0.01)
            for stem in ("alpha1_threshold_1", "alpha1_threshold_2", "threshold_1")
            for unit, factor in (("w", 3), ("kmh", 0.1))
        },
    }
