"""Snapping a beat to its complex, and looking again in a selection."""

import numpy as np
import pytest

from hrvworkbench.ecg import find_beats, redetect, snap_to_peak
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg

STANDARD = Settings()


@pytest.mark.parametrize("miss_s", [-0.08, 0, 0.08])
@pytest.mark.parametrize("mark_s", [0, -0.03], ids=["marks on R", "marks at the onset"])
def test_a_beat_snaps_to_where_its_neighbours_are_marked(truth_s, samples, miss_s, mark_s):
    others = Beats.unlabelled(np.delete(truth_s, 50) + mark_s)
    ecg = Signal.from_samples(samples, 250)
    snapped_s = snap_to_peak(ecg, truth_s[50] + miss_s, others, STANDARD)
    assert snapped_s == pytest.approx(truth_s[50] + mark_s, abs=0.0005)


@pytest.mark.parametrize("gain", [1, -1])
def test_without_neighbours_a_beat_snaps_to_the_main_deflection(truth_s, samples, gain):
    ecg = Signal.from_samples(gain * samples, 250)
    snapped_s = snap_to_peak(ecg, truth_s[0] + 0.06, Beats.unlabelled([]), STANDARD)
    assert snapped_s == pytest.approx(truth_s[0], abs=0.001)


def test_a_ventricular_beat_snaps_to_its_peak(truth_s):
    truth = with_premature_beats(truth_s, [50])
    ecg = Signal.from_samples(simulate_ecg(truth), 250)
    snapped_s = snap_to_peak(ecg, truth.times_s[50] - 0.05, truth, STANDARD)
    assert snapped_s == pytest.approx(truth.times_s[50], abs=0.006)


def test_a_beat_placed_where_there_is_no_complex_stays_there(truth_s, samples):
    beats, between_s = Beats.unlabelled(truth_s), truth_s[50] + 0.48
    assert snap_to_peak(Signal.from_samples(samples, 250), between_s, beats, STANDARD) == between_s
    samples[10_000:11_000] = np.nan
    assert snap_to_peak(Signal.from_samples(samples, 250), 42.0, beats, STANDARD) == 42.0


def test_redetection_finds_faint_beats_that_the_whole_record_pass_gave_up_on(
    truth_s, samples, clock_s
):
    span = Span(truth_s[80] - 0.35, truth_s[84] + 0.5)
    samples[(clock_s > span.start_s - 0.05) & (clock_s < span.end_s + 0.05)] *= 0.03
    ecg = Signal.from_samples(samples, 250)
    assert len(find_beats(ecg, STANDARD)) == len(truth_s) - 5
    assert redetect(ecg, span, STANDARD).times_s == pytest.approx(truth_s[80:85], abs=0.001)


def test_a_selection_of_one_beat_is_labelled_from_its_surroundings(truth_s):
    truth = with_premature_beats(truth_s, [50])
    ecg, time_s = Signal.from_samples(simulate_ecg(truth), 250), truth.times_s[50]
    beats = redetect(ecg, Span(time_s - 0.2, time_s + 0.4), STANDARD)
    assert beats.times_s == pytest.approx([time_s], abs=0.006)
    assert beats.labels.tolist() == [Label.VENTRICULAR]


def test_redetected_beats_are_marked_like_the_present_ones(truth_s, samples):
    stored, span = Beats.unlabelled(truth_s - 0.03), Span(truth_s[20] - 0.4, truth_s[29] + 0.4)
    beats = redetect(Signal.from_samples(samples, 250), span, STANDARD, stored)
    assert beats.times_s == pytest.approx(stored.times_s[20:30], abs=0.0005)


def test_a_selection_longer_than_a_chunk_gives_each_beat_once():
    times_s = np.arange(1.0, 2000)
    ecg = Signal.from_samples(simulate_ecg(Beats.unlabelled(times_s), 125), 125)
    assert redetect(ecg, Span(-5, 9999), STANDARD).times_s == pytest.approx(times_s, abs=0.001)
