"""Files in which something resembles a total, a clock, a rate or a lead, and is none."""

import io
import json
from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.formats.registry import read_cells
from hrvworkbench.model.beats import Label
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.signals import Signal
from tests.formats.writers import lines, workbook

RR_MS = np.round(850 + 60 * np.sin(1.3 * np.arange(400))).astype(int)
ENDS_S = np.cumsum(RR_MS) / 1000
SAMPLES = np.round(2000 + 500 * np.sin(np.arange(3000) / 9)).astype(int)
BEFORE_MIDNIGHT = datetime(2024, 3, 4, 23, 58, 1)
KEPT = np.r_[0:100, 120:400]


def matlab(**variables):
    stream = io.BytesIO()
    savemat(stream, variables)
    return stream.getvalue()


def stamped(pattern):
    moments = (BEFORE_MIDNIGHT + timedelta(seconds=end_s) for end_s in ENDS_S[KEPT])
    rows = (f"{pattern.format(at)};{ms}" for at, ms in zip(moments, RR_MS[KEPT], strict=True))
    return "\n".join(["Time;RR", *rows]).encode()


@pytest.mark.parametrize("name", ["Max", "Min", "SD"])
def test_a_subject_named_like_a_total_keeps_every_row(opened, name):
    data = lines("Subject,RR", *(f"{name},{ms}" for ms in RR_MS), "Mean,850")
    assert_allclose(opened(data).intervals_ms, RR_MS)


@pytest.mark.parametrize(
    "data",
    [
        lines("RR", *RR_MS, "", "Mean", 850.3, "SD", 42.1),
        lines("n,RR", *(f"{n},{ms}" for n, ms in enumerate(RR_MS)), "SDNN,41", "RMSSD,52"),
    ],
)
def test_results_below_the_intervals_are_no_beats(opened, data):
    assert_allclose(opened(data).intervals_ms, RR_MS)


def test_a_long_row_of_a_workbook_is_read_to_its_end(opened):
    row = np.tile(RR_MS, 4).tolist()
    assert_allclose(opened(workbook({"RR": [row]})).intervals_ms, row)


@pytest.mark.parametrize("heading", ["Interval", "Interval No.", "Peak"])
def test_the_numbers_of_fast_beats_are_no_clock(opened, heading):
    rows = (f"{number},{ms // 3}" for number, ms in enumerate(RR_MS, 1))
    recording = opened(lines(f"{heading},RR", *rows))
    assert_allclose(recording.beats.intervals_ms, RR_MS // 3)


def test_an_interval_for_each_second_since_1970_is_heart_rate(opened):
    rows = (f"{1_700_000_000 + second},{ms}" for second, ms in enumerate(RR_MS))
    assert_allclose(opened(lines("timestamp,RR", *rows)).heart_rate.bpm, 60000 / RR_MS)


def test_a_cleared_cell_in_a_lone_column_is_mentioned(opened):
    (warning,) = opened(lines("RR", *RR_MS[:50], "", *RR_MS[51:])).warnings
    assert "Blank rows" in warning
    assert not opened(lines("RR", "", *RR_MS, "", "")).warnings
    assert not opened(lines(*(f"{ms}\n" for ms in RR_MS))).warnings


def test_every_gap_is_found_where_most_beats_were_rejected(opened):
    kept = np.flatnonzero(np.random.default_rng(1).random(400) < 0.25)
    rows = (f"{ENDS_S[index]:.6f},{RR_MS[index] / 1000:.6f}" for index in kept)
    recording = opened(lines("1600000000.000000, IBI", *rows))
    assert_allclose(recording.intervals_ms, RR_MS[kept])
    assert_allclose(recording.gaps.ends_s, ENDS_S[kept[1:][np.diff(kept) > 1] - 1])


@pytest.mark.parametrize(
    "pattern",
    [
        "{0:%d.%m.%Y %H.%M.%S.%f}",
        "{0:%Y. %m. %d. %H:%M:%S.%f}",
        "{0:%Y}年{0:%m}月{0:%d}日 {0:%H:%M:%S.%f}",
        "{0:%d}-Mar-24 {0:%H:%M:%S.%f}",
        "{0:%m-%d-%Y %H:%M:%S.%f}",
        "{0:%Y-%m-%d %H:%M:%S.%f}+01",
        "{0:%Y-%m-%d %H:%M:%S.%f} CET",
    ],
)
def test_the_clocks_of_other_countries_show_the_gap(opened, pattern):
    recording = opened(stamped(pattern))
    assert_allclose(recording.intervals_ms, RR_MS[KEPT])
    assert recording.gaps.total_s == pytest.approx(RR_MS[100:120].sum() / 1000)


def test_a_clock_that_is_not_understood_is_mentioned(opened):
    assert "not understood" in opened(stamped("{0:%Y%m%dT%H%M%S}")).warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        lines("R peak", *np.round(250.3 * ENDS_S, 2)),
        lines("Sampling rate: 500 Hz", "R peak", *np.cumsum(RR_MS)),
    ],
)
def test_beat_times_that_may_be_samples_or_milliseconds_are_asked_about(opened, data):
    with pytest.raises(AmbiguousInput, match="milliseconds or sample numbers"):
        opened(data)


@pytest.mark.parametrize(
    "titles",
    [
        ["Resp sampling rate: 25 Hz", "ECG sampling rate: 250 Hz"],
        ["EEG sampling rate: 500 Hz", "ECG sampling rate: 250 Hz"],
        ["Sampling rate: 250 Hz, filter 0.5-40 Hz"],
        ["Sampling interval: 4 ms"],
        ["Sampling rate (kHz): 0.25"],
        ["Frequenza di campionamento: 250"],
        ["Netzfrequenz: 50 Hz", "Frequenz: 250 Hz"],
    ],
)
def test_the_rate_of_the_ecg_is_picked_from_the_titles(opened, titles):
    assert opened(lines(*titles, "ECG", *SAMPLES)).ecg.rate_hz == 250


@pytest.mark.parametrize(
    "title", ["Line frequency: 60 Hz", "Range: 0.05-150 Hz", "Sampling rate: 1,000 Hz"]
)
def test_a_doubtful_frequency_is_not_taken_for_the_rate(opened, title):
    with pytest.raises(AmbiguousInput, match="--rate"):
        opened(lines(title, "ECG", *SAMPLES))


def test_a_clock_in_whole_milliseconds_makes_no_gaps_at_976_hz(opened):
    rows = (f"{int(1.024 * row)},{value}" for row, value in enumerate(SAMPLES))
    recording = opened(lines("time (ms),ECG", *rows))
    assert not len(recording.gaps)
    assert recording.ecg.rate_hz == pytest.approx(1000 / 1.024, rel=1e-3)


@pytest.mark.parametrize("rate_hz", [250, 512])
def test_times_and_microvolts_are_not_a_watch_s_decimal_commas(opened, rate_hz):
    rows = (f"{1000 * row // rate_hz},{value}" for row, value in enumerate(SAMPLES))
    recording = opened(lines(f"Sampling rate,{rate_hz} Hz", "time,ECG", "ms,uV", *rows))
    assert_allclose(recording.ecg.samples, SAMPLES / 1000)


@pytest.mark.parametrize(
    "rows",
    [
        ["Time,ECG", *(f"{row / 250:.3f},{value / 1000:.3f}" for row, value in enumerate(SAMPLES))],
        ["Beat,RR", *(f"{row},{ms / 1000 + 0.4:.3f}" for row, ms in enumerate(RR_MS))],
    ],
)
def test_commas_as_both_separator_and_decimal_mark_are_refused(opened, rows):
    with pytest.raises(InputError, match="comma"):
        opened(lines(*rows).replace(b".", b","))


@pytest.mark.parametrize(("word", "label"), [("VES", Label.VENTRICULAR), ("odd", Label.ARTEFACT)])
def test_frequent_unusual_labels_do_not_make_every_beat_normal(opened, word, label):
    rows = (f"{ms},{'N' if row % 4 else word}" for row, ms in enumerate(RR_MS, 1))
    assert np.sum(opened(lines("RR,Type", *rows)).beats.labels == label) == 100


def test_two_series_in_a_file_are_not_joined_or_dropped_in_silence(opened):
    document = {"rest": {"rr": RR_MS.tolist()}, "tilt": {"rr": RR_MS[:300].tolist()}}
    for data in (json.dumps(document).encode(), matlab(**document)):
        recording = opened(data)
        assert_allclose(recording.intervals_ms, RR_MS)
        assert "several" in recording.warnings[0]


@pytest.mark.parametrize("other", [{"resp": {"data": SAMPLES[:300], "fs": 25}}, {"freq": 50}])
def test_another_matlab_variable_s_rate_is_not_the_ecg_s(opened, other):
    assert opened(matlab(**other, ecg=SAMPLES, fs=250)).ecg.rate_hz == 250


def test_scalp_electrodes_are_not_french_limb_leads():
    signals = [Signal.from_samples(SAMPLES, 250, name) for name in ("D1", "D2", "D3", "D4")]
    assert len(signal_recording("a", "EDF", signals[:3], ReadOptions()).leads) == 3
    with pytest.raises(AmbiguousInput, match="labelled as an ECG"):
        signal_recording("a", "EDF", signals, ReadOptions())


@pytest.mark.parametrize(
    ("encoding", "groups"),
    [("gbk", ("对照组", "患者")), ("cp932", ("男性", "女性")), ("cp949", ("대조군", "환자"))],
)
def test_east_asian_labels_are_refused_rather_than_garbled(tmp_path, encoding, groups):
    (tmp_path / "t.csv").write_bytes("group,rmssd\n{},31\n{},42\n".format(*groups).encode(encoding))
    with pytest.raises(InputError, match="UTF-8"):
        read_cells(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("encoding", "group"), [("cp1251", "муж"), ("cp1252", "Größe"), ("cp1252", "Määttä")]
)
def test_short_european_labels_survive(tmp_path, encoding, group):
    (tmp_path / "t.csv").write_bytes(f"group,rmssd\n{group},31\n".encode(encoding))
    assert read_cells(tmp_path / "t.csv")[1] == [group, 31]
