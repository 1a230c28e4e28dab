"""WFDB records, written and read by the wfdb package as an independent peer."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.formats.registry import read_file
from hrvworkbench.model.beats import Label
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker
from tests.formats.writers import ECG_MV, ECG_UV, RATE_HZ, START, lines, wfdb_header

wfdb = pytest.importorskip("wfdb")  # Which also silences its deprecated use of pandas.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:wfdb")


@pytest.fixture
def record(tmp_path):
    (tmp_path / "record.hea").write_bytes(wfdb_header())
    (tmp_path / "record.dat").write_bytes(ECG_UV.astype("<i2").tobytes())
    return tmp_path / "record.hea"


def annotate(folder, name="record", **extra):
    wfdb.wrann(
        name,
        "atr",
        np.array([10, 100, 300, 350, 500, 700, 800, 2400, 2500, 2700]),
        list("+NV|A~N~NQ"),
        subtype=np.array([0, 0, 0, 0, 0, 0x33, 0, 0, 0, 0]),
        aux_note=["(AFIB", *[""] * 9],
        write_dir=str(folder),
        **extra,
    )
    return folder / f"{name}.atr"


@pytest.mark.parametrize("signal_format", [8, 16, 24, 32, 61, 80, 160, 212, 310, 311])
def test_every_packing_agrees_with_the_wfdb_package(tmp_path, signal_format):
    """Any bytes are valid samples, so random ones try every bit."""
    words = np.frombuffer(np.random.default_rng(0).bytes(1200), "<u4")
    unused_bits = 2 if signal_format == 311 else 0
    (tmp_path / "r.dat").write_bytes((words >> unused_bits).astype("<u4").tobytes())
    rows = [f"r.dat {signal_format} 100(7)/mV 0 0 3 0 0 {name}" for name in ("I", "II", "V5")]
    (tmp_path / "r.hea").write_bytes(lines("r 3 250 96", *rows))
    expected = wfdb.rdrecord(str(tmp_path / "r")).p_signal
    for lead, column in zip(read_file(tmp_path / "r.hea").leads, expected.T, strict=True):
        assert_allclose(lead.samples, column)
        assert_allclose(lead.read(7, 38), column[7:38])


@pytest.mark.parametrize("bits", [8, 16, 24])
def test_flac_signals_are_read_as_the_wfdb_package_reads_them(tmp_path, bits):
    lowest = -(1 << (bits - 1))
    digital = np.random.default_rng(0).integers(lowest + 1, -lowest, (3000, 2))
    digital[150, 1] = lowest  # No value.
    wfdb.wrsamp(
        "r", RATE_HZ, ["mV"] * 2, ["I", "II"], d_signal=digital, fmt=[str(500 + bits)] * 2,
        adc_gain=[1000, 40], baseline=[0, 17], write_dir=str(tmp_path),
    )  # fmt: skip
    expected = wfdb.rdrecord(str(tmp_path / "r")).p_signal
    for lead, values in zip(read_file(tmp_path / "r.hea").leads, expected.T, strict=True):
        assert_allclose(lead.read(100, 600), values[100:600])
    assert np.isnan(expected[150, 1])


def test_a_flac_file_that_is_cut_short_is_called_damaged(tmp_path):
    wfdb.wrsamp(
        "r", RATE_HZ, ["mV"], ["II"], d_signal=ECG_UV[:, None], fmt=["516"], adc_gain=[1000],
        baseline=[0], write_dir=str(tmp_path),
    )  # fmt: skip
    (tmp_path / "r.dat").write_bytes((tmp_path / "r.dat").read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        read_file(tmp_path / "r.hea")


def test_signals_of_different_rates_share_a_frame(tmp_path):
    frames = np.c_[ECG_UV.reshape(-1, 4), np.arange(750)]
    (tmp_path / "r.mat").write_bytes(bytes(24) + frames.astype("<i2").tobytes())
    rows = ["r.mat 16x4+24 1/uV 16 0 0 0 0 ECG", "r.mat 16+24 1/Ohm 16 0 0 0 0 Resp"]
    (tmp_path / "r.hea").write_bytes(lines("r 2 62.5 750", *rows))
    recording = read_file(tmp_path / "r.mat")
    assert (recording.ecg.rate_hz, recording.respiration.rate_hz) == (250, 62.5)
    assert_allclose(recording.ecg.read(3, 1001), ECG_MV[3:1001])
    assert_allclose(recording.respiration.samples, np.arange(750))


def test_segments_are_joined_around_their_gaps(record):
    path = record.with_name("whole.hea")
    path.write_bytes(lines("whole/3 1 250 6500", "record 3000", "~ 500", "record 3000"))
    recording = read_file(path)
    assert list(recording.gaps) == [(12, 14)]
    assert_allclose(recording.ecg.samples, np.r_[ECG_MV, np.full(500, np.nan), ECG_MV])


@pytest.mark.parametrize("member", [".hea", ".dat", ".atr"])
def test_any_file_opens_the_whole_record(record, member):
    annotate(record.parent)
    recording = read_file(record.with_suffix(member))
    assert recording.sources == tuple(map(record.with_suffix, (".hea", ".dat", ".atr")))
    assert (recording.name, recording.start) == ("record.hea", START)
    assert_allclose(recording.ecg.samples, ECG_MV)
    assert_allclose(recording.beats.times_s * RATE_HZ, [100, 300, 500, 800, 2500, 2700])
    assert list(recording.beats.labels) == [0, 1, 2, 0, 0, Label.ARTEFACT]
    assert list(recording.beats.noise) == [(2.8, 9.6)]
    assert recording.markers == (Marker(0.04, "Atrial fibrillation"),)


def test_annotations_alone_need_a_rate_unless_they_state_it(tmp_path):
    bare = annotate(tmp_path, "bare")
    with pytest.raises(AmbiguousInput, match="--rate"):
        read_file(bare)
    assert read_file(bare, ReadOptions(rate_hz=200)).beats.times_s[0] == 0.5
    assert read_file(annotate(tmp_path, "stated", fs=1000)).beats.times_s[0] == 0.1


def test_a_bad_date_and_a_short_signal_file_are_warnings(record):
    record.write_bytes(wfdb_header(frames=10**12).replace(b"17/03", b"31/02"))
    recording = read_file(record)
    assert recording.ecg.length == len(ECG_MV)
    assert ["valid date" in recording.warnings[0], "cut short" in recording.warnings[1]] == [1, 1]


def test_a_missing_signal_file_is_named_and_the_beats_still_open(record):
    record.with_suffix(".dat").unlink()
    with pytest.raises(InputError, match=r"record\.dat is not beside"):
        read_file(record)
    annotate(record.parent)
    assert len(read_file(record).beats) == 6


def test_a_header_cannot_point_out_of_its_folder(record):
    inner = record.parent / "inner"
    inner.mkdir()
    (inner / "record.hea").write_bytes(wfdb_header().replace(b"record.dat", b"../record.dat"))
    with pytest.raises(InputError, match="is not beside"):
        read_file(inner / "record.hea")


def test_samples_are_read_on_demand_from_any_thread(record):
    ecg = read_file(record).ecg
    with ThreadPoolExecutor(4) as pool:
        parts = pool.map(lambda start: ecg.read(start, start + 30), range(0, ecg.length, 30))
    assert_allclose(np.concatenate(list(parts)), ECG_MV)
    record.with_suffix(".dat").unlink()
    with pytest.raises(InputError, match="no longer be read"):
        ecg.read(0, 10)
