"""The five instants and the tables, from tracks that are drawn by hand."""

from dataclasses import replace

import numpy as np
import pytest

from hrvworkbench.exercise.breathing.details import NO_CAUTION, BandTrack, Caution, Tracks
from hrvworkbench.exercise.breathing.instants import read_instants
from hrvworkbench.exercise.breathing.track_tables import instants_table, tracks_table
from hrvworkbench.model.spans import Span, Spans
from tests.limits import turns

TIMES_S = np.arange(900.0)
ONES = np.ones(900)
LF = BandTrack(0.1 * ONES, 3 * ONES, 0.04 * ONES, 0.15 * ONES)
HF = BandTrack(TIMES_S / 1000, 4 * ONES, 0.2 * ONES, 0.9 * ONES)
TRACKS = Tracks(
    TIMES_S, 60 + TIMES_S / 10, 0.3 * ONES, 0.75 * ONES, LF, HF, np.zeros(900, int), Spans()
)


def times_s(exercise, end_s):
    return [item.time_s for item in read_instants(TRACKS, Span(*exercise), end_s, 20).items]


def test_an_instant_may_lie_at_either_end_of_its_phase_but_not_beyond():
    assert times_s((100, 280), 460) == [160, 100, 220, 340, 460]
    assert times_s((101, 280), 459) == [161, None, 220, 340, None]
    assert times_s((220, 280), 280) == [280, None, 220, None, None]
    assert times_s((221, 280), 340) == [None, None, None, 340, None]


def first(tracks, window_s=19, start_s=100.5):
    """By default, the median of the 20 seconds from 151 to 170."""
    return read_instants(tracks, Span(start_s, 500), 800, window_s)


def flagged(caution, count=20):
    cautions = np.zeros(900, int)
    cautions[151 : 151 + count] = caution
    return replace(TRACKS, cautions=cautions)


def test_an_instant_has_the_medians_around_it_or_else_the_nearest_values():
    found = list(instants_table(first(TRACKS)).rows[0])
    assert found[1:] == pytest.approx([160.5, 76.05, 0.3, 0.1, 4.5, 0.1605, 8, ""])
    assert first(TRACKS, 0, 100.2).items[0].hf.frequency_hz == 0.16


def test_a_caution_counts_if_it_holds_for_half_of_the_window():
    found = [first(flagged(Caution.EDGE, count)).items[0].cautions for count in (9, 10)]
    assert found == [NO_CAUTION, Caution.EDGE]
    assert not NO_CAUTION


def test_a_rhythm_must_stand_out_for_over_a_quarter_of_the_window():
    def value(count):
        amplitudes = np.where(151 + count > TIMES_S, 3, np.nan)
        return first(replace(TRACKS, lf=replace(LF, amplitude_bpm=amplitudes))).items[0].lf

    assert turns(lambda count: value(count).power_bpm2 == 4.5, 5, 6)
    assert str(value(5).reason) == "No LF rhythm stands out here."


@pytest.mark.parametrize(
    ("caution", "lf_bpm2", "hf_bpm2", "note"),
    [
        (Caution.NO_BEATS, None, None, "There are too few beats here."),
        (Caution.NO_BREATHING, 4.5, None, "The breathing rate is not known here."),
        (Caution.EDGE | Caution.BRIDGED, 4.5, 8, "Near an end or gap; many corrected beats."),
    ],
)
def test_the_note_says_each_reason_once(caution, lf_bpm2, hf_bpm2, note):
    row = instants_table(first(flagged(caution))).records()[0]
    assert (row["lf_bpm2"], row["hf_bpm2"], row["note"]) == (lf_bpm2, hf_bpm2, note)


def test_a_row_of_the_tracks_has_each_value_under_its_heading():
    expected = [400, 100, 0.3, 75, 0.1, 3, 4.5, 0.4, 4, 8, 0.2, 0.9, ""]
    assert list(tracks_table(TRACKS).rows[400]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("caution", "flags"),
    [
        (NO_CAUTION, "no LF rhythm; no HF rhythm"),
        (Caution.NO_BREATHING, "no breathing rate; no LF rhythm"),
        (Caution.NO_BEATS, "too few beats"),
    ],
)
def test_an_empty_band_is_flagged_unless_a_caution_explains_it(caution, flags):
    empty = replace(LF, frequency_hz=np.nan * ONES)
    row = tracks_table(replace(flagged(caution), lf=empty, hf=empty)).records()[160]
    assert (row["flags"], row["lf_hz"]) == (flags, None)


def test_each_unit_is_shown_to_its_own_precision():
    decimals = {"s": 1, "%": 0, "Hz": 3, "bpm²": 3, "bpm": 0}
    for column in tracks_table(TRACKS).columns[:-1]:
        assert column.decimals == (2 if "amplitude" in column.key else decimals[column.unit])
