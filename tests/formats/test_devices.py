"""Each device's format, on files of known content."""

import gzip
import json
import struct
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.beats import Label
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Marker
from tests.formats import writers
from tests.formats.writers import ECG_MV, ECG_UV, ENDS_S, INTERVALS_MS, RATE_HZ, START, lines

WORKOUTS = ["polar.hrm", "move.sml", "log.xml", "move.json", "run.fit"]


@pytest.mark.parametrize("name", [*WORKOUTS, "firstbeat.sdf", "IBI.csv", "session.zip"])
def test_intervals_and_start_are_read_whatever_the_extension(opened, name):
    recording = opened(writers.EXAMPLES[name](), "file.unknown")
    assert_allclose(recording.intervals_ms, INTERVALS_MS)
    assert recording.start == START
    assert not recording.gaps
    assert not recording.warnings


@pytest.mark.parametrize("name", WORKOUTS)
def test_laps_become_periods(opened, name):
    periods = opened(writers.EXAMPLES[name]()).stored_periods
    assert_allclose([period.span for period in periods], [(0, 50), (50, ENDS_S[-1])], atol=0.1)


def test_one_lap_over_everything_is_no_period(opened):
    assert opened(writers.hrm(laps=["00:02:00.0"])).stored_periods == ()


@pytest.mark.parametrize(("length", "gap_s"), [("00:00:13.2", 9.999), ("00:00:04.0", 0.805)])
def test_a_polar_filler_is_a_gap_that_fits_the_stated_length(opened, length, gap_s):
    recording = opened(writers.hrm([800, 810, 9999, 790, 820], length=length))
    assert list(recording.intervals_ms) == [800, 810, 790, 820]
    assert recording.gaps.total_s == pytest.approx(gap_s)


def test_polar_heart_rate_skips_lost_signal_and_gives_no_beats(opened):
    recording = opened(writers.hrm(["70\t250", "0\t250", "75\t250"], 5, "00:00:15.0"))
    assert recording.beats is None
    assert list(recording.heart_rate.times_s) == [0, 10]
    assert list(recording.heart_rate.bpm) == [70, 75]


def test_letters_label_the_beat_that_ends_each_interval(opened):
    recording = opened(writers.lettered({3: "V", 7: "A", 9: "Z"}))
    assert_allclose(recording.intervals_ms, INTERVALS_MS)
    labels = recording.beats.labels
    assert list(np.flatnonzero(labels)) == [4, 8, 10]
    assert list(labels[[4, 8, 10]]) == [Label.VENTRICULAR, Label.SUPRAVENTRICULAR, Label.ARTEFACT]
    assert recording.start == datetime(1900, 1, 1, 9, 30)


def test_beats_that_empatica_rejected_are_a_gap_and_tags_are_markers(opened):
    session = {
        "IBI.csv": writers.empatica(np.r_[:30, 35:60]),
        "tags.csv": lines(START.timestamp() + 42),
        "BVP.csv": lines(START.timestamp(), "64.000000", 0.5, 0.7),
    }
    recording = opened(writers.zipped(session))
    assert_allclose(list(recording.gaps), [20 + ENDS_S[[29, 34]]])
    assert recording.markers == (Marker(42, "Tag"),)
    with pytest.raises(InputError, match=r"open IBI\.csv"):
        opened(session["BVP.csv"])


def test_empatica_heart_rate_is_not_taken_for_intervals(opened):
    recording = opened(lines(START.timestamp(), "1.000000", 71.5, 72, 73))
    assert list(recording.heart_rate.bpm) == [71.5, 72, 73]


def test_fit_records_show_where_intervals_are_missing(opened):
    recording = opened(writers.fit(lost=range(40, 60)))
    assert_allclose(list(recording.gaps), [ENDS_S[[39, 59]]], atol=0.2)
    assert recording.span.end_s == pytest.approx(ENDS_S[-1], abs=0.2)


def test_fit_without_intervals_gives_heart_rate(opened):
    recording = opened(writers.fit(with_hrv=False))
    assert recording.beats is None
    assert set(recording.heart_rate.bpm) == {63}


def test_suunto_without_intervals_gives_heart_rate_from_hertz(opened):
    assert set(opened(writers.suunto_xml(intervals=[])).heart_rate.bpm) == {75}


def test_movesense_json_joins_its_packets(opened):
    packets = [{"heartRate": {"average": 63, "rrData": [int(ms)]}} for ms in INTERVALS_MS]
    assert_allclose(opened(json.dumps({"data": packets}).encode()).intervals_ms, INTERVALS_MS)


@pytest.mark.parametrize("name", ["run.fit", "move.sml", "log.xml"])
def test_a_file_cut_short_gives_its_first_intervals_and_a_warning(opened, name):
    recording = opened(writers.EXAMPLES[name]()[:-150])
    count = len(recording.intervals_ms)
    assert 80 < count < len(INTERVALS_MS)
    assert_allclose(recording.intervals_ms, INTERVALS_MS[:count])
    assert "cut short" in recording.warnings[0]


def test_packed_files_open_as_they_are(opened, tmp_path):
    for data in (gzip.compress(writers.fit()), writers.zipped({"a/run.fit": writers.fit()})):
        recording = opened(data, "packed")
        assert_allclose(recording.intervals_ms, INTERVALS_MS)
        assert recording.sources == (tmp_path / "packed",)


def test_a_zip_of_several_recordings_asks_which(opened):
    data = writers.zipped({"a.txt": lines(800, 810, 790), "b.txt": lines(600, 610, 590)})
    with pytest.raises(AmbiguousInput, match=r"a\.txt, b\.txt"):
        opened(data)
    assert opened(data, channel="b.txt").intervals_ms[0] == 600


@pytest.mark.parametrize(
    "data",
    [
        writers.watch_ecg("."),
        writers.watch_ecg(",", ("Aufzeichnungsdatum", "Messrate", "Hertz", "Einheit")),
        writers.watch_ecg(".", ("記録日", "サンプルレート", "ヘルツ", "単位")),
        writers.watch_ecg(",").replace(b",", b";"),
    ],
)
def test_apple_watch_in_any_language(opened, data):
    recording = opened(data)
    assert (recording.ecg.rate_hz, recording.start) == (511.68, START)
    assert_allclose(recording.ecg.samples, (ECG_UV + 0.025) / 1000)
    assert "Example" not in recording.understood


@pytest.mark.parametrize("written", ["1,023.5", '"1.023,5"', "1\u202f023,5"])
def test_apple_watch_samples_with_thousands_marks(opened, written):
    assert opened(writers.watch_ecg() + lines(written)).ecg.samples[-1] == pytest.approx(1.0235)


def test_an_apple_watch_file_with_a_column_added_is_refused(opened):
    with pytest.raises(InputError, match="altered"):
        opened(writers.watch_ecg().replace(b"\n", b",checked\n"))


def test_opensignals_scales_the_ecg_and_sees_lost_samples(opened):
    kept = np.r_[:1000, 1005 : len(ECG_MV)]
    recording = opened(writers.opensignals(kept))
    assert_allclose(recording.ecg.samples[kept], ECG_MV[kept], atol=0.0015)
    assert list(recording.gaps) == [(4, 4.02)]
    assert (recording.respiration.name, recording.start) == ("RESPBIT", START)


@pytest.mark.parametrize("mark", ".,")
def test_labchart_blocks_keep_their_times_and_comments(opened, mark):
    recording = opened(writers.labchart(mark))
    assert_allclose(recording.ecg.samples, np.insert(ECG_MV, 1500, np.full(1000, np.nan)))
    assert list(recording.gaps) == [(6, 10)]
    assert recording.markers == (Marker(11, "Stand up"),)
    assert abs((recording.start - START).total_seconds()) < 0.001


def test_interrupted_edf_keeps_its_gap(opened):
    recording = opened(writers.edf([0, 1, 2, 7.5, 8.5]))
    assert list(recording.gaps) == [(3, 7.5)]
    expected = np.insert(ECG_MV[:1250], 750, np.full(1125, np.nan))
    assert_allclose(recording.ecg.samples, expected)
    assert_allclose(recording.ecg.read(740, 1900), expected[740:1900])
    assert recording.respiration.read(75, 76) == 3
    assert recording.markers == (Marker(9, "Stand up", 1),)
    assert (recording.format, recording.start) == ("EDF+D", START)


@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_edf_and_bdf_agree_with_edfio(opened, kind):
    import edfio

    signal = getattr(edfio, f"{kind}Signal")
    signals = [
        signal(np.sin(np.arange(12 * 5000)), 5000, label="EMG"),
        signal(ECG_MV / 1000, RATE_HZ, label="EKG1", physical_dimension="V"),
        signal(np.arange(120.0), 10, label="Thorax"),
    ]
    file = getattr(edfio, kind)(signals, annotations=[edfio.EdfAnnotation(3.5, None, "Tilt ↑")])
    recording = opened(file.to_bytes())
    assert_allclose(recording.ecg.samples, 1000 * signals[1].data, atol=1e-5)
    assert_allclose(recording.ecg.read(260, 270), 1000 * signals[1].data[260:270], atol=1e-5)
    assert_allclose(recording.respiration.samples, np.arange(120), atol=0.01)
    assert (recording.markers, recording.start) == ((Marker(3.5, "Tilt ↑"),), None)


def test_edf_without_an_ecg_lists_its_channels(opened):
    data = writers.edf().replace(b"ECG II", b"EEG Cz")
    with pytest.raises(AmbiguousInput, match=r"--channel \(EEG Cz\)") as asked:
        opened(data)
    assert asked.value.preview.rows == (("EEG Cz", "250 Hz", "uV"), ("Resp chest", "10 Hz", ""))
    assert_allclose(opened(data, channel="eeg cz", unit="s", rate_hz=9).ecg.samples, ECG_MV)


def test_edf_with_stored_intervals_only(opened):
    import edfio

    values = np.zeros(5 * 125)
    values[(5 * ENDS_S).astype(int)] = INTERVALS_MS
    channel = edfio.EdfSignal(
        values, 5, label="HRV", physical_dimension="ms", physical_range=(0, 65535)
    )
    recording = opened(edfio.Edf([channel]).to_bytes())
    assert_allclose(recording.intervals_ms, INTERVALS_MS)
    assert not recording.gaps


@pytest.mark.parametrize(
    "data", [writers.edf(records=99_999_999), writers.ishne(stated_samples=2**31 - 1)]
)
def test_a_stated_length_is_not_believed(opened, data):
    recording = opened(data)
    assert_allclose(recording.ecg.samples, ECG_MV)
    assert "cut short" in recording.warnings[0]


def test_ishne_leads_have_their_names_and_resolutions(opened):
    recording = opened(writers.ishne(), channel="V5")
    assert [lead.name for lead in recording.leads] == ["II", "V5"]
    assert_allclose(recording.ecg.read(100, 900), ECG_MV[100:900] / 2)
    assert recording.start == START


def test_ishne_annotations_join_their_signal_from_either_file(opened, tmp_path):
    alone = opened(writers.ishne_annotations(), "day.ann")
    for recording in (
        alone,
        opened(writers.ishne(), "day.ecg"),
        opened(writers.ishne_annotations(), "day.ann"),
    ):
        assert_allclose(recording.beats.times_s, np.array([100, 300, 450, 700, 900]) / RATE_HZ)
        assert list(recording.beats.labels) == [0, 0, 1, 2, 0]
        assert recording is alone or recording.path == tmp_path / "day.ecg"


def test_an_ishne_timeout_carries_time_but_is_no_beat(opened):
    entries = [(b"N", 0), (b"N", 200), (b"!", 65535), (b"N", 165), (b"N", 200)]
    beats = opened(writers.ishne_annotations(entries)).beats
    assert_allclose(beats.times_s * RATE_HZ, [100, 300, 66000, 66200])
    assert list(beats.noise) == [(1.2, 264)]


@pytest.mark.parametrize("compressed", [False, True])
def test_biopac_channels_of_mixed_rates(opened, compressed):
    pytest.importorskip("bioread")
    recording = opened(writers.acq(compressed=compressed))
    assert_allclose(recording.ecg.samples, ECG_MV[:-1])
    assert_allclose(recording.ecg.read(2997, 2999), ECG_MV[2997:2999])
    assert_allclose(recording.respiration.read(5, 750), np.arange(5, 750) / 1000)
    assert recording.respiration.rate_hz == RATE_HZ / 4
    assert recording.markers == (Marker(2, "Stand up"),)


@pytest.mark.parametrize(
    "variables",
    [
        {"signal": ECG_MV, "Fs": RATE_HZ},
        {"signal": np.c_[ECG_MV, -ECG_MV], "header": {"freq": RATE_HZ, "nsig": 2}},
        {"ecg": ECG_MV, "t": np.arange(len(ECG_MV)) / RATE_HZ, "rr": INTERVALS_MS},
        {
            "data": np.c_[np.cos(ECG_MV), ECG_UV],
            "labels": ["EDA", "ECG"],
            "units": ["microsiemens", "uV"],
            "isi": 4,
            "isi_units": "ms",
        },
    ],
)
def test_matlab_signals_in_their_usual_shapes(opened, variables):
    ecg = opened(writers.mat(**variables)).ecg
    assert ecg.rate_hz == RATE_HZ
    assert_allclose(ecg.samples, ECG_MV, atol=1e-12)


def test_matlab_intervals_and_a_signal_without_a_rate(opened):
    assert_allclose(opened(writers.mat(RR=INTERVALS_MS / 1000)).intervals_ms, INTERVALS_MS)
    level_4 = (
        struct.pack("<5i", 30, 1, len(ECG_UV), 0, 4) + b"val\0" + ECG_UV.astype("<i2").tobytes()
    )
    with pytest.raises(AmbiguousInput, match="--rate"):
        opened(level_4, "signal.mat")
    assert_allclose(opened(level_4, "signal.mat", rate_hz=RATE_HZ).ecg.samples, ECG_UV)
