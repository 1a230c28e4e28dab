"""Which beats the rhythm counts and as what, and the measures and tables that follow."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.rhythm import heartbeats as module
from hrvworkbench.analysis.rhythm.heartbeats import PREMATURE, heartbeats, why_not_classified
from hrvworkbench.analysis.rhythm.rhythm_measures import analyze_rhythm, warn_of_pauses
from hrvworkbench.model.beats import Label, LabelSource
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.flags import Flag
from tests.analysis.judged import judged
from tests.exercise.sessions import rate_only
from tests.limits import refusal, turns

SECONDS = [1000.0] * 20  # Beat n is at second 10 + n.
OF_ECG = {"label_source": LabelSource.ECG}
V, S = Label.VENTRICULAR, Label.SUPRAVENTRICULAR


def where(mask):
    return np.flatnonzero(mask).tolist()


def rhythm(stretch, progress=lambda share: None):
    findings = Findings()
    analyze_rhythm(stretch, findings, progress)
    return findings


def test_fibrillations_share_is_of_the_readable_time():
    found = rhythm(
        judged([*SECONDS, 80_000], flags={20: Flag.GAP}, fibrillation={(5, 6, 7, 8, 9, 20): 1})
    )
    assert (found.measures["fibrillation_pct"], found.measures["longest_fibrillation_s"]) == (25, 5)
    assert found.tables["rhythm_hourly"].column("fibrillation_pct") == [25]
    assert "timing alone" in found.cautions["fibrillation_pct"]


def test_fibrillation_has_no_supraventricular_beats_but_may_have_ventricular_ones():
    stretch = judged(
        SECONDS, labels={(0, 5, 6, 10, 11): S, 8: V}, fibrillation={(5, 6, 7, 8, 9): 1}
    )
    kinds = heartbeats(stretch).kinds
    assert (where(kinds == S), where(kinds == V)) == ([0, 5, 11], [8])
    assert rhythm(stretch).measures["ectopic_count"] == 4


def test_an_interval_that_the_user_accepts_is_no_fibrillation_and_is_believed():
    flags = {(3, 4): Flag.EXTRA}
    beats = heartbeats(
        judged(SECONDS, flags=flags, fibrillation={(3, 4): 1}, edits=Edits(accepted_s=(13.5,)))
    )
    assert where(beats.fibrillating) == where(~beats.believed) == [4]


@pytest.mark.parametrize(("beats", "doubted"), [({}, [2, 4, 6, 21]), (OF_ECG, [2])])
def test_only_an_ecg_shows_that_a_long_interval_holds_no_lost_beat(monkeypatch, beats, doubted):
    monkeypatch.setattr(module, "is_still", lambda *_: True)
    flags = {2: Flag.EXTRA, 4: Flag.MISSED, 6: Flag.RANGE, 8: Flag.ECTOPIC, 10: Flag.SD}
    found = heartbeats(judged([*SECONDS, 2500, 2500.5], flags=flags, beats=beats))
    assert where(~found.believed) == doubted


def test_an_artefact_is_no_beat_unless_the_label_is_a_files():
    def unreadable(**more):
        return where(~heartbeats(judged(SECONDS, **more)).readable)

    assert unreadable(labels={5: Label.ARTEFACT, 9: Label.INSERTED}) == []
    assert unreadable(labels={5: Label.ARTEFACT, 9: Label.INSERTED, 12: V}, beats=OF_ECG) == [4, 5]
    assert unreadable(labels={}, edits=Edits(relabelled=((15, Label.ARTEFACT),))) == [4, 5]


def test_without_labels_a_beat_is_premature_if_it_is_likely_odd_and_ends_a_flagged_interval():
    stretch = judged(
        SECONDS,
        abnormal={(0, 2, 6, 8, 10, 12): 0.61, 4: 0.6, 14: 0.3},
        flags={(1, 3, 9, 11, 13): Flag.ECTOPIC, 7: Flag.EXTRA},
        fibrillation={9: 1},
        edits=Edits(relabelled=((22, Label.NORMAL),)),
    )
    assert where(heartbeats(stretch).kinds == PREMATURE) == [2]
    found = rhythm(stretch)
    assert found.measures["ectopic_pct"] == pytest.approx(100 / 21)
    assert "timing alone" in found.cautions["ectopic_count"]
    assert not rhythm(judged(SECONDS)).cautions


def test_an_ecgs_labels_count_only_with_the_automatic_detector():
    assert "detector is off" in str(why_not_classified(judged(SECONDS, beats=OF_ECG)))
    assert not why_not_classified(
        judged(SECONDS, {"artefacts.detect": ["automatic"]}, beats=OF_ECG)
    )
    assert not why_not_classified(judged(SECONDS, labels={}))


def unclear(length_ms, flag=Flag.GOOD, changes=None, beats=OF_ECG, **edits):
    stretch = judged(
        [1000, length_ms, 1000], changes, flags={1: flag}, beats=beats, edits=Edits(**edits)
    )
    return where(heartbeats(stretch).unclear)


def test_a_pause_in_which_the_ecg_is_not_still_is_unclear_until_the_user_decides(monkeypatch):
    spans = []
    monkeypatch.setattr(module, "is_still", lambda _, span, __: spans.append(span))
    assert (unclear(2500), unclear(2600), spans) == ([], [1], [(11, 13.6)])
    assert unclear(2600, accepted_s=(12,)) == unclear(2600, readable=Spans([12], [13])) == []
    assert unclear(2600, Flag.GAP) == unclear(2600, beats={}) == []


def test_over_ten_of_a_humans_seconds_of_noise_without_a_beat_are_unclear():
    assert turns(lambda ms: unclear(ms, Flag.NOISE), 10_000, 10_100)
    half = {"beats.refractory_ms": hw.Settings().beats.refractory_ms / 2}
    assert turns(lambda ms: unclear(ms, Flag.NOISE, half), 5000, 5100)
    assert unclear(20_000, Flag.NOISE, noise=Spans([12], [13])) == unclear(20_000, Flag.GAP) == []


def test_a_pause_stands_if_the_ecgs_file_has_gone(monkeypatch):
    def is_still(*_):
        raise InputError("It has gone.")

    monkeypatch.setattr(module, "is_still", is_still)
    findings = Findings()
    warn_of_pauses(judged([1000, 3000, 1000, 4000], beats=OF_ECG), findings)
    warn_of_pauses(judged([1000, 3000]), findings)
    assert findings.warnings == ["The ECG has 2 pauses, the longest of 4.0 s; see Rhythm."]


def test_the_rhythm_needs_single_beats_that_can_be_read():
    assert "No beats found" in refusal(heartbeats, judged(SECONDS).within(Span(10.5, 11.5)))
    assert "could be read" in refusal(rhythm, judged([1000] * 2, flags={(0, 1): Flag.GAP}))
    result = hw.analyze(rate_only([0, 5, 10], [60, 70, 110]), only=["rhythm"])
    assert result.measures["average_hr_bpm"] == 80
    assert "averaged heart rate" in result.missing["pause_count"]


def test_an_average_that_doubtful_beats_would_move_by_over_5_percent_has_a_caution():
    def cautions(length_ms):
        return rhythm(judged([1000] * 19 + [length_ms], flags={19: Flag.MISSED})).cautions

    assert turns(cautions, 2040, 2060)


def test_the_table_lists_episodes_in_order_of_time_and_gives_a_pause_no_rate():
    shares = []
    stretch = judged(
        [1000, 1000, 500, 500, 500, 1000, 3000, 1000],
        labels={(2, 3, 4): V},
        fibrillation={(1, 2, 3, 4): 1},
    )
    table = rhythm(stretch, shares.append).tables["episodes"]
    assert [(row[0], *row[2:]) for row in table.rows] == [
        ("fibrillation", 2.5, 5, 96, 11, 13.5),
        ("ventricular run", 1, 3, 120, 12, 13),
        ("pause", 3, None, None, 14.5, 17.5),
    ]
    assert [column.format(2.44) for column in table.columns[2:]] == ["2.4", "2", "2", "2.4", "2.4"]
    assert 0 < shares[0] < shares[1] < 1


def test_each_hour_has_its_own_rates_times_and_counts_and_the_last_has_the_last_beat():
    intervals_ms = [2000] * 1795 + [1000] * 3000 + [500] * 1200
    labels = {(10, 11, 20, 21, 30): V, (2000, 2001, 2002, 5995): S}
    table = rhythm(judged(intervals_ms, labels=labels)).tables["rhythm_hourly"]
    for key, expected in {
        "start_s": [10, 3600],
        "beat_count": [1795, 4201],
        "readable_s": [3590, 3600],
        "average_hr_bpm": [30, 70],
        "lowest_hr_bpm": [30, 300 / 7],
        "highest_hr_bpm": [300 / 8, 120],
        "slow_s": [3590, 1],
        "fast_s": [0, 599],
        "ectopic_count": [5, 4],
        "ventricular_count": [5, 0],
        "ventricular_couplet_count": [2, 0],
        "supraventricular_couplet_count": [0, 0],
        "supraventricular_run_count": [0, 1],
    }.items():
        assert table.column(key) == pytest.approx(expected), key
    assert {column.format(2.44) for column in table.columns[1:]} == {"2"}


def test_a_part_has_only_its_own_beats():
    beats = heartbeats(judged(SECONDS).within(Span(14.5, 17.5)))
    assert (beats.times_s.tolist(), len(beats.readable)) == ([15, 16, 17], 2)
