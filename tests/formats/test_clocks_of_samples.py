"""Sampled signals as loggers stamp them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hrvworkbench as hw
from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.formats.tables import reader
from hrvworkbench.simulate.waveforms import simulate_pulse
from tests.formats.known import (
    BEATS_S,
    ENDS_S,
    SAMPLES,
    UNIX_S,
    assert_has_the_beats,
    ecg_at,
    even_times_s,
    stamps,
    table,
    whole,
)

TIMES_S, COUNTS = even_times_s(), whole(1000 * SAMPLES)
RANDOM = np.random.default_rng(0)


def packet_ends_s(size):
    return (np.arange(len(TIMES_S)) // size + 1) * size / 250


@pytest.mark.parametrize("delay_s", [0, 0.03])
def test_one_stamp_a_packet_and_a_lost_packet_is_a_gap(opened, delay_s):
    packets = np.arange(len(TIMES_S)) // 50
    late_s = np.random.default_rng(1).exponential(1, packets.max() + 1)[packets] * delay_s
    kept = ~np.isin(packets, (61, 140))
    times_ms = whole(1000 * (UNIX_S + packet_ends_s(50) + late_s))
    recording = opened(table("timestamp,ecg", times_ms[kept], COUNTS[kept]))
    assert recording.ecg.rate_hz == 250
    assert np.array(list(recording.gaps)) == pytest.approx(
        np.array([[12.2, 12.4], [28, 28.2]]), abs=0.21 * bool(delay_s) + 1e-9
    )
    assert_has_the_beats(recording, 0.85)


def test_only_the_first_row_of_a_packet_is_stamped(opened):
    rows = np.flatnonzero(np.arange(len(TIMES_S)) // 25 != 100)
    times = [f"{TIMES_S[row]:.3f}" if row % 25 == 0 else "" for row in rows]
    recording = opened(table("time (s),ecg", times, COUNTS[rows]))
    assert (recording.ecg.rate_hz, list(recording.gaps)) == (250, [(10.0, 10.1)])


def in_bursts():
    return packet_ends_s(120) + np.arange(len(TIMES_S)) % 120 * 4e-5


def test_a_stated_rate_and_a_counter_outrank_the_computers_clock(opened):
    rows = np.flatnonzero((TIMES_S < 20) | (TIMES_S >= 20.04))
    header = "%Sample Rate = 250 Hz\nSample Index,EXG Channel 0,Timestamp"
    recording = opened(table(header, rows % 256, COUNTS[rows], stamps(1.004 * in_bursts()[rows])))
    assert (recording.ecg.rate_hz, list(recording.gaps)) == (250, [(20, 20.04)])
    assert recording.warnings == ()
    assert_has_the_beats(recording, 0.95)


def test_a_stated_rate_that_the_times_contradict_is_reported(opened):
    header = "Sampling rate: 200 Hz\nindex,ecg,time"
    counted = opened(table(header, range(len(COUNTS)), COUNTS, stamps(in_bursts())))
    assert "by its times 41 s" in counted.warnings[0]
    timed = opened(table("Sampling rate: 200 Hz\ntime (s),ecg", TIMES_S, COUNTS))
    assert timed.warnings == ("The file states 200 Hz, but its times give 250 Hz, which was used.",)


def test_bursts_without_a_stated_rate(opened):
    assert_has_the_beats(opened(table("time,ecg", stamps(in_bursts()), COUNTS)))


@pytest.mark.parametrize(
    "steps_ms",
    [
        np.r_[np.full(5000, 4), np.full(4100, 5)],
        RANDOM.integers(3, 8, 8100),
        np.tile(np.r_[np.full(109, 4), 16], 90),
    ],
    ids=["two paces", "random", "stalls"],
)
def test_true_but_uneven_times_are_followed(opened, steps_ms):
    times_ms = np.r_[0, np.cumsum(steps_ms)]
    recording = opened(table("millis,ecg", times_ms, whole(1000 * ecg_at(times_ms / 1000))))
    assert (len(recording.gaps), recording.warnings) == (0, ())
    assert_has_the_beats(recording, 0.97, within_ms=4)


def test_a_stamp_that_comes_late_is_no_loss(opened):
    times_s = TIMES_S.copy()
    times_s[3000:3010] = np.linspace(times_s[3008], times_s[3009], 10)
    recording = opened(table("time (s),ecg", times_s.round(5), COUNTS))
    assert recording.ecg.samples.tolist() == COUNTS.tolist()


@pytest.mark.parametrize("written", ["5.120000e+02", "5.12E2 Hz"])
def test_a_rate_with_an_exponent(opened, written):
    recording = opened(table(f"Fs: {written}\n", whole(512 * BEATS_S)), unit="samples")
    assert recording.beats.times_s == pytest.approx(BEATS_S, abs=0.001)


def test_beats_as_a_column_of_zeros_and_ones(opened):
    marks = np.zeros(len(TIMES_S), int)
    marks[whole(250 * BEATS_S)] = 1
    for recording in (
        opened(table("ECG_R_Peaks", marks), rate_hz=250),
        opened(table("time (s),beat", TIMES_S, marks)),
    ):
        assert recording.beats.times_s == pytest.approx(BEATS_S, abs=0.0021)
    with pytest.raises(AmbiguousInput, match="--rate"):
        opened(table("peaks", marks))


def test_whole_ecgs_in_one_cell_each(opened):
    cells = [f'"{",".join(map(str, values))}"' for values in (COUNTS, -COUNTS)]
    dates = ["2024-01-01T09:00:00+00:00", "2024-01-02T09:00:00+00:00"]
    text = table("date,frequency,signal", dates, [250, 250], cells)
    with pytest.raises(AmbiguousInput, match="holds 2 recordings"):
        opened(text)
    recording = opened(text, part=dates[1])
    assert (recording.ecg.samples.tolist(), recording.start.day) == ((-COUNTS).tolist(), 2)


@pytest.mark.parametrize("in_one_cell", [True, False])
def test_a_packet_of_samples_a_row(opened, in_one_cell):
    packets = COUNTS[: len(COUNTS) // 16 * 16].reshape(-1, 16)
    times_ms = 1000 * UNIX_S + 64 * np.arange(len(packets))
    text = table("timestamp," + ",".join(f"ecg{n}" for n in range(16)), times_ms, *packets.T)
    if in_one_cell:
        text = table("timestamp,samples", times_ms, [f'"{row}"' for row in packets.tolist()])
    recording = opened(text)
    assert (recording.ecg.rate_hz, recording.ecg.samples.tolist()) == (
        250,
        packets.ravel().tolist(),
    )


PULSE = whole(500 + 300 * simulate_pulse(BEATS_S))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("", PULSE), {"rate_hz": 100}),
        (table("timer,hr", 10.0 * np.arange(len(PULSE)), PULSE), {}),
        (table("time (s),Pleth", np.arange(len(PULSE)) / 100, PULSE), {}),
    ],
    ids=["bare", "headed hr", "named"],
)
def test_a_pulse_wave_is_neither_intervals_nor_heart_rate(opened, text, options):
    recording = opened(text, **options)
    assert recording.pulse.rate_hz == 100
    mean_ms = hw.analyze(recording, only=["time"]).measures["mean_nn_ms"]
    assert mean_ms == pytest.approx(1000 * np.diff(BEATS_S).mean(), abs=2)


def test_a_bare_pulse_wave_without_a_rate_is_asked_about(opened):
    with pytest.raises(AmbiguousInput, match="pulse wave"):
        opened(table("", PULSE))


def test_a_long_table_is_read_from_its_needed_columns_to_the_same_recording(opened, monkeypatch):
    rows = np.flatnonzero((TIMES_S < 30) | (TIMES_S >= 31))
    header = "Phone timestamp;sensor timestamp [ns];ecg [uV];battery"
    columns = (
        stamps(packet_ends_s(73)[rows]),
        whole(6e17 + 1e9 * TIMES_S[rows]),
        COUNTS[rows],
        rows % 7,
    )
    text = table(header, *columns, separator=";")
    usual = opened(text)
    monkeypatch.setattr(reader, "_LONG_BYTES", 1000)
    monkeypatch.setattr(reader, "_JUDGED_BLOCKS", 1)
    lean = opened(text)
    assert (lean.start, lean.gaps, lean.reading) == (usual.start, usual.gaps, usual.reading)
    assert lean.ecg.samples == pytest.approx(usual.ecg.samples, nan_ok=True)


@settings(max_examples=40)
@given(
    clock=st.sampled_from(["exact", "packets", "first of packet", "bursts"]),
    spelling=st.sampled_from(["s", "unix ms", "stamps"]),
    size=st.sampled_from([10, 25, 73]),
    lost=st.sets(st.integers(5, 120), max_size=3),
    has_counter=st.booleans(),
    stated=st.sampled_from(["", "# Sampling rate: 250 Hz\n", "Fs = 2.5e2\n"]),
    separator=st.sampled_from(",;\t"),
)
def test_any_mixture_of_clocks_gives_the_recording_a_question_or_a_refusal(
    opened, clock, spelling, size, lost, has_counter, stated, separator
):
    numbers = np.arange(len(TIMES_S))
    rows = np.flatnonzero(~np.isin(numbers // size, list(lost)))
    arrivals_s = packet_ends_s(size) + (clock == "bursts") * (numbers % size) * 4e-5
    times_s = (arrivals_s if clock in ("packets", "bursts") else TIMES_S)[rows]
    spelt = {"s": times_s.round(5), "unix ms": whole(1000 * (UNIX_S + times_s))}
    times = np.array(spelt[spelling] if spelling in spelt else stamps(times_s)).astype(str)
    if clock == "first of packet":
        times[rows % size > 0] = ""
    columns = {"timestamp": times, "ecg": COUNTS[rows]} | ({"counter": rows} if has_counter else {})
    try:
        text = table(stated + separator.join(columns), *columns.values(), separator=separator)
        recording = opened(text)
    except hw.InputError:
        return
    assert_has_the_beats(recording, 0.7)


ROWS = np.arange(len(COUNTS) // 25 * 25)
KEPT = ROWS[ROWS // 25 != 100]


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("seq,ecg", [KEPT % 256]),
        ("", [KEPT % 256]),
        ("packet,ecg", [KEPT // 25]),
        ("timestamp,sample", [1000 * UNIX_S + KEPT // 25 * 100]),
        ("index,timestamp,ecg", [range(len(KEPT)), 1000 * UNIX_S + KEPT // 25 * 100]),
        ("count,timestamp,ecg", [KEPT // 250, 1000 * UNIX_S + KEPT // 25 * 100]),
    ],
    ids=["samples", "unnamed", "packets", "stamps", "beside row numbers", "beside seconds"],
)
def test_a_lost_packet_is_seen_by_whatever_counts_it(opened, header, columns):
    recording = opened(table(header, *columns, COUNTS[KEPT]), rate_hz=250)
    assert (list(recording.gaps), recording.warnings) == ([(10.0, 10.1)], ())
    assert_has_the_beats(recording, 0.9)


def test_packets_that_came_late_or_twice_are_put_in_order(opened):
    packets = ROWS.reshape(-1, 25)
    rows = packets[np.r_[:50, 51, 50, 52:200, 199 : len(packets)]].ravel()
    recording = opened(table("time,ecg", TIMES_S[rows], COUNTS[rows]))
    assert recording.ecg.samples.tolist() == COUNTS[ROWS].tolist()


@pytest.mark.parametrize(
    "text",
    [
        table("Sampling interval: 4.0E-03 s\nECG", COUNTS),
        table("Time,ECG", (45000.4 + TIMES_S / 86400).round(10), COUNTS),
        table("fs,signal", [250], [f'"{np.tile(COUNTS, 3).tolist()}"']),
    ],
    ids=["an interval in seconds", "a spreadsheet's days", "a long list in a cell"],
)
def test_other_ways_to_give_the_rate(opened, text):
    ecg = opened(text).ecg
    assert (ecg.rate_hz, ecg.samples[: len(COUNTS)].tolist()) == (250, COUNTS.tolist())


def test_beats_as_true_and_false(opened):
    is_beat = np.isin(np.arange(len(TIMES_S)), whole(250 * BEATS_S))
    recording = opened(table("time,is_peak", TIMES_S, is_beat))
    assert recording.beats.times_s == pytest.approx(BEATS_S, abs=0.0021)


def test_a_pulse_wave_headed_rr_is_asked_about(opened):
    with pytest.raises(AmbiguousInput, match="looks like a pulse wave"):
        opened(table("RR", whole(700 + 150 * simulate_pulse(np.r_[0.5, 0.5 + ENDS_S], 100))))
