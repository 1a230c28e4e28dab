"""Formats of laboratory and clinical programs, each written here from its specification."""

import gzip
import io
import json
import struct
import zipfile
from datetime import datetime

import numpy as np
import pytest
from scipy.io import savemat, wavfile

import hrvworkbench as hw
from hrvworkbench.formats.channels import is_ecg_name
from hrvworkbench.formats.folders import recordings_in
from hrvworkbench.formats.tables import workbook
from hrvworkbench.model.recording import Marker
from hrvworkbench.simulate.waveforms import simulate_pulse
from tests.formats import writers
from tests.formats.known import BEATS_S, ENDS_S, INTERVALS_MS, SAMPLES, even_times_s, table, whole

COUNTS = whole(1000 * SAMPLES)


def assert_is_the_ecg(recording, format_name, within_mv=0.0006):
    assert (recording.format, recording.ecg.rate_hz, recording.ecg.unit) == (format_name, 250, "mV")
    assert recording.ecg.samples == pytest.approx(SAMPLES, abs=within_mv)
    assert recording.warnings == ()


def matlab(**variables):
    savemat(stream := io.BytesIO(), variables)
    return stream.getvalue()


def test_labcharts_matlab_export_has_its_channels_and_blocks_end_to_end(opened):
    ecg, slow = SAMPLES[:10000].reshape(2, -1) / 1000, np.full((2, 1000), 70.0)
    export = matlab(
        data=np.r_[slow[0], ecg[0], slow[1], ecg[1]],
        datastart=[[1, 6001], [1001, 7001]],
        dataend=[[1000, 7000], [6000, 12000]],
        samplerate=[[50, 50], [250, 250]],
        titles=["Rate", "EKG "],
        unittext=["V  ", "BPM"],
        unittextmap=[[2, 2], [1, 1]],
        blocktimes=[739000.5, 739000.5 + 30 / 86400],
        tickrate=[250, 250],
        com=[[-1, 2, 500, 1, 1]],
        comtext=["Stand"],
    )
    recording = opened(export)
    assert recording.ecg.samples[:5000] == pytest.approx(SAMPLES[:5000])
    assert recording.ecg.samples[7500:] == pytest.approx(SAMPLES[5000:10000])
    assert list(recording.gaps) == [pytest.approx((20, 30), abs=1e-3)]
    assert (recording.markers[0].time_s, recording.markers[0].text) == (
        pytest.approx(32, abs=1e-3),
        "Stand",
    )
    assert recording.start == datetime(2023, 4, 24, 12)


def test_a_blank_unit_keeps_its_place_in_labchart_text(opened):
    header = "Interval=\t0.004 s\nChannelTitle=\tFlow\tECG\nRange=\t5 mV\t10 V\nUnitName=\t\tmV"
    text = table(header, even_times_s(), 0 * COUNTS, SAMPLES.round(4), separator="\t")
    assert_is_the_ecg(opened(text), "LabChart text")


def test_acqknowledge_text_has_a_row_of_counts(opened):
    header = "rec.acq\n4 msec/sample\n2 channels\nEDA\nmicrosiemens\nECG100C\nmV\n"
    header += f"min\tCH1\tCH2\t\n\t{len(COUNTS)}\t{len(COUNTS)}\t"
    columns = (even_times_s() / 60).round(6), 0 * COUNTS + 5, SAMPLES.round(4)
    assert_is_the_ecg(opened(table(header, *columns, separator="\t")), "AcqKnowledge text")


KUBIOS = {"RR": INTERVALS_MS / 1000, "T_RR": np.r_[0, ENDS_S], "RRi": np.full(999, 0.8)}


def test_kubios_matlab_gives_its_beats_and_not_its_even_series(opened):
    recording = opened(matlab(Res={"HRV": {"Data": KUBIOS}}))
    assert recording.intervals_ms == pytest.approx(INTERVALS_MS)


def hdf5(fill, is_matlab=False):
    h5py = pytest.importorskip("h5py")
    with h5py.File(stream := io.BytesIO(), "w", userblock_size=512 * is_matlab) as file:
        fill(file)
    head = b"MATLAB 7.3 MAT-file" * is_matlab
    return head + stream.getvalue()[len(head) :]


def test_matlab_7_3(opened):
    def kubios(file):
        for name, values in KUBIOS.items():
            file[f"Res/HRV/Data/{name}"] = values[None]

    def plain(file):
        file["signal"], file["fs"] = SAMPLES[None], [[250.0]]
        file["units"] = np.array([[ord("m")], [ord("V")]], "u2")
        file["units"].attrs["MATLAB_class"] = np.bytes_("char")

    assert opened(hdf5(kubios, True)).intervals_ms == pytest.approx(INTERVALS_MS)
    assert_is_the_ecg(opened(hdf5(plain, True)), "MATLAB")


def test_opensignals_hdf5(opened):
    def fill(file):
        device = file.create_group("00:07:80")
        facts = {
            "sampling rate": 250,
            "channels": [1],
            "resolution": [16],
            "device": "biosignalsplux",
        }
        device.attrs.update(facts)
        device["raw/nSeq"] = np.arange(len(SAMPLES))[:, None]
        device["raw/channel_1"] = whole((SAMPLES * 1.019 / 3 + 0.5) * 2**16)[:, None]
        device["raw/channel_1"].attrs["sensor"] = "ECG"

    assert_is_the_ecg(opened(hdf5(fill)), "OpenSignals HDF5")


def test_kubios_text_report_with_two_samples(opened):
    head = "HRV ANALYSIS RESULTS - 1-Jan-2024\nKubios HRV\n RMSSD (ms):, 31.2,\n"
    head += "RR INTERVAL DATA and SPECTRUM ESTIMATES,\n"
    head += " ,Time, RR interval, Frequency, Time, RR interval\n ,(s),(s),(Hz),(s),(s)"
    first, second = slice(0, 100), slice(150, 250)
    columns = [
        values[part].round(3)
        for part in (first, second)
        for values in (ENDS_S, INTERVALS_MS / 1000)
    ]
    recording = opened(table(head, [" "] * 100, *columns[:2], np.arange(100) / 300, *columns[2:]))
    assert recording.intervals_ms == pytest.approx(np.r_[INTERVALS_MS[first], INTERVALS_MS[second]])
    counts = [part.measures["beat_count"] for part in hw.analyze(recording, only=[]).periods]
    assert counts == [101, 101]


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_brainvision_opens_by_any_of_its_files(tmp_path, orientation):
    samples = np.array([0 * COUNTS, 2 * COUNTS], "<i2")
    (tmp_path / "a.eeg").write_bytes(
        (samples.T if orientation == "MULTIPLEXED" else samples).tobytes()
    )
    (tmp_path / "a.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n"
        "DataFile=old name.eeg\nMarkerFile=a.vmrk\n"
        f"DataOrientation={orientation}\nNumberOfChannels=2\nSamplingInterval=4000\n"
        "BinaryFormat=INT_16\nCh1=Fp1,,0.5,µV\nCh2=ECG,,0.5,µV\n",
        encoding="utf-8",
    )
    (tmp_path / "a.vmrk").write_text(
        "Mk1=New Segment,,1,1,0,20240506090000000000\nMk2=Stimulus,S  1,501,1,0\n"
    )
    assert recordings_in(tmp_path, False) == [tmp_path / "a.vhdr"]
    for name in ("a.vhdr", "a.eeg"):
        assert_is_the_ecg(recording := hw.read(tmp_path / name), "BrainVision")
    assert (recording.markers, recording.start) == ((Marker(2, "S  1"),), datetime(2024, 5, 6, 9))


@pytest.mark.parametrize("is_pulse", [False, True])
def test_bids_physio_with_its_sidecar_and_events(tmp_path, is_pulse):
    cardiac = simulate_pulse(BEATS_S, 250) if is_pulse else SAMPLES
    text = table("", 0 * cardiac, cardiac.round(4), separator="\t")
    (path := tmp_path / "sub-1_physio.tsv.gz").write_bytes(gzip.compress(text.encode()))
    facts = {"SamplingFrequency": 250, "StartTime": -5, "Columns": ["trigger", "cardiac"]}
    (tmp_path / "sub-1_physio.json").write_text(json.dumps(facts))
    (tmp_path / "sub-1_events.tsv").write_text("onset\tduration\ttrial_type\n0\t20\trest\n")
    assert recordings_in(tmp_path, False) == [path]
    recording = hw.read(path)
    assert recording.ecg.samples == pytest.approx(cardiac, abs=1e-4)
    assert (recording.is_of_pulses, recording.periods) == (is_pulse, (hw.Period("rest", 5, 25),))


def test_xdf_with_a_lost_packet_and_a_marker(opened):
    pytest.importorskip("pyxdf")

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def stream(number, name, kind, rate_hz, samples):
        header = (
            f"<info><name>{name}</name><type>{name}</type><channel_count>1</channel_count>"
            f"<nominal_srate>{rate_hz}</nominal_srate><channel_format>{kind}</channel_format></info>"
        )
        rows = b"".join(struct.pack("<Bd", 8, 900 + time_s) + value for time_s, value in samples)
        data = struct.pack("<IBI", number, 4, len(samples)) + rows
        return chunk(2, struct.pack("<I", number) + header.encode()) + chunk(3, data)

    kept = [
        (t, struct.pack("<f", v))
        for t, v in zip(even_times_s(), SAMPLES, strict=True)
        if not 9.999 < t < 10.499
    ]
    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    content += stream(1, "Markers", "string", 0, [(12.0, b"\x01\x04Task")]) + stream(
        2, "ECG", "float32", 250, kept
    )
    recording = opened(content)
    assert recording.ecg.samples[2625:] == pytest.approx(SAMPLES[2625:], abs=1e-6)
    assert (list(recording.gaps), recording.markers) == ([(10, 10.5)], (Marker(12, "Task"),))


def test_dicom_gives_its_rhythm_strip_and_not_its_median_beat(opened):
    pydicom = pytest.importorskip("pydicom")

    def item(**elements):
        dataset = pydicom.Dataset()
        dataset.update(elements)
        return dataset

    def group(counts):
        channel = item(
            ChannelSourceSequence=[item(CodeMeaning="Lead II (Einthoven)")],
            ChannelSensitivity=1,
            ChannelSensitivityUnitsSequence=[item(CodeValue="uV")],
        )
        waveform = item(
            NumberOfWaveformChannels=1,
            NumberOfWaveformSamples=len(counts),
            SamplingFrequency=250,
            WaveformBitsAllocated=16,
            WaveformSampleInterpretation="SS",
            ChannelDefinitionSequence=[channel],
        )
        waveform.add_new("WaveformData", "OW", counts.astype("<i2").tobytes())
        return waveform

    dataset = item(
        Modality="ECG",
        PatientName="Private^Name",
        WaveformSequence=[group(COUNTS[:250]), group(COUNTS)],
    )
    dataset.preamble = bytes(128)
    dataset.save_as(stream := io.BytesIO(), implicit_vr=True, little_endian=True)
    assert_is_the_ecg(recording := opened(stream.getvalue()), "DICOM")
    assert recording.ecg.name == "Lead II"


def test_hl7_aecg(opened):
    def leads(counts):
        return f"""<component><sequenceSet><component><sequence><code code="TIME_ABSOLUTE"/>
        <value><head value="20240506090000.000"/><increment value="4" unit="ms"/></value>
        </sequence></component>
        <component><sequence><code code="MDC_ECG_LEAD_AVF"/><value><origin value="-10" unit="uV"/>
        <scale value="0.5" unit="uV"/><digits>{" ".join(map(str, 2 * counts + 20))}</digits></value>
        </sequence></component></sequenceSet></component>"""

    median = f"<derivation><derivedSeries>{leads(COUNTS[:250])}</derivedSeries></derivation>"
    series = f"<component><series>{leads(COUNTS)}{median}</series></component>"
    recording = opened(f'<AnnotatedECG xmlns="urn:hl7-org:v3">{series}</AnnotatedECG>')
    assert_is_the_ecg(recording, "HL7 aECG")
    assert (recording.ecg.name, recording.start) == ("aVF", datetime(2024, 5, 6, 9))


@pytest.mark.parametrize("kind", ["i2", "f4"])
def test_wav_is_an_ecg_by_its_name_and_otherwise_asked_about(tmp_path, kind):
    for name in ("ECG_I.wav", "sound.wav"):
        wavfile.write(tmp_path / name, 250, COUNTS.astype(kind))
    recording = hw.read(tmp_path / "ECG_I.wav")
    assert (recording.ecg.rate_hz, recording.ecg.samples.tolist()) == (250, COUNTS.tolist())
    with pytest.raises(hw.InputError, match="--channel"):
        hw.read(tmp_path / "sound.wav")


def test_unisens(tmp_path):
    (COUNTS + 2048).astype(">i2").tofile(tmp_path / "ecg.bin")
    (tmp_path / "marker.csv").write_text("640;M;Stand\n")
    (tmp_path / "unisens.xml").write_text(
        '<unisens xmlns="http://www.unisens.org/unisens2.0" timestampStart="2024-05-06T09:00:00">'
        '<signalEntry contentClass="ECG" dataType="int16" id="ecg.bin" sampleRate="250" unit="mV" '
        'lsbValue="0.001" baseline="2048">'
        '<binFileFormat endianess="BIG"/><channel name="Chest"/></signalEntry>'
        '<eventEntry contentClass="marker" id="marker.csv" sampleRate="64"/></unisens>'
    )
    assert recordings_in(tmp_path, False) == [tmp_path / "unisens.xml"]
    assert_is_the_ecg(recording := hw.read(tmp_path / "ecg.bin"), "Unisens")
    assert recording.markers == (Marker(10, "Stand"),)


def test_tcx_gives_heart_rate_laps_and_power(opened):
    def lap(minute):
        points = "".join(
            f"<Trackpoint><Time>2024-05-06T09:0{minute}:{second:02d}+02:00</Time>"
            f"<HeartRateBpm><Value>{100 + second}</Value></HeartRateBpm>"
            f"<Extensions><TPX><Watts>{100 * minute}</Watts></TPX></Extensions></Trackpoint>"
            for second in range(60)
        )
        return f'<Lap StartTime="2024-05-06T09:0{minute}:00+02:00"><Track>{points}</Track></Lap>'

    recording = opened(f"<TrainingCenterDatabase>{lap(1)}{lap(2)}</TrainingCenterDatabase>")
    assert recording.heart_rate.bpm.tolist() == [*range(100, 160)] * 2
    assert recording.loads[0].values.tolist() == [100] * 60 + [200] * 60
    assert [item.span for item in recording.periods] == [(0, 60), (60, 119)]
    assert recording.start == datetime(2024, 5, 6, 9, 1)


def test_xls_and_ods(opened):
    xlwt = pytest.importorskip("xlwt")
    sheet = (book := xlwt.Workbook()).add_sheet("Rest")
    for row, value in enumerate(["RR (ms)", *INTERVALS_MS.tolist()]):
        sheet.write(row, 0, value)
    book.save(old := io.BytesIO())
    rows = "".join(
        '<table:table-row><table:table-cell office:value-type="float" '
        f'office:value="{value}"/></table:table-row>'
        for value in INTERVALS_MS
    )
    with zipfile.ZipFile(open_document := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<document><table:table table:name="Rest">{rows}</table:table></document>',
        )
    for stream in (old, open_document):
        assert opened(stream.getvalue()).intervals_ms.tolist() == INTERVALS_MS.tolist()


def test_too_many_cells_are_refused_before_any_is_parsed(opened, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_WORKBOOK_CELLS", 99)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "Never looked at")
        archive.writestr("xl/worksheets/sheet1.xml", '<c r="A1"/>' * 100)
    with pytest.raises(hw.InputError, match="more than 99 cells"):
        opened(stream.getvalue())


def test_notes_beside_a_wfdb_record_are_its_markers(tmp_path):
    wfdb = pytest.importorskip("wfdb")
    (tmp_path / "tilt.hea").write_text("tilt 0 250\n")
    wfdb.wrann("tilt", "wqrs", whole(250 * BEATS_S), ["N"] * len(BEATS_S), write_dir=str(tmp_path))
    wfdb.wrann(
        "tilt", "anI", np.array([2500]), ['"'], aux_note=["Stand up"], write_dir=str(tmp_path)
    )
    for name in ("tilt.hea", "tilt.anI"):
        recording = hw.read(tmp_path / name)
        assert (len(recording.beats), recording.markers) == (
            len(BEATS_S),
            (Marker(10, "Stand up"),),
        )


@pytest.mark.parametrize("name", ["D3", "D4", "V1-V2", "V4-V5", "mod.V1", "CM5"])
def test_leads_of_holters(name):
    assert is_ecg_name(name)


NOISE = np.random.default_rng(0).integers(1100, 12000, 3000).astype("<u2").tobytes()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\1\2" + struct.pack("<I", 6022) + bytes(10) + b"SCPECG" + NOISE, "an SCP-ECG file"),
        (b"\1\2" + struct.pack("<I", 6010) + bytes(4) + NOISE, "an SCP-ECG file"),
        (bytes(30) + b"\0\3\0\0\0\3\0" + NOISE, "a Shimmer log"),
        (b"GDF 2.20" + bytes(248) + NOISE, "a GDF file"),
        (b"<restingecgdata></restingecgdata>", "a Philips ECG"),
        (NOISE, "not in a format"),
    ],
    ids=["scp", "old scp", "shimmer", "gdf", "philips", "samples"],
)
def test_a_format_that_is_not_read_is_named_and_not_taken_for_annotations(opened, content, words):
    with pytest.raises(hw.InputError, match=words):
        opened(content)


FIT_START_S = 1_000_000_000


def test_fit_beat_intervals_messages(opened):
    body = writers.definition(0, 290, (253, 4, 0x86), (0, 2, 0x84), (1, 2, 0x84))
    for end_s, value_ms in zip(ENDS_S, whole(INTERVALS_MS), strict=True):
        body += struct.pack("<BIHH", 0, FIT_START_S + int(end_s), int(end_s % 1 * 1000), value_ms)
    assert opened(writers.sealed_fit(body)).intervals_ms == pytest.approx(INTERVALS_MS)


def test_fit_hr_messages_pack_the_times_of_beats_in_twelve_bits(opened):
    ticks, rates = whole(1024 * np.r_[0, ENDS_S[:80]]) + 7000, whole(60000 / INTERVALS_MS[:80])
    body = writers.definition(0, 132, (253, 4, 0x86), (9, 4, 0x86), (6, 1, 2))
    body += struct.pack("<BIIB", 0, FIT_START_S, ticks[0], 70)
    body += writers.definition(1, 132, (6, 8, 2), (10, 12, 0x0D))
    for own, own_rates in zip(ticks[1:].reshape(-1, 8), rates.reshape(-1, 8), strict=True):
        packed = sum(int(tick % 4096) << 12 * place for place, tick in enumerate(own))
        body += b"\1" + bytes(own_rates.tolist()) + packed.to_bytes(12, "little")
    assert opened(writers.sealed_fit(body)).intervals_ms == pytest.approx(INTERVALS_MS[:80], abs=1)


def test_an_edf_annotation_that_lasts_is_a_period(opened):
    onsets_s = tuple(range(12))
    data = writers.edf(onsets_s, duration_s=20).replace(b"+11.5\x15", b"+01.5\x15")
    period = opened(data).periods[0]
    assert (period.name, period.start_s) == ("Stand up", 1.5)
