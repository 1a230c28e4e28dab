"""Tables of intervals whose other columns show what they really are."""

from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hrvworkbench as hw
from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.beats import Label
from hrvworkbench.reports.recording import as_json
from hrvworkbench.reports.text_files import json_text
from tests.formats.known import ENDS_S, INTERVALS_MS, UNIX_S, stamps, table, whole

VALUES = whole(INTERVALS_MS)
PACKETS_S = UNIX_S + np.ceil(ENDS_S)


def assert_is_the_recording(recording, within_ms=1e-6):
    assert recording.intervals_ms == pytest.approx(INTERVALS_MS, abs=within_ms)
    assert (len(recording.gaps), recording.warnings) == (0, ())


@pytest.mark.parametrize("every", [3, 90])
def test_repeated_rows_are_left_out_and_counted(opened, every):
    rows = np.sort(np.r_[np.arange(len(VALUES)), np.arange(2, len(VALUES), every)])
    recording = opened(table("time,rr", ENDS_S[rows].round(3), VALUES[rows]))
    assert_is_the_recording(recording)
    assert f"{len(rows) - len(VALUES)} repeated rows" in recording.understood


def test_two_equal_intervals_in_one_packet_are_both_kept(opened):
    values = VALUES.copy()
    second = np.flatnonzero(np.diff(PACKETS_S) == 0)[[10, 30]] + 1
    values[second] = values[second - 1]
    assert opened(table("timestamp,rr", PACKETS_S, values)).intervals_ms.tolist() == values.tolist()


def test_rows_repeated_without_a_clock_are_warned_of(opened):
    assert "repeat the one before" in opened(table("rr", np.repeat(VALUES, 2))).warnings[0]


def by_packet():
    times_s, firsts = np.unique(PACKETS_S, return_index=True)
    return times_s, [list(map(str, part)) for part in np.split(VALUES, firsts[1:])]


@pytest.mark.parametrize(
    ("header", "filler"),
    [("timestamp,rr1,rr2", ""), ("timestamp,RR 1,RR 2", "0"), ("timestamp,rr", None)],
)
def test_a_packets_second_interval_is_read(opened, header, filler):
    times_s, packets = by_packet()
    cells = [",".join(row if filler is None else [*row, filler][:2]) for row in packets]
    assert_is_the_recording(opened(table(header, times_s, cells)))


def test_two_peoples_numbered_columns_are_no_packet(opened):
    with pytest.raises(AmbiguousInput, match="several columns"):
        opened(table("RR1,RR2", VALUES, [*VALUES[::-1][:-20], *[""] * 20]))


@pytest.mark.parametrize("slowing", [1, 1.27, 1.6])
def test_the_latest_interval_polled_each_second_is_heart_rate(opened, slowing):
    polls_s = np.arange(2, 230) + np.random.default_rng(0).uniform(0, 0.03, 228)
    latest = whole(slowing * VALUES)[np.searchsorted(slowing * ENDS_S, polls_s) - 1]
    recording = opened(table("timestamp,rr", whole(1000 * (UNIX_S + polls_s)), latest))
    assert recording.beats is None
    assert recording.heart_rate.bpm == pytest.approx(60000 / latest)


@pytest.mark.parametrize("times_s", [ENDS_S.round(3), PACKETS_S], ids=["exact", "packets"])
def test_the_clock_shows_that_the_unit_is_a_1024th_of_a_second(opened, times_s):
    ticks = whole(1.024 * INTERVALS_MS)
    assert_is_the_recording(opened(table("time,rr", times_s, ticks)), 0.5)
    mislabelled = opened(table("time,RR (ms)", times_s, ticks))
    assert mislabelled.intervals_ms == pytest.approx(INTERVALS_MS, abs=0.5)
    assert "were read as 1/1024 s" in mislabelled.warnings[0]


def test_intervals_among_other_events(opened):
    rows = [
        ("InterBeatInterval", value, end_s) for value, end_s in zip(VALUES, ENDS_S, strict=True)
    ]
    rows += [("HeartRateVariability", 54.4, end_s) for end_s in ENDS_S[::3]]
    kinds, values, times_s = zip(*sorted(rows, key=lambda row: row[2]), strict=True)
    recording = opened(table("event,value,timestamp", kinds, values, stamps(times_s)))
    assert_is_the_recording(recording)
    assert "other kinds in column event" in recording.understood


def test_counts_of_samples_are_asked_about_unless_something_tells(opened):
    counts = VALUES / 2
    counts, within_ms = whole(counts), 1.01
    with pytest.raises(AmbiguousInput, match="--unit"):
        opened(table("RR", counts), rate_hz=500)
    assert_is_the_recording(opened(table("RR", counts), rate_hz=500, unit="samples"), within_ms)
    rates = whole(60000 / VALUES)
    assert_is_the_recording(opened(table("HR,RR", rates, counts), rate_hz=500), within_ms)
    assert_is_the_recording(
        opened(table("time,RR", stamps(ENDS_S), counts), rate_hz=500), within_ms
    )
    assert "but column HR says 77" in opened(table("HR,RR", rates, counts)).warnings[0]
    assert "add up to 50 %" in opened(table("time,RR", stamps(ENDS_S), counts)).warnings[0]
    assert_is_the_recording(opened(table("RR", VALUES), rate_hz=250))


def test_a_leading_count_is_no_interval(opened):
    assert_is_the_recording(opened(table(str(len(VALUES)), VALUES)))


def test_seconds_and_milliseconds_in_one_column(opened):
    recording = opened(table("", [*VALUES[:100], *(VALUES[100:] / 1000)]))
    assert recording.intervals_ms == pytest.approx(INTERVALS_MS)
    assert "both seconds and milliseconds" in recording.warnings[0]


@pytest.mark.parametrize(
    ("start", "shift_s"),
    [(datetime(2024, 3, 31, 1, 59), 3600), (datetime(2024, 10, 27, 2, 59), -3600)],
)
def test_a_change_of_the_clocks_is_no_gap(opened, start, shift_s):
    recording = opened(table("time,rr", stamps(ENDS_S + shift_s * (ENDS_S >= 60), start), VALUES))
    assert_is_the_recording(recording)
    assert "the clocks went" in recording.understood


def test_an_hour_lost_by_day_is_a_gap(opened):
    times = stamps(ENDS_S + 3600 * (ENDS_S >= 60), datetime(2024, 3, 31, 13, 59))
    assert opened(table("time,rr", times, VALUES)).gaps.total_s == pytest.approx(3600, abs=0.01)


def test_labels_in_unknown_words(opened):
    words = np.full(len(VALUES), "Sinusschlag", object)
    words[[5, 50]], words[70] = "V", "Fusion?"
    recording = opened(table("rr,label", VALUES, words))
    labels = recording.beats.labels
    assert {n - 1: labels[n] for n in np.flatnonzero(labels)} == {5: 1, 50: 1, 70: Label.ARTEFACT}
    assert "“Fusion?”" in recording.warnings[0]
    unknown = opened(table("rr,label", VALUES, np.where(words == "V", "b7", "a3")))
    assert "were not understood" in unknown.warnings[0]


def test_polars_blocker_flag_makes_gaps_and_its_intervals_are_of_pulses(opened):
    blocked = np.arange(len(VALUES)) % 40 == 7
    header = "Phone timestamp;PP-interval [ms];blocker;contact"
    columns = stamps(ENDS_S), VALUES, 1 * blocked, np.ones(len(VALUES), int)
    recording = opened(table(header, *columns, separator=";"))
    assert recording.intervals_ms.tolist() == VALUES[~blocked].tolist()
    assert recording.variability == "Pulse rate variability"


def means_by_period(recording):
    result = hw.analyze(recording, hw.preset(changes={"artefacts.detect": []}), ["time"])
    return {part.period.name: part.measures["mean_nn_ms"] for part in result.periods}


@pytest.mark.parametrize("is_sparse", [False, True])
def test_a_column_of_conditions_gives_periods(opened, is_sparse):
    names = np.repeat(["rest", "task", "rest"], 100)
    names[50] = "Rest"
    names = np.where(np.arange(300) % 100, "", names) if is_sparse else names
    means = VALUES[:300].reshape(3, 100).mean(axis=1)
    expected = dict(zip(["rest", "task", "rest 2"], means, strict=True))
    assert means_by_period(opened(table("condition,RR", names, VALUES[:300]))) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("titles", "names"),
    [(("", ""), ("Block 1", "Block 2")), (("Supine\n", "Standing\n"), ("Supine", "Standing"))],
)
def test_repeated_headings_give_periods(opened, titles, names):
    parts = VALUES[:120], VALUES[120:]
    recording = opened("".join(table(f"{t}RR (ms)", p) for t, p in zip(titles, parts, strict=True)))
    assert means_by_period(recording) == pytest.approx(
        {n: p.mean() for n, p in zip(names, parts, strict=True)}
    )
    assert recording.warnings == ()


def test_a_persons_report_holds_that_person_only(opened):
    text = table("name,RR", np.repeat(["Anna", "Ben"], 150), VALUES[:300])
    both = hw.analyze(opened(text), only=["time"])
    assert [item.verdict for item in (both, *both.periods)] == ["unusable", "good", "good"]
    selected = opened(text).reviewed(selection=both.periods[1].period.span)
    for recording in (opened(text, part="Ben"), selected):
        result = hw.analyze(recording, only=["time"])
        assert result.measures["mean_nn_ms"] == pytest.approx(VALUES[150:300].mean())
        assert "Anna" not in json_text(as_json(result))


def test_people_whose_rows_alternate_must_be_chosen_from(opened):
    text = table("subject,RR", np.tile(["1.1", "1.10"], 150), VALUES[:300])
    with pytest.raises(AmbiguousInput, match=r"--part \(1.1, 1.10\)"):
        opened(text)
    assert opened(text, part="1.10").intervals_ms.tolist() == VALUES[1:300:2].tolist()


def test_a_comments_words_are_no_unit(opened):
    assert_is_the_recording(
        opened(table("# These are the RR intervals of the second sample", VALUES))
    )


def test_a_column_that_could_have_been_read_is_named(opened):
    recording = opened(table("RR raw,RR corrected", VALUES, VALUES), channel="RR raw")
    assert "not read: RR corrected" in recording.understood


@settings(max_examples=150)
@given(
    unit=st.sampled_from(["ms", "s", "ticks", "samples"]),
    clock=st.sampled_from(["", "exact", "packets", "stamps", "late", "summer time"]),
    shape=st.sampled_from(["rows", "repeats", "packets", "events", "blocks", "counted"]),
    has_rate_column=st.booleans(),
    separator=st.sampled_from(",;\t"),
    length=st.integers(120, len(VALUES)),
    seed=st.integers(0, 99),
)
def test_any_mixture_of_forms_gives_the_recording_a_question_or_a_refusal(
    opened, unit, clock, shape, has_rate_column, separator, length, seed
):
    random, rows = np.random.default_rng(seed), np.arange(length)
    # Without a clock, nothing in a file can show a 1024th of a second or a repeated packet.
    clock = clock or "packets" * (unit == "ticks" or shape in ("repeats", "packets"))
    clock = "packets" if shape == "packets" else clock
    factor = {"ms": 1, "ticks": 1.024, "samples": 0.5}.get(unit)
    columns = {"rr": whole(factor * INTERVALS_MS) if factor else INTERVALS_MS / 1000}
    if clock:
        columns["timestamp"] = {
            "exact": ENDS_S.round(3),
            "packets": PACKETS_S,
            "stamps": stamps(ENDS_S),
            "late": whole(1000 * (UNIX_S + ENDS_S + random.uniform(0, 0.3, len(ENDS_S)))),
            "summer time": stamps(ENDS_S + 3600 * (ENDS_S >= 60), datetime(2024, 3, 31, 1, 59)),
        }[clock]
    if has_rate_column and shape != "events":
        columns["hr"] = whole(
            np.convolve(np.pad(60000 / VALUES, 2, "edge"), np.ones(5) / 5, "valid")
        )
    if shape == "repeats":
        rows = np.sort(np.r_[rows, random.choice(rows, length // 5, replace=False)])
    cells = [[str(values[row]) for values in reversed(columns.values())] for row in rows]
    names = list(reversed(columns))
    if shape == "packets":
        firsts = np.flatnonzero(np.diff(PACKETS_S[rows], prepend=0))
        groups = np.split(np.array(cells), firsts[1:])
        cells = [[*group[0], group[1][-1] if len(group) > 1 else ""] for group in groups]
        names = [*names[:-1], "rr1", "rr2"]
    if shape == "events":
        kinds = [
            [["RRInterval", *row], ["Steps", *row[:-1], "3"]][: 1 + (n % 4 == 0)]
            for n, row in enumerate(cells)
        ]
        cells, names = [row for pair in kinds for row in pair], ["type", *names[:-1], "value"]
    lines = [separator.join(row) for row in (names, *cells)]
    if shape == "blocks":
        lines.insert(70, lines[0])
    if shape == "counted" and len(names) == 1:
        lines[0] = str(length)
    try:
        recording = opened("\n".join(lines), rate_hz=500 if unit == "samples" else None)
    except hw.InputError:
        return
    if recording.beats is None or len(recording.intervals_ms) != length:
        # Two equal intervals in one packet cannot be told from a repeat; nothing else may differ.
        assert shape == "repeats"
        assert (
            0 < length - len(recording.intervals_ms) <= np.sum(np.diff(columns["rr"][:length]) == 0)
        )
    else:
        assert recording.intervals_ms == pytest.approx(INTERVALS_MS[:length], abs=1.01)


def test_the_beats_numbers_show_repeated_and_missing_rows(opened):
    rows = np.arange(len(VALUES))
    twice = np.sort(np.r_[rows, rows[5::9]])
    assert_is_the_recording(opened(table("beat,rr", twice, VALUES[twice])))
    kept = np.delete(rows, [40, 41, 200])
    recording = opened(table("beat,rr", kept, VALUES[kept]))
    assert (len(recording.gaps), recording.gaps.starts_s[0]) == (2, pytest.approx(ENDS_S[39]))
    series = hw.analyze(recording, hw.preset(changes={"artefacts.detect": []}), []).details[0].nn
    assert series.values_ms == pytest.approx(VALUES[kept])


def test_a_heart_rate_column_shows_ticks_but_not_by_lagging(opened):
    rates = whole(60000 / VALUES)
    assert_is_the_recording(opened(table("hr,rr", rates, whole(1.024 * VALUES))), 0.5)
    lagging = whole(60000 / VALUES * np.where(ENDS_S < 150, 1.024, 1))
    assert_is_the_recording(opened(table("hr,rr", lagging, VALUES)))


def test_times_of_arrival_that_step_back_are_still_a_clock(opened):
    times_ms = whole(1000 * PACKETS_S) + np.random.default_rng(0).integers(60, size=len(VALUES))
    assert_is_the_recording(opened(table("ts,rr", times_ms, whole(1.024 * VALUES))), 0.5)


@pytest.mark.parametrize(("name", "words"), [("quality", ("good", "bad")), ("valid", ("Y", "N"))])
def test_rows_that_words_reject_are_gaps_and_no_periods(opened, name, words):
    is_bad = np.arange(len(VALUES)) % 40 == 39
    recording = opened(table(f"rr,{name}", VALUES, np.take(words, 1 * is_bad)))
    assert recording.gaps.ends_s == pytest.approx(ENDS_S[is_bad])
    assert (recording.stored_periods, recording.warnings) == ((), ())


def test_the_values_of_blocked_rows_do_not_overrule_a_stated_unit(opened):
    is_bad = np.arange(len(VALUES)) % 20 == 19
    values = whole(VALUES * np.where(is_bad, 1.48, 1))
    recording = opened(table("time,PPI [ms],blocker", PACKETS_S, values, 1 * is_bad))
    assert recording.intervals_ms[:19] == pytest.approx(VALUES[:19])
