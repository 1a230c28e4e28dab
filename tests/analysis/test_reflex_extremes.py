"""Which beats each test rests on, from series whose every interval is known."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.reflexes import extremes
from hrvworkbench.analysis.reflexes.limits import against_limits
from hrvworkbench.analysis.reflexes.reflex_tests import Reflexes
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.review import MovedExtreme
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.simulate.rhythm import intervals_following
from tests.definitions.of_clinical import TESTS, reflex_intervals
from tests.measuring import recording_of, settings_with, stretch_of


def seconds(length_s, values=None, lost=()):
    """A beat each second, with values that are 1000 but for those given by their time."""
    times_s = np.array([time_s for time_s in range(1, length_s + 1) if time_s not in lost], float)
    values_ms = np.array([(values or {}).get(time_s, 1000.0) for time_s in times_s])
    return NNSeries(times_s - 1, times_s, values_ms, np.zeros(len(times_s), bool))


def times(pair):
    return pair.shortest.time_s, pair.longest.time_s


def analysed(periods, intervals_ms=None, changes=None, **review):
    recording = recording_of(reflex_intervals() if intervals_ms is None else intervals_ms)
    return hw.analyze(
        recording.reviewed(periods=periods, **review), settings_with(changes), ["reflexes"]
    )


def test_a_valsalvas_shortest_may_follow_the_release_by_5_s_and_its_longest_by_30():
    values = {100: 300, 101: 1900, 120: 600, 121: 400, 118: 1800, 145: 1300, 146: 1700}
    assert times(extremes.valsalva(seconds(200, values), Span(100, 115), 15)) == (120, 145)
    early = {105: 600, 114: 1800, 116: 1200}
    assert times(extremes.valsalva(seconds(200, early), Span(100, 115), 15)) == (105, 116)


def test_a_valsalva_needs_15_s_after_its_strain():
    assert extremes.valsalva(seconds(130, {110: 600, 130: 1200}), Span(100, 115), 15).is_sure
    with pytest.raises(Unavailable, match="15 s after the strain; found 14 s"):
        extremes.valsalva(seconds(129), Span(100, 115), 15)


def test_an_unmarked_strain_is_where_the_ratio_within_15_s_is_largest():
    values = {15: 300, 20: 1900, 60: 500, 76: 1600, 120: 700, 133: 1450, 113: 690, 111: 650}
    assert times(extremes.valsalva(seconds(200, values), Span(10, 160), 15)) == (113, 133)
    assert times(extremes.valsalva(seconds(200, {11: 500, 50: 1200}), Span(10, 45), 15)) == (11, 50)
    assert times(
        extremes.valsalva(seconds(200, {11: 500, 40: 700, 50: 1200}), Span(10, 46), 15)
    ) == (40, 50)
    with pytest.raises(Unavailable, match="20 intervals; found 19"):
        extremes.valsalva(seconds(200, lost=range(37, 61)), Span(10, 60), 15)


@pytest.mark.parametrize(("lost_count", "is_sure"), [(0, True), (1, False), (6, False), (8, None)])
def test_lost_beats_make_an_extreme_unsure_and_then_unknown(lost_count, is_sure):
    series = seconds(200, {101: 600}, range(105, 105 + lost_count))
    if is_sure is None:
        with pytest.raises(Unavailable, match="Too many"):
            extremes.valsalva(series, Span(100, 115), 15)
    else:
        assert extremes.valsalva(series, Span(100, 115), 15).is_sure == is_sure


def test_a_loss_on_either_side_counts_and_an_interval_across_the_edge_does_not():
    assert not extremes.valsalva(seconds(200, lost=[130]), Span(100, 115), 15).is_sure
    assert extremes.valsalva(seconds(200), Span(100.3, 115.6), 15).is_sure
    with pytest.raises(Unavailable, match="are missing\\."):
        extremes.valsalva(seconds(200, lost=range(100, 122)), Span(100, 115), 15)


def test_a_replaced_beat_is_never_an_extreme():
    """The estimate for the false interval equals the true longest, and comes before it."""
    values_ms = np.resize([780.0, 800, 820], 200)
    values_ms[100:110], values_ms[120:126] = 600, (1150, 1190, 1900, 1200, 1150, 1000)
    changes = {
        "correction.method": "spline",
        "artefacts.detect": ["range"],
        "artefacts.range_ms": (300, 1500),
    }
    result = analysed([hw.Period("Valsalva", 78, 88)], values_ms, changes)
    (test,) = result.detail(Reflexes).tests
    assert result.measures["replaced_count"] == 1
    assert test.pairs[0].longest.time_s == pytest.approx(values_ms[:124].sum() / 1000)
    assert result.caution_notices["valsalva_ratio"][0].code.key == "data_lost"


def test_each_whole_breath_gives_a_pair():
    values = {t + 10 * n: ms for n in range(7) for t, ms in ((3, 800 - n), (8, 1100 + n))}
    assert list(map(times, extremes.breaths(seconds(99, values), Span(0, 39.5), 6))) == [
        (3, 8),
        (13, 18),
        (23, 28),
        (33, 38),
    ]
    assert len(extremes.breaths(seconds(99, values), Span(0, 38.5), 6)) == 3
    assert len(extremes.breaths(seconds(99, values), Span(0, 75), 8)) == 10
    with pytest.raises(Unavailable, match="3 deep breaths without a gap; found 2"):
        extremes.breaths(seconds(99, values), Span(0, 20), 6)


@pytest.mark.parametrize(
    ("lost", "firsts_s"),
    [
        ([15], [3, 23, 33]),
        ([15, 25], [3, 13, 23, 33]),
        ([14, 15, 25], [3, 13, 23, 33]),
        ([14, 15, 16, 25], [3, 23, 33]),
    ],
)
def test_unsure_breaths_serve_only_while_there_are_not_three_sure_ones(lost, firsts_s):
    series = seconds(99, {3 + 10 * n: 800 for n in range(9)}, lost)
    assert [pair.shortest.time_s for pair in extremes.breaths(series, Span(0, 40), 6)] == firsts_s


@pytest.mark.parametrize(
    ("beat", "side", "is_taken"),
    [
        (5, 0, False),
        (6, 0, True),
        (24, 0, True),
        (25, 0, False),
        (20, 1, False),
        (21, 1, True),
        (39, 1, True),
        (40, 1, False),
    ],
)
def test_30_15_looks_from_the_6th_to_the_24th_beat_and_the_21st_to_the_39th(beat, side, is_taken):
    stretch, odd_ms = stretch_of([1000] * 200), (600, 1400)[side]
    pair = extremes.thirty_fifteen(stretch, seconds(200, {50 + beat: odd_ms}), 50)
    assert ((pair.shortest, pair.longest)[side].interval_ms == odd_ms) == is_taken


def test_30_15_needs_40_beats():
    assert extremes.thirty_fifteen(stretch_of([1000] * 89), seconds(89), 50).is_sure
    with pytest.raises(Unavailable, match="found 39"):
        extremes.thirty_fifteen(stretch_of([1000] * 88), seconds(88), 50)


def test_the_rise_is_from_the_two_minutes_before_to_the_fastest_minute_of_ten():
    sloping = seconds(1200, {time_s: 2000 - time_s for time_s in range(1201)})
    pair = extremes.sustained_rise(sloping, Span(200, 1100))
    assert (*times(pair), pair.shortest.interval_ms, pair.longest.interval_ms) == (
        770,
        140,
        1229.5,
        1859.5,
    )
    assert extremes.sustained_rise(sloping, Span(200, 308)).shortest.time_s == 275
    rising = seconds(1200, {time_s: 500 + time_s for time_s in range(1201)})
    assert extremes.sustained_rise(rising, Span(200, 1100)).shortest.time_s == 260


def test_the_rise_needs_beats_before_and_after():
    for series, span, words in (
        (seconds(400), Span(200, 289), "1 min 35 s upright"),
        (seconds(400), Span(27, 300), "30 s of beats before"),
        (seconds(400, lost=range(200, 275)), Span(200, 300), "minute of beats upright"),
    ):
        with pytest.raises(Unavailable, match=words):
            extremes.sustained_rise(series, span)


def test_the_lowest_normal_ei_ratio_of_each_age():
    lowest = (1.17, 1.15, 1.13, 1.12, 1.10, 1.08, 1.07, 1.06, 1.04, 1.03, 1.02)
    for first, limit in zip(range(20, 75, 5), lowest, strict=True):
        for age_years in (first, first + 4.9):
            said = [
                against_limits("ei_ratio", limit + by, age_years)[0] for by in (-0.006, -0.004, 0.5)
            ]
            assert said == ["Abnormal", "Normal", "Normal"]
    assert [against_limits("ei_ratio", 1.5, age)[0] for age in (19.9, 75, 90)] == [""] * 3


@pytest.mark.parametrize(("age_years", "limit_bpm"), [(0, 30), (0.5, 40), (19.9, 40), (20, 30)])
def test_the_rise_in_rate_is_high_from_30_and_under_20_years_from_40(age_years, limit_bpm):
    said = [against_limits("tilt_rise_bpm", limit_bpm + by, age_years) for by in (-0.6, -0.4, 9)]
    assert said == [(word, f"Normal under {limit_bpm}") for word in ("Normal", "High", "High")]


def test_a_value_is_judged_as_its_limits_are_stated():
    assert against_limits("valsalva_ratio", 1.206, 0) == (
        "Normal",
        "Normal from 1.21, abnormal to 1.10",
    )
    assert against_limits("deep_breathing_bpm", 10.4, 0) == (
        "Abnormal",
        "Normal from 15, abnormal to 10",
    )
    assert against_limits("standing_30_15_ratio", 0.9, 0) == (
        "Abnormal",
        "Normal from 1.04, abnormal to 1.00",
    )


def test_the_table_has_a_row_for_each_value_with_its_finding():
    rows = analysed(TESTS, changes={"subject.age_years": 30}).tables["reflexes"].records()
    assert [(row["start_s"], row["finding"], row["note"]) for row in rows[:3]] == [
        (60, "Normal", ""),
        (60, "Normal", ""),
        (200, "Normal", ""),
    ]
    assert rows[1]["limits"] == "Normal from 1.13 at this age"


def test_repeats_are_averaged_and_a_doubtful_one_only_counts_alone():
    values_ms = np.resize([980.0, 1000, 1020], 600)
    for beat, (short_ms, long_ms) in {105: (600, 1400), 205: (800, 1200), 305: (500, 1500)}.items():
        values_ms[[beat, beat + 15]] = short_ms, long_ms
    first, second = hw.Period("Valsalva", 100, 115), hw.Period("Valsalva", 200, 215)
    unmarked = hw.Period("Valsalva", 280, 330)
    result = analysed([first, second, unmarked], values_ms)
    assert (result.measures["valsalva_ratio"], result.cautions) == (
        pytest.approx((14 / 6 + 1.5) / 2),
        {},
    )
    notes = result.tables["reflexes"].column("note")
    assert [note.endswith("Not in the mean.") for note in notes] == [False, False, True]
    assert result.reasons["ei_ratio"].code.key == "no_test"
    joined = replace(first, end_s=215, breaks=[(115, 200)])
    assert (
        analysed([joined], values_ms).measures["valsalva_ratio"]
        == result.measures["valsalva_ratio"]
    )
    assert "not marked" in analysed([unmarked], values_ms).cautions["valsalva_ratio"]
    assert analysed([hw.Period("Valsalva", 85, 120)], values_ms).cautions == {}


def test_a_test_belongs_to_the_selection_in_which_it_begins():
    def has_it(selection):
        result = analysed(TESTS, selection=selection)
        assert result.reasons["tilt_rise_bpm"].sentence.startswith(
            "It begins outside the selection"
        )
        return "valsalva_ratio" in result.measures

    assert list(map(has_it, [(200.9, 300), (201.1, 300), (100, 200), (100, 200.1)])) == [
        True,
        False,
        False,
        True,
    ]


def test_touching_upright_periods_are_one_test_and_others_are_not():
    def spans(*periods):
        tests = analysed([hw.Period(*item) for item in periods]).detail(Reflexes).tests
        return list(dict.fromkeys(test.period.span for test in tests))

    assert spans(("Tilt complete", 1330, 1900), ("Tilt begins", 1300, 1330)) == [(1300, 1900)]
    assert spans(("Tilt", 1300, 1900), ("Tilt again", 1400, 1500)) == [(1300, 1900)]
    assert len(spans(("Tilt", 1300, 1500), ("Tilt", 1501, 1900))) == 2
    assert len(spans(("Standing", 1000, 1300), ("Tilt", 1300, 1900))) == 2
    assert len(spans(("Valsalva", 200, 215), ("Valsalva", 215, 230))) == 2
    later = spans(("Valsalva", 200, 215), ("Tilt", 1300, 1900), ("Tilt again", 1400, 1500))
    assert later == [(200, 215), (1300, 1900)]


@pytest.mark.parametrize(("end_s", "is_short"), [(1869, True), (1871, False)])
def test_a_short_tilt_has_a_caution(end_s, is_short):
    assert ("tilt_rise_bpm" in analysed([hw.Period("Tilt", 1300, end_s)]).cautions) == is_short


@pytest.mark.parametrize(
    ("per_min", "depth_ms", "said"),
    [
        (6, 150, ""),
        (7.5, 150, ""),
        (8.2, 150, "8 times"),
        (4.8, 150, ""),
        (4.2, 150, "4 times"),
        (15, 150, "15 times"),
        (15, 50, ""),
        (12, 80, "12 times"),
    ],
)
def test_clear_breathing_off_the_pace_has_a_caution(per_min, depth_ms, said):
    values_ms = intervals_following(
        lambda t: 1000 + depth_ms * np.sin(t * per_min * np.pi / 30), 200
    )
    caution = analysed([hw.Period("Deep breathing", 20, 140)], values_ms).cautions.get(
        "ei_ratio", ""
    )
    assert (said in caution, bool(caution)) == (True, bool(said))


def test_fibrillation_around_a_test_leaves_it_without_a_finding():
    irregular_ms = np.random.default_rng(0).uniform(450, 1150, 400)
    recording = hw.from_intervals(irregular_ms).reviewed(periods=[hw.Period("Valsalva", 100, 115)])
    result = hw.analyze(recording, only=["reflexes"])
    (row,) = result.tables["reflexes"].records()
    assert (result.reasons["valsalva_ratio"].code.key, row["value"], row["finding"]) == (
        "fibrillation",
        None,
        "",
    )


def test_only_deep_breathing_can_do_without_its_start():
    rule = {"periods.offset_s": -5, "periods.protocol": "2 min deep breathing"}
    assert "ei_ratio" in analysed((), changes=rule).measures
    strain = analysed((), changes=rule | {"periods.protocol": "15 s Valsalva"})
    assert strain.reasons["valsalva_ratio"].code.key == "period_cut_short"


def test_a_test_that_was_not_recorded_says_so():
    result = analysed([hw.Period("Valsalva", 9000, 9015), hw.Period("Tilt", 1300, 1900)])
    assert (result.reasons["valsalva_ratio"].code.key, "tilt_rise_bpm" in result.measures) == (
        "period_outside",
        True,
    )


def test_a_moved_extreme_goes_to_the_nearest_beat_of_its_own_test_only():
    def with_move(key="valsalva_ratio", start_s=200, number=1, time_s=195.0):
        return analysed(TESTS, reflex_extremes=(MovedExtreme(key, start_s, number, time_s),))

    plain, moved = analysed(TESTS), with_move()
    (test,) = (item for item in moved.detail(Reflexes).tests if item.is_moved)
    assert abs(test.pairs[0].longest.time_s - 195) <= 0.45
    assert moved.measures["valsalva_ratio"] == pytest.approx(900 / 600, abs=0.02)
    assert moved.tables["reflexes"].column("note")[2] == "Set by hand."
    for other in (with_move(key="ei_ratio"), with_move(start_s=200.02), with_move(number=2)):
        assert other.tables["reflexes"].rows == plain.tables["reflexes"].rows
    level = with_move("tilt_rise_bpm", 1300, 0, 1240.0)
    assert level.measures["tilt_rise_bpm"] == pytest.approx(0, abs=0.2)


def test_the_whole_stretch_as_a_test_sets_the_others_aside():
    recording = replace(recording_of(reflex_intervals()), markers=(Marker(60, "Deep breathing"),))
    chosen = recording.reviewed(periods=TESTS, selection=(1300, 1900))
    result = hw.analyze(chosen, settings_with({"reflexes.test": "standing"}), ["reflexes"])
    assert set(result.tables["reflexes"].column("start_s")) == {1300}
    assert ("standing_rise_bpm" in result.measures, "tilt_rise_bpm" in result.measures) == (
        True,
        False,
    )
