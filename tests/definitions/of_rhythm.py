"""A rhythm laid out beat by beat, so that every finding can be counted by hand."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats, LabelSource
from tests.definitions.cases import case
from tests.measuring import settings_with


def labelled_rhythm(*parts):
    """Each part is the letters of its beats, and the interval in seconds before each."""
    labels = [0, *("NVS".index(letter) for letters, _ in parts for letter in letters)]
    intervals_s = np.concatenate([np.resize(lengths_s, len(text)) for text, lengths_s in parts])
    beats = Beats(np.r_[0, np.cumsum(intervals_s)], np.array(labels, np.int8), LabelSource.FILE)
    return hw.Recording(beats=beats)


def fibrillating_intervals(count, seed=0):
    return 350 + np.random.default_rng(seed).gamma(4, 95, count)


@case("rhythm")
def ectopy_of_every_pattern():
    calm = ("N" * 20, 1.0)
    ectopic = [
        (text.replace("x", letter), lengths_s)
        for letter, run_s in (("V", 0.4), ("S", 0.5))
        for text, lengths_s in (
            ("xN", (0.7, 1.3)),
            ("xxN", (0.7, 0.7, 1.6)),
            ("xxxxxN", (*[0.6] * 5, 1.4)),
            ("xxxN", (0.7, run_s, run_s, 1.4)),
            ("xN" * 4, (0.7, 1.3)),
            ("xNN" * 3, (0.7, 1.3, 1)),
            ("xN" * 2, (0.7, 1.3)),
        )
    ]
    parts = [calm, *(part for item in ectopic for part in (item, calm))]
    recording = labelled_rhythm(*parts)
    measures = hw.analyze(recording, settings_with(), ["rhythm"]).measures
    beats, each = len(recording.beats), 1 + 2 + 5 + 3 + 4 + 3 + 2
    expected = {"ectopic_count": 2 * each, "ectopic_pct": 200 * each / beats}
    for kind, fastest_bpm in (("ventricular", 150), ("supraventricular", 120)):
        counts = {"single": 1 + 4 + 3 + 2, "couplet": 1, "run": 2, "bigeminy": 1, "trigeminy": 1}
        expected |= {f"{kind}_{name}_count": count for name, count in counts.items()}
        expected |= {f"{kind}_pct": 100 * each / beats, f"{kind}_longest_run_beats": 5}
        expected[f"{kind}_fastest_run_bpm"] = fastest_bpm
    return measures, expected


@case("rhythm")
def a_slow_minute_a_fast_one_and_two_too_brief():
    calm = ("N" * 30, 1.0)
    stretches = (("N" * 40, 1.5), ("N" * 120, 0.5), ("N" * 12, 1.4), ("N" * 30, 0.55))
    recording = labelled_rhythm(calm, *(part for item in stretches for part in (item, calm)))
    measures = hw.analyze(recording, settings_with(), ["rhythm"]).measures
    return measures, {
        "average_hr_bpm": 60 * (150 + 202) / (150 + 60 + 60 + 16.8 + 16.5),
        "lowest_hr_bpm": 40,
        "highest_hr_bpm": 120,
        "slow_episode_count": 1,
        # The average of five crosses each limit within two beats of the change.
        "slow_s": pytest.approx(60, abs=2.1),
        "fast_episode_count": 1,
        "fast_s": pytest.approx(60, abs=2.1),
        "pause_count": 0,
    }


@case("rhythm")
def two_pauses_and_an_interval_at_the_limit():
    calm = ("N" * 30, 1.0)
    recording = labelled_rhythm(calm, ("N", 2.5), calm, ("N", 2.6), calm, ("N", 4.25), calm)
    measures = hw.analyze(recording, settings_with(), ["rhythm"]).measures
    return measures, {"pause_count": 2, "longest_pause_s": 4.25}


@case("rhythm")
def two_spells_of_fibrillation():
    sinus_ms = 900 + 25 * np.sin(np.arange(400) * 1.3) + 20 * np.sin(np.arange(400) * 0.5)
    long_ms, short_ms = fibrillating_intervals(600), fibrillating_intervals(250, 1)
    intervals_ms = np.r_[sinus_ms, long_ms, sinus_ms, short_ms, sinus_ms]
    measures = hw.analyze(hw.from_intervals(intervals_ms), only=["rhythm"]).measures
    share = (long_ms.sum() + short_ms.sum()) / intervals_ms.sum()
    return measures, {
        "fibrillation_episode_count": 2,
        "fibrillation_pct": pytest.approx(100 * share, abs=2),
        "longest_fibrillation_s": pytest.approx(long_ms.sum() / 1000, rel=0.05),
    }


@case("time")
def the_average_rate_counts_ectopic_beats_and_their_time():
    recording = labelled_rhythm(("NNNV" * 30, (1.2, 1.0, 1.0, 0.4)))
    measures = hw.analyze(recording, settings_with(), ["time"]).measures
    return measures, {"average_hr_bpm": 60 * 4 / 3.6}
