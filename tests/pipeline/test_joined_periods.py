"""A period of several spans is measured as one, and nothing of its breaks gets in."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.pipeline.run import PERIOD_GROUPS
from hrvworkbench.simulate.rhythm import resting_intervals, sinusoidal_intervals
from tests.measuring import settings_with


def joined(first_ms, between_ms, second_ms, groups=PERIOD_GROUPS, changes=None, labelled=False):
    times_s = np.r_[0, np.cumsum(np.r_[first_ms, between_ms, second_ms])] / 1000
    first, second = len(first_ms), len(first_ms) + len(between_ms)
    labels = np.zeros(len(times_s), np.int8)
    labels[first + 3 : second - 3 : 2] = Label.VENTRICULAR * labelled
    period = hw.Period("Rest", 0, times_s[-1], breaks=[(times_s[first], times_s[second])])
    recording = hw.Recording(beats=Beats(times_s, labels, LabelSource.FILE))
    return hw.analyze(recording.reviewed(periods=[period]), settings_with(changes), groups).periods[
        0
    ]


FIRST_MS, SECOND_MS = resting_intervals(300, 800, 1), resting_intervals(320, 1000, 2)


def test_intervals_are_pooled_and_no_difference_crosses_the_join():
    result = joined(FIRST_MS, np.full(100, 500), SECOND_MS)
    measures, pooled_ms = result.measures, np.r_[FIRST_MS, SECOND_MS]
    steps_ms = np.r_[np.diff(FIRST_MS), np.diff(SECOND_MS)]
    assert measures["rmssd_ms"] == pytest.approx(np.sqrt(np.mean(steps_ms**2)))
    assert measures["sdnn_ms"] == pytest.approx(pooled_ms.std(ddof=1))
    assert measures["average_hr_bpm"] == pytest.approx(60000 / pooled_ms.mean())
    assert measures["duration_s"] == pytest.approx(pooled_ms.sum() / 1000)
    assert (measures["nn_count"], measures["beat_count"]) == (len(pooled_ms), len(pooled_ms) + 2)
    assert (measures["excluded_s"], measures["noise_s"], result.verdict) == (0, 0, "good")
    assert result.ranges["sdnn_ms"] == pytest.approx([measures["sdnn_ms"]] * 2, rel=0.01)
    assert (len(result.beats.times_s), result.beats.interval_doubts[len(FIRST_MS)]) == (
        len(pooled_ms) + 2,
        1,
    )


def test_segments_start_anew_in_each_span():
    result = joined(FIRST_MS[:-3], np.full(300, 500), SECOND_MS[:290], ["time"])
    assert result.measures["sdnn_index_ms"] == pytest.approx(
        (FIRST_MS[:-3].std(ddof=1) + SECOND_MS[:290].std(ddof=1)) / 2
    )


@pytest.mark.parametrize("changes", [{}, {"detrend.method": "priors"}])
def test_no_measure_depends_on_what_happens_in_a_break(changes):
    calm = joined(FIRST_MS, np.full(200, 900), SECOND_MS, changes=changes)
    wild = joined(FIRST_MS, np.tile([400, 1400], 100), SECOND_MS, changes=changes, labelled=True)
    assert len(calm.measures) > 100
    assert wild.measures == pytest.approx(calm.measures, rel=1e-6)
    assert (wild.missing, wild.verdict) == (calm.missing, "good")


@pytest.mark.parametrize(
    ("break_beats", "detrending"), [(2, "none"), (2, "priors"), (2000, "none")]
)
@pytest.mark.parametrize("method", ["welch", "burg", "lomb"])
def test_a_step_in_level_across_a_join_is_no_power(method, break_beats, detrending):
    """A sine of 30 ms has 450 ms² in HF and nothing below, at either level."""
    wave_ms = sinusoidal_intervals(300, [(0.25, 30)])
    faster_ms = sinusoidal_intervals(300, [(0.25, 30)], mean_ms=wave_ms.mean() - 250)
    measures = joined(
        wave_ms, np.full(break_beats, 900), faster_ms, ["frequency"], {"detrend.method": detrending}
    ).measures
    assert measures[f"{method}_hf_ms2"] == pytest.approx(450, rel=0.06)
    assert measures[f"{method}_lf_ms2"] + measures.get(f"{method}_vlf_ms2", 0) < 10


def test_repeats_can_be_measured_as_one():
    rule = {
        "periods.protocol": "2 min rest, 1 min task, 2 min rest, 1 min task",
        "periods.join_repeats": True,
    }
    result = hw.analyze(hw.from_intervals(resting_intervals(330)), hw.preset(changes=rule), [])
    rest, task = (part.period for part in result.periods)
    assert (rest.name, list(rest.spans)) == ("Rest", [(0, 120), (180, 300)])
    assert (task.name, task.breaks, task.end_s) == ("Task", ((180, 300),), result.period.end_s)
    assert result.warnings[0].startswith("Task has only 1 min 3")
