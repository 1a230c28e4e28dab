"""Tables of ECG samples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.formats.registry import read_file
from hrvworkbench.formats.tables.headings import Role, role_of
from hrvworkbench.model.errors import Cancelled
from tests.formats.writers import ECG_MV, ECG_UV, RATE_HZ, START, lines, stamp


def table(header, row, kept=slice(None)):
    rows = [row(n, n / RATE_HZ, mv) for n, mv in enumerate(ECG_MV.tolist())]
    return lines(*header, *np.array(rows)[kept])


LAYOUTS = {
    "seconds": table([], lambda n, t, mv: f"{t:.3f},{mv}"),
    "milliseconds": table([], lambda n, t, mv: f"{4 * n}\t{mv}"),
    "minutes": table(["Time (min),ECG"], lambda n, t, mv: f"{t / 60:.8f},{mv}"),
    "decimal commas": table([], lambda n, t, mv: f"{t:.3f};{mv}".replace(".", ",")),
    "microvolts": table(["t,EKG [µV]"], lambda n, t, mv: f"{t:.3f},{1000 * mv:.0f}"),
    "a rate in a title": table(
        ["# Sampling rate (Hz): 250", "# Filter: 50 Hz"], lambda n, t, mv: mv
    ),
    "Movesense": table(["timestamp,sample"], lambda n, t, mv: f"{5000 + 4 * n},{mv}"),
    "empty cells beside it": table(
        ["t,ecg,rr"], lambda n, t, mv: f"{t},{mv},{'' if n % 240 else 950}"
    ),
    "whole seconds": table(["time,ecg"], lambda n, t, mv: f"{stamp(t + 0.6)[:19]},{mv}"),
    "rounded times": table(["time,ecg"], lambda n, t, mv: f"{t:.2f},{mv}"),
    "PhysioNet's text": table(
        ["'Elapsed time','MLII'", "'hh:mm:ss.mmm','mV'"], lambda n, t, mv: f"'0:{t:06.3f}',{mv}"
    ),
    "Polar Sensor Logger": table(
        ["Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]"],
        lambda n, t, mv: (
            f"{stamp(n // 73 * 73 / RATE_HZ)};{6 * 10**17 + 4_000_000 * n};"
            f"{4.0 * n};{1000 * mv:.0f}"
        ),
    ),
    "sparse intervals beside it": table(
        ["time,ecg,hr,rr"], lambda n, t, mv: f"{t:.3f},{mv}" + ("" if n % 240 else ",63,950")
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_signal(opened, layout):
    recording = opened(LAYOUTS[layout])
    assert recording.ecg.rate_hz == RATE_HZ
    assert_allclose(recording.ecg.samples, ECG_MV, atol=1e-9)
    assert not recording.gaps


def test_the_logging_clock_gives_the_start(opened):
    assert opened(LAYOUTS["Polar Sensor Logger"]).start == START


@pytest.mark.parametrize("row", [lambda n, t, mv: mv, lambda n, t, mv: f"{n},{mv}"])
def test_samples_without_times_need_a_rate(opened, row):
    with pytest.raises(AmbiguousInput, match="--rate") as asked:
        opened(table([], row))
    assert asked.value.field == "rate_hz"
    ecg = opened(table([], row), rate_hz=500, unit="uV").ecg
    assert (ecg.rate_hz, ecg.unit) == (500, "mV")
    assert_allclose(ecg.samples, ECG_MV / 1000)


def test_converter_counts_are_not_taken_for_intervals(opened):
    data = lines(*(1024 + ECG_UV // 5))
    with pytest.raises(AmbiguousInput, match=r"ECG.*--rate"):
        opened(data)
    assert opened(data, rate_hz=RATE_HZ).ecg.length == len(ECG_UV)


def test_a_flat_line_with_a_rate_is_an_ecg(opened):
    assert opened(lines(*[0] * 3000), rate_hz=RATE_HZ).ecg.length == 3000


def test_a_jump_in_time_is_a_gap_of_missing_samples(opened):
    kept = np.r_[:1000, 1500 : len(ECG_MV)]
    recording = opened(table([], lambda n, t, mv: f"{t:.3f},{mv}", kept))
    assert list(recording.gaps) == [(4, 6)]
    assert np.isnan(recording.ecg.read(1000, 1500)).all()
    assert_allclose(recording.ecg.samples[kept], ECG_MV[kept])


@pytest.mark.parametrize("count", [1, 300, 50_000])
@pytest.mark.parametrize("header", [[], ["ECG"]])
def test_missing_samples_at_the_start_keep_their_time(opened, header, count):
    ecg = opened(lines(*header, *["nan"] * count, *ECG_MV), rate_hz=RATE_HZ).ecg
    assert_allclose(ecg.samples, np.r_[np.full(count, np.nan), ECG_MV])


def test_leads_and_respiration_are_picked_by_name(opened):
    data = table(["Time [s], RESP, PLETH, V, II"], lambda n, t, mv: f"{t:.3f},{n},1,{-mv},{mv}")
    recording = opened(data, channel="ii")
    assert [lead.name for lead in recording.leads] == ["V", "II"]
    assert recording.ecg is recording.leads[1]
    assert_allclose(recording.ecg.samples, ECG_MV)
    assert_allclose(recording.respiration.samples, np.arange(len(ECG_MV)))
    with pytest.raises(AmbiguousInput, match="no column V9"):
        opened(data, channel="V9")


def test_the_file_s_own_rate_outranks_an_option_and_says_so(opened):
    recording = opened(LAYOUTS["seconds"], rate_hz=1000, unit="ms")
    assert recording.ecg.rate_hz == RATE_HZ
    assert "250 Hz" in recording.warnings[0]


def test_a_long_file_reports_progress_and_can_be_cancelled(tmp_path):
    path = tmp_path / "long.csv"
    path.write_bytes(lines("Fs: 250") + 40 * lines(*ECG_MV))
    fractions = []
    assert read_file(path, progress=fractions.append).ecg.length == 40 * len(ECG_MV)
    assert len(fractions) > 4
    assert fractions == sorted(fractions)

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_file(path, progress=cancel)


@pytest.mark.parametrize(
    ("heading", "role"), [("Pleth (mmHg)", Role.PULSE), ("Cuff (mmHg)", Role.OTHER)]
)
def test_a_wave_is_known_by_its_name_in_any_unit(heading, role):
    assert role_of(heading) is role
