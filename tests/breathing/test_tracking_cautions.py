"""Which instants of the tracks have values, and when the breathing group warns."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.breathing_rate import BreathingRate
from hrvworkbench.exercise.breathing import breathing_measures, tracks
from hrvworkbench.exercise.breathing.decomposition import Tones
from hrvworkbench.exercise.breathing.details import Caution, Instants, Tracks
from hrvworkbench.exercise.breathing.heart_rate import heart_rate_hz, unbroken_pieces
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.breathing import beats_following
from hrvworkbench.simulate.rhythm import sinusoidal_intervals
from tests.limits import refusal, turns
from tests.measuring import recording_of, settings_with, stretch_of

STEADY_MS = np.full(400, 500.0)
WAVY_MS = sinusoidal_intervals(100, [(0.3, 10)], 500)
QUICK = {
    "breathing.lag_count": 128,
    "breathing.lag_decay_samples": 32,
    "breathing.refinement_passes": 0,
}


def test_a_piece_ends_at_a_long_gap_and_needs_its_time_and_16_intervals():
    series = stretch_of(STEADY_MS, excluded=[*range(16, 24), *range(39, 47)]).nn

    def lengths(gap_s, least_s):
        return list(map(len, unbroken_pieces(series, gap_s, least_s)))

    assert (lengths(4, 1), lengths(3.9, 1)) == ([384], [16, 353])
    assert (lengths(3.9, 8), lengths(3.9, 8.1)) == ([16, 353], [353])
    assert lengths(3.9, 176.6) == []


def test_a_removed_interval_is_filled_at_the_rate_around_it():
    beats_s = 40 * (np.sqrt(1 + np.arange(120) / 20) - 1)  # The rate is 1 + t / 40 Hz.
    series = stretch_of(1000 * np.diff(beats_s), excluded=[40, *range(70, 75)]).nn
    times_s = np.arange(12, 50, 0.25)
    assert heart_rate_hz(series, times_s) == pytest.approx(1 + times_s / 40, abs=1e-5)


def test_the_rate_is_level_at_both_ends():
    series = stretch_of(WAVY_MS).nn
    for end_s, step_s in ((0, 1e-3), (series.times_s[-1], -1e-3)):
        near_hz, far_hz = heart_rate_hz(series, end_s + np.array([0, step_s]))
        assert near_hz == pytest.approx(far_hz, abs=1e-8)


def cautions_of(excluded=(), changes=None):
    series = stretch_of(STEADY_MS, changes, excluded).nn
    sheet = tracks._empty_sheet(Span(0.1, 200), settings_with().breathing)
    assert sheet.times_s.tolist() == list(range(1, 201))
    sheet.mean_hz[:] = 2
    return sheet.times_s, tracks._beat_cautions(sheet, series, [series], 10)


def seconds_with(caution, *more):
    times_s, cautions = cautions_of(*more)
    return times_s[cautions & caution > 0].tolist()


def test_a_hole_of_over_three_seconds_has_no_beats():
    assert seconds_with(Caution.NO_BEATS, range(200, 206)) == []
    assert seconds_with(Caution.NO_BEATS, range(200, 207)) == [101, 102, 103]
    assert seconds_with(Caution.EDGE) == [*range(1, 11), *range(190, 201)]


@pytest.mark.parametrize("method", ["remove", "mean"])
def test_a_tenth_of_the_32_seconds_around_an_instant_may_be_corrected(method):
    def bridged(count):
        return seconds_with(
            Caution.BRIDGED, range(200, 200 + 2 * count, 2), {"correction.method": method}
        )

    assert bridged(6) == []
    assert bridged(7) == list(range(91, 117))


@pytest.mark.parametrize(
    ("hz", "confidence", "heart_hz", "caution"),
    [
        (0.15, 0.2, 1, 0),
        (0.149, 0.2, 1, Caution.SLOW_BREATHING),
        (0.3, 0.199, 1, Caution.UNSURE_BREATHING),
        (0.5, 1, 1, 0),
        (0.501, 0.1, 1, Caution.FAST_BREATHING | Caution.UNSURE_BREATHING),
        (0.9, 1, 3, 0),
        (0.901, 1, 3, Caution.FAST_BREATHING),
        (np.nan, np.nan, 1, Caution.NO_BREATHING),
    ],
)
def test_breathing_is_sure_and_from_the_hf_band_to_half_the_heart_rate(
    hz, confidence, heart_hz, caution
):
    arrays = np.array([[hz], [confidence], [heart_hz]], float)
    assert tracks._breathing_cautions(*arrays, settings_with()) == caution


def test_what_the_pedalling_filter_took_is_given_back_but_at_most_doubled():
    tones = Tones(np.array([[0.2], [0.8], [1.2]]), np.ones((3, 1)))
    found = tracks._band_track(tones, (0.1, 2), np.zeros(3, bool), settings_with().breathing)
    assert found.amplitude_bpm == pytest.approx([60, 60 * (1 + (8 / 9) ** 16), 120])


def test_the_map_has_at_most_1800_rows_and_nothing_is_tracked_in_under_a_minute():
    changes = QUICK | {"breathing.estimator": "ucr", "breathing.output_rate_hz": 4}
    stretch = stretch_of(np.r_[[500] * 120, 200_000, 190_000], changes, [120, 121])

    def counts(end_s):
        found, whole = tracks.track_stretch(stretch.within(Span(0, end_s)), None, no_progress)
        return len(found.times_s), len(whole.times_s), np.isfinite(found.heart_rate_bpm).sum()

    assert (counts(449.75), counts(450)) == ((1800, 1800, 241), (1801, 901, 241))
    assert "Needs a minute" in refusal(counts, 59.5)


def test_progress_is_shared_among_the_pieces_by_their_beats():
    stretch = stretch_of(
        np.r_[[500] * 120, 68_000, [500] * 240], QUICK | {"breathing.estimator": "ucr"}, [120]
    )
    shares = []
    tracks.track_stretch(stretch, None, shares.append)
    assert shares == pytest.approx([0, 1 / 3, 1 / 3 + 2 / 3 * 512 / 961])


def rate_findings(unsure=0, at_top=0, impossible=0.0, source="rr", top_hz=0.874):
    """Of 100 rates, two seconds apart."""
    number, findings = np.arange(100), Findings()
    rates_hz, confidence = (
        np.where(number < at_top, top_hz, 0.25),
        np.where(number < unsure, 0.19, 0.2),
    )
    breathing = BreathingRate(2.0 * number, rates_hz, confidence, "the intervals", 2, impossible)
    breathing_measures._report_rate(
        breathing, stretch_of(WAVY_MS, {"breathing.source": source}), findings
    )
    return findings


def test_the_mean_rate_is_in_breaths_a_minute_and_its_confidence_in_percent():
    found = rate_findings().measures
    assert [
        found["mean_breathing_rate_per_min"],
        found["breathing_confidence_pct"],
    ] == pytest.approx([15, 20])


def test_a_measured_rate_is_doubted_if_over_a_tenth_of_it_is_unsure_or_impossible():
    assert turns(lambda count: rate_findings(unsure=count).warnings, 10, 11)
    assert "uncertain for 90 % of" in rate_findings(unsure=90).warnings[0]
    assert turns(lambda share: rate_findings(impossible=share).cautions, 0.1, 0.11)
    assert not rate_findings(unsure=90, source="supplied").warnings


def test_a_rate_within_3_percent_of_the_top_of_its_range_for_over_a_window_is_said():
    assert turns(lambda count: rate_findings(at_top=count).warnings, 16, 17)
    assert turns(lambda hz: rate_findings(at_top=50, top_hz=hz).warnings, 0.872, 0.874)


def analysed(changes=None, phases=None, progress=no_progress, intervals_ms=WAVY_MS):
    recording = recording_of(intervals_ms).reviewed(exercise=ExerciseMarks(phases=phases))
    findings = Findings()
    stretch = prepare(recording, settings_with(QUICK | (changes or {})))
    breathing_measures.analyze_breathing(stretch, findings, progress)
    return findings


def test_a_caution_is_a_warning_if_it_holds_for_over_a_tenth_of_the_time():
    found = analysed().detail(Tracks)

    def warnings(count):
        findings = Findings()
        cautions = Caution.BRIDGED * (np.arange(100) < count) + Caution.EDGE
        breathing_measures._warn_of_cautions(replace(found, cautions=cautions), findings)
        return findings.warnings

    assert warnings(10) == []
    assert ["corrected for 11 % of" in sentence for sentence in warnings(11)] == [True]


def test_a_recovery_alone_has_its_instant_which_is_doubted_only_near_an_end():
    early, late = (analysed(phases=(hw.Period("Recovery", s, 99),)) for s in (0, 30))
    assert [item.time_s for item in late.detail(Instants).items] == [None, None, None, 90, None]
    assert early.warnings == []
    assert late.warnings == [
        "LF and HF 1 min after the peak lie near an end or gap, and may read low."
    ]


def test_progress_runs_from_a_tenth_and_never_passes_the_end():
    shares = []
    analysed(progress=shares.append)
    assert shares[:2] == [0.1, 0.1]
    assert 0.5 < shares[-1] < 0.95


def test_the_settings_may_reach_their_limits_but_not_pass_them():
    def is_refused(changes):
        return refusal(breathing_measures._need_trackable, stretch_of(WAVY_MS, changes))

    assert turns(
        lambda hz: is_refused(
            {"breathing.pedalling_cutoff_hz": hz, "breathing.sampling_rate_hz": 5}
        ),
        2.5,
        2.51,
    )
    assert turns(
        lambda hz: is_refused({"breathing.pedalling_cutoff_hz": hz, "bands.hf_hz": (0.3, 0.5)}),
        0.31,
        0.3,
    )
    low = {"bands.lf_hz": (0.04, 0.1), "bands.hf_hz": (0.1, 0.4)}
    assert turns(lambda hz: is_refused(low | {"breathing.mean_cutoff_hz": hz}), 0.09, 0.1)

    def is_too_long(count):
        intervals_ms = np.resize([375, 625, 625, 375], count)
        changes = {"breathing.longest_min": 2, "breathing.estimator": "ucr"}
        return refusal(lambda: analysed(changes, intervals_ms=intervals_ms))

    assert turns(is_too_long, 240, 241)


def test_the_tracks_have_the_mean_rate_and_the_map_the_power_of_a_known_rhythm():
    times_s = np.arange(0, 150, 1 / 16)
    beats_s = beats_following(times_s, 120 + 2 * np.cos(2 * np.pi * 0.25 * times_s))
    stretch = stretch_of(1000 * np.diff(beats_s), {"breathing.estimator": "ucr"})
    found, whole = tracks.track_stretch(stretch, None, no_progress)
    assert found.heart_rate_bpm[60:90] == pytest.approx(120, abs=0.1)
    assert whole.bpm2_per_hz[75].sum() * whole.frequencies_hz[1] == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize(
    ("estimator", "band", "needs"),
    [("ucr", "estimator", False), ("ucr", "dynamic", True), ("cvt", "standard", True)],
)
def test_a_guided_estimator_or_a_dynamic_band_needs_breathing(estimator, band, needs):
    changes = {"breathing.estimator": estimator, "breathing.hf_band": band}
    assert tracks.needs_breathing(settings_with(changes).breathing) == needs
